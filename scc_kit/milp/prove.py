"""Gives a run to a solver, which improves on its best schedule or proves it optimal."""

import math
from collections.abc import Callable

from scc_kit.core.check import AnyPlan, check
from scc_kit.core.plan import Plan
from scc_kit.milp import Outcome, model_size, precedence, solve_model
from scc_kit.search.run import Run
from scc_kit.timing.timetable import retime

DEFAULT_SECONDS = 60.0
SOLVER_SHARE = 0.97  # of the time left; the rest is for retiming and checking
SOLVER_ERROR = 1e-5  # the share of an objective by which a solver's figure may be off
STRICT_TOLERANCE = 1e-9


def prove(plan: AnyPlan, run: Run, solver: str = "highs", seconds: float | None = None) -> None:
    """Starts from the run's best schedule, if any. Offers what it finds, and raises the run's bound.

    It takes at most `seconds`, building included, and never more than the run has left.
    """
    if not isinstance(plan, Plan):
        from scc_kit.milp import event_point

        return event_point.close_gap(plan, run, solver, seconds)
    deadline = run.seconds + min(run.seconds_left, math.inf if seconds is None else seconds)

    def seconds_left() -> float:
        return 0.0 if run.interrupted else max(0.0, deadline - run.seconds)

    if run.proved:
        return
    outcome = _attempt(plan, run, solver, seconds_left)
    if outcome and outcome.status == "optimal" and not run.proved and solver in ("glpk", "highs"):
        # A binary that was only nearly whole has let time leak through a big-M.
        _attempt(plan, run, solver, seconds_left, STRICT_TOLERANCE)


def _attempt(
    plan: Plan, run: Run, solver: str, seconds_left: Callable[[], float], tolerance: float | None = None
) -> Outcome | None:
    def stopped() -> bool:
        run.show_progress()
        return seconds_left() == 0

    try:
        model = precedence.precedence_model(plan, run.best, lambda: seconds_left() == 0)
    except TimeoutError:
        run.notes.append("The run ended before the MILP was built.")
        return None
    if [term for term, weight in plan.weights.items() if weight] == ["makespan"]:
        model.makespan.setlb(run.bound / plan.weights["makespan"])  # the solver then stops when it is met
    if run.make_schedule is not None:
        precedence.start_from(plan, model, run.make_schedule())
    run.details["size"] = model_size(model)
    if not (limit := SOLVER_SHARE * seconds_left()):
        return None
    warm = run.best < math.inf
    outcome = solve_model(model, solver, limit, warm_start=warm, integer_tolerance=tolerance, stop=stopped)
    run.details["outcome"] = outcome
    if outcome.has_solution:
        timetable = retime(plan, precedence.solved_schedule(plan, model))
        if timetable.feasible and check(plan, schedule := timetable.schedule).ok:
            run.offer(timetable.objective, lambda: schedule)
    _take_bound(run, outcome)
    return outcome


def _take_bound(run: Run, outcome: Outcome) -> None:
    error = SOLVER_ERROR * max(1.0, run.best) if run.best < math.inf else 0.0
    if outcome.bound > run.best + error:
        run.notes.append("The solver's bound contradicts a valid schedule, so it was not used.")
    elif outcome.bound >= run.best - error:
        run.bound = run.best
        if outcome.status == "infeasible":
            run.notes.append("The MILP proves that no schedule obeys every rule of the plan.")
    else:
        run.bound = max(run.bound, outcome.bound)
