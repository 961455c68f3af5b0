"""The rows, notes and links that the planning desk is made of."""

import base64
from html import escape
from typing import Literal

import ipywidgets as widgets

from scc_kit.views.controls import LABELLED

NARROW = {"style": LABELLED, "layout": {"width": "max-content"}}
_COLOURS = {"good": "#009e73", "warning": "#e69f00", "bad": "#d55e00"}


def link(label: str, name: str, content: bytes) -> str:
    """The file travels inside the link, so that it also works on a hosted server."""
    address = f"data:application/octet-stream;base64,{base64.b64encode(content).decode()}"
    style = "color: var(--jp-content-link-color); text-decoration: underline"
    return f'<a download="{escape(name)}" href="{address}" style="{style}">{escape(label)}</a>'


def note(tone: Literal["good", "warning", "bad"], text: str) -> str:
    style = f"border-left: 4px solid {_COLOURS[tone]}; margin: 4px 0; padding: 2px 10px; line-height: 1.45"
    return f'<div style="{style}; white-space: pre-wrap; max-width: 720px">{escape(text)}</div>'


def row(step: str, *parts: widgets.Widget) -> widgets.HBox:
    label = widgets.HTML(f"<b>{step}</b>", layout={"width": "90px"})
    return widgets.HBox([label, *parts], layout={"flex_flow": "row wrap", "grid_gap": "0 10px"})
