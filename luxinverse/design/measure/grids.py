"""The points at which a zone is measured: a grid for each part of it, inside a border that suits the part."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import cKDTree
from shapely import Geometry as Shape

from ...arrays import UP, Array, unit
from ...building import polygons
from ...building.air import Air
from ...building.furniture import CLEAR_M
from ...building.parts import Part, parts_of, with_alcoves
from ...building.walls import HIGH_CUT_M
from ...errors import InputError
from ...geometry.prepare import Geometry
from ...geometry.rays import LIFT, cast, visibility
from ...geometry.sheets import Sheet, cell_centres, cell_counts
from ...transport.direct import Sensors, joined
from ..brief import MAX_POINTS, Zone
from ..marks.areas import CalculationArea, Face
from ..standards.presets import WORK_PLANE_M
from .fine_grid import FINE_STEP_M, FineGrid, Patch, fine_grid
from .surface import CalculationSurface

# EN 12464-1 leaves out a band along the walls: 15 % of the smallest dimension, or 0.5 m if that is less.
BORDER_M, BORDER_SHARE = 0.5, 0.15
_LOWEST_COVER_M = 1.5  # over the floor: under anything lower, such as a table, nobody needs light
_NARROWEST_AISLE_M, _LONGEST_RECESS_M = 0.8, 2.5
_DEAD_CORNER_M2, _WIDEST_CRACK_M = 1.2, 0.12
_DESKS_M, _AT_A_SCREEN_M = (0.6, 0.87), 0.18  # which leaves the front 0.6 m of a desk that is 0.8 m deep
_HIGHEST_TOP_M = 1.0  # of a worktop or a bench
_LEAST_CELL_SHARE = 0.3  # of a cell whose centre is outside the part, for it to get a point all the same


@dataclass(frozen=True, eq=False)
class Grid:
    """The points of an area, in the geometry's coordinates."""

    sensors: Sensors
    weights_m2: Array  # what each point stands for
    sheets: list[Sheet] = field(default_factory=list)
    fine: FineGrid | None = None
    height_m: float = 0.0  # these three are those of its largest part
    border_m: float = 0.0
    spacing_m: float = 0.0
    covered_m2: float = 0.0  # of it lies in, under or beside furniture, and has no points

    @property
    def surface(self) -> CalculationSurface:
        return CalculationSurface("own", *self.sensors, self.weights_m2 / self.weights_m2.sum())


class _Bordered(NamedTuple):
    """What one grid covers, along a sheet's u and v."""

    part: Part  # its plan is less the border
    border_m: float
    whole: Part | None = None  # with it


def standard_spacing(sides: Array) -> float:
    """The largest cell of the EN 12464-1 grid."""
    short, long = sorted(sides.tolist())
    return min(0.2 * 5 ** math.log10(max(short if long >= 2 * short else long, 1e-3)), 10.0)


def border_of(width_m: float) -> float:
    return min(BORDER_M, BORDER_SHARE * width_m)


def clear_of(plan: Shape, furniture: Shape, border_m: float) -> Shape:
    """A plan less a border along its walls and around tall furniture. An aisle that this would swallow has less."""
    inside = polygons.grown(plan, -border_m)
    if furniture.is_empty:
        return inside
    open_ = polygons.without(plan, furniture)
    wide = polygons.without(inside, polygons.grown(furniture.buffer(0), border_m))
    narrow = polygons.pieces(polygons.without(open_, polygons.grown(wide, border_m + 0.01)))
    aisles = (
        polygons.grown(one, -border_of(_NARROWEST_AISLE_M))
        for one in narrow
        if polygons.is_wider(one, _NARROWEST_AISLE_M)
    )
    return polygons.union([wide, polygons.overlap(polygons.union(aisles), inside)])


