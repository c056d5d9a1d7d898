"""What the general layer must leave to the furniture and to the other layers, and where it is wanted."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import Geometry as Shape

from ...arrays import Array
from ...building import polygons
from ...design.measure.measured import MeasuredArea
from ...design.schemes.scheme import GENERAL
from .ceiling import WholeCeiling
from .furnishings import furnishings_of
from .local import PENDANT_PITCHES_M
from .needs import Need, bodies_of, needs_more
from .places import NEARLY_SQUARE, Run, kind_of, runs_of
from .placing import KeptClear
from .wanted_places import avoided_in, gangway_of, places_to_light, seating_groups

_AROUND_A_TOP_M, _AROUND_A_DOWNLIGHT_M, _BEFORE_A_BOARD_M = 0.2, 0.8, 1.1
_AROUND_A_CHAIR_M, _AROUND_A_WALL_LIGHT_M, _AROUND_A_LAMP_M = 0.2, 0.55, 0.35
_PAST_A_ROW_M = 0.4  # at its two ends together
_TO_ITS_EDGE = 0.35  # of a top's width, from its middle: any farther out, and the light is behind whoever works
MANY_TABLES = 4
_STAFF = 2  # chairs at a counter are theirs, and need the light
_AT_A_BED_M, _ALONG_A_WORKTOP_M, _WIDE_TOP_M = 0.35, 1.5, 1.1
_SEATS_M, _WELL_ABOVE_M, _LONG_TOP_M = 0.55, 3.6, 2.5


@dataclass(eq=False)
class OtherLayers:
    """As the general layer of one ceiling sees them."""

    areas: list[MeasuredArea]
    ceiling: WholeCeiling
    lit: list[Need]  # that are sure to get luminaires
    hung: list[Need]  # those of them whose luminaires are pendants
    drawn: dict[Need, Array]  # the places of their luminaires, where those do not depend on the general layer

    def kept_clear(self) -> KeptClear:
        scheme, beds, tops = self.ceiling.scheme, self._beds, self._tops
        avoided = list(
            avoided_in(self.ceiling, self.areas, set(scheme.avoids) - ({"seat"} if self._is_high else set()))
        )
        short = [run.centre[:2] for _, run in tops if run.length_m < _LONG_TOP_M]
        flush = [need for need in self._near if need not in self.hung and need.layer.place == "over"]
        strips = polygons.union(self._strips)
        around_downlights = shapely.buffer(shapely.points(self._places(flush)), _AROUND_A_DOWNLIGHT_M - 0.05, 4)
        at_furniture = places_to_light(self.ceiling, self.areas), self._at_bedsides, self._over_worktops
        wanted = np.vstack([*at_furniture, self._down_the_gangway])
        return KeptClear(
            never=polygons.union(polygons.grown(run.plan, scheme.clear_by) for run in beds),
            served=polygons.union([*(self._around(need, run) for need, run in tops), *around_downlights]),
            strips=strips,
            centres=np.reshape(short or [run.centre[:2] for _, run in tops], (-1, 2)),
            avoided=polygons.union([*self._diners, *avoided, *self._floor_lamps]),
            headings=self._headings,
            things=(*(run.plan for run in beds), *(run.plan for _, run in tops), *self._other_things),
            places=self._places([need for need in self._near if need.layer.place in ("over", "wall_lights")]),
            downlights=self._places(flush),
            chains=polygons.union(run._replace(width_m=0.0).plan for need in self._linear for run in need.runs),
            has_tasks=any(map(kind_of, self.areas)),
            walls_count=any(area.surfaces_of("wall") for area in self.areas),
            screens=polygons.union(avoided_in(self.ceiling, self.areas, {"screen"} & set(scheme.avoids))),
            wanted=wanted[~polygons.holds(polygons.union([strips, *self._diners]), wanted)],
        )

    @cached_property
    def _near(self) -> list[Need]:
        return [need for need in self.lit if any(plane.air in need.airs for plane in self.ceiling.planes)]

    @cached_property
    def _linear(self) -> list[Need]:
        return [need for need in self._near if need in self.hung and need.layer.products[0] in ("linear", GENERAL)]

    @property
    def _is_high(self) -> bool:
        """Then the array runs on over seats, and over a top beside its battens' chains."""
        return self.ceiling.height_m > _WELL_ABOVE_M

    @cached_property
    def _beds(self) -> list[Run]:
        """A bed that needs more than its room, and gets no light of its own, must be lit from the ceiling."""
        served = {id(surface) for need in self._near for surface in need.surfaces}
        beds = (area for area in self.areas if kind_of(area) in self.ceiling.scheme.clear_of)
        spared = (bed for bed in beds if id(bed.own) in served or not needs_more(bed, self.areas))
        return [run for bed in spared for run in bodies_of(bed)]

    @property
    def _at_bedsides(self) -> Array:
        """Where a nurse stands, or whoever gets up."""
        aside = self.ceiling.scheme.clear_by + _AT_A_BED_M
        each = [
            bed.centre - bed.along * bed.length_m / 6 + way * bed.across * (bed.width_m / 2 + aside)
            for bed in self._beds
            for way in (-1, 1)
        ]
        places, beds = np.reshape(each, (-1, 3))[:, :2], polygons.union(bed.plan for bed in self._beds)
        free = polygons.without(polygons.grown(self.ceiling.plan, -_AT_A_BED_M), polygons.grown(beds, aside - 0.1))
        return places[polygons.holds(free, places)]

    @property
    def _down_the_gangway(self) -> Array:
        """Among many tables with pendants, which leave it dark."""
        tables = [run.plan for need, run in self._tops if need in self.hung and need not in self._linear]
        if len(tables) < MANY_TABLES:
            return np.zeros((0, 2))
        return gangway_of(self.ceiling, polygons.union([*tables, *self._diners, *self._strips]))

    @cached_property
    def _followed(self) -> list[Run]:
        """The tasks that have no layer over them, and that the scheme sets the general layer out around."""
        served = {id(surface) for need, _ in self._tops for surface in need.surfaces}
        own = (one for one in self.areas if kind_of(one) in self.ceiling.scheme.follows and id(one.own) not in served)
        return [
            run for one in own if any(one.air is plane.air for plane in self.ceiling.planes) for run in runs_of(one)
        ]

    @property
    def _over_worktops(self) -> Array:
        """Down the middle of a narrow top, and along the working edges of a wide one or of one at a wall."""
        edges, inner = list[Run](), polygons.grown(self.ceiling.plan, -_AT_A_BED_M)
        for top in self._followed:
            aside = (0,) if top.width_m < _WIDE_TOP_M and inner.covers(top.plan) else (-_TO_ITS_EDGE, _TO_ITS_EDGE)
            edges += [top._replace(centre=top.centre + share * top.across * top.width_m) for share in aside]
        places = np.vstack([np.zeros((0, 3)), *(one.spaced(_ALONG_A_WORKTOP_M) for one in edges)])[:, :2]
        return places[polygons.holds(inner, places)]

    @property
    def _other_things(self) -> list[Shape]:
        groups = avoided_in(
            self.ceiling, self.areas, {"screen", "couch", "vehicle", "lounger"} & set(self.ceiling.scheme.avoids)
        )
        desks = (run.plan for need in self._near if need.layer.place == "on" for run in need.runs)
        return [*(run.plan for run in self._followed), *desks, *groups, *seating_groups(self.ceiling, self.areas)]

    @cached_property
    def _tops(self) -> list[tuple[Need, Run]]:
        return [
            (need, run._replace(width_m=0.0) if self._is_high and need in self._linear else run)
            for need in self._near
            for run in need.runs * (need.layer.place == "over")
        ]

    def _around(self, need: Need, top: Run) -> Shape:
        """A downlight in a pendant's place lights the floor round it too."""
        if need.layer.hung and need not in self.hung:
            return polygons.grown(top.plan, _AROUND_A_DOWNLIGHT_M)
        return polygons.grown(top.plan, _AROUND_A_TOP_M)

    @property
    def _strips(self) -> list[Shape]:
        rows = (need for need in self._near if need.layer.place in ("wash", "behind", "shop_windows"))
        before = (
            Run(
                run.centre + run.facing * _BEFORE_A_BOARD_M / 2,
                run.along,
                run.length_m + _PAST_A_ROW_M,
                _BEFORE_A_BOARD_M,
            )
            for need in rows
            for run in need.runs
        )
        aisles = (run for need in self._near if need.layer.place == "aisles" for run in need.runs)
        on_walls = self._places([need for need in self._near if need.layer.place == "wall_lights"])
        around = shapely.box(*(on_walls - _AROUND_A_WALL_LIGHT_M).T, *(on_walls + _AROUND_A_WALL_LIGHT_M).T)
        return [*(run.plan for run in (*before, *aisles)), *around]

    @cached_property
    def _diners(self) -> list[Shape]:
        """The chairs at the tops that have pendants or lamps; or where they would stand, if the model has none."""
        hung = (need for need in self._near if need in self.hung)
        seated = (need for need in hung if need not in self._linear or "table" in need.layer.tasks[:1])
        desks = (need for need in self._near if need.layer.place == "on")
        tops = [(run, _is_sat_at(need)) for need in seated for run in need.runs]
        at_desks = polygons.union(run.plan for need in desks for run in need.runs)
        airs = dict.fromkeys(air for need in self._near for air in need.airs)
        things = (one for air in airs for one in furnishings_of(air, self.areas))
        chairs, found = [top.plan for kind, top in things if kind == "chair"], []
        found += [one for one in chairs if one.dwithin(at_desks, _SEATS_M)]
        for top, is_sat_at in tops:
            own = [polygons.grown(one, _AROUND_A_CHAIR_M) for one in chairs if one.dwithin(top.plan, _SEATS_M)]
            own *= is_sat_at or len(own) > _STAFF
            found += own or [_with_its_seats(top)] * is_sat_at
        return found

    @property
    def _floor_lamps(self) -> list[Shape]:
        feet = (run.centre[:2] for need in self._near if need.layer.place == "beside" for run in need.runs)
        return [shapely.box(*one - _AROUND_A_LAMP_M, *one + _AROUND_A_LAMP_M) for one in feet]

    @property
    def _headings(self) -> Array:
        """That of most of the battens over tops; or else towards the board, unless beams set the rows."""
        own = (area for area in self.areas if area.air is self.ceiling.lead.air and not self.ceiling.beams)
        boards = [run.facing for area in own if area.zone.preset == "board" for run in runs_of(area)]
        battens = [run for need in self._linear for run in need.runs]
        longest = max(
            battens, key=lambda one: sum(run.length_m * abs(run.along @ one.along) for run in battens), default=None
        )
        return np.reshape([longest.along] if longest else boards, (-1, 3))[:, :2]

    def _places(self, needs: list[Need]) -> Array:
        guessed = (need for need in needs if need not in self.drawn and need.layer.place == "over")
        each = (run.spaced(min(need.layer.spacing, PENDANT_PITCHES_M[0])) for need in guessed for run in need.runs)
        return np.vstack([np.zeros((0, 3)), *each, *(self.drawn[need] for need in needs if need in self.drawn)])[:, :2]


def _is_sat_at(need: Need) -> bool:
    return any(kind in ("table", "worktop", "bench") for kind in need.layer.tasks[:1])


def _with_its_seats(top: Run) -> Shape:
    """People sit along a long top, and all round a square one."""
    at_the_ends = _SEATS_M if top.length_m < NEARLY_SQUARE * top.width_m else _AROUND_A_TOP_M
    return top._replace(length_m=top.length_m + 2 * at_the_ends, width_m=top.width_m + 2 * _SEATS_M).plan
