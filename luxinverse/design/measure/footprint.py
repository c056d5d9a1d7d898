"""Whether a zone's points lie close enough together to measure a product's beam.

A beam narrower than the grid can be aimed at the points, and then the figures say nothing of the room.
"""

import math
from functools import lru_cache

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Array
from ...photometry.product import Product
from .measured import MeasuredArea

_RESOLVED = 1.15  # cells across a beam, at which aiming it at a point gains about 3 % on the average


@lru_cache(maxsize=65_536)
def beam_width(product: Product) -> float:
    """Metres across for each metre of throw: the half-peak width of a Gaussian beam of like flux and peak."""
    return math.sqrt(product.lumens / max(product.peak_candela, 1e-30) * 4 * math.log(2) / math.pi)


def throw_m(zone: MeasuredArea, positions: Array) -> float:
    """The usual distance from a zone's point to the nearest of the positions."""
    return float(np.median(cKDTree(positions).query(zone.grid.sensors.points)[0]))


def narrowest_measurable(zones: list[MeasuredArea], positions: Array) -> float:
    """The least `beam_width` that some zone which asks for light can measure. A list of points measures any."""
    widths = [_RESOLVED * zone.grid.spacing_m / max(throw_m(zone, positions), 0.1) for zone in zones if zone.is_lit]
    return min(min(widths, default=0.0), 1.0)
