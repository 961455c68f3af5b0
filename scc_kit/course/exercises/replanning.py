"""The checks of lesson 22."""

from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import linprog

import scc_kit as scc
from scc_kit.course.exercises import case_seed, exercise, require


def _fate_by_the_kit(start: int, end: int, now: int, stop: tuple[int, int]) -> str:
    routes = [{"route": "H", "step": 1, "stage": "S", "time": end - start}]
    downtime = [{"machine": "M", "start": stop[0], "end": stop[1]}]
    plan = scc.Plan([{"machine": "M", "stage": "S"}], routes, [{"charge": "H"}], downtime=downtime)
    row = pd.DataFrame([{"charge": "H", "step": 1, "machine": "M", "start": start, "end": end}])

    def may_be(start: int, end: int) -> bool:
        return not scc.check_past(plan, row, row.assign(start=start, end=end), now)

    if may_be(now + 500, now + 600):
        return "open" if now <= start else "redone"
    return "running" if may_be(start, end + 1) else "finished"


@exercise("22.1")
def the_fate_of_a_step(answer: Callable[[int, int, int, tuple[int, int]], str]) -> str:
    start, length = np.random.default_rng(case_seed(0)).integers(30, 60, 2).tolist()
    end = start + length
    for now, wait in product((start - 5, start, start + 1, end - 10, end, end + 5), (0, 9, 10, 90)):
        stop = now + wait, now + wait + 20
        said = answer(start, end, now, stop)
        require(
            isinstance(said, str) and said == _fate_by_the_kit(start, end, now, stop),
            f"A step is planned from {start} to {end}, it is now {now}, and its machine stops from {stop[0]} "
            f"to {stop[1]}. You say {said!r}. Has it started? Has it ended? Can it end before the stop?",
        )
    return "These four cases are all that a repair needs to know about the past."


def _earliest_starts(arrivals: list[int], shortest: int, longest: int) -> np.ndarray | None:
    lengths = np.diff(np.eye(len(arrivals)), axis=0)
    limits = np.repeat([longest, -shortest], len(lengths))
    bounds = [(arrivals[0], arrivals[0]), *((arrival, None) for arrival in arrivals[1:])]
    return linprog(np.ones(len(arrivals)), np.vstack([lengths, -lengths]), limits, bounds=bounds).x


@exercise("22.2")
def slower_casting(answer: Callable[[list[int], int, int], Any]) -> str:
    rng = np.random.default_rng(case_seed(0))
    cases = [([0, 20, 60], 40, 50), ([0, 40, 95], 40, 50), ([0, 40, 100], 40, 50), ([0, 40, 101], 40, 50)]
    for count in rng.integers(2, 7, 30):
        shortest = int(rng.integers(30, 45))
        arrivals = rng.integers(shortest - 20, shortest + 28, count).cumsum().tolist()
        cases.append((arrivals, shortest, shortest + int(rng.integers(5, 15))))
    for arrivals, shortest, longest in cases:
        said = answer(list(arrivals), shortest, longest)
        earliest = _earliest_starts(arrivals, shortest, longest)
        case = f"For arrivals {arrivals} and castings of {shortest} to {longest}, you give {said}"
        if earliest is None:
            require(said is None, f"{case}, but even the slowest casting runs dry. Return None then.")
            continue
        require(said is not None, f"{case}, but the cast can be kept. An earlier heat can be slowed too.")
        require(np.shape(said) == earliest.shape, f"{case}. Return a list with a start for each heat.")
        require(
            np.all(said >= earliest - 1e-6), f"{case}. A heat starts too soon for it, or for a later one."
        )
        require(np.allclose(said, earliest), f"{case}, but a heat could start sooner.")
    return "A caster that hears of a delay early can ride out far more than one slow casting covers."


def _share_broken(delays: np.ndarray, slack: float) -> float:
    arrivals = delays - slack
    return float((arrivals[:, 1:] > np.maximum(arrivals[:, :1], 0)).any(axis=1).mean())


@exercise("22.3")
def the_least_slack(answer: Callable[[np.ndarray, float], float]) -> str:
    rng = np.random.default_rng(case_seed(0))
    for heats, chance in product((2, 3, 6), (0.0, 0.052, 0.202, 0.95)):
        delays = rng.exponential(rng.uniform(4, 9), (200, heats)).round(1)
        slack = answer(delays.copy(), chance)
        case = f"For a cast of {heats} heats and a chance of {chance}, you give {slack}"
        require(isinstance(slack, int | float | np.number), f"{case}. Return a number.")
        require(slack >= 0 and slack % 1 == 0, f"{case}. Return a whole number of minutes, from 0.")
        share = _share_broken(delays, slack)
        require(
            share <= chance, f"{case}, with which it breaks in {share:.1%} of the runs. One heat is enough."
        )
        require(
            slack == 0 or _share_broken(delays, slack - 1) > chance,
            f"{case}, but a minute less would do. A late first heat only starts the whole cast later.",
        )
    return "The longer the cast, the more slack the same chance takes."
