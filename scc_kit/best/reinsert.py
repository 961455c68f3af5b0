"""Annealing that moves whole charges in time, for plans without casts.

Where machines block, one step can hardly move alone, and the best schedules have charges that change
machines in a ring at one moment. Backward placement cannot make those; the timing engine finds them.
"""

import math

import numpy as np

from scc_kit.best.polish import Sequencing
from scc_kit.timing.arrays import copy_into, last_op, order_by_start, random_below
from scc_kit.timing.engine import compiled_times
from scc_kit.timing.jit import inner_kernel, kernel
from scc_kit.timing.shop import Shop

# A draw below each limit picks that move. Above both, a charge is pushed or pulled at one of its steps.
TRADE_TWO = 0.15
REINSERT_ONE = 0.5
APART = 1e-3  # keeps a charge's steps in order where they take no time


@inner_kernel
def _lay_out(
    shop: Shop,
    start: np.ndarray,
    length: np.ndarray,
    charge: int,
    at: float,
    scale: float,
    rng: np.random.Generator,
) -> None:
    """The charge's steps one after another, from about `at`, and now and then with a wait."""
    at += scale * (2 * rng.random() - 1)
    for op in range(shop.first_op[charge], shop.first_op[charge + 1]):
        start[op] = at
        at += length[op] + 2 * scale * rng.random() ** 4


@inner_kernel
def _move(shop: Shop, start: np.ndarray, length: np.ndarray, scale: float, rng: np.random.Generator) -> None:
    charge = random_below(len(shop.cast_of), rng)
    other = random_below(len(shop.cast_of), rng)
    first = shop.first_op[charge]
    last = last_op(shop.first_op, charge)
    draw = rng.random()
    if draw < TRADE_TWO:
        here = start[first]
        _lay_out(shop, start, length, charge, start[shop.first_op[other]], scale, rng)
        _lay_out(shop, start, length, other, here, scale, rng)
    elif draw < REINSERT_ONE:
        near = start[random_below(len(start), rng)] - (last - first) * scale * rng.random()
        _lay_out(shop, start, length, charge, near, scale, rng)
    else:
        op = first + random_below(last + 1 - first, rng)
        start[op] += 5 * scale * (rng.random() - rng.random())
        for later in range(op + 1, last + 1):
            start[later] = max(start[later], start[later - 1] + length[later - 1])
        for earlier in range(op - 1, first - 1, -1):
            start[earlier] = min(start[earlier], start[earlier + 1] - length[earlier])


@kernel
def reinsert(
    shop: Shop,
    draft: Sequencing,
    record: Sequencing,
    moves: int,
    temperature: float,
    scale: float,
    rng: np.random.Generator,
) -> float:
    """Tries `moves` moves. Returns the objective of `record`, the best of them."""
    length = np.zeros(len(draft.start))
    score = least = np.inf
    for count in range(moves + 1):  # the first pass judges the draft as it is
        start = draft.start.copy()
        if count:
            _move(shop, start, length, scale, rng)
        early = min(0.0, start.min())
        for op in range(len(start)):
            start[op] -= early
        times = compiled_times(shop, draft.machine, order_by_start(start), start)
        if times.objective < least:
            least = times.objective
            copy_into(record.start, start)
        if times.objective < score - temperature * math.log(1.0 - rng.random()):
            score = times.objective
            for op in range(len(start)):
                draft.start[op] = times.start[op] + APART
                length[op] = times.end[op] - times.start[op] + APART
    return least
