"""Checks for lesson 05."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from scc_kit.core.plan import Plan
from scc_kit.course.exercises import case_seed, exercise, require
from scc_kit.course.exercises.fair_study import NEXT_STEP, require_fair
from scc_kit.papers.sbihi.encoding import Encoding
from scc_kit.papers.sbihi.search import RGA
from scc_kit.studies import Study, reported

FEWEST_GENERATIONS = 3
FEWEST_EVALUATIONS = 500


@exercise("05.1")
def error_column(answer: Callable[[pd.DataFrame], pd.Series]) -> str:
    rng = np.random.default_rng(case_seed(5))
    for plan, rows in reported("sbihi", "population").groupby("plan"):
        worse = [rows.assign(best=rows.best + rng.uniform(1, 60, len(rows))) for _ in range(3)]
        runs = pd.concat([rows, *worse]).rename(columns={"best": "objective"})[["population", "objective"]]
        errors = pd.Series(answer(runs.sample(frac=1, random_state=rng, ignore_index=True)))
        require(
            sorted(errors.index) == list(rows.population),
            "Return a Series with one value for each population.",
        )
        for size, printed in zip(rows.population, rows.error_percent, strict=True):
            given = f"With the best runs printed for {plan}, you get {errors[size]:.3f} at size {size}"
            hint = "Take the best run of each size, not the mean, and give per cent of the overall best."
            require(abs(errors[size] - printed) < 0.006, f"{given}, unlike the printed column. {hint}")
    return "You have reproduced the error columns of Tables 5 to 7."


def _has_room(plan: Plan) -> bool:
    """Whether a swap has two queues to work on, and chromosome(1) is not already optimal."""
    casters = {k for k, _ in Encoding(plan).genes}
    return casters != {1} and RGA(plan, max_evaluations=1).status != "optimal"


def _runs_differ(plan: Plan) -> bool:
    return len({RGA(plan, seed=seed, max_evaluations=FEWEST_EVALUATIONS).objective for seed in range(4)}) > 1


@exercise("05.2")
def fair_study_of_swaps(study: Study) -> str:
    require(isinstance(study, Study), "Pass a Study, not its table.")
    settings = list(study.settings.values())
    require(all(own.get("method") in ("rga", RGA) for own in settings), "Every setting needs method='rga'.")
    efforts = {own.get("swaps", 20) for own in settings}
    require(len(efforts) >= 3 and 0 in efforts, "Try at least three values of swaps, with 0 among them.")
    shared = require_fair(study, "swaps")
    plans = [plan for plan in map(study.plan, study.plans) if isinstance(plan, Plan)]
    require(len(plans) == len(study.plans), "The RGA needs steel plans.")
    for own in settings:  # the method names any parameter that it cannot take
        parameters = {name: own[name] for name in own.keys() - {"method", "max_evaluations"}}
        RGA(plans[0], max_evaluations=1, **parameters)
    population, budget = shared.get("population", 50), shared["max_evaluations"]
    needed = max(FEWEST_EVALUATIONS, population + FEWEST_GENERATIONS * (population + max(efforts)))
    require(
        budget >= needed,
        f"The local search comes last in a generation, so {budget} evaluations leave it little or nothing to "
        f"do. With this population and these swaps, allow at least {needed}.",
    )
    children = shared.get("generations", 150) * population
    require(
        children >= budget, f"Without swaps, a run may end after {children} children. Allow more generations."
    )
    hint = "Every setting would score the same on your plans. Take one with several casters and room to gain."
    require(any(map(_has_room, plans)), hint)
    if any(_runs_differ(plan) for plan in plans):
        return NEXT_STEP
    return f"It is fair, but short runs on your plans all tie, so a harder plan would show more. {NEXT_STEP}"
