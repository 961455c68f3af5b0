"""A small working plan to fill in, with every column explained."""

import pandas as pd

from scc_kit.core.check import AnyPlan
from scc_kit.core.paths import DATA
from scc_kit.core.schema import TABLES
from scc_kit.files.plans import read_folder
from scc_kit.files.saving import plan_workbook

_ADVICE = (
    "This workbook holds a working plan. Replace its rows with your own, sheet by sheet.",
    "Blue columns are needed. Grey ones may stay blank. Point at a header to see what it means.",
    "Times count from the start of the plan, in the time_unit of the sheet settings. 0:35 is 35 minutes.",
    "To schedule it, upload it in lesson 18, or run: scc-kit solve FILE.xlsx --out schedule.xlsx",
)


def template_plan(kind: str = "steel") -> AnyPlan:
    """Invented data: seven charges in three casts, or six orders if `kind` is "aluminium"."""
    folder = DATA / "templates" / ("aluminium" if kind == "aluminium" else "steel")
    return read_folder(folder, None).replace(name="template")


def template_workbook(plan: AnyPlan) -> bytes:
    """The plan's workbook, after a sheet of help."""
    rows: list[tuple[object, ...]] = [(None, None, None, line) for line in _ADVICE]
    for table in TABLES[plan.kind].values():
        sheet = table.name if table.required else f"{table.name} (may be empty)"
        rows += [(sheet, field.name, field.required, field.meaning) for field in table.columns]
    rows.append(("settings", "setting, value", False, "Each setting is explained on its own row."))
    return plan_workbook(plan, {"help": pd.DataFrame(rows, columns=["sheet", "column", "needed", "meaning"])})
