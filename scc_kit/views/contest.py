"""Charts that compare methods over several styles of plan."""

from collections.abc import Mapping

import altair as alt
import numpy as np
import pandas as pd

from scc_kit.views import palette
from scc_kit.views.controls import Choice
from scc_kit.views.explore import Explorer, explore
from scc_kit.views.layers import chart_of, coloured, heading, layer, legend_below, name, number

GAP_SCALE = {"type": "symlog", "constant": 1, "domain": [0, 100]}
GAP_TICKS = [0, 1, 2, 5, 10, 20, 50, 100]


def gap_table(runs: pd.DataFrame, home: Mapping[str, str]) -> alt.LayerChart:
    """The mean gap of each method on each style of plan.

    Args:
        runs: A row for each run, with `style`, `method`, `objective` and `gap`.
        home: For each style, the method that was designed for it. Its cell is framed.
    """
    rows = []
    for (style, method), own in runs.groupby(["style", "method"], sort=False):
        gap, failed = own["gap"].mean(), int((own["objective"] == np.inf).sum())
        text = f"{gap:.1f}" + (f" ({failed}/{len(own)} failed)" if failed else "")
        rows.append({"style": style, "method": method, "gap": round(gap, 2), "text": text})
    order = {"x": list(home), "y": list(runs["method"].unique())}
    x = name("style", scale={"domain": order["x"]}, axis={"title": None, "orient": "top", "labelAngle": 0})
    y = name("method", scale={"domain": order["y"]}, axis={"title": None})
    shade = number("gap", scale=GAP_SCALE | {"scheme": "blues"}, legend=None)
    ink = {"condition": {"test": "datum.gap > 15", "value": "white"}, "value": "black"}
    at_home = [{"style": style, "method": method} for style, method in home.items()]
    layers = [
        layer("rect", rows, {"stroke": "white"}, x=x, y=y, color=shade),
        layer("text", rows, {}, x=x, y=y, text=name("text"), color=ink),
        layer("rect", at_home, {"fill": None, "stroke": "black", "strokeWidth": 2}, x=x, y=y),
    ]
    note = (
        "A run without a schedule counts as 100. Blank: the method refuses. Framed: the paper's own method."
    )
    return chart_of(layers, height=28 * len(order["y"]), **heading("Mean gap to the lower bound (%)", note))


def race_widget(points: pd.DataFrame, style: str) -> Explorer:
    """The mean gap against time, for one style of plan at a time.

    Args:
        points: The `traces` of runs that have a `style`.
        style: The one to show first.
    """
    points = points.assign(gap=100 * (1 - points["bound"] / points["best"]))
    means = points.groupby(["style", "method", "seconds"], sort=False)["gap"].mean().round(2).reset_index()

    def draw(style: str) -> tuple[alt.LayerChart, str]:
        own = means[means["style"] == style]
        colours = palette.series_colours(own["method"])
        ticks = {"values": sorted(set(own["seconds"])), "format": "~g"}
        encoding = {
            "x": number("seconds", title="seconds", scale={"type": "log", "nice": False}, axis=ticks),
            "y": number("gap", title="mean gap (%)", scale=GAP_SCALE, axis={"values": GAP_TICKS}),
            "color": coloured("method", colours, legend_below(colours, symbolOpacity=1)),
            "tooltip": [name("method"), number("seconds"), number("gap")],
        }
        lines = layer("line", own.to_dict("records"), {"point": True}, **encoding)
        first, last = (own[own["seconds"] == at] for at in (own["seconds"].min(), own["seconds"].max()))
        leaders = [
            f"{at['method'][at['gap'].idxmin()]} after {at['seconds'].max():g} s" for at in (first, last)
        ]
        title = heading(f"Plans in the style of {style}", "Both scales are stretched at the low end.")
        return chart_of([lines], height=260, **title), f"In the lead: {leaders[0]}, and {leaders[1]}."

    return explore(draw, style=Choice(list(means["style"].unique()), style))
