"""The checks of lesson 19."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from scc_kit.course.exercises import case_seed, exercise, require

Bookings = list[tuple[float, float]]


@exercise("19.1")
def the_latest_free_stretch(answer: Callable[[Bookings, float, float], float]) -> str:
    rng = np.random.default_rng(case_seed(0))
    for count in np.repeat([0, 1, 2, 3, 5], 30):
        edges = np.sort(rng.choice(np.arange(0, 200, 5), 2 * count, replace=False)).tolist()
        busy = [(edges[2 * index], edges[2 * index + 1]) for index in rng.permutation(count)]
        by, length = int(rng.integers(10, 44)) * 5, int(rng.integers(1, 8)) * 5

        def clashes(end: float, busy: Bookings = busy, length: float = length) -> Bookings:
            return [(since, until) for since, until in busy if since < end and end - length < until]

        end = answer(list(busy), by, length)
        case = f"For busy={busy}, by={by} and length={length} you give {end}"
        require(isinstance(end, int | float | np.number), f"{case}. Return a number: the step's end.")
        require(end <= by, f"{case}, which is too late.")
        require(not clashes(end), f"{case}, so the step overlaps {clashes(end)}.")
        later = [time for time in range(math.floor(end) + 1, by + 1) if not clashes(time)]
        require(not later, f"{case}, but the step also fits if it ends later. Bookings may touch.")
    return "Use it in place_backward, and see whether the gaps were worth filling."


@exercise("19.2")
def the_share_of_runs_near_the_best(answer: Callable[[pd.DataFrame, float], Any]) -> str:
    table = pd.DataFrame(
        {
            "plan": ["small"] * 4 + ["large"] * 4,
            "method": ["a", "a", "b", "b"] * 2,
            "objective": [100, 104, 102, math.inf, 1030, 1100, 1000, 1010],
        }
    )
    drawn = table.head(4).assign(
        plan="drawn", objective=np.random.default_rng(case_seed(0)).uniform(500, 530, 4)
    )
    table = pd.concat([table, drawn.round(3)], ignore_index=True)
    for percent in (0.5, 2.5, 5, 50):
        shares = dict(answer(table.copy(), percent))
        require(
            set(shares) == {"a", "b"}, f"Give a share for each method, also if it is 0. You give {shares}."
        )
        for method, share in shares.items():
            runs = list(table[table["method"] == method].itertuples())
            near = [
                all(
                    run.objective <= (1 + percent / 100) * other
                    for other in table["objective"][table["plan"] == run.plan]
                )
                for run in runs
            ]
            require(
                abs(share * len(runs) - sum(near)) < 1e-6,
                f"Within {percent} %, you give {share} for method {method}. Compare each run with the best "
                "run on its own plan, and count a run without a schedule as a miss.\n"
                f"{table.to_string(index=False)}",
            )
    return "Plot the shares against the percentage, and you have a performance profile."


@exercise("19.3")
def the_first_time_within_a_gap(answer: Callable[[pd.DataFrame, float, float], float]) -> str:
    moments = np.random.default_rng(case_seed(0)).uniform(0.1, 3, 4).cumsum().round(2)
    history = pd.DataFrame({"seconds": moments, "best": [math.inf, 125.0, 110.5, 102.0]})
    for gap in (0.5, 0.21, 0.1, 0.02, 0.01):
        seconds = answer(history.copy(), 100.0, gap)
        case = f"With a bound of 100 and a gap of {gap}, you give {seconds}"
        shown = f" The gap is a share of the objective, not of the bound.\n{history.to_string(index=False)}"
        require(isinstance(seconds, int | float | np.number), f"{case}. Return a number.")
        reached = history["seconds"][history["best"] * (1 - gap) <= 100]
        require(not (reached < seconds).any(), f"{case}, but the run got there sooner.{shown}")
        require(seconds == math.inf or seconds in set(reached), f"{case}, when the run was not there.{shown}")
    return "Run it on a few of your own plans, and you know what time_limit to give."
