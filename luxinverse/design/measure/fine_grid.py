"""A zone between its points. The fine grid is drawn in false colour, and a design must hold on it too.

Direct light is exact at every vertex. Reflected light is gathered at probes, a few steps apart, and each vertex takes
it from the nearest probes that it can see.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import cKDTree

from ...arrays import Array
from ...building import polygons
from ...building.air import Air
from ...building.parts import Part
from ...geometry import mesh
from ...geometry.prepare import Geometry
from ...geometry.rays import LIFT, visibility
from ...geometry.sheets import cell_counts
from ...transport.direct import Sensors, joined
from ...transport.lighting import Light, Lighting, LocalLuminaire

FINE_STEP_M = 0.1
_FURNITURE_M = 0.3  # its shadow is excused this far from it
_MOST_VERTICES = 40_000  # a larger zone has longer steps, and its darkest places are looked at closely
_DRAWN_VERTICES = 4_000  # with a spacing of its own, a zone has four steps to a cell up to this, and two beyond
_DARKEST = 150
_PROBE_STEP_M, _MOST_PROBES = 0.4, 1_500
_GUARD_STEP_M, _MOST_GUARDS = 0.6, 120
_INSET_M = 2e-3


class Patch(NamedTuple):
    """One grid of a zone."""

    part: Part
    spacing_m: float
    place: Callable[[Array], tuple[Sensors, Array]]  # from (u, v) to sensors, and which are in the open air


class _Lattice(NamedTuple):
    vertices: Array
    sensors: Sensors
    triangles: Array
    free: Array
    between: Array
    probe: Array
    uv: Array


@dataclass(eq=False)
class FineGrid:
    geometry: Geometry
    air: Air | None
    patches: list[Patch]
    step_m: float  # 0 where the zone has a spacing of its own
    vertices: Array
    sensors: Sensors  # at the vertices; for one just inside a solid, at its neighbour in the air
    triangles: Array
    free: Array  # which vertices are in the open air
    between: Array  # which lie among the zone's points, not outside the outermost ones
    probe: Array
    uv: Array
    patch: Array

    @cached_property
    def shares(self) -> Array:
        """Of the zone's area, for each vertex."""
        area = np.repeat(mesh.areas(self.vertices[self.triangles]), 3)
        area = np.bincount(self.triangles.ravel(), area, len(self.vertices)) * self.free
        return area / area.sum()

    @cached_property
    def judged(self) -> Array:
        """The vertices that must not be dark."""
        return np.flatnonzero(self.free & ~self._excused(self.vertices))

    @cached_property
    def guards(self) -> Array:
        """A few of those, the corners first. The search watches each on behalf of the vertices around it."""
        if not len(self.judged):
            return self.judged
        return self.judged[mesh.spread_out(self.vertices[self.judged], _MOST_GUARDS, _GUARD_STEP_M)]

    def lux(self, lighting: Lighting, luminaires: list[LocalLuminaire], light: Light) -> tuple[Array, Array]:
        """Initial lux at the vertices, direct and indirect. `light` is that of the luminaires together."""
        probes, near, weight = self._probes
        at_probes = lighting.indirect_at(light, probes) + lighting.faint_images_at(luminaires, probes)
        indirect = (at_probes[near] * weight).sum(axis=1)
        return lighting.direct_at(luminaires, self.sensors), indirect

    def darkest(
        self, lighting: Lighting, luminaires: list[LocalLuminaire], direct: Array, indirect: Array
    ) -> tuple[Array, Array]:
        """For each guard, the least lux on the 0.1 m grid around it, and where that is."""
        points, lux = self.vertices[self.judged], (direct + indirect)[self.judged]
        if self.step_m > 1.2 * FINE_STEP_M:
            closer, vertex = self._around(self.judged[np.argsort(lux, kind="stable")[:_DARKEST]])
            points = np.vstack([points, closer.points])
            lux = np.concatenate([lux, lighting.direct_at(luminaires, closer) + indirect[vertex]])
        guard = self._guard_tree.query(points)[1]
        least = mesh.largest_of_each(guard, -lux)
        return lux[least], points[least]

    def _around(self, vertices: Array) -> tuple[Sensors, Array]:
        """The points of the 0.1 m grid that some vertices stand for, and the vertex of each."""
        reach = int(np.ceil(self.step_m / FINE_STEP_M / 2))
        steps = FINE_STEP_M * (np.indices((2 * reach + 1,) * 2).reshape(2, -1).T - reach)
        found, owners = [], []
        for number in np.unique(self.patch[vertices]):
            patch, own = self.patches[number], vertices[self.patch[vertices] == number]
            uv = (self.uv[own, None] + steps @ patch.part.axes).reshape(-1, 2)
            sensors, free = patch.place(uv)
            free &= polygons.holds(patch.part.plan, uv) & ~self._excused(sensors.points)
            found.append(Sensors(sensors.points[free], sensors.normals[free]))
            owners.append(np.repeat(own, len(steps))[free])
        return joined(found), np.concatenate(owners)

    def _excused(self, points: Array) -> Array:
        return self.air.standing.is_near(points, _FURNITURE_M) if self.air else np.zeros(len(points), bool)

    @cached_property
    def _guard_tree(self) -> cKDTree:
        return cKDTree(self.vertices[self.guards])

    @cached_property
    def _probes(self) -> tuple[Sensors, Array, Array]:
        """The probes, and [vertex, 4]: those of each vertex and their weights."""
        eyes, normals = self.sensors.points + 2 * LIFT * self.sensors.normals, self.sensors.normals
        chosen = self.probe & self.free
        chosen[self.free.argmax()] = True
        for _ in range(3):  # a vertex that sees no probe becomes one
            probes = np.flatnonzero(chosen)
            distance, near = cKDTree(eyes[probes]).query(eyes, k=list(range(1, min(len(probes), 4) + 1)))
            alike = (normals[:, None] * normals[probes[near]]).sum(axis=2) > 0.7
            seen = alike * (visibility(self.geometry.tree, eyes[:, None], eyes[probes[near]]) == 1)
            if not len(alone := np.flatnonzero(~seen.any(axis=1))):
                break
            chosen[alone[:: len(alone) // _MOST_PROBES + 1]] = True
        weight = (seen + 1e-9) / (distance + 1e-3) ** 2
        return Sensors(self.sensors.points[probes], normals[probes]), near, weight / weight.sum(axis=1, keepdims=True)


def fine_grid(geometry: Geometry, air: Air | None, patches: list[Patch], own_spacing: bool) -> FineGrid | None:
    area = sum(patch.part.plan.area for patch in patches)
    step = 0.0 if own_spacing else max(FINE_STEP_M, float(np.sqrt(area / _MOST_VERTICES)))
    steps_a_cell = 4 if 16 * area / patches[0].spacing_m ** 2 <= _DRAWN_VERTICES else 2
    probe_step = max(_PROBE_STEP_M, float(np.sqrt(area / _MOST_PROBES)))
    lattices = []
    for patch in patches:
        sides = np.ptp(patch.part.box, axis=0)
        counts = cell_counts(sides, step) if step else steps_a_cell * cell_counts(sides, patch.spacing_m)
        lattices.append(_lattice(patch, counts, probe_step))
    starts = np.cumsum([0] + [len(one.free) for one in lattices])
    triangles = np.concatenate([one.triangles + start for one, start in zip(lattices, starts, strict=False)])
    if not len(triangles):
        return None
    vertices, free, between, probe, uv = (
        np.concatenate([getattr(one, key) for one in lattices])
        for key in ("vertices", "free", "between", "probe", "uv")
    )
    sensors, number = joined([one.sensors for one in lattices]), np.repeat(np.arange(len(patches)), np.diff(starts))
    return FineGrid(geometry, air, patches, step, vertices, sensors, triangles, free, between, probe, uv, number)


def _lattice(patch: Patch, counts: Array, probe_step: float) -> _Lattice:
    part = patch.part
    inset = np.minimum(_INSET_M, np.ptp(part.box, axis=0) / 4)
    lower, upper = part.box[0] + inset, part.box[1] - inset
    step = (upper - lower) / counts
    cell = np.indices(tuple(counts + 1)).reshape(2, -1).T
    local = lower + cell * step
    uv = local @ part.axes
    on = polygons.holds(inner := polygons.grown(part.plan, -0.9 * inset.min()), uv)
    inside = on.copy()
    if not inner.is_empty:  # vertices just outside a skew or an inner edge move on to it
        outside = np.flatnonzero(~on & polygons.holds(polygons.grown(inner, float(np.hypot(*step))), uv))
        uv[outside] = shapely.get_coordinates(shapely.shortest_line(inner, shapely.points(uv[outside])))[::2]
        on[outside] = True
    sensors, free = Sensors(*np.zeros((2, len(uv), 3))), on.copy()
    (sensors.points[on], sensors.normals[on]), free[on] = patch.place(uv[on])

    # A thin partition would otherwise leave a hole two steps wide.
    index = np.arange(len(on)).reshape(counts + 1)
    own = np.where(free, index.ravel(), -1).reshape(index.shape)
    around = np.pad(own, 1, constant_values=-1)
    neighbour = np.maximum.reduce([around[:-2, 1:-1], around[2:, 1:-1], around[1:-1, :-2], around[1:-1, 2:]])
    measured = np.where(own >= 0, own, neighbour).ravel()
    shown = on & (measured >= 0)
    quads = np.stack([index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]], axis=-1).reshape(-1, 4)
    triangles = quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
    triangles = triangles[shown[triangles].all(axis=1) & (free & inside)[triangles].any(axis=1)]
    triangles = triangles[mesh.area_vectors(polygons.at_height(uv[triangles], 0.0))[:, 2] > 1e-9]

    half_cell = np.ptp(part.box, axis=0) / cell_counts(np.ptp(part.box, axis=0), patch.spacing_m) / 2 - 2 * _INSET_M
    between = ((local >= lower + half_cell) & (local <= upper - half_cell)).all(axis=1) & free & inside
    every = np.maximum(np.round(probe_step / step), 1)
    probe = ((cell % every == 0) | (cell == counts)).all(axis=1)
    lit = Sensors(sensors.points[measured[shown]], sensors.normals[measured[shown]])
    renumbered = (np.cumsum(shown) - 1)[triangles]
    return _Lattice(sensors.points[shown], lit, renumbered, free[shown], between[shown], probe[shown], uv[shown])
