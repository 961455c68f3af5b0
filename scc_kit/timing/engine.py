"""Optimal times for given machines and orders.

`machine[op]` is each operation's machine, or NONE for a transfer that is left out. `order` lists every
operation once, and on each machine, line and resource the operations follow each other as they do there.
The engine is fastest when `order` is roughly by time.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from scc_kit.timing.flow import cheapest_times
from scc_kit.timing.jit import kernel
from scc_kit.timing.longest_path import clear_downtime, longest_paths
from scc_kit.timing.network import Network, build_network
from scc_kit.timing.shop import DEVIATION_TERM, MAKESPAN_TERM, NONE, WAITING_TERM, Shop

TIE_BREAK = 1e-7  # as a share of the smallest weight in use
TIDINESS = {MAKESPAN_TERM: 64.0, DEVIATION_TERM: 16.0, WAITING_TERM: 1.0}  # how much each settles a tie


class Times(NamedTuple):
    """Times by operation. If the rules conflict, the objective is infinite and the times mean nothing."""

    objective: float
    start: np.ndarray
    end: np.ndarray


class Earliest(NamedTuple):
    """The longest paths from time zero. `on_cycle` is a node on a conflict, or NONE."""

    network: Network
    times: np.ndarray
    parent: np.ndarray
    on_cycle: int


@kernel
def objective_of(shop: Shop, machine: np.ndarray, start: np.ndarray, end: np.ndarray) -> float:
    makespan = waiting = deviation = earliness = tardiness = 0.0
    for charge in range(len(shop.cast_of)):
        before = NONE
        for op in range(shop.first_op[charge], shop.first_op[charge + 1]):
            if machine[op] != NONE:
                deviation += abs(end[op] - start[op] - shop.time[op, machine[op]])
                if before != NONE:
                    waiting += start[op] - end[before] - shop.transport[machine[before], machine[op]]
                before = op
        makespan = max(makespan, end[before])
        if not np.isnan(shop.due[charge]):
            earliness += max(0.0, shop.due[charge] - end[before])
            tardiness += max(0.0, end[before] - shop.due[charge])
    objective = 0.0
    for term, amount in enumerate((makespan, waiting, deviation, earliness, tardiness)):
        objective += shop.weights[term] * amount
    return objective


@kernel
def _earliest(shop: Shop, machine: np.ndarray, order: np.ndarray, not_before: np.ndarray) -> Earliest:
    network = build_network(shop, machine, order)
    times = np.zeros(len(network.cost))
    parent = np.full(len(network.cost), NONE, np.int32)
    while True:
        on_cycle = longest_paths(network, times, parent, np.bool_(False))
        settled = on_cycle != NONE or not len(shop.windows)
        if settled or not clear_downtime(shop, machine, network, times, not_before):
            return Earliest(network, times, parent, on_cycle)


@kernel
def compiled_times(shop: Shop, machine: np.ndarray, order: np.ndarray, not_before: np.ndarray) -> Times:
    """`optimal_times` for other kernels."""
    network, times, parent, on_cycle = _earliest(shop, machine, order, not_before)
    _, waiting, deviation, earliness, tardiness = shop.weights
    if on_cycle == NONE and waiting + deviation + earliness + tardiness > 0:
        if deviation > waiting:  # most steps will keep their standard time, so that is the nearer start
            standard = times.copy()
            if longest_paths(network, standard, parent, np.bool_(True)) == NONE:
                times = standard
        cheapest_times(network, times)
    start = np.empty(len(machine))
    end = np.empty(len(machine))
    for op in range(len(machine)):
        start[op] = times[network.start_node[op]]
        end[op] = times[network.end_node[op]] + network.end_offset[op]
    return Times(objective_of(shop, machine, start, end) if on_cycle == NONE else np.inf, start, end)


def _arrays(
    shop: Shop, machine: ArrayLike, order: ArrayLike, not_before: ArrayLike | None
) -> list[np.ndarray]:
    machine = np.ascontiguousarray(machine, np.int64)
    if len(machine) != (ops := len(shop.charge_of)):
        raise ValueError(f"The plan has {ops} operations, but {len(machine)} machines are given.")
    not_before = np.zeros(ops) if not_before is None else np.ascontiguousarray(not_before, float)
    return [machine, np.ascontiguousarray(order, np.int64), not_before]


def earliest_times(
    shop: Shop, machine: np.ndarray, order: np.ndarray, not_before: np.ndarray | None = None
) -> Earliest:
    """The earliest time of every node under the hard rules."""
    return _earliest(shop, *_arrays(shop, machine, order, not_before))


def optimal_times(
    shop: Shop, machine: np.ndarray, order: np.ndarray, not_before: np.ndarray | None = None
) -> Times:
    """The times of least objective under every rule of the plan.

    Which side of a downtime an operation takes is one more choice of order. It takes the earliest side that
    it can, but stays after each downtime that is over by `not_before[op]`.

    Args:
        shop: The plan's arrays, from `shop_of`.
        machine: The machine of each operation, or NONE for a transfer that is left out.
        order: Every operation once, in the order that they keep wherever they share something.
        not_before: A time for each operation, which only matters in a plan with downtime.
    """
    return compiled_times(shop, *_arrays(shop, machine, order, not_before))


def tidy_times(
    shop: Shop, machine: np.ndarray, order: np.ndarray, not_before: np.ndarray | None = None
) -> Times:
    """Among the optimal times, those a planner would pick: standard durations and little waiting."""
    plain = optimal_times(shop, machine, order, not_before)
    if plain.objective == math.inf:
        return plain
    smallest = min(shop.weights[shop.weights > 0], default=1.0)
    nudged = shop.weights.copy()
    for term, tidiness in TIDINESS.items():
        nudged[term] += TIE_BREAK * smallest * tidiness
    _, start, end = optimal_times(shop._replace(weights=nudged), machine, order, not_before)
    objective = objective_of(shop, np.asarray(machine, np.int64), start, end)
    return Times(objective, start, end) if objective <= plain.objective + 1e-7 else plain
