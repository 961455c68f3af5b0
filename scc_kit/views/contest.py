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
YARDSTICK_COLOURS = {
    "cp-sat": palette.PARENT_B,
    "milp": palette.METHODS["milp"],
    "NEH": palette.INK,
    "random search": palette.METHODS["random search"],
    "simple rule": palette.SETUP,
}


def _cell(runs: pd.DataFrame) -> dict[str, object]:
    gap = runs.groupby("plan")["gap"].mean().mean()
    failed = int((runs["objective"] == np.inf).sum())
    text = f"{gap:.1f}" + (f" ({failed}/{len(runs)} failed)" if failed else "")
    if failed == len(runs):
        return {"gap": None, "text": "no schedule"}
    if "ranked" in runs and not runs["ranked"].any():
        return {"gap": None, "text": f"[{text}]"}
    return {"gap": round(gap, 2), "text": text}


def gap_table(runs: pd.DataFrame, home: Mapping[str, str]) -> alt.LayerChart:
    """The mean gap of each method on each style of plan.

    Args:
        runs: A row for each run, with `style`, `plan`, `method`, `objective` and `gap`. Where a column
            `ranked` is false, the figure is in brackets and has no shade.
        home: For each style, the method that was designed for it. Its cell is framed.
    """
    cells = runs.groupby(["style", "method"], sort=False)
    rows = [{"style": style, "method": method} | _cell(own) for (style, method), own in cells]
    order = {"x": list(home), "y": list(runs["method"].unique())}
    x = name("style", scale={"domain": order["x"]}, axis={"title": None, "orient": "top", "labelAngle": 0})
    y = name("method", scale={"domain": order["y"]}, axis={"title": None})
    shade = number("gap", scale=GAP_SCALE | {"scheme": "blues"}, legend=None)
    ink = {"condition": {"test": "datum.gap > 15", "value": "white"}, "value": "black"}
    at_home = [{"style": style, "method": method} for style, method in home.items()]
    layers = [
        layer(
            "rect",
            [row for row in rows if row["gap"] is not None],
            {"stroke": "white"},
            x=x,
            y=y,
            color=shade,
        ),
        layer("text", rows, {}, x=x, y=y, text=name("text"), color=ink),
        layer("rect", at_home, {"fill": None, "stroke": "black", "strokeWidth": 2}, x=x, y=y),
    ]
    note = (
        "Framed: the paper's own method. In brackets: it never left its start. Blank: it does not take such "
        "plans. A run without a schedule counts as 100."
    )
    return chart_of(layers, height=28 * len(order["y"]), **heading("Mean gap to the lower bound (%)", note))


def _colours(runs: pd.DataFrame, shown: pd.DataFrame) -> dict[str, str]:
    """A method keeps its colour from one style to the next."""
    colours = palette.series_colours(runs["method"]) | YARDSTICK_COLOURS
    return {method: colours[method] for method in shown["method"].unique()}


def profile(runs: pd.DataFrame) -> pd.DataFrame:
    """The corners of each method's profile: on `share` of the plans it is within `percent` of the best.

    Args:
        runs: A row for each run, with `plan`, `method` and `objective`. Seeds are averaged.
    """
    means = runs.groupby(["method", "plan"], sort=False)["objective"].mean()
    behind = (100 * (means / means.groupby("plan").transform("min") - 1)).round(3)
    plans = runs["plan"].nunique()
    return pd.DataFrame(
        {"method": method, "percent": percent, "share": round(100 * (own <= percent).sum() / plans, 1)}
        for method, own in behind.groupby("method", sort=False)
        for percent in sorted({0.0, *own[own < GAP_TICKS[-1]], GAP_TICKS[-1]})
    )


def profile_widget(runs: pd.DataFrame, style: str) -> Explorer:
    """Performance profiles (Dolan and Moré, 2002), for one style of plan at a time.

    Args:
        runs: A row for each run, with `style`, `plan`, `method` and `objective`.
        style: The one to show first.
    """

    def draw(style: str) -> tuple[alt.LayerChart, str]:
        corners = profile(runs[runs["style"] == style])
        colours = _colours(runs, corners)
        behind = "behind the best method on the same plan (%)"
        encoding = {
            "x": number("percent", title=behind, scale=GAP_SCALE, axis={"values": GAP_TICKS}),
            "y": number("share", title="plans within that distance (%)", scale={"domain": [0, 100]}),
            "color": coloured("method", colours, legend_below(colours, symbolOpacity=1)),
            "strokeDash": {"condition": {"test": "datum.yardstick", "value": [5, 3]}, "value": [1, 0]},
            "tooltip": [name("method"), number("percent"), number("share")],
        }
        rows = corners.assign(yardstick=corners["method"].isin(YARDSTICK_COLOURS)).to_dict("records")
        lines = layer("line", rows, {"interpolate": "step-after"}, **encoding)
        wins = corners.query("percent == 0 and share > 0").sort_values("share", ascending=False)
        winners = ", ".join(f"{row['method']} {row['share']:.0f} %" for row in wins.to_dict("records"))
        title = heading(f"Plans in the style of {style}", "Higher and further left is better.")
        return chart_of([lines], height=260, **title), f"First or equal first on the plans: {winners}."

    return explore(draw, style=Choice(list(runs["style"].unique()), style))


def race_widget(points: pd.DataFrame, style: str) -> Explorer:
    """The mean gap against time, for one style of plan at a time.

    Args:
        points: The `traces` of runs that have a `style`.
        style: The one to show first.
    """
    points = points.assign(gap=100 * (1 - points["bound"] / points["best"]))
    keys = ["style", "method", "seconds"]
    by_plan = points.groupby([*keys, "plan"], sort=False)["gap"].mean()
    means = by_plan.groupby(keys, sort=False).mean().round(2).reset_index()

    def draw(style: str) -> tuple[alt.LayerChart, str]:
        own = means[means["style"] == style]
        colours = _colours(points, own)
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
