"""Turns machines and orders into a network of rules, each of the form t[head] - t[tail] >= gap."""

from typing import NamedTuple

import numpy as np

from scc_kit.timing.arrays import last_op
from scc_kit.timing.jit import inner_kernel, kernel
from scc_kit.timing.shop import (
    DEVIATION_TERM,
    MAKESPAN_TERM,
    NONE,
    WAITING_TERM,
    Shop,
    casting_of,
    release_of,
)

ORIGIN = 0  # the node of time zero
FINISH = 1  # the node of the makespan
HARD = np.inf  # the price of a rule that must hold
FAR = 1e15  # a limit that does not bind

RULES: tuple[str, ...] = ("available", "route", "machine", "resource", "min_time", "max_time", "continuity")
RULES += ("setup", "sojourn", "deadline", "downtime", "makespan", "deviation", "due", "release")
AVAILABLE, ROUTE, MACHINE, RESOURCE, MIN_TIME, MAX_TIME, CONTINUITY = range(7)
SETUP, SOJOURN, DEADLINE, DOWNTIME, MAKESPAN, DEVIATION, DUE, RELEASE = range(7, 15)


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


class Builder(NamedTuple):
    """A network with room for more arcs, and what the operations so far have left behind."""

    network: Network
    arcs: np.ndarray  # one number: how many are in use
    used: np.ndarray  # by machine
    holder: np.ndarray  # by unit: its last operation, which lets go at t[free_node] + free_offset
    free_node: np.ndarray
    free_offset: np.ndarray


@kernel
def build_network(shop: Shop, machine: np.ndarray, order: np.ndarray) -> Network:
    """Nodes are numbered along `order`, so that most arcs point forward."""
    network = _without_arcs(shop, machine, order)
    holder = np.full(shop.units, NONE, np.int64)
    used = np.zeros(shop.units, np.bool_)
    builder = Builder(
        network, np.zeros(1, np.int64), used, holder, np.zeros_like(holder), np.zeros(shop.units)
    )
    for op in order:
        if machine[op] != NONE:
            _add_operation(builder, shop, machine, op)
    last_cast = np.full(shop.units, NONE, np.int64)
    for cast in _cast_order(shop, order):
        caster = machine[casting_of(shop, shop.first_member[cast])]
        _add_cast(builder, shop, cast, last_cast[caster])
        last_cast[caster] = cast
    for charge in range(len(shop.cast_of)):
        _add_limits(builder, shop, machine, charge)
    network.cost[ORIGIN] = -shop.weights[MAKESPAN_TERM]
    network.cost[FINISH] = shop.weights[MAKESPAN_TERM]
    arcs = builder.arcs[0]
    tail, head, gap, price, rule, first_out, next_out = network[:7]
    by_arc = tail[:arcs], head[:arcs], gap[:arcs], price[:arcs], rule[:arcs], first_out, next_out[:arcs]
    return Network(*by_arc, *network[7:])


@kernel
def _without_arcs(shop: Shop, machine: np.ndarray, order: np.ndarray) -> Network:
    ops = len(machine)
    start_node = np.zeros(ops, np.int64)
    end_node = np.zeros(ops, np.int64)
    end_offset = np.zeros(ops)
    nodes = FINISH + 1
    for op in order:
        if machine[op] != NONE:
            start_node[op] = nodes
            if shop.min_time[op, machine[op]] < shop.max_time[op, machine[op]]:
                nodes += 1
            else:
                end_offset[op] = shop.min_time[op, machine[op]]
            end_node[op] = nodes
            nodes += 1
    most = 3 * ops + 4 * nodes + 2 * ops * (len(shop.windows) > 0) + 7 * len(shop.cast_of) + 2 * shop.units
    most += len(shop.release)
    return Network(
        tail=np.empty(most, np.int32),
        head=np.empty(most, np.int32),
        gap=np.empty(most),
        price=np.empty(most),
        rule=np.empty(most, np.int8),
        first_out=np.full(nodes, NONE, np.int32),
        next_out=np.empty(most, np.int32),
        cost=np.zeros(nodes),
        start_node=start_node,
        end_node=end_node,
        end_offset=end_offset,
        window_arc=np.full(ops, NONE, np.int32),
    )


@inner_kernel
def _add(builder: Builder, rule: int, tail: int, head: int, gap: float, price: float) -> None:
    network = builder.network
    arc = builder.arcs[0]
    network.tail[arc] = tail
    network.head[arc] = head
    network.gap[arc] = gap
    network.price[arc] = price
    network.rule[arc] = rule
    network.next_out[arc] = network.first_out[tail]
    network.first_out[tail] = arc
    builder.arcs[0] += 1


@inner_kernel
def _next_op(shop: Shop, machine: np.ndarray, op: int) -> int:
    """The charge's next operation, past a transfer that is left out, or NONE."""
    if op == last_op(shop.first_op, shop.charge_of[op]):
        return NONE
    return op + 1 if machine[op + 1] != NONE else op + 2


@inner_kernel
def leaving(shop: Shop, machine: np.ndarray, network: Network, op: int) -> tuple[int, float]:
    """When an operation lets go of its machine, as a node and an offset."""
    following = _next_op(shop, machine, op)
    if shop.blocking[machine[op]] and following != NONE:
        return network.start_node[following], -shop.transport[machine[op], machine[following]]
    return network.end_node[op], network.end_offset[op]


