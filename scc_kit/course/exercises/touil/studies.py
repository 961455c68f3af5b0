"""Checks for lesson 08."""

from collections.abc import Callable
from math import factorial, prod
from typing import cast

import numpy as np
import pandas as pd

from scc_kit.core.plan import Plan
from scc_kit.course.exercises import case_seed, exercise, require
from scc_kit.course.exercises.fair_study import NEXT_STEP, require_fair
from scc_kit.papers.touil.annealing import SAMPLE
from scc_kit.papers.touil.encoding import casts_by_caster, planned_chromosome
from scc_kit.papers.touil.search import SA_GA_TL
from scc_kit.studies import Study, reported

GENERATIONS = 2  # the least after the first population, or a run is hardly a search
FEWEST = 200  # evaluations, whatever the population


@exercise("08.1")
def gap_column(answer: Callable[[pd.DataFrame], pd.Series]) -> str:
    """The paper's gaps are too small to show a wrong denominator, so wide ones of both signs follow them."""
    rng = np.random.default_rng(case_seed(0))
    paper = reported("touil", "table1").set_index("plan")
    best = paper.rename(columns={"sa_tl": "SA-TL", "sa_ga_tl": "SA-GA-TL", "gap_percent": "gap"})
    for plan, gap in ("wide", rng.uniform(15, 30)), ("reversed", -rng.uniform(15, 30)):
        best.loc[plan, ["SA-TL", "SA-GA-TL", "gap"]] = 8000, 8000 - 80 * gap, gap
    runs = best.reset_index().melt("plan", ["SA-TL", "SA-GA-TL"], "setting", "objective")
    worse = [runs.assign(objective=runs.objective + rng.uniform(40, 300, len(runs))) for _ in range(2)]
    gaps = pd.Series(answer(pd.concat([worse[0], runs, worse[1]], ignore_index=True)))
    require(set(gaps.index) == set(best.index), "Return a Series with one value for each plan.")
    for plan, row in best.iterrows():
        given = f"The best runs on plan {plan} take {row['SA-TL']:.1f} (SA-TL) and {row['SA-GA-TL']:.1f}"
        hint = "Take each method's best run, not its mean. Keep the sign, and give per cent of SA-TL's."
        close = abs(gaps[plan] - row.gap) < 0.006
        require(close, f"{given}. You get {gaps[plan]:.2f}, but the gap is {row.gap:.2f}. {hint}")
    return "You have reproduced the last column of Table 1."


@exercise("08.2")
def fair_study_of_blocks(study: Study) -> str:
    require(isinstance(study, Study), "Pass a Study, not its table.")
    settings = list(study.settings.values())
    require(all(own.get("method") in ("sa-ga-tl", "sa-tl") for own in settings), "Use 'sa-ga-tl' or 'sa-tl'.")
    sizes = {own.get("block_size", 3) for own in settings}
    require(len(sizes) >= 3 and 3 in sizes, "Try at least three block sizes, with the paper's 3 among them.")
    shared = require_fair(study, "block_size")
    for limit in "max_accepted", "max_rejected":
        require(shared.get(limit, 1) is None, f"{limit} would end a run before its budget. Set it to None.")
    evaluations = shared["max_evaluations"]
    least = max(FEWEST, SAMPLE + (1 + GENERATIONS) * shared.get("population", 0))
    require(
        evaluations >= least, f"With {evaluations} evaluations the search hardly begins. Give it {least}."
    )
    for label in study.plans:
        plan = cast(Plan, study.plan(label))  # any other kind is refused next
        require(not (refusal := SA_GA_TL.refusal(plan)), f"{label}: {refusal}")
        require(plan.free_cast_order, f"{label} fixes the order of its casts, so blocks change nothing.")
        cuts = {planned_chromosome(plan, size) for size in sizes}
        require(len(cuts) >= 3, f"{label} has so few casts that some of your sizes give the same blocks.")
        orders = prod(factorial(len(casts)) for casts in casts_by_caster(plan).values())
        require(orders > evaluations, f"{label} has only {orders} orders, so a run could list them all.")
    return NEXT_STEP
