"""A saved chart or widget as HTML. Its picture shows until static/figures.js draws it live."""

import base64
import hashlib
import io
import json
from dataclasses import dataclass
from html import escape

from nbformat import NotebookNode
from PIL import Image

from scc_kit.views.render import VEGA_LITE
from website.contents import Notebook
from website.frames import Recordings, is_widget


@dataclass(frozen=True)
class Figure:
    """`recording` holds the frames of a live widget."""

    output: NotebookNode
    recording: str = ""

    @property
    def png(self) -> bytes:
        return base64.b64decode(self.output.data["image/png"])

    @property
    def picture(self) -> str:
        return f"pictures/{_digest(self.png)}.png"

    @property
    def frames(self) -> str:
        return f"frames/{_digest(self.recording.encode())}.js"

    @property
    def anchor(self) -> str:
        return f"widget-{_digest(self.png)}"

    @property
    def size(self) -> tuple[int, int]:
        width, height = Image.open(io.BytesIO(self.png)).size
        shown = self.output.metadata.get("image/png", {}).get("width", width)
        return shown, round(height * shown / width)

    def files(self) -> dict[str, str | bytes]:
        files: dict[str, str | bytes] = {self.picture: self.png}
        if self.recording:  # a script and not JSON, which a page that is opened from disk may not fetch
            files[self.frames] = f"document.currentScript.recording = {self.recording};"
        return files

    def html(self, top: str) -> str:
        width, height = self.size
        words = "A picture of a widget" if is_widget(self.output) else self.output.data.get("text/plain", "")
        picture = f'src="{top}{self.picture}" width="{width}" height="{height}" alt="{escape(words)}"'
        parts = f'<div class="screen"><img {picture} loading="lazy" class="dark-light"></div>'
        kind = ""
        if self.recording:
            kind = f' id="{self.anchor}" data-frames="{top}{self.frames}"'
        elif VEGA_LITE in self.output.data:
            spec = json.dumps(self.output.data[VEGA_LITE], separators=(",", ":")).replace("<", "\\u003c")
            parts += f'<script type="application/json">{spec}</script>'
        return f'<div class="scc-figure"{kind}>{parts}</div>'


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def figures_of(notebook: Notebook, recordings: Recordings) -> dict[tuple[int, int], Figure]:
    """By the index of the cell, and of the output in it."""
    return {
        (index, place): Figure(output, recordings.get(index, "") if is_widget(output) else "")
        for index, cell in enumerate(notebook.cells)
        for place, output in enumerate(cell.get("outputs", []))
        if "image/png" in output.get("data", {})
    }
