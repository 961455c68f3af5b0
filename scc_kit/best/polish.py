"""Annealing on the machines and orders themselves. It reaches schedules that backward placement cannot."""

import math
from typing import NamedTuple

import numpy as np

from scc_kit.timing.arrays import order_by_start
from scc_kit.timing.engine import compiled_times
from scc_kit.timing.jit import kernel
from scc_kit.timing.shop import NONE, Shop

NEIGHBOURS = 3  # an operation trades places with one of so many before or after it


class Sequencing(NamedTuple):
    """By operation. The starts only give the order of operations, and their side of each downtime."""

    machine: np.ndarray
    start: np.ndarray


def movable(shop: Shop) -> np.ndarray:
    """The operations whose machine can change without any other having to follow."""
    tied = shop.same_machine | shop.transfer
    tied = tied | np.roll(tied, -1) | np.roll(shop.transfer, 1)
    tied[shop.first_op[1:][shop.cast_of != NONE] - 1] = True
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
    ops, order = len(free), order_by_start(draft.start)
    score = least = np.inf
    for count in range(moves + 1):  # the first pass judges the draft as it is
        machine, start = draft.machine.copy(), draft.start.copy()
        changes = 0 if count == 0 else 1 if rng.random() < 0.7 else 2
        while changes:
            index, draw = int(rng.random() * ops), rng.random()
            op = order[index]
            if not free[op]:
                continue
            changes -= 1
            here, options = machine[op], shop.first_option[op + 1] - shop.first_option[op]
            there = shop.options[shop.first_option[op] + int(rng.random() * options)]
            if draw < 0.3 or (draw >= 0.85 and here == there):  # move it
                machine[op], start[op] = there, max(0.0, start[op] + scale * (2 * rng.random() - 1))
            elif draw < 0.85:  # trade places with a neighbour
                direction, skip = 1 if rng.random() < 0.5 else -1, int(rng.random() ** 2 * NEIGHBOURS)
                while 0 <= index + direction < ops and skip >= 0:
                    index += direction
                    other = order[index]
                    if machine[other] == there and free[other] and shop.time[other, here] < np.inf:
                        if skip == 0:
                            machine[op], machine[other] = there, here
                            start[op], start[other] = start[other], start[op]
                        skip -= 1
            else:  # let two machines trade the rest of their work
                for other in order[index:]:
                    if free[other] and machine[other] in (here, there):
                        if shop.time[other, here + there - machine[other]] < np.inf:
                            machine[other] = here + there - machine[other]
        times = compiled_times(shop, machine, order_by_start(start), start)
        if times.objective < least:
            least = times.objective
            for op in range(ops):
                record.machine[op], record.start[op] = machine[op], start[op]
        if times.objective < score - temperature * math.log(1.0 - rng.random()):
            score = times.objective
            for op in range(ops):
                draft.machine[op], draft.start[op] = machine[op], times.start[op] + 1e-3
            order = order_by_start(draft.start)
    return least
