"""Lower bounds on an aluminium plan's makespan, and proofs that its weights cannot be batched.

Moving a machine's last job to an idle machine delays nothing, so the bounds may assume that every cell
and every caster of the Smelter is used.
"""

import math

import numpy as np
from scipy.optimize import linear_sum_assignment

from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.core.base_plan import counted, once_per_plan
from scc_kit.core.report import plain
from scc_kit.core.smelter import Smelter, smelter_of, time_grain

MOST_ORDERS_ASSIGNED = 300  # the assignment bound on setups takes cubic time


def aluminium_bounds(plan: AluminiumPlan) -> dict[str, float]:
    """Named values that no schedule's makespan can be below."""
    return {name: round_up(plan, bound) for name, bound in _bounds(plan).items()}


def round_up(plan: AluminiumPlan, bound: float) -> float:
    """Raises a bound to the next value that a sum of the plan's times can take."""
    grain = time_grain(plan)
    return round(math.ceil(bound / grain - 1e-4) * grain, 9) if grain else float(bound)


@once_per_plan
def _bounds(plan: AluminiumPlan) -> dict[str, float]:
    smelter = smelter_of(plan)
    count, size = len(smelter.casting), smelter.batch_size
    short = -count % size  # what the small batch lacks
    head, tail = heads(smelter), tails(smelter)
    shortest = smallest_sums(smelter.casting)
    with_mates = np.maximum(smelter.casting + shortest[size - short - 1], shortest[size - short])
    cell_work = smelter.electrolysis.sum() + _total_setup(smelter)
    first_batches = head[np.arange(1, smelter.casters + 1) * size - short]
    return {
        "longest order": (smelter.electrolysis + with_mates).max(),
        # The k cells that stop last leave at least k orders to be cast.
        "cell load": (cell_work + tail[1 : smelter.cells + 1].sum()) / smelter.cells,
        # The kth caster to start needs k whole batches to have left the cells.
        "caster load": (first_batches.sum() + shortest[-1]) / smelter.casters,
        # When the kth order leaves its cell, it and all later ones are still to be cast.
        "orders still to cast": (head[1:] + tail[:0:-1]).max(),
    }


def _total_setup(smelter: Smelter) -> float:
    """A bound on the total setup time: all orders but one a cell follow another, each a different one."""
    count, cells = len(smelter.casting), smelter.cells
    if count > MOST_ORDERS_ASSIGNED:
        both_ways = smelter.setup, smelter.setup.T
        return max(smallest_sums(shortest_setups(setup))[count - cells] for setup in both_ways)
    cost = np.zeros((count + cells, count + cells))  # the extra rows and columns are the cells' two ends
    cost[:count, :count] = smelter.setup
    cost[count:, count:] = np.inf
    np.fill_diagonal(cost, np.inf)
    return float(cost[linear_sum_assignment(cost)].sum())


def smallest_sums(values: np.ndarray) -> np.ndarray:
    """Entry k is the sum of the k smallest values."""
    return np.concatenate([[0.0], np.cumsum(np.sort(values))])


def shortest_setups(setup: np.ndarray) -> np.ndarray:
    """The shortest setup before each order."""
    if len(setup) == 1:
        return np.zeros(1)
    return setup.min(axis=0, where=~np.eye(len(setup), dtype=bool), initial=np.inf)


def heads(smelter: Smelter) -> np.ndarray:
    """Entry k is a time before which k orders cannot have left their cells."""
    work, setups = smallest_sums(smelter.electrolysis), smallest_sums(shortest_setups(smelter.setup))
    head = np.zeros(len(work))
    for count in range(1, len(work)):
        # Among the longest 1 + (r - 1) * cells of the orders, some r share a cell.
        sharing = np.arange(1, math.ceil(count / smelter.cells) + 1)
        skipped = count - 1 - (sharing - 1) * smelter.cells
        one_cell = work[skipped + sharing] - work[skipped] + setups[sharing - 1]
        all_cells = work[count] + setups[max(0, count - smelter.cells)]
        head[count] = max(one_cell.max(), all_cells / smelter.cells)
    return head


def tails(smelter: Smelter) -> np.ndarray:
    """Entry k is a time in which the batches that hold any k orders cannot be cast."""
    work, size = smallest_sums(smelter.casting), smelter.batch_size
    short = -len(smelter.casting) % size
    tail = np.zeros(len(work))
    for count in range(1, len(work)):
        batches = math.ceil(count / size)
        busiest = np.arange(1, min(batches, smelter.casters) + 1)
        # The r casters with the most batches have at least this many between them.
        share = busiest * (batches // smelter.casters) + np.minimum(busiest, batches % smelter.casters)
        tail[count] = max((work[share * size - short] / busiest).max(), work[count] / smelter.casters)
    return tail


def aluminium_impossibilities(plan: AluminiumPlan) -> list[str]:
    """Proved reasons why the plan has no schedule. Only weights can cause that. Some cases go unnoticed."""
    smelter, limit = smelter_of(plan), plain(plan.max_batch_weight)
    names, size, count = list(plan.order), smelter.batch_size, len(plan.order)
    lightest, short = smallest_sums(smelter.weight), -count % size
    if np.sort(smelter.weight)[-size:].sum() <= smelter.max_weight:
        return []
    above = f"above the max_batch_weight of {limit}"
    if heavy := [order for order in plan.order.values() if order.weight > smelter.max_weight]:
        return [f"Order {order.name} alone weighs {plain(order.weight)}, {above}." for order in heavy]
    slack = 1e-12 * lightest[-1]  # rounding in the running sums
    if lightest[-1] > plan.batches * smelter.max_weight + slack:
        room = f"{plan.batches} batch{'es' * (plan.batches > 1)} of at most {limit}"
        return [f"The orders weigh {plain(lightest[-1])} in all, too much for {room}."]
    by_weight = np.argsort(-smelter.weight, kind="stable")
    for heavy_count in range(1, count + 1):
        # However many batches the heaviest orders are spread over, fill those with the lightest orders.
        batches = np.arange(math.ceil(heavy_count / size), min(heavy_count, plan.batches) + 1)
        fillers = np.maximum(0, batches * size - short - heavy_count)
        weight = lightest[-1] - lightest[count - heavy_count] + lightest[fillers]
        if (weight > batches * smelter.max_weight + slack).all():
            listed = ", ".join(names[order] for order in by_weight[: min(heavy_count, 8)])
            listed += f" and {heavy_count - 8} more" * (heavy_count > 8)
            filled = f"Even if the lightest orders fill the batches of {size}"
            return [f"{filled}, a batch with one of {listed} is {above}."]
    full = plan.batches - 1
    if short and lightest[full * size] > full * smelter.max_weight + slack:
        weighs = f"{counted(full * size, 'order')} weigh {plain(lightest[full * size])}"
        return [f"Even the lightest {weighs}, so one of the full batches is {above}."]
    return []
