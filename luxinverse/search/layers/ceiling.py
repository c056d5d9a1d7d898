"""One ceiling: the mounting planes that are designed as one, seen in plan, and its parts."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import Geometry as Shape

from ...arrays import UP, Array
from ...building import polygons
from ...building.air import LEVEL, Air
from ...building.aisles import aisles_of, rows_of_shelves
from ...building.parts import Part, own_angle, parts_of, with_alcoves
from ...building.walls import section, thickened
from ...design.measure.measured import MeasuredArea
from ...design.mounting.planes import MountingPlane
from ...design.schemes.scheme import Scheme
from ...geometry import mesh
from ...geometry.rays import cast
from .beams import NARROWEST_BAY_M, WIDEST_BEAM_M, Beams, beams_over
from .places import low_shelves_of
from .set_out import SetOut, TileGrid

_STEP_M = 0.45  # a ceiling runs on over a step this high
_WIDEST_LEG_M, _WIDEST_AISLE = 2.8, 0.6  # or this share of the height
_NARROWEST_LEG_M, _WING_M = 0.75, 2.0
_SLIVER_M, _WIDEST_STALL_M = 0.15, 1.55
_NOOK_M2, _CUBICLE_M2 = 3.5, 4.6
_PARTITIONS_M = 1.5513  # the height at which they are sought
_TALL_M, _CASTS_A_SHADOW_M = 1.6, 1.7  # over the floor; and under the ceiling
_CLEAR_M, _CENTRE_CLEAR_M = 0.1, 0.4  # of an obstruction: any body, and the middle of a small one
_A_SMALL_STORE_M2, _AN_AISLE = 16.0, 2.2  # and times as long as wide
_PARALLEL = 0.999
_LARGEST_ISLAND = 0.25  # of a ceiling: its array runs on around a hood or a rooflight of this size


@dataclass(eq=False)
class WholeCeiling:
    planes: list[MountingPlane]  # the largest first
    low_shelves: Shape = polygons.NOTHING  # long ones, which only their tasks tell from counters

    @property
    def lead(self) -> MountingPlane:
        return self.planes[0]

    @property
    def scheme(self) -> Scheme:
        assert self.lead.scheme
        return self.lead.scheme

    @property
    def module_m(self) -> float:
        return self.lead.mount.module

    @cached_property
    def height_m(self) -> float:
        return self.lead.over_the_floor_m

    @property
    def widest_pitch_m(self) -> float:
        return self.scheme.pitch * self.height_m

    @cached_property
    def plan(self) -> Shape:
        """Where luminaires may be: less beams, columns, and what lies over rows of shelves."""
        plan = polygons.tidy(polygons.closed(polygons.union(map(plan_of, self.planes)), 0.02))
        shapely.prepare(plan)
        return plan

    @cached_property
    def shelves(self) -> Shape:
        """The plan of the rows of shelves under it, where the scheme lights their aisles."""
        airs = self._airs_with_aisles
        return polygons.union(
            [*map(rows_of_shelves, airs), *(polygons.overlap(self.low_shelves, one.plan) for one in airs)]
        )

    @property
    def _airs_with_aisles(self) -> list[Air]:
        has_rows = any(layer.place == "aisles" for layer in self.scheme.always)
        return list(dict.fromkeys(plane.air for plane in self.planes if plane.air and has_rows))

    @cached_property
    def _all_aisles(self) -> list[Part]:
        """None in a small store with shelves along its walls, whose floor is open."""
        found = (one for air in self._airs_with_aisles for one in aisles_of(air, self.shelves))
        own = [one for one in found if self.plan.contains(one.plan.centroid)]
        is_open = self.plan.area < _A_SMALL_STORE_M2 and all(one.plan.area < _AN_AISLE * one.width_m**2 for one in own)
        return [] if is_open else sorted(own, key=lambda one: -round(one.plan.area, 2))

    @cached_property
    def aisle_axes(self) -> Array:
        """As rows: along the largest aisle, and across it."""
        return _lengthwise(self._all_aisles[0])

    @cached_property
    def aisles(self) -> list[Part]:
        """Those that run the way of the largest. The general layer's rows follow them."""
        return [one for one in self._all_aisles if abs(_lengthwise(one)[0] @ self.aisle_axes[0]) > _PARALLEL]

    @property
    def cross_aisles(self) -> list[Part]:
        """The others, which get rows of their own."""
        return [one for one in self._all_aisles if one not in self.aisles]

    @property
    def aisle_spacing_m(self) -> float:
        return min(layer.spacing for layer in self.scheme.always if layer.place == "aisles")

    @cached_property
    def beams(self) -> list[Beams]:
        """None where tiles set the rows."""
        if not (air := self.lead.air) or self.module_m or not self.lead.is_level:
            return []
        whole = polygons.closed(self.plan, WIDEST_BEAM_M)
        return beams_over(air, Part(whole, own_angle(whole)), float(self.lead.sheet.corners[..., 2].min()))

    def beams_across(self, axis: Array) -> Array:
        """The places along it of the middles of those that cross it, in order."""
        each = ((one.at, one.across @ axis) for one in self.beams)
        return np.sort([at * way for own, way in each if abs(way) > _PARALLEL for at in own])

    @cached_property
    def parts(self) -> list[Part]:
        """The largest first. Where the scheme lights cubicles, their partitions part it too."""
        plan, air = self.plan, self.lead.air
        if self.aisles:
            whole = polygons.closed(polygons.union([plan, self.shelves]), WIDEST_BEAM_M)
            return [Part(polygons.tidy(whole), self.aisles[0].angle)]
        if self.beams:  # an array runs on from bay to bay
            spanned = polygons.union([plan, *(polygons.grown(one.plan, WIDEST_BEAM_M) for one in self.beams)])
            plan = polygons.tidy(polygons.overlap(spanned, polygons.closed(plan, WIDEST_BEAM_M)))
        if air and any(layer.place == "cubicles" for layer in self.scheme.always):
            cuts = thickened(section(air.geometry, air.z + _PARTITIONS_M, polygons.closed(plan, 0.2))[0])
            closed = (one for one in polygons.pieces(polygons.without(plan, cuts)) if not self._is_open_above(one))
            lockers = (one for one in closed if polygons.is_wider(one, _SLIVER_M))
            cuts = _with_fronts(plan, cuts, polygons.grown(polygons.union(lockers), 0.1))
            cells = (one for one in polygons.pieces(polygons.without(plan, cuts)) if polygons.is_wider(one, 0.6))
            plan = polygons.union(one for one in cells if self._is_open_above(one)) or plan
        parts = parts_of(polygons.union(map(_filled, polygons.pieces(plan))))
        return list(map(_without_slivers, parts)) or [Part(self.plan, 0.0)]

    @cached_property
    def lit_parts(self) -> list[Part]:
        """Those that the general layer covers."""
        first, *others = self.parts
        least_m2 = _CUBICLE_M2 if any(layer.place == "cubicles" for layer in self.scheme.always) else _NOOK_M2

        def is_lit(part: Part) -> bool:
            is_a_leg = any(part.plan.dwithin(one.plan, 0.01) for one in self.parts if one is not part)
            runs_on = is_a_leg and least_m2 == _NOOK_M2 and self.is_narrow(first) and part.width_m > 0.6 * first.width_m
            return (part.plan.area >= least_m2 or runs_on) and part.width_m >= (
                _NARROWEST_LEG_M if is_a_leg else NARROWEST_BAY_M
            )

        return [first, *filter(is_lit, others)]

    @property
    def open_parts(self) -> list[Part]:
        """All but the cubicles."""
        return self.lit_parts if any(layer.place == "cubicles" for layer in self.scheme.always) else self.parts

    @cached_property
    def small_parts(self) -> list[Part]:
        return [part for part in self.parts if part not in self.lit_parts and part.width_m > 0.6]

    @cached_property
    def alcoves(self) -> list[Part]:
        if self.aisles:
            return list(self._beyond_wall_shelves())
        found = [one for part in self.lit_parts for one in with_alcoves(part)[1:]]
        for part in self.lit_parts:  # and bay windows, whose splayed sides make no alcove
            box = polygons.mapped(shapely.box(*part.walls.ravel()), part.axes)
            bays = (one for one in polygons.pieces(polygons.without(part.plan, box)) if polygons.is_wider(one, 0.6))
            found += [Part(one, part.angle) for one in bays if not any(one.intersects(own.plan) for own in found)]
        return found

    def _beyond_wall_shelves(self) -> Iterator[Part]:
        """The corners that are left where the shelves along a side wall end short, too small for a row to run into."""
        axes, walls = self.aisle_axes, self.parts[0].plan.boundary
        for piece in (one for one in polygons.pieces(self.shelves) if one.dwithin(walls, _SLIVER_M)):
            (start, left), (end, right) = polygons.bounds(polygons.mapped(piece, axes.T)).tolist()
            for low, high in ((start - _WING_M, start), (end, end + _WING_M)) * (end - start > right - left):
                corner = polygons.overlap(polygons.mapped(shapely.box(low, left, high, right), axes), self.plan)
                is_at_the_wall = polygons.intersection(walls, polygons.grown(corner, _SLIVER_M)).length > _WING_M / 2
                if is_at_the_wall and _NARROWEST_LEG_M < corner.area / (right - left) < _WING_M - _SLIVER_M:
                    yield Part(corner, self.aisles[0].angle)

    @cached_property
    def obstructions(self) -> Shape:
        """The plan of what comes near enough to shade a luminaire: beams, ducts, columns, hoods and tall furniture."""
        if not (air := self.lead.air) or not self.lead.is_level:
            return polygons.NOTHING
        whole = polygons.union(map(_filled, polygons.pieces(polygons.closed(self.plan, WIDEST_BEAM_M))))
        geometry, z = air.geometry, float(self.lead.sheet.corners[..., 2].min()) - self.lead.drop_m
        box = np.column_stack([polygons.bounds(whole), [max(air.z + _TALL_M, z - _CASTS_A_SHADOW_M), z - 0.05]])
        near = geometry.triangles_in(*box)
        tops = mesh.clip_to_box(geometry.corners[near[np.abs(geometry.normals[near, 2]) > LEVEL]], *box)[0]
        below = polygons.footprint(tops) if len(tops) else polygons.NOTHING
        found = polygons.union([below, polygons.without(whole, self.plan), *(one.plan for one in self.beams)])
        found = polygons.overlap(found, polygons.grown(whole, -_SLIVER_M))
        shapely.prepare(found)
        return found

    def is_obstructed(self, xy: Array, along: Array, length_m: float, width_m: float) -> Array:
        """Whether a body of this size would be over or hard by an obstruction, at each place."""
        gap = max(_CLEAR_M, _CENTRE_CLEAR_M - width_m / 2)
        return np.asarray(shapely.intersects(self.obstructions, outlines(xy, along, length_m, width_m, gap)))

    @cached_property
    def has_a_wing(self) -> bool:
        """Besides a wide part: another, or a narrow one that is a room's worth of ceiling and no passage."""
        wide = [one for one in self.lit_parts if not self.is_narrow(one)]
        wings = (
            one for one in self.lit_parts if one in wide or (one.width_m > _WING_M and one.plan.area > 2 * _NOOK_M2)
        )
        return bool(wide) and len(list(wings)) > 1

    def is_narrow(self, part: Part) -> bool:
        return bool(np.ptp(part.walls, axis=0).min() <= max(_WIDEST_LEG_M, _WIDEST_AISLE * self.height_m))

    @cached_property
    def given_tiles(self) -> TileGrid | None:
        """None unless the user has said how they lie."""
        plane = self.lead
        if not (self.module_m and plane.is_set_out):
            return None
        u, v = plane.sheet.axes[:2, :2]
        angle = float(np.arctan2(u[1], u[0]) + np.pi / 4) % (np.pi / 2) - np.pi / 4
        corner = (plane.tile_corner @ np.array([u, v])) @ Part(self.plan, angle).axes.T
        return TileGrid.around(self.module_m, angle, corner, np.zeros(2))

    @cached_property
    def usual_tiles(self) -> TileGrid | None:
        """Where no array sets them out, one lies in the middle of the ceiling."""
        if not self.module_m or self.given_tiles:
            return self.given_tiles
        return TileGrid.around(self.module_m, self.parts[0].angle, self.parts[0].walls.mean(axis=0), np.ones(2))

    def holds(self, xy: Array, along: Array, length_m: float, width_m: float) -> Array:
        """Whether a body of this size has room at each place. On tiles it may lie against a wall."""
        return np.asarray(shapely.covers(self.plan, outlines(xy, along, length_m, width_m, self.lead.gap_m - 0.02)))

    def set_out(self, xy: Array, along: Array, tiles: TileGrid | None) -> tuple[SetOut, Array]:
        """For all of these places, and which of them are on the ceiling and free."""
        points, normals, free = polygons.at_height(xy, 0.0), np.tile(-UP, (len(xy), 1)), np.zeros(len(xy), bool)
        for plane in self.planes:
            there, out, on = over(plane, xy)
            if (on := on & ~free).any():
                on[on] = plane.is_free(there[on], out[on])
                points[on], normals[on], free = there[on] + plane.drop_m * out[on], out[on], free | on
        return SetOut(points, normals, polygons.at_height(along, 0.0), self.lead.mountings, tiles=tiles), free

    def _is_open_above(self, cell: Shape) -> bool:
        """And so is not the inside of a locker."""
        assert self.lead.air
        start = np.append(polygons.middle(cell), self.lead.air.z + _PARTITIONS_M)
        return bool(cast(self.lead.geometry.tree, start[None], UP)[1][0] > self.height_m - _PARTITIONS_M - 0.15)


