"""What a planner wants to know about a schedule: its figures, and the load on each machine."""

import math
from collections import defaultdict
from typing import Any

import pandas as pd

from scc_kit.core.check import AnyPlan, check
from scc_kit.core.plan import Plan
from scc_kit.core.report import entries
from scc_kit.core.result import Result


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


def summary(schedule: pd.DataFrame, result: Result | None, plan: AnyPlan | None) -> pd.DataFrame:
    """The summary sheet, from as much as the caller knows."""
    items: dict[str, Any] = {"charges": schedule["charge"].nunique(), "makespan": schedule["end"].max()}
    if result is not None:
        head = {"method": result.method, "status": result.status, "objective": result.objective}
        proof = {"lower bound": result.bound, "gap (%)": round(100 * result.gap, 2)}
        items = head | proof | {"runtime (s)": round(result.runtime, 2)} | items | result.terms
    violations = []
    if plan is not None:
        report = check(plan, schedule)
        head = {"plan": plan.name, "time unit": plan.time_unit, "valid": report.ok}
        items = head | items | {"objective": report.objective} | report.terms
        violations = [("violation", str(violation)) for violation in report.violations]
    known = [(item, value) for item, value in items.items() if value not in (math.inf, "")]
    return pd.DataFrame(known + violations, columns=["item", "value"], dtype=object)