def grid_of(geometry: Geometry, area: CalculationArea, air: Air | None, beside: Shape) -> Grid:
    """`beside` is the plan of the rooms that this one is open to, towards which its floor has no border."""
    zone = area.zone
    if zone.points:
        normals = unit(zone.normals or [(0, 0, 1)] * len(zone.points)) @ geometry.axes.T
        return Grid(Sensors(geometry.to_room(np.array(zone.points)), normals), np.ones(len(normals)))
    faces = sorted(area.faces, key=lambda face: -round(face.sheet.area, 3))
    furniture = polygons.NOTHING
    if air and area.whole_room:
        furniture = air.standing.everything if zone.height == 0 else air.standing.tall
    bordered = [(face, one) for face in faces for one in _bordered(zone, face, air, beside)]
    whole_m2 = sum(one.part.plan.area for _, one in bordered)
    if area.whole_room and zone.spacing is None:
        bordered = bordered[:1] + [(face, one) for face, one in bordered[1:] if not _is_a_gap(furniture, face, one)]
        bordered = bordered[:1] + [(face, one) for face, one in bordered[1:] if not _is_dead_corner(air, face, one)]
    bordered = [(face, clear) for face, one in bordered for clear in _beside(furniture, face, one)] or bordered
    if air and (area.whole_room or area.task):
        bordered = [(face, _off_screens(air, face, _height(zone, face), one)) for face, one in bordered]
    if not bordered:
        raise InputError(f'The border of zone "{zone.name}" leaves nothing of it to measure. Make the border smaller.')
    spacings = [zone.spacing or max(standard_spacing(np.ptp(one.part.box, axis=0)), FINE_STEP_M) for _, one in bordered]
    count = sum(one.part.plan.area / step**2 for (_, one), step in zip(bordered, spacings, strict=True))
    if count > MAX_POINTS:
        raise InputError(
            f'Zone "{zone.name}" would have about {count:,.0f} points; the limit is {MAX_POINTS:,}. '
            "Use a wider spacing."
        )
    sensors, weights, patches = [], [], []
    for (face, one), spacing in zip(bordered, spacings, strict=True):
        placer = _Placer(geometry, air, face, _height(zone, face))
        uv, area_m2 = _grid(one.part, spacing, placer, exact=zone.spacing is not None)
        placed, free = placer.place(uv)
        sensors.append(Sensors(placed.points[free], placed.normals[free]))
        weights.append(area_m2[free])
        patches.append(Patch(one.part, spacing, placer.place))
    if not sum(map(len, weights)):
        raise InputError(
            f'Every point of zone "{zone.name}" lies inside or under a solid. Check its faces and its height.'
        )
    fine = fine_grid(geometry, air, patches, own_spacing=zone.spacing is not None)
    largest = _height(zone, bordered[0][0]), bordered[0][1].border_m, spacings[0]
    weights_m2 = np.concatenate(weights)
    covered_m2 = whole_m2 - weights_m2.sum() if zone.spacing is None else 0.0
    return Grid(joined(sensors), weights_m2, [face.sheet for face in faces], fine, *largest, covered_m2)


def target_lux(geometry: Geometry, zone: Zone, grid: Grid) -> Array | None:
    if not zone.target:
        return None
    target = np.array(zone.target)
    if not zone.target_at:
        return target
    return target[cKDTree(geometry.to_room(np.array(zone.target_at))).query(grid.sensors.points)[1]]


def _height(zone: Zone, face: Face) -> float:
    return WORK_PLANE_M * (face.role == "floor") if zone.height is None else zone.height


