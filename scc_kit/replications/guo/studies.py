"""The experiments of section 5 on generated plans, and the sensitivity study that the paper leaves out."""

import time
from functools import partial
from typing import Any

from scc_kit.best import aluminium as best_aluminium
from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.core.bounds import lower_bound
from scc_kit.milp import model_size, solve_model
from scc_kit.milp.event_point.compact import compact_model
from scc_kit.milp.event_point.model import event_point_model, solved_schedule
from scc_kit.papers.guo.plans import SIZES, generate, instance
from scc_kit.papers.guo.search import HILL_CLIMB, RANDOM_SEARCH
from scc_kit.search.method import Method
from scc_kit.studies import Study

PLANS = {str(number): partial(instance, number) for number in SIZES}
BUDGET = 50 * 201  # HYPDE's evaluations: the first population and 200 generations
MOST_ORDERS = 27  # for the paper's model, which beyond this has over 150,000 rows
ANNEALING = Method("annealing", best_aluminium.search, kinds=("aluminium",))
OTHER_VALUES: dict[str, list[float]] = {
    "population_size": [10, 25, 100, 200],
    "mutation_rate": [0.0, 0.25, 0.5],
    "crossover_rate": [0.1, 0.25, 0.75, 1.0],
    "mask_rate": [0.1, 0.25, 0.75, 1.0],
    "switch": [0.0, 0.6, 1.0],
}
PAPER_VALUES = dict(zip(OTHER_VALUES, (50, 1.0, 0.5, 0.5, 0.3), strict=True))  # NP, F, CR, CR', g' / Gmax


def solver_alone(plan: AluminiumPlan, seed: int, model: str, time_limit: float) -> dict[str, Any]:
    """HiGHS with the fewest event points and no first schedule, as the paper ran CPLEX.

    The limit is processor time after the building, so that a busy machine does not change the result much.
    """
    built = compact_model(plan) if model == "compact" else event_point_model(plan)
    deadline = time.process_time() + time_limit
    outcome = solve_model(built, "highs", 30 * time_limit, stop=lambda: time.process_time() > deadline)
    makespan = solved_schedule(plan, built)["end"].max() if outcome.has_solution else outcome.objective
    bound = lower_bound(plan)  # the solver's own holds only for these event points
    status = "unknown" if not outcome.has_solution else "optimal" if makespan <= bound else "feasible"
    found = {"status": status, "objective": makespan, "bound": bound, "solver_status": outcome.status}
    return found | {"constraints": model_size(built).constraints, "solver_seconds": outcome.cpu_seconds}


def solver_effort(plan: AluminiumPlan, seed: int, bounds: str) -> dict[str, Any]:
    """The nodes that HiGHS needs for a proof. They change with its version, as a time-limited run would."""
    built = compact_model(plan) if bounds == "compact" else event_point_model(plan, bounds=bounds)
    outcome = solve_model(built, "highs")
    found = {"objective": round(outcome.objective, 3), "bound": lower_bound(plan), "nodes": outcome.nodes}
    return found | {"solver_seconds": outcome.cpu_seconds, "time_limited": True}


def _hypde_with(**changes: float) -> dict[str, Any]:
    values = PAPER_VALUES | changes
    return {"method": "hypde", **values, "generations": BUDGET // int(values["population_size"]) - 1}


def _milp_settings(time_limit: float) -> dict[str, dict[str, Any]]:
    return {f"{model} model": {"model": model, "time_limit": time_limit} for model in ("paper", "compact")}


STUDIES = [
    Study(
        "guo-heuristics",
        PLANS,
        {
            "hypde": {"method": "hypde"},
            "random search": {"method": RANDOM_SEARCH, "max_evaluations": BUDGET},
            "hill-climber": {"method": HILL_CLIMB, "max_evaluations": BUDGET},
            "hill-climber, half budget": {"method": HILL_CLIMB, "max_evaluations": BUDGET // 2},
            "annealing": {"method": ANNEALING, "max_evaluations": BUDGET},
            "long annealing": {"method": ANNEALING, "max_evaluations": 200 * BUDGET},
        },
        seeds=range(10),
        keep=lambda plan, setting, seed: setting != "long annealing" or seed == 0,
        question="How near the bound does HYPDE come, and how near do plainer searches with its budget?",
        full={"seeds": range(30)},
    ),
    Study(
        "guo-milp",
        PLANS,
        _milp_settings(8),
        question="What does a solver find on its own with the fewest event points?",
        run=solver_alone,
        keep=lambda plan, setting, seed: setting == "compact model" or SIZES[int(plan)][0] <= MOST_ORDERS,
        full={"settings": _milp_settings(3000), "keep": None},
    ),
    Study(
        "guo-bounds",
        {f"seed {seed}": partial(generate, 6, 3, 2, seed) for seed in range(12)},
        {bounds: {"bounds": bounds} for bounds in ("none", "printed", "valid", "compact")},
        question="Do lower bounds on the makespan shorten the solver's search?",
        run=solver_effort,
    ),
    Study(
        "guo-sensitivity",
        # The sizes with the fewest cells for their orders, where the cells' queues matter most.
        {label: PLANS[label] for label in ("3", "5", "11", "13", "17", "19")},
        {"paper": _hypde_with()}
        | {
            f"{name}={value}": _hypde_with(**{name: value})
            for name, values in OTHER_VALUES.items()
            for value in values
        },
        seeds=range(5),
        question="Which of HYPDE's parameters matter, at equal evaluations?",
        full={"plans": PLANS, "seeds": range(30)},
    ),
]
