"""From an order of charges to machines and an order of operations, by the simplest rule there is."""

import numpy as np

from scc_kit.timing.jit import kernel
from scc_kit.timing.shop import NONE, Shop


@kernel
def first_free_machines(shop: Shop, charges: np.ndarray, caster: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each charge in turn takes, at each step, the machine on which it would end first.

    `caster` is by cast. Returns `machine` and `order` for the engine; no charge overtakes another.
    """
    machine = np.full(len(shop.charge_of), NONE, np.int64)
    order, count = np.empty(len(machine), np.int64), 0
    free = np.zeros(shop.units)
    for charge in charges:
        first, stop = shop.first_op[charge], shop.first_op[charge + 1]
        casting = stop - 1
        while shop.same_machine[casting]:
            casting -= 1
        before, ready = NONE, 0.0
        for op in range(first, stop):
            order[count] = op
            count += 1
            if shop.transfer[op]:
                continue
            best, best_start, best_mover, best_move = np.inf, 0.0, NONE, 0.0
            for here in shop.options[shop.first_option[op] : shop.first_option[op + 1]]:
                if shop.same_machine[op] and here != before:
                    continue
                if op >= casting and shop.cast_of[charge] != NONE and here != caster[shop.cast_of[charge]]:
                    continue
                arrival, mover, move = (
                    ready if before == NONE else ready + shop.transport[before, here],
                    NONE,
                    0.0,
                )
                if op > first and shop.transfer[op - 1]:
                    if shop.line[before] == NONE or shop.line[before] != shop.line[here]:
                        arrival = np.inf
                        for crane in shop.options[shop.first_option[op - 1] : shop.first_option[op]]:
                            lifts = max(ready + shop.transport[before, crane], free[shop.unit[crane]])
                            lands = max(lifts, shop.available[crane]) + shop.time[op - 1, crane]
                            if lands + shop.transport[crane, here] < arrival:
                                arrival, mover, move = lands + shop.transport[crane, here], crane, lands
                start = max(arrival, free[shop.unit[here]], shop.available[here])
                if shop.resource[op, here] != NONE:
                    start = max(start, free[shop.resource[op, here]])
                for window in range(shop.first_window[here], shop.first_window[here + 1]):
                    if (
                        start < shop.windows[window, 1]
                        and start + shop.time[op, here] > shop.windows[window, 0]
                    ):
                        start = shop.windows[window, 1]
                if start + shop.time[op, here] < best:
                    best, machine[op] = start + shop.time[op, here], here
                    best_start, best_mover, best_move = start, mover, move
            if best_mover != NONE:
                machine[op - 1], before, free[shop.unit[best_mover]] = best_mover, best_mover, best_move
            if before != NONE and shop.blocking[before]:
                free[shop.unit[before]] = best_start - shop.transport[before, machine[op]]
            before, ready = machine[op], best
            free[shop.unit[before]] = ready
            if shop.resource[op, before] != NONE:
                free[shop.resource[op, before]] = ready
    return machine, order
