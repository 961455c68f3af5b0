"""The checker: the judge of every schedule, whoever made it."""

from typing import Any

from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.core.check.aluminium import check_aluminium
from scc_kit.core.check.steel import check_steel
from scc_kit.core.plan import Plan
from scc_kit.core.report import Report, entries

AnyPlan = Plan | AluminiumPlan


def require_plan(plan: Any) -> None:
    if not isinstance(plan, Plan | AluminiumPlan):
        raise TypeError(f"Expected a plan, not a {type(plan).__name__}. Read one with scc_kit.load(...).")


def check(plan: AnyPlan, schedule: Any) -> Report:
    """Every violation in `schedule`, and its objective term by term."""
    require_plan(plan)
    rows = entries(schedule)
    return check_steel(plan, rows) if isinstance(plan, Plan) else check_aluminium(plan, rows)
