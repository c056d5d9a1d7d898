"""Luminaires in regular rows.

For each promising product, arrays of every sensible shape are scored. Those that come close have their pitch,
offset and rotation refined by a pattern search. With several mounts, each carries an array of its own.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import product as every

import numpy as np

from ..arrays import Array
from ..room.mesh import spread_out
from ..transport.lighting import Lamp
from .arrays import Ceiling, Layout
from .bound import Bound
from .fit import first_shortlist, usable_among
from .free import shortlist
from .spacing import clashes, packed
from .task import Found, Task

Part = tuple[int, Layout]  # a product in an array
Plan = tuple[Part | None, ...]  # one for each ceiling

_OFF_CANDIDATES = 0.97  # rows are not confined to the positions that the bound knows of
_LONGEST_CELL = 3.5  # pitch over pitch
_WORTH_REFINING = 0.15
_REFINED = 4  # arrays of each product
_FRUITLESS = 30
_TURNS = 8  # tried for every shape; refinement tries the rest


@dataclass(frozen=True, eq=False)
class Trial:
    plan: Plan
    values: Array
    score: float
    cost: float
    count: int


class GridSearch:
    def __init__(self, task: Task, ceilings: list[Ceiling]) -> None:
        self.task, self.ceilings = task, ceilings
        self.leader: Trial | None = None  # the plan of the task's best design
        self._part = lru_cache(maxsize=4096)(self._part_of)

    def least_cost(self, bound: Bound, closest: bool) -> None:
        task, tried = self.task, 0
        left = np.isfinite(task.cost)
        while left.any() and not task.out_of_time:
            fewest = np.maximum(np.ceil(_OFF_CANDIDATES * bound.count), 1)
            price = np.where(
                left & (fewest <= task.slots), np.minimum(fewest, task.slots) * task.cost, np.inf
            )
            product = int(price.argmin())
            if not price[product] < task.to_beat:
                break
            left[product] = False
            if task.allowed(product).any():
                self._try_product(product, int(fewest[product]))
                tried += 1
                if tried > (_FRUITLESS if task.thorough else 8) and not (task.thorough and task.solved):
                    break
        if closest and not task.solved:
            strongest = np.argsort(-bound.cuts[0].earns, kind="stable")[:100].tolist() if bound.cuts else []
            for product in usable_among(task, strongest, 2) + shortlist(task, bound, task.slots, 4).tolist():
                if not task.out_of_time:
                    self._try_product(
                        product, int(min(0.7 * task.slots, _OFF_CANDIDATES * bound.count[product])), True
                    )
        if len(self.ceilings) > 1:
            self._vary_ceilings(shortlist(task, bound, task.slots, 12).tolist())

    def best_fit(self) -> None:
        task, looks = self.task, self.task.candidates.looks
        products, seen = first_shortlist(task, 24), set()
        for _ in range(4):
            for product in products:
                if not task.out_of_time:
                    self._try_product(product, 1)
            seen |= set(products)
            if not self.leader:
                return
            best = next(part[0] for part in self.leader.plan if part)
            alike = np.argsort(np.linalg.norm(looks - looks[best], axis=1), kind="stable")[:8].tolist()
            products = usable_among(task, [one for one in alike if one not in seen], 8)
        if len(self.ceilings) > 1:
            self._vary_ceilings(sorted(seen)[:12])

    def _try_product(self, product: int, fewest: int, anyhow: bool = False) -> None:
        self._settle_best(self._scan(product, fewest, (None,) * len(self.ceilings), None), anyhow)

    def _vary_ceilings(self, products: list[int]) -> None:
        """Give each ceiling in turn its best array, or none, and its own product if types allow."""
        for _ in range(3):
            before = self.task.best
            for which in range(len(self.ceilings)):
                if not self.leader or self.task.clock.over():
                    return
                others = (*self.leader.plan[:which], None, *self.leader.plan[which + 1 :])
                own = [part[0] for part in self.leader.plan if part]
                self._settle_best([trial for trial in [self._trial(others)] if trial], False)
                for product in dict.fromkeys(own + products):
                    self._settle_best(self._scan(product, 1, others, which), False)
            if self.task.best is before:
                return

    def _scan(self, product: int, fewest: int, others: Plan, which: int | None) -> list[Trial]:
        """The best even array of each shape, smallest first, on one ceiling or at one pitch on them all."""
        task, trials = self.task, []
        best_score, worse = np.inf, 0
        for count, plans in self._shapes(product, others, which):
            if count < fewest:
                continue
            if (
                count > task.slots
                or count * task.cost[product] >= task.to_beat
                or (trials and task.clock.over())
            ):
                break
            scored = [trial for plan in plans if (trial := self._trial(plan, glare=False))]
            if not scored:
                continue
            trials.append(min(scored, key=lambda trial: trial.score))
            if trials[-1].score == 0 and (whole := self._trial(trials[-1].plan)) and whole.score == 0:
                break
            # More and more luminaires that help less and less: this product has been given its chance.
            worse = 0 if trials[-1].score < 0.9 * best_score else worse + 1
            best_score = min(best_score, trials[-1].score)
            if worse > 24:
                break
        return trials

    def _shapes(self, product: int, others: Plan, which: int | None) -> Iterator[tuple[int, Iterator[Plan]]]:
        """About how many luminaires each shape has, rising, and the plans of that shape."""
        chosen = range(len(self.ceilings)) if which is None else [which]
        lead = max((self.ceilings[i] for i in chosen), key=lambda ceiling: ceiling.region.sheet.area)
        shapes = []
        for span in range(len(lead.spans)):
            sides, most = lead.sides(span), lead.most(span, self.task.spacing)
            cover = min(lead.region.sheet.area / np.prod(sides), 1.0) if span == 0 else 1.0
            limit = int(self.task.slots / cover) + 1
            for across in range(1, min(most[0], limit) + 1):
                for down in range(1, min(most[1], limit // across) + 1):
                    pitch = sides / (across, down)
                    if pitch.max() <= _LONGEST_CELL * pitch.min() or (across, down)[pitch.argmin()] == 1:
                        counts = [self._counts(self.ceilings[i], span, pitch, lead) for i in chosen]
                        total = max(int(cover * sum(a * b for a, b in counts)), 1)
                        shapes.append((total, abs(np.log(pitch[0] / pitch[1])), span, counts))

        def plans(span: int, counts: list[tuple[int, int]]) -> Iterator[Plan]:
            turns = self._turns(lead)
            for stretch, turn in every((0.0, -0.4, 0.3), turns):
                plan = list(others)
                for i, own in zip(chosen, counts, strict=True):
                    ceiling = self.ceilings[i]
                    layout = ceiling.even(
                        min(span, len(ceiling.spans) - 1), own, stretch, turn % len(ceiling.region.turns)
                    )
                    plan[i] = (product, layout) if ceiling.spots(layout) else None
                yield tuple(plan)

        for total, _, span, counts in sorted(shapes):
            yield total, plans(span, counts)

    def _counts(self, ceiling: Ceiling, span: int, pitch: Array, lead: Ceiling) -> tuple[int, int]:
        span = min(span, len(ceiling.spans) - 1)
        crossed = abs(ceiling.region.sheet.axes[0] @ lead.region.sheet.axes[1]) > 0.7
        counts = np.round(ceiling.sides(span) / (pitch[::-1] if crossed else pitch))
        across, down = np.clip(counts, 1, ceiling.most(span, self.task.spacing)).astype(int).tolist()
        return across, down

    def _turns(self, ceiling: Ceiling) -> list[int]:
        frames = self.task.candidates.poses.turns[ceiling.region.turns].reshape(-1, 9)
        return sorted({0, *spread_out(frames, _TURNS).tolist()})

    def _settle_best(self, trials: list[Trial], anyhow: bool) -> None:
        task = self.task
        close = [
            one
            for one in trials
            if anyhow or task.has_goal or task.rows.shortfall(one.values) < _WORTH_REFINING
        ]
        # The best by score, and for a cost also the cheapest that stand a chance.
        chosen = sorted(close, key=lambda one: one.score)[: 1 if task.has_goal else _REFINED]
        chosen += [] if task.has_goal else sorted(close, key=lambda one: (one.cost, one.score))[:_REFINED]
        for trial in sorted(dict.fromkeys(chosen), key=lambda one: (one.cost, one.score)):
            if trial.cost < task.to_beat and not task.out_of_time:
                self._settle(trial.plan)
        if trials and not (task.best and task.best.lamps):
            self._settle(min(trials, key=lambda one: one.score).plan)

    def _settle(self, plan: Plan) -> None:
        """Refine a plan, check it at full accuracy, and refine it again by what the check showed."""
        task, offset, before = self.task, np.zeros_like(self.task.base), self.task.best
        for repair in range(5):
            trial = self._refine(plan, offset)
            if not trial:
                return
            lamps, plan = self._lamps(trial.plan), trial.plan
            shortfall = task.rows.shortfall(trial.values)
            outdone = task.has_goal and before and before.feasible and trial.score > before.score
            if outdone or shortfall > (0.006 if repair == 0 else 0.0):
                task.offer(Found(lamps, trial.cost, trial.score, False))
                exact = None
            else:
                exact = task.verify(lamps, trial.cost)
            if task.best is not before:
                self.leader, before = trial, task.best
            if exact is None or task.rows.shortfall(exact) == 0:
                return
            offset = (
                offset + exact - trial.values + 0.1 * repair * task.rows.tolerance * task.rows.slipped(exact)
            )

    def _refine(self, plan: Plan, offset: Array) -> Trial | None:
        best = self._trial(plan, offset)
        step = 0.12
        while best and best.score > 0 and step > 0.01 and not self.task.clock.over():
            start = best
            for which in range(len(plan)):
                for moved in self._moves(best.plan, which, step):
                    trial = self._trial(moved, offset) if best.score > 0 else None
                    best = trial if trial and trial.score < best.score else best
            step /= 1 if best.score < 0.9 * start.score else 2
            if step < 0.05 and not self.task.has_goal and self.task.rows.shortfall(best.values) > 1.5 * step:
                break
        return best

    def _moves(self, plan: Plan, which: int, step: float) -> Iterator[Plan]:
        part, ceiling = plan[which], self.ceilings[which]
        if not part:
            return
        product, layout = part
        module, turns = ceiling.region.mount.module, self.task.candidates.poses.turns[ceiling.region.turns]
        nearest = np.argsort(np.linalg.norm(turns - turns[layout.turn], axis=(1, 2)), kind="stable")
        options = [layout._replace(turn=int(turn)) for turn in nearest[1 : None if step > 0.1 else 8]]
        for field in "pitch", "shift":
            for way in (1, 1), (-1, -1), (1, 0), (-1, 0), (0, 1), (0, -1):
                size = module or step * np.array(layout.pitch) / (
                    np.array(layout.counts) / 2 if field == "pitch" else 1
                )
                options.append(
                    layout._replace(**{field: tuple(getattr(layout, field) + size * np.array(way))})
                )
        for option in dict.fromkeys(map(ceiling.tidy, options)):
            if option != layout:
                yield (*plan[:which], (product, option), *plan[which + 1 :])

    def _trial(self, plan: Plan, offset: Array | float = 0.0, glare: bool = True) -> Trial | None:
        """None for a plan that cannot be built, or costs too much."""
        task, values, cost, count = self.task, self.task.base + offset, 0.0, 0
        parts = [(which, part) for which, part in enumerate(plan) if part]
        if not parts or len({product for _, (product, _) in parts}) > task.max_types:
            return None
        for which, (product, layout) in parts:
            spots = self.ceilings[which].spots(layout)
            size = len(spots.sources.site) if spots else task.slots + 1
            cost, count = cost + size * task.cost[product], count + size
        if count > task.slots or cost >= task.to_beat:
            return None
        for which, part in parts:
            if (own := self._part(which, part, glare and bool(task.rows.glare))) is None:
                return None
            values = values + own
        if len(parts) > 1 and self._overlap(parts):
            return None
        return Trial(plan, values, task.score(values), cost, count)

    def _part_of(self, which: int, part: Part, glare: bool) -> Array | None:
        (product, layout), task = part, self.task
        spots = self.ceilings[which].spots(layout)
        if not spots or self._overlap([(which, part)]) or not task.allowed(product, spots).all():
            return None
        return task.level * task.candidates.columns(task.rows, product, spots, glare).sum(axis=0)

    def _overlap(self, parts: list[tuple[int, Part]]) -> bool:
        poses, halves = [], []
        for which, (product, layout) in parts:
            if spots := self.ceilings[which].spots(layout):
                poses.append(packed(*spots.sources[:2]))
                halves.append(np.tile(self.task.candidates.half_sizes[product], (len(poses[-1]), 1)))
        every_pose, every_half = np.concatenate(poses), np.concatenate(halves)
        return bool(clashes(every_pose, every_half, every_pose, every_half, self.task.spacing).any())

    def _lamps(self, plan: Plan) -> list[Lamp]:
        lamps = []
        for ceiling, part in zip(self.ceilings, plan, strict=True):
            if part and (spots := ceiling.spots(part[1])):
                lamps += self.task.candidates.lamps(part[0], spots, slice(None), self.task.level)
        return lamps
