"""The look of every chart. Each colour is stated, so a chart is a white card in a dark notebook too."""

from typing import Any

from scc_kit.views import palette
from scc_kit.views.palette import GRID, INK, MUTED, WHITE

PAGE_WIDTH = 750  # pixels that a chart may take, with its labels
FONT = "Arial, Liberation Sans, Helvetica, DejaVu Sans, sans-serif"

_TEXT = {"labelColor": INK, "titleColor": INK, "labelFontSize": 11, "titleFontSize": 12}
_STACKED = {"direction": "vertical", "margin": 6, "offset": 10}  # legends side by side would outgrow the page
CONFIG: dict[str, Any] = {
    "background": WHITE,
    "font": FONT,
    "padding": 8,
    "view": {"continuousWidth": 560, "continuousHeight": 240, "stroke": None},
    "title": {"anchor": "start", "color": INK, "fontSize": 14, "subtitleColor": MUTED, "offset": 8},
    "axis": _TEXT
    | {"titleFontWeight": "normal", "gridColor": GRID, "domainColor": MUTED, "tickColor": MUTED},
    "axisX": {"labelAngle": 0},
    "legend": _TEXT | {"titleFontWeight": "normal", "labelLimit": 220, "layout": {"bottom": _STACKED}},
    "header": _TEXT,
    "mark": {"color": palette.OURS},
    "text": {"color": INK},
    "rule": {"color": INK},
    "range": {"category": list(palette.SERIES)},
}


def themed(config: dict[str, Any]) -> dict[str, Any]:
    """The theme, with a chart's own configuration on top."""
    merged = CONFIG | config
    for key, own in config.items():
        if isinstance(own, dict) and isinstance(CONFIG.get(key), dict):
            merged[key] = CONFIG[key] | own
    return merged
