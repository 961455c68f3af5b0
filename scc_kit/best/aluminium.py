"""The default search for aluminium plans: simulated annealing on two lists of the orders.

`queues` holds the cells' queues one after another, parted by dividers, so a cell may take any number of
orders. `line` holds the batches one after another, so any orders may share a batch. Its last entry says
which batch is the small one.

Cells are timed forward from 0, which gives each order a head. Casters are filled backward from the end,
which gives it a tail. The makespan is the largest head + tail, and some pair of lists gives the optimum.
Few moves change a makespan, so the search minimises how far the orders overshoot a target just below the
best makespan so far.
"""

import math
from copy import deepcopy
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.core.smelter import Smelter, earliest_schedule, smelter_of, time_grain
from scc_kit.search.run import Run
from scc_kit.timing.arrays import copy_into, random_below, sort_by, swap_at
from scc_kit.timing.batching import lighten
from scc_kit.timing.jit import inner_kernel, kernel

DEFAULT_SECONDS = 10.0
SLICE_WORK = 300_000  # orders timed between two looks at the clock: a few milliseconds
# A round cools once, from the best lists. Each has a first temperature, and a margin by which the target
# lies below the best makespan. Both are shares of an order's mean time, as is the last temperature.
ROUNDS = ((0.15, 0.5), (0.15, 0.25), (1.0, 0.5), (0.15, 0.05))
COLD = 0.02
FIRST_ROUND = 40  # moves for each pair of orders
GROWTH = 1.2  # how much longer each next round is
SETUP_COST = 0.5  # short setups make room in the cells for later moves

# A draw below each limit picks that kind of move. Above them all, a stretch of a queue goes to any place.
NEW_SMALL_BATCH = 0.01
SWAP_BATCHES = 0.05
SWAP_IN_BOTH_LISTS = 0.3
SWAP_IN_LINE = 0.5
EXCHANGE_STRETCHES = 0.95
BEHIND = 0.3  # the chance that the stretches start behind the two orders, and not with them
REGROUP = 0.2  # the chance that the batches are then formed afresh


class Lists(NamedTuple):
    queues: np.ndarray
    line: np.ndarray


class Round(NamedTuple):
    """One cooling, which starts after `done` moves and a `share` of the budget."""

    number: int
    length: float
    done: int = 0
    share: float = 0.0

    def cooled(self, done: int, share: float) -> float:
        """From 0 to 1, by its moves or by its part of the budget, whichever runs out first."""
        allowed = min(1 / len(ROUNDS), 1 - self.share)
        return max((done - self.done) / self.length, (share - self.share) / allowed)


def search(plan: AluminiumPlan, run: Run) -> None:
    """Anneals until the run is stopped or meets its bound."""
    if run.max_evaluations is None:
        run.time_limit = run.time_limit or DEFAULT_SECONDS
    anneal(plan, run, None if run.max_evaluations is None else max(1, run.max_evaluations - run.evaluations))


