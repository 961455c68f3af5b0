"""Between the kit's schedules and the layout of the paper's Tables 11 to 16."""

from typing import cast

import pandas as pd

from scc_kit.core.plan import Plan
from scc_kit.core.schema import SCHEDULE_COLUMNS
from scc_kit.files import load
from scc_kit.studies import reported


def published_schedule() -> pd.DataFrame:
    """Tables 11 and 12 as a schedule for the plan sbihi-50, with every printed time as it stands."""
    plan, rows = cast(Plan, load("sbihi-50")), []
    for row in reported("sbihi", "schedule").to_dict("records"):
        converting, refining, _ = (step.options for step in plan.charge[row["charge"]].steps)
        (stand,) = refining
        steps = [
            ("CV", row["converter"], row["converter_start"], converting[row["converter"]].time),
            ("RS", stand, row["refining_start"], refining[stand].time),
            ("CC", row["caster"], row["casting_start"], row["casting_time"]),
        ]
        for step, (stage, machine, start, time) in enumerate(steps, 1):
            rows.append((row["charge"], row["cast"], step, stage, machine, start, round(start + time, 4)))
    return pd.DataFrame(rows, columns=SCHEDULE_COLUMNS)


def paper_layout(plan: Plan, schedule: pd.DataFrame) -> pd.DataFrame:
    """A row for each charge, caster by caster. `idle` is the caster's gap before it: a setup, or nothing.

    Args:
        plan: A plan whose charges all have a cast and three steps.
        schedule: A schedule for it.
    """
    if any(len(charge.steps) != 3 or charge.cast is None for charge in plan.charge.values()):
        raise ValueError("The paper's layout needs every charge to have a cast and three steps.")
    by_charge = schedule.sort_values("step").groupby("charge")
    converting, refining, casting = (by_charge.nth(index).set_index("charge") for index in range(3))
    table = pd.DataFrame(
        {
            "caster": casting.machine,
            "cast": casting["cast"],
            "x1": converting.start,
            "converter": converting.machine,
            "x2": refining.start,
            "x3": casting.start,
            "p3": casting.end - casting.start,
            "completion": casting.end,
            "sojourn": casting.start - converting.end,
        }
    ).sort_values(["caster", "x3"])
    table["idle"] = table.x3 - table.groupby("caster").completion.shift()
    return table.round(6).reset_index().set_index(["caster", "cast", "charge"])
