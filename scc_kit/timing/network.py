"""Turns machines and orders into a network of rules, each of the form t[head] - t[tail] >= gap."""

from typing import Any, NamedTuple

import numpy as np

from scc_kit.timing.jit import kernel
from scc_kit.timing.shop import NONE, Shop

ORIGIN, FINISH = 0, 1  # the nodes of time zero and of the makespan
FAR = 1e15  # a limit that does not bind

RULES = (
    "available",
    "route",
    "machine",
    "resource",
    "min_time",
    "max_time",
    "continuity",
    "setup",
    "sojourn",
    "deadline",
    "downtime",
    "makespan",
    "deviation",
    "due",
)
AVAILABLE, ROUTE, MACHINE, RESOURCE, MIN_TIME, MAX_TIME, CONTINUITY = range(7)
SETUP, SOJOURN, DEADLINE, DOWNTIME, MAKESPAN, DEVIATION, DUE = range(7, 14)


class Network(NamedTuple):
    """A node is a moment. An operation of fixed length has one node, and an adjustable one has two."""

    tail: np.ndarray
    head: np.ndarray
    gap: np.ndarray
    price: np.ndarray  # of missing the gap by one unit of time; infinite for a hard rule
    rule: np.ndarray
    first_out: np.ndarray  # by node: linked lists of its arcs, ended by NONE
    next_out: np.ndarray
    cost: np.ndarray  # by node: what being one unit later adds to the objective
    start_node: np.ndarray  # by operation
    end_node: np.ndarray
    end_offset: np.ndarray  # an operation ends at t[end_node] + end_offset
    window_arc: np.ndarray  # by operation: the first of the two arcs that keep it between downtimes


