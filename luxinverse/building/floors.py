"""Where people can stand: the levels of a model's floors, and the flights of stairs between them."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry as Shape

from ..arrays import UP, Array
from ..geometry import mesh
from ..geometry.prepare import Geometry
from ..geometry.rays import GOLDEN, LIFT, cast
from . import polygons

HEADROOM_M = 1.8  # under less, nobody stands
STEP_M = 0.2  # floors that differ by less are one floor
_STOOPING_M = 1.5  # a stair may pass under an edge or a rail as low as this
_FLAT, _RAMP = 0.9995, 0.97  # the Z of a normal: slopes of 2° and 14°
_SMALLEST_FLOOR_M2, _SMALLEST_TREAD_M2, _LARGEST_LANDING_M2 = 0.8, 0.05, 15.0
_RISES_M = (0.1, 0.24)
_WIDEST_TREAD_M = 0.6
_FEWEST_TREADS = 3
_HIGHEST_TIER_M, _SMALLEST_TIER_M2 = 0.46, 3.0
_PLATFORM_M2, PLATFORM_WIDTH_M, HIGHEST_PLATFORM_M = 8.0, 2.3, 1.25  # larger than any bed or table


class Deck(NamedTuple):
    """A level surface with headroom: a floor, a tread or a table top."""

    z: float
    plan: Shape
    is_tier: bool = False  # of a stepped floor, on which people sit or work


@dataclass(eq=False)
class Floors:
    geometry: Geometry

    _stair_plans: dict[float, bytes] = field(default_factory=dict, init=False)  # by level

    @cached_property
    def levels(self) -> list[float]:
        """From the lowest up. Some will turn out to be those of furniture or of roofs."""
        on_stairs = {id(tread.plan) for flight in self.flights for tread in flight}
        area: dict[float, float] = {}
        for deck in self._decks:
            if id(deck.plan) not in on_stairs and deck.plan.area >= _SMALLEST_FLOOR_M2:
                area[deck.z] = area.get(deck.z, 0.0) + self._sheltered_m2(deck) + 1e-6 * deck.plan.area
        levels: list[float] = []
        for z in sorted(area, key=lambda z: -area[z]):
            if all(abs(z - other) > STEP_M for other in levels):
                levels.append(z)
        return sorted(levels)

    def plan_at(self, z: float, within: Shape | None = None) -> Shape:
        """The floor at a level, with the stairs that rise from it, less the platforms that stand on it."""
        box = np.array([[-np.inf, -np.inf, z - STEP_M], [np.inf, np.inf, z + STEP_M]])
        if within is not None:
            box[:, :2] = polygons.bounds(within)
        near = self.geometry.triangles_in(*box)
        walkable = self.geometry.corners[near[np.abs(self.geometry.normals[near, 2]) > _RAMP]]
        floor = polygons.footprint(mesh.clip_to_box(walkable, *np.clip(box, -1e9, 1e9))[0])
        platforms = [deck.plan for deck in self._platforms if STEP_M < deck.z - z <= HIGHEST_PLATFORM_M]
        arriving = [tread.plan for tread in self.last_treads(z) if tread.z < z - _RISES_M[0] / 2]
        floor = polygons.union([polygons.without(floor, polygons.union(platforms + arriving)), self.stairs_at(z)])
        return floor if within is None else polygons.overlap(floor, within)

    def treads_at(self, z: float) -> list[Deck]:
        """Those of the flights that rise from a level, landings included."""
        return [tread for flight in self.flights if -0.05 < flight[0].z - z <= 2 * _RISES_M[1] for tread in flight]

    def last_treads(self, z: float) -> list[Deck]:
        """Those from which a flight steps on to a level."""
        return [tread for flight in self.flights for tread in flight[1:] if -0.05 < z - tread.z <= _RISES_M[1]]

    def raised_near(self, z: float, around: Shape) -> list[Deck]:
        """The treads and platforms that `plan_at` goes by, for a floor within a shape."""
        platforms = [deck for deck in self._platforms if STEP_M < deck.z - z <= HIGHEST_PLATFORM_M]
        return [deck for deck in self.treads_at(z) + self.last_treads(z) + platforms if deck.plan.intersects(around)]

    def is_reached(self, plan: Shape, z: float) -> bool:
        """Whether stairs lead up to a floor."""
        return any(tread.plan.dwithin(plan, _WIDEST_TREAD_M) for tread in self.last_treads(z))

    def stairs_at(self, z: float) -> Shape:
        """The plan of those flights, with the wells between them. Each caller gets a copy, as it may be a thread."""
        if z not in self._stair_plans:
            self._stair_plans[z] = polygons.closed(polygons.union(tread.plan for tread in self.treads_at(z)), 0.3).wkb
        return shapely.from_wkb(self._stair_plans[z])

    @cached_property
    def flights(self) -> list[list[Deck]]:
        """Each from one storey to the next, its lowest tread first. The tiers of a hall are a flight too."""
        on_tiers = {id(deck.plan) for tiers in self._tiers for deck in tiers}
        stairs = ([deck for deck in flight if id(deck.plan) not in on_tiers] for flight in self._stairs)
        return [*filter(None, stairs), *self._tiers]

    @cached_property
    def _tiers(self) -> list[list[Deck]]:
        """Decks that step up side by side, each deeper than a tread and narrower than a platform."""
        decks = [deck for deck in self._decks if deck.plan.area >= _SMALLEST_TIER_M2]
        lower, upper = _steps(decks, _HIGHEST_TIER_M)
        member = np.zeros(len(decks), bool)
        for i in np.unique(upper):
            showing = polygons.without(decks[i].plan, polygons.union(decks[j].plan for j in upper[lower == i]))
            member[i] = polygons.is_wider(showing, _WIDEST_TREAD_M) and not polygons.is_wider(showing, PLATFORM_WIDTH_M)
        rows = (sorted((decks[i] for i in row), key=lambda deck: deck.z) for row in _linked(member, lower, upper))
        return [
            [deck._replace(is_tier=True) for deck in row]
            for row in rows
            if len({deck.z for deck in row}) >= _FEWEST_TREADS
        ]

    @cached_property
    def _stairs(self) -> list[list[Deck]]:
        decks = self._decks
        z, plans = np.array([deck.z for deck in decks]), np.array([deck.plan for deck in decks], object)
        lower, upper = _steps(decks, _RISES_M[1])
        storeys = z[shapely.area(plans) > _LARGEST_LANDING_M2]
        narrow, between = np.zeros((2, len(decks)), bool)
        for i in np.union1d(lower, upper):
            if plans[i].area <= _LARGEST_LANDING_M2 and not (np.abs(storeys - z[i]) < 0.05).any():
                showing = polygons.without(plans[i], polygons.union(plans[upper[lower == i]]))
                narrow[i], between[i] = not polygons.is_wider(showing, _WIDEST_TREAD_M), i in lower and i in upper
        return [
            [decks[i] for i in flight[np.argsort(z[flight], kind="stable")]]
            for flight in _linked(narrow | between, lower, upper)
            if len(np.unique(z[flight[narrow[flight]]])) >= _FEWEST_TREADS
        ]

    @cached_property
    def _platforms(self) -> list[Deck]:
        large = [deck for deck in self._decks if deck.plan.area >= _PLATFORM_M2]
        tiers = {id(deck.plan) for row in self._tiers for deck in row}
        return [deck for deck in large if id(deck.plan) not in tiers and polygons.is_wider(deck.plan, PLATFORM_WIDTH_M)]

    @cached_property
    def _decks(self) -> list[Deck]:
        corners = self.geometry.corners[np.abs(self.geometry.normals[:, 2]) > _FLAT]
        area = mesh.areas(corners)
        which = np.repeat(np.arange(len(corners)), np.clip(np.ceil(16 * area), 1, 400).astype(int))
        headroom = cast(self.geometry.tree, _points_in(corners[which]) + 2 * LIFT * UP, UP)[1]
        free = np.unique(which[headroom >= _STOOPING_M])
        corners, area = corners[free], area[free]
        z = corners[:, :, 2].mean(axis=1)
        decks = []
        for level in mesh.members(np.floor(z / 0.005 + 0.4142).astype(np.int64)):
            if area[level].sum() >= _SMALLEST_TREAD_M2:
                height = round(float(np.average(z[level], weights=area[level])), 6)
                found = polygons.pieces(polygons.footprint(corners[level]))
                decks += [Deck(height, plan) for plan in found if plan.area >= _SMALLEST_TREAD_M2]
        return decks

    def _sheltered_m2(self, deck: Deck) -> float:
        """The area with headroom and a roof, so that the floors indoors set the levels, not the ground."""
        points = polygons.at_height(polygons.scatter(deck.plan, 64), deck.z + 2 * LIFT)
        found, headroom = cast(self.geometry.tree, points, UP)
        return float(deck.plan.area * ((found >= 0) & (headroom >= HEADROOM_M)).mean())


def _steps(decks: list[Deck], highest_m: float) -> tuple[Array, Array]:
    """The pairs of decks, the lower and the upper, from one of which one steps up on to the other."""
    z, plans = np.array([deck.z for deck in decks]), np.array([deck.plan for deck in decks], object)
    lower, upper = shapely.STRtree(plans).query(plans, "dwithin", 0.06) if decks else np.zeros((2, 0), int)
    steps = (z[upper] - z[lower] >= _RISES_M[0]) & (z[upper] - z[lower] <= highest_m)
    return lower[steps], upper[steps]


def _linked(member: Array, lower: Array, upper: Array) -> list[Array]:
    linked = member[lower] & member[upper]
    return mesh.members(mesh.components(len(member), lower[linked], upper[linked])) if len(member) else []


def _points_in(corners: Array) -> Array:
    """One point in each triangle, spread evenly over those that are listed several times."""
    steps = np.arange(len(corners))[:, None]
    depth, across = np.sqrt(0.05 + 0.9 * (steps * 0.7548776662 % 1)), 0.05 + 0.9 * (steps * GOLDEN % 1)
    a, b, c = corners.transpose(1, 0, 2)
    return a + depth * (b - a + across * (c - b))
