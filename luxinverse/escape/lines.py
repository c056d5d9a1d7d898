"""The lines that people follow through one room: down the middle of its legs, and around its furniture."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from scipy import ndimage, sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import cKDTree

from ..arrays import Array, unit
from ..building import polygons
from ..building.air import Air

_CELL_M, _MOST_CELLS = 0.15, 25_000
_ROOMY_M = 1.5  # farther from everything, a way is no better
_OVER_FURNITURE = 12.0  # what a metre counts for
_STRAIGHT_M = 0.35  # a line is straightened by up to this
_MERGING_M = 0.6  # a line that comes this near to another joins it
_SHORTEST_LEG_M = 2.5  # a shorter branch only leads to a door
_BEND = np.cos(np.radians(45))


@dataclass(eq=False)
class Lines:
    """Branches in plan, each in the direction of escape. One ends at a way out, or where it joins an earlier one."""

    branches: list[Array]
    junctions: list[Array]

    @cached_property
    def bends(self) -> list[Array]:
        """Not those at which one only turns to or from a door."""
        found = []
        for branch in self.branches:
            steps = np.diff(branch, axis=0)
            walked = np.cumsum(np.linalg.norm(steps, axis=1))
            for i, (before, after) in enumerate(pairwise(unit(steps))):
                if before @ after < _BEND and min(walked[i], walked[-1] - walked[i]) > _SHORTEST_LEG_M:
                    found.append(branch[i + 1])
        return found


def lines_through(air: Air, starts: list[Array], ends: list[tuple[Array, float]]) -> Lines:
    """From each start to the best of the `ends`, each of which comes with what is still to go from it."""
    if not (starts and ends):
        return Lines([], [])
    places, graph = _walkable(air)
    nearest, count = cKDTree(places), len(places)
    last = nearest.query([end[:2] for end, _ in ends])[1]
    onward = sparse.csr_array(([to_go + 1.0 for _, to_go in ends], ([count] * len(ends), last)), (count + 1,) * 2)
    to_go, next_cell = dijkstra(graph + onward, False, count, return_predecessors=True)
    door_of = {int(cell): end[:2] for cell, (end, _) in zip(last, ends, strict=True)}
    firsts = nearest.query([start[:2] for start in starts])[1]
    lines, taken = Lines([], []), dict[int, int]()  # for each cell beside a line, that line's nearest cell
    for i in sorted(range(len(starts)), key=lambda i: -round(float(to_go[firsts[i]]), 3)):
        cells = [int(firsts[i])]
        while cells[-1] not in taken and 0 <= next_cell[cells[-1]] < count:
            cells.append(int(next_cell[cells[-1]]))
        joins = cells[-1] in taken
        if joins or cells[-1] in door_of:
            cells += [taken[cells[-1]]] if joins else []
            off_m, beside = cKDTree(places[cells]).query(places, distance_upper_bound=_MERGING_M)
            taken = {int(cell): cells[beside[cell]] for cell in np.flatnonzero(np.isfinite(off_m))} | taken
            line = shapely.LineString([starts[i][:2], *places[cells], *([] if joins else [door_of[cells[-1]]])])
            lines.branches += [shapely.get_coordinates(line.simplify(_STRAIGHT_M))] * bool(line.length > 0.3)
            lines.junctions += [places[cells[-1]]] * bool(joins and line.length > 1.5 * _SHORTEST_LEG_M)
    return lines


def _walkable(air: Air) -> tuple[Array, sparse.csr_array]:
    """The middles of cells on the floor, and what it costs to step between them. It has one node to spare."""
    lower, upper = polygons.bounds(air.plan)
    step = max(_CELL_M, float(np.sqrt(np.prod(upper - lower) / _MOST_CELLS)), 1e-3)
    counts = np.maximum(np.ceil((upper - lower) / step).astype(int), 1) + 2
    centres = (lower + upper) / 2 + step * (np.indices(counts).transpose(1, 2, 0) - (counts - 1) / 2)
    inside = polygons.holds(polygons.grown(air.plan, 0.4 * step), centres)
    pieces = (shapely.convex_hull(one) for one in polygons.pieces(air.standing.everything))
    clear = inside & polygons.holds(air.free, centres) & ~polygons.holds(polygons.union(pieces), centres)
    room_m = np.minimum(ndimage.distance_transform_edt(clear) * step, _ROOMY_M)
    cost = np.where(clear, 1 + _ROOMY_M / np.maximum(room_m, step), _OVER_FURNITURE * (1 + _ROOMY_M / step)) / 2
    number = np.cumsum(inside).reshape(inside.shape) - 1
    pairs, costs = [], []
    for shift in (1, 0), (0, 1), (1, 1), (1, -1):
        moved = [np.roll(one, shift, axis=(0, 1)) for one in (inside, number, cost)]
        both = inside & moved[0]
        pairs.append(np.stack([number[both], moved[1][both]]))
        # A diagonal counts in full, so that lines run with the walls.
        costs.append((cost + moved[2])[both] / 2 * step * (1.0 if 0 in shift else 1.9))
    size = int(inside.sum()) + 1
    return centres[inside], sparse.csr_array((np.concatenate(costs), tuple(np.hstack(pairs))), (size, size))