def anneal(plan: AluminiumPlan, run: Run, evaluations: int | None) -> None:
    """Cools over `evaluations` moves, reproducibly, or else over the time that the run has left."""
    smelter = smelter_of(plan)
    lists = _first_lists(smelter)
    record = deepcopy(lists)
    best = math.inf
    scale = float(smelter.electrolysis.mean() + smelter.casting.mean() + smelter.setup.mean()) / 3 or 1.0
    penalty = usual_penalty = scale / max(float(smelter.weight.std()), 1e-6)  # for a unit of overweight
    started = run.seconds
    seconds = max(run.seconds_left, 1e-9)
    now = Round(0, FIRST_ROUND * len(lists.line) ** 2.0)
    done = 0
    moves = 1
    share = logged = 0.0
    while share < 1 and not (done and (run.stopped or run.proved)):
        if now.cooled(done, share) >= 1:
            now = Round(now.number + 1, now.length * GROWTH, done, share)
            lists = deepcopy(record) if best < math.inf else lists
        hot, margin = ROUNDS[now.number % len(ROUNDS)]
        temperature = scale * hot * (COLD / hot) ** now.cooled(done, share)
        margin = max(time_grain(plan), scale * margin)
        best, overweight = _anneal(smelter, lists, record, best, margin, penalty, temperature, moves, run.rng)
        penalty = min(penalty * 1.3, 1e6 * usual_penalty) if overweight else max(penalty / 1.1, usual_penalty)
        if run.offer(best, partial(_schedule, plan, *deepcopy(record)), moves) or share > logged + 0.02:
            run.log(len(run.history), temperature=temperature)
            logged = share
        run.show_progress()
        done += moves
        share = (run.seconds - started) / seconds if evaluations is None else done / evaluations
        moves = min(2 * moves + 200, SLICE_WORK // (len(lists.line) + 20), int(now.length) // 10)
        if evaluations is not None:
            moves = min(moves, evaluations - done, evaluations // 40 + 1)


def _first_lists(smelter: Smelter) -> Lists:
    """The cell that is free first takes the order with the least setup. Batches are first come."""
    count = len(smelter.casting)
    # Johnson's rule breaks ties: quick in the cell first, quick to cast last.
    in_cell = smelter.electrolysis / smelter.cells
    in_caster = smelter.casting / smelter.casters
    left = np.lexsort((np.where(in_cell < in_caster, in_cell, -in_caster), in_cell >= in_caster))
    free = np.zeros(smelter.cells)
    release = np.zeros(count)
    queues: list[list[int]] = [[] for _ in free]
    for _ in range(count):
        cell = free.argmin()
        setups = smelter.setup[queues[cell][-1], left] if queues[cell] else np.zeros(1)
        order = left[setups.argmin()]
        left = left[left != order]
        free[cell] = release[order] = free[cell] + setups.min() + smelter.electrolysis[order]
        queues[cell].append(order)
    parted = [order for queue in queues for order in (*queue, count)][:-1]
    line = np.append(release.argsort(kind="stable"), (count - 1) // smelter.batch_size).astype(np.int64)
    lighten(smelter, line[:-1], line[-1], count)
    return Lists(np.array(parted, dtype=np.int64), line)


def _schedule(plan: AluminiumPlan, queues: np.ndarray, line: np.ndarray) -> pd.DataFrame:
    smelter = smelter_of(plan)
    divider = len(plan.order)
    cells = [queue[queue < divider] for queue in np.split(queues, np.flatnonzero(queues == divider))]
    batches = np.split(line[:-1], [_edge(smelter, line, batch) for batch in range(1, plan.batches)])
    load = np.zeros(smelter.casters)
    casters = []
    for batch in reversed(batches):
        casters.append(int(load.argmin()))
        load[casters[-1]] += sum(smelter.casting[batch])
    return earliest_schedule(plan, cells, batches, casters[::-1])


@kernel
def _anneal(
    smelter: Smelter,
    lists: Lists,
    record: Lists,
    best: float,
    margin: float,
    penalty: float,
    temperature: float,
    moves: int,
    rng: np.random.Generator,
) -> tuple[float, bool]:
    """Changes `lists` and `record` in place. Returns the best makespan, and if `lists` are overweight."""
    trial = Lists(lists.queues.copy(), lists.line.copy())
    head = np.zeros(len(lists.line))
    load = np.zeros(smelter.casters)
    cost = np.inf  # this asks for the lists to be judged as they are
    heavy = False
    for _ in range(moves):
        _copy(lists, trial)
        regroup = cost < np.inf and _move(smelter, trial.queues, trial.line, rng)
        setups = _time_cells(smelter, trial.queues, head)
        if regroup:
            sort_by(trial.line[:-1], head)
            lighten(smelter, trial.line[:-1], trial.line[-1], 3 * smelter.batch_size)
        makespan, overshoot, overweight = _time_casters(smelter, trial.line, head, load, best - margin)
        trial_cost = overshoot + SETUP_COST * setups + penalty * overweight
        if is_record := overweight == 0 and makespan < best - 1e-9:
            best = makespan
            _copy(trial, record)
        if is_record or trial_cost <= cost - temperature * math.log(1 - rng.random()):
            cost = np.inf if is_record else trial_cost
            heavy = overweight > 0
            _copy(trial, lists)
    return best, heavy


@inner_kernel
def _time_cells(smelter: Smelter, queues: np.ndarray, head: np.ndarray) -> float:
    """Fills in when each order leaves its cell. Returns the total setup time."""
    before = divider = len(smelter.casting)
    time = setups = 0.0
    for order in queues:
        if order == divider:
            time = 0.0
        else:
            setup = 0.0 if before == divider else smelter.setup[before, order]
            setups += setup
            head[order] = time = time + setup + smelter.electrolysis[order]
        before = order
    return setups


@inner_kernel
def _time_casters(
    smelter: Smelter, line: np.ndarray, head: np.ndarray, load: np.ndarray, target: float
) -> tuple[float, float, float]:
    """Puts the batches, last first, on the least loaded caster. Returns makespan, overshoot, overweight."""
    makespan = overshoot = overweight = 0.0
    for caster in range(len(load)):
        load[caster] = 0.0
    end = len(line) - 1
    for batch in range((end - 1) // smelter.batch_size, -1, -1):
        start = _edge(smelter, line, batch)
        caster = 0
        for other in range(1, len(load)):
            if load[other] < load[caster]:
                caster = other
        duration = weight = 0.0
        for place in range(start, end):
            duration += smelter.casting[line[place]]
            weight += smelter.weight[line[place]]
        load[caster] += duration
        for place in range(start, end):
            finish = head[line[place]] + load[caster]
            makespan = max(makespan, finish)
            overshoot += max(0.0, finish - target)
        overweight += max(0.0, weight - smelter.max_weight)
        end = start
    return makespan, overshoot, overweight


@inner_kernel
def _move(smelter: Smelter, queues: np.ndarray, line: np.ndarray, rng: np.random.Generator) -> bool:
    """Makes one random change. Returns whether the batches should then be formed afresh, first come."""
    count = len(line) - 1
    kind = rng.random()
    here, there = _two_places(count, rng)
    if kind < NEW_SMALL_BATCH and count % smelter.batch_size:
        line[-1] = random_below(count // smelter.batch_size + 1, rng)
    elif kind < SWAP_BATCHES:
        _swap_batches(smelter, line, here // smelter.batch_size, there // smelter.batch_size)
    elif kind < SWAP_IN_LINE:
        swap_at(line, here, there)
        if kind < SWAP_IN_BOTH_LISTS:
            swap_at(queues, _place_of(queues, line[here]), _place_of(queues, line[there]))
    else:
        behind = int(rng.random() < BEHIND)
        a, b = _in_order(_place_of(queues, line[here]) + behind, _place_of(queues, line[there]) + behind)
        if kind > EXCHANGE_STRETCHES:  # an empty cell has no order to aim at
            a, b = _in_order(a if rng.random() < 0.5 else b, random_below(len(queues) + 1, rng))
        if a < b:  # an empty stretch makes it an insertion
            _exchange(
                queues, a, _stretch(queues, a, b, count, rng), b, _stretch(queues, b, len(queues), count, rng)
            )
        return rng.random() < REGROUP
    return False


@inner_kernel
def _in_order(a: int, b: int) -> tuple[int, int]:
    return min(a, b), max(a, b)


@inner_kernel
def _two_places(count: int, rng: np.random.Generator) -> tuple[int, int]:
    """Places in the line that are mostly near each other, and sometimes far."""
    here = random_below(count, rng)
    reach = count ** rng.random()
    return _in_order(here, int(here + count + 0.5 + (reach if rng.random() < 0.5 else -reach)) % count)


@inner_kernel
def _place_of(queues: np.ndarray, order: int) -> int:
    place = 0
    while queues[place] != order:
        place += 1
    return place


@inner_kernel
def _swap_batches(smelter: Smelter, line: np.ndarray, first: int, second: int) -> None:
    if first < second:
        start = _edge(smelter, line, first)
        other = _edge(smelter, line, second)
        _exchange(line, start, _edge(smelter, line, first + 1), other, _edge(smelter, line, second + 1))
        line[-1] = first + second - line[-1] if line[-1] in (first, second) else line[-1]


@inner_kernel
def _stretch(queues: np.ndarray, end: int, limit: int, divider: int, rng: np.random.Generator) -> int:
    """The end of a stretch of one queue that starts at `end`: empty, one or two orders, or all the rest."""
    draw = rng.random()
    limit = limit if draw > 0.75 else min(limit, end + (draw > 0.25) + (draw > 0.65))
    while end < limit and queues[end] != divider:
        end += 1
    return end


@inner_kernel
def _edge(smelter: Smelter, line: np.ndarray, batch: int) -> int:
    """Where a batch starts in the line."""
    return batch * smelter.batch_size - (batch > line[-1]) * ((1 - len(line)) % smelter.batch_size)


@inner_kernel
def _exchange(items: np.ndarray, a: int, end_a: int, b: int, end_b: int) -> None:
    """Exchanges items[a:end_a] with the later items[b:end_b], by four reversals."""
    for low, high in ((a, end_a), (end_a, b), (b, end_b), (a, end_b)):
        for step in range((high - low) // 2):
            swap_at(items, low + step, high - 1 - step)


@inner_kernel
def _copy(source: Lists, target: Lists) -> None:
    copy_into(target.queues, source.queues)
    copy_into(target.line, source.line)
