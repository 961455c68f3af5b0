"""The decoding scheme of section 4 (2): from the cells' queues to batches, casters and a makespan."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.core.smelter import Smelter, earliest_schedule, smelter_of
from scc_kit.papers.guo.operators import form
from scc_kit.timing.arrays import sort_by
from scc_kit.timing.batching import lighten
from scc_kit.timing.jit import kernel


class Decoded(NamedTuple):
    release: np.ndarray  # when each order leaves its cell
    batches: list[np.ndarray]
    makespan: float
    overweight: float  # the weight above the limit, summed over the batches
    schedule: pd.DataFrame


def decode(plan: AluminiumPlan, individual: np.ndarray) -> Decoded:
    """Everything that follows from one individual. The schedule is valid unless `overweight` is positive."""
    smelter, individual = smelter_of(plan), np.asarray(individual).ravel()
    require_individuals(individual[None], len(plan.order), "The individual")
    individual = individual.astype(np.int64)
    release, line = np.empty(len(individual)), np.empty_like(individual)
    makespan, overweight = _decode(smelter, individual, release, line)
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
    """The makespan and the overweight of each row."""
    size, orders = population.shape
    makespan, overweight = np.empty(size), np.empty(size)
    release, line = np.empty(orders), np.empty(orders, np.int64)
    for row in range(size):
        makespan[row], overweight[row] = _decode(smelter, population[row], release, line)
    return makespan, overweight


@kernel
def _decode(
    smelter: Smelter, individual: np.ndarray, release: np.ndarray, line: np.ndarray
) -> tuple[float, float]:
    orders, place = len(individual), 0
    for cell in range(smelter.cells):  # step 1
        time = 0.0
        for turn in range(orders // smelter.cells + (cell < orders % smelter.cells)):
            order = individual[place]
            if turn:
                time += smelter.setup[individual[place - 1], order]
            time += smelter.electrolysis[order]
            release[order], line[place] = time, order
            place += 1
    sort_by(line, release)  # step 2: neighbours in this line form the batches
    batches = (orders - 1) // smelter.batch_size + 1
    overweight = lighten(smelter, line, batches - 1, orders)  # not in the paper, which ignores weight here
    ready, duration, turns = np.zeros(batches), np.zeros(batches), np.arange(batches)
    for place in range(orders):
        batch = place // smelter.batch_size
        ready[batch] = max(ready[batch], release[line[place]])
        duration[batch] += smelter.casting[line[place]]
    sort_by(turns, ready)  # step 3
    free = np.zeros(smelter.casters)
    for due in turns:
        caster = free.argmin()
        free[caster] = max(free[caster], ready[due]) + duration[due]
    return free.max(), overweight
