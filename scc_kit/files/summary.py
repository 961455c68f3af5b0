"""What a planner wants to know about a schedule: its figures, and the load on each machine."""

import math
from collections import defaultdict
from datetime import datetime
from typing import Any

import pandas as pd

from scc_kit.core.check import AnyPlan, check
from scc_kit.core.clock import as_text
from scc_kit.core.plan import Plan
from scc_kit.core.report import entries
from scc_kit.core.result import Result
from scc_kit.files.lists import lateness

MOST_NAMED = 10


def busy_times(plan: AnyPlan, schedule: pd.DataFrame) -> pd.DataFrame:
    """A row a machine: its charges, its time spent processing, and that time's share of the makespan."""
    rows = entries(schedule)
    stages = {row.machine: row.stage for row in sorted(rows, key=lambda row: (row.step, row.machine))}
    if isinstance(plan, Plan):
        stages = {name: machine.stage for name, machine in plan.machine.items()}
    spans, charges = defaultdict(set), defaultdict(set)
    for row in rows:
        spans[row.machine].add((row.start, row.end))  # the orders of an aluminium batch share one span
        charges[row.machine].add(row.charge)
    makespan = max((row.end for row in rows), default=0.0)
    table = []
    for machine, stage in stages.items():
        busy = round(sum(end - start for start, end in spans[machine]), 6)
        table.append((machine, stage, len(charges[machine]), busy, busy / makespan if makespan else 0.0))
    return pd.DataFrame(table, columns=["machine", "stage", "charges", "processing", "share of makespan"])


def late_charges(plan: AnyPlan, schedule: pd.DataFrame) -> str:
    """Who is late and by how much, the latest first. It is empty if nobody is."""
    late = [(name, by) for name, by in lateness(plan, entries(schedule)).items() if by > 0]
    named = [f"{name} by {plan.clock.span(by)}" for name, by in sorted(late, key=lambda own: -own[1])]
    more = f", and {len(named) - MOST_NAMED} more" if len(named) > MOST_NAMED else ""
    return ", ".join(named[:MOST_NAMED]) + more


def summary(schedule: pd.DataFrame, result: Result | None, plan: AnyPlan | None) -> pd.DataFrame:
    """The summary sheet, from as much as the caller knows."""
    items: dict[str, Any] = {"charges": schedule["charge"].nunique(), "makespan": schedule["end"].max()}
    if result is not None:
        head = {"method": result.method, "status": result.status, "objective": result.objective}
        proof = {"lower bound": result.bound, "gap (%)": round(100 * result.gap, 2)}
        items = head | proof | {"runtime (s)": round(result.runtime, 2)} | items | result.terms
        items["message"] = result.message
    violations = []
    if plan is None:
        items["note"] = (
            "Saved without its plan, so it was not checked, and the lists lack grades and due times."
        )
    else:
        report = check(plan, schedule)
        head = {"plan": plan.name, "time unit": plan.time_unit, "valid": report.ok}
        if plan.start is not None:
            head |= {"start": as_text(plan.start), "end": _last_end(plan, report.terms["makespan"])}
        items = head | items | {"objective": report.objective} | report.terms
        items |= {"late": late_charges(plan, schedule), "warnings": len(plan.warnings) or ""}
        violations = [("violation", str(violation)) for violation in report.violations]
    known = [(item, value) for item, value in items.items() if value not in (math.inf, "")]
    return pd.DataFrame(known + violations, columns=["item", "value"], dtype=object)


def _last_end(plan: AnyPlan, makespan: float) -> str:
    end = plan.clock.cell(makespan)
    return as_text(end) if isinstance(end, datetime) else plan.clock.text(makespan)