def whole_ceilings(planes: list[MountingPlane], areas: list[MeasuredArea]) -> list[WholeCeiling]:
    """The largest first."""
    planes = sorted(planes, key=lambda plane: -round(plane.sheet.area, 3))
    plans, levels = list(map(plan_of, planes)), [float(plane.sheet.corners[..., 2].mean()) for plane in planes]
    kinds = [(plane.scheme, plane.mountings, plane.mount.module, plane.chosen) for plane in planes]
    joins = [
        (a, b)
        for a in range(len(planes))
        for b in range(a)
        if kinds[a] == kinds[b] and abs(levels[a] - levels[b]) < _STEP_M and plans[a].dwithin(plans[b], WIDEST_BEAM_M)
    ]
    groups = mesh.members(mesh.components(len(planes), *np.array(joins, int).reshape(-1, 2).T))
    shelves = low_shelves_of(areas)
    ceilings = [WholeCeiling([planes[i] for i in sorted(group)], shelves) for group in groups]
    return sorted((one for one in ceilings if not one.plan.is_empty), key=lambda one: -round(one.plan.area, 2))


def plan_of(plane: MountingPlane) -> Shape:
    sheet = plane.sheet
    return polygons.mapped(plane.plan, sheet.axes[:2, :2], sheet.extent[:, 2].mean() * sheet.normal[:2])


