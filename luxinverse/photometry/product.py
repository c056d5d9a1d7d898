"""One product: its light over the whole sphere, its power and its size."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, Vector
from .traits import PURPOSES

LUMINOUS_FORMS = ("box", "ball", "tube")


@dataclass(frozen=True, eq=False)
class Product:
    """Type C photometry with every symmetry unfolded and every factor applied.

    Intensity is linear in C and in gamma between the tabulated angles. Both lists of angles rise strictly:
    `c_angles` from 0 to 360 (the last plane repeats the first) and `gamma_angles` from 0 to 180.
    """

    file: str  # absolute; a zip's member is written as archive.zip/member.ies
    name: str
    maker: str
    watts: float
    c_angles: Array
    gamma_angles: Array
    candela: Array  # float64, [C, gamma]
    luminous_size_m: Vector = (0.0, 0.0, 0.0)  # along C0, along C90, and the height of luminous sides
    body_size_m: Vector = (0.0, 0.0, 0.0)  # the same axes; never smaller than the luminous size
    round: bool = False  # the opening is an ellipse, not a rectangle
    description: str = ""
    warnings: tuple[str, ...] = ()
    kind: str | None = None  # one of `traits.KINDS`; None, here and below, is unknown
    mounting: str | None = None  # the usual one of `traits.MOUNTINGS`
    mountings: frozenset[str] = frozenset()  # all that it can take, `mounting` included
    cct: float | None = None  # colour temperature in kelvin
    cri: float | None = None
    # "box" stands upright, with flat faces or `round`. A "ball" is an ellipsoid, and a "tube" lies along its length.
    luminous_form: str = "box"
    side_heights_m: tuple[float, ...] = ()  # of a box's luminous sides towards C0, C90, C180 and C270, if they differ
    lamp_lumens: float | None = None  # the rated flux to which the table is relative
    article: str = ""  # the maker's number, where the file has one besides the name
    price: float | None = None  # from a GLDF file
    currency: str = ""
    notes: tuple[str, ...] = ()  # routine, unlike `warnings`
    contradiction: str = ""  # how the file's light contradicts its own header, which keeps it out of a search
    features: frozenset[str] = frozenset()  # of `traits.FEATURES`
    emergency_share: float | None = None  # of its light, when the mains fail

    def __post_init__(self) -> None:
        if self.mounting and self.mounting not in self.mountings:
            object.__setattr__(self, "mountings", frozenset({self.mounting}))

    def intensity(self, c: ArrayLike, gamma: ArrayLike) -> Array:
        """Candela towards angles in degrees."""
        i, s = _interval(self.c_angles, np.mod(c, 360.0))
        j, t = _interval(self.gamma_angles, np.asarray(gamma))
        near = self.candela[i, j] * (1 - t) + self.candela[i, j + 1] * t
        far = self.candela[i + 1, j] * (1 - t) + self.candela[i + 1, j + 1] * t
        return near * (1 - s) + far * s

    def lumens_within(self, gamma: ArrayLike) -> Array:
        """The exact flux of the interpolated table inside cones about gamma = 0."""
        mean = (self.c_angles[1:] - self.c_angles[:-1]) @ (self.candela[1:] + self.candela[:-1]) / 720
        knots = np.radians(self.gamma_angles)
        slope = (mean[1:] - mean[:-1]) / (knots[1:] - knots[:-1])

        def band(j: Array, end: Array) -> Array:
            start = knots[j]
            at_end = mean[j] + slope[j] * (end - start)
            return mean[j] * np.cos(start) - at_end * np.cos(end) + slope[j] * (np.sin(end) - np.sin(start))

        whole = np.concatenate([[0.0], np.cumsum(band(np.arange(len(slope)), knots[1:]))])
        j, _ = _interval(self.gamma_angles, np.asarray(gamma))
        return 2 * np.pi * (whole[j] + band(j, np.radians(gamma)))

    @cached_property
    def _down_and_all(self) -> list[float]:
        return self.lumens_within([90.0, 180.0]).tolist()

    @cached_property
    def lumens(self) -> float:
        return self._down_and_all[1]

    @cached_property
    def downward_fraction(self) -> float:
        return self._down_and_all[0] / self.lumens if self.lumens > 0 else 0.0

    @property
    def usual_mountings(self) -> list[str]:
        """All that it can take, the usual one first."""
        return sorted(self.mountings, key=lambda one: (one != self.mounting, one))

    @property
    def mountings_to_try(self) -> list[str]:
        """The same, but unless it usually hangs, a suspension kit is the last resort."""
        return sorted(self.usual_mountings, key=lambda one: one == "pendant" != self.mounting)

    @property
    def sort(self) -> str | None:
        """What a scheme asks for: its purpose if it has one, or else its kind."""
        return next((one for one in PURPOSES if one in self.features), self.kind)

    @property
    def peak_candela(self) -> float:
        return float(self.candela.max())


def _interval(knots: Array, values: Array) -> tuple[Array, Array]:
    index = knots[1:-1].searchsorted(values, side="right")
    return index, (values - knots[index]) / (knots[index + 1] - knots[index])
