"""The experiments of section 5 on generated plans, and the sensitivity study that the paper leaves out."""

import time
from functools import partial
from typing import Any

import numpy as np

from scc_kit.best import aluminium as best_aluminium
from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.core.bounds import lower_bound
from scc_kit.core.result import Result
from scc_kit.milp import model_size, solve_model
from scc_kit.milp.event_point.compact import compact_model
from scc_kit.milp.event_point.model import event_point_model, printed_bounds, solved_schedule
from scc_kit.papers.guo.operators import point_crossover
from scc_kit.papers.guo.plans import SIZES, generate, instance
from scc_kit.papers.guo.search import HILL_CLIMB, RANDOM_SEARCH, hypde
from scc_kit.search.method import Method
from scc_kit.search.run import Run
from scc_kit.studies import Study

PLANS = {str(number): partial(instance, number) for number in SIZES}
# Those share their orders wherever they have equally many. The verdicts need plans that are independent.
REDRAWN = {str(number): partial(instance, number, number) for number in SIZES}
# The paper's fewest cells with its most casters, and each of its sizes above 12 that both divide.
FEW_CELLS = {
    f"{orders}-4-3 seed {seed}": partial(generate, orders, 4, 3, seed)
    for orders in (24, 36, 48, 60)
    for seed in range(21, 25)
}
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
    deadline = time.thread_time() + time_limit
    outcome = solve_model(built, "highs", 30 * time_limit, stop=lambda: time.thread_time() > deadline)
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


def _shuffling(plan: AluminiumPlan, run: Run, **parameters: Any) -> None:
    """HYPDE with a random individual in place of each pointer mutant."""
    hypde(plan, run, mutation=lambda base, first, second: run.rng.permutation(base), **parameters)


def _keep_last_copy(target: np.ndarray, mutant: np.ndarray, mask: np.ndarray) -> np.ndarray:
    """The other reading of the repair: of two copies of an order, the first gives way."""
    return point_crossover(target[::-1], mutant[::-1], mask[::-1])[::-1]


def _more_columns(plan: AluminiumPlan, result: Result) -> dict[str, float]:
    """The paper's own bound, and the diversity at the generation where the paper switches."""
    diversity = result.history["diversity"][60] if "diversity" in result.history else np.nan
    return {"printed_bound": max(printed_bounds(plan).values()), "diversity": diversity}


def _one_long_run(plan: str, setting: str, seed: int) -> bool:
    return setting != "long annealing" or seed == 0


BASELINES: dict[str, dict[str, Any]] = {
    "random search": {"method": RANDOM_SEARCH, "max_evaluations": BUDGET},
    "hill-climber": {"method": HILL_CLIMB, "max_evaluations": BUDGET},
    "hill-climber, half budget": {"method": HILL_CLIMB, "max_evaluations": BUDGET // 2},
    "annealing": {"method": ANNEALING, "max_evaluations": BUDGET},
    "long annealing": {"method": ANNEALING, "max_evaluations": 200 * BUDGET},
}
# Where the paper is silent: our choice, a low CR', the high one that is usual in DE, and the repair.
READINGS: dict[str, dict[str, Any]] = {
    "CR′ = 0.5": {},
    "CR′ = 0.25": {"mask_rate": 0.25},
    "CR′ = 0.9": {"mask_rate": 0.9},
    "other repair": {"crossover": _keep_last_copy},
}
VARIANTS: dict[str, dict[str, Any]] = {
    "hypde": {},
    "shuffle for pointers": {"method": Method("shuffling hypde", _shuffling, kinds=("aluminium",))},
    "no first phase": {"switch": 0.0},
    "no swaps": {"swap_share": 0.0},
    "only swaps": {"swap_share": 1.0},
}
PARTS = BASELINES | {
    "simple rule": {"method": ANNEALING, "max_evaluations": 1},  # its start: the least setup next
    "no mixing": {"method": "hypde", "mask_rate": 1.0},
    **{
        f"{variant}; {reading}": {"method": "hypde"} | VARIANTS[variant] | READINGS[reading]
        for variant in VARIANTS
        for reading in READINGS
    },
}
ONE_AT_A_TIME = {"paper": _hypde_with()} | {
    f"{name}={value}": _hypde_with(**{name: value}) for name in OTHER_VALUES for value in OTHER_VALUES[name]
}

STUDIES = [
    Study(
        "guo-heuristics",
        PLANS,
        {"hypde": {"method": "hypde"}} | BASELINES,
        seeds=range(10),
        keep=_one_long_run,
        question="How near the bound does HYPDE come, and how near do plainer searches with its budget?",
        full={"seeds": range(30)},
    ),
    *(
        Study(
            f"guo-parts-{name}",
            plans,
            PARTS,
            seeds=range(seeds),
            measure=_more_columns,
            keep=_one_long_run,
            question="What does each part of HYPDE add, under each reading of the paper?",
            full={"seeds": range(30)},
        )
        for name, plans, seeds in (("paper-sizes", REDRAWN, 3), ("few-cells", FEW_CELLS, 5))
    ),
    Study(
        "guo-sensitivity-few-cells",
        FEW_CELLS,
        ONE_AT_A_TIME,
        seeds=range(3),
        question="Which of HYPDE's parameters matter where the cells are the bottleneck?",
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
        ONE_AT_A_TIME,
        seeds=range(5),
        question="Which of HYPDE's parameters matter, at equal evaluations?",
        full={"plans": PLANS, "seeds": range(30)},
    ),
]
