"""Annealing on the machines and orders themselves. It reaches schedules that backward placement cannot."""

import math
from typing import NamedTuple

import numpy as np

from scc_kit.best.moves import random_machine
from scc_kit.timing.arrays import copy_into, order_by_start, random_below, swap_at
from scc_kit.timing.engine import compiled_times
from scc_kit.timing.jit import inner_kernel, kernel
from scc_kit.timing.shop import NONE, Shop, last_ops

NEIGHBOURS = 3  # an operation trades places with one of so many before or after it
ONE_CHANGE = 0.7  # the chance that a move makes one change, and not two
# A draw below each limit picks that change. Above both, two machines trade the rest of their work.
MOVE_ONE = 0.3
TRADE_PLACES = 0.85


class Sequencing(NamedTuple):
    """By operation. The starts only give the order of operations, and their side of each downtime."""

    machine: np.ndarray
    start: np.ndarray


def movable(shop: Shop) -> np.ndarray:
    """The operations whose machine can change without any other having to follow."""
    tied = shop.same_machine | shop.transfer
    tied = tied | np.roll(tied, -1) | np.roll(shop.transfer, 1)
    tied[last_ops(shop)[shop.cast_of != NONE]] = True
    return ~tied


@kernel
def polish(
    shop: Shop,
    free: np.ndarray,
    draft: Sequencing,
    record: Sequencing,
    moves: int,
    temperature: float,
    scale: float,
    rng: np.random.Generator,
) -> float:
    """Tries `moves` moves of the `free` operations. Returns the objective of `record`, the best of them."""
    order = order_by_start(draft.start)
    score = least = np.inf
    for count in range(moves + 1):  # the first pass judges the draft as it is
        trial = Sequencing(draft.machine.copy(), draft.start.copy())
        changes = 0 if count == 0 else 1 if rng.random() < ONE_CHANGE else 2
        while changes:
            changes -= _change(shop, free, trial, order, scale, rng)
        times = compiled_times(shop, trial.machine, order_by_start(trial.start), trial.start)
        if times.objective < least:
            least = times.objective
            copy_into(record.machine, trial.machine)
            copy_into(record.start, trial.start)
        if times.objective < score - temperature * math.log(1.0 - rng.random()):
            score = times.objective
            copy_into(draft.machine, trial.machine)
            copy_into(draft.start, times.start + 1e-3)
            order = order_by_start(draft.start)
    return least


@inner_kernel
def _change(
    shop: Shop, free: np.ndarray, trial: Sequencing, order: np.ndarray, scale: float, rng: np.random.Generator
) -> bool:
    """Draws an operation and, if it is free, makes a change around it. Returns whether it was."""
    machine, start = trial
    index = random_below(len(order), rng)
    draw = rng.random()
    op = order[index]
    if not free[op]:
        return False
    here = machine[op]
    there = random_machine(shop, op, rng)
    if draw < MOVE_ONE or (draw >= TRADE_PLACES and here == there):
        machine[op] = there
        start[op] = max(0.0, start[op] + scale * (2 * rng.random() - 1))
    elif draw < TRADE_PLACES:
        direction = 1 if rng.random() < 0.5 else -1
        skip = int(rng.random() ** 2 * NEIGHBOURS)
        while 0 <= index + direction < len(order) and skip >= 0:
            index += direction
            other = order[index]
            if machine[other] == there and free[other] and shop.time[other, here] < np.inf:
                if skip == 0:
                    swap_at(machine, op, other)
                    swap_at(start, op, other)
                skip -= 1
    else:
        for other in order[index:]:
            if free[other] and machine[other] in (here, there):
                if shop.time[other, here + there - machine[other]] < np.inf:
                    machine[other] = here + there - machine[other]
    return True
