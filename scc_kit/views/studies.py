"""Charts of a study. Each takes a tidy table with a row for each run."""

import math
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from scc_kit.views import palette
from scc_kit.views.layers import chart_of, coloured, heading, layer, legend_below, name, number, text_width
from scc_kit.views.render import Spec
from scc_kit.views.runs import bound_line
from scc_kit.views.summaries import Spread, label, levels, require_columns, spread_note, summarise
from scc_kit.views.theme import PAGE_WIDTH

SHAPES = {"ours": "circle", "paper": "diamond"}


def _words(column: str) -> str:
    return column.replace("_", " ")


def _categories(order: list[str], title: str, room: float) -> Spec:
    crowded = (text_width(order) + 4) * len(order) > room
    axis = {"title": title, "labelAngle": -40 if crowded else 0, "labelOverlap": False}
    return name("at", scale={"domain": order}, axis=axis)


def _study(
    runs: pd.DataFrame,
    paper: pd.DataFrame | None,
    columns: tuple[str, str, str | None],
    spread: Spread,
    joined: bool,
    titles: tuple[str | None, str | None, str | None],
    width: int,
    log_x: bool = False,
    log_y: bool = False,
    zero: bool = False,
    bound: float | None = None,
) -> alt.LayerChart:
    x, y, by = columns
    title, x_title, y_title = titles[0], titles[1] or _words(x), titles[2] or _words(y)
    rows = [row | {"source": "ours"} for row in summarise(runs, x, y, by, spread)]
    note, places = spread_note(rows, spread), runs[x]
    if paper is not None:
        paper_by = by if by in paper else None
        for row in summarise(paper, x, y, paper_by, spread):
            series = row["series"] if paper_by else "paper"
            rows.append(row | {"series": series, "source": "paper", "low": math.nan, "high": math.nan})
        places = pd.concat([places, paper[x]])
    room = width - 90
    if joined and pd.api.types.is_numeric_dtype(places) and not pd.api.types.is_bool_dtype(places):
        ticks = sorted(map(float, places.dropna().unique()))
        gaps = np.diff(np.log(ticks) if log_x and min(ticks) > 0 else ticks)
        apart = len(gaps) > 0 and gaps.min() / gaps.sum() * room > 26
        scale = {"type": "log" if log_x else "linear", "nice": False, "padding": 16}
        axis = {"title": x_title, "format": ".6~g"} | ({"values": ticks} if apart else {})
        across = {"x": number("at", scale=scale | ({} if log_x else {"zero": False}), axis=axis)}
        rows = [row | {"at": float(row["at"])} for row in rows]
    else:
        order = levels(places)
        across = {"x": _categories(order, x_title, room)}
        rows = [row | {"at": label(row["at"])} for row in rows]
        if not joined:
            slots = list(dict.fromkeys((row["series"], row["source"]) for row in rows))
            names = [series for series, _ in slots]
            slots.sort(key=lambda slot: names.index(slot[0]))
            across["x"]["scale"] |= {"type": "band"}
            step = min(14.0, 0.75 * room / max(1, len(order)) / max(1, len(slots)))
            for row in rows:
                row["shift"] = step * (slots.index((row["series"], row["source"])) - (len(slots) - 1) / 2)
    scale = {"type": "log"} if log_y else {"zero": True} if zero else {"zero": False, "padding": 10}
    up = number("mean", title=y_title, scale=scale)
    tips = [name("source"), name("series"), name("at", title=x_title), number("mean", format=".5~g")]
    tips += [number("low", format=".5~g"), number("high", format=".5~g"), number("runs")]
    layers = _marks([row for row in rows if row["runs"]], across["x"], up, tips, by, joined, room)
    return chart_of([*layers, *bound_line(bound)], room, height=240, **heading(title, note))


def _marks(
    rows: list[dict[str, Any]], x: Spec, y: Spec, tips: list[Spec], by: str | None, joined: bool, room: int
) -> list[Spec]:
    colours = palette.series_colours(row["series"] for row in rows)
    both = any(row["source"] == "paper" for row in rows)
    key = legend_below(colours, by and _words(by), room, symbolOpacity=1) if by else None
    colour = coloured("series", colours, key)
    shape_key = legend_below(SHAPES, None, symbolFillColor=palette.MUTED, symbolStrokeWidth=0)
    shape = name("source", scale={"domain": list(SHAPES), "range": list(SHAPES.values())}, legend=None)
    if both and by:
        shape["legend"] = shape_key
    elif both:  # colour and shape then say the same, and share one legend
        shape["legend"] = legend_below(SHAPES, symbolOpacity=1)
        colour = coloured(
            "source", {"ours": palette.OURS, "paper": palette.PAPER}, legend_below(SHAPES, symbolOpacity=1)
        )
    shift: Spec = {} if joined else {"xOffset": {"expr": "datum.shift"}}
    ours = [row for row in rows if row["source"] == "ours"]
    edges = {"x": x, "y": y | {"field": "low"}, "y2": {"field": "high"}}
    if joined:
        dash = {"condition": {"test": "datum.source == 'paper'", "value": [5, 3]}, "value": [1, 0]}
        layers = [
            layer("area", ours, {"opacity": 0.15}, **edges, color=colour),
            layer("line", rows, {}, x=x, y=y, color=colour, detail=name("source"), strokeDash=dash),
        ]
    else:
        layers = [layer("rule", ours, shift | {"strokeWidth": 2}, **edges, color=colour)]
    size = {"expr": "datum.source == 'paper' ? 95 : 55"}
    points = shift | {"filled": True, "opacity": 1, "size": size}
    return [*layers, layer("point", rows, points, x=x, y=y, color=colour, shape=shape, tooltip=tips)]


