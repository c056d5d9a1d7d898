"""Designing many rooms as one building: an estimate from each, one range of products, then each room's design."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...design.brief import Luminaire
from ...design.finding import Finding, note
from ...design.goals import CLOSEST, FEWEST, POWER
from ...design.result import Result
from ...errors import Cancelled
from ...language import phrase
from ...photometry.colour import colour_of
from ..jobs.requests import PackedChoice, Work
from ..room.choice import Choice
from ..room.remedies import remedy, unreached
from ..stages import Span
from .cutout import Cutout
from .neighbours import together
from .one_range import Needs, best_range
from .project import Project, Results

_CORRECTIONS = 2  # of the range, where an estimate proves wrong
_WORTH_OFFERING = 0.97  # an alternative saves at least this much of the watts or the count
_WATTS_A_LUMINAIRE = 150  # the fewest are still to be a fair design, so this many watts count as one more

Range = frozenset[int]  # of the choice's products


class Offer(NamedTuple):
    label: str  # empty for one that stands for the designs of its only job
    results: Results


class Draft(NamedTuple):
    """Each room by its own light."""

    results: Results
    chosen: Range
    own: dict[Cutout, Range]  # the products that each job was to start with


class Designer:
    """Its `each` is always what a luminaire of each product counts for, in the aim at hand."""

    def __init__(self, project: Project, choice: Choice) -> None:
        self.project, self.choice, self.goal = project, choice, project.brief.goal
        self.searched = [cutout for cutout in project.cutouts if is_searched(cutout, project)]
        self.left_out: list[tuple[str, str]] = []
        self.notes: list[Finding] = []
        self._index = {product.file: i for i, product in enumerate(choice.products)}
        self._watts = np.array([product.watts for product in choice.products])
        self._counts = np.full((len(self.searched), len(choice.products)), np.inf)  # the estimates
        self._works: dict[tuple[Range, bool], Work] = {}
        self._fixed: Results = {}

    def offers(self) -> list[Offer]:
        """The best design, then those with the least power and the fewest luminaires."""
        project, goal = self.project, self.goal
        if len(project.cutouts) == 1:  # its own search chooses the products, and finds the alternatives
            work = Work("design", PackedChoice(self.choice)) if self.searched else Work("calculate")
            results = self._explained(project.alone(work))
            self.left_out = results[project.cutouts[0]].left_out
            return [Offer("", results)]
        prices = np.array([self.choice.prices.get(product.file, 0.0) for product in self.choice.products])
        cost = prices + goal.cost_of_a_watt * self._watts if goal.aim.counts_prices else self._watts
        self._estimate(Span("Choosing products", 0.05, 0.35))
        others = self._other_aims(cost)
        ends = np.linspace(0.35, 0.98, 2 + len(others)).tolist()
        unsearched = (cutout for cutout in project.cutouts if not is_searched(cutout, project))
        self._fixed = self._explained(
            project.run(dict.fromkeys(unsearched, Work("calculate")), Span("Calculating", 0.35, 0.35))
        )
        span = Span("Lighting", *ends[:2])
        draft = self._draft(cost, span, None)
        best = self._with_neighbours(draft, span._replace(doing="Adding the light from next door"))
        if project.stopped and not any(best[cutout].is_calculated for cutout in self.searched):
            raise Cancelled("Stopped before there was a design.")
        self._compare(cost)
        offers = [Offer(goal.aim.label, best)]
        for (label, each), low, high in zip(others.items(), ends[1:], ends[2:], strict=False):
            if not (failed_of(best) or project.stopped):
                offers += self._alternative(label, each, Span(f'Trying "{label}"', low, high), draft, offers)
        return offers

    def _alternative(self, label: str, each: Array, span: Span, best: Draft, offers: list[Offer]) -> list[Offer]:
        """It passes in every room, and has noticeably fewer watts or luminaires than all before it."""
        draft = self._draft(each, span, best)
        if not self._saves(draft.results, [best.results]):  # light from next door is much the same for both
            return []
        results = self._with_neighbours(draft, span)
        is_sound = not (self.project.stopped or failed_of(results))
        return [Offer(label, results)] if is_sound and self._saves(results, [one.results for one in offers]) else []

    def _saves(self, results: Results, earlier: list[Results]) -> bool:
        own, *others = (_count_and_watts(self.project.luminaires(one)) for one in (results, *earlier))
        return bool((own <= _WORTH_OFFERING * np.min(others, axis=0)).any())

    def _explained(self, results: Results) -> Results:
        for cutout, result in results.items():
            if cutout not in self.searched and result.is_calculated and not self.project.is_kept(cutout):
                result.best.label, result.best.findings = CLOSEST, unreached(cutout.suite.areas, result.best)
        return results

    def _estimate(self, span: Span) -> None:
        estimates = self.project.estimates(self.searched, Work("estimate", PackedChoice(self.choice)), span)
        for row, cutout in enumerate(self.searched):
            self._counts[row] = estimates[cutout].counts if cutout in estimates else np.inf
        reasons = [dict(estimate.left_out) for estimate in estimates.values()]
        self.left_out = [one for one in reasons[0].items() if all(one[0] in own for own in reasons)] if reasons else []

    def _other_aims(self, cost: Array) -> dict[str, Array]:
        """By its label, each that the estimates find worth a design."""
        aims = {POWER.label: self._watts, FEWEST: 1 + self._watts / _WATTS_A_LUMINAIRE}
        # Every controlled luminaire draws standby, so the fewest are always in the running for the least energy.
        most = max(self.goal.alternatives - 1, self.goal.aim.needs_weather)
        tried = [(label, each) for label, each in aims.items() if most and each is not cost]
        worth = [
            (label, each)
            for label, each in tried
            if self._total(each, each) < _WORTH_OFFERING * self._total(cost, each)
        ]
        if tried and not worth and np.isfinite(self._counts).any():
            words = phrase(
                "By the estimates, no other products would save {share:.0%} of the watts or of the luminaires, so "
                "there is no alternative.",
                share=1 - _WORTH_OFFERING,
            )
            self.notes.append(note("search", words))
        return dict(worth[:most])

    def _totals(self, each: Array) -> Array:
        """[job, product]: what each would come to, by the estimates; infinite outside the best range."""
        brief, suites = self.project.brief, [cutout.suite for cutout in self.searched]
        presets = [{area.zone.preset for area in suite.areas} & set(brief.product_for) for suite in suites]
        asked = [
            bool(own) or any(one.mount.cct for one in suite.mount_surfaces)
            for own, suite in zip(presets, suites, strict=True)
        ]
        files = {brief.product_for[preset] for own in presets for preset in own if preset}
        taken = [one for one in self.choice.products if one.file in files]
        taken += [one.product for one in self.project.given] if brief.rooms else []
        needs = Needs(self._counts * each, np.array(asked, bool), self.choice.products, taken)
        return best_range(needs, brief.most_products)

    def _total(self, aim: Array, each: Array) -> float:
        """By the estimates: what the design for one aim comes to in another."""
        totals = self._totals(aim)
        rows = np.flatnonzero(np.isfinite(totals).any(axis=1))
        chosen = totals[rows].argmin(axis=1)
        return float(self._counts[rows, chosen] @ each[chosen])

    def _draft(self, each: Array, span: Span, best: Draft | None) -> Draft:
        """An alternative is given the `best` design."""
        first = span._replace(high=_between_passes(span))
        later = Span("Trying other products", first.high, first.high)
        draft = self._in_one_range(each, first, later, best)
        results = draft.results
        if not best and not self.project.stopped:
            results = results | self._closest(results, draft.chosen, later)
        return draft._replace(results=results | self._within_count(results, draft.chosen, later) | self._fixed)

    def _with_neighbours(self, draft: Draft, span: Span) -> Results:
        return together(
            self.project,
            {cutout: draft.results[cutout] for cutout in self.project.cutouts},
            lambda cutout: None if cutout in self._fixed else self._again(cutout, draft),
            span._replace(low=_between_passes(span)),
        )

    def _again(self, cutout: Cutout, draft: Draft) -> Work:
        """For a job that needs another design than the one that it has."""
        return self._work(draft.chosen)

    def _in_one_range(self, each: Array, first: Span, later: Span, best: Draft | None) -> Draft:
        """Each room with its own product of the range, or else with any. Where none will do, the range is corrected."""
        results, used, main = Results(), dict[Cutout, Range](), best is None
        for correction in range(_CORRECTIONS + 1):
            totals = self._totals(each)
            chosen = range_of(totals)
            wanted = {
                cutout: self._own(cutout, row, chosen, main) for cutout, row in zip(self.searched, totals, strict=True)
            }
            done = self._keeping_to(chosen, results)
            works = {one: self._work(own) for one, own in wanted.items() if used.get(one) != own and one not in done}
            results |= self.project.run(works, later if correction else first, tell=main)
            used |= wanted
            results |= self._passing(
                [one for one in failed_of(results, works) if used[one] != chosen], chosen, later, main
            )
            if not main or self.project.stopped or correction == _CORRECTIONS:
                break
            if not (passing := self._corrected(failed_of(results, works), chosen, later)):
                break
            chosen = range_of(self._totals(each))
            results |= self._keeping_to(chosen, passing)
        return Draft(results, chosen, used)

    def _keeping_to(self, chosen: Range, results: Results) -> Results:
        """Those that pass with products of the range."""
        return {
            cutout: one
            for cutout, one in results.items()
            if one.best.feasible and self._products_of(cutout, one) <= chosen
        }

    def _products_of(self, cutout: Cutout, result: Result) -> set[int]:
        return {self._index[one.product.file] for one in self.project.added(cutout, result)}

    def _own(self, cutout: Cutout, totals: Array, chosen: Range, main: bool) -> Range:
        """The products of the range that a job starts with."""
        goal, suite, of_rooms = self.goal, cutout.suite, bool(self.project.brief.rooms)
        if not np.isfinite(totals).any() or (goal.max_types > 1 and of_rooms) or goal.layout == "free":
            return chosen
        # Estimates for several ceilings or zones are rough, so such a job makes its own choice, where the range allows.
        several = (
            sum(not area.is_level_task for area in suite.areas) + len(suite.mount_surfaces) > 2
            or (goal.aim.needs_weather and main)  # an alternative keeps to its own aim
        )
        return chosen if several and (goal.max_types > 1 or of_rooms) else frozenset([int(totals.argmin())])

    def _work(self, products: Range, closest: bool = False) -> Work:
        if (products, closest) not in self._works:
            files = {self.choice.products[i].file for i in products}
            self._works[products, closest] = Work("design", PackedChoice(self.choice.only(files)), closest)
        return self._works[products, closest]

    def _passing(self, cutouts: list[Cutout], products: Range, span: Span, tell: bool) -> Results:
        results = self.project.run(dict.fromkeys(cutouts, self._work(products)), span, tell=tell)
        return {cutout: one for cutout, one in results.items() if one.best.feasible}

    def _corrected(self, failed: list[Cutout], chosen: Range, span: Span) -> Results:
        """Let the jobs that the range fails try every product of its colour. If one passes, its estimate was wrong."""
        colours = {colour_of(self.choice.products[i]) for i in chosen} | {None}
        every = frozenset(
            i for i, one in enumerate(self.choice.products) if len(colours) == 1 or colour_of(one) in colours
        )
        passing = self._passing(failed, every, span, tell=True) if every != chosen else {}
        for cutout, result in passing.items():
            counts = self._counts[self.searched.index(cutout)]
            counts[:] = np.inf
            counts[list(self._products_of(cutout, result))] = len(self.project.added(cutout, result))
        return passing

    def _closest(self, results: Results, chosen: Range, span: Span) -> Results:
        """For the jobs that fail, with advice where only products outside the range would do."""
        closest = self._nearest(failed_of(results, self.searched), results, chosen, span)
        for cutout in failed_of(closest):
            able = set(np.flatnonzero(np.isfinite(self._counts[self.searched.index(cutout)])).tolist())
            if able and not able & chosen:
                words = phrase(
                    " needs a product of its own. What would help: allow more than {most} in all, or add one of the "
                    "others' colour temperature.",
                    most=self.project.brief.most_products,
                )
                closest[cutout].best.findings.append(cutout.suite.areas[0].warning("product", words))
        return closest

    def _nearest(self, failed: list[Cutout], results: Results, chosen: Range, span: Span) -> Results:
        closest = self.project.run(dict.fromkeys(failed, self._work(chosen, closest=True)), span, tell=True)
        return closest | {
            one: results[one] for one in failed if results[one].is_calculated and not closest[one].is_calculated
        }

    def _within_count(self, results: Results, chosen: Range, span: Span) -> Results:
        """New designs, where the rooms have too many luminaires in all. They share those by what each would like."""
        project, goal = self.project, self.goal
        wanted = {cutout: len(project.added(cutout, result)) for cutout, result in results.items()}
        left = project.brief.most_luminaires - len(project.given)
        if sum(wanted.values()) <= left:
            return {}
        granted = dict.fromkeys(wanted, 0)
        for _ in range(int(left)):
            granted[min((one for one in wanted if wanted[one]), key=lambda one: granted[one] / wanted[one])] += 1
        jobs = {cutout: project.job(cutout) for cutout in wanted if granted[cutout] < wanted[cutout]}
        for cutout, job in jobs.items():
            capped = replace(goal, max_luminaires=granted[cutout] + len(job.luminaires))
            jobs[cutout] = replace(job, brief=replace(job.brief, goal=capped))
        fewer = project.run(dict.fromkeys(jobs, self._work(chosen, closest=True)), span, jobs.__getitem__)
        for design in (fewer[cutout].best for cutout in failed_of(fewer)):
            design.findings = [one for one in design.findings if one.code != "remedy"]
            tip = phrase("allow more than {most} luminaires in all", most=goal.max_luminaires)
            design.findings.append(remedy(tip))
        return fewer

    def _compare(self, each: Array) -> None:
        """What one range costs against each room's own best, by the estimates."""
        totals = self._totals(each)
        rows = np.isfinite(totals).any(axis=1)
        own = (self._counts * each)[rows]
        if len(own) > 1 and (least := own.min(axis=1).sum()) > 0:
            free, more = len(set(own.argmin(axis=1).tolist())), totals[rows].min(axis=1).sum() / least - 1
            words = phrase("The rooms share one range of products, and each has its own best.")
            if more > 1e-9:
                words = phrase(
                    "The rooms share one range of products. That takes about {more:.1%} more {what} than giving each "
                    "room its own best, which would make {types} types.",
                    more=more,
                    what=phrase("cost") if self.goal.aim.counts_prices else phrase("power"),
                    types=free,
                )
            self.notes.append(note("search", words))


def is_searched(cutout: Cutout, project: Project) -> bool:
    suite = cutout.suite
    return bool(suite.mount_surfaces and (project.brief.goal.aim.fit or any(area.is_lit for area in suite.areas)))


def range_of(totals: Array) -> Range:
    return frozenset(np.flatnonzero(np.isfinite(totals).any(axis=0)).tolist() or range(totals.shape[1]))


def failed_of(results: Results, among: Iterable[Cutout] | None = None) -> list[Cutout]:
    return [cutout for cutout in (results if among is None else among) if not results[cutout].best.feasible]


def _between_passes(span: Span) -> float:
    """Where the progress bar stands when each room is lit by itself."""
    return span.low + 0.7 * (span.high - span.low)


def _count_and_watts(luminaires: list[Luminaire]) -> Array:
    return np.array([len(luminaires), sum(one.watts for one in luminaires)])
