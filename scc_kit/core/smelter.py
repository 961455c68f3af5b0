"""An aluminium plan as arrays, and the way back from cell queues and batches to a schedule."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.core.base_plan import once_per_plan
from scc_kit.core.schema import SCHEDULE_COLUMNS

WEIGHT_SLACK = 1e-9  # what the checker forgives, so that 1.9 + 1.9 + 2.0 fits into 5.8


class Smelter(NamedTuple):
    """Orders are numbered from 0 in row order. Machines that no schedule could use are left out."""

    electrolysis: np.ndarray
    casting: np.ndarray
    weight: np.ndarray
    setup: np.ndarray  # [before, after]
    cells: int
    casters: int
    batch_size: int
    max_weight: float


@once_per_plan
def smelter_of(plan: AluminiumPlan) -> Smelter:
    """An aluminium plan's times and weights as arrays, with the orders numbered from 0."""
    orders = list(plan.order.values())
    number = {name: index for index, name in enumerate(plan.order)}
    setup = np.zeros((len(orders), len(orders)))
    for (before, after), time in plan._setups.items():
        setup[number[before], number[after]] = time
    np.fill_diagonal(setup, 0.0)
    return Smelter(
        np.array([order.electrolysis_time for order in orders], dtype=float),
        np.array([order.casting_time for order in orders], dtype=float),
        np.array([order.weight for order in orders], dtype=float),
        setup,
        min(plan.cells, len(orders)),
        min(plan.casters, plan.batches),
        min(plan.batch_size, len(orders)),
        float(plan.max_batch_weight) + WEIGHT_SLACK,
    )


@once_per_plan
def time_grain(plan: AluminiumPlan) -> float:
    """The largest step that divides every time, and so the best makespan too. 0 if it is below 0.001."""
    smelter = smelter_of(plan)
    times = np.unique(np.concatenate([smelter.electrolysis, smelter.casting, list(plan._setups.values())]))
    thousandths = np.round(times * 1000)
    if np.abs(times - thousandths / 1000).max() > 1e-12:
        return 0.0
    return float(np.gcd.reduce(thousandths.astype(np.int64))) / 1000


def earliest_schedule(
    plan: AluminiumPlan,
    queues: Iterable[Iterable[int]],
    batches: Iterable[Iterable[int]],
    casters: Sequence[int] | np.ndarray | None = None,
) -> pd.DataFrame:
    """Starts everything as early as it can, given each cell's queue of orders and the batches in turn.

    Batch k goes to `casters[k]`, or else to the caster that is free first.
    """
    smelter, names = smelter_of(plan), list(plan.order)
    rows, release = [], {}
    for cell, queue in enumerate(queues, 1):
        before = None
        for order in queue:
            start = 0.0 if before is None else release[before] + smelter.setup[before, order]
            release[order], before = start + smelter.electrolysis[order], order
            rows.append((order, 1, "electrolysis", f"Cell {cell}", start, release[order]))
    free = np.zeros(plan.casters)
    batch_of: dict[int, str] = {}
    for index, batch in enumerate(map(list, batches)):
        caster = int(free.argmin()) if casters is None else casters[index]
        start = max(free[caster], *(release[order] for order in batch))
        free[caster] = start + smelter.casting[batch].sum()
        batch_of |= dict.fromkeys(batch, f"B{index + 1}")
        rows += [(order, 2, "casting", f"Caster {caster + 1}", start, free[caster]) for order in batch]
    table = [(names[order], batch_of[order], *rest) for order, *rest in rows]
    return pd.DataFrame(table, columns=SCHEDULE_COLUMNS)
