"""Designing many rooms as one building: estimates from every room, one range of products, and then each room's design."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...design.brief import Luminaire
from ...design.result import Result
from ...errors import Cancelled
from ...search.alternatives import BEST_LABELS
from ...search.colours import colour_of
from ..jobs.requests import PackedChoice, Work
from ..room.choice import Choice
from ..room.remedies import unreached
from ..stages import Span
from .cutout import Cutout
from .neighbours import together
from .one_range import Needs, best_range
from .project import Project, Results

_CORRECTIONS = 2  # of the range, where an estimate proves wrong
_WORTH_OFFERING = 0.97  # an alternative saves at least this much of the watts or the count


class Offer(NamedTuple):
    label: str
    results: Results


class Designer:
    def __init__(self, project: Project, choice: Choice) -> None:
        self.project, self.choice, self.goal = project, choice, project.brief.goal
        self.most = self.goal.max_building_types if project.brief.rooms else self.goal.max_types
        self.searched = [cutout for cutout in project.cutouts if is_searched(cutout, project)]
        self.left_out: list[tuple[str, str]] = []
        self.notes: list[str] = []
        self._index = {product.file: i for i, product in enumerate(choice.products)}
        self._watts = np.array([product.watts for product in choice.products])
        self._counts = np.full((len(self.searched), len(choice.products)), np.inf)
        self._works: dict[tuple[frozenset[int], bool], Work] = {}
        self._fixed: Results = {}

    def offers(self) -> list[Offer]:
        """The best design, then those with the least power and the fewest luminaires."""
        project, goal = self.project, self.goal
        prices = np.array([self.choice.prices.get(product.file, 0.0) for product in self.choice.products])
        cost = prices + goal.cost_of_a_watt * self._watts if goal.minimize == "cost" else self._watts
        # The fewest are still to be a fair design, so their watts count a little.
        aims = {"Least power": self._watts, "Fewest luminaires": 1 + self._watts / 150}
        # Every controlled luminaire draws standby, so the fewest are always in the running for the least energy.
        most = max(goal.alternatives - 1, goal.minimize == "energy")
        aims = {label: each for label, each in aims.items() if each is not cost} if most else {}
        self._estimate(Span("Choosing products", 0.05, 0.35))
        if worth := {label: each for label, each in aims.items() if self._is_worth_offering(each, cost)}:
            worth = dict(list(worth.items())[:most])
        elif aims and np.isfinite(self._counts).any():
            self.notes.append(
                f"By the quotes, no other products would save {1 - _WORTH_OFFERING:.0%} of the watts or of the "
                "luminaires, so there is no alternative."
            )
        share = 0.63 / (1 + len(worth))
        end = 0.35 + share
        others = dict.fromkeys((cutout for cutout in project.cutouts if cutout not in self.searched), Work("calculate"))
        self._fixed = project.run(others, Span("Calculating", 0.35, 0.35))
        for cutout, result in self._fixed.items():
            explain_unsearched(cutout, result, project)
        offers = [Offer(BEST_LABELS[goal.minimize], self._design(cost, Span("Lighting", 0.35, end), main=True))]
        if project.stopped and not any(offers[0].results[cutout].materials for cutout in self.searched):
            raise Cancelled("Stopped before there was a design.")
        self._compare(cost)
        passes = all(result.best.feasible for result in offers[0].results.values())
        for number, (label, each) in enumerate(worth.items()):
            if passes and not project.stopped:
                span = Span(f'Trying "{label}"', end + share * number, end + share * (number + 1))
                offers += self._if_better(Offer(label, self._design(each, span, main=False)), offers)
        return offers

    def _is_worth_offering(self, each: Array, cost: Array) -> bool:
        return self._total(each, each) < _WORTH_OFFERING * self._total(cost, each)

    def _estimate(self, span: Span) -> None:
        estimates = self.project.estimates(self.searched, Work("quote", PackedChoice(self.choice)), span)
        for row, cutout in enumerate(self.searched):
            self._counts[row] = estimates[cutout].counts if cutout in estimates else np.inf
        reasons = [dict(estimate.left_out) for estimate in estimates.values()]
        self.left_out = [one for one in reasons[0].items() if all(one[0] in own for own in reasons)] if reasons else []

    def _range(self, each: Array) -> Array:
        brief = self.project.brief
        presets = [
            {area.zone.preset for area in cutout.suite.areas} & set(brief.product_for) for cutout in self.searched
        ]
        asked = [
            bool(own) or any(one.mount.cct for one in cutout.suite.mount_surfaces)
            for own, cutout in zip(presets, self.searched, strict=True)
        ]
        files = {brief.product_for[preset] for own in presets for preset in own if preset}
        taken = [one for one in self.choice.products if one.file in files]
        taken += [one.product for one in self.project.given] if brief.rooms else []
        return best_range(Needs(self._counts * each, np.array(asked, bool), self.choice.products, taken), self.most)

    def _total(self, aim: Array, each: Array) -> float:
        """By the estimates: what the design for one aim comes to in another."""
        totals = self._range(aim)
        rows = np.flatnonzero(np.isfinite(totals).any(axis=1))
        chosen = totals[rows].argmin(axis=1)
        return float(self._counts[rows, chosen] @ each[chosen])

    def _design(self, each: Array, span: Span, main: bool) -> Results:
        """`each` is what a luminaire of each product counts for."""
        project, results = self.project, dict[Cutout, Result]()
        first = span._replace(high=span.low + 0.7 * (span.high - span.low))
        later = Span("Trying other products", first.high, first.high)
        used: dict[Cutout, frozenset[int]] = {}
        for correction in range(_CORRECTIONS + 1):
            totals = self._range(each)
            chosen = self._chosen(totals)
            wanted = {cutout: self._own(cutout, row, chosen) for cutout, row in zip(self.searched, totals, strict=True)}
            done = {cutout for cutout, one in results.items() if one.best.feasible and self._keeps(cutout, one, chosen)}
            works = {one: self._work(own) for one, own in wanted.items() if used.get(one) != own and one not in done}
            results |= project.run(works, later if correction else first, tell=main)
            used |= wanted
            failed = [cutout for cutout in works if not results[cutout].best.feasible and used[cutout] != chosen]
            results |= self._passing({cutout: self._work(chosen) for cutout in failed}, later, main)
            failed = [cutout for cutout in works if not results[cutout].best.feasible]
            if not main or project.stopped or correction == _CORRECTIONS:
                break
            if not (passing := self._corrected(failed, chosen, later)):
                break
            chosen = self._chosen(self._range(each))
            results |= {cutout: one for cutout, one in passing.items() if self._keeps(cutout, one, chosen)}
        failed = [cutout for cutout in self.searched if not results[cutout].best.feasible]
        if main and not project.stopped:
            closest = project.run({cutout: self._work(chosen, closest=True) for cutout in failed}, later, tell=True)
            results |= {
                cutout: one for cutout, one in closest.items() if one.materials or not results[cutout].materials
            }
            self._advise(results, failed, chosen)
        if not project.brief.rooms:
            results = self._within_count(results, chosen, later)
        results = {cutout: (results | self._fixed)[cutout] for cutout in project.cutouts}
        span = Span("Adding the light from next door" if main else span.doing, first.high, span.high)
        return together(project, results, lambda cutout: self._work(chosen) if cutout in used else None, span)

    def _chosen(self, totals: Array) -> frozenset[int]:
        return frozenset(np.flatnonzero(np.isfinite(totals).any(axis=0)).tolist() or range(totals.shape[1]))

    def _keeps(self, cutout: Cutout, result: Result, chosen: frozenset[int]) -> bool:
        """Whether a design keeps to the range."""
        return {self._index[one.product.file] for one in self.project.added(cutout, result)} <= chosen

    def _own(self, cutout: Cutout, totals: Array, chosen: frozenset[int]) -> frozenset[int]:
        """The products of the range that a job starts with."""
        if not np.isfinite(totals).any() or (self.goal.max_types > 1 and self.project.brief.rooms):
            return chosen
        # Estimates for several ceilings or zones are rough, so such a job makes its own choice, where the range allows.
        several = len(cutout.suite.areas) + len(cutout.suite.mount_surfaces) > 2 or self.goal.minimize == "energy"
        several &= self.goal.max_types > 1 or bool(self.project.brief.rooms)
        return chosen if several or self.goal.layout == "free" else frozenset([int(totals.argmin())])

    def _work(self, products: frozenset[int], closest: bool = False) -> Work:
        if (products, closest) not in self._works:
            files = {self.choice.products[i].file for i in products}
            self._works[products, closest] = Work("design", PackedChoice(self.choice.only(files)), closest)
        return self._works[products, closest]

    def _passing(self, works: dict[Cutout, Work], span: Span, tell: bool = False) -> Results:
        return {cutout: one for cutout, one in self.project.run(works, span, tell=tell).items() if one.best.feasible}

    def _corrected(self, failed: list[Cutout], chosen: frozenset[int], span: Span) -> Results:
        """Let the jobs that the range fails try every product of its colour. If one passes, the estimates were wrong."""
        colours = {colour_of(self.choice.products[i]) for i in chosen} | {None}
        every = frozenset(
            i for i, one in enumerate(self.choice.products) if len(colours) == 1 or colour_of(one) in colours
        )
        passing = self._passing(dict.fromkeys(failed, self._work(every)), span, tell=True) if every != chosen else {}
        for cutout, result in passing.items():
            counts, added = self._counts[self.searched.index(cutout)], self.project.added(cutout, result)
            counts[:] = np.inf
            counts[[self._index[one.product.file] for one in added]] = len(added)
        return passing

    def _advise(self, results: Results, failed: list[Cutout], chosen: frozenset[int]) -> None:
        """For jobs that only products outside the range would do for."""
        for cutout in failed:
            able = set(np.flatnonzero(np.isfinite(self._counts[self.searched.index(cutout)])).tolist())
            if able and not able & chosen and not results[cutout].best.feasible:
                results[cutout].best.warnings.append(
                    f"{cutout.suite.areas[0].title} needs a product of its own. What would help: allow more than "
                    f"{self.most} in all, or add one of the others' colour temperature."
                )

    def _within_count(self, results: Results, chosen: frozenset[int], span: Span) -> Results:
        """Without [[room]], `max_luminaires` counts for the whole brief: the rooms share it by what each would like."""
        project, goal = self.project, self.goal
        wanted = {cutout: len(project.added(cutout, result)) for cutout, result in results.items()}
        left = goal.max_luminaires - len(project.given)
        if sum(wanted.values()) <= left:
            return results
        granted = dict.fromkeys(wanted, 0)
        for _ in range(left):
            granted[min((one for one in wanted if wanted[one]), key=lambda one: granted[one] / wanted[one])] += 1
        jobs = {cutout: project.job(cutout) for cutout in wanted if granted[cutout] < wanted[cutout]}
        for cutout, job in jobs.items():
            capped = replace(goal, max_luminaires=granted[cutout] + len(job.luminaires))
            jobs[cutout] = replace(job, brief=replace(job.brief, goal=capped))
        fewer = project.run(dict.fromkeys(jobs, self._work(chosen, closest=True)), span, jobs.__getitem__)
        for design in (result.best for result in fewer.values() if not result.best.feasible):
            design.warnings = [one for one in design.warnings if not one.startswith("What would help")]
            design.warnings.append(f"What would help: allow more than {goal.max_luminaires} luminaires in all.")
        return results | fewer

    def _compare(self, each: Array) -> None:
        """What one range costs against each room's own best, by the estimates."""
        totals = self._range(each)
        rows = np.isfinite(totals).any(axis=1)
        own = (self._counts * each)[rows]
        if len(own) > 1 and (least := own.min(axis=1).sum()) > 0:
            free = len(set(own.argmin(axis=1).tolist()))
            more, what = totals[rows].min(axis=1).sum() / least - 1, "cost" if self.goal.minimize == "cost" else "power"
            shared = "The rooms share one range of products"
            self.notes.append(
                f"{shared}. That takes about {more:.1%} more {what} than giving each room its own best, which would "
                f"make {free} types."
                if more > 1e-9
                else f"{shared}, and each has its own best."
            )

    def _if_better(self, offer: Offer, offers: list[Offer]) -> list[Offer]:
        """An alternative passes in every room, and has fewer watts or luminaires than all before it."""
        if self.project.stopped:
            return []
        own, *others = (_figures(self.project.luminaires(one.results)) for one in (offer, *offers))
        passes = all(one.best.feasible for one in offer.results.values())
        return [offer] if passes and (own < np.min(others, axis=0) - 1e-6).any() else []


def is_searched(cutout: Cutout, project: Project) -> bool:
    has_goal = project.brief.goal.minimize in ("variation", "difference")
    return bool(cutout.suite.mount_surfaces) and (has_goal or any(area.is_lit for area in cutout.suite.areas))


def explain_unsearched(cutout: Cutout, result: Result, project: Project) -> None:
    if result.materials and not any(area.room in project.division.kept for area in cutout.suite.areas):
        result.best.label, result.best.warnings = "Closest design", unreached(cutout.suite.areas, result.best)


def _figures(luminaires: list[Luminaire]) -> Array:
    return np.array([len(luminaires), sum(one.watts for one in luminaires)])
