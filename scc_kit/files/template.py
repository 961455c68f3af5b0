"""A small working plan to fill in, with every column explained."""

import pandas as pd

from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.core.check import AnyPlan
from scc_kit.core.plan import Plan
from scc_kit.core.schema import TABLES
from scc_kit.files.saving import plan_workbook

_ADVICE = (
    "This workbook holds a working plan. Replace its rows with your own, sheet by sheet.",
    "Blue columns are needed. Grey ones may stay blank. Point at a header to see what it means.",
    "Times count from the start of the plan, in the time_unit of the sheet settings. 0:35 is 35 minutes.",
    "To schedule it, upload it in lesson 18, or run: scc-kit solve FILE.xlsx --out schedule.xlsx",
)


def _table(columns: str, *rows: tuple[object, ...]) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=columns.split())


def template_plan(kind: str = "steel") -> AnyPlan:
    """Invented data: seven charges in three casts, or six aluminium orders."""
    if kind == "aluminium":
        times = [(4, 2, 1.5), (6, 3, 2), (3, 2, 1), (5, 4, 2), (7, 2, 1.5), (4, 3, 1)]
        return AluminiumPlan(
            _table(
                "order electrolysis_time casting_time weight",
                *((f"O{n}", *own) for n, own in enumerate(times, 1)),
            ),
            _table("from to time", ("O1", "O2", 1), ("O2", "O1", 2)),
            {"time_unit": "hours", "cells": 3, "casters": 2, "batch_size": 2, "max_batch_weight": 3.5},
            name="template",
        )
    machines = {"converter": ["CV1", "CV2"], "refining": ["LF1"], "caster": ["CC1", "CC2"]}
    grades = [("K1", "plain")] * 3 + [("K2", "alloy")] * 2 + [("K3", "plain")] * 2
    return Plan(
        machines=_table("machine stage", *((name, stage) for stage, own in machines.items() for name in own)),
        routes=_table(
            "route step stage time max_time",
            ("plain", 1, "converter", 40, None),
            ("plain", 2, "refining", 30, None),
            ("plain", 3, "caster", 35, 45),
            ("alloy", 1, "converter", 45, None),
            ("alloy", 2, "refining", 40, None),
            ("alloy", 3, "caster", 40, 50),
        ),
        charges=_table(
            "charge cast route max_sojourn", *((f"H{n}", *own, 120) for n, own in enumerate(grades, 1))
        ),
        casts=_table("cast caster setup", ("K1", "CC1", 30), ("K2", "CC2", 30), ("K3", "CC1", 30)),
        transport=_table("from to time", ("converter", "refining", 5), ("refining", "caster", 10)),
        settings={"waiting_weight": 0.1},
        name="template",
    )


def template_workbook(plan: AnyPlan) -> bytes:
    """The plan's workbook, after a sheet of help."""
    rows: list[tuple[object, ...]] = [(None, None, None, line) for line in _ADVICE]
    for table in TABLES[plan.kind].values():
        sheet = table.name if table.required else f"{table.name} (may be empty)"
        rows += [(sheet, field.name, field.required, field.meaning) for field in table.columns]
    rows.append(("settings", "setting, value", False, "Each setting is explained on its own row."))
    return plan_workbook(plan, {"help": _table("sheet column needed meaning", *rows)})
