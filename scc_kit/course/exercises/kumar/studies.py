"""The checks of lesson 11."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from scc_kit.core.plan import Plan
from scc_kit.course.exercises import case_seed, exercise, require
from scc_kit.files import load
from scc_kit.methods import solve

OPTIMUM = 405.2  # of skipping-small; a test proves it


@exercise("11.1")
def the_existing_objective(answer: Callable[[float, float], float]) -> None:
    drawn = np.random.default_rng(case_seed(11)).integers(5000, 9000, 2).tolist()
    for existing, found in (200, 100), (1000, 950), (400, 500), drawn:
        rpi = 100 * (existing - found) / existing
        got = answer(found, rpi)
        require(
            np.isclose(got, existing),
            f"For Z* = {found} and RPI = {rpi:g} you return {got}. Put it into (37).",
        )


@exercise("11.2")
def the_front(answer: Callable[..., Iterable[Sequence[int]]]) -> None:
    rng = np.random.default_rng(case_seed(1))
    cases = [
        [(300, 60), (300, 50)],
        [(310, 50), (300, 50)],
        [(300, 50), (310, 45), (320, 0)],
        [(300, 50), (300, 50)],
    ]
    cases += [[(300 + a, b) for a, b in rng.integers(0, 9, (count, 2)).tolist()] for count in (4, 8, 12)]
    for points in cases:
        kept = {tuple(point) for point in answer(list(points))}
        require(kept <= set(points), f"For {points} you return a point that is not among them.")
        for point in points:
            beaten = any(other != point and np.less_equal(other, point).all() for other in points)
            fault = "keep" if beaten else "drop"
            require(
                (point in kept) != beaten,
                f"For {points} you {fault} {point}. Does another point dominate it?",
            )


@exercise("11.3")
def a_free_hour(answer: Callable[..., Plan]) -> str:
    plan = load("skipping-small")
    changed = answer(plan)
    require(isinstance(changed, Plan), "Return a plan, as plan.replace(downtime=...) does.")
    require(changed.replace(downtime=None) == plan, "Change nothing but the downtime.")
    windows = changed.machine["BOF1"].downtime
    require(
        any(end - start >= 60 and end <= 300 for start, end in windows),
        "BOF1 needs a window of 60 minutes that is over by minute 300.",
    )
    within = solve(changed, "milp", progress=False).objective
    require(within <= OPTIMUM + 1e-4, f"That window raises the optimum from {OPTIMUM:g} to {within:g}.")
    return "That hour of maintenance costs nothing."
