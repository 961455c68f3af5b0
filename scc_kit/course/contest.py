"""Lesson 19's study: every method on hard plans in every paper's style, with the same time on one core."""

import json
import math
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from scc_kit.core.bounds import lower_bound
from scc_kit.core.check import AnyPlan
from scc_kit.core.errors import UnsupportedPlan
from scc_kit.core.plan import Plan
from scc_kit.core.result import Result
from scc_kit.course.solver_race import SOLVER_RACE
from scc_kit.course.yardsticks import YARDSTICKS
from scc_kit.files import load
from scc_kit.methods import solve
from scc_kit.papers.de_moerloose import plans as de_moerloose
from scc_kit.papers.guo import plans as guo
from scc_kit.papers.kumar import plans as kumar
from scc_kit.papers.sbihi import plans as sbihi
from scc_kit.papers.touil import plans as touil
from scc_kit.search.run import timed_by
from scc_kit.studies import Study

# Settings are the published ones, except that every start keeps the casting order.
ENTRANTS: dict[str, dict[str, object]] = {
    "best": {"chains": 1, "milp": False},
    "rga": {},
    "sa-ga-tl": {},
    "sa-tl": {},
    "skip-ga": {"start": "planner"},
    "two-stage": {"ordered_casters": True},
    "long-ga": {"start": "round-robin"},
    "hypde": {},
    **{name: {} for name in YARDSTICKS},
}
# Where we had to choose for a method at home, the other choice: its style, and its setting.
READINGS: dict[str, tuple[str, dict[str, object]]] = {
    "rga, mutation per gene": ("Sbihi", {"method": "rga", "mutation_per": "gene"}),
    "skip-ga, random start": ("Kumar", {"method": "skip-ga"}),
    "two-stage, published decoder": ("De Moerloose", {"method": "two-stage"}),
}
SOLVERS = ("cp-sat", "milp")
ONE_START = (*SOLVERS, "NEH", "simple rule")  # a second would repeat the first
SECONDS = 2.0
LAST_START = 0.95  # of the time; a later one would only overrun
MOMENTS = (0.025, 0.05, 0.1, 0.2, 0.35, 0.5, 0.75)  # shares of the time, at which the best so far is noted
WARM_UP = 200  # evaluations
BEST_WARM_UP = 5000  # enough to reach its polish

_DEDICATED = [
    [[14, 21], [5, 5, 5]],
    [[8, 8, 8], [6, 6, 6]],
    [[10, 10], [8, 8], [6, 6, 6]],
    [[5, 5, 8], [6, 4], [5, 4, 5], [6, 6, 7]],
    [[12, 12, 12], [10, 10, 10], [8, 8, 8]],
    [[10, 10, 10], [9, 9, 9], [8, 8], [7, 7, 7]],
]
_SKIPPING = [(3, 3, 2, 5), (3, 3, 3, 6), (4, 3, 3, 6), (4, 4, 3, 6), (5, 3, 4, 6), (5, 4, 3, 7)]

# Six sizes of generated plan in the style of each paper, and the paper's own method.
FAMILIES: dict[str, list[Callable[..., AnyPlan]]] = {
    "Sbihi": [partial(sbihi.generate, casts) for casts in _DEDICATED],
    "Touil": [partial(touil.generate, *casts) for casts in touil.SIZES[::2]],
    "Kumar": [partial(kumar.generate, *size) for size in _SKIPPING],
    "De Moerloose": [partial(de_moerloose.generate, number) for number in (1, 4, 8, 12, 16, 20)],
    "Guo": [partial(guo.instance, number) for number in (3, 5, 8, 10, 15, 20)],
}
HOME = {"Sbihi": "rga", "Touil": "sa-ga-tl", "Kumar": "skip-ga", "De Moerloose": "two-stage", "Guo": "hypde"}

DRAWN = range(7000, 7036)  # seeds of plans that nothing was tuned on
MARKS = "123456789ABC"  # one character each, as saved lessons cut two from a label to get its style
# What `hard_seeds` gives. They are written out, as drawing all the plans takes longer than a lesson can wait.
HARD = {
    "Sbihi": (7001, 7007, 7014, 7017, 7019, 7020, 7023, 7025, 7026, 7028, 7031, 7034),
    "Touil": (7001, 7009, 7010, 7011, 7012, 7013, 7014, 7016, 7021, 7022, 7025, 7034),
    "Kumar": (7000, 7001, 7007, 7012, 7013, 7018, 7019, 7024, 7025, 7030, 7031, 7034),
    "De Moerloose": (7000, 7001, 7006, 7009, 7012, 7013, 7018, 7019, 7020, 7024, 7027, 7030),
    "Guo": (7002, 7003, 7006, 7008, 7009, 7014, 7015, 7020, 7021, 7026, 7027, 7032),
}


