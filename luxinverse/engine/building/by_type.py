"""Designing a building to its schemes: a family of products for each type of room, then a lumen step and a layout."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

import numpy as np

from ...arrays import Array
from ...design.finding import note
from ...design.schemes.character import is_industrial
from ...language import phrase
from ...photometry.families import family_of
from ..jobs.requests import PackedChoice, Work
from ..room.design import MUCH_LESS, Estimate
from ..stages import Span
from .cutout import Cutout
from .designer import Designer, Draft, Range, range_of
from .like_rooms import usual_rows
from .one_range import families_for
from .project import Results

_SAMPLES = 3  # rooms of each type give the estimates for all. With fewer, the family is often the wrong one
_LARGEST_SAMPLE_M2, _MOST_SEEN_M2 = 160.0, 320.0  # of its own ceiling; and of the floors that it sees
_FOR_LIKENESS = 1.3  # times its own watts, that a room may take to look like the others


class DesignerByType(Designer):
    @cached_property
    def _types(self) -> list[list[int]]:
        """The places in `searched` of the jobs that have the same scheme, on the same kind of ceiling."""
        alike: dict[object, list[int]] = {}
        for row, cutout in enumerate(self.searched):
            surface = max(cutout.suite.mount_surfaces, key=lambda one: one.sheet.area)
            height = surface.room.height_m if surface.room else 0.0
            sorts = surface.scheme.sorts(surface.mount.ceiling_type, height) if surface.scheme else row
            fixed = self.project.brief.product_for.get(cutout.suite.areas[0].zone.preset or "")
            fixed = surface.chosen.general or (fixed if surface.chosen.follows_its_type else None)
            alike.setdefault((surface.settings[:2], sorts, fixed), []).append(row)
        return list(alike.values())

    @cached_property
    def _family(self) -> Array:
        numbers: dict[object, int] = {}
        return np.array([numbers.setdefault(family_of(one), len(numbers)) for one in self.choice.products])

    def _estimate(self, span: Span) -> None:
        """From a small, a middling and a large room of each type. The others are as the nearest of those."""
        area = np.array([_area_m2(cutout) for cutout in self.searched])
        samples = [self._samples(rows, area) for rows in self._types]
        asked = [self.searched[row] for own in samples for row in own]
        estimates = self.project.estimates(asked, Work("estimate", self._packed), span)
        self._ranks = np.zeros(self._counts.shape)
        for rows, own in zip(self._types, samples, strict=True):
            known = [row for row in own if self.searched[row] in estimates]
            ranks = {row: self._ranked(estimates[self.searched[row]]) for row in known}
            for row in rows if known else []:
                like = min(known, key=lambda one: abs(np.log(area[one] / area[row])))
                estimate = estimates[self.searched[like]]
                self._counts[row], self._ranks[row] = estimate.counts * area[row] / area[like], ranks[like]
        reasons = [dict(estimate.left_out) for estimate in estimates.values()]
        self.left_out = [one for one in reasons[0].items() if all(one[0] in own for own in reasons)] if reasons else []

    def _samples(self, rows: list[int], area: Array) -> list[int]:
        """A corridor that looks into open offices takes as long as they do, so it is no sample if there is another."""
        seen = {row: self.searched[row].seen_m2 for row in rows}
        quick = [row for row in rows if area[row] <= _LARGEST_SAMPLE_M2 and seen[row] <= _MOST_SEEN_M2]
        rising = sorted(quick or [min(rows, key=lambda row: area[row] + seen[row])], key=area.__getitem__)
        return list(dict.fromkeys(rising[round(share * (len(rising) - 1))] for share in np.linspace(0.15, 1, _SAMPLES)))

    def _ranked(self, estimate: Estimate) -> Array:
        """A product loses its lead over a later choice of its own sort that does with far less power."""
        watts, ranks = estimate.counts * self._watts, estimate.ranks.copy()
        sorts = np.array([str(one.sort) for one in self.choice.products])
        for own in (np.flatnonzero(sorts == sort) for sort in set(sorts[np.isfinite(watts)])):
            thriftiest = own[watts[own].argmin()]
            wasteful = own[watts[own] > MUCH_LESS * watts[thriftiest]]
            ranks[wasteful] = np.maximum(ranks[wasteful], ranks[thriftiest])
        return ranks

    def _totals(self, each: Array) -> Array:
        totals = self._counts * each
        own = self._family == self._families(each)[:, None]
        return np.where(own, totals, np.inf)

    def _families(self, each: Array) -> Array:
        """By job; -1 for one whose type has no array."""
        taken = {family_of(one.product) for one in self.project.given}
        present = {
            int(number)
            for number, one in zip(self._family, self.choice.products, strict=True)
            if family_of(one) in taken
        }
        return families_for(
            self._types, self._counts * each, self._ranks, self._family, present, self.project.brief.most_products
        )

    def _in_one_range(self, each: Array, first: Span, later: Span, best: Draft | None) -> Draft:
        """Each room with its type's family. One that fails with that tries the others', and then any product.

        In an alternative a room keeps the best design's, unless its type takes another family and that passes.
        """
        own = {
            cutout: frozenset(np.flatnonzero(self._family == one).tolist())
            for cutout, one in zip(self.searched, self._families(each), strict=True)
        }
        chosen = frozenset().union(*own.values()) or range_of(self._counts)
        if best:
            changed = {cutout: self._work(family) for cutout, family in own.items() if family != best.own[cutout]}
            passing = {cutout: one for cutout, one in self.project.run(changed, first).items() if one.best.feasible}
            results = {cutout: best.results[cutout] for cutout in self.searched} | passing
        else:
            works = {family: self._until_it_passes(family, chosen) for family in set(own.values())}
            results = self.project.run({cutout: works[family] for cutout, family in own.items()}, first, tell=True)
        return Draft(results | self._alike(results, own, later), chosen, own)

    def _alike(self, results: Results, own: dict[Cutout, Range], span: Span) -> Results:
        """New designs for the rooms whose arrays differ from those of most rooms like them."""
        wanted = usual_rows([[self.searched[row] for row in rows] for rows in self._types], results)
        works = {cutout: replace(self._work(own[cutout]), rows=rows) for cutout, rows in wanted.items()}
        again = self.project.run(works, span) if works else {}
        return {
            cutout: one
            for cutout, one in again.items()
            if one.best.feasible and one.best.watts <= _FOR_LIKENESS * results[cutout].best.watts
        }

    def _again(self, cutout: Cutout, draft: Draft) -> Work:
        result = draft.results[cutout]
        used = [self._index[one.product.file] for one in self.project.added(cutout, result) if one.layer == "general"]
        own = frozenset(np.flatnonzero(np.isin(self._family, self._family[used])).tolist())
        if result.best.feasible and any(one.code == "irregular" for one in result.findings):
            return self._work(own, closest=True)  # every other family has failed there already
        return self._until_it_passes(own if result.best.feasible and own else draft.own[cutout], draft.chosen)

    def _until_it_passes(self, own: Range, chosen: Range) -> Work:
        """With its own family, then the building's others, then the rest; and last with less regular arrays.

        The sealed panels of the building's kitchen are no better in an office than any product of the rest.
        """
        products = self.choice.products
        is_sealed = any(is_industrial(products[one]) for one in own)
        others = frozenset(one for one in chosen - own if is_sealed or not is_industrial(products[one]))
        rest = frozenset(range(len(products))) - own - others
        return self._in_turn(filter(None, (own, others, rest)) if own else (own,), closest=True)

    def _work(self, products: Range, closest: bool = False) -> Work:
        if (products, closest) not in self._works:
            self._works[products, closest] = self._in_turn([products], closest)
        return self._works[products, closest]

    def _in_turn(self, ranges: Iterable[Range], closest: bool) -> Work:
        """Each is of products for the general layer. With none, any will do."""
        files = (tuple(sorted(self.choice.products[i].file for i in own)) for own in dict.fromkeys(ranges))
        return Work("design", self._packed, closest, preferred=tuple(files))

    @cached_property
    def _packed(self) -> PackedChoice:
        return PackedChoice(self.choice)

    def _nearest(self, failed: list[Cutout], results: Results, chosen: Range, span: Span) -> Results:
        return {cutout: results[cutout] for cutout in failed}

    def _compare(self, each: Array) -> None:
        self.notes.append(
            note("search", phrase("Rooms of one type share a family of products, and differ in its lumen step."))
        )


def _area_m2(cutout: Cutout) -> float:
    return max(sum(one.sheet.area for one in cutout.suite.mount_surfaces), 1.0)
