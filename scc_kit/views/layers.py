"""Builds Altair charts from plain Vega-Lite dictionaries, many times faster than Altair's own classes."""

import csv
import io
import math
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any, cast

import altair as alt
from altair.utils.schemapi import debug_mode

from scc_kit.views.palette import MUTED
from scc_kit.views.render import Chart, Spec, draw_offline
from scc_kit.views.theme import PAGE_WIDTH

CHARACTER = 6.4  # pixels that a character of an 11 px label takes, on the generous side


def table(rows: Iterable[Mapping[str, Any]]) -> Spec:
    """Inline data as CSV, a fifth of the size of JSON in a notebook. Text stays text: `007` is not 7."""
    rows = list(rows)
    if not rows:
        return {"values": []}
    columns = list(rows[0])
    numeric = [
        name
        for name in columns
        if all(issubclass(kind, Real | None) for kind in {type(row[name]) for row in rows})
    ]
    file = io.StringIO()
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([_cell(row[name]) for name in columns] for row in rows)
    return {"values": file.getvalue(), "format": {"type": "csv", "parse": dict.fromkeys(numeric, "number")}}


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return f"{value:.10g}" if math.isfinite(value) else ""
    return int(value) if isinstance(value, bool) else value


def layer(mark: str, rows: Iterable[Mapping[str, Any]] | None, style: Spec, **encoding: Any) -> Spec:
    """One mark. Without rows it draws its parent's data."""
    data = {} if rows is None else {"data": table(rows)}
    return data | {"mark": {"type": mark, **style}, "encoding": encoding}


def number(field: str, **options: Any) -> Spec:
    return {"field": field, "type": "quantitative", **options}


def name(field: str, **options: Any) -> Spec:
    return {"field": field, "type": "nominal", **options}


def pixels(field: str) -> Spec:
    return number(field, scale=None, axis=None)


def coloured(field: str, colours: Mapping[str, str], legend: Spec | None) -> Spec:
    return name(field, scale={"domain": list(colours), "range": list(colours.values())}, legend=legend)


def legend_below(labels: Iterable[str], title: str | None = None, room: float = 640, **options: Any) -> Spec:
    """A legend under the chart, in as many columns as fit."""
    widths = [text_width([label], 220) + 28 for label in labels]
    room -= text_width([title or ""]) + 10
    columns = len(widths) if sum(widths) <= room else int(room // max(widths))
    place = {"orient": "bottom", "direction": "horizontal", "titleOrient": "left", "offset": 8}
    place |= {"titleFontSize": 11, "titleFontWeight": "bold", "titlePadding": 10}
    return place | {"title": title, "columns": max(1, columns), **options}


def text_width(labels: Iterable[str], most: float = 160) -> float:
    return min(most, CHARACTER * max(map(len, labels), default=0))


def heading(title: str | None, subtitle: str | None = None) -> Spec:
    """The title property, wrapped to the page."""
    lines: Spec
    if title:
        lines = {"text": textwrap.wrap(title, 95)} | (
            {"subtitle": textwrap.wrap(subtitle, 120)} if subtitle else {}
        )
    elif subtitle:  # Vega-Lite drops a subtitle that has no title
        lines = {"text": textwrap.wrap(subtitle, 120), "fontSize": 12, "fontWeight": "normal", "color": MUTED}
    else:
        return {}
    return {"title": lines | {"anchor": "start", "frame": "bounds"}}


def chart_of(layers: Sequence[Spec], width: float = PAGE_WIDTH - 90, **properties: Any) -> alt.LayerChart:
    """An ordinary Altair chart: it can be layered, concatenated and saved."""
    draw_offline()
    with debug_mode(False):
        # Altair inspects its own chart classes, but not a LayerSpec. Its methods such as add_params
        # work on the first layer, so that one is a real, empty chart.
        parts: Any = [alt.Chart({"values": []}, mark="text"), alt.LayerSpec(layer=list(layers))]
        return alt.LayerChart(layer=parts, width=round(width), **properties)


def stack(*charts: Chart, title: str | None = None) -> alt.VConcatChart:
    """Charts above each other, each with its own colours and legend.

    Args:
        *charts: From top to bottom.
        title: A heading for them all.
    """
    with debug_mode(False):
        own = dict.fromkeys(["color", "fill", "stroke", "shape", "strokeDash"], "independent")
        resolve: Any = {"scale": own}
        return alt.VConcatChart(vconcat=cast(list, [*charts]), spacing=16, resolve=resolve, **heading(title))
