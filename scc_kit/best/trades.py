"""Annealing in which the machines of a flow shop's stage trade jobs, so that jobs can overtake.

The makespan is the longest path through the schedule, and few moves change it. So the score is the sum, over
all paths, of exp(sharpness * length). Every path crosses a stage along one machine, in one stretch. With sums
kept for each place on each machine, a trade is therefore judged exactly, in a few multiplications.
"""

import math
from typing import NamedTuple

import numpy as np

from scc_kit.timing.arrays import copy_into
from scc_kit.timing.jit import inner_kernel, kernel

LARGEST_EXPONENT = 1200.0  # a double spans about exp(-700) to exp(700)
STRETCHES = (0, 1, 1, 1, 1, 1, 2, 2)  # how many jobs a machine gives, by a random draw
OFFSETS = (-1, 0, 0, 0, 1, 1, 1, 2)  # from the other machine's place at the same time
TRADES = 4  # for each operation, in a sweep
DRAWS = 1024  # of the acceptance threshold, made in advance


class Lineups(NamedTuple):
    jobs: np.ndarray  # [stage, machine, place]
    length: np.ndarray  # [stage, machine]


class Stage(NamedTuple):
    """One stage's lineups, and sums over paths. A place is the gap before a job, or after the last."""

    jobs: np.ndarray
    length: np.ndarray
    arriving: np.ndarray  # by job: the paths that reach it from the stages before
    weight: np.ndarray  # by job: exp(sharpness * time)
    leaving: np.ndarray  # by job: the paths on through the stages after
    reaching: np.ndarray  # [machine, place]: the paths that come along the machine to this place
    before: np.ndarray  # whole paths that have left the machine by then
    onward: np.ndarray  # the paths on from this place
    after: np.ndarray  # whole paths that join the machine later
    spare: np.ndarray  # room for two lineups


@inner_kernel
def _sum_paths(stage: Stage, machine: int) -> None:
    count = stage.length[machine]
    along = whole = 0.0
    for place in range(count):
        along, whole = _through(stage, machine, place, place + 1, along, whole)
        stage.reaching[machine, place + 1] = along
        stage.before[machine, place + 1] = whole
    along = whole = stage.onward[machine, count] = stage.after[machine, count] = 0.0
    for place in range(count - 1, -1, -1):
        job = stage.jobs[machine, place]
        along = (along + stage.leaving[job]) * stage.weight[job]
        whole += along * stage.arriving[job]
        stage.onward[machine, place] = along
        stage.after[machine, place] = whole


@inner_kernel
def _through(
    stage: Stage, machine: int, first: int, end: int, along: float, whole: float
) -> tuple[float, float]:
    """Extends the paths along a machine, and the whole ones, by the jobs between two places."""
    for place in range(first, end):
        job = stage.jobs[machine, place]
        along = (along + stage.arriving[job]) * stage.weight[job]
        whole += along * stage.leaving[job]
    return along, whole


@inner_kernel
def _spliced(
    stage: Stage, front: tuple[int, int], middle: tuple[int, int, int], back: tuple[int, int]
) -> float:
    """The paths of a lineup made of one machine's front, a stretch of another, and the back of either."""
    machine, first, end = middle
    along, whole = _through(stage, machine, first, end, stage.reaching[front], stage.before[front])
    return whole + along * stage.onward[back] + stage.after[back]


@inner_kernel
def _gather(stage: Stage, row: int, middle: tuple[int, int, int], back: tuple[int, int]) -> int:
    size = 0
    for machine, first, end in middle, (back[0], back[1], stage.length[back[0]]):
        for place in range(first, end):
            stage.spare[row, size] = stage.jobs[machine, place]
            size += 1
    return size


@inner_kernel
def _attach(stage: Stage, front: tuple[int, int], row: int, size: int) -> None:
    machine, place = front
    for index in range(size):
        stage.jobs[machine, place + index] = stage.spare[row, index]
    stage.length[machine] = place + size
    _sum_paths(stage, machine)


@inner_kernel
def _draw(chance: float, count: int) -> tuple[int, float]:
    """A number below `count`, and what is left of the chance. One random number serves a whole move."""
    drawn = int(chance * count)
    return drawn, chance * count - drawn


@inner_kernel
def _overtake(stage: Stage, machine: int, first: int, end: int, most: float) -> None:
    """The job after a stretch goes before it, if that leaves the machine's paths below `most`."""
    if first < end < stage.length[machine]:
        front = machine, first
        along, whole = _through(stage, machine, end, end + 1, stage.reaching[front], stage.before[front])
        along, whole = _through(stage, machine, first, end, along, whole)
        if whole + along * stage.onward[machine, end + 1] + stage.after[machine, end + 1] < most:
            size = _gather(stage, 0, (machine, first, end), (machine, end + 1))
            stage.jobs[front] = stage.jobs[machine, end]
            _attach(stage, (machine, first + 1), 0, size)


