"""The earliest times that keep every hard rule, or a cycle of rules that cannot all hold."""

import numpy as np

from scc_kit.timing.jit import kernel
from scc_kit.timing.network import DEVIATION, FAR, ORIGIN, Network, leaving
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
    nodes = waiting = len(times)
    moved = np.ones(nodes, np.bool_)
    node = work = 0
    step = 1
    while waiting:
        if moved[node]:
            moved[node] = False
            waiting -= 1
            work += 1
            arc = network.first_out[node]
            while arc != NONE:
                after = network.head[arc]
                needed = times[node] + network.gap[arc]
                if needed > times[after] + SLACK and (
                    network.price[arc] == np.inf
                    or (standard and network.rule[arc] == DEVIATION and network.gap[arc] > 0)
                ):
                    times[after] = needed
                    parent[after] = arc
                    waiting += not moved[after]
                    moved[after] = True
                arc = network.next_out[arc]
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
    any_sent = False
    limit = np.full(len(machine), FAR)  # by operation: the latest time of the node at which it leaves
    for op, arc in enumerate(network.window_arc):
        if arc == NONE:
            continue
        node, offset = leaving(shop, machine, network, op)
        for window in range(shop.first_window[machine[op]], shop.first_window[machine[op] + 1]):
            opens, closes = shop.windows[window]
            if times[node] + offset <= opens + SLACK and not_before[op] < closes - SLACK:
                limit[op] = opens
                break
            network.gap[arc] = closes
            if times[network.start_node[op]] < closes - SLACK:
                any_sent = True
                break
        limit[op] -= offset
    if not any_sent:
        for op, arc in enumerate(network.window_arc):
            if arc != NONE:
                network.gap[arc + 1] = -limit[op]
    return any_sent
