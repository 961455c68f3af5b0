"""The best times for a draft. If its rules conflict, the times that miss its limits by the least."""

from typing import NamedTuple

import numpy as np

from scc_kit.repair.network import Built, Prices, build
from scc_kit.repair.pins import KINDS, Draft, Pins
from scc_kit.timing.arrays import order_by_start
from scc_kit.timing.engine import objective_of
from scc_kit.timing.flow import cheapest_times
from scc_kit.timing.jit import inner_kernel, kernel
from scc_kit.timing.longest_path import SLACK, clear_downtime, longest_paths
from scc_kit.timing.shop import MAKESPAN_TERM, NONE, Shop

AFTER_DOWNTIME = 1e-3  # keeps a step that starts as a downtime ends on that side of it
IN_TURN = 1e-8  # keeps steps that start together in their order


class Timed(NamedTuple):
    objective: float  # the plan's, less a constant for the past; infinite if there are no times
    change: float
    is_valid: bool
    excess: np.ndarray  # by [kind, charge]: by how much a limit that is not lifted is missed
    start: np.ndarray
    end: np.ndarray
    keys: np.ndarray  # starts for a draft that has these times


@kernel
def timed(shop: Shop, pins: Pins, draft: Draft, prices: Prices) -> Timed:
    order = order_by_start(draft.start)
    strict = Prices(prices.change, prices.tie_break, np.full(KINDS, np.inf))
    built = build(shop, pins, draft, order, strict)
    times = np.zeros(len(built.network.cost))
    has_times = is_valid = _earliest(shop, draft, built, times)
    if not is_valid and built.casts_agree and prices.excess[0] < np.inf:
        built = build(shop, pins, draft, order, prices)
        times = np.zeros(len(times))
        has_times = _earliest(shop, draft, built, times)
    excess = np.zeros((KINDS, len(shop.cast_of)))
    if not has_times:
        return Timed(np.inf, np.inf, False, excess, draft.start, draft.start, draft.start)
    network = built.network
    if not is_valid or prices.change + prices.tie_break + shop.weights[MAKESPAN_TERM + 1 :].sum() > 0:
        cheapest_times(network, times)
    start = np.empty(len(order))
    end = np.empty(len(order))
    keys = np.empty(len(order))
    for place, op in enumerate(order):
        start[op] = times[network.start_node[op]]
        end[op] = times[network.end_node[op]] + network.end_offset[op]
        placed = op if draft.machine[op] != NONE else op + 1
        keys[op] = times[network.start_node[placed]] + AFTER_DOWNTIME + IN_TURN * place
    if not is_valid:
        _note_excess(built, times, excess)
    objective = objective_of(shop, draft.machine, start, end)
    objective += shop.weights[MAKESPAN_TERM] * max(0.0, pins.past_end - end.max())
    return Timed(objective, _change(shop, pins, draft.machine, start), is_valid, excess, start, end, keys)


@kernel
def _earliest(shop: Shop, draft: Draft, built: Built, times: np.ndarray) -> bool:
    """Raises `times` until the hard rules hold, and says whether they can."""
    parent = np.full(len(times), NONE, np.int32)
    while built.casts_agree and longest_paths(built.network, times, parent, np.bool_(False)) == NONE:
        if not len(shop.windows) or not clear_downtime(
            shop, draft.machine, built.network, times, draft.start
        ):
            return True
    return False


@inner_kernel
def _note_excess(built: Built, times: np.ndarray, excess: np.ndarray) -> None:
    network = built.network
    for kind in range(KINDS):
        for charge in range(excess.shape[1]):
            arc = built.limit_arc[kind, charge]
            if arc != NONE:
                missed = times[network.tail[arc]] + network.gap[arc] - times[network.head[arc]]
                excess[kind, charge] = missed if missed > SLACK / 2 else 0.0


@inner_kernel
def _change(shop: Shop, pins: Pins, machine: np.ndarray, start: np.ndarray) -> float:
    change = 0.0
    for op in range(len(machine)):
        if machine[op] != NONE and not np.isnan(pins.told_start[op]):
            change += abs(start[op] - pins.told_start[op])
            change += shop.time[op, machine[op]] if machine[op] != pins.told_machine[op] else 0.0
    return change
