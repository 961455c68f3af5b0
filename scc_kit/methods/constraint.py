"""The method `cp-sat`: an interval model for the constraint solver of OR-Tools."""

from importlib.util import find_spec

import joblib
import pandas as pd

from scc_kit.core.check import AnyPlan, check
from scc_kit.core.plan import Plan
from scc_kit.core.report import entries
from scc_kit.core.result import Result
from scc_kit.core.schema import SCHEDULE_COLUMNS
from scc_kit.search.method import Method, require_whole
from scc_kit.search.run import Run

DEFAULT_SECONDS = 60.0
MOST_CHOICES = 300_000  # of a machine or a successor; building more takes minutes and gigabytes


def search(
    plan: AnyPlan, run: Run, start: pd.DataFrame | Result | None = None, workers: int | None = None
) -> None:
    """Solves the interval model, for 60 s by default. `max_evaluations` limits the solver's conflicts.

    Args:
        plan: A steel or an aluminium plan.
        run: Holds the limits, and receives the schedules and the bound.
        start: A schedule or a result, as a hint for the solver. If it is valid, the result is no worse.
        workers: The solver's threads. By default one for each core, or one with `max_evaluations`, which
            makes the run repeatable.
    """
    from scc_kit.cp.solve import improve

    if workers is None:
        workers = 1 if run.max_evaluations else joblib.cpu_count()
    require_whole(1, workers=workers)
    if run.time_limit is None and run.max_evaluations is None:
        run.time_limit = DEFAULT_SECONDS
    hint = start.schedule if isinstance(start, Result) else start
    if hint is not None:
        if (report := check(plan, hint)).ok:
            run.offer(report.objective, lambda: _labelled(plan, hint))
            run.log(0)
        else:
            run.notes.append(f"The start is not valid, and served only as a hint. {report.violations[0]}")
    if not run.proved:
        improve(plan, run, hint, workers)


def _labelled(plan: AnyPlan, schedule: pd.DataFrame) -> pd.DataFrame:
    """A schedule may come without its casts and stages, but a result has them."""
    table = pd.DataFrame(entries(schedule))[SCHEDULE_COLUMNS]
    if not isinstance(plan, Plan):
        return table.assign(stage=table["step"].map({1: "electrolysis", 2: "casting"}))
    casts = [plan.charge[name].cast for name in table["charge"]]
    return table.assign(cast=casts, stage=[plan.machine[name].stage for name in table["machine"]])


def _choices(plan: AnyPlan) -> int:
    if not isinstance(plan, Plan):
        return len(plan.order) * (len(plan.order) + plan.batches)
    machines = sum(len(step.options) for charge in plan.charge.values() for step in charge.steps)
    casts = plan.cast.values()
    return machines + sum(sum(name in cast.casters for cast in casts) ** 2 for name in plan.machine)


class _WithOrTools(Method):
    def refusal(self, plan: AnyPlan) -> str | None:
        if find_spec("ortools") is None:
            return "cp-sat needs OR-Tools, the kit's extra 'cp': pip install ortools. Or use method 'best'."
        if (choices := _choices(plan)) > MOST_CHOICES:
            return f"cp-sat takes {MOST_CHOICES:,} choices, and this plan has {choices:,}. Use method 'best'."
        return None


CP_SAT = _WithOrTools("cp-sat", search, kinds=("steel", "aluminium"))
