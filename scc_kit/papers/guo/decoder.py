"""The decoding scheme of section 4 (2): from the cells' queues to batches, casters and a makespan."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.core.smelter import Smelter, earliest_schedule, smelter_of
from scc_kit.papers.guo.operators import form
from scc_kit.timing.arrays import sort_by
from scc_kit.timing.batching import lighten
from scc_kit.timing.jit import kernel


class Decoded(NamedTuple):
    """What an individual stands for.

    Attributes:
        release: When each order leaves its cell.
        batches: The orders of each batch, in the turn in which they are cast.
        makespan: When the last batch ends.
        overweight: The weight above the limit, summed over the batches.
        schedule: The schedule's table. It is valid unless `overweight` is positive.
    """

    release: np.ndarray
    batches: list[np.ndarray]
    makespan: float
    overweight: float
    schedule: pd.DataFrame


def decode(plan: AluminiumPlan, individual: ArrayLike) -> Decoded:
    """Times the cells' queues, and then batches and casts first come, first served.

    Args:
        plan: An aluminium plan.
        individual: Each order's number, from 0, once: the matrix A of (31), flat or in rows.
    """
    smelter = smelter_of(plan)
    individual = np.ravel(individual)
    require_individuals(individual[None], len(plan.order), "The individual")
    line = individual.astype(np.int64)
    release = _release_times(smelter, line)
    makespan, overweight = _batch_and_cast(smelter, line, release)
    batches = np.split(line, range(smelter.batch_size, len(line), smelter.batch_size))
    in_turn = sorted(batches, key=lambda batch: release[batch].max())
    schedule = earliest_schedule(plan, form(individual, smelter.cells), in_turn)
    return Decoded(release, in_turn, makespan, overweight, schedule)


def require_individuals(population: np.ndarray, orders: int, source: str) -> None:
    """The kernels do not check their indices, so nothing else may reach them."""
    if population.shape[1:] != (orders,) or (np.sort(population) != np.arange(orders)).any():
        raise ValueError(f"{source} must hold each of the order numbers 0 to {orders - 1} exactly once.")


@kernel
def evaluate(smelter: Smelter, population: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The makespan and the overweight of each individual. It makes no table, and checks nothing.

    Args:
        smelter: The plan as arrays, from `smelter_of`.
        population: An array of whole numbers, with an individual in each row.
    """
    makespan = np.empty(len(population))
    overweight = np.empty(len(population))
    for row in range(len(population)):
        line = population[row].copy()
        makespan[row], overweight[row] = _batch_and_cast(smelter, line, _release_times(smelter, line))
    return makespan, overweight


@kernel
def _release_times(smelter: Smelter, individual: np.ndarray) -> np.ndarray:
    """Step 1: when each order leaves its cell."""
    release = np.empty(len(individual))
    each, left_over = divmod(len(individual), smelter.cells)
    for cell in range(smelter.cells):
        first = cell * each + min(cell, left_over)
        time = 0.0
        for place in range(first, first + each + (cell < left_over)):
            if place > first:
                time += smelter.setup[individual[place - 1], individual[place]]
            time += smelter.electrolysis[individual[place]]
            release[individual[place]] = time
    return release


@kernel
def _batch_and_cast(smelter: Smelter, line: np.ndarray, release: np.ndarray) -> tuple[float, float]:
    """Steps 2 and 3. Sorts `line` so that neighbours form the batches. Returns makespan and overweight."""
    sort_by(line, release)
    batches = (len(line) - 1) // smelter.batch_size + 1
    overweight = lighten(smelter, line, batches - 1, len(line))  # not in the paper, which ignores weight here
    ready = np.zeros(batches)
    duration = np.zeros(batches)
    for place, order in enumerate(line):
        batch = place // smelter.batch_size
        ready[batch] = max(ready[batch], release[order])
        duration[batch] += smelter.casting[order]
    turns = np.arange(batches)
    sort_by(turns, ready)
    free = np.zeros(smelter.casters)
    for due in turns:
        caster = free.argmin()
        free[caster] = max(free[caster], ready[due]) + duration[due]
    return free.max(), overweight
