"""A finer judge for the paper's plant: a beam search over the turns that two casters take at two converters.

For a given order of casts, the only choice left is which caster gets the next charge. The search tries
both, turn by turn, and keeps the few most promising partial schedules. Lesson 07 has it in plain Python.
"""

from typing import NamedTuple

import numpy as np

from scc_kit.timing.arrays import sort_by
from scc_kit.timing.jit import inner_kernel, kernel

# A charge in its caster's line. `advance` is its fastest casting and any setup after it, and `left` sums
# that to the end of the line. `slowest` is infinite where a cast ends. `lead` is from tapping to casting.
CHARGE = np.dtype([(name, float) for name in ("advance", "slowest", "sojourn", "lead", "left")])
LAST_CASTER = 2.0  # the extra weight, in a state's promise, of the caster that would end last


class Partial(NamedTuple):
    """A schedule of the first charges of both lines."""

    done: tuple[int, int]  # charges, by caster
    taps: tuple[float, float]  # when the last two charges left their converters
    wanted: tuple[float, float]  # by caster: the earliest start of its next casting
    latest: tuple[float, float]  # by caster: after this, its cast breaks


@inner_kernel
def _feed(state: Partial, lines: np.ndarray, k: int, blow: float) -> Partial:
    """Makes the next charge of caster k. The converters take turns."""
    charge = lines[k, state.done[k]]
    tap = max(state.taps[0] + blow, state.taps[1], state.wanted[k] - charge.sojourn)
    own_wanted = max(state.wanted[k], tap + charge.lead) + charge.advance
    own_latest = min(state.latest[k], tap + charge.sojourn) + charge.slowest
    done = state.done[0] + 1 - k, state.done[1] + k
    wanted = (state.wanted[0], own_wanted) if k else (own_wanted, state.wanted[1])
    latest = (state.latest[0], own_latest) if k else (own_latest, state.latest[1])
    next_tap = max(state.taps[1] + blow, tap)
    first = max(wanted[0], next_tap + lines[0, done[0]].lead)
    second = max(wanted[1], next_tap + lines[1, done[1]].lead)
    return Partial(done, (state.taps[1], tap), (first, second), latest)


@inner_kernel
def _promise(state: Partial, lines: np.ndarray) -> float:
    """Lower is better: the converters are free early, and both casters could end early."""
    first = state.wanted[0] + lines[0, state.done[0]].left
    second = state.wanted[1] + lines[1, state.done[1]].left
    return state.taps[0] + state.taps[1] + first + second + LAST_CASTER * max(first, second)


@inner_kernel
def _beats(a: Partial, b: Partial) -> bool:
    """The same charges are done, and nothing is later. `&` has no branch, which makes it quicker."""
    taps = (a.taps[0] <= b.taps[0]) & (a.taps[1] <= b.taps[1])
    return (a.done[0] == b.done[0]) & taps & (a.wanted[0] <= b.wanted[0]) & (a.wanted[1] <= b.wanted[1])


@kernel
def _trace_back(origin: np.ndarray, rank: int) -> np.ndarray:
    turns = np.empty(len(origin), np.int64)
    for step in range(len(origin) - 1, -1, -1):
        rank, turns[step] = divmod(origin[step, rank], 2)
    return turns


@kernel
def best_turns(
    lines: np.ndarray, counts: tuple[int, int], start: Partial, blow: float, width: int
) -> tuple[float, np.ndarray]:
    """The least makespan found and its turns, or infinity if every kept state breaks a cast.

    `lines[k]` has `counts[k]` charges, and then one with a lead of minus infinity and nothing left.
    """
    states, grown = [start], [start] * (2 * width)
    promise, ranked = np.empty(2 * width), np.empty(2 * width, np.int64)
    origin = np.empty((counts[0] + counts[1], width), np.int64)  # twice the parent's rank, plus the turn
    for step in range(len(origin)):
        alive = 0
        for child in range(2 * len(states)):
            parent, k = states[child // 2], child % 2
            if parent.done[k] < counts[k]:
                state = grown[child] = _feed(parent, lines, k, blow)
                if state.wanted[0] <= state.latest[0] and state.wanted[1] <= state.latest[1]:
                    promise[child], ranked[alive] = _promise(state, lines), child
                    alive += 1
        sort_by(ranked[:alive], promise)
        states.clear()
        for child in ranked[:alive]:
            state, beaten = grown[child], False
            for rank in range(len(states)):
                beaten |= _beats(states[rank], state)
            if not beaten:
                origin[step, len(states)] = child
                states.append(state)
                if len(states) == width:
                    break
        if not states:
            return np.inf, ranked[:0]
    makespans = np.array([max(state.wanted) for state in states])
    return makespans.min(), _trace_back(origin, int(makespans.argmin()))
