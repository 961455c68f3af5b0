"""Flow shops without casts: NEH, then annealing of the order in which the jobs enter.

Later stages serve the jobs as they come. The mirrored shop, with its stages reversed, has the same best
makespan, and is often the easier of the two.
"""

import math
from typing import NamedTuple

import numpy as np

from scc_kit.best.trades import Lineups
from scc_kit.core.plan import Plan
from scc_kit.timing.arrays import copy_into, random_below, swap_at
from scc_kit.timing.frames import Choices
from scc_kit.timing.jit import inner_kernel, kernel

NEH_WORK = 1e8  # steps placed; on a larger shop a job is tried only among the last so many places
NEAR_CHANCE = 0.5  # that a move stays among the jobs that are in the first stage at about the same time
SWAP_CHANCE = 0.5  # that two jobs change places, and not one shifts
MEAN_END_SHARE = 0.7  # of a score; the makespan alone has wide plateaus


class FlowShop(NamedTuple):
    time: np.ndarray  # [stage, job]
    machines: np.ndarray  # how many each stage has
    end: np.ndarray  # [stage, job], of the order that was run last
    queue: np.ndarray  # the jobs, as the stage that was run last took them
    free: np.ndarray  # when that stage's machines come free, soonest first


def stages_of(plan: Plan) -> list[list[str]] | None:
    """Each stage's machines, if no charge has a cast and all pass the same stages once. Otherwise None."""
    routes = {tuple(frozenset(step.options) for step in charge.steps) for charge in plan.charge.values()}
    if plan.cast or len(routes) != 1 or "transfers" in plan.features():
        return None
    stages = [sorted(machines) for machines in routes.pop()]
    return stages if sum(map(len, stages)) == len(set().union(*stages)) else None


def flow_shop(plan: Plan, stages: list[list[str]], mirrored: bool) -> FlowShop:
    """A step takes its mean over the stage's machines of its shortest time."""
    time = [
        [np.mean([option.min_time for option in step.options.values()]) for step in charge.steps]
        for charge in plan.charge.values()
    ]
    way = -1 if mirrored else 1
    by_stage = np.array(time).T[::way].copy()
    machines = np.array([len(stage) for stage in stages[::way]])
    return FlowShop(by_stage, machines, by_stage.copy(), np.arange(len(time)), np.zeros(machines.max()))


@inner_kernel
def _run(shop: FlowShop, order: np.ndarray) -> tuple[float, float]:
    """The makespan of these jobs, and the mean end of the last stage's machines."""
    time, machines, end, queue, free = shop
    copy_into(queue, order)
    for stage in range(len(machines)):
        for place in range(1, len(order) if stage else 0):
            while place and end[stage - 1, queue[place - 1]] > end[stage - 1, queue[place]]:
                swap_at(queue, place - 1, place)
                place -= 1
        last = machines[stage] - 1
        for machine in range(last + 1):
            free[machine] = 0.0
        for place in range(len(order)):
            job = queue[place]
            done = max(free[0], end[stage - 1, job] if stage else 0.0) + time[stage, job]
            end[stage, job] = done
            for machine in range(last):
                free[machine] = min(free[machine + 1], done)
                done = max(free[machine + 1], done)
            free[last] = done
    total = 0.0
    for machine in range(machines[-1]):
        total += free[machine]
    return free[machines[-1] - 1], total / machines[-1]


@inner_kernel
def _shift(order: np.ndarray, source: int, target: int) -> None:
    way = 1 if target > source else -1
    for place in range(source, target, way):
        swap_at(order, place, place + way)


@kernel
def _insert_each(shop: FlowShop, order: np.ndarray, reach: int) -> None:
    for count in range(2, len(order) + 1):
        first = max(0, count - 1 - reach)
        least = np.inf
        chosen = first
        for place in range(count - 1, first - 1, -1):
            makespan, _ = _run(shop, order[:count])
            if makespan <= least:
                least = makespan
                chosen = place
            if place > first:
                swap_at(order, place - 1, place)
        _shift(order, first, chosen)


def neh(shop: FlowShop) -> np.ndarray:
    """Nawaz, Enscore and Ham (1983): the longest job first, each put where the makespan is least."""
    order = np.argsort(-shop.time.sum(axis=0), kind="stable")
    _insert_each(shop, order, max(1, int(2 * NEH_WORK / (shop.time.size * len(order)))))
    return order


@kernel
def anneal_order(
    shop: FlowShop,
    order: np.ndarray,
    record: np.ndarray,
    moves: int,
    temperature: float,
    rng: np.random.Generator,
) -> float:
    """Tries `moves` moves on `order`. Returns the makespan of `record`, the best order so far."""
    least, _ = _run(shop, record)
    trial = order.copy()
    score = np.inf
    for count in range(moves + 1):  # the first pass judges the order as it is
        here = random_below(len(order), rng)
        there = random_below(len(order), rng) if count else here
        if count and rng.random() < NEAR_CHANCE:
            distance = 1 + int(rng.random() ** 2 * 3 * shop.machines[0])
            there = min(len(order) - 1, here + distance) if there % 2 else max(0, here - distance)
        if rng.random() < SWAP_CHANCE:
            swap_at(trial, here, there)
        else:
            _shift(trial, here, there)
        makespan, mean_end = _run(shop, trial)
        if makespan < least:
            least = makespan
            copy_into(record, trial)
        new_score = makespan + MEAN_END_SHARE * (mean_end - makespan)
        if new_score < score - temperature * math.log(1.0 - rng.random()):
            score = new_score
            copy_into(order, trial)
        copy_into(trial, order)
    return least


def makespan_of(shop: FlowShop, order: np.ndarray) -> float:
    return anneal_order(shop, order.copy(), order.copy(), 0, 0.0, np.random.default_rng(0))


def lineups_for(shop: FlowShop, order: np.ndarray) -> Lineups:
    """Each machine's jobs, when they enter in this order."""
    stages, jobs = shop.time.shape
    count = np.zeros((stages, shop.machines.max()), np.int64)
    lineups = Lineups(np.zeros((*count.shape, jobs), np.int64), count)
    end = [0.0] * jobs
    queue = order.tolist()
    for stage, time in enumerate(shop.time.tolist()):
        free = [0.0] * shop.machines[stage]
        queue.sort(key=end.__getitem__)
        for job in queue:
            machine = free.index(min(free))
            end[job] = free[machine] = max(free[machine], end[job]) + time[job]
            lineups.jobs[stage, machine, count[stage, machine]] = job
            count[stage, machine] += 1
    return lineups


def choices_for(plan: Plan, stages: list[list[str]], lineups: Lineups, mirrored: bool) -> Choices:
    """The machines and orders of the plan itself, for lineups of its flow shop or of the mirror image."""
    way = -1 if mirrored else 1
    number = {name: index for index, name in enumerate(plan.machine)}
    machine = np.empty(len(plan.charge) * len(stages), np.int64)
    order = []
    for stage, names in enumerate(stages):
        for name, jobs, count in zip(names, *(part[::way][stage] for part in lineups), strict=False):
            order.append(ops := jobs[:count][::way] * len(stages) + stage)
            machine[ops] = number[name]
    return Choices(machine, np.concatenate(order))
