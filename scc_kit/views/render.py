"""Shows and saves charts without a network."""

import base64
import io
import json
import os
from html import escape
from pathlib import Path
from typing import Any, cast

import altair as alt
import vl_convert
from altair.utils.schemapi import debug_mode
from PIL import Image

from scc_kit.files.writing import write_whole
from scc_kit.views.theme import CONFIG, themed

NAME = "scc_kit"
VEGA_LITE = "application/vnd.vegalite.v5+json"  # JupyterLab draws this type itself
SCHEMA = "https://vega.github.io/schema/vega-lite/v5.json"  # an identifier; never fetched
EMBED_OPTIONS = {"actions": False}
PNG_SCALE = 1.5
PNG_COLOURS = 96

Spec = dict[str, Any]
Chart = alt.TopLevelMixin  # any Altair chart


def enable() -> None:
    """Gives every Altair chart the course's look, and draws it offline with a picture for the saved file."""
    alt.theme.register(NAME, enable=True)(lambda: cast(Any, {"config": CONFIG}))
    alt.renderers.enable(NAME)


def draw_offline() -> None:
    """Replaces Altair's default renderer, which needs a network. A renderer that the user chose stays."""
    if alt.renderers.active == "default":
        alt.renderers.enable(NAME)


def spec_of(chart: Chart) -> Spec:
    """The chart as JupyterLab takes it. Altair's validation is left out: it is most of the cost."""
    if not isinstance(chart, alt.TopLevelMixin):
        raise TypeError(f"Expected an Altair chart, not a {type(chart).__name__}.")
    with debug_mode(False):
        return _finished(chart.to_dict(validate=False))


def _finished(spec: Spec) -> Spec:
    spec = spec | {"$schema": SCHEMA, "config": themed(spec.get("config", {}))}
    if "datasets" in spec:  # a notebook file spends a line on every value, but only one on a string
        spec["datasets"] = {
            name: json.dumps(rows, separators=(",", ":")) if isinstance(rows, list) else rows
            for name, rows in spec["datasets"].items()
        }
    return spec


def picture(spec: Spec) -> tuple[Spec, Spec]:
    """A small PNG of the chart, as notebook output data and metadata."""
    image = Image.open(io.BytesIO(vl_convert.vegalite_to_png(spec, scale=PNG_SCALE))).convert("RGB")
    file = io.BytesIO()
    _quantised(image).save(file, "PNG")
    data = {"image/png": base64.b64encode(file.getvalue()).decode()}
    return data, {"image/png": {"width": round(image.width / PNG_SCALE)}}


def _quantised(image: Image.Image) -> Image.Image:
    """Keeps the commonest colours exactly, since they carry meaning, and approximates the edges."""
    counts: Any = image.getcolors(image.width * image.height)
    common = [colour for _, colour in sorted(counts, reverse=True)[: PNG_COLOURS // 3]]
    values = image.quantize(PNG_COLOURS * 2 // 3, Image.Quantize.FASTOCTREE).getpalette() or []
    kept: list[Any] = []
    for colour in [*common, *zip(values[0::3], values[1::3], values[2::3], strict=True)]:
        # Pillow matches colours only roughly, so a near twin would take the place of a common colour.
        if all(max(abs(a - b) for a, b in zip(colour, other, strict=True)) > 7 for other in kept):
            kept.append(colour)
    colours = Image.new("P", (1, 1))
    colours.putpalette([value for colour in kept for value in colour])
    return image.quantize(palette=colours, dither=Image.Dither.NONE)


def title_of(spec: Spec) -> str:
    title = spec.get("title", "")
    text = title.get("text", "") if isinstance(title, dict) else title
    return " ".join(text) if isinstance(text, list) else str(text)


def _bundle(spec: Spec, **_: Any) -> tuple[Spec, Spec]:
    spec = _finished(spec)
    data, metadata = picture(spec)
    text = f"Chart: {title}" if (title := title_of(spec)) else "Chart"
    return data | {VEGA_LITE: spec, "text/plain": text}, metadata | {
        VEGA_LITE: {"embed_options": EMBED_OPTIONS}
    }


alt.renderers.register(NAME, _bundle)


def _page(spec: Spec) -> str:
    text = json.dumps(spec).replace("<", "\\u003c")  # so that no name can end the script
    vega = vl_convert.javascript_bundle(cast(Any, None))  # its type hint lacks the documented None
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        f"<title>{escape(title_of(spec) or 'Chart')}</title>\n"
        f"<script>{vega}</script></head>\n"
        f'<body><div id="chart"></div>\n<script>vegaEmbed("#chart", {text}, '
        '{renderer: "svg", actions: {export: true, source: false, compiled: false, editor: false}});'
        "</script></body></html>\n"
    )


def save_chart(chart: Chart, path: str | os.PathLike[str]) -> Path:
    """Writes a chart to a file, whole or not at all.

    Args:
        chart: Any Altair chart.
        path: Ends in .html (self-contained), .png or .svg.
    """
    path, spec = Path(path), spec_of(chart)
    match path.suffix.lower():
        case ".html":
            content = _page(spec).encode()
        case ".png":
            content = vl_convert.vegalite_to_png(spec, scale=2)
        case ".svg":
            content = vl_convert.vegalite_to_svg(spec).encode()
        case _:
            raise ValueError(f"Cannot save a chart as '{path.name}': use .html, .png or .svg.")
    write_whole(path, content)
    return path
