"""From feasible times to optimal ones, through the dual of the timing LP: a minimum-cost flow.

A node that gains by being later is a source, and one that loses is a sink. Flow may use a rule only while
the rule is tight. Each round moves one source later, with all that it pushes, until it touches a sink.
This is the successive shortest path method, with the times as its potentials.
"""

import numpy as np

from scc_kit.timing.jit import kernel
from scc_kit.timing.network import ORIGIN, Network
from scc_kit.timing.shop import NONE

TIGHT = 1e-9  # of time
EMPTY = 1e-12  # of flow, as a share of the largest weight


@kernel
def _start_late(network: Network, times: np.ndarray) -> None:
    """Moves every node but the sinks as late as it is free to go, which leaves little to route."""
    for node in range(len(times) - 1, 1, -1):
        if network.cost[node] <= 0:
            latest, arc = np.inf, network.first_out[node]
            while arc != NONE:
                latest = min(latest, times[network.head[arc]] - network.gap[arc])
                arc = network.next_out[arc]
            times[node] = max(times[node], latest)


@kernel
def cheapest_times(network: Network, times: np.ndarray) -> None:
    """Changes feasible `times` in place into those of least cost."""
    tail, head, gap, price = network.tail, network.head, network.gap, network.price
    first_out, next_out = network.first_out, network.next_out
    nodes, arcs = len(times), len(tail)
    _start_late(network, times)

    # Only an arc that has carried flow can be walked backward, so it joins its head's list no sooner.
    first_in, next_in = np.full(nodes, NONE, np.int32), np.full(arcs, NONE - 1, np.int32)
    flow, excess, largest = np.zeros(arcs), -network.cost, 0.0
    for arc in range(arcs):
        if price[arc] < np.inf:
            largest = max(largest, price[arc])
            if times[head[arc]] - times[tail[arc]] < gap[arc] - TIGHT:
                flow[arc] = price[arc]
                excess[tail[arc]] -= price[arc]
                excess[head[arc]] += price[arc]
                next_in[arc], first_in[head[arc]] = first_in[head[arc]], arc
    for node in range(nodes):
        largest = max(largest, abs(excess[node]))
    empty = EMPTY * largest

    distance, via = (
        np.full(nodes, np.inf),
        np.empty(nodes, np.int32),
    )  # via: an arc, or ~arc if walked backward
    reached = np.empty(nodes, np.int32)  # a queue: those before `done` are scanned, the rest are at `level`
    is_reached = np.zeros(nodes, np.bool_)
    fringe = np.empty(nodes, np.int32)  # seen, but further than `level`
    for source in range(nodes - 1, -1, -1):
        while excess[source] > empty:
            reached[0], distance[source], is_reached[source] = source, 0.0, True
            done, count, fringe_count, level, sink = 0, 1, 0, 0.0, NONE
            while sink == NONE:
                if done == count:
                    level, nearest, kept = np.inf, NONE, 0
                    for index in range(fringe_count):
                        node = fringe[index]
                        if not is_reached[node]:
                            fringe[kept] = node
                            kept += 1
                            if distance[node] < level:
                                level, nearest = distance[node], node
                    fringe_count = kept
                    if nearest == NONE:
                        break
                    reached[count], is_reached[nearest] = nearest, True
                    count += 1
                    if excess[nearest] < -empty:
                        sink = nearest
                        break
                node = reached[done]
                done += 1
                for backward in range(2):
                    arc = first_in[node] if backward else first_out[node]
                    while arc != NONE:
                        other = tail[arc] if backward else head[arc]
                        room = flow[arc] if backward else price[arc] - flow[arc]
                        if room > empty and not is_reached[other]:
                            slack = times[other] - times[node] + (gap[arc] if backward else -gap[arc])
                            if slack <= TIGHT:
                                distance[other], via[other] = level, ~arc if backward else arc
                                reached[count], is_reached[other] = other, True
                                count += 1
                                if excess[other] < -empty:
                                    sink = other
                            elif level + slack < distance[other]:
                                if distance[other] == np.inf:
                                    fringe[fringe_count] = other
                                    fringe_count += 1
                                distance[other], via[other] = level + slack, ~arc if backward else arc
                        arc = next_in[arc] if backward else next_out[arc]

            for index in range(count):
                node = reached[index]
                if sink != NONE:
                    times[node] += level - distance[node]
                distance[node], is_reached[node] = np.inf, False
            for index in range(fringe_count):
                distance[fringe[index]] = np.inf
            if sink == NONE:  # only rounding is left at this source
                break

            amount, node = min(excess[source], -excess[sink]), sink
            while node != source:
                arc = via[node]
                amount = min(amount, flow[~arc] if arc < 0 else price[arc] - flow[arc])
                node = head[~arc] if arc < 0 else tail[arc]
            excess[source] -= amount
            excess[sink] += amount
            node = sink
            while node != source:
                arc = via[node]
                if arc < 0:
                    flow[~arc] -= amount
                    node = head[~arc]
                else:
                    flow[arc] += amount
                    if next_in[arc] < NONE:
                        next_in[arc], first_in[node] = first_in[node], arc
                    node = tail[arc]
    origin = times[ORIGIN]
    for node in range(nodes):
        times[node] -= origin
