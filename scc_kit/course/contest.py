"""Lesson 19's study: every method on every paper's kind of plan, with the same time on one core."""

import json
import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from scc_kit.core.check import AnyPlan
from scc_kit.core.result import Result
from scc_kit.course.solver_race import SOLVER_RACE
from scc_kit.methods import solve
from scc_kit.papers.de_moerloose import plans as de_moerloose
from scc_kit.papers.guo import plans as guo
from scc_kit.papers.kumar import plans as kumar
from scc_kit.papers.sbihi import plans as sbihi
from scc_kit.papers.touil import plans as touil
from scc_kit.studies import Study

ENTRANTS = ("best", "milp", "rga", "sa-ga-tl", "sa-tl", "skip-ga", "two-stage", "long-ga", "hypde")
SECONDS = 2.0
MOMENTS = (0.025, 0.05, 0.1, 0.2, 0.35, 0.5, 0.75)  # shares of the time, at which the best so far is noted
FIRST_SEED = 1900  # of the plans

_DEDICATED = [
    [[14, 21], [5, 5, 5]],
    [[8, 8, 8], [6, 6, 6]],
    [[10, 10], [8, 8], [6, 6, 6]],
    [[5, 5, 8], [6, 4], [5, 4, 5], [6, 6, 7]],
    [[12, 12, 12], [10, 10, 10], [8, 8, 8]],
    [[10, 10, 10], [9, 9, 9], [8, 8], [7, 7, 7]],
]
_SKIPPING = [(3, 3, 2, 5), (3, 3, 3, 6), (4, 3, 3, 6), (4, 4, 3, 6), (5, 3, 4, 6), (5, 4, 3, 7)]

# Six generated plans in the style of each paper, and the paper's own method.
FAMILIES: dict[str, list[Callable[..., AnyPlan]]] = {
    "Sbihi": [partial(sbihi.generate, casts) for casts in _DEDICATED],
    "Touil": [partial(touil.generate, *casts) for casts in touil.SIZES[::2]],
    "Kumar": [partial(kumar.generate, *size) for size in _SKIPPING],
    "De Moerloose": [partial(de_moerloose.generate, number) for number in (1, 4, 8, 12, 16, 20)],
    "Guo": [partial(guo.instance, number) for number in (3, 5, 8, 10, 15, 20)],
}
HOME = {"Sbihi": "rga", "Touil": "sa-ga-tl", "Kumar": "skip-ga", "De Moerloose": "two-stage", "Guo": "hypde"}


def equal_time(plan: AnyPlan, seed: int, method: str, time_limit: float, **parameters: Any) -> dict[str, Any]:
    """A method keeps its published settings. If it ends early, it starts again with new random numbers."""
    if method != "milp":
        solve(plan, method, max_evaluations=3, **parameters)  # loading its kernels is not searching
    rng, spent = np.random.default_rng(seed), 0.0
    results: list[Result] = []
    progress: list[tuple[float, float]] = []
    while spent < time_limit:
        result = solve(
            plan, method, seed=int(rng.integers(2**31)), time_limit=time_limit - spent, **parameters
        )
        results.append(result)
        progress += zip(spent + result.history["seconds"], result.history["best"], strict=True)
        spent += result.runtime
        if result.status in ("optimal", "infeasible") or method in ("best", "milp"):
            break
    found = min(results, key=lambda result: result.objective)
    seconds = [share * time_limit for share in MOMENTS]
    best = [min((value for at, value in progress if at <= until), default=math.inf) for until in seconds]
    trace = {
        "seconds": [*seconds, time_limit],
        "best": [round(value, 2) for value in [*best, found.objective]],
    }
    return {
        "status": found.status,
        "objective": found.objective,
        "bound": found.bound,
        "evaluations": sum(result.evaluations for result in results),
        "starts": len(results),
        "trace": json.dumps(trace, separators=(",", ":")),
    }


STUDIES = [
    Study(
        "methods-equal-time",
        plans={
            f"{family} {number}": partial(make, seed=FIRST_SEED + number)
            for family, makers in FAMILIES.items()
            for number, make in enumerate(makers, 1)
        },
        settings={
            name: {"method": name, "time_limit": SECONDS} | ({"chains": 1} if name == "best" else {})
            for name in ENTRANTS
        },
        seeds=range(3),
        keep=lambda plan, setting, seed: setting != "milp" or seed == 0,  # the solver takes no seed
        run=equal_time,
        question="Which method gives the best schedule in the same time?",
    ),
    SOLVER_RACE,
]