def _maker(style: str, seed: int) -> Callable[[], AnyPlan]:
    return partial(FAMILIES[style][seed % len(FAMILIES[style])], seed=seed)


def hard_seeds(style: str) -> tuple[int, ...]:
    """The plans on which the simple rule gives a schedule, and is furthest from the bound."""
    gaps = {seed: YARDSTICKS["simple rule"](_maker(style, seed)()).gap for seed in DRAWN}
    ranked = sorted((seed for seed in DRAWN if gaps[seed] < math.inf), key=gaps.__getitem__)
    return tuple(sorted(ranked[-len(MARKS) :]))


_warm: set[tuple[str, ...]] = set()


def _warm_up(plan: AnyPlan, method: str, parameters: dict[str, Any]) -> None:
    """Loading kernels and solvers is not searching, and nor is working out the bound."""
    lower_bound(plan)
    if (key := (method, plan.kind, *sorted(plan.features()))) in _warm:
        return
    if method in SOLVERS:
        small = load("first-shift") if isinstance(plan, Plan) else guo.generate(6, 2, 2)
        solve(small, YARDSTICKS[method], time_limit=5)
    else:
        evaluations = BEST_WARM_UP if method == "best" else WARM_UP
        solve(plan, YARDSTICKS.get(method, method), max_evaluations=evaluations, **parameters)
    _warm.add(key)


def equal_time(plan: AnyPlan, seed: int, method: str, time_limit: float, **parameters: Any) -> dict[str, Any]:
    """Gives a method `time_limit` CPU seconds. If it ends early, it starts again with new random numbers.

    A busy machine changes nothing for a search. The two solvers keep wall clocks of their own, so they need
    a free core, and the row's `cpu_seconds` shows whether they had one.
    """
    if method.startswith("sa-") and isinstance(plan, Plan) and not plan.free_cast_order:
        raise UnsupportedPlan(f"{method} searches only the order of casts, which this plan fixes.")
    _warm_up(plan, method, parameters)
    entrant = YARDSTICKS.get(method, method)
    rng = np.random.default_rng(seed)
    results: list[Result] = []
    progress: list[tuple[float, float]] = []
    started = time.process_time()
    spent = 0.0
    while spent < LAST_START * time_limit:
        own_seed = int(rng.integers(2**31))
        with timed_by(time.process_time):
            result = solve(plan, entrant, seed=own_seed, time_limit=time_limit - spent, **parameters)
        if "the kit's first schedule" in result.message:  # the work of `best`, not of this method
            result = replace(result, status="unknown", objective=math.inf, history=result.history[:0])
        results.append(result)
        progress += zip(spent + result.history["seconds"], result.history["best"], strict=True)
        spent = time.process_time() - started
        if result.status in ("optimal", "infeasible") or method in ONE_START:
            break
    found = min(results, key=lambda result: result.objective)
    return {
        "status": found.status,
        "objective": found.objective,
        "first": next((value for _, value in progress if value < math.inf), math.inf),
        "bound": lower_bound(plan),
        "evaluations": sum(result.evaluations for result in results),
        "starts": len(results),
        "trace": _trace(progress, found.objective, time_limit),
        "cpu_seconds": round(spent, 3),
    }


def _trace(progress: list[tuple[float, float]], last: float, time_limit: float) -> str:
    seconds = [share * time_limit for share in MOMENTS]
    best = [min((value for at, value in progress if at <= until), default=math.inf) for until in seconds]
    trace = {"seconds": [*seconds, time_limit], "best": [round(value, 2) for value in [*best, last]]}
    return json.dumps(trace, separators=(",", ":"))


def _plans(*styles: str) -> dict[str, Callable[[], AnyPlan]]:
    return {
        f"{style} {mark}": _maker(style, seed)
        for style in styles
        for mark, seed in zip(MARKS, HARD[style], strict=True)
    }


def _second_seed_for_two(plan: str, setting: str, seed: int) -> bool:
    """`best` and the style's own method get both seeds, and the others one, to save time."""
    return seed == 0 or setting in ("best", HOME[plan[:-2]])


STUDIES = [
    Study(
        "methods-equal-time",
        plans=_plans(*HARD),
        settings={name: {"method": name, "time_limit": SECONDS} | own for name, own in ENTRANTS.items()},
        seeds=range(2),
        keep=_second_seed_for_two,
        run=equal_time,
        question="Which method gives the best schedule in the same time?",
        full={"seeds": range(5), "keep": None},
    ),
    Study(
        "methods-readings",
        plans=_plans(*(style for style, _ in READINGS.values())),
        settings={label: own | {"time_limit": SECONDS} for label, (_, own) in READINGS.items()},
        keep=lambda plan, setting, seed: plan[:-2] == READINGS[setting][0],
        run=equal_time,
        question="Does the contest turn on how we set up the papers' methods?",
        full={"seeds": range(5)},
    ),
    SOLVER_RACE,
]
