"""The false-colour scale that the report and the viewport share. It is linear, from 0 lx to a round top."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Array

_STOPS = (
    np.array(
        [
            (28, 22, 70),
            (48, 70, 170),
            (42, 130, 210),
            (48, 186, 190),
            (110, 205, 120),
            (200, 224, 80),
            (252, 208, 60),
            (246, 138, 44),
            (206, 50, 40),
        ]
    )
    / 255
)
# Each round top, with the number of steps that gives round ticks.
_TOPS = {1.0: 5, 1.2: 6, 1.5: 5, 2.0: 4, 2.5: 5, 3.0: 6, 4.0: 4, 5.0: 5, 6.0: 6, 8.0: 4, 10.0: 5}


def scale_top(lux: ArrayLike) -> float:
    """A round figure, 1 lx at least, above all but the brightest hundredth of the values."""
    values = np.asarray(lux, dtype=float)
    values = values[np.isfinite(values)]
    bright = max(float(np.percentile(values, 99)), 1.0) if values.size else 1.0
    decade = 10.0 ** math.floor(math.log10(bright))
    return next(top * decade for top in _TOPS if top * decade >= bright * (1 - 1e-9))


def false_colour(lux: ArrayLike, top: float) -> Array:
    """sRGB from 0 to 1, on a new last axis. Values beyond the scale take the colour of its end."""
    share = np.nan_to_num(np.asarray(lux, dtype=float) / top)
    knots = np.linspace(0, 1, len(_STOPS))
    return np.stack([np.interp(share, knots, channel) for channel in _STOPS.T], axis=-1)


def ticks(top: float) -> list[float]:
    """Evenly spaced lux values for a legend, from 0 to `top`."""
    steps = _TOPS.get(round(top / 10.0 ** math.floor(math.log10(top)), 6), 5)
    return [round(top * step / steps, 9) for step in range(steps + 1)]
