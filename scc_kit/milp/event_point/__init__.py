"""Solves an aluminium plan with event points: the paper's procedure, and the kit's proof of optimality."""

import math
from collections.abc import Callable
from itertools import product

import pandas as pd
from pyomo.environ import ConcreteModel

from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.core.bounds.aluminium import round_up
from scc_kit.core.check import check
from scc_kit.core.errors import UnsupportedPlan
from scc_kit.core.smelter import smelter_of, time_grain
from scc_kit.milp.event_point.compact import compact_model
from scc_kit.milp.event_point.counts import Points, fewest_points, most_points, safe_points
from scc_kit.milp.event_point.model import allocation_model, event_point_model, solved_schedule
from scc_kit.milp.solve import Outcome, solve_model
from scc_kit.milp.solvers.matrix import model_size
from scc_kit.search.run import Run

MOST_TERMS = 1_500_000  # coefficients in the setup rows; about 100 orders
FEWEST_SHARE = 0.25  # of the time, for the smallest model
SOLVER_SHARE = 0.95  # of the time left; the rest is for retiming and checking
SOLVER_ERROR = 1e-5  # the share of a makespan by which a solver's figure may be off


def try_event_points(
    plan: AluminiumPlan,
    most: tuple[int, int] | None = None,
    build: Callable[..., ConcreteModel] = event_point_model,
    solver: str = "highs",
    time_limit: float | None = None,
) -> pd.DataFrame:
    """The paper's procedure: solves with every count from the fewest to `most`, by default its upper limit.

    The column `chosen` marks the smallest model with the best makespan.

    Args:
        plan: An aluminium plan.
        most: The largest numbers of event points to try on a cell and on a caster (|N1|, |N2|).
        build: `build(plan, points)` makes a model.
        solver: As for `solve_model`.
        time_limit: The seconds for each solve.
    """
    rows = []
    counts = zip(fewest_points(plan), most or most_points(plan), strict=True)
    for points in product(*(range(low, max(low, high) + 1) for low, high in counts)):
        model = build(plan, points)
        outcome = solve_model(model, solver, time_limit)
        rows.append((*points, model_size(model).binaries, outcome.status, round(outcome.objective, 4)))
    table = pd.DataFrame(rows, columns=["cell_points", "caster_points", "binaries", "status", "makespan"])
    return table.assign(chosen=table.index == table.sort_values(["makespan", "binaries"]).index[0])


def require_buildable(plan: AluminiumPlan) -> None:
    if (terms := _terms(plan, fewest_points(plan))) > MOST_TERMS:
        raise UnsupportedPlan(
            f"The event-point model of {len(plan.order):,} orders would have {terms:,} coefficients, "
            f"above milp's limit of {MOST_TERMS:,}. Use method 'best'."
        )


def close_gap(plan: AluminiumPlan, run: Run, solver: str = "highs", seconds: float | None = None) -> None:
    """Looks for a schedule better than the run's, first with the fewest event points and then with enough.

    Only the second search can raise the run's bound. It all takes at most `seconds`, building included.
    """
    require_buildable(plan)
    deadline = run.seconds + min(run.seconds_left, math.inf if seconds is None else seconds)
    if run.make_schedule is None:  # any batches of a fit weight give one, and they need no times
        outcome = _solve(plan, run, allocation_model(plan), solver, deadline)
        if outcome and outcome.status == "infeasible":
            run.bound = math.inf
            run.notes.append("The MILP proves that no batches keep to max_batch_weight.")
    if run.make_schedule is None or run.proved:
        return
    if (fewest := fewest_points(plan)) != safe_points(plan, _ceiling(plan, run)):
        _improve(plan, run, fewest, solver, run.seconds + FEWEST_SHARE * (deadline - run.seconds))
    points = safe_points(plan, _ceiling(plan, run))
    if run.proved:
        return
    if _terms(plan, points) > MOST_TERMS:
        _improve(plan, run, fewest, solver, deadline)
        run.notes.append(
            "A model with enough event points for a proof is too large, so the bound is not the solver's."
        )
    elif outcome := _improve(plan, run, points, solver, deadline):
        # The model held every schedule that beats the run's, so its bound holds unless that one is optimal.
        if outcome.bound >= run.best * (1 - SOLVER_ERROR):
            run.bound = run.best
        elif outcome.bound > run.bound:
            run.bound = min(run.best, max(run.bound, round_up(plan, outcome.bound * (1 - SOLVER_ERROR))))


def _terms(plan: AluminiumPlan, points: Points) -> int:
    return len(plan.order) ** 2 * smelter_of(plan).cells * points.cell


def _ceiling(plan: AluminiumPlan, run: Run) -> float:
    """The largest makespan worth looking for, with room for rounding."""
    return run.best - time_grain(plan) * 0.999 if time_grain(plan) else run.best * (1 + SOLVER_ERROR)


def _improve(plan: AluminiumPlan, run: Run, points: Points, solver: str, deadline: float) -> Outcome | None:
    try:
        model = compact_model(plan, points, _ceiling(plan, run), lambda: _over(run, deadline))
    except TimeoutError:
        return None
    run.details["event_points"] = points
    return _solve(plan, run, model, solver, deadline)


def _solve(plan: AluminiumPlan, run: Run, m: ConcreteModel, solver: str, deadline: float) -> Outcome | None:
    def stopped() -> bool:
        run.show_progress()
        return _over(run, deadline)

    run.details["size"] = model_size(m)
    if run.interrupted or (limit := SOLVER_SHARE * (deadline - run.seconds)) <= 0:
        return None
    outcome = run.details["outcome"] = solve_model(m, solver, limit, stop=stopped)
    if outcome.has_solution and (report := check(plan, schedule := solved_schedule(plan, m))).ok:
        run.offer(report.objective, lambda: schedule)
        run.log(len(run.history))
    return outcome


def _over(run: Run, deadline: float) -> bool:
    return run.interrupted or run.seconds >= deadline
