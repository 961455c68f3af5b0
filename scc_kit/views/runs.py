"""Charts of a search's progress."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import altair as alt
import numpy as np
import pandas as pd

from scc_kit.core.result import Result
from scc_kit.views import palette
from scc_kit.views.layers import chart_of, coloured, heading, layer, legend_below, name, number, stack
from scc_kit.views.render import Spec
from scc_kit.views.summaries import require_columns

History: TypeAlias = Result | pd.DataFrame

MOST_POINTS = 300  # of one trace
LINE_COLOURS = (palette.OURS, "#56b4e9", "#cc79a7", "#999933")
EVENT_COLOURS = ("#882255", "#009e73", palette.MUTED, "#332288")


def thinned(trace: pd.Series, most: int = MOST_POINTS) -> pd.Series:
    """At most `most` finite points, keeping both ends and the extremes of each stretch."""
    trace = trace[np.isfinite(trace.to_numpy(float))]
    if len(trace) <= most:
        return trace
    values, kept = trace.to_numpy(float), {0, len(trace) - 1}
    for stretch in np.array_split(np.arange(len(trace)), (most - 2) // 2):
        kept |= {stretch[values[stretch].argmin()], stretch[values[stretch].argmax()]}
    return trace.iloc[sorted(kept)]


def _history(run: History) -> pd.DataFrame:
    return run if isinstance(run, pd.DataFrame) else run.history


def _domain(values: Iterable[float]) -> dict[str, Any]:
    finite = [float(value) for value in values if np.isfinite(value)] or [0.0]
    margin = 0.04 * (max(finite) - min(finite)) or 0.5
    return {"domain": [min(finite) - margin, max(finite) + margin], "nice": False, "zero": False}


def bound_line(bound: float | None, label: str = "lower bound") -> list[Spec]:
    if bound is None or not np.isfinite(bound):
        return []
    rows = [{"value": bound, "text": f"{label} {bound:.6g}"}]
    text = {"x": 4, "align": "left", "dy": -7, "fontSize": 11}
    return [
        layer("rule", rows, {"color": palette.BOUND, "strokeDash": [5, 3]}, y=number("value")),
        layer("text", rows, text, y=number("value"), text=name("text")),
    ]


def replay(
    history: History,
    upto: float | None = None,
    *,
    x: str = "iteration",
    lines: Sequence[str] | None = None,
    lower: str | None = "diversity",
    events: Sequence[str] | Mapping[str, Iterable[float]] = (),
    bound: float | None = None,
    title: str | None = None,
    x_title: str | None = None,
    y_title: str = "objective",
) -> alt.LayerChart | alt.VConcatChart:
    """One run, drawn up to some point on axes that stay still.

    Args:
        history: A result, or its history.
        upto: The last value of `x` to draw. By default, all.
        x: The column along the bottom.
        lines: The columns to draw; by default best, and mean if it is there.
        lower: A column for a small panel underneath, if the history has it.
        events: Columns that are true where something happened, or {label: values of x}.
        bound: Draws a dashed line at this lower bound.
        title: The chart's heading.
        x_title: Replaces the name of `x`.
        y_title: The words on the upper panel's axis.
    """
    frame = _history(history)
    if frame.empty:
        return chart_of([layer("text", [], {})], height=30, **heading(title, "The run has no history."))
    lines = lines or [column for column in ("best", "mean") if column in frame]
    events = [events] if isinstance(events, str) else events
    require_columns(frame, x, *lines, *(() if isinstance(events, Mapping) else events))
    if not isinstance(events, Mapping):
        events = {event: frame[x][frame[event].fillna(0).astype(bool)] for event in events}
    now = np.inf if upto is None else upto
    scale = {"domain": [float(frame[x].min()), float(frame[x].max())], "nice": False, "zero": False}
    has_lower = lower is not None and lower in frame
    axis = {"title": x_title or x, "tickCount": 10, "tickMinStep": 1 if frame[x].dtype.kind == "i" else 0}

    def panel(columns: Sequence[str], y_name: str, colour: Spec, last: bool, also: list[float]) -> list[Spec]:
        traces = {column: thinned(frame[column].set_axis(frame[x])) for column in columns}
        rows = [
            {"at": at, "value": round(value, 4), "line": column}
            for column, trace in traces.items()
            for at, value in trace.items()
            if at <= now
        ]
        y_scale = _domain([*also, *(value for trace in traces.values() for value in trace)])
        place = {
            "x": number("at", scale=scale, axis=axis if last else axis | {"title": None, "labels": False}),
            "y": number("value", scale=y_scale, axis={"title": y_name, "minExtent": 40}),
        }
        tips = [name("line"), number("at", title=x_title or x), number("value")]
        heads = list({row["line"]: row for row in rows}.values())
        return [
            layer("line", rows, {"strokeWidth": 1.8}, **place, color=colour, tooltip=tips),
            layer("circle", heads, {"size": 45, "opacity": 1}, **place, color=colour, tooltip=tips),
        ]

    colours = {line: LINE_COLOURS[index % len(LINE_COLOURS)] for index, line in enumerate(lines)}
    colour = coloured("line", colours, legend_below(colours, orient="top", offset=6))
    upper = panel(lines, y_title, colour, not has_lower, [] if bound is None else [bound])
    layers = [*_events(events, now, True), *upper, *bound_line(bound)]
    chart = chart_of(layers, height=210, **heading(title))
    if lower is None or not has_lower:
        return chart
    under = panel([lower], lower.replace("_", " "), {"value": palette.MUTED}, True, [])
    return stack(chart, chart_of([*_events(events, now, False), *under], height=80))


def _events(events: Mapping[str, Iterable[float]], now: float, legend: bool) -> list[Spec]:
    """Rare events are lines across the chart. Frequent ones are a row of ticks along its top."""
    colours = {event: EVENT_COLOURS[index % len(EVENT_COLOURS)] for index, event in enumerate(events)}
    key = legend_below(colours, orient="top", offset=6, symbolType="M0,-1V1", symbolOpacity=1)
    layers, strips = [], 0
    for event, times in events.items():
        places = list(times)
        style: Spec = {"strokeDash": [3, 2], "opacity": 0.7}
        if len(places) > 25:
            if not legend:
                continue
            style, strips = {"y": 7 * strips, "y2": 7 * strips + 6, "opacity": 0.7}, strips + 1
        rows = [{"at": at, "event": event} for at in places[:: 1 + len(places) // 600] if at <= now]
        stroke = coloured("event", colours, key if legend else None)
        layers.append(layer("rule", rows, style, x=number("at"), stroke=stroke))
    return layers


def convergence(
    runs: Mapping[str, History | list[History] | tuple[History, ...]],
    *,
    x: str = "evaluations",
    y: str = "best",
    bound: float | None = None,
    log_x: bool = False,
    title: str | None = None,
    y_title: str = "best objective",
) -> alt.LayerChart:
    """Methods against each other. Several runs are drawn as their median, in a band from best to worst.

    Args:
        runs: By name: a result, a history, or a list of them.
        x: The history's column along the bottom.
        y: The column to draw.
        bound: Draws a dashed line at this lower bound.
        log_x: Whether the bottom axis is logarithmic.
        title: The chart's heading.
        y_title: The words on the left axis.
    """
    rows, banded = [], False
    for label, given in runs.items():
        traces = []
        for history in map(_history, given if isinstance(given, list | tuple) else [given]):
            if not history.empty:
                require_columns(history, x, y)
                traces.append(history[y].astype(float).groupby(history[x].to_numpy()).last())
        if not traces:
            continue
        banded |= len(traces) > 1
        wide = pd.concat(traces, axis=1).sort_index().ffill().replace(np.inf, np.nan).dropna()
        wide = wide[wide.index > 0] if log_x else wide
        spread = pd.DataFrame(
            {"value": wide.median(axis=1), "low": wide.min(axis=1), "high": wide.max(axis=1)}
        )
        changed = spread.diff().ne(0).any(axis=1) | (spread.index == spread.index.max())
        kept = spread.loc[thinned(spread["value"][changed]).index].round(4)
        rows += [{"run": str(label), "at": at, **values} for at, values in kept.to_dict("index").items()]
    colours = palette.series_colours(runs)
    colour = coloured(
        "run", colours, legend_below(colours, symbolOpacity=1, symbolType="stroke", symbolStrokeWidth=3)
    )
    across = number("at", title=x, scale={"type": "log" if log_x else "linear", "nice": False})
    across["axis"] = {"tickCount": 8}
    up = number("value", title=y_title, scale={"zero": False})
    tips = [name("run"), number("at", title=x), number("value", title=y_title)]
    step = {"interpolate": "step-after"}
    layers = [layer("line", rows, step, x=across, y=up, color=colour, tooltip=tips), *bound_line(bound)]
    if banded:
        edges = {"y": up | {"field": "low"}, "y2": {"field": "high"}, "color": colour}
        layers.insert(0, layer("area", rows, step | {"opacity": 0.15}, x=across, **edges))
    note = "Median of the runs, in a band from the best to the worst." if banded else None
    return chart_of(layers, height=240, **heading(title, note))