def _bordered(zone: Zone, face: Face, air: Air | None, beside: Shape) -> list[_Bordered]:
    plan = polygons.footprint(face.sheet.corners @ face.sheet.axes.T)
    whole = plan
    if face.role == "floor" and not beside.is_empty:
        whole = polygons.closed(polygons.union([plan, polygons.mapped(beside, face.sheet.axes[:2, :2].T)]), 0.01)
    if face.role == "floor" and air and zone.spacing is None and not air.shelving.is_empty:
        aisles = polygons.without(plan, polygons.mapped(air.shelving, face.sheet.axes[:2, :2].T))
        plan = polygons.union(one for one in polygons.pieces(aisles) if polygons.is_wider(one, 0.1)) or plan
    parts = parts_of(plan) if face.role == "floor" or zone.spacing is None else [Part(plan, 0.0)]
    if face.role == "floor" and zone.spacing is None:
        parts = [one for part in parts for one in with_alcoves(part)]

    def inside(part: Part, border: float) -> _Bordered:
        left = polygons.union(polygons.pieces(polygons.overlap(part.plan, polygons.grown(whole, -border))))
        return _Bordered(Part(left, part.angle), border, part)

    suited = [inside(part, border_of(part.width_m) * (face.role not in ("surface", "task"))) for part in parts]
    bordered = suited
    if zone.border is not None:
        given = [inside(part, zone.border) for part in parts]
        if face.role != "tread" and all(one.part.plan.is_empty for one in given):
            return []
        # A border that would swallow a narrow part gives way to the one that suits it.
        bordered = [
            a
            if polygons.is_wider(a.part.plan, 0.05)
            or a.border_m < b.border_m
            or (len(parts) == 1 and not a.part.plan.is_empty)
            else b
            for a, b in zip(given, suited, strict=True)
        ]
    bordered = [one for one in bordered if not one.part.plan.is_empty]
    if zone.spacing is None or len(bordered) < 2:
        return bordered
    # One grid of the user's spacing covers all the parts, but for those that its points would miss.
    together = Part(polygons.closed(polygons.union(one.part.plan for one in bordered), 1e-3), 0.0)
    if np.prod(np.ptp(together.box, axis=0) / zone.spacing) > 50 * MAX_POINTS:
        return bordered
    lower, upper = together.box
    centres = cell_centres(lower, upper, cell_counts(upper - lower, zone.spacing))
    missed = [one for one in bordered if not polygons.holds(one.part.plan, centres).any()]
    return bordered if len(missed) == len(bordered) else [_Bordered(together, bordered[0].border_m), *missed]


def _is_a_gap(furniture: Shape, face: Face, bordered: _Bordered) -> bool:
    """A recess that nobody works in: it is too narrow for that, or lies in the border around tall furniture."""
    if face.role != "floor" or not (part := bordered.whole):
        return False
    is_short, is_narrow = np.ptp(part.box, axis=0).max() < _LONGEST_RECESS_M, part.width_m < _NARROWEST_AISLE_M
    is_beside = part.plan.dwithin(polygons.mapped(furniture, face.sheet.axes[:2, :2].T), 0.1)
    return bool((is_short and is_narrow) or (is_beside and (is_short or is_narrow or part.mouth_m)))


def _is_dead_corner(air: Air | None, face: Face, bordered: _Bordered) -> bool:
    """The end of a wall that a rack or a wardrobe leaves over, which is so high that the room's plan goes round it."""
    if not air or face.role != "floor" or not bordered.whole or bordered.whole.plan.area > _DEAD_CORNER_M2:
        return False
    edge, outward = polygons.along_edges(polygons.mapped(bordered.whole.plan, face.sheet.axes[:2, :2]), 0.2)
    level = air.z + air.height_m - 0.05
    inner, outer = (polygons.at_height(edge + step * outward, level) for step in (-0.1, 0.25))
    is_open = visibility(air.geometry.tree, inner, outer) == 1
    return bool((is_open & (level - cast(air.geometry.tree, outer, -UP)[1] > air.z + HIGH_CUT_M)).sum() > 1)


def _beside(furniture: Shape, face: Face, bordered: _Bordered) -> list[_Bordered]:
    """Less a border around tall furniture."""
    (part, border, _), near = bordered, polygons.mapped(furniture, face.sheet.axes[:2, :2].T)
    if face.role != "floor" or not near.dwithin(part.plan, border):
        return [bordered]
    plan = polygons.overlap(part.plan, clear_of(polygons.grown(part.plan, border), near, border))
    plan = polygons.union(one for one in polygons.pieces(plan) if polygons.is_wider(one, 0.05))
    return [] if plan.is_empty else [_Bordered(Part(plan, part.angle), border)]


