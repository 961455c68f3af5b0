"""Lesson 01: the reader puts charges in order, and sees casts break and steel cool."""

from collections.abc import Sequence

import altair as alt
import pandas as pd

from scc_kit.core.base_plan import counted
from scc_kit.core.bounds import lower_bound
from scc_kit.core.check import check
from scc_kit.core.plan import Plan
from scc_kit.timing.rush import rush
from scc_kit.timing.timetable import dispatch
from scc_kit.views import palette
from scc_kit.views.controls import Reorder, Toggle
from scc_kit.views.explore import Explorer, explore
from scc_kit.views.gantt import gantt
from scc_kit.views.layers import chart_of, coloured, heading, layer, legend_below, name, number, stack

PARTS = {"transport and refining": palette.NEUTRAL, "waiting": palette.WAITING, "too cold": palette.VIOLATION}


def sojourn_chart(plan: Plan, schedule: pd.DataFrame, title: str | None = "Sojourns") -> alt.LayerChart:
    """Each charge's sojourn beside its limit: the part that its route needs, and the part that it waits.

    Args:
        plan: A steel plan.
        schedule: Its schedule, valid or not.
        title: The chart's heading.
    """
    parts, limits = [], []
    for charge in plan.charge.values():
        rows = list(schedule[schedule.charge == charge.name].sort_values("step").itertuples())
        rows = [row for row in rows if row.step >= charge.steps[charge.first_stage_end].number]
        sojourn = max(0.0, rows[-1].start - rows[0].end)
        needed = sum(row.end - row.start for row in rows[1:-1])
        needed += sum(plan.transport_time(a.machine, b.machine) for a, b in zip(rows, rows[1:], strict=False))
        allowed = sojourn if charge.max_sojourn is None else min(sojourn, charge.max_sojourn)
        edges = [0.0, min(needed, allowed), allowed, sojourn]
        for part, low, high in zip(PARTS, edges, edges[1:], strict=False):
            parts.append({"charge": charge.name, "part": part, "low": low, "high": high, "sojourn": sojourn})
        if charge.max_sojourn is not None:
            limits.append({"charge": charge.name, "high": charge.max_sojourn, "mark": "limit"})
    x = name("charge", scale={"domain": list(plan.charge), "paddingInner": 0.45}, axis={"title": None})
    y = number("high", axis={"title": plan.time_unit, "tickCount": 4, "minExtent": 30})
    colour = coloured("part", PARTS, legend_below(PARTS, orient="right", direction="vertical", columns=1))
    key = {"title": None, "symbolType": "stroke"}
    layers = [
        layer(
            "bar",
            parts,
            {},
            x=x,
            y=y,
            y2={"field": "low"},
            color=colour,
            tooltip=[name("charge"), number("sojourn")],
        ),
        layer("tick", limits, {"size": 48}, x=x, y=y, stroke=coloured("mark", {"limit": palette.INK}, key)),
    ]
    return chart_of(layers, 500, height=110, **heading(title))


def draw_order(plan: Plan, order: Sequence[str], hold_back: bool) -> tuple[alt.VConcatChart, str]:
    """The schedule for an order of charges, rushed or with its best times, and a verdict in words."""
    schedule, bound = rush(plan, order), lower_bound(plan)
    rules = [violation.rule for violation in check(plan, schedule).violations]
    title = "Every step starts as soon as it can"
    words = f"{counted(rules.count('continuity'), 'cast break')}, and "
    words += f"{counted(rules.count('sojourn'), 'charge')} too cold to cast."
    if hold_back and (table := dispatch(plan, order)).feasible:
        schedule, title = table.schedule, "Steps are held back where the rules need it"
        words = f"Valid. The makespan is {table.objective:g}, and the lower bound is {bound:g}."
    elif hold_back:
        title = "No timing can save this order, so it is shown rushed"
        words = _why_not(plan, order, list(table.conflict.charge.dropna().unique()))
    until = max(1.45 * bound, 1.02 * schedule.end.max())
    return stack(gantt(plan, schedule, title, bound=bound, until=until), sojourn_chart(plan, schedule)), words


def _why_not(plan: Plan, order: Sequence[str], charges: list[str]) -> str:
    for caster in plan.machine:
        queue = [name for cast in plan.cast.values() if cast.caster == caster for name in cast.charges]
        for first, second in zip(queue, queue[1:], strict=False):
            if order.index(second) < order.index(first):
                return f"{second} is made before {first}, but {caster} must cast {first} first."
    return f"Whatever the times of {', '.join(sorted(charges))}, a cast breaks or a charge gets too cold."


def ordering_widget(plan: Plan, order: Sequence[str] | None = None, hold_back: bool = False) -> Explorer:
    """Lets the reader put the charges in order, and shows the schedule and the sojourns.

    Args:
        plan: A small steel plan.
        order: The charges' first order. By default, the plan's.
        hold_back: Whether it starts with the best times, or rushed.
    """
    return explore(
        lambda order, hold_back: draw_order(plan, order, hold_back),
        order=Reorder(order or plan.charge),
        hold_back=Toggle(hold_back, "hold steps back where that helps"),
    )