@kernel
def build_network(shop: Shop, machine: np.ndarray, order: np.ndarray) -> Network:
    """Nodes are numbered along `order`, so that most arcs point forward."""
    ops, charges, casts = len(machine), len(shop.cast_of), len(shop.setup)
    first_op, charge_of, transport = shop.first_op, shop.charge_of, shop.transport
    makespan_weight, waiting_weight, deviation_weight, earliness_weight, tardiness_weight = shop.weights
    start_node, end_node = np.zeros(ops, np.int32), np.zeros(ops, np.int32)
    end_offset, window_arc = np.zeros(ops), np.full(ops, NONE, np.int32)
    nodes: Any = 2
    for op in order:
        if machine[op] != NONE:
            start_node[op] = end_node[op] = nodes
            if shop.min_time[op, machine[op]] < shop.max_time[op, machine[op]]:
                end_node[op] = nodes + 1
            else:
                end_offset[op] = shop.min_time[op, machine[op]]
            nodes = end_node[op] + 1

    most = 3 * ops + 2 * nodes * 2 + 2 * ops * (len(shop.windows) > 0) + 7 * charges + 2 * shop.units
    tail, head, next_out = np.empty(most, np.int32), np.empty(most, np.int32), np.empty(most, np.int32)
    gap, price, rule = np.empty(most), np.empty(most), np.empty(most, np.int8)
    first_out, cost = np.full(nodes, NONE, np.int32), np.zeros(nodes)
    arcs = 0

    def add(kind: int, before: Any, after: Any, least: Any, penalty: float) -> None:
        nonlocal arcs
        tail[arcs], head[arcs], gap[arcs], price[arcs], rule[arcs] = before, after, least, penalty, kind
        next_out[arcs], first_out[before] = first_out[before], arcs
        arcs += 1

    hard = np.inf
    holder = np.full(shop.units, NONE, np.int64)  # the last operation on each unit, and when it lets go
    free_node, free_offset = np.zeros(shop.units, np.int32), np.zeros(shop.units)
    used = np.zeros(shop.units, np.bool_)
    cast_order, casts_seen = np.arange(casts), 0
    for op in order:
        here, charge, start, end = machine[op], charge_of[op], start_node[op], end_node[op]
        if here == NONE:
            continue
        if not used[here]:
            used[here] = True
            add(AVAILABLE, ORIGIN, start, shop.available[here], hard)
        if end != start:
            add(MIN_TIME, start, end, shop.min_time[op, here], hard)
            add(MAX_TIME, end, start, -shop.max_time[op, here], hard)
            if deviation_weight > 0:
                add(DEVIATION, start, end, shop.time[op, here], deviation_weight)
                add(DEVIATION, end, start, -shop.time[op, here], deviation_weight)
        leaves, leaves_offset = end, end_offset[op]
        if op + 1 < first_op[charge + 1]:
            following = op + 1 if machine[op + 1] != NONE else op + 2
            travel = transport[here, machine[following]]
            add(ROUTE, end, start_node[following], end_offset[op] + travel, hard)
            cost[end] -= waiting_weight
            cost[start_node[following]] += waiting_weight
            if shop.blocking[here]:
                leaves, leaves_offset = start_node[following], -travel
        elif shop.free_cast_order and shop.cast_of[charge] != NONE:
            if shop.members[shop.first_member[shop.cast_of[charge]]] == charge:
                cast_order[casts_seen] = shop.cast_of[charge]
                casts_seen += 1
        unit = shop.unit[here]
        if holder[unit] != NONE and free_node[unit] != start:
            add(MACHINE, free_node[unit], start, free_offset[unit], hard)
        holder[unit], free_node[unit], free_offset[unit] = op, leaves, leaves_offset
        unit = shop.resource[op, here]
        if unit != NONE:
            if holder[unit] != NONE:
                add(RESOURCE, free_node[unit], start, free_offset[unit], hard)
            holder[unit], free_node[unit], free_offset[unit] = op, end, end_offset[op]
        if shop.first_window[here] < shop.first_window[here + 1]:
            window_arc[op] = arcs
            add(DOWNTIME, ORIGIN, start, 0.0, hard)
            add(DOWNTIME, leaves, ORIGIN, leaves_offset - FAR, hard)

    last_cast = np.full(shop.units, NONE, np.int64)
    for cast in cast_order:
        casting = first_op[shop.members[shop.first_member[cast]] + 1] - 1
        previous, last_cast[machine[casting]] = last_cast[machine[casting]], cast
        if previous != NONE:
            before = first_op[shop.members[shop.first_member[previous + 1] - 1] + 1] - 1
            add(
                SETUP,
                end_node[before],
                start_node[casting],
                end_offset[before] + shop.setup[previous, cast],
                hard,
            )
        for member in range(shop.first_member[cast] + 1, shop.first_member[cast + 1]):
            before, casting = casting, first_op[shop.members[member] + 1] - 1
            add(CONTINUITY, end_node[before], start_node[casting], end_offset[before], hard)
            add(CONTINUITY, start_node[casting], end_node[before], -end_offset[before], hard)

    for charge in range(charges):
        last, first = first_op[charge + 1] - 1, shop.sojourn_from[charge]
        end, offset, due = end_node[last], end_offset[last], shop.due[charge]
        if shop.max_sojourn[charge] < np.inf and first != last:
            add(
                SOJOURN,
                start_node[last],
                end_node[first],
                -shop.max_sojourn[charge] - end_offset[first],
                hard,
            )
        if shop.deadline[charge] < np.inf:
            add(DEADLINE, end, ORIGIN, offset - shop.deadline[charge], hard)
        if earliness_weight > 0 and not np.isnan(due):
            add(DUE, ORIGIN, end, due - offset, earliness_weight)
        if tardiness_weight > 0 and not np.isnan(due):
            add(DUE, end, ORIGIN, offset - due, tardiness_weight)
        if holder[shop.unit[machine[last]]] == last:
            add(MAKESPAN, end, FINISH, offset, hard)
    cost[ORIGIN], cost[FINISH] = -makespan_weight, makespan_weight
    return Network(
        tail[:arcs],
        head[:arcs],
        gap[:arcs],
        price[:arcs],
        rule[:arcs],
        first_out,
        next_out[:arcs],
        cost,
        start_node,
        end_node,
        end_offset,
        window_arc,
    )
