"""The earliest times that keep every hard rule, or a cycle of rules that cannot all hold."""

import numpy as np

from scc_kit.timing.jit import kernel
from scc_kit.timing.network import DEVIATION, FAR, ORIGIN, Network
from scc_kit.timing.shop import NONE, Shop

SLACK = 1e-8  # rounding must not turn a cycle of length zero into a conflict


@kernel
def _node_on_cycle(tail: np.ndarray, parent: np.ndarray) -> int:
    walk = np.full(len(parent), NONE, np.int32)
    for origin in range(len(parent)):
        node = origin
        while walk[node] == NONE and parent[node] != NONE:
            walk[node] = origin
            node = tail[parent[node]]
        if walk[node] == origin:
            return node
    return NONE


@kernel
def longest_paths(network: Network, times: np.ndarray, parent: np.ndarray, standard: np.bool_) -> int:
    """Raises `times` until all hard rules hold, and notes in `parent` the arc that last raised each node.

    Returns NONE, or a node on a positive cycle of `parent`. This is Bellman-Ford with sweeps in turn
    forward and backward (Yen 1970), which skip the nodes that have not moved.
    With `standard`, no step that has a deviation cost may be shorter than its standard time.
    """
    head, gap, price, next_out, first_out = (
        network.head,
        network.gap,
        network.price,
        network.next_out,
        network.first_out,
    )
    nodes = len(times)
    moved, waiting, work = np.ones(nodes, np.bool_), nodes, 0
    node, step = 0, 1
    while waiting:
        if moved[node]:
            moved[node] = False
            waiting -= 1
            work += 1
            arc = first_out[node]
            while arc != NONE:
                after, needed = head[arc], times[node] + gap[arc]
                if needed > times[after] + SLACK and (
                    price[arc] == np.inf or (standard and network.rule[arc] == DEVIATION and gap[arc] > 0)
                ):
                    times[after], parent[after] = needed, arc
                    if not moved[after]:
                        moved[after] = True
                        waiting += 1
                arc = next_out[arc]
        node += step
        if node < 0 or node == nodes:
            step = -step
            node += step
            if work > 3 * nodes or parent[ORIGIN] != NONE:
                work = 0
                on_cycle = _node_on_cycle(network.tail, parent)
                if on_cycle != NONE:
                    return on_cycle
    return NONE if parent[ORIGIN] == NONE else _node_on_cycle(network.tail, parent)


@kernel
def clear_downtime(
    shop: Shop, machine: np.ndarray, network: Network, times: np.ndarray, not_before: np.ndarray
) -> bool:
    """Sends each operation that meets a downtime past it, and says whether any had to go.

    At the earliest times, such an operation cannot be over before the downtime, so nothing is lost.
    Once none has to go, each is also told to be over before its next downtime.
    """
    gap, any_sent = network.gap, False
    limit = np.full(len(machine), FAR)
    for op in range(len(machine)):
        arc = network.window_arc[op]
        if arc == NONE:
            continue
        start = times[network.start_node[op]]
        leaves = times[network.tail[arc + 1]] + _leaving_offset(shop, machine, network, op)
        for window in range(shop.first_window[machine[op]], shop.first_window[machine[op] + 1]):
            opens, closes = shop.windows[window]
            if leaves <= opens + SLACK and not_before[op] < closes - SLACK:
                limit[op] = opens
                break
            gap[arc] = closes
            if start < closes - SLACK:
                any_sent = True
                break
    for op in range(len(machine) * (not any_sent)):
        if network.window_arc[op] != NONE:
            gap[network.window_arc[op] + 1] = _leaving_offset(shop, machine, network, op) - limit[op]
    return any_sent


@kernel
def _leaving_offset(shop: Shop, machine: np.ndarray, network: Network, op: int) -> float:
    if shop.blocking[machine[op]] and op + 1 < shop.first_op[shop.charge_of[op] + 1]:
        return -shop.transport[machine[op], machine[op + 1 if machine[op + 1] != NONE else op + 2]]
    return network.end_offset[op]
