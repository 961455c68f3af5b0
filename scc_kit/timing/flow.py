"""From feasible times to optimal ones, through the dual of the timing LP: a minimum-cost flow.

A node that gains by being later is a source, and one that loses is a sink. Flow may use a rule only while
the rule is tight. Each round moves one source later, with all that it pushes, until it touches a sink.
This is the successive shortest path method, with the times as its potentials.
"""

from typing import NamedTuple

import numpy as np

from scc_kit.timing.jit import inner_kernel, kernel
from scc_kit.timing.network import FINISH, ORIGIN, Network
from scc_kit.timing.shop import NONE

TIGHT = 1e-9  # of time
EMPTY = 1e-12  # of flow, as a share of the largest weight
UNLISTED = NONE - 1


class Flow(NamedTuple):
    """Only an arc that has carried flow can be walked backward, so it joins its head's list no sooner."""

    amount: np.ndarray  # by arc
    excess: np.ndarray  # by node: positive at a source, negative at a sink
    first_in: np.ndarray  # by node: linked lists of its arcs
    next_in: np.ndarray


class Paths(NamedTuple):
    """Dijkstra's search from one source. The length of an arc is its slack."""

    distance: np.ndarray
    via: np.ndarray  # an arc, or ~arc if it is walked backward
    is_reached: np.ndarray
    reached: np.ndarray  # a queue of the nodes whose distance is final
    fringe: np.ndarray  # the nodes that have been seen further away


@kernel
def cheapest_times(network: Network, times: np.ndarray) -> None:
    """Changes feasible `times` in place into those of least cost."""
    nodes = len(times)
    arcs = len(network.tail)
    flow = Flow(
        np.zeros(arcs), -network.cost, np.full(nodes, NONE, np.int32), np.full(arcs, UNLISTED, np.int32)
    )
    via = np.empty(nodes, np.int32)
    paths = Paths(
        np.full(nodes, np.inf), via, np.zeros(nodes, np.bool_), np.empty_like(via), np.empty_like(via)
    )
    _start_late(network, times)
    empty = EMPTY * _fill_missed_rules(network, times, flow)
    for source in range(nodes - 1, -1, -1):
        while flow.excess[source] > empty:
            sink = _push_to_sink(network, times, flow, paths, source, empty)
            if sink == NONE:  # only rounding is left at this source
                break
            _augment(network, flow, via, source, sink)
    origin = times[ORIGIN]
    for node in range(nodes):
        times[node] -= origin


@inner_kernel
def _start_late(network: Network, times: np.ndarray) -> None:
    """Moves every node but the sinks as late as it is free to go, which leaves little to route."""
    for node in range(len(times) - 1, FINISH, -1):
        if network.cost[node] <= 0:
            latest = np.inf
            arc = network.first_out[node]
            while arc != NONE:
                latest = min(latest, times[network.head[arc]] - network.gap[arc])
                arc = network.next_out[arc]
            times[node] = max(times[node], latest)


@inner_kernel
def _fill_missed_rules(network: Network, times: np.ndarray, flow: Flow) -> float:
    """A soft rule that `times` miss carries its whole price. Returns the largest price or excess."""
    largest = 0.0
    for arc, price in enumerate(network.price):
        if price < np.inf:
            largest = max(largest, price)
            if times[network.head[arc]] - times[network.tail[arc]] < network.gap[arc] - TIGHT:
                _carry(network, flow, arc, price)
                flow.excess[network.tail[arc]] -= price
                flow.excess[network.head[arc]] += price
    for excess in flow.excess:
        largest = max(largest, abs(excess))
    return largest


@inner_kernel
def _carry(network: Network, flow: Flow, arc: int, amount: float) -> None:
    flow.amount[arc] += amount
    if flow.next_in[arc] == UNLISTED:
        flow.next_in[arc] = flow.first_in[network.head[arc]]
        flow.first_in[network.head[arc]] = arc


