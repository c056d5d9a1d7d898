"""The Unified Glare Rating by the tabular method (CIE 117 and CIE 190).

The room is a box, filled with a regular array of one luminaire at a height H above the eye. The observer
looks straight ahead from the middle of a wall. The rating does not depend on H, so lengths are in units of H.
"""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Array
from ...photometry.product import Product

# The table's rows: the room across the line of sight, and along it.
ROOMS = (
    *((across, along) for across in (2, 4) for along in (2, 3, 4, 6, 8, 12)),
    *((8, along) for along in (4, 6, 8, 12)),
    *((12, along) for along in (4, 6, 8)),
)
# Its columns for each view: ceiling, walls and floor.
REFLECTANCES = ((0.7, 0.5, 0.2), (0.7, 0.3, 0.2), (0.5, 0.5, 0.2), (0.5, 0.3, 0.2), (0.3, 0.3, 0.2))
CATALOGUE_SPACING = 0.25
_SMALLEST_ROOM, _LARGEST_ROOM = 2.0, 12.0
_ZONE_EDGES = np.arange(0.0, 91.0)  # gamma


def has_luminous_area(luminaire: Product) -> bool:
    """Without an area there is no luminance, and so no glare rating."""
    return sum(side > 0 for side in luminaire.luminous_size_m) >= 2


def projected_area(luminaire: Product, c: ArrayLike, gamma: ArrayLike) -> Array:
    """The luminous area in m² as seen from angles in degrees."""
    along_c0, along_c90, height = luminaire.luminous_size_m
    turn, off_axis = np.radians(c), np.radians(gamma)
    if luminaire.luminous_form != "box":
        x, y, z = np.cos(turn) * np.sin(off_axis), np.sin(turn) * np.sin(off_axis), np.cos(off_axis)
        faces = along_c90 * height * x, along_c0 * height * y, along_c0 * along_c90 * z
        if luminaire.luminous_form == "ball":
            return math.pi / 4 * np.sqrt(sum(face**2 for face in faces))
        end, flank = faces[:2] if along_c0 >= along_c90 else faces[1::-1]
        return np.hypot(flank, faces[2]) + math.pi / 4 * np.abs(end)
    c0, c90, c180, c270 = luminaire.side_heights_m or (height,) * 4
    heights = np.where(np.cos(turn) > 0, c0, c180), np.where(np.sin(turn) > 0, c90, c270)
    widths = along_c90 * np.abs(np.cos(turn)), along_c0 * np.abs(np.sin(turn))
    base = along_c0 * along_c90 * (math.pi / 4 if luminaire.round else 1.0)
    sides = heights[0] * widths[0], heights[1] * widths[1]
    side = np.hypot(*sides) if luminaire.round else sides[0] + sides[1]
    return base * np.abs(np.cos(off_axis)) + side * np.sin(off_axis)


def position_index(along: ArrayLike, side: ArrayLike, up: ArrayLike) -> Array:
    """Guth's index of a source at this offset from an eye that looks level; inf outside the field of view.

    The field is that of CIE 117's table of the index: not below the eye, at most 1.9 times as far up as
    ahead, and at most 3 times as far to the side.
    """
    ahead, aside, above = np.asarray(along), np.abs(side), np.asarray(up)
    seen = (ahead > 0) & (above >= 0) & (above <= 1.9 * ahead) & (aside <= 3 * ahead)
    return np.where(seen, guth_index(ahead, aside, above), np.inf)


def guth_index(ahead: Array, side: Array, up: Array) -> Array:
    """Levin's formula for it."""
    sigma = np.degrees(np.arctan2(np.hypot(side, up), ahead))
    tau = np.degrees(np.arctan2(np.abs(side), np.abs(up)))
    linear = (35.2 - 0.31889 * tau - 1.22 * np.exp(-2 * tau / 9)) * 1e-3
    square = (21 + 0.26667 * tau - 0.002963 * tau**2) * 1e-5
    return np.exp(linear * sigma + square * sigma**2)


def ugr_table(luminaire: Product, spacing: float = CATALOGUE_SPACING) -> Array:
    """[ROOMS, 10]: each of REFLECTANCES looking along C0 (crosswise), then along C90 (endwise)."""
    table = np.empty((len(ROOMS), 2, len(REFLECTANCES)))
    for row, (across, along) in zip(table, ROOMS, strict=True):
        glare = np.array([[_glare(luminaire, c, across, along, spacing)] for c in (0, 90)])
        row[:] = _rating(glare, _background(luminaire, across, along, REFLECTANCES))
    return table.reshape(len(ROOMS), -1)


