"""Charts of the objective's terms and their weights."""

import altair as alt
import pandas as pd

from scc_kit.core.check import check
from scc_kit.core.plan import Plan
from scc_kit.core.schema import TERMS
from scc_kit.replications.kumar.weights import Pool, supported
from scc_kit.views import palette
from scc_kit.views.breakdown import objective_terms
from scc_kit.views.controls import Slider
from scc_kit.views.explore import Explorer, explore
from scc_kit.views.gantt import gantt
from scc_kit.views.layers import chart_of, coloured, heading, layer, legend_below, name, number, stack

WEIGHTS = (0, 0.05, 0.1, 0.2, 0.4, 0.5, 0.8, 1, 2, 4, 8)


def due_date_costs(early: float, late: float) -> alt.LayerChart:
    """The printed term Z4 beside true earliness and tardiness, with these weights.

    Args:
        early: The price of a minute early, and the paper's λ4.
        late: The price of a minute late.
    """
    colours = {"Z4 as printed": palette.PAPER, "earliness + tardiness": palette.OURS}
    rows = [
        {"lateness": lateness, "term": term, "cost": cost}
        for lateness in (-60, 0, 60)
        for term, cost in zip(
            colours, (early * lateness, max(-early * lateness, late * lateness)), strict=True
        )
    ]
    lines = layer(
        "line",
        rows,
        {"strokeWidth": 2.5},
        x=number("lateness", title="end minus due date (early on the left, late on the right)"),
        y=number("cost", title="cost"),
        color=coloured("term", colours, legend_below(colours)),
    )
    zero = layer("rule", [{"cost": 0}], {"color": palette.MUTED}, y=number("cost"))
    return chart_of([zero, lines], 420, height=190, **heading("The printed term pays for being early"))


def weights_widget(plan: Plan, generations: int = 15) -> Explorer:
    """A slider for each weight. It shows the best of a pool of searches, retimed for the weights.

    Args:
        plan: The plan.
        generations: The length of each search.
    """
    weightings = [{}, *({term: weight} for term in TERMS for weight in (0, max(WEIGHTS)))]
    pool = Pool(plan, weightings, generations=generations)

    def draw(**weights: float) -> tuple[alt.VConcatChart, str]:
        best = pool.best(weights)
        terms = ", ".join(f"{term} {value:g}" for term, value in check(plan, best.schedule).terms.items())
        charts = gantt(best.plan, best.schedule, compact=True), objective_terms(best.plan, best.schedule)
        return stack(*charts), f"Before weighting: {terms}."

    sliders = {term: Slider(sorted({*WEIGHTS, weight}), weight) for term, weight in plan.weights.items()}
    return explore(draw, None, **sliders)


def term_panels(table: pd.DataFrame) -> alt.VConcatChart:
    """The mean of each term (rows) against the factor on each weight (columns). A row shares its scale."""
    means = table.groupby(["term", "factor"], as_index=False)[list(TERMS)].mean()

    def panel(term: str, weight: str) -> alt.LayerChart:
        rows = [
            {"factor": own.factor, "mean": own[term]} for _, own in means[means.term == weight].iterrows()
        ]
        first, last = weight == TERMS[0], term == TERMS[-1]
        across = {"title": f"{weight} weight ×" if last else None, "labels": last, "labelAngle": 0}
        up = {"title": term if first else None, "labels": first, "tickCount": 3, "minExtent": 28 * first}
        scale = {"domain": [means[term].min(), means[term].max()], "padding": 6}
        place = {"x": name("factor", type="ordinal", axis=across), "y": number("mean", axis=up, scale=scale)}
        style = {"color": palette.TERMS[term] if term == weight else palette.SETUP, "opacity": 1}
        tips = [number("factor"), number("mean", format=".1f")]
        marks = [layer("line", rows, style, **place), layer("circle", rows, style, **place, tooltip=tips)]
        return chart_of(marks, 118, height=64)

    rows = [alt.hconcat(*(panel(term, weight) for weight in TERMS), spacing=8) for term in TERMS]
    return stack(*rows, title="Mean minutes of each term as one weight is multiplied")


def front_chart(points: pd.DataFrame, found: pd.DataFrame, title: str | None = None) -> alt.LayerChart:
    """A front of makespan against waiting, with rings round the points that weighted sums have found.

    Args:
        points: The front, with the columns makespan and waiting.
        found: The optima of weighted sums, with a column weight too.
        title: The chart's heading.
    """
    colours = {"on the convex hull": palette.OURS, "in a dent": palette.SETUP}
    kinds = supported(points).map(dict(zip((True, False), colours, strict=True)))
    rows = points[["makespan", "waiting"]].assign(kind=kinds).to_dict("records")
    hull = [row for row in rows if row["kind"] == "on the convex hull"]
    rings = [
        {"makespan": makespan, "waiting": waiting, "text": ", ".join(f"{weight:g}" for weight in own.weight)}
        for (makespan, waiting), own in found.groupby(["makespan", "waiting"])
    ]
    place = {
        axis: number(term, title=term, scale={"zero": False, "padding": 30, "nice": False})
        for axis, term in (("x", "makespan"), ("y", "waiting"))
    }
    colour = coloured("kind", colours, legend_below(colours))
    tips = [number("makespan"), number("waiting")]
    layers = [
        layer("line", hull, {"color": palette.SETUP, "strokeDash": [4, 3]}, **place),
        layer("point", rings, {"size": 260, "color": palette.INK, "strokeWidth": 1.2}, **place),
        layer("circle", rows, {"size": 70, "opacity": 1}, **place, color=colour, tooltip=tips),
        layer("text", rings, {"align": "left", "dx": 8, "dy": -15}, **place, text=name("text")),
    ]
    note = "A ring marks the optimum of makespan + w × waiting, for the weights w beside it."
    return chart_of(layers, 560, height=260, **heading(title, note))
