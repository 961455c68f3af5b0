"""Routes by steel grade, drawn like the lines of a railway map."""

from collections.abc import Mapping

import altair as alt

from scc_kit.core.plan import Plan
from scc_kit.papers.kumar.plans import route_table
from scc_kit.views import palette
from scc_kit.views.layers import chart_of, heading, layer, name


def grade_routes(plan: Plan, grades: Mapping[tuple[str, ...], str]) -> alt.LayerChart:
    """A line for each route, with a stop at each stage that it visits. `grades` names tuples of stages."""
    members: dict[tuple[str, ...], list[str]] = {}
    for charge, times in route_table(plan).iterrows():
        members.setdefault(tuple(times.dropna().index), []).append(str(charge))
    stops = [
        {
            "grade": f"{grades.get(route, 'other')}: {', '.join(charges)}",
            "stage": stage,
            "visits": stage in route,
        }
        for route, charges in sorted(members.items(), key=lambda item: (len(item[0]), item[0]))
        for stage in plan.stages
    ]
    plain = {"title": None, "ticks": False, "domain": False, "labelFontSize": 12, "labelPadding": 8}
    place = {
        "x": name("stage", scale={"domain": plan.stages}, axis=plain | {"orient": "top", "labelAngle": 0}),
        "y": name(
            "grade",
            scale={"domain": list(dict.fromkeys(stop["grade"] for stop in stops))},
            axis=plain | {"labelLimit": 260},
        ),
    }
    visited, skipped = ([stop for stop in stops if stop["visits"] is visits] for visits in (True, False))
    layers = [
        layer("line", stops, {"color": palette.OURS, "strokeWidth": 3}, **place, detail=name("grade")),
        layer("circle", visited, {"color": palette.OURS, "size": 320, "opacity": 1}, **place),
        layer("text", skipped, {"text": "skipped", "dy": -10, "color": palette.MUTED}, **place),
    ]
    return chart_of(layers, 440, height=44 * len(members), **heading("Each grade has its own route"))
