"""What the solver asks of a GPU."""

from typing import Protocol

from ..arrays import Array


class Renderer(Protocol):
    def draw(self, corners: Array, eyes: Array, frames: Array, size: int) -> Array:
        """The index of the triangle seen in each pixel of two hemi-cubes at each eye, or -1 for the sky.

        `corners` is float32 [triangle, corner, xyz], near the origin. `frames` is [eye, 3, 3] as made by
        `arrays.frame`. The answer is int32 [eye, pixel], in the order of `hemicube.pixels(size)`.
        Raises `GpuError` where nothing can be drawn.
        """
        ...