def _off_screens(air: Air, face: Face, height_m: float, bordered: _Bordered) -> _Bordered:
    """Of a top, or a plane at a desk's height: less the strip at the foot of a screen, where nobody works."""
    level, part = float(face.sheet.corners[..., 2].max()) + height_m - air.z, bordered.part
    is_a_top = face.role == "task" and _DESKS_M[0] < level < _HIGHEST_TOP_M
    if face.sheet.normal[2] < 0.9 or not (is_a_top or _DESKS_M[0] < level < _DESKS_M[1]):
        return bordered
    if (screens := air.standing.over(level) if is_a_top else air.standing.screens).is_empty:
        return bordered
    strips = polygons.mapped(screens.buffer(_AT_A_SCREEN_M, quad_segs=2), face.sheet.axes[:2, :2].T)
    plan = polygons.union(polygons.pieces(polygons.without(part.plan, strips)))
    return bordered._replace(part=Part(plan, part.angle)) if plan.area > part.plan.area / 2 else bordered


@dataclass(frozen=True, eq=False)
class _Placer:
    geometry: Geometry
    air: Air | None
    face: Face
    height_m: float

    def place(self, uv: Array) -> tuple[Sensors, Array]:
        """Sensors at these coordinates of the sheet, and which of them are in the open air of the room."""
        air, (sheet, role) = self.air, self.face
        points, normals, free = sheet.locate(uv)
        floor = air.z if air and role == "surface" else points[:, 2].copy()
        if air and role == "floor":
            finished = air.floor_under(points)
            # The work plane stays level over a rug; on the floor itself, a point lies on the rug.
            points[:, 2] = np.maximum(points[:, 2], finished - self.height_m * (self.height_m > 0.25))
        points += self.height_m * normals
        eyes = points + LIFT * normals
        if air:
            free[free] = air.sees(eyes[free]) if role == "task" else air.holds(eyes[free])
        if sheet.normal[2] > 0.9 and (air or role != "surface"):
            found, headroom = cast(self.geometry.tree, eyes, UP)
            clear = headroom >= CLEAR_M if role == "task" else points[:, 2] + headroom - floor >= _LOWEST_COVER_M
            free &= clear | (self.geometry.transmittance[found] > 0)
        if air and role == "floor":
            free[free] = ~self._in_a_crack(eyes[free])
        return Sensors(points, normals), free

    def _in_a_crack(self, eyes: Array) -> Array:
        """Between two units that nearly touch. Nothing could be put there, and no light gets in."""
        tree, axes = self.geometry.tree, self.face.sheet.axes[:2]
        near = visibility(tree, eyes[:, None], eyes[:, None] + _WIDEST_CRACK_M * axes) < 1
        point, axis = np.nonzero(near)
        width = sum(cast(tree, eyes[point], way * axes[axis])[1] for way in (-1, 1))
        return np.isin(np.arange(len(eyes)), point[width < _WIDEST_CRACK_M])


def _grid(part: Part, spacing: float, placer: _Placer, exact: bool) -> tuple[Array, Array]:
    """The (u, v) of a part's points, and the area that each stands for. An `exact` grid has whole cells only."""
    plan, (lower, upper) = polygons.mapped(part.plan, part.axes.T), part.box
    counts = cell_counts(upper - lower, spacing)
    centres, cell = cell_centres(lower, upper, counts), (upper - lower) / counts
    kept, area = polygons.holds(polygons.grown(plan, 1e-4), centres), np.full(len(centres), cell.prod())
    if not exact and not math.isclose(plan.area, np.prod(upper - lower), rel_tol=1e-4):
        cells = polygons.intersection(shapely.box(*(centres - cell / 2).T, *(centres + cell / 2).T), plan)
        area = shapely.area(cells)
        moved = ~kept & (area > _LEAST_CELL_SHARE * cell.prod())
        centres[moved] = shapely.get_coordinates(shapely.point_on_surface(cells[moved]))
        kept = (kept | moved) & (area > 0)
    uv, area = centres[kept] @ part.axes, area[kept]
    if len(uv) and placer.place(uv)[1].any():
        return uv, area
    # The grid misses a thin ring, or all its points are in furniture.
    count = int(np.clip(part.plan.area / spacing**2, 4, 400))
    return polygons.scatter(part.plan, count), np.full(count, part.plan.area / count)