def room_ugr(
    luminaire: Product,
    along_c0_m: float,
    along_c90_m: float,
    height_above_eye_m: float,
    reflectances: tuple[float, float, float] = REFLECTANCES[0],
) -> float:
    """The table's value for this room and these reflectances, in the worse of the two views.

    As when reading a printed table, a side under 2 H or over 12 H counts as that. A luminaire with no
    luminous area rates inf, and no rating is under 0.
    """
    height = max(height_above_eye_m, 1e-6)
    x, y = (min(max(side / height, _SMALLEST_ROOM), _LARGEST_ROOM) for side in (along_c0_m, along_c90_m))
    glare = max(_glare(luminaire, 0, y, x, CATALOGUE_SPACING), _glare(luminaire, 90, x, y, CATALOGUE_SPACING))
    return float(_rating(glare, _background(luminaire, x, y, [reflectances]))[0])


def _rating(glare: Array | float, background: Array) -> Array:
    return 8 * np.log10(np.maximum(0.25 * glare / np.maximum(background, 1e-30), 1.0))


def _glare(luminaire: Product, plane: float, across: float, along: float, spacing: float) -> float:
    """The sum of L² ω / p² for one luminaire to each H² of ceiling, from the worse end of a C plane."""
    if not has_luminous_area(luminaire):
        return math.inf
    turn, gamma, weight = _sight_lines(across, along, spacing)
    c = turn + np.array([[plane], [plane + 180]])
    area = np.maximum(projected_area(luminaire, c if luminaire.side_heights_m else c[0], gamma), 1e-12)
    return float((luminaire.intensity(c, gamma) ** 2 * (weight / area)).sum(axis=1).max())


@lru_cache(maxsize=64)
def _sight_lines(across: float, along: float, spacing: float) -> tuple[Array, Array, Array]:
    """For each luminaire in view: its bearing, its gamma to the eye, and its cell's area / (r p)²."""

    def cells(length: float) -> tuple[Array, Array]:
        # A cell that the wall cuts counts in part, so the rating is continuous in the room's size.
        starts = np.arange(0, length, spacing)
        return starts + spacing / 2, np.minimum(length - starts, spacing)

    (right, widths), (ahead, depths) = cells(across / 2), cells(along)
    side, ahead = np.meshgrid(np.append(right, -right), ahead)
    area = np.outer(depths, np.tile(widths, 2))
    weight = area / ((side**2 + ahead**2 + 1) * position_index(ahead, side, 1.0) ** 2)
    side, ahead, weight = (values[weight > 0] for values in (side, ahead, weight))
    return np.degrees(np.arctan2(side, ahead)), np.degrees(np.arctan(np.hypot(side, ahead))), weight


def _background(luminaire: Product, x: float, y: float, reflectances: Sequence[Sequence[float]]) -> Array:
    """The walls' indirect illuminance / pi for one luminaire to each H² of ceiling (CIE 190, Eq. 7 and 8).

    The ceiling, the walls and the plane at eye height are three surfaces that exchange light.
    """
    cones = luminaire.lumens_within(_ZONE_EDGES)
    on_floor = np.diff(cones) @ _share_on_floor(x, y)
    direct = np.array([luminaire.lumens - cones[-1], cones[-1] - on_floor, on_floor])
    floor_to_wall_area = x * y / (2 * (x + y))
    opposite = _parallel_form_factor(x, y)
    from_wall = (1 - opposite) * floor_to_wall_area
    form_factors = np.array(
        [[0, 1 - opposite, opposite], [from_wall, 1 - 2 * from_wall, from_wall], [opposite, 1 - opposite, 0]]
    )
    bounce = form_factors.T * np.minimum(reflectances, 0.999)[:, None, :]
    arriving = np.linalg.inv(np.eye(3) - bounce) @ direct
    return (arriving[:, 1] - direct[1]) * floor_to_wall_area / math.pi


@lru_cache(maxsize=64)
def _share_on_floor(x: float, y: float) -> Array:
    """How much of the light in each zone of gamma misses the walls.

    The method takes this from an array with a spacing of H, whatever the spacing of the glare sources.
    """
    reach = np.tan(np.radians((_ZONE_EDGES[1:] + _ZONE_EDGES[:-1]) / 2))[:, None]
    bearing = np.radians(np.arange(1, 90, 2))

    def inside(offset: Array, side: float) -> Array:
        fewer, part = divmod(side, 1)
        below, above = (np.maximum(np.floor(n + 0.5 - offset * n / side), 0) / n for n in (fewer, fewer + 1))
        return (1 - part) * below + part * above

    return (inside(reach * np.cos(bearing), x) * inside(reach * np.sin(bearing), y)).mean(axis=1)


def _parallel_form_factor(x: float, y: float) -> float:
    """Between two equal rectangles that face each other at distance 1."""
    a, b = math.hypot(1, x), math.hypot(1, y)
    edges = x * (b * math.atan(x / b) - math.atan(x)) + y * (a * math.atan(y / a) - math.atan(y))
    return 2 * (math.log(a * b / math.hypot(1, x, y)) + edges) / (math.pi * x * y)
