"""How many event points a model needs. An event point is a place in a machine's queue."""

import math
from typing import NamedTuple

import numpy as np

from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.core.bounds.aluminium import heads, shortest_setups, smallest_sums, tails
from scc_kit.core.smelter import smelter_of


class Points(NamedTuple):
    cell: int  # |N1|
    caster: int  # |N2|


def fewest_points(plan: AluminiumPlan) -> Points:
    """The paper's lower limit: with fewer, the work does not fit."""
    return Points(math.ceil(len(plan.order) / plan.cells), math.ceil(plan.batches / plan.casters))


def most_points(plan: AluminiumPlan) -> Points:
    """The paper's estimate of an upper limit: the jobs that a machine, shortest first, ends in its share."""
    smelter = smelter_of(plan)
    line = smelter.electrolysis.argsort(kind="stable")
    in_cell = smelter.electrolysis[line] + np.append(0.0, smelter.setup[line[:-1], line[1:]])
    in_caster = np.add.reduceat(np.sort(smelter.casting), range(0, len(line), plan.batch_size))
    counts = []
    for times, machines in (in_cell, plan.cells), (np.sort(in_caster), plan.casters):
        counts.append(int((times.cumsum() < math.ceil(times.sum() / machines)).sum()))
    return Points(*map(max, counts, fewest_points(plan)))


def safe_points(plan: AluminiumPlan, makespan: float = math.inf) -> Points:
    """Enough for some optimal schedule, if the optimum is at most `makespan`.

    Some optimal schedule uses every machine, and no queue of its can be longer than what fits in the time.
    """
    smelter, count = smelter_of(plan), len(plan.order)
    short, limit = -count % smelter.batch_size, makespan * (1 + 1e-9)
    in_cell = smallest_sums(smelter.electrolysis)[1:] + smallest_sums(shortest_setups(smelter.setup))[:-1]
    in_caster = smallest_sums(smelter.casting)[smelter.batch_size - short :: smelter.batch_size]
    cell = int((in_cell + tails(smelter)[1] <= limit).sum())
    caster = int((heads(smelter)[smelter.batch_size - short] + in_caster <= limit).sum())
    needed = min(cell, count - smelter.cells + 1), min(caster, plan.batches - smelter.casters + 1)
    return Points(*map(max, needed, fewest_points(plan)))
