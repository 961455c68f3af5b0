"""The timing engine's network for a repair: anchors stay put, change has a price, and limits can give."""

from typing import NamedTuple

import numpy as np

from scc_kit.repair.pins import ASIDE, BREAK, DEADLINE, KINDS, LEAVE, SOJOURN, Draft, Pins
from scc_kit.timing.arrays import last_op
from scc_kit.timing.jit import inner_kernel, kernel
from scc_kit.timing.network import (
    AVAILABLE,
    CONTINUITY,
    DUE,
    FINISH,
    HARD,
    MACHINE,
    MAKESPAN,
    ORIGIN,
    SETUP,
    Builder,
    Network,
    leaving,
)
from scc_kit.timing.network import _add as add_arc
from scc_kit.timing.network import _add_limits as add_limits
from scc_kit.timing.network import _add_operation as add_operation
from scc_kit.timing.network import _without_arcs as without_arcs
from scc_kit.timing.shop import MAKESPAN_TERM, NONE, Shop

MORE_ARCS = 8  # for each operation, beyond those of the engine
# Among equal repairs, these count as so many units of moving a start:
CHANGED_LENGTH = 4.0  # a unit by which a step's length differs from what was told
PAST_A_LIMIT = 16.0  # a unit by which a lifted limit is missed


class Prices(NamedTuple):
    change: float  # of moving a step's start by one unit of time
    tie_break: float  # tiny, or 0 while ties do not matter
    excess: np.ndarray  # by kind of limit: of missing it by one unit; infinite if it must hold


class Built(NamedTuple):
    network: Network
    limit_arc: np.ndarray  # by [kind, charge], or NONE
    casts_agree: bool  # if not, a cast is on two casters or has another inside it


@kernel
def build(shop: Shop, pins: Pins, draft: Draft, order: np.ndarray, prices: Prices) -> Built:
    builder = _builder(shop, draft.machine, order)
    network = builder.network
    limit_arc = np.full((KINDS, len(shop.cast_of)), NONE, np.int32)
    for op in order:
        if not np.isnan(pins.pinned[op]):
            _add_anchor(builder, shop, pins, draft, op, prices)
    for op in order:
        if np.isnan(pins.pinned[op]) and draft.machine[op] != NONE:
            _add_open(builder, shop, pins, draft, op, prices, limit_arc)
    last = pins.last_casting.copy()
    casts_agree = True
    for index in range(len(order) if shop.free_cast_order else len(shop.members)):
        op = order[index] if shop.free_cast_order else last_op(shop.first_op, shop.members[index])
        charge = shop.charge_of[op]
        if (
            shop.cast_of[charge] != NONE
            and op == last_op(shop.first_op, charge)
            and np.isnan(pins.pinned[op])
        ):
            casts_agree &= _add_casting(builder, shop, pins, draft, op, last, prices, limit_arc)
    for charge in range(len(shop.cast_of)):
        add_limits(builder, shop, draft.machine, charge)
        _add_liftable(builder, shop, pins, draft, charge, prices, limit_arc)
    add_arc(builder, MAKESPAN, ORIGIN, FINISH, pins.past_end, HARD)
    network.cost[ORIGIN] = -shop.weights[MAKESPAN_TERM]
    network.cost[FINISH] = shop.weights[MAKESPAN_TERM]
    arcs = builder.arcs[0]
    tail, head, gap, price, rule, first_out, next_out = network[:7]
    by_arc = tail[:arcs], head[:arcs], gap[:arcs], price[:arcs], rule[:arcs], first_out, next_out[:arcs]
    return Built(Network(*by_arc, *network[7:]), limit_arc, casts_agree)


@kernel
def _builder(shop: Shop, machine: np.ndarray, order: np.ndarray) -> Builder:
    nodes = without_arcs(shop, machine, order)
    most = len(nodes.tail) + MORE_ARCS * len(order)
    ends = np.empty(most, np.int32), np.empty(most, np.int32)
    rules = np.empty(most), np.empty(most), np.empty(most, np.int8)
    network = Network(*ends, *rules, nodes.first_out, np.empty(most, np.int32), *nodes[7:])
    holder = np.full(shop.units, NONE, np.int64)
    used = np.ones(shop.units, np.bool_)  # `pins.ready` holds when a machine is available
    return Builder(network, np.zeros(1, np.int64), used, holder, np.zeros_like(holder), np.zeros(shop.units))


@inner_kernel
def _keep_near(builder: Builder, tail: int, head: int, gap: float, price: float) -> None:
    add_arc(builder, DUE, tail, head, gap, price)
    add_arc(builder, DUE, head, tail, -gap, price)


@inner_kernel
def _keep_length(builder: Builder, shop: Shop, pins: Pins, op: int, here: int, prices: Prices) -> None:
    start = builder.network.start_node[op]
    end = builder.network.end_node[op]
    if prices.tie_break > 0 and start != end:
        length = shop.time[op, here] if np.isnan(pins.told_length[op]) else pins.told_length[op]
        _keep_near(builder, start, end, length, CHANGED_LENGTH * prices.tie_break)


