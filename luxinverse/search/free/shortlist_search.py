"""Running the VNS on a shortlist of products, and repairing its designs against the final calculation."""

from collections.abc import Sequence

import numpy as np

from ...arrays import Array
from ...compiled import each
from ...transport.lighting import LocalLuminaire
from ..penalty import sieve_of
from ..problem import Found, Problem
from ..spacing import clashes, packed
from .vns import BEST, EMPTY, KIND, POSE, TABU_SIZE, Caps, Options, State, explore

_STREAMS = 4  # a fixed number, so that the design does not depend on the computer
_WORK = 2e7  # rows scored by each stream in the first round; later rounds are longer
_LONGEST_CALL = 2e8
# A round's length, and the shortfall above which it is not worth starting.
_ROUNDS = ((0.2, 0.35), (1, 0.12), (4, 0.05), (16, 0.02), (40, 0.008))
_WORTH_CHECKING = 0.004
_REPAIRS = 8

Pick = tuple[int, int]  # a product and a pose


def shortlist_size(problem: Problem, most: int) -> int:
    """How many products' blocks fit in memory together."""
    block_bytes = 4 * len(problem.candidates.poses.site) * len(problem.rows.lower)
    return int(np.clip(200 * 1024**2 // block_bytes, 3, most))


def luminaires_of(problem: Problem, picks: Sequence[Pick]) -> list[LocalLuminaire]:
    candidates = problem.candidates
    return [
        candidates.luminaires(one, candidates.spots, slice(pose, pose + 1), problem.level)[0] for one, pose in picks
    ]


class Walk:
    def __init__(
        self, problem: Problem, products: Sequence[int] | Array, slots: int, start: Sequence[Pick] = ()
    ) -> None:
        candidates = problem.candidates
        self.problem, self.products = problem, candidates.in_order(np.array(products))
        blocks = [problem.block(product) for product in self.products]
        stacked = np.ascontiguousarray(np.stack(blocks) if len(blocks) > 1 else blocks[0][None])
        self.options = Options(
            stacked,
            sieve_of(problem.scoring, problem.base, stacked),
            np.stack([problem.allowed(product) for product in self.products]),
            problem.cost[self.products],
            candidates.half_sizes[self.products],
            packed(*candidates.spots.sources[:2]),
            candidates.near,
            float(problem.spacing),
            min(len(candidates.products) / (len(candidates.products) + len(candidates.near)), 0.7),
        )
        self.base = problem.base
        held = np.tile([EMPTY, 0], (3, slots, 1)).astype(np.int64)
        seeds = np.random.SeedSequence([problem.seed, slots, *self.products.tolist()]).generate_state(_STREAMS)
        self.states = [
            State(
                held.copy(),
                np.full(2, np.inf),
                np.zeros((3, len(self.base)), np.float32),
                np.zeros(len(blocks), np.int64),
                np.zeros(TABU_SIZE, np.int64),
                np.array([seed, 0, 0], np.int64),
            )
            for seed in seeds
        ]
        self._caps = Caps(np.inf, 1)
        self.go_to(start)

    @property
    def score(self) -> float:
        return float(self._leader.scores[BEST])

    @property
    def picks(self) -> list[Pick]:
        return sorted((int(self.products[kind]), int(pose)) for kind, pose in self._held)

    @property
    def cost(self) -> float:
        return float(self.options.cost[self._held[:, KIND]].sum())

    def luminaires(self) -> list[LocalLuminaire]:
        return luminaires_of(self.problem, self.picks)

    def values(self) -> Array:
        return self.base + self.options.blocks[self._held[:, KIND], self._held[:, POSE]].sum(axis=0)

    def restart(self, budget: float, max_types: int, streams: int = _STREAMS) -> None:
        """Descend from the best design, under new caps or a new base."""
        self._caps, start = Caps(float(budget), int(max_types)), self._leader.slots[BEST].copy()
        for state in self.states:
            state.sums[0], state.slots[BEST], state.scores[:] = self.base, start, np.inf
        self._call(self.states[:streams], True, 0)

    def run(self, length: float) -> None:
        """Search for `length` units of work, which grow with the size of the job."""
        rows, slots = len(self.base), self.states[0].slots.shape[1]
        work = length * _WORK * float(np.clip((slots * rows / 3000) ** 0.5, 0.3, 6))
        calls = int(np.ceil(work / _LONGEST_CALL))
        for state in self.states:
            if np.isinf(state.scores[BEST]):
                self._call([state], True, 0)
        for _ in range(calls):
            if self.score > 0 and not self.problem.clock.over():
                self._call(self.states, False, int(work / calls / (rows + 64)))

    def calibrate(self, margin: float = 0.0) -> bool:
        """Check the best design at full accuracy, and shift the model so that it is exact for that design."""
        rows, exact = self.problem.rows, self.problem.verify(self.luminaires(), self.cost)
        self.base = self.base + exact - self.values() + margin * rows.tolerance * rows.slipped(exact)
        return rows.shortfall(exact) == 0

    def reach(self, budget: float, max_types: int, rounds: range | None = None) -> bool:
        """Look for a design within the budget that meets the limits in the search's model.

        The rounds before `rounds` are always run; those within it only after a near miss.
        """
        rounds = range(len(_ROUNDS) if self.problem.thorough else 3) if rounds is None else rounds
        self.restart(budget, max_types, streams=1)
        for i, (length, hopeless) in enumerate(_ROUNDS[: rounds.stop]):
            if self.score > 0 and (i < rounds.start or self.problem.rows.shortfall(self.values()) < hopeless):
                self.run(length)
        return self.score == 0

    def meet_limits(self, budget: float, max_types: int, rounds: range | None = None) -> bool:
        """As `reach`, but the design must pass the final calculation. If it slips there, it is repaired."""
        problem = self.problem
        slipped = np.zeros(len(self.base))  # -1 for rows that have been too low, and 1 for too high
        for repair in range(_REPAIRS):
            reached = self.reach(budget, max_types, rounds)
            near = repair == 0 and problem.thorough and problem.rows.shortfall(self.values()) < _WORTH_CHECKING
            if not reached and not near:
                break
            before = self.base
            if self.calibrate(margin=0.05 * repair**2):
                return True
            # What one design showed must hold for the next, or two that just fail would take turns for ever.
            self.base = np.where(slipped * before > slipped * self.base, before, self.base)
            slipped = np.where(slipped, slipped, problem.rows.slipped(self.values()))
        problem.offer(Found(self.luminaires(), self.cost, self.score, False))
        return False

    def go_to(self, picks: Sequence[Pick]) -> None:
        """Make this the design that the next restart begins from, less any luminaire that may not be there."""
        held = np.array([(self.products.tolist().index(one), pose) for one, pose in picks], np.int64).reshape(-1, 2)
        poses, halves = self.options.poses[held[:, POSE]], self.options.half_sizes[held[:, KIND]]
        held = held[self.options.allowed[tuple(held.T)] & ~clashes(poses, halves, poses, halves, self.problem.spacing)]
        for state in self.states:
            state.slots[BEST, :, KIND] = EMPTY
            state.slots[BEST, : len(held)] = held

    @property
    def _leader(self) -> State:
        return min(self.states, key=lambda state: state.scores[BEST])

    @property
    def _held(self) -> Array:
        slots = self._leader.slots[BEST]
        return slots[slots[:, KIND] != EMPTY]

    def _call(self, states: list[State], restart: bool, columns: int) -> None:
        each(lambda state: explore(self.options, self.problem.scoring, self._caps, state, restart, columns), states)
