"""Where a schedule's objective and its machines' time go."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import altair as alt
import pandas as pd

from scc_kit.core.check import AnyPlan, check, require_plan
from scc_kit.core.plan import Plan
from scc_kit.core.report import entries
from scc_kit.views import palette
from scc_kit.views.gantt import Scheduled
from scc_kit.views.gantt_content import aluminium_content, steel_content
from scc_kit.views.gantt_layers import SPANS
from scc_kit.views.layers import chart_of, coloured, heading, layer, legend_below, name, number, text_width
from scc_kit.views.theme import PAGE_WIDTH

USES = {"working": palette.OURS} | {kind: SPANS[kind][0] for kind in ("setup", "blocked", "downtime")}


def _stacked(
    parts: Mapping[str, Mapping[str, float]],
    colours: Mapping[str, str],
    totals: Mapping[str, str],
    x_title: str,
) -> tuple[list[dict[str, Any]], float]:
    """Horizontal stacked bars with a text after each, and the width that is left for them."""
    rows, ends = [], []
    for bar, values in parts.items():
        start = 0.0
        for part, value in values.items():
            if value > 0:
                rows.append({"bar": bar, "part": part, "value": value, "start": start, "end": start + value})
                start += value
        ends.append({"bar": bar, "end": start, "text": totals[bar]})
    shown = {part: colour for part, colour in colours.items() if any(row["part"] == part for row in rows)}
    y = name(
        "bar",
        scale={"domain": list(parts), "paddingInner": 0.25},
        axis={"title": None, "ticks": False, "labelPadding": 6},
    )
    x = number("start", axis={"title": x_title, "tickCount": 8})
    colour = coloured("part", shown, legend_below(shown))
    tips = [name("part"), number("value", format=".6~g")]
    layers = [
        layer("bar", rows, {}, x=x, x2={"field": "end"}, y=y, color=colour, tooltip=tips),
        layer("text", ends, {"align": "left", "dx": 5}, x=number("end"), y=y, text=name("text")),
    ]
    return layers, PAGE_WIDTH - 36 - text_width(parts, 180) - text_width(totals.values())


def objective_terms(
    plan: AnyPlan, schedules: Scheduled | Mapping[str, Scheduled], title: str | None = None
) -> alt.LayerChart:
    """The objective, split into its weighted terms.

    Args:
        plan: The plan, whose weights are used.
        schedules: One schedule or result, or several by name.
        title: The chart's heading.
    """
    named = schedules if isinstance(schedules, Mapping) else {"schedule": schedules}
    parts, totals = {}, {}
    for label, schedule in named.items():
        report = check(plan, getattr(schedule, "schedule", schedule))
        weights = plan.weights if isinstance(plan, Plan) else {"makespan": 1.0}
        parts[str(label)] = {term: weights[term] * value for term, value in report.terms.items()}
        totals[str(label)] = f"{report.objective:.6g}{'' if report.ok else ' (not valid)'}"
    layers, width = _stacked(parts, palette.TERMS, totals, "objective, by weighted term")
    return chart_of(layers, width, height=32 * len(parts), **heading(title))


def load_table(plan: AnyPlan, schedule: Scheduled) -> pd.DataFrame:
    """The time that each machine, line and resource spends on each use.

    `load` is working and setup time as a share of the makespan. A line works whenever it is held.

    Args:
        plan: The plan.
        schedule: Its schedule: a table, or a result or timetable that holds one.
    """
    require_plan(plan)
    rows = entries(getattr(schedule, "schedule", schedule))
    content = steel_content(plan, rows) if isinstance(plan, Plan) else aluminium_content(plan, rows)
    makespan = max((row.end for row in rows), default=0.0)
    times: dict[Any, dict[str, float]] = defaultdict(lambda: dict.fromkeys(USES, 0.0))
    for bar in content.bars:
        times[bar.row]["working"] += bar.end - bar.start
    for span in content.spans:
        if span.kind in USES:
            times[span.row][span.kind] += max(0.0, min(span.end, makespan) - span.start)
    records = [{"name": row.name, "stage": stage, **times[row]} for row, stage in content.stages.items()]
    frame = pd.DataFrame(records, columns=["name", "stage", *USES])
    return frame.assign(makespan=makespan, load=(frame["working"] + frame["setup"]) / (makespan or 1.0))


def machine_load(plan: AnyPlan, schedule: Scheduled, title: str | None = None) -> alt.LayerChart:
    """How each machine, line and resource spends the makespan. The busiest is named as the bottleneck.

    Args:
        plan: The plan.
        schedule: Its schedule: a table, or a result or timetable that holds one.
        title: The chart's heading.
    """
    frame = load_table(plan, schedule)
    repeated = frame["name"].duplicated(keep=False) | frame["stage"].isin(["lines", "shared"])
    frame.index = frame["name"].where(~repeated, frame["name"] + " (" + frame["stage"] + ")")
    shares = 100 * frame[list(USES)].div(frame["makespan"].replace(0, 1), axis=0)
    totals = {bar: f"{load:.0%}" for bar, load in frame["load"].items()}
    for bar, blocked in shares["blocked"][shares["blocked"] >= 0.5].items():
        totals[bar] += f" + {blocked:.0f}% blocked"
    note = "Nothing is scheduled."
    if frame["load"].max() > 0:
        busiest = frame["load"].idxmax()
        note = f"The bottleneck is {busiest}: working or in setup for {totals[busiest]} of the makespan."
        totals[busiest] += ", bottleneck"
    layers, width = _stacked(shares.to_dict("index"), USES, totals, "share of the makespan (%)")
    layers[0]["encoding"]["x"]["scale"] = {"domain": [0, max([100.0, *shares.sum(axis=1)])]}
    return chart_of(layers, width, height=19 * max(1, len(frame)), **heading(title, note))
