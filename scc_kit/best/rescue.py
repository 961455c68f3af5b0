"""For a plan on which the search finds nothing: schedule each cast alone in the plant.

If one cast has no schedule then, the plan has none. If each has one, they can run one after the other.
"""

import math
from collections.abc import Callable

import pandas as pd

from scc_kit.core.plan import Plan
from scc_kit.search.run import Run
from scc_kit.timing.timetable import retime


def cast_by_cast(plan: Plan, run: Run, search: Callable[[Plan, Run], None], seconds: float) -> None:
    """Gives `search` each cast in turn, and `seconds` for them all."""
    casts: list[str | None] = [*plan.cast, *{c.cast for c in plan.charge.values() if c.cast is None}]
    if len(casts) < 2:
        return
    tables = plan.tables
    deadline = run.seconds + seconds
    pause = max([0.0, *(cast.setup for cast in plan.cast.values()), *tables["setups"]["time"]]) + 1
    clock = max([0.0, *tables["downtime"]["end"]])
    parts = []
    for index, cast in enumerate(casts):
        if run.stopped or run.seconds >= deadline:
            return
        share = min(1.0, 3 / (len(casts) - index))  # most casts need next to nothing
        own = Run(int(run.rng.integers(2**31)), share * (deadline - run.seconds))
        search(_alone(plan, tables, cast), own)
        if own.bound == math.inf:
            who = "The charges without a cast have" if cast is None else f"Cast {cast} has"
            run.notes += [f"{who} no valid schedule, even with the plant empty.", *own.notes]
            run.bound = math.inf
            return
        if own.make_schedule is not None:
            part = own.make_schedule()
            parts.append(part.assign(start=part["start"] + clock, end=part["end"] + clock))
            clock = parts[-1]["end"].max() + pause
    if len(parts) == len(casts) and (timed := retime(plan, pd.concat(parts))).feasible:
        run.offer(timed.objective, lambda: timed.schedule)


def _alone(plan: Plan, tables: dict[str, pd.DataFrame], cast: str | None) -> Plan:
    """The cast without deadlines, downtime or an objective, so that the first schedule found will do."""
    charges = [charge for charge in plan.charge.values() if charge.cast == cast]
    return Plan(
        tables["machines"],
        tables["routes"][tables["routes"]["route"].isin([charge.route for charge in charges])],
        tables["charges"][tables["charges"]["charge"].isin([c.name for c in charges])].assign(deadline=None),
        tables["casts"][tables["casts"]["cast"] == cast],
        transport=tables["transport"],
        settings={"makespan_weight": 0},
    )
