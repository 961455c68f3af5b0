"""Differences from a reference, with their intervals, in a row for each."""

import altair as alt
import pandas as pd

from scc_kit.studies import summarise
from scc_kit.views import palette
from scc_kit.views.layers import chart_of, heading, layer, name, number


def effects_chart(runs: pd.DataFrame, by: str, value: str, title: str, x_title: str) -> alt.LayerChart:
    """The mean of `value` for each label in column `by`, against a line at zero.

    Args:
        runs: A row for each unit of evidence, such as a plan, and each label.
        by: The column of labels.
        value: The column of differences.
        title: The chart's heading.
        x_title: What the differences are.
    """
    rows = summarise(runs, by, value).rename(columns={by: "label"}).to_dict("records")
    y = name("label", scale={"domain": [row["label"] for row in rows]}, axis={"title": None, "grid": True})
    x, ink = number("mean", title=x_title), {"color": palette.OURS}
    tips = [name("label"), *(number(field, format=".3~g") for field in ("mean", "low", "high"))]
    layers = [
        layer("rule", [{"mean": 0}], {"color": palette.MUTED}, x=x),
        layer("rule", rows, ink | {"strokeWidth": 2}, x=x | {"field": "low"}, x2={"field": "high"}, y=y),
        layer("circle", rows, ink | {"size": 70, "opacity": 1}, x=x, y=y, tooltip=tips),
    ]
    return chart_of(layers, 560, height=22 * len(rows), **heading(title, "Means, with 95 % intervals"))