@inner_kernel
def _add_anchor(builder: Builder, shop: Shop, pins: Pins, draft: Draft, op: int, prices: Prices) -> None:
    """It waits for nothing and meets no downtime. What follows it on its machine is left to `_add_open`."""
    network = builder.network
    add_operation(builder, shop, draft.machine, op)
    builder.holder[shop.unit[draft.machine[op]]] = NONE
    network.window_arc[op] = NONE
    _keep_near(builder, ORIGIN, network.start_node[op], pins.pinned[op], HARD)
    _keep_length(builder, shop, pins, op, draft.machine[op], prices)
    add_arc(builder, MAKESPAN, network.end_node[op], FINISH, network.end_offset[op], HARD)


@inner_kernel
def _add_open(
    builder: Builder, shop: Shop, pins: Pins, draft: Draft, op: int, prices: Prices, limit_arc: np.ndarray
) -> None:
    network = builder.network
    here = draft.machine[op]
    start = network.start_node[op]
    keeper = pins.keeper[shop.unit[here]]
    if keeper != NONE and builder.holder[shop.unit[here]] == NONE:
        add_arc(builder, MACHINE, network.end_node[keeper], start, network.end_offset[keeper], HARD)
        leaves, offset = leaving(shop, draft.machine, network, keeper)
        if leaves not in (start, network.end_node[keeper]):
            _add_limit(
                builder, draft, ASIDE, shop.charge_of[keeper], leaves, start, offset, prices, limit_arc
            )
    add_operation(builder, shop, draft.machine, op)
    add_arc(builder, AVAILABLE, ORIGIN, start, pins.ready[op, here], HARD)
    _keep_length(builder, shop, pins, op, here, prices)
    if prices.change + prices.tie_break > 0 and not np.isnan(pins.told_start[op]):
        _keep_near(builder, ORIGIN, start, pins.told_start[op], prices.change + prices.tie_break)


@inner_kernel
def _add_limit(
    builder: Builder,
    draft: Draft,
    kind: int,
    charge: int,
    tail: int,
    head: int,
    gap: float,
    prices: Prices,
    limit_arc: np.ndarray,
) -> None:
    if not draft.lifted[kind, charge]:
        limit_arc[kind, charge] = builder.arcs[0]
        add_arc(builder, DUE, tail, head, gap, prices.excess[kind])
    elif prices.tie_break > 0:
        add_arc(builder, DUE, tail, head, gap, PAST_A_LIMIT * prices.tie_break)


@inner_kernel
def _add_casting(
    builder: Builder,
    shop: Shop,
    pins: Pins,
    draft: Draft,
    op: int,
    last: np.ndarray,
    prices: Prices,
    limit_arc: np.ndarray,
) -> bool:
    """It follows `last[caster]` without a break, or after a setup. Returns whether that is possible."""
    network = builder.network
    charge = shop.charge_of[op]
    start = network.start_node[op]
    previous = last[draft.machine[op]]
    last[draft.machine[op]] = op
    if pins.follows[charge] != NONE:
        before = last_op(shop.first_op, pins.follows[charge])
        end = network.end_node[before]
        add_arc(builder, CONTINUITY, end, start, network.end_offset[before], HARD)
        if not draft.lifted[BREAK, charge]:
            _add_limit(
                builder, draft, BREAK, charge, start, end, -network.end_offset[before], prices, limit_arc
            )
            return before == previous
    if previous != NONE:
        setup = shop.setup[shop.cast_of[shop.charge_of[previous]], shop.cast_of[charge]]
        add_arc(builder, SETUP, network.end_node[previous], start, network.end_offset[previous] + setup, HARD)
    return True


@inner_kernel
def _add_liftable(
    builder: Builder, shop: Shop, pins: Pins, draft: Draft, charge: int, prices: Prices, limit_arc: np.ndarray
) -> None:
    network = builder.network
    last = last_op(shop.first_op, charge)
    if pins.limit[SOJOURN, charge] < np.inf:
        first = pins.sojourn_from[charge]
        since = ORIGIN if first == NONE else network.end_node[first]
        gap = -pins.limit[SOJOURN, charge] - (0.0 if first == NONE else network.end_offset[first])
        _add_limit(builder, draft, SOJOURN, charge, network.start_node[last], since, gap, prices, limit_arc)
    if pins.limit[DEADLINE, charge] < np.inf:
        gap = network.end_offset[last] - pins.limit[DEADLINE, charge]
        _add_limit(builder, draft, DEADLINE, charge, network.end_node[last], ORIGIN, gap, prices, limit_arc)
    if pins.limit[LEAVE, charge] < np.inf:
        leaves, offset = leaving(shop, draft.machine, network, shop.first_op[charge])
        gap = offset - pins.limit[LEAVE, charge]
        _add_limit(builder, draft, LEAVE, charge, leaves, ORIGIN, gap, prices, limit_arc)
