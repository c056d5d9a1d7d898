"""The way from a 2D drawing to the model that was raised from it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Drawn:
    """How a storey lies in its drawing: world xy = drawing xy × `unit_m` + `shift_m`."""

    unit_m: float = 1.0
    shift_m: tuple[float, float] = (0.0, 0.0)  # as where the storeys of one sheet were stacked
