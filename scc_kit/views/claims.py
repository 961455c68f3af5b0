"""One picture of a chapter's claims: each effect and its interval beside the paper's figure."""

import math
import textwrap
from collections.abc import Iterable

import altair as alt
from altair.utils.schemapi import debug_mode

from scc_kit.studies import Claim
from scc_kit.views.layers import chart_of, heading, layer, number, pixels
from scc_kit.views.palette import GRID, INK, MUTED, OURS, PAPER

WIDTH, TEXT, LINE = 270, 410, 15  # pixels: the plot, the words to its left, and a line of them
KEY = "Blue: our mean and its 95 % interval. Orange: the paper's figure, or the range that meets its claim."


def claims_chart(claims: Iterable[Claim], title: str | None = None) -> alt.VConcatChart:
    """Every claim with its verdict, our effect and the paper's figure, each on its own scale.

    Args:
        claims: The claims, as given to `verdicts`.
        title: The chart's heading.
    """
    rows = [_row(claim) for claim in claims]
    with debug_mode(False):
        return alt.VConcatChart(vconcat=rows, spacing=8, **heading(title, f"{KEY} Grey: no effect."))


def _row(claim: Claim) -> alt.LayerChart:
    lines = textwrap.wrap(claim.text, 74)
    several = len(claim.readings) > 1
    height = LINE * (len(lines) + 1 + several * len(claim.readings))
    words = {"align": "left", "baseline": "top", "x": -TEXT, "fontSize": 11.5, "lineHeight": LINE}
    verdict = {"text": claim.verdict, "y": LINE * len(lines), "fontWeight": "bold"}
    layers = [
        layer("rule", [{"at": 0}], {"x": -TEXT, "x2": WIDTH, "y": -4, "y2": -4, "color": GRID}),
        layer("text", [{"at": 0}], words | {"text": lines, "y": 0, "color": INK}),
        layer("text", [{"at": 0}], words | verdict | {"color": INK}),
    ]
    if claim.readings:
        top = LINE * (len(lines) + 1.4) if several else height / 2
        rows = [
            {"at": effect.mean, "low": effect.low, "high": effect.high, "y": top + LINE * place}
            | {"name": f"{reading}: {claim.verdict_under(reading)}"}
            for place, (reading, effect) in enumerate(claim.readings.items())
        ]
        layers += _marks(claim, rows, next(iter(claim.readings.values())).unit)
    return chart_of(layers, WIDTH, height=height, view={"stroke": None})


def _marks(claim: Claim, rows: list[dict], unit: str) -> list[dict]:
    drawn = [
        0,
        claim.paper or 0,
        *(claim.between or ()),
        *(r[k] for r in rows for k in ("at", "low", "high")),
    ]
    least, most = min(filter(math.isfinite, drawn)), max(filter(math.isfinite, drawn))
    margin = 0.08 * (most - least) or 1
    domain = [least - margin, most + margin]
    beside = {"titleAlign": "left", "titleX": WIDTH + 6, "titleY": 3, "titleFontSize": 10}
    axis = beside | {"title": unit, "grid": False, "tickCount": 5, "labelFontSize": 10, "format": "~f"}
    x = number("at", scale={"domain": domain, "nice": False, "zero": False}, axis=axis)
    y, ends = pixels("y"), {"x": x | {"field": "low"}, "x2": {"field": "high"}}
    layers = [layer("rule", [{"at": 0}], {"color": MUTED}, x=x)]
    if claim.between:
        band = {"low": max(claim.between[0], domain[0]), "high": min(claim.between[1], domain[1])}
        layers.append(layer("rect", [band], {"color": PAPER, "opacity": 0.2}, **ends))
    if claim.paper is not None:
        layers.append(layer("rule", [{"at": claim.paper}], {"color": PAPER, "strokeWidth": 3}, x=x))
    if len(rows) > 1:
        label = {"align": "right", "x": -8, "fontSize": 11, "color": MUTED, "limit": TEXT - 8}
        layers.append(layer("text", rows, label, y=y, text={"field": "name"}))
    tips = [number(field, format=".3~g") for field in ("at", "low", "high")]
    return [
        *layers,
        layer("rule", rows, {"color": OURS, "strokeWidth": 2}, **ends, y=y),
        layer("circle", rows, {"color": OURS, "size": 60, "opacity": 1}, x=x, y=y, tooltip=tips),
    ]
