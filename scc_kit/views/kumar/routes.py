"""Routes by steel grade, drawn like the lines of a railway map."""

from collections.abc import Mapping

import altair as alt

from scc_kit.core.plan import Plan
from scc_kit.papers.kumar.plans import route_table
from scc_kit.views import palette
from scc_kit.views.layers import chart_of, heading, layer, name


def grade_routes(plan: Plan, grades: Mapping[tuple[str, ...], str]) -> alt.LayerChart:
    """A line for each route, with a stop at each stage that it visits.

    Args:
        plan: The plan.
        grades: The name of each route, by its tuple of stages.
    """
    members: dict[tuple[str, ...], list[str]] = {}
    for charge, times in route_table(plan).iterrows():
        members.setdefault(tuple(times.dropna().index), []).append(str(charge))
    routes = sorted(members, key=lambda route: (len(route), route))
    lines = {f"{grades.get(route, 'other')}: {', '.join(members[route])}": route for route in routes}
    stops = [
        {"grade": g, "stage": h, "visits": h in route} for g, route in lines.items() for h in plan.stages
    ]
    plain = {"title": None, "ticks": False, "domain": False, "labelFontSize": 12, "labelPadding": 8}
    place = {
        "x": name("stage", scale={"domain": plan.stages}, axis=plain | {"orient": "top", "labelAngle": 0}),
        "y": name("grade", scale={"domain": list(lines)}, axis=plain | {"labelLimit": 260}),
    }
    visited, skipped = ([stop for stop in stops if stop["visits"] is visits] for visits in (True, False))
    layers = [
        layer("line", stops, {"color": palette.OURS, "strokeWidth": 3}, **place, detail=name("grade")),
        layer("circle", visited, {"color": palette.OURS, "size": 320, "opacity": 1}, **place),
        layer("text", skipped, {"text": "skipped", "dy": -10, "color": palette.MUTED}, **place),
    ]
    return chart_of(layers, 440, height=44 * len(members), **heading("Each grade has its own route"))
