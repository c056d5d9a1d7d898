"""Parts: the legs, aisles and alcoves of a plan, each of which a designer treats alone."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import shapely
from shapely import Geometry as Shape
from shapely import Polygon

from ..arrays import Array
from ..geometry import mesh
from ..geometry.sheets import Sheet
from . import polygons

_NIB_M = 0.75  # columns, pilasters and stubs of wall up to this wide do not make parts
_LONGEST_NIB_M = 2.5  # a partition or a row of shelves does
_NARROWEST_PART_M, _SMALLEST_PART_M2 = 0.6, 0.6
_DEEPEST_BAY_M = 1.5
_SHALLOWEST_ALCOVE_M = 0.5  # less lies within the border of a room
_ALCOVE_SHARE, _WIDEST_ALCOVE_M = 0.85, 3.5  # of its room's width; a wider one would get much the same border
_CONVEX = 0.9  # of its hull, which a plan must fill to be one part
_SKEW_STEP_M = 0.25
_REMEMBERED = 2048  # plans: many steps ask for the parts of each room
_MOST_LINES, _MOST_PARTS = 160, 200


@dataclass(frozen=True, eq=False)
class Part:
    plan: Shape
    angle: float  # of its own axes, within ±45°, in radians
    mouth_m: float = 0.0  # of an alcove, whose depth says nothing of how much room there is in it

    @property
    def axes(self) -> Array:
        """As rows."""
        return _axes(self.angle)

    @cached_property
    def box(self) -> Array:
        """Its lower and upper corner along its own axes."""
        return polygons.bounds(polygons.mapped(self.plan, self.axes.T))

    @cached_property
    def walls(self) -> Array:
        """Like `box`, but at its main walls: a door's reveal or a niche does not move its middle."""
        edges, walls = polygons.edges(polygons.mapped(self.plan, self.axes.T)), self.box.copy()
        steps = edges[:, 1] - edges[:, 0]
        for axis, end in np.ndindex(2, 2):
            run = steps[:, 1 - axis] * (1 if axis != end else -1)  # the inside is on an edge's left
            near = np.abs(edges[:, 0, axis] - self.box[end, axis]) < np.ptp(self.box[:, axis]) / 2
            square = near & (run > 0) & (np.abs(steps[:, axis]) < 0.02 * run)
            places = edges[square, :, axis].mean(axis=1)
            length = (np.abs(places[:, None] - places) < 5e-3) @ run[square]
            if length.max(initial=0) > 0.4 * np.ptp(self.box[:, 1 - axis]):
                walls[end, axis] = places[length.argmax()]
        return walls

    @cached_property
    def width_m(self) -> float:
        """Between its sides, also where it bends or tapers."""
        if self.mouth_m:
            return self.mouth_m
        filled = without_nibs(self.plan)
        across = 2 * shapely.maximum_inscribed_circle(filled, 0.005).length
        side = float(np.ptp(self.box, axis=0).min())
        return side if across > side - 0.02 else float(across)


def parts_of(plan: Shape) -> list[Part]:
    """Largest first. Together they are the whole plan."""
    return [Part(shapely.from_wkb(shape), angle) for shape, angle in _parts_of(plan.wkb)]


@lru_cache(maxsize=_REMEMBERED)
def _parts_of(plan: bytes) -> tuple[tuple[bytes, float], ...]:
    parts = [part for piece in polygons.pieces(shapely.from_wkb(plan)) for part in _split(piece)]
    parts.sort(key=lambda part: (-round(part.plan.area, 3), *np.round(part.plan.bounds, 2)))
    return tuple((part.plan.wkb, part.angle) for part in parts)


