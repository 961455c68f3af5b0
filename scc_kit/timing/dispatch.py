"""From an order of charges to machines and an order of operations, by the simplest rule there is."""

import numpy as np

from scc_kit.timing.arrays import last_op
from scc_kit.timing.jit import inner_kernel, kernel
from scc_kit.timing.shop import NONE, Shop, release_of


@kernel
def first_free_machines(shop: Shop, charges: np.ndarray, caster: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each charge in turn takes, at each step, the machine on which it would end first.

    `caster` is by cast. Returns `machine` and `order` for the engine; no charge overtakes another.
    """
    machine = np.full(len(shop.charge_of), NONE, np.int64)
    order = np.empty(len(machine), np.int64)
    free = np.zeros(shop.units)
    count = 0
    for charge in charges:
        _send(shop, charge, caster, free, machine)
        for op in range(shop.first_op[charge], shop.first_op[charge + 1]):
            order[count] = op
            count += 1
    return machine, order


@inner_kernel
def _send(shop: Shop, charge: int, caster: np.ndarray, free: np.ndarray, machine: np.ndarray) -> None:
    """Chooses one charge's machines, and notes when each is free again."""
    cast = shop.cast_of[charge]
    first_on_caster = last_op(shop.first_op, charge)
    while shop.same_machine[first_on_caster]:
        first_on_caster -= 1
    before = NONE
    ready = 0.0
    for op in range(shop.first_op[charge], shop.first_op[charge + 1]):
        if shop.transfer[op]:
            continue
        end = np.inf
        for here in shop.options[shop.first_option[op] : shop.first_option[op + 1]]:
            if shop.same_machine[op] and here != before:
                continue
            if op >= first_on_caster and cast != NONE and here != caster[cast]:
                continue
            start, _, _ = _earliest_start(shop, free, op, before, here, ready)
            if start + shop.time[op, here] < end:
                end = start + shop.time[op, here]
                machine[op] = here
        start, crane, lands = _earliest_start(shop, free, op, before, machine[op], ready)
        if crane != NONE:
            machine[op - 1] = before = crane
            free[shop.unit[crane]] = lands
        if before != NONE and shop.blocking[before]:
            free[shop.unit[before]] = start - shop.transport[before, machine[op]]
        before = machine[op]
        free[shop.unit[before]] = ready = end
        if shop.resource[op, before] != NONE:
            free[shop.resource[op, before]] = end


@inner_kernel
def _earliest_start(
    shop: Shop, free: np.ndarray, op: int, before: int, here: int, ready: float
) -> tuple[float, int, float]:
    """When `op` could start on `here`, the crane that would bring it or NONE, and when that crane is done."""
    arrival = ready if before == NONE else ready + shop.transport[before, here]
    quickest = NONE
    done = 0.0
    if before != NONE and shop.transfer[op - 1]:
        if shop.line[before] == NONE or shop.line[before] != shop.line[here]:
            arrival = np.inf
            for crane in shop.options[shop.first_option[op - 1] : shop.first_option[op]]:
                lifts = max(ready + shop.transport[before, crane], free[shop.unit[crane]])
                lands = max(lifts, shop.available[crane]) + shop.time[op - 1, crane]
                if lands + shop.transport[crane, here] < arrival:
                    arrival = lands + shop.transport[crane, here]
                    quickest = crane
                    done = lands
    start = max(arrival, free[shop.unit[here]], shop.available[here], release_of(shop, op))
    if shop.resource[op, here] != NONE:
        start = max(start, free[shop.resource[op, here]])
    for window in range(shop.first_window[here], shop.first_window[here + 1]):
        if start < shop.windows[window, 1] and start + shop.time[op, here] > shop.windows[window, 0]:
            start = shop.windows[window, 1]
    return start, quickest, done
