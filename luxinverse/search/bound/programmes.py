"""Lower bounds, by linear programming.

Put any prices on the limits' rows. A design that meets the limits must earn what they are worth at those
prices, and no luminaire earns more than its product does at its best pose. That bounds the count of each
product. Any prices give a true bound; the duals of a linear programme give the tightest. The limits are first
eased by the tolerance of the search's model, so that the bound holds for the final calculation too.
"""

from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ..limit_rows import UNBOUNDED
from ..problem import Problem
from .branch import refute
from .simplex import Basis, least_cost_cover

_ROUNDS = 24
_NEW_ROWS, _NEW_COLUMNS = 48, 48
_FEW_COLUMNS = 600  # are all taken at once, which spares the rounds in which prices swing
_SIZED = 2.5  # the model samples luminous areas coarsely, and so is this much less sure of them
_NODES, _NODES_EACH = 900, 400  # of branching, in all and for one count of one product
_BRANCHING_SIZE = 1_000_000  # poses x rows
_EXACT_SLOTS = 12  # up to here mixed designs are bounded in whole luminaires


@dataclass(frozen=True, eq=False)
class CuttingPlane:
    needed: float
    earns: Array  # by product, at its best pose


class Bound:
    """What is known of the fewest luminaires that can meet a problem's limits. Costs play no part in it."""

    def __init__(self, problem: Problem) -> None:
        self.problem, rows = problem, problem.rows
        eased = rows.tolerance * (1 if problem.candidates.responses.point_sources else _SIZED)
        limits = slice(0, rows.limits)
        self._lower, self._upper = (
            (rows.lower - problem.base - eased)[limits],
            (rows.upper - problem.base + eased)[limits],
        )
        self.cuts: list[CuttingPlane] = []
        self.count = np.where(problem.candidates.fits.any(axis=0), 0.0, np.inf)  # for a design of one product
        self.solved: set[int] = set()
        self.programmes = 0
        self._too_few = np.zeros(len(self.count))  # the highest whole count that is known not to do
        self._judged, self._barred = np.zeros((2, len(self.count)), bool)  # barred: allowed at no pose
        self._nodes, self._mixed = _NODES, np.zeros(0, int)
        self._active = self._used = np.zeros(0, int)  # the rows and columns of the last solution
        unmet = self._lower > 0
        sizes = np.zeros(rows.limits)
        for span, band in rows.bands:
            sizes[span] = band.size
        self._add(unmet / np.maximum(sizes, 1) / rows.weight[limits])

    def whole_count(self) -> Array:
        return np.maximum(np.ceil(self.count - 1e-6), 1 + self._too_few)

    def solve(self, product: int) -> None:
        """Make one product's count as tight as it can be. Its prices tighten all the others' too."""
        if product in self.solved:
            return
        self.solved.add(product)
        allowed = self.problem.allowed(product)
        if not allowed.any():
            self.count[product] = np.inf
            return
        columns = self.problem.block(product)[allowed, : len(self._lower)]
        self._too_few[product] = not ((columns >= self._lower) & (columns <= self._upper)).all(axis=1).any()
        if self.problem.slots == 1:
            return
        prices = self._prices(columns, np.ones(len(columns)), None)
        earns, needed = float((columns @ prices.astype(np.float32)).max()), self._needed(prices)
        if needed > 0:
            self.count[product] = max(self.count[product], needed / earns if earns > 0 else np.inf)
        self._add(prices)

    def rule_out_fewest(self, product: int) -> bool:
        """Try to prove that the product's `whole count` is too few after all."""
        problem, allowed, count = self.problem, self.problem.allowed(product), int(self.whole_count()[product])
        if allowed.sum() * len(self._lower) > _BRANCHING_SIZE or self._nodes <= 0:
            return False
        columns = problem.block(product)[allowed, : len(self._lower)]
        needed = np.concatenate([self._lower, -self._upper])
        real = needed > -UNBOUNDED / 2
        places = problem.candidates.spots.sources.positions[allowed].round(4)
        places = places[:, np.argsort(-np.ptp(places, axis=0), kind="stable")[:2]]
        both_ways = np.hstack([columns, -columns])[:, real]
        proved, used = refute(both_ways, needed[real], places, count, min(self._nodes, _NODES_EACH))
        self._nodes -= used
        self._too_few[product] = count if proved else self._too_few[product]
        return proved

    def solve_mixed(self, products: Array, cost: Array, slots: int) -> None:
        """Add the prices of the programme in which these products may be mixed."""
        # Those that the last programme used stay in, and those that its prices favour most come in.
        rate = self.cuts[-1].earns * ~self._barred / cost if self.cuts else np.zeros(0)
        extra = np.concatenate([self._mixed, np.argsort(-rate, kind="stable")[:4]])
        products = np.union1d(products, extra[np.isfinite(cost[extra])]).astype(int)
        allowed = [self.problem.allowed(product) for product in products]
        blocks = [
            self.problem.block(one)[mask, : len(self._lower)] for one, mask in zip(products, allowed, strict=True)
        ]
        costs = np.repeat(cost[products], [len(block) for block in blocks])
        if len(costs):
            columns = self.problem.rows.without_glare(np.concatenate(blocks))  # a price on it would be lost
            prices = self._prices(columns, costs / max(costs.mean(), 1e-9), slots)
            self._mixed = products[np.unique(np.repeat(np.arange(len(blocks)), list(map(len, blocks)))[self._used])]
            self._add(prices)

    def single(self, cost: Array, slots: int, whole: bool = True) -> Array:
        """The least that a design of each product alone can cost."""
        count = self.whole_count() if whole else self.count
        return np.where(count <= slots + 1e-6, np.clip(count, 1e-9, slots) * cost, np.inf)

    def mixed(self, cost: Array, slots: int, whole: bool = True) -> float:
        """The least that a design of any products can cost."""
        least = 0.0
        for cut in self.cuts:
            best = self._worth_using(cost, cut)
            least = max(least, _cheapest_cover(cost[best], cut.earns[best], cut.needed, slots, whole))
        return least

    def _worth_using(self, cost: Array, cut: CuttingPlane) -> Array:
        """The products that earn more than every cheaper one. Glare is slow to judge, so only these are judged."""
        while True:
            usable = np.flatnonzero(np.isfinite(cost) & ~self._barred)
            front = usable[_front(cost[usable], cut.earns[usable])]
            for product in front[~self._judged[front]]:
                self._judged[product], self._barred[product] = True, not self.problem.allowed(product).any()
            if not self._barred[front].any():
                return front

    def _needed(self, prices: Array) -> float:
        return float(prices @ np.where(prices > 0, self._lower, np.where(prices < 0, self._upper, 0)))

    def _add(self, prices: Array) -> None:
        problem = self.problem
        # Neither glare nor power is linear in a product's table, so they cannot be priced for all.
        prices = problem.rows.without_glare(prices)
        prices[[row for _, row in problem.rows.power]] = 0
        if (needed := self._needed(prices)) <= 0:
            return
        sensors = len(problem.candidates.responses.patterns)
        padded = np.append(prices, np.zeros(len(problem.rows.lower) - len(prices)))
        earns = problem.level * problem.candidates.most_earned(problem.rows.sensor_weights(padded, sensors))
        self.cuts.append(CuttingPlane(needed, earns))
        self.count = np.maximum(self.count, needed / np.maximum(earns, 1e-30))

    def _prices(self, columns: Array, cost: Array, slots: int | None) -> Array:
        """The duals of: least cost x, lower ≤ x columns ≤ upper, sum(x) ≤ slots; by adding rows and columns."""
        lower, upper, self._used = self._lower, self._upper, np.zeros(0, int)
        prices = (lower > 0).astype(float)
        if not prices.any():
            return prices
        self.programmes += 1
        best, best_prices, values = -np.inf, prices, np.zeros(len(lower))
        rows, chosen, worth, basis = self._active, np.zeros(0, int), 0.0, None
        few = len(columns) * (len(columns) <= _FEW_COLUMNS)
        for _ in range(_ROUNDS):
            gain = columns @ prices.astype(np.float32)
            ratio = gain / (cost + worth + 1e-12)
            bound = self._needed(prices) / max(float(ratio.max()), 1e-12) - worth * (slots or 0)
            if len(chosen) and bound > best:
                best, best_prices = bound, prices
            under, over = lower - values, values - upper
            new_rows = _worst(np.maximum(under, over), 1e-4, _NEW_ROWS)
            new_columns = _worst(ratio, 1 + 1e-3 if len(chosen) else -np.inf, max(_NEW_COLUMNS, few))
            if len(chosen) and (not len(new_rows) + len(new_columns) or self.problem.clock.over()):
                break
            # A row is kept as its index for the lower limit, and as ~index for the upper.
            rows = _extended(rows, np.where(under > over, np.arange(len(lower)), ~np.arange(len(lower)))[new_rows])
            chosen = _extended(chosen, new_columns)
            sign, index = np.where(rows >= 0, 1.0, -1.0), np.where(rows >= 0, rows, ~rows)
            limit = np.where(rows >= 0, lower[index], -upper[index])
            # The first row caps the count. The first column meets every limit at a forbidding price, so that
            # there are always duals.
            matrix = np.column_stack(
                [self.problem.rows.weight[index], sign[:, None] * columns[np.ix_(chosen, index)].T]
            )
            matrix = np.vstack([np.append(0, -np.ones(len(chosen))), matrix])
            x, duals, reduced, basis = least_cost_cover(
                np.append(1e4 * cost.max() + 1, cost[chosen]), matrix, np.append(-(slots or 1e6), limit), basis
            )
            prices, worth = np.bincount(index, sign * duals[1:], len(lower)), duals[0]
            values = x[1:] @ columns[chosen]
            self._active, self._used = rows[duals[1:] > 0], chosen[x[1:] > 0]
            if len(chosen) > max(6 * _NEW_COLUMNS, few):
                kept = np.union1d(np.argsort(reduced, kind="stable")[: 5 * _NEW_COLUMNS], [0, *basis.columns])
                chosen, basis = chosen[kept[1:] - 1], Basis(np.searchsorted(kept, basis.columns), basis.rows)
        return best_prices