def with_alcoves(part: Part) -> list[Part]:
    """A part less the recesses that are too shallow for a layout of their own, and then those."""
    smooth, reach = without_nibs(part.plan), _ALCOVE_SHARE * min(part.width_m, _WIDEST_ALCOVE_M) / 2
    body = polygons.grown(polygons.grown(smooth, -reach), reach + 1e-5)
    alcoves = [
        Part(one, part.angle, mouth)
        for one in polygons.pieces(polygons.without(part.plan, body))
        if polygons.is_wider(one, _SHALLOWEST_ALCOVE_M)
        and (mouth := polygons.intersection(polygons.grown(one, 1e-3), body.boundary).length) > _NARROWEST_PART_M
    ]
    if not alcoves:
        return [part]
    rest = polygons.without(part.plan, polygons.union(polygons.grown(one.plan, 1e-5) for one in alcoves))
    return [Part(polygons.tidy(rest), part.angle), *alcoves]


def level_sheets(plan: Shape, z: float) -> list[Sheet]:
    """One that faces up, on the plan's own axes; or none, if the plan is only slivers."""
    if not (parts := [part for part in polygons.pieces(plan) if polygons.is_wider(part, 0.05)]):
        return []
    corners, angle = polygons.at_height(polygons.triangles(polygons.union(parts)), z), own_angle(plan)
    cos, sin = np.cos(angle), np.sin(angle)
    return [Sheet(corners, np.zeros(len(corners), int), np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1.0]]))]


def own_angle(plan: Shape) -> float:
    """The angle that most of a plan's edges follow; 0 for a round one."""
    steps = np.diff(polygons.edges(plan), axis=1)[:, 0]
    angle, share = mesh.main_angle(steps, np.linalg.norm(steps, axis=1))
    return angle if share >= 0.3 and abs(angle) > 1e-4 else 0.0


def _split(plan: Polygon) -> list[Part]:
    """Take the largest rectangle, again and again; what is left between and beside them joins its neighbour."""
    smooth = without_nibs(plan)
    if _is_convex(smooth):
        return [Part(plan, own_angle(smooth))]
    cores: list[Part] = []
    waiting = polygons.pieces(smooth)
    while waiting and len(cores) < _MOST_PARTS:
        piece = waiting.pop(0)
        core = Part(piece, own_angle(piece)) if _is_convex(piece) else _largest_rectangle(piece)
        if core and _is_part(core.plan):
            cores += [] if _is_shallow_bay(core.plan, cores) else [core]
            left = polygons.grown(polygons.without(piece, polygons.grown(core.plan, 1e-5)), -0.05)
            found = (polygons.overlap(polygons.grown(one, 0.05), piece) for one in polygons.pieces(left))
            waiting += [part for one in found for part in polygons.pieces(one) if _is_part(part)]
    if len(cores) < 2:
        return [Part(plan, cores[0].angle if cores else own_angle(smooth))]
    shapes = [polygons.overlap(core.plan, plan) for core in cores]
    for scrap in polygons.pieces(polygons.without(plan, polygons.grown(polygons.union(shapes), 1e-5))):
        around = polygons.grown(scrap, 2e-3)
        neighbour = int(np.argmax([polygons.overlap(around, core.plan).area for core in cores]))
        shapes[neighbour] = polygons.union([shapes[neighbour], polygons.overlap(around, plan)])
    tidied = map(polygons.tidy, shapes)
    return [Part(shape, core.angle) for shape, core in zip(tidied, cores, strict=True) if not shape.is_empty]


def without_nibs(plan: Shape) -> Shape:
    filled = polygons.closed(plan, _NIB_M)
    gaps = polygons.pieces(polygons.without(filled, polygons.grown(plan, 1e-4)))
    long = [gap for gap in gaps if shapely.minimum_bounding_radius(gap) > _LONGEST_NIB_M / 2]
    return polygons.without(filled, polygons.union(long)) if long else filled


def _is_part(plan: Shape) -> bool:
    return bool(plan.area >= _SMALLEST_PART_M2 and polygons.is_wider(plan, _NARROWEST_PART_M))


