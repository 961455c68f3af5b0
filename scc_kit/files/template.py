"""A small working plan to fill in, with every column explained."""

import warnings

import pandas as pd

from scc_kit.core.check import AnyPlan
from scc_kit.core.errors import PlanWarning
from scc_kit.core.paths import DATA
from scc_kit.core.schema import TABLES
from scc_kit.files.plans import read_folder
from scc_kit.files.saving import plan_workbook

_ADVICE = (
    "This workbook holds a working plan. Replace its rows with your own, sheet by sheet.",
    "Blue columns are needed. Grey ones may stay blank. Point at a header to see what it means.",
    "Set start, on the sheet settings, to when your shift begins: 22:00, or 2027-03-01 22:00 with its date.",
    "A release, due, deadline, available or downtime is a clock time such as 00:45, the first after start.",
    "It may have a date if start has one. A plain number counts from start, in the setting time_unit.",
    "A duration is a number in that unit. There, 0:35 is 35 minutes.",
    "Columns of your own beside the charges or orders, such as tonnes, go into the schedule's lists.",
    "To schedule it, upload it in lesson 18, or run: scc-kit solve FILE.xlsx --out schedule.xlsx",
)


def template_plan(kind: str = "steel") -> AnyPlan:
    """Invented data: seven charges in three casts, or six orders if `kind` is "aluminium"."""
    folder = DATA / "templates" / ("aluminium" if kind == "aluminium" else "steel")
    return read_folder(folder, None).replace(name="template")


def night_shift() -> AnyPlan:
    """Invented data: twelve heats from 22:00 to the morning, with clock times, tonnes and customers."""
    with warnings.catch_warnings(action="ignore", category=PlanWarning):  # they stay in `plan.warnings`
        return read_folder(DATA / "templates" / "night-shift", None)


def template_workbook(plan: AnyPlan) -> bytes:
    """The plan's workbook, after a sheet of help."""
    rows: list[tuple[object, ...]] = [(None, None, None, line) for line in _ADVICE]
    for table in TABLES[plan.kind].values():
        sheet = table.name if table.required else f"{table.name} (may be empty)"
        rows += [(sheet, field.name, field.required, field.meaning) for field in table.columns]
    rows.append(("settings", "setting, value", False, "Each setting is explained on its own row."))
    return plan_workbook(plan, {"help": pd.DataFrame(rows, columns=["sheet", "column", "needed", "meaning"])})
