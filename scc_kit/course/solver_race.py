"""Lesson 21's study: the MILP against constraint programming, each on its own and on one core."""

import math
from functools import partial
from itertools import product

from scc_kit.core.plan import Plan
from scc_kit.milp import precedence, solve_model
from scc_kit.papers.kumar.plans import WEIGHTS, generate
from scc_kit.search.run import Run
from scc_kit.studies import Study

SIZES = {"8 charges": (4, 2, 2, 2), "18 charges": (4, 3, 2, 3)}
AIMS = {"makespan": dict.fromkeys(WEIGHTS, 0.0), "all terms": WEIGHTS}
FIRST_SEED = 2100


def _plan(size: str, aim: str, seed: int) -> Plan:
    return generate(*SIZES[size], seed=seed).replace(**AIMS[aim])


def solver_alone(plan: Plan, seed: int, solver: str, time_limit: float) -> dict[str, float | bool]:
    """No first schedule and no bound of the kit's. The time includes building the model."""
    from scc_kit.cp.solve import improve

    run = Run(seed, time_limit)
    if solver == "CP-SAT":
        improve(plan, run, None, workers=1)
    else:
        model = precedence.precedence_model(plan)
        outcome = solve_model(model, "highs", max(run.seconds_left, 0.01))
        run.best = outcome.objective if outcome.has_solution else math.inf
        run.bound = run.best if outcome.status == "optimal" else max(0.0, outcome.bound)
    return {"objective": run.best, "bound": run.bound, "proved": run.proved, "seconds": round(run.seconds, 3)}


SOLVER_RACE = Study(
    "methods-solvers",
    plans={
        f"{size}, {aim}, {number}": partial(_plan, size, aim, FIRST_SEED + number)
        for size, aim, number in product(SIZES, AIMS, range(1, 13))
    },
    settings={solver: {"solver": solver, "time_limit": 3.0} for solver in ("HiGHS", "CP-SAT")},
    run=solver_alone,
    question="Where does a MILP solver win, and where a constraint solver?",
)
