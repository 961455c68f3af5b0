"""The paper's Figure 3 (§3.2): four charges in a small plant.

The text gives the converter, crane and ladle furnace times, and the degasser time of charges 1 and 2.
The other times are the simplest that fit the moments it names. Its moment m is the time from m - 1 to m.
"""

import pandas as pd

from scc_kit.core.plan import Plan
from scc_kit.core.schema import SCHEDULE_COLUMNS

STAGES = {
    "CV": ["CV1", "CV2"],
    "crane in": ["CRANE1"],
    "LF": ["LF1", "LF2"],
    "RH": ["RH1", "RH2"],
    "crane across": ["CRANE2"],
    "crane out": ["CRANE3"],
    "DT": ["DT1", "DT2"],
    "CC": ["CC1", "CC2"],
}
LINES = {"LF1": "L1", "RH1": "L1", "LF2": "L2", "RH2": "L2"}
# Each charge's machines and start times, step by step. None is a transfer made by the wagon.
FIGURE_3: dict[str, tuple[list[str | None], list[int]]] = {
    "H1": (
        [*["CV1"] * 3, "CRANE1", "LF1", None, "RH1", "CRANE3", "DT1", "CC1"],
        [0, 1, 2, 3, 4, 5, 5, 7, 8, 9],
    ),
    "H2": (
        [*["CV1"] * 3, "CRANE1", "LF2", "CRANE2", "RH1", "CRANE3", "DT1", "CC1"],
        [4, 5, 6, 7, 8, 9, 10, 12, 13, 14],
    ),
    "H3": ([*["CV2"] * 3, "CRANE1", "RH2", "CRANE3", "DT2", "CC2"], [1, 2, 3, 4, 5, 8, 9, 10]),
    "H4": ([*["CV2"] * 3, "CRANE1", "RH2", "CRANE3", "DT2", "CC2"], [5, 6, 7, 8, 9, 13, 14, 15]),
}


def figure3_plan() -> Plan:
    """Two casts of two charges. Only the first cast's grade needs the ladle furnace."""
    machines = [
        {"machine": name, "stage": stage, "line": LINES.get(name), "blocking": stage not in ("DT", "CC")}
        for stage, names in STAGES.items()
        for name in names
    ]
    heated: list[dict[str, object]] = [
        {"stage": "LF", "time": 1},
        {"stage": "crane across", "time": 1, "transfer": True},
        {"stage": "RH", "time": 2},
    ]
    return Plan(
        machines=machines,
        routes=_route("heated", heated, "DT1") + _route("plain", [{"stage": "RH", "time": 3}], "DT2"),
        charges={
            "charge": list(FIGURE_3),
            "cast": ["K1", "K1", "K2", "K2"],
            "route": ["heated", "heated", "plain", "plain"],
        },
        casts={"cast": ["K1", "K2"], "caster": ["CC1", "CC2"]},
        settings={"waiting_weight": 0.1},
        name="figure-3",
    )


def _route(name: str, refining: list[dict[str, object]], tower: str) -> list[dict[str, object]]:
    steps = [
        {"stage": "CV", "time": 1},
        {"stage": "CV", "time": 1, "same_machine": True, "resource": "oxygen"},
        {"stage": "CV", "time": 1, "same_machine": True},
        {"stage": "crane in", "time": 1},
        *refining,
        {"stage": "crane out", "time": 1},
        {"stage": "DT", "machine": tower, "time": 1},
        {"stage": "CC", "time": 5, "max_time": 5.5},
    ]
    return [{"route": name, "step": number, **step} for number, step in enumerate(steps, 1)]


def figure3_schedule() -> pd.DataFrame:
    """The schedule that the figure shows."""
    plan = figure3_plan()
    rows = [
        (
            name,
            plan.charge[name].cast,
            step.number,
            plan.machine[on].stage,
            on,
            start,
            start + step.options[on].time,
        )
        for name, (machines, starts) in FIGURE_3.items()
        for step, on, start in zip(plan.charge[name].steps, machines, map(float, starts), strict=True)
        if on is not None
    ]
    return pd.DataFrame(rows, columns=SCHEDULE_COLUMNS)
