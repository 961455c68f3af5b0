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
from functools import partial

import numpy as np
import pandas as pd

from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.core.smelter import Smelter, earliest_schedule, smelter_of, time_grain
from scc_kit.search.run import Run
from scc_kit.timing.arrays import sort_by
from scc_kit.timing.batching import lighten
from scc_kit.timing.jit import kernel

DEFAULT_SECONDS = 10.0
SLICE_WORK = 300_000  # orders timed between two looks at the clock: a few milliseconds
# A round cools once, from the best lists. Each has a first temperature, and a margin by which the target
# lies below the best makespan. Both are shares of an order's mean time, as is the last temperature.
ROUNDS = ((0.15, 0.5), (0.15, 0.25), (1.0, 0.5), (0.15, 0.05))
COLD = 0.02
FIRST_ROUND, GROWTH = 40, 1.2  # moves for each pair of orders, and how much longer each next round is
SETUP_COST = 0.5  # short setups make room in the cells for later moves


def search(plan: AluminiumPlan, run: Run) -> None:
    """Anneals until the run is stopped or meets its bound."""
    if run.max_evaluations is None:
        run.time_limit = run.time_limit or DEFAULT_SECONDS
    anneal(plan, run, None if run.max_evaluations is None else max(1, run.max_evaluations - run.evaluations))