def _extended(held: Array, new: Array) -> Array:
    return np.concatenate([held, np.setdiff1d(new, held)])


def _worst(amounts: Array, above: float, most: int) -> Array:
    """The largest amounts, and an even sample of the others above the threshold: the largest are all alike."""
    over = np.flatnonzero(amounts > above)
    over = over[np.argsort(-amounts[over], kind="stable")]
    return over[np.unique(np.geomspace(1, len(over), most).astype(int)) - 1] if len(over) > most else over


def _front(cost: Array, earns: Array) -> Array:
    """The indices of those that earn more than everything cheaper, by rising cost."""
    order = np.lexsort((-earns, cost))
    return order[earns[order] > np.concatenate([[-1.0], np.maximum.accumulate(earns[order])])[:-1]]


def _cheapest_cover(cost: Array, earns: Array, needed: float, slots: int, whole: bool) -> float:
    """The least cost of at most `slots` luminaires that earn what is needed. The products are a ` front`."""
    cost, earns = np.append(0.0, cost), np.append(0.0, earns)
    if slots * earns[-1] < needed:
        return np.inf
    if whole and slots <= _EXACT_SLOTS:
        total, earned = np.zeros(1), np.zeros(1)
        for _ in range(slots):
            # Costs are rounded down, which keeps the list short and the bound true.
            sums = np.floor((total[:, None] + cost).ravel() / (cost[-1] * 1e-4 + 1e-12)) * cost[-1] * 1e-4
            earned = np.minimum(earned[:, None] + earns, needed).ravel()
            kept = _front(sums, earned)
            total, earned = sums[kept], earned[kept]
        return float(total[-1])
    # In fractions of luminaires, the best mix is of two products: the lower hull at the mean earning.
    mean = needed / slots
    weak, strong = earns < mean, earns >= mean
    share = (mean - earns[weak, None]) / (earns[strong] - earns[weak, None])
    return slots * float((cost[weak, None] * (1 - share) + cost[strong] * share).min(initial=cost[strong].min()))
