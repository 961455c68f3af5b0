"""Diagrams of shapes, arrows and words, placed by pixel, as an ordinary Altair chart."""

import math
from typing import Any

import altair as alt

from scc_kit.views import palette
from scc_kit.views.layers import chart_of, heading, layer, name, pixels

Point = tuple[float, float]
ARROWHEAD = 8


class Sketch:
    """Later shapes cover earlier ones, and words cover all shapes."""

    def __init__(self) -> None:
        self.shapes: list[dict[str, Any]] = []
        self.words: list[dict[str, Any]] = []

    def path(self, outline: str, fill: str = "transparent", ink: str = palette.INK, pen: float = 1.2) -> None:
        """`outline` is an SVG path."""
        self.shapes.append({"outline": outline, "fill": fill, "ink": ink, "pen": pen})

    def box(self, centre: Point, width: float, height: float, fill: str, **stroke: Any) -> None:
        x, y = centre[0] - width / 2, centre[1] - height / 2
        self.path(f"M{x:g},{y:g}h{width:g}v{height:g}h{-width:g}Z", fill, **stroke)

    def arrow(
        self, start: Point, end: Point, via: Point | None = None, ink: str = palette.MUTED, pen: float = 1.2
    ) -> None:
        """A straight arrow, or one that bends towards `via`."""
        via = via or ((start[0] + end[0]) / 2, (start[1] + end[1]) / 2)
        angle, size = math.atan2(end[1] - via[1], end[0] - via[0]), ARROWHEAD + pen

        def behind(turn: float, share: float = 1.0) -> str:
            x, y = (
                end[0] - share * size * math.cos(angle + turn),
                end[1] - share * size * math.sin(angle + turn),
            )
            return f"{x:.1f},{y:.1f}"

        self.path(f"M{start[0]:g},{start[1]:g}Q{via[0]:g},{via[1]:g} {behind(0, 0.8)}", ink=ink, pen=pen)
        self.path(f"M{end[0]:g},{end[1]:g}L{behind(0.4)}L{behind(-0.4)}Z", ink, ink, 0)

    def text(
        self,
        at: Point,
        text: str,
        size: int = 11,
        ink: str = palette.INK,
        bold: bool = False,
        align: str = "center",
    ) -> None:
        """The first line is centred on the height of `at`."""
        style = {"size": size, "ink": ink, "weight": "bold" if bold else "normal", "align": align}
        for index, line in enumerate(text.splitlines()):
            self.words.append({"x": at[0], "y": at[1] + index * (size + 3), "text": line, **style})

    def chart(
        self, width: float, height: float, title: str | None = None, subtitle: str | None = None
    ) -> alt.LayerChart:
        def own(**fields: str) -> dict[str, Any]:
            return {option: {"expr": f"datum.{field}"} for option, field in fields.items()}

        # A symbol of size 4 keeps the scale of its path.
        shape = {"x": 0, "y": 0, "size": 4, "opacity": 1, "strokeJoin": "round"}
        shape |= own(shape="outline", fill="fill", stroke="ink", strokeWidth="pen")
        word = own(fontSize="size", color="ink", fontWeight="weight", align="align") | {"baseline": "middle"}
        layers = [
            layer("point", self.shapes, shape),
            layer("text", self.words, word, x=pixels("x"), y=pixels("y"), text=name("text")),
        ]
        return chart_of(layers, width, height=round(height), **heading(title, subtitle))