def _is_shallow_bay(plan: Shape, cores: list[Part]) -> bool:
    """A strip that only widens its neighbour."""
    around = polygons.grown(plan, 0.01)
    mouth = max((polygons.intersection(around, core.plan.boundary).length for core in cores), default=0.0)
    return bool(plan.area < mouth * min(_DEEPEST_BAY_M, mouth / 2))


def _is_convex(plan: Shape) -> bool:
    if any(len(one.interiors) for one in polygons.pieces(plan)):
        return False
    hull = plan.convex_hull
    return bool(
        plan.area >= _CONVEX * hull.area and not polygons.is_wider(polygons.without(hull, plan), _NARROWEST_PART_M)
    )


def _axes(angle: float) -> Array:
    cos, sin = np.cos(angle), np.sin(angle)
    return np.array([[cos, sin], [-sin, cos]])


@lru_cache(maxsize=4096)
def _largest_rectangle(plan: Polygon) -> Part | None:
    """At the angle of any of the plan's longer edges."""
    steps = np.diff(polygons.edges(plan), axis=1)[:, 0]
    length, found = np.linalg.norm(steps, axis=1), []
    for _ in range(4):
        if length.sum() < 0.05 * plan.length:
            break
        angle = mesh.main_angle(steps, length)[0]
        angle = angle if abs(angle) > 1e-4 else 0.0
        length = length * (np.abs(np.sin(2 * (np.arctan2(steps[:, 1], steps[:, 0]) - angle))) > 0.05)
        if box := _largest_box(polygons.mapped(plan, _axes(angle).T)):
            found.append(Part(polygons.mapped(box, _axes(angle)), angle))
    return max(found, key=lambda part: round(part.plan.area, 3), default=None)


def _largest_box(plan: Polygon) -> Polygon | None:
    x, y = (_lines(polygons.edges(plan), axis) for axis in range(2))
    shapely.prepare(loose := polygons.grown(plan, 2e-3))
    corners = shapely.intersects_xy(loose, x[:, None], y)
    i, j = np.nonzero(inside := corners[:-1, :-1] & corners[1:, :-1] & corners[:-1, 1:] & corners[1:, 1:])
    inside[i, j] = shapely.covers(loose, shapely.box(x[i], y[j], x[i + 1], y[j + 1]))
    best, most = None, 0.0
    opens = inside & ~np.vstack([np.zeros_like(inside[:1]), inside[:-1]])  # or else a box could start a column sooner
    for first in np.flatnonzero(opens.any(axis=1)).tolist():
        # For every last column at once: the runs of cells that are inside all the way from the first.
        clear = np.logical_and.accumulate(inside[first:], axis=0)
        clear = clear[clear.any(axis=1)]
        start = np.maximum.accumulate(np.where(clear, 0, np.arange(1, len(y))), axis=1)
        width, depth = x[first + 1 : first + 1 + len(clear), None] - x[first], y[1:] - y[start]
        area = np.round(width * depth * (np.minimum(width, depth) >= _NARROWEST_PART_M), 3)
        last, top = np.unravel_index(area.argmax(), area.shape)
        if area[last, top] > most:
            best, most = shapely.box(x[first], y[start[last, top]], x[first + 1 + last], y[top + 1]), area[last, top]
    return best


def _lines(edges: Array, axis: int) -> Array:
    """The coordinates at which a rectangle's side may lie: at every corner, and at steps along the skew edges."""
    size = np.abs(edges[:, 1] - edges[:, 0])
    skew = edges[size.min(axis=1) > 0.01, :, axis]
    values = np.sort(
        np.concatenate([edges[:, 0, axis], *(np.arange(min(ends), max(ends), _SKEW_STEP_M) for ends in skew)])
    )
    for gap in 2e-3, 0.05, 0.2, np.ptp(values) / _MOST_LINES:
        lines = values[np.unique(np.floor((values - values[0]) / gap + 0.5), return_index=True)[1]]
        if len(lines) <= _MOST_LINES:
            break
    return lines