def anneal(plan: AluminiumPlan, run: Run, evaluations: int | None) -> None:
    """Cools over `evaluations` moves, reproducibly, or else over the time that the run has left."""
    smelter = smelter_of(plan)
    queues, line = _first_lists(smelter)
    best_queues, best_line, best = queues.copy(), line.copy(), math.inf
    scale = float(smelter.electrolysis.mean() + smelter.casting.mean() + smelter.setup.mean()) / 3 or 1.0
    fine = usual_fine = scale / max(float(smelter.weight.std()), 1e-6)  # the cost of a unit of overweight
    started, seconds = run.seconds, max(run.seconds_left, 1e-9)
    done, moves, share, logged = 0, 1, 0.0, 0.0
    rounds, length, done_before, share_before = 0, FIRST_ROUND * len(line) ** 2.0, 0, 0.0
    while share < 1 and not (done and (run.stopped or run.proved)):
        allowed = min(1 / len(ROUNDS), 1 - share_before)
        if (cooled := max((done - done_before) / length, (share - share_before) / allowed)) >= 1:
            rounds, length, done_before, share_before, cooled = rounds + 1, length * GROWTH, done, share, 0.0
            if best < math.inf:
                queues, line = best_queues.copy(), best_line.copy()
        hot, margin = ROUNDS[rounds % len(ROUNDS)]
        temperature, margin = scale * hot * (COLD / hot) ** cooled, max(time_grain(plan), scale * margin)
        best, overweight = _anneal(
            smelter, queues, line, best_queues, best_line, best, margin, fine, temperature, moves, run.rng
        )
        fine = min(fine * 1.3, 1e6 * usual_fine) if overweight else max(fine / 1.1, usual_fine)
        schedule = partial(_schedule, plan, best_queues.copy(), best_line.copy())
        if run.offer(best, schedule, moves) or share > logged + 0.02:
            run.log(len(run.history), temperature=temperature)
            logged = share
        run.show_progress()
        done += moves
        share = (run.seconds - started) / seconds if evaluations is None else done / evaluations
        moves = min(2 * moves + 200, SLICE_WORK // (len(line) + 20), int(length) // 10)
        if evaluations is not None:
            moves = min(moves, evaluations - done, evaluations // 40 + 1)


def _first_lists(smelter: Smelter) -> tuple[np.ndarray, np.ndarray]:
    """The cell that is free first takes the order with the least setup. Batches are first come."""
    count = len(smelter.casting)
    # Johnson's rule breaks ties: quick in the cell first, quick to cast last.
    in_cell, in_caster = smelter.electrolysis / smelter.cells, smelter.casting / smelter.casters
    left = np.lexsort((np.where(in_cell < in_caster, in_cell, -in_caster), in_cell >= in_caster))
    free, release = np.zeros(smelter.cells), np.zeros(count)
    queues: list[list[int]] = [[] for _ in free]
    for _ in range(count):
        cell = free.argmin()
        setups = smelter.setup[queues[cell][-1], left] if queues[cell] else np.zeros(1)
        order, left = left[setups.argmin()], np.delete(left, setups.argmin())
        free[cell] = release[order] = free[cell] + setups.min() + smelter.electrolysis[order]
        queues[cell].append(order)
    parted = [order for queue in queues for order in (*queue, count)][:-1]
    line = np.append(release.argsort(kind="stable"), (count - 1) // smelter.batch_size).astype(np.int64)
    lighten(smelter, line[:-1], line[-1], count)
    return np.array(parted, dtype=np.int64), line


def _schedule(plan: AluminiumPlan, queues: np.ndarray, line: np.ndarray) -> pd.DataFrame:
    smelter, count = smelter_of(plan), len(plan.order)
    cells = [queue[queue < count] for queue in np.split(queues, np.flatnonzero(queues == count))]
    small = line[-1] + 1
    edges = [
        batch * smelter.batch_size - (batch >= small) * (-count % smelter.batch_size)
        for batch in range(1, plan.batches)
    ]
    batches, load, casters = np.split(line[:-1], edges), np.zeros(smelter.casters), []
    for batch in reversed(batches):
        casters.append(int(load.argmin()))
        load[casters[-1]] += sum(smelter.casting[batch])
    return earliest_schedule(plan, cells, batches, casters[::-1])


@kernel
def _anneal(
    smelter: Smelter,
    queues: np.ndarray,
    line: np.ndarray,
    best_queues: np.ndarray,
    best_line: np.ndarray,
    best: float,
    margin: float,
    fine: float,
    temperature: float,
    moves: int,
    rng: np.random.Generator,
) -> tuple[float, bool]:
    """Changes all four lists in place. Returns the best makespan, and whether `line` is now overweight."""
    new_queues, new_line = queues.copy(), line.copy()
    head, load = np.zeros(len(line)), np.zeros(smelter.casters)
    cost, heavy = np.inf, False  # an infinite cost asks for the lists to be judged as they are
    for _ in range(moves):
        _copy(queues, new_queues)
        _copy(line, new_line)
        regroup = cost < np.inf and _move(smelter, new_queues, new_line, rng)
        setups = _time_cells(smelter, new_queues, head)
        if regroup:
            sort_by(new_line[:-1], head)
            lighten(smelter, new_line[:-1], new_line[-1], 3 * smelter.batch_size)
        makespan, overshoot, overweight = _time_casters(smelter, new_line, head, load, best - margin)
        new_cost = overshoot + SETUP_COST * setups + fine * overweight
        if record := overweight == 0 and makespan < best - 1e-9:
            best = makespan
            _copy(new_queues, best_queues)
            _copy(new_line, best_line)
        if record or new_cost <= cost - temperature * math.log(1 - rng.random()):
            cost, heavy = np.inf if record else new_cost, overweight > 0
            _copy(new_queues, queues)
            _copy(new_line, line)
    return best, heavy


@kernel
def _time_cells(smelter: Smelter, queues: np.ndarray, head: np.ndarray) -> float:
    """Fills in when each order leaves its cell. Returns the total setup time."""
    divider, time, setups = len(smelter.casting), 0.0, 0.0
    before = divider
    for order in queues:
        if order == divider:
            time = 0.0
        else:
            setup = 0.0 if before == divider else smelter.setup[before, order]
            setups += setup
            head[order] = time = time + setup + smelter.electrolysis[order]
        before = order
    return setups


@kernel
def _time_casters(
    smelter: Smelter, line: np.ndarray, head: np.ndarray, load: np.ndarray, target: float
) -> tuple[float, float, float]:
    """Puts the batches, last first, on the least loaded caster. Returns makespan, overshoot, overweight."""
    makespan = overshoot = overweight = 0.0
    for caster in range(len(load)):
        load[caster] = 0.0
    end = len(line) - 1
    for batch in range((end - 1) // smelter.batch_size, -1, -1):
        start, caster = _edge(smelter, line, batch), 0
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


@kernel
def _move(smelter: Smelter, queues: np.ndarray, line: np.ndarray, rng: np.random.Generator) -> bool:
    """Makes one random change. Returns whether the batches should then be formed afresh, first come."""
    count, kind = len(line) - 1, rng.random()
    here = int(rng.random() * count)
    reach = count ** rng.random()  # mostly near in time, sometimes far
    there = int(here + count + 0.5 + (reach if rng.random() < 0.5 else -reach)) % count
    here, there = min(here, there), max(here, there)
    if kind < 0.01 and count % smelter.batch_size:  # another batch becomes the small one
        line[-1] = int(rng.random() * (count // smelter.batch_size + 1))
        return False
    if kind < 0.05:  # two batches change turns
        first, second = here // smelter.batch_size, there // smelter.batch_size
        if first < second:
            start, other = _edge(smelter, line, first), _edge(smelter, line, second)
            _exchange(line, start, _edge(smelter, line, first + 1), other, _edge(smelter, line, second + 1))
            line[-1] = first + second - line[-1] if line[-1] in (first, second) else line[-1]
        return False
    a = b = 0
    for place in range(len(queues)):
        a, b = place if queues[place] == line[here] else a, place if queues[place] == line[there] else b
    a, b = min(a, b), max(a, b)
    if kind < 0.5:  # two orders change batches, and perhaps their places in the cells too
        line[here], line[there] = line[there], line[here]
        if kind < 0.3:
            queues[a], queues[b] = queues[b], queues[a]
        return False
    after = int(rng.random() < 0.3)
    a, b = a + after, b + after
    if kind > 0.95:  # any place, as an empty cell has no order to aim at
        a, b = a if rng.random() < 0.5 else b, int(rng.random() * (len(queues) + 1))
        a, b = min(a, b), max(a, b)
    if a < b:  # two stretches of the queues change places; an empty one makes it an insertion
        end_a, end_b = _stretch(queues, a, b, count, rng), _stretch(queues, b, len(queues), count, rng)
        _exchange(queues, a, end_a, b, end_b)
    return rng.random() < 0.2


@kernel
def _stretch(queues: np.ndarray, start: int, limit: int, divider: int, rng: np.random.Generator) -> int:
    """The end of a stretch of one queue: empty, one or two orders, or all the rest."""
    draw = rng.random()
    end, limit = start, limit if draw > 0.75 else min(limit, start + (draw > 0.25) + (draw > 0.65))
    while end < limit and queues[end] != divider:
        end += 1
    return end


@kernel
def _edge(smelter: Smelter, line: np.ndarray, batch: int) -> int:
    """Where a batch starts in the line."""
    return batch * smelter.batch_size - (batch > line[-1]) * ((1 - len(line)) % smelter.batch_size)


@kernel
def _exchange(items: np.ndarray, a: int, end_a: int, b: int, end_b: int) -> None:
    """Exchanges items[a:end_a] with the later items[b:end_b], by four reversals."""
    for low, high in ((a, end_a), (end_a, b), (b, end_b), (a, end_b)):
        for step in range((high - low) // 2):
            items[low + step], items[high - 1 - step] = items[high - 1 - step], items[low + step]


@kernel
def _copy(source: np.ndarray, target: np.ndarray) -> None:
    for place in range(len(source)):  # compiles far quicker than target[:] = source
        target[place] = source[place]
