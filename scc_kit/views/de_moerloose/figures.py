"""The chapter's own charts of tables."""

from collections.abc import Mapping

import altair as alt
import pandas as pd

from scc_kit.core.plan import Plan
from scc_kit.core.result import Result
from scc_kit.papers.de_moerloose.plans import describe, published
from scc_kit.views import palette
from scc_kit.views.layers import chart_of, coloured, heading, layer, legend_below, name, number
from scc_kit.views.render import Spec

PANELS = {
    "converter_operations": "converter operations",
    "refining_operations": "refining operations",
    "transport_operations": "transport operations",
    "casting_operations": "casting operations",
    "operations": "all operations",
    "charges": "charges",
    "converter_mean": "mean converter time",
    "refining_mean": "mean refining time",
    "refining_max": "longest refining time",
}


def generator_match(plans: Mapping[int, Plan]) -> alt.FacetChart:
    """Generated plans, by instance number, against their rows of Tables 5 and 10."""
    rows = []
    for instance, plan in plans.items():
        groups = describe(plan)
        ours = {f"{group}_{figure}": value for (group, figure), value in groups.stack().items()}
        ours |= {"operations": groups.operations.sum(), "charges": len(plan.charge)}
        rows += [
            {"instance": instance, "panel": title, "source": source, "value": round(figures[column], 2)}
            for column, title in PANELS.items()
            for source, figures in (("paper", published().loc[instance]), ("generated", ours))
        ]
    sources = ["paper", "generated"]
    legend = alt.Legend(title=None, orient="top")
    points = alt.Chart(pd.DataFrame(rows), width=190, height=90).mark_point(filled=True, opacity=1)
    return (
        points.encode(
            x=alt.X("instance:Q", scale=alt.Scale(domain=[0, 21], nice=False), title="plan"),
            y=alt.Y("value:Q", scale=alt.Scale(zero=False, padding=8), title=None),
            color=alt.Color(
                "source:N",
                scale=alt.Scale(domain=sources, range=[palette.PAPER, palette.OURS]),
                legend=legend,
            ),
            shape=alt.Shape(
                "source:N", scale=alt.Scale(domain=sources, range=["diamond", "circle"]), legend=legend
            ),
            size=alt.Size("source:N", scale=alt.Scale(domain=sources, range=[110, 22]), legend=legend),
            tooltip=["instance", "source", "value"],
        )
        .facet(alt.Facet("panel:N", sort=list(PANELS.values()), title=None), columns=3)
        .resolve_scale(y="independent")
        .properties(title="The generated plans against Tables 5 and 10")
    )


def operator_successes(results: Mapping[str, Result], title: str | None = None) -> alt.LayerChart:
    """For runs of `two-stage`, what each operator took off the objective, and how often it succeeded.

    Args:
        results: The runs, by label.
        title: The chart's title.
    """
    rows: list[Spec] = [
        {"row": f"{label}: {move.Index}", "gain": round(move.gain, 2)}
        | {"list": "machine list" if move.Index == "machine" else "charge list"}
        | {"text": f"{move.improved} of {move.tried} moves"}
        for label, result in results.items()
        for move in result.details["moves"].itertuples()
    ]
    colours = palette.series_colours(["charge list", "machine list"])
    most = 1.25 * max([1.0, *(row["gain"] for row in rows)])
    place = {
        "x": number("gain", title="fall in the objective", scale={"domain": [0, most], "nice": False}),
        "y": name("row", title=None, sort=None),
    }
    layers = [
        layer("bar", rows, {}, **place, color=coloured("list", colours, legend_below(colours))),
        layer("text", rows, {"align": "left", "dx": 6}, **place, text=name("text")),
    ]
    return chart_of(layers, 560, height=24 * max(1, len(rows)), **heading(title))
