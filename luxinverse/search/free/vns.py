"""Variable neighbourhood search (Mladenović and Hansen, 1997) with the refinements of the paper's section 4.

A design is a list of slots, each with a kind of luminaire and a pose; kind -1 is the empty luminaire.
Neighbourhood k changes k variables at random, and a descent then finds the nearest local optimum. The search
brings the penalty down among designs that cost no more than a budget.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...compiled import device, flat, inline, kernel, local_stack
from ..penalty import Scoring, Sieve, least_score, note_lacks, score, score_below
from ..spacing import clash

EMPTY = -1
KIND, POSE = 0, 1
BEST, CURRENT, TRIAL = 0, 1, 2
TABU_SIZE = 1 << 14
_NEIGHBOURHOODS = 4
_NEAREST = 5  # poses tried with every other kind
_PATIENCE = 6  # failed rounds of all the neighbourhoods, after which a worse design is accepted


class Options(NamedTuple):
    """What a slot may hold. Kinds are in the order of Algorithm 1."""

    blocks: Array  # float32 [kind, pose, row]
    sieve: Sieve
    allowed: Array  # [kind, pose]
    cost: Array
    half_sizes: Array
    poses: Array  # packed
    near: Array
    spacing: float
    kind_chance: float  # that a change is of kind, not of pose: the larger domain changes more often


class State(NamedTuple):
    slots: Array  # int64 [BEST | CURRENT | TRIAL, slot, KIND | POSE]
    scores: Array  # [BEST | CURRENT]
    sums: Array  # float32: the rows with no luminaire added, with the trial's, and zeros
    used: Array  # the trial's luminaires of each kind
    tabu: Array  # hashes of the designs visited
    counters: Array  # the random state, failures in a row, and columns scored


class Caps(NamedTuple):
    budget: float
    max_types: int


@inline
def _random(state: State, below: int) -> int:
    state.counters[0] = state.counters[0] * 6364136223846793005 + 1442695040888963407
    return ((state.counters[0] >> 33) & 0x7FFFFFFF) % below


@inline
def _chance(state: State, probability: float) -> bool:
    return _random(state, 10_000) < 10_000 * probability


@device
def _put(options: Options, state: State, slot: int, kind: int, pose: int) -> None:
    held, total = state.slots[TRIAL, slot], state.sums[1]
    for step in (-1, 1):
        if held[KIND] != EMPTY:
            column, sign = options.blocks[held[KIND], held[POSE]], np.float32(step)
            for i in range(len(total)):
                total[i] += sign * column[i]
            state.used[held[KIND]] += step
        held[KIND], held[POSE] = kind, pose


@device
def _load(options: Options, state: State, source: int) -> None:
    """Make a design the trial, summing its rows afresh."""
    for i in range(state.sums.shape[1]):
        state.sums[1, i] = state.sums[0, i]
    for kind in range(len(state.used)):
        state.used[kind] = 0
    for slot in range(state.slots.shape[1]):
        kind, pose = state.slots[source, slot, KIND], state.slots[source, slot, POSE]
        state.slots[TRIAL, slot, KIND] = EMPTY
        _put(options, state, slot, kind, pose)


@inline
def _keep(state: State, target: int, value: float) -> None:
    state.scores[target] = value
    for slot in range(state.slots.shape[1]):
        for field in range(2):
            state.slots[target, slot, field] = state.slots[TRIAL, slot, field]


@inline
def _spent(options: Options, state: State) -> tuple[float, int]:
    cost, types = 0.0, 0
    for kind in range(len(state.used)):
        cost += state.used[kind] * options.cost[kind]
        types += state.used[kind] > 0
    return cost, types


@device
def _has_room(options: Options, state: State, slot: int, kind: int, pose: int) -> bool:
    if not options.allowed[kind, pose]:
        return False
    poses, halves = options.poses, options.half_sizes
    for other in range(state.slots.shape[1]):
        its_kind, its_pose = state.slots[TRIAL, other, KIND], state.slots[TRIAL, other, POSE]
        if other != slot and its_kind != EMPTY:  # noqa: SIM102
            if clash(poses[pose], halves[kind], poses[its_pose], halves[its_kind], options.spacing):
                return False
    return True


@inline
def _is_tabu(state: State) -> bool:
    """Whether the trial has been visited, in any order of its slots. From now on it has."""
    key = 1
    for slot in range(state.slots.shape[1]):
        if state.slots[TRIAL, slot, KIND] != EMPTY:
            mixed = (state.slots[TRIAL, slot, KIND] << 32 | state.slots[TRIAL, slot, POSE]) * 0x5851F42D4C957F2D + 1
            key += (mixed ^ mixed >> 31) * 0x2545F4914F6CDD1D
    place = (key >> 40) & (TABU_SIZE - 1)
    visited = state.tabu[place] == key
    state.tabu[place] = key
    return visited


@device
def _improve(options: Options, scoring: Scoring, caps: Caps, state: State, slot: int, value: float) -> float:
    """Give one slot its best kind and pose nearby. An empty slot may be filled anywhere."""
    own, here = state.slots[TRIAL, slot, KIND], state.slots[TRIAL, slot, POSE]
    _put(options, state, slot, EMPTY, here)
    rest, (cost, types) = state.sums[1], _spent(options, state)
    kinds, poses = options.allowed.shape
    best_kind, best_pose, goal, telling = own, here, value * (1 - 1e-5), 0
    without = score(scoring, rest, state.sums[2])
    if own != EMPTY and without < goal:
        best_kind, value, goal = EMPTY, without, without
    lacks, near = local_stack(np.float32), flat(options.near[here])
    note_lacks(scoring, options.sieve, flat(rest), lacks)
    for kind in range(kinds):
        if cost + options.cost[kind] > caps.budget or (state.used[kind] == 0 and types >= caps.max_types):
            continue
        count = options.near.shape[1] if kind == own else min(_NEAREST, options.near.shape[1])
        stride = 1
        if own == EMPTY:
            stride = 1 + min(poses // 400, 6) if state.used[kind] else max(kinds, 1 + min(poses // 400, 6))
            count = max(poses // stride, 1)
        first = _random(state, min(stride, poses))
        state.counters[2] += count
        for i in range(count):
            pose = first + i * stride if own == EMPTY else near[i]
            if least_score(scoring, lacks, options.sieve, kind * poses + pose) >= goal:
                continue
            tried, telling = score_below(scoring, flat(rest), flat(options.blocks[kind, pose]), goal, telling)
            if tried < goal and _has_room(options, state, slot, kind, pose):
                best_kind, best_pose, value, goal = kind, pose, tried, tried
    _put(options, state, slot, best_kind, best_pose)
    return value


@device
def _descend(options: Options, scoring: Scoring, caps: Caps, state: State) -> float:
    count = state.slots.shape[1]
    value, slot, calm, filling = score(scoring, state.sums[1], state.sums[2]), _random(state, count), 0, True
    while calm < count and value > 0:
        empty, before = state.slots[TRIAL, slot, KIND] == EMPTY, value
        if filling or not empty:
            value = _improve(options, scoring, caps, state, slot, value)
        if value < before:
            calm, filling = 0, True
        elif empty:
            filling = False  # one empty slot is as good as another
        calm, slot = calm + 1, (slot + 1) % count
    return value


@device
def _change(options: Options, caps: Caps, state: State, slot: int, reach: int) -> None:  # noqa: C901
    """Change one variable of a slot, by a step that grows with `reach`."""
    kind, pose = state.slots[TRIAL, slot, KIND], state.slots[TRIAL, slot, POSE]
    kinds, poses = options.allowed.shape
    new = kind
    if kind == EMPTY or (kinds > 1 and _chance(state, options.kind_chance)):
        step = 1 + _random(state, max(kinds * reach * reach // _NEIGHBOURHOODS**2, 2))
        new = (kind + 1 + (step if _chance(state, 0.5) else -step)) % (kinds + 1) - 1
        if kind == EMPTY or (new != EMPTY and _chance(state, 0.3)):
            new = _random(state, kinds)
    if kind == EMPTY or (new == kind and _chance(state, 0.3)):
        pose = _random(state, poses)
    elif new == kind:
        for _ in range(reach):
            pose = options.near[pose, _random(state, options.near.shape[1])]
    spare = caps.max_types - _spent(options, state)[1] + (kind != EMPTY and state.used[kind] == 1)
    if new == EMPTY or state.used[new] > 0 or spare > 0:
        if new == EMPTY or _has_room(options, state, slot, new, pose):
            _put(options, state, slot, new, pose)
    elif kind != EMPTY:  # no type to spare: the new one takes over from the old everywhere
        for other in range(state.slots.shape[1]):
            if state.slots[TRIAL, other, KIND] == kind:
                there = state.slots[TRIAL, other, POSE]
                _put(options, state, other, new if _has_room(options, state, other, new, there) else EMPTY, there)


@device
def _afford(options: Options, caps: Caps, state: State, spared: int) -> None:
    """Come within the budget, by cheaper kinds or fewer luminaires. One slot is spared for as long as can be."""
    count, tries = state.slots.shape[1], 0
    while _spent(options, state)[0] > caps.budget:
        slot, tries = _random(state, count), tries + 1
        kind, pose = state.slots[TRIAL, slot, KIND], state.slots[TRIAL, slot, POSE]
        if kind == EMPTY or (slot == spared and tries < 8 * count):
            continue
        new = _random(state, len(options.cost))
        spare = caps.max_types - _spent(options, state)[1] + (state.used[kind] == 1)
        if options.cost[new] < options.cost[kind] and (state.used[new] > 0 or spare > 0):
            if _has_room(options, state, slot, new, pose):
                _put(options, state, slot, new, pose)
        elif _chance(state, 0.25):
            _put(options, state, slot, EMPTY, pose)


@kernel
def explore(options: Options, scoring: Scoring, caps: Caps, state: State, restart: bool, columns: int) -> None:
    """Search until the penalty is zero or about `columns` have been scored.

    `restart` first takes the best design as a start only, since the budget or the rows have changed.
    """
    count, state.counters[2] = state.slots.shape[1], 0
    if restart:
        for i in range(TABU_SIZE):
            state.tabu[i] = 0
        state.scores[BEST] = state.scores[CURRENT] = np.inf
    while restart or (state.scores[BEST] > 0 and state.counters[2] < columns):
        _load(options, state, BEST if restart else CURRENT)
        reach, slot = 1 + state.counters[1] % _NEIGHBOURHOODS, -1
        for _ in range(0 if restart else reach):
            slot = _random(state, count)
            _change(options, caps, state, slot, reach)
        _afford(options, caps, state, slot)
        state.counters[1] += 1
        state.counters[2] += 4 + 2 * count
        if _is_tabu(state) and not restart:
            continue
        value, restart = _descend(options, scoring, caps, state), False
        stuck = state.counters[1] > _PATIENCE * _NEIGHBOURHOODS * max(count // 4, 1)
        if value < state.scores[CURRENT] * (1 - 1e-5) or (stuck and not _is_tabu(state)):
            _keep(state, CURRENT, value)
            state.counters[1] = 0
            if value < state.scores[BEST]:
                _keep(state, BEST, value)