def over(plane: MountingPlane, xy: Array) -> tuple[Array, Array, Array]:
    """`Sheet.locate` for places in plan."""
    sheet = plane.sheet
    z = (sheet.extent[:, 2].mean() - xy @ sheet.normal[:2]) / sheet.normal[2]
    points, normals, on = sheet.locate(polygons.at_height(xy, z) @ sheet.axes[:2].T)
    return points, normals, on


def outlines(xy: Array, along: Array, length_m: float, width_m: float, gap_m: float) -> Array:
    """Of bodies, with a gap all round."""
    ends, sides = along * (length_m / 2 + gap_m), along[:, ::-1] * [-1, 1] * (width_m / 2 + gap_m)
    return shapely.polygons(xy[:, None] + np.stack([ends + sides, ends - sides, -ends - sides, sides - ends], axis=1))


def _lengthwise(part: Part) -> Array:
    """Its axes, the longer first."""
    return part.axes[:: 1 - 2 * int(np.ptp(part.box, axis=0).argmax())]


def _with_fronts(plan: Shape, cuts: Shape, lockers: Shape) -> Shape:
    """The cuts through a room, and a line across the mouth of each stall that has no door."""
    inside = polygons.without(polygons.overlap(cuts, polygons.grown(polygons.closed(plan, 0.2), -0.08)), lockers)
    thin = [one for one in polygons.pieces(inside) if not one.interiors and not polygons.is_wider(one, 0.2)]
    partitions = polygons.grown(polygons.union(one for one in thin if one.length > 1.5), 0.01)
    free = polygons.without(plan, polygons.grown(partitions, 0.08))
    pockets = polygons.without(free, polygons.grown(polygons.grown(free, -_WIDEST_STALL_M / 2), _WIDEST_STALL_M / 2))
    stalls = [one for one in polygons.pieces(pockets) if one.dwithin(partitions, 0.1) and 0.5 < one.area < _CUBICLE_M2]
    stalls *= len(stalls) > 1  # one pocket is the way in behind a screen
    return polygons.union([cuts, *(polygons.grown(one, 0.07).boundary.buffer(0.02) for one in stalls)])


def _without_slivers(part: Part) -> Part:
    """Such as a door's reveal that runs on along the next leg."""
    cores = polygons.pieces(polygons.grown(part.plan, -_SLIVER_M))
    core = polygons.grown(max(cores, key=lambda one: one.area), _SLIVER_M) if cores else part.plan
    return Part(polygons.tidy(polygons.overlap(core, part.plan)), part.angle)


def _filled(piece: shapely.Polygon) -> Shape:
    courts = [ring for ring in piece.interiors if shapely.Polygon(ring).area > _LARGEST_ISLAND * piece.area]
    return shapely.Polygon(piece.exterior, courts)