@inner_kernel
def _exchange(stage: Stage, one: int, first: int, end: int, other: int, chance: float, most: float) -> None:
    """Two machines trade a stretch at about the same time, and now and then all that follows it."""
    place = min(first, stage.length[other])
    while place and stage.reaching[other, place] > stage.reaching[one, first]:
        place -= 1
    while place < stage.length[other] and stage.reaching[other, place + 1] <= stage.reaching[one, first]:
        place += 1
    offset, chance = _draw(chance, len(OFFSETS))
    stretch, chance = _draw(chance, len(STRETCHES))
    place += OFFSETS[offset]
    given = one, first, end
    taken = other, place, place + STRETCHES[stretch]
    backs = ((other, taken[2]), (one, end)) if chance < 0.25 else ((one, end), (other, taken[2]))
    if place < 0 or taken[2] > stage.length[other] or (chance >= 0.25 and first == end and not stretch):
        return
    if (
        _spliced(stage, (one, first), taken, backs[0]) + _spliced(stage, (other, place), given, backs[1])
        < most
    ):
        sizes = _gather(stage, 0, taken, backs[0]), _gather(stage, 1, given, backs[1])
        _attach(stage, (one, first), 0, sizes[0])
        _attach(stage, (other, place), 1, sizes[1])


@inner_kernel
def _trade(stage: Stage, machines: int, thresholds: np.ndarray, chance: float) -> None:
    one, chance = _draw(chance, machines)
    other, chance = _draw(chance, machines)
    first, chance = _draw(chance, stage.length[one] + 1)
    stretch, chance = _draw(chance, len(STRETCHES))
    threshold, chance = _draw(chance, DRAWS)
    end = first + STRETCHES[stretch]
    if end > stage.length[one]:
        return
    most = 0.0
    for machine in range(machines):
        most += stage.after[machine, 0] * (thresholds[threshold] - (machine != one and machine != other))
    if one == other:
        _overtake(stage, one, first, end, most)
    else:
        _exchange(stage, one, first, end, other, chance, most)


@inner_kernel
def _makespan(time: np.ndarray, lineups: Lineups, end: np.ndarray) -> float:
    latest = 0.0
    for stage in range(len(time)):
        for machine in range(lineups.length.shape[1]):
            free = 0.0
            for place in range(lineups.length[stage, machine]):
                job = lineups.jobs[stage, machine, place]
                end[job] = free = max(free, end[job] if stage else 0.0) + time[stage, job]
            latest = max(latest, free)
    return latest


@inner_kernel
def _sum_backward(lineups: Lineups, weight: np.ndarray, leaving: np.ndarray) -> None:
    for stage in range(len(weight) - 1, 0, -1):
        for machine in range(lineups.length.shape[1]):
            along = 0.0
            for place in range(lineups.length[stage, machine] - 1, -1, -1):
                job = lineups.jobs[stage, machine, place]
                leaving[stage - 1, job] = along = (along + leaving[stage, job]) * weight[stage, job]


@kernel
def trade_jobs(
    time: np.ndarray,
    machines: np.ndarray,
    draft: Lineups,
    record: Lineups,
    sweeps: int,
    sharpness: float,
    temperature: float,
    rng: np.random.Generator,
) -> float:
    """Sweeps through the stages of `draft`. Returns the makespan of `record`, the best lineups so far."""
    stages, jobs = time.shape
    end = np.zeros(jobs)
    least = _makespan(time, record, end)
    makespan = _makespan(time, draft, end)
    sharpness = min(sharpness, LARGEST_EXPONENT / max(makespan, 1e-9))
    weight = np.exp(sharpness * time)
    arriving = np.full((stages + 1, jobs), math.exp(-sharpness * makespan / 2))
    leaving = arriving[:stages].copy()
    thresholds = np.exp(-sharpness * temperature * np.log((np.arange(DRAWS) + 0.5) / DRAWS))
    sums = np.zeros((4, draft.length.shape[1], jobs + 1))
    spare = np.zeros((2, jobs), np.int64)
    for _ in range(sweeps):
        _sum_backward(draft, weight, leaving)
        for at in range(stages):
            own = draft.jobs[at], draft.length[at], arriving[at], weight[at], leaving[at]
            stage = Stage(*own, sums[0], sums[1], sums[2], sums[3], spare)
            for machine in range(machines[at]):
                _sum_paths(stage, machine)
            for _ in range(TRADES * jobs):
                _trade(stage, machines[at], thresholds, rng.random())
            for machine in range(machines[at]):
                for place in range(stage.length[machine]):
                    arriving[at + 1, stage.jobs[machine, place]] = stage.reaching[machine, place + 1]
        reached = _makespan(time, draft, end)
        if reached < least:
            least = reached
            copy_into(record.jobs.ravel(), draft.jobs.ravel())
            copy_into(record.length.ravel(), draft.length.ravel())
    return least
