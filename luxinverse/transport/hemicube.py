"""The pixels of a lower and an upper hemi-cube: their directions and solid angles (paper, Eq. 5 to 7).

Two hemi-cubes base to base make a cube, so each half face is drawn together with its other half: six square
faces in all. Pixels run face by face, then row by row from the bottom, as a frame buffer is read.
"""

from functools import lru_cache

import numpy as np

from ..arrays import Array

# Each face's right, up and forward axes in the eye's frame. The first looks along the aim.
FACES = np.array(
    [
        [[1, 0, 0], [0, 1, 0], [0, 0, 1]],
        [[0, 1, 0], [0, 0, 1], [1, 0, 0]],
        [[-1, 0, 0], [0, 0, 1], [0, 1, 0]],
        [[0, -1, 0], [0, 0, 1], [-1, 0, 0]],
        [[1, 0, 0], [0, 0, 1], [0, -1, 0]],
        [[-1, 0, 0], [0, 1, 0], [0, 0, -1]],
    ],
    dtype=float,
)


@lru_cache(maxsize=2)
def pixels(size: int) -> tuple[Array, Array]:
    """Unit directions in the eye's frame (world = directions @ frame) and steradians, for 6 x size² pixels.

    Eq. 7 takes a pixel's solid angle at its centre. This is its integral over the pixel, so the sum is 4π at
    any size. The arrays are shared between callers, and read-only.
    """
    edges = np.linspace(-1.0, 1.0, size + 1)
    centres = (edges[1:] + edges[:-1]) / 2
    u, v = np.meshgrid(centres, centres)
    on_face = np.stack([u, v, np.ones_like(u)], axis=-1).reshape(-1, 3)
    on_face /= np.linalg.norm(on_face, axis=1, keepdims=True)
    directions = (on_face @ FACES).reshape(-1, 3)

    u, v = np.meshgrid(edges, edges)
    from_centre = np.arctan2(u * v, np.sqrt(1 + u * u + v * v))
    solid_angles = np.tile(np.diff(np.diff(from_centre, axis=0), axis=1).ravel(), len(FACES))

    directions.flags.writeable = solid_angles.flags.writeable = False
    return directions, solid_angles
