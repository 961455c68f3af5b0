"""The checker: the judge of every schedule, whoever made it."""

from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.core.cells import TableData
from scc_kit.core.check.aluminium import check_aluminium
from scc_kit.core.check.steel import check_steel
from scc_kit.core.plan import Plan
from scc_kit.core.report import Report, entries

AnyPlan = Plan | AluminiumPlan


def require_plan(plan: object) -> None:
    if not isinstance(plan, Plan | AluminiumPlan):
        raise TypeError(f"Expected a plan, not a {type(plan).__name__}. Read one with scc_kit.load(...).")


def check(plan: AnyPlan, schedule: TableData) -> Report:
    """Every violation in a schedule, and its objective term by term.

    Args:
        plan: The plan whose rules the schedule must keep.
        schedule: A table with the columns charge, step, machine, start and end, such as `result.schedule`.
            For aluminium, the column cast names each order's batch. If the plan has `start` and the table has
            start_at and end_at, they must agree with start and end.

    Raises:
        PlanError: A column is missing, or a cell cannot be read. A broken rule raises nothing.
    """
    require_plan(plan)
    rows = entries(schedule, plan.clock)
    return check_steel(plan, rows) if isinstance(plan, Plan) else check_aluminium(plan, rows)