@inner_kernel
def _push_to_sink(
    network: Network, times: np.ndarray, flow: Flow, paths: Paths, source: int, empty: float
) -> int:
    """Moves `source` later, with all that it pushes, until it touches a sink. Returns that, or NONE."""
    distance, _, is_reached, reached, fringe = paths
    distance[source] = level = 0.0
    count = _reach(paths, source, 0)
    scanned = seen = 0
    sink = NONE
    while sink == NONE:
        if scanned < count:
            sink, count, seen = _scan(network, times, flow, paths, reached[scanned], count, seen, empty)
            scanned += 1
            continue
        nearest, seen = _nearest(paths, seen)
        if nearest == NONE:
            break
        level = distance[nearest]
        count = _reach(paths, nearest, count)
        if flow.excess[nearest] < -empty:
            sink = nearest
    for node in reached[:count]:
        if sink != NONE:
            times[node] += level - distance[node]
        distance[node] = np.inf
        is_reached[node] = False
    for node in fringe[:seen]:
        distance[node] = np.inf
    return sink


@inner_kernel
def _reach(paths: Paths, node: int, count: int) -> int:
    paths.reached[count] = node
    paths.is_reached[node] = True
    return count + 1


@inner_kernel
def _nearest(paths: Paths, seen: int) -> tuple[int, int]:
    """Drops the reached nodes from the fringe. Returns the nearest of the rest or NONE, and their number."""
    nearest = NONE
    least = np.inf
    kept = 0
    for node in paths.fringe[:seen]:
        if not paths.is_reached[node]:
            paths.fringe[kept] = node
            kept += 1
            if paths.distance[node] < least:
                least = paths.distance[node]
                nearest = node
    return nearest, kept


@inner_kernel
def _scan(
    network: Network,
    times: np.ndarray,
    flow: Flow,
    paths: Paths,
    node: int,
    count: int,
    seen: int,
    empty: float,
) -> tuple[int, int, int]:
    """Follows `node`'s arcs that have room. Returns a sink or NONE, and the sizes of queue and fringe."""
    level = paths.distance[node]
    sink = NONE
    for backward in range(2):
        arc = flow.first_in[node] if backward else network.first_out[node]
        while arc != NONE:
            other = network.tail[arc] if backward else network.head[arc]
            room = flow.amount[arc] if backward else network.price[arc] - flow.amount[arc]
            if room > empty and not paths.is_reached[other]:
                slack = times[other] - times[node] + (network.gap[arc] if backward else -network.gap[arc])
                if slack <= TIGHT:
                    paths.distance[other] = level
                    paths.via[other] = ~arc if backward else arc
                    count = _reach(paths, other, count)
                    if flow.excess[other] < -empty:
                        sink = other
                elif level + slack < paths.distance[other]:
                    if paths.distance[other] == np.inf:
                        paths.fringe[seen] = other
                        seen += 1
                    paths.distance[other] = level + slack
                    paths.via[other] = ~arc if backward else arc
            arc = flow.next_in[arc] if backward else network.next_out[arc]
    return sink, count, seen


@inner_kernel
def _augment(network: Network, flow: Flow, via: np.ndarray, source: int, sink: int) -> None:
    """Sends as much as the path from `source` to `sink` has room for."""
    amount = min(flow.excess[source], -flow.excess[sink])
    node = sink
    while node != source:
        arc = via[node]
        amount = min(amount, flow.amount[~arc] if arc < 0 else network.price[arc] - flow.amount[arc])
        node = network.head[~arc] if arc < 0 else network.tail[arc]
    flow.excess[source] -= amount
    flow.excess[sink] += amount
    node = sink
    while node != source:
        arc = via[node]
        if arc < 0:
            flow.amount[~arc] -= amount
        else:
            _carry(network, flow, arc, amount)
        node = network.head[~arc] if arc < 0 else network.tail[arc]