def beside_paper(
    runs: pd.DataFrame,
    paper: pd.DataFrame | None,
    x: str,
    y: str,
    by: str | None = None,
    *,
    spread: Spread = "range",
    title: str | None = None,
    x_title: str | None = None,
    y_title: str | None = None,
    log_y: bool = False,
    zero: bool = False,
    bound: float | None = None,
    width: int = PAGE_WIDTH,
) -> alt.LayerChart:
    """For each x, our mean with its spread, and the paper's figure as a diamond beside it.

    Args:
        runs: A row for each run. For an interval over plans, average each plan's seeds first.
        paper: The paper's figures, with the same columns x and y (and `by`, if it has such series), or None.
        x: The column along the bottom.
        y: The column to average.
        by: A column that splits the rows into series.
        spread: "interval" (95 %, over the rows), "range" or "sd".
        title: The chart's heading.
        x_title: Replaces the name of `x`.
        y_title: Replaces the name of `y`.
        log_y: Whether the left axis is logarithmic.
        zero: Whether the left axis starts at zero.
        bound: Draws a dashed line at this lower bound.
        width: In pixels.
    """
    titles = (title, x_title, y_title)
    return _study(runs, paper, (x, y, by), spread, False, titles, width, False, log_y, zero, bound)


def sensitivity(
    runs: pd.DataFrame,
    x: str,
    y: str,
    by: str | None = None,
    *,
    paper: pd.DataFrame | None = None,
    spread: Spread = "interval",
    title: str | None = None,
    x_title: str | None = None,
    y_title: str | None = None,
    log_x: bool = False,
    log_y: bool = False,
    zero: bool = False,
    bound: float | None = None,
    width: int = PAGE_WIDTH,
) -> alt.LayerChart:
    """The mean of y against a setting x, as a line in a band. The paper's figures are a dashed line.

    Args:
        runs: A row for each run. For an interval over plans, average each plan's seeds first.
        x: The column along the bottom.
        y: The column to average.
        by: A column that splits the rows into series.
        paper: The paper's figures, with the same columns x and y (and `by`, if it has such series), or None.
        spread: "interval" (95 %, over the rows), "range" or "sd".
        title: The chart's heading.
        x_title: Replaces the name of `x`.
        y_title: Replaces the name of `y`.
        log_x: Whether the bottom axis is logarithmic.
        log_y: Whether the left axis is logarithmic.
        zero: Whether the left axis starts at zero.
        bound: Draws a dashed line at this lower bound.
        width: In pixels.
    """
    titles = (title, x_title, y_title)
    return _study(runs, paper, (x, y, by), spread, True, titles, width, log_x, log_y, zero, bound)


def heat_map(
    runs: pd.DataFrame,
    x: str,
    y: str,
    value: str,
    *,
    title: str | None = None,
    value_title: str | None = None,
    digits: int = 1,
    mark: tuple[Any, Any] | None = None,
) -> alt.LayerChart:
    """The mean of a column for each pair of settings.

    Args:
        runs: A row for each run.
        x: The setting along the bottom.
        y: The setting up the side.
        value: The column to average.
        title: The chart's heading.
        value_title: Replaces the name of `value` in the legend.
        digits: Decimals in each cell.
        mark: One (x, y) to outline, such as the paper's.
    """
    require_columns(runs, x, y, value)
    cells = [row for row in summarise(runs, x, value, y, "interval") if row["runs"]]
    rows = [{"at": label(c["at"]), "up": c["series"], "mean": c["mean"], "runs": c["runs"]} for c in cells]
    columns, lines = levels(runs[x]), levels(runs[y])
    width = min(540, 76 * max(1, len(columns)))
    upward = lines[::-1] if pd.api.types.is_numeric_dtype(runs[y]) else lines
    place = {
        "x": _categories(columns, _words(x), width),
        "y": name("up", title=_words(y), scale={"domain": upward}),
    }
    means = [row["mean"] for row in rows] or [0.0]
    shade = number(
        "mean",
        title=value_title or _words(value),
        scale={"scheme": "blues"},
    )
    dark = f"datum.mean > {min(means) + 0.6 * (max(means) - min(means))}"
    ink = {"color": {"expr": f"{dark} ? '{palette.WHITE}' : '{palette.INK}'"}}
    tips = [name("at", title=x), name("up", title=y), number("mean", format=".5~g"), number("runs")]
    layers = [layer("rect", rows, {"stroke": palette.WHITE}, **place, color=shade, tooltip=tips)]
    if width / max(1, len(columns)) >= 36:
        layers.append(layer("text", rows, ink, **place, text=number("mean", format=f".{digits}f")))
    if mark is not None:
        outline = {"filled": False, "stroke": palette.PAPER, "strokeWidth": 3}
        layers.append(layer("rect", [{"at": label(mark[0]), "up": label(mark[1])}], outline, **place))
    return chart_of(layers, width, height=32 * max(1, len(lines)), **heading(title))
