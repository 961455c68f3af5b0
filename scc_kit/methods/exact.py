"""The method `milp`: a first schedule, then a solver that improves on it or proves it optimal."""

from scc_kit.best.aluminium import anneal
from scc_kit.core.check import AnyPlan
from scc_kit.core.plan import Plan
from scc_kit.milp import event_point, precedence
from scc_kit.milp.prove import DEFAULT_SECONDS
from scc_kit.milp.prove import prove as improve_or_prove
from scc_kit.milp.solve import require_solver
from scc_kit.search.method import Method
from scc_kit.search.run import Run
from scc_kit.search.start import first_schedule

START_MOVES = 20_000  # of the annealer that gives an aluminium plan its first schedule


def search(plan: AnyPlan, run: Run, solver: str = "highs") -> None:
    """Solves the precedence model for steel and the event-point model for aluminium, for 60 s by default.

    Args:
        plan: A steel or an aluminium plan.
        run: Holds the time limit, and receives the schedules and the bound.
        solver: "highs", "glpk", or any other solver that Pyomo finds.
    """
    require_solver(solver)
    run.time_limit = run.time_limit or DEFAULT_SECONDS
    if isinstance(plan, Plan):
        precedence.require_buildable(plan)
        first_schedule(plan, run)
        run.log(0)
    prove(plan, run, solver)


def prove(plan: AnyPlan, run: Run, solver: str = "highs", seconds: float | None = None) -> None:
    """Gives the run to a solver for `seconds`. An aluminium run with no schedule first anneals one."""
    if not isinstance(plan, Plan) and run.make_schedule is None:
        event_point.require_buildable(plan)
        anneal(plan, run, START_MOVES)
    improve_or_prove(plan, run, solver, seconds)


MILP = Method("milp", search, kinds=("steel", "aluminium"))
