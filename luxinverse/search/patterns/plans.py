"""Plans: a product and a layout for each bay. They are scored roughly, from the survey, or properly."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from ...arrays import Array
from ...design.mounting.clearance import Clearance
from ...transport.direct import Sources
from ...transport.lighting import LocalLuminaire
from ..candidates import Spots
from ..problem import Problem
from ..spacing import clashes, packed
from .bays import Bay, Layout
from .drawn import Drawn
from .pattern import Arrangement
from .survey import Survey
from .upright import Wash

Layouts = tuple[Layout | None, ...]  # one for each bay
Plan = tuple[tuple[int, Layout] | None, ...]  # with its product

_STEPS = (0.3, 0.15, 0.07)  # of the stretch, in refining
_BESIDE_LOCKED_M = 0.35


@dataclass(frozen=True, eq=False)
class Trial:
    plan: Plan
    values: Array
    score: float
    cost: float


class Planner:
    def __init__(self, problem: Problem, bays: list[Bay], survey: Survey, alike: bool = True) -> None:
        """With `alike`, bays of one kind are a group that gets one layout: matching aisles, slopes or pictures."""
        self.problem, self.bays, self.survey = problem, bays, survey
        groups: dict[object, tuple[int, ...]] = {}
        for which, bay in enumerate(bays):
            kind = bay.kind if alike and bay.kind else which
            groups[kind] = (*groups.get(kind, ()), which)
        self.groups = list(groups.values())
        self.base = problem.rows.without_glare(problem.base)
        self.drawn = lru_cache(maxsize=None)(self._beside_locked)
        self._properly = lru_cache(maxsize=1024)(self._part_properly)

    def plain_layouts(self) -> Iterator[tuple[int, Arrangement, Callable[[], Layouts]]]:
        """Each arrangement of the largest bay, with the others at about its pitch. With the count, roughly; it rises.

        The layouts come when they are called for, since most are never looked at.
        """
        most = int(1.1 * self.problem.slots) + 1
        lead = max(self.bays, key=lambda bay: (not bay.patterns[0].is_upright, bay.plan.area))
        others = [bay for bay in self.bays if bay is not lead and not (lead.kind and bay.kind == lead.kind)]

        def layouts(own: Layout, matches: dict[Bay, tuple[Arrangement, int] | None]) -> Layouts:
            return tuple(_like(one, matches, lead, own) for one in self.bays)

        for arrangement, pattern in lead.arrangements(most):
            tiles = lead.patterns[pattern].tiles
            matches = {bay: bay.match(round(arrangement.pitch_m, 2), tiles, most) for bay in others}
            size = arrangement.size * (len(self.bays) - len(others))
            size += sum(match[0].size for match in matches.values() if match)
            for turn in lead.turns if size <= most else []:
                yield size, arrangement, partial(layouts, lead.plain(arrangement, pattern, turn), matches)

    def stretched(self, layouts: Layouts, way: int) -> list[Layouts]:
        """All the bays alike, as far as they have the same play."""
        each = [bay.variants(one, way) if one else [] for bay, one in zip(self.bays, layouts, strict=True)]
        return [
            tuple(own[i % len(own)] if own else plain for own, plain in zip(each, layouts, strict=True))
            for i in range(min(max(map(len, each)), 1 if len(self.groups) > 1 else 9))
        ]

    def for_all(self, layouts: Layouts, products: Array) -> tuple[Array, Array, int, float] | None:
        """Of some products, those that fit; their rows, less the base; the count; and how odd the plan looks."""
        parts = [(which, one, drawn) for which, one in enumerate(layouts) if one and (drawn := self.drawn(which, one))]
        if not parts or any(
            one and self.bays[i].needed and not self.bays[i].draw(one) for i, one in enumerate(layouts)
        ):
            return None
        for which, layout, _ in parts:
            fits = self.bays[which].fits(layout)[products]
            if self.bays[which].needed or len(parts) == 1:
                products = products[fits]
        count = sum(len(drawn) for *_, drawn in parts)
        if not len(products) or count > self.problem.slots:
            return None
        values = sum(
            self.survey.values(self.problem.rows, drawn, products) * self.bays[which].fits(layout)[products, None]
            for which, layout, drawn in parts
        )
        return products, self.problem.level * np.asarray(values), count, max(drawn.oddness for *_, drawn in parts)

    def plan_of(self, product: int, layouts: Layouts) -> Plan:
        """Without the bays where the product does not fit."""
        return tuple(
            (product, one) if one and self.drawn(which, one) and self.bays[which].fits(one)[product] else None
            for which, one in enumerate(layouts)
        )

    def rough_part(self, which: int, product: int, layout: Layout) -> tuple[Array, int] | None:
        if not (drawn := self.drawn(which, layout)) or not self.bays[which].fits(layout)[product]:
            return None
        return self.problem.level * self.survey.values(self.problem.rows, drawn, product), len(drawn)

    def trial(self, plan: Plan, offset: Array | float = 0.0, rough: bool = False) -> Trial | None:
        """None for a plan that cannot be built."""
        problem, cost, count = self.problem, 0.0, 0
        values = (self.base if rough else problem.base) + offset
        parts = [(which, *part) for which, part in enumerate(plan) if part]
        for which, product, layout in parts:
            if not (own := (self.rough_part if rough else self._properly)(which, product, layout)):
                return None
            values, cost, count = values + own[0], cost + own[1] * problem.cost[product], count + own[1]
        if not 0 < count <= problem.slots or (not rough and len(parts) > 1 and self._overlap(parts)):
            return None
        return Trial(plan, values, problem.score(values), cost)

    def refined(self, trial: Trial, offset: Array | float = 0.0) -> Trial:
        """A proper trial with a better stretch, if there is one. The survey, set right at the start, shows the way."""
        if not (rough := self.trial(trial.plan, rough=True)):
            return trial
        error = trial.values - rough.values
        best = Trial(trial.plan, trial.values, trial.score, rough.cost)
        for step in _STEPS:
            for group in self.groups * 2:
                if best.score > 0 and (part := best.plan[group[0]]) and not self.problem.clock.over():
                    layouts = self.bays[group[0]].neighbours(part[1], step)
                    moved = (self.trial(changed(best.plan, group, (part[0], one)), error, True) for one in layouts)
                    same = [one for one in moved if one and one.cost <= rough.cost * (1 + 1e-9)]
                    best = min([best, *same], key=lambda one: one.score)
        again = self.trial(best.plan, offset) if best.plan != trial.plan else None
        return again if again and again.score < trial.score else trial

    def lined_up(self, plan: Plan) -> Plan:
        """A board's row that nearly lines up with the rows behind it looks like a mistake, so it is made to."""
        drawn = {i: one for i, part in enumerate(plan) if part and (one := self.drawn(i, part[1]))}
        for which, (bay, part) in enumerate(zip(self.bays, plan, strict=True)):
            others = [one.positions for i, one in drawn.items() if not self.bays[i].patterns[0].is_upright]
            if part and others and isinstance(wash := bay.patterns[0], Wash):
                rows = np.vstack(others) @ bay.plane.sheet.axes[:2].T
                layout = part[1]._replace(stretch=wash.in_line(part[1].counts, part[1].stretch, rows))
                plan = changed(plan, (which,), (part[0], layout))
        return plan

    def luminaires(self, plan: Plan) -> list[LocalLuminaire]:
        luminaires = []
        for which, part in enumerate(plan):
            if part and (spots := self._spots(which, part[1])):
                luminaires += self.problem.candidates.luminaires(part[0], spots, slice(None), self.problem.level)
        return luminaires

    def _beside_locked(self, which: int, layout: Layout) -> Drawn | None:
        """An array leaves a gap for a locked luminaire, but is otherwise whole."""
        drawn = self.bays[which].draw(layout)
        if drawn and self.problem.spacing and drawn.pitch_m.min() < self.problem.spacing - 1e-4:
            return None
        if not drawn or not self.problem.locked:
            return drawn
        poses = packed(drawn.positions, drawn.frames)
        clear = ~clashes(poses, np.full(2, _BESIDE_LOCKED_M), *self.problem.locked_bodies, self.problem.spacing)
        return drawn if clear.all() else drawn.some(clear) if clear.any() else None

    def _spots(self, which: int, layout: Layout) -> Spots | None:
        """With their own shadows. Those in a column or behind a wall are left out."""
        candidates, plane = self.problem.candidates, self.bays[which].plane
        if not (drawn := self.drawn(which, layout)):
            return None
        if drawn not in candidates.placed:
            free = plane.is_free(drawn.points, drawn.normals)
            visible = candidates.responses.shadows_from(drawn.positions, drawn.frames[:, 2])
            free &= visible.any(axis=1) | (not visible.any())
            own = drawn.some(free)
            sources = Sources(own.positions, own.frames, np.flatnonzero(free), visible)
            clearance = Clearance(candidates.geometry, own.positions, own.frames, plane.gap_m)
            planes = np.full(len(own), candidates.planes.index(plane))
            spots = Spots(sources, candidates.zones, clearance, planes, (own.poses, own.weights))
            candidates.placed[drawn] = spots if len(own) else None
        return candidates.placed[drawn]

    def _part_properly(self, which: int, product: int, layout: Layout) -> tuple[Array, int] | None:
        problem, spots = self.problem, self._spots(which, layout)
        if not spots or not problem.allowed(product, spots).all() or self._overlap([(which, product, layout)]):
            return None
        return problem.level * problem.candidates.columns(problem.rows, product, spots).sum(axis=0), len(
            spots.sources.site
        )

    def _overlap(self, parts: list[tuple[int, int, Layout]]) -> bool:
        poses, halves = [np.zeros((0, 4, 3))], [np.zeros((0, 2))]
        for which, product, layout in parts:
            if spots := self._spots(which, layout):
                half, module = self.problem.candidates.half_sizes[product], self.bays[which].plane.mount.module
                poses.append(packed(*spots.sources[:2]))
                halves.append(np.tile(half * (0.94 if module else 1), (len(poses[-1]), 1)))  # 2 ft fills 600 mm
        every_pose, every_half = np.concatenate(poses), np.concatenate(halves)
        return bool(clashes(every_pose, every_half, every_pose, every_half, self.problem.spacing).any())


def changed(plan: Plan, group: tuple[int, ...], part: tuple[int, Layout] | None) -> Plan:
    return tuple(part if which in group else old for which, old in enumerate(plan))


def _like(bay: Bay, matches: dict[Bay, tuple[Arrangement, int] | None], lead: Bay, own: Layout) -> Layout | None:
    """A bay's layout, with its luminaires turned to it as the lead's are to the lead."""
    if bay not in matches:
        return own
    if not (match := matches[bay]):
        return None
    turns = [bay.plain(*match, turn) for turn in sorted(bay.turns, key=lambda turn: turn != own.turn)]
    return min(turns, key=lambda layout: round(abs(bay.alignment(layout) - lead.alignment(own)), 1))