@inner_kernel
def _add_operation(builder: Builder, shop: Shop, machine: np.ndarray, op: int) -> None:
    """Its duration, the way to its charge's next step, and its turn on its machine and resource."""
    network = builder.network
    here = machine[op]
    start = network.start_node[op]
    end = network.end_node[op]
    if not builder.used[here]:
        builder.used[here] = True
        _add(builder, AVAILABLE, ORIGIN, start, shop.available[here], HARD)
    if release_of(shop, op) > 0:
        _add(builder, RELEASE, ORIGIN, start, release_of(shop, op), HARD)
    if end != start:
        _add(builder, MIN_TIME, start, end, shop.min_time[op, here], HARD)
        _add(builder, MAX_TIME, end, start, -shop.max_time[op, here], HARD)
        if shop.weights[DEVIATION_TERM] > 0:
            _add(builder, DEVIATION, start, end, shop.time[op, here], shop.weights[DEVIATION_TERM])
            _add(builder, DEVIATION, end, start, -shop.time[op, here], shop.weights[DEVIATION_TERM])
    following = _next_op(shop, machine, op)
    if following != NONE:
        gap = network.end_offset[op] + shop.transport[here, machine[following]]
        _add(builder, ROUTE, end, network.start_node[following], gap, HARD)
        network.cost[end] -= shop.weights[WAITING_TERM]
        network.cost[network.start_node[following]] += shop.weights[WAITING_TERM]
    leaves, offset = leaving(shop, machine, network, op)
    _take_turn(builder, MACHINE, shop.unit[here], op, leaves, offset)
    if shop.resource[op, here] != NONE:
        _take_turn(builder, RESOURCE, shop.resource[op, here], op, end, network.end_offset[op])
    if shop.first_window[here] < shop.first_window[here + 1]:
        network.window_arc[op] = builder.arcs[0]
        _add(builder, DOWNTIME, ORIGIN, start, 0.0, HARD)
        _add(builder, DOWNTIME, leaves, ORIGIN, offset - FAR, HARD)


@inner_kernel
def _take_turn(builder: Builder, rule: int, unit: int, op: int, leaves: int, offset: float) -> None:
    start = builder.network.start_node[op]
    if builder.holder[unit] != NONE and builder.free_node[unit] != start:
        _add(builder, rule, builder.free_node[unit], start, builder.free_offset[unit], HARD)
    builder.holder[unit] = op
    builder.free_node[unit] = leaves
    builder.free_offset[unit] = offset


@kernel
def _cast_order(shop: Shop, order: np.ndarray) -> np.ndarray:
    """The casts in row order or, if their order is free, in that of their first castings."""
    casts = np.arange(len(shop.setup))
    if shop.free_cast_order:
        count = 0
        for op in order:
            cast = shop.cast_of[shop.charge_of[op]]
            if cast != NONE and op == casting_of(shop, shop.first_member[cast]):
                casts[count] = cast
                count += 1
    return casts


@inner_kernel
def _add_cast(builder: Builder, shop: Shop, cast: int, previous: int) -> None:
    """The setup after the `previous` cast on its caster, and no break between its charges."""
    network = builder.network
    for member in range(shop.first_member[cast], shop.first_member[cast + 1]):
        start = network.start_node[casting_of(shop, member)]
        if member > shop.first_member[cast]:
            before = casting_of(shop, member - 1)
            _add(builder, CONTINUITY, network.end_node[before], start, network.end_offset[before], HARD)
            _add(builder, CONTINUITY, start, network.end_node[before], -network.end_offset[before], HARD)
        elif previous != NONE:
            before = casting_of(shop, shop.first_member[previous + 1] - 1)
            gap = network.end_offset[before] + shop.setup[previous, cast]
            _add(builder, SETUP, network.end_node[before], start, gap, HARD)


@inner_kernel
def _add_limits(builder: Builder, shop: Shop, machine: np.ndarray, charge: int) -> None:
    """A charge's sojourn limit, deadline and due date, and its part in the makespan."""
    network = builder.network
    _, _, _, earliness, tardiness = shop.weights
    first = shop.sojourn_from[charge]
    last = last_op(shop.first_op, charge)
    end = network.end_node[last]
    offset = network.end_offset[last]
    if shop.max_sojourn[charge] < np.inf and first != last:
        gap = -shop.max_sojourn[charge] - network.end_offset[first]
        _add(builder, SOJOURN, network.start_node[last], network.end_node[first], gap, HARD)
    if shop.deadline[charge] < np.inf:
        _add(builder, DEADLINE, end, ORIGIN, offset - shop.deadline[charge], HARD)
    if earliness > 0 and not np.isnan(shop.due[charge]):
        _add(builder, DUE, ORIGIN, end, shop.due[charge] - offset, earliness)
    if tardiness > 0 and not np.isnan(shop.due[charge]):
        _add(builder, DUE, end, ORIGIN, offset - shop.due[charge], tardiness)
    if builder.holder[shop.unit[machine[last]]] == last:
        _add(builder, MAKESPAN, end, FINISH, offset, HARD)
