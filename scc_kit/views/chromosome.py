"""Chromosomes as rows of coloured, labelled genes, for every chapter's operators."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import altair as alt

from scc_kit.views import palette
from scc_kit.views.layers import chart_of, coloured, heading, layer, legend_below, name, pixels, text_width
from scc_kit.views.render import Spec
from scc_kit.views.theme import PAGE_WIDTH

GENE_HEIGHT = 26
ROW_GAP = 12
ARROW_ROOM = 26
ORIGINS = (palette.PARENT_A, palette.PARENT_B, palette.CHANGED, "#009e73", palette.SETUP, "#56b4e9")
BOX = {"x": pixels("x"), "x2": {"field": "x2"}, "y": pixels("y"), "y2": {"field": "y2"}}


@dataclass(frozen=True)
class Genes:
    """One row. Positions count from 0, and a cut at k lies before position k.

    Attributes:
        name: The words to the left of the row.
        labels: What is written on each gene.
        groups: What decides each gene's colour; by default its label.
        origins: A stripe under each gene, such as "parent A".
        cuts: Where to draw dashed lines.
        blocks: Runs of genes to frame: (start, stop) as in a slice, with an optional label.
        marks: Positions to outline.
        faults: Positions that break a rule.
        mask: Genes with a false value are faded.
        note: The words to the right, such as the makespan.
        joined: The row sits directly under the one above, as in a matrix.
    """

    name: str
    labels: Sequence[Any]
    groups: Sequence[object] | None = None
    origins: Sequence[str | None] | str | None = None
    cuts: Collection[int] = ()
    blocks: Collection[tuple[int, int] | tuple[int, int, str]] = ()
    marks: Collection[int] = ()
    faults: Collection[int] = ()
    mask: Sequence[object] | None = None
    note: str = ""
    joined: bool = False

    def __post_init__(self) -> None:
        for field in "groups", "origins", "mask":
            values = getattr(self, field)
            if values is not None and not isinstance(values, str) and len(values) != len(self.labels):
                raise ValueError(f"'{self.name}' has {len(self.labels)} genes but {len(values)} {field}.")


class Arrow(NamedTuple):
    """From one gene to another. Within a row it arches over the genes.

    Attributes:
        source: The (row, position) at which it starts.
        target: The (row, position) that it points to.
        label: The words beside it.
    """

    source: tuple[int, int]
    target: tuple[int, int]
    label: str = ""


def _text(label: Any) -> str:
    if isinstance(label, tuple):
        return ",".join(map(_text, label))
    return "" if label is None else f"{label:.3g}" if isinstance(label, float) else str(label)


class _Grid:
    """Where each gene lies. A row too long for the page continues on the next line."""

    def __init__(self, rows: list[Genes], arrows: list[Arrow], width: int) -> None:
        room = width - 40 - text_width(r.name for r in rows) - text_width((r.note for r in rows), 240)
        longest = max([1, *(len(row.labels) for row in rows)])
        least = max(18.0, text_width((_text(label) for row in rows for label in row.labels), 90) + 4)
        self.cell = int(max(least, min(max(44, least + 8), room / longest)))
        self.per_line = max(1, min(longest, int(room // self.cell)))
        self.width = self.cell * self.per_line
        self.tops: list[int] = []
        self.line_heights: list[int] = []
        y = 0
        for index, row in enumerate(rows):
            arrives = any(max(arrow.source[0], arrow.target[0]) == index for arrow in arrows)
            y += (0 if row.joined or index == 0 else ROW_GAP) + (ARROW_ROOM if arrives else 0)
            labelled = 13 if any(len(block) > 2 for block in row.blocks) else 0
            line = GENE_HEIGHT + 2 + (6 if row.origins is not None else 0) + (6 if len(row.blocks) else 0)
            self.tops.append(y + labelled)
            self.line_heights.append(line + labelled)
            y += (line + labelled) * max(1, math.ceil(len(row.labels) / self.per_line))
        self.height = max(y, 1)

    def corner(self, row: int, position: int) -> tuple[int, int]:
        line, column = divmod(int(position), self.per_line)
        return column * self.cell, self.tops[row] + line * self.line_heights[row]


def chromosomes(
    *rows: Genes | Iterable[Genes],
    colours: Mapping[Any, str] | None = None,
    arrows: Iterable[Arrow | tuple[Any, ...]] = (),
    title: str | None = None,
    subtitle: str | None = None,
    legend: str | None = None,
    first_position: int | None = 1,
    width: int = PAGE_WIDTH,
) -> alt.LayerChart:
    """Rows of genes above each other.

    Args:
        *rows: `Genes`, or lists of them.
        colours: By group. Pass `palette.charge_colours(plan)` or `cast_colours(plan)` to match the Gantt
            chart. A group that it lacks is grey. Without it, groups take the cast colours in sorted order.
        arrows: `Arrow`s between genes.
        title: The chart's heading.
        subtitle: A line under the heading.
        legend: A title, such as "cast", switches on a legend of the groups.
        first_position: The number written under the first column; None leaves the numbers out.
        width: In pixels. A longer row goes on in the next line.
    """
    flat = [row for item in rows for row in ([item] if isinstance(item, Genes) else item)]
    links = [Arrow(*arrow) for arrow in arrows]
    for row, position in (end for arrow in links for end in arrow[:2]):
        if not (0 <= row < len(flat) and 0 <= position < len(flat[row].labels)):
            raise ValueError(f"An arrow ends at row {row}, position {position}, where there is no gene.")
    grid = _Grid(flat, links, width)
    layers = [*_genes(flat, grid, colours, legend), *_origins(flat, grid), *_dividers(flat, grid)]
    layers += [*_arrows(links, grid), *_margins(flat, grid, first_position)]
    drawn = [part for part in layers if part["data"]["values"]] or layers[:1]
    return chart_of(drawn, grid.width, height=grid.height + 14, **heading(title, subtitle))


def _groups(row: Genes) -> Sequence[Any]:
    return row.labels if row.groups is None else row.groups


def _genes(rows: list[Genes], grid: _Grid, given: Mapping[Any, str] | None, legend: str | None) -> list[Spec]:
    groups = {_text(group) for row in rows for group in _groups(row)} - {""}
    if given is None:
        given = palette.colours_for(sorted(groups, key=lambda text: (len(text), text)))
    colours = {_text(group): colour for group, colour in given.items() if _text(group) in groups}
    genes, outlines = [], []
    for index, row in enumerate(rows):
        for position, (label, group) in enumerate(zip(row.labels, _groups(row), strict=True)):
            x, y = grid.corner(index, position)
            box = {"x": x + 1, "x2": x + grid.cell - 1, "y": y, "y2": y + GENE_HEIGHT}
            fill = colours.get(_text(group), palette.NEUTRAL if _text(label) else palette.BAND)
            solid = row.mask is None or bool(row.mask[position])
            ink = palette.ink_on(fill) if solid else palette.MUTED
            genes.append(box | {"text": _text(label), "fill": fill, "ink": ink, "solid": solid})
            if position in row.faults or position in row.marks:
                outlines.append(box | {"ink": palette.VIOLATION if position in row.faults else palette.INK})
    style = {"cornerRadius": 3, "fill": {"expr": "datum.fill"}, "opacity": {"expr": "datum.solid ? 1 : 0.22"}}
    text: Spec = {"dx": grid.cell / 2 - 1, "dy": GENE_HEIGHT / 2 + 1, "limit": grid.cell, "fontSize": 11}
    text |= {"color": {"expr": "datum.ink"}}
    cells = layer("rect", genes, style, **BOX)
    labels = layer("text", None, text, x=pixels("x"), y=pixels("y"), text=name("text"))
    outline = {"filled": False, "cornerRadius": 3, "strokeWidth": 2.5, "stroke": {"expr": "datum.ink"}}
    rim = outline | {"strokeWidth": 5, "stroke": palette.WHITE}  # so that red shows on orange
    layers = [{"data": cells.pop("data"), "layer": [cells, labels]}]
    layers += [layer("rect", outlines, edge, **BOX) for edge in (rim, outline)]
    if legend and colours:
        key = legend_below(colours, legend, symbolType="square", symbolOpacity=1, symbolStrokeWidth=0)
        names = [{"group": group} for group in colours]
        hidden = {"opacity": 0, "filled": True, "x": 0, "y": 0}
        layers.append(layer("point", names, hidden, color=coloured("group", colours, key)))
    return layers


def _origins(rows: list[Genes], grid: _Grid) -> list[Spec]:
    stripes = []
    for index, row in enumerate(rows):
        origins = [row.origins] * len(row.labels) if isinstance(row.origins, str) else row.origins
        for position, origin in enumerate(() if origins is None else origins):
            if origin:
                x, y = grid.corner(index, position)
                box = {"x": x + 1, "x2": x + grid.cell - 1, "y": y + GENE_HEIGHT + 2}
                stripes.append(box | {"y2": y + GENE_HEIGHT + 7, "origin": str(origin)})
    names = list(dict.fromkeys(str(stripe["origin"]) for stripe in stripes))
    colours = {origin: ORIGINS[index % len(ORIGINS)] for index, origin in enumerate(names)}
    key = legend_below(colours, "comes from", symbolType="M-1,-0.3H1V0.3H-1Z", symbolSize=260)
    return [layer("rect", stripes, {}, **BOX, fill=coloured("origin", colours, key))]


def _dividers(rows: list[Genes], grid: _Grid) -> list[Spec]:
    cuts, frames, labels = [], [], []
    for index, row in enumerate(rows):
        depth = GENE_HEIGHT + (6 if row.origins is not None else 0)
        for cut in row.cuts:
            x, y = grid.corner(index, max(0, cut - 1))
            cuts.append({"x": x + (grid.cell if cut else 0), "y": y - 5, "y2": y + depth + 5})
        for block in row.blocks:
            first, stop = int(block[0]), min(int(block[1]), len(row.labels))
            for start in [p for p in range(first, stop) if p == first or p % grid.per_line == 0]:
                x, y = grid.corner(index, start)
                right = min(grid.width, x + (stop - start) * grid.cell)
                frames.append({"x": x, "x2": right, "y": y - 3, "y2": y + depth + 3})
                labels += [{"x": (x + right) / 2, "y": y - 10, "text": str(text)} for text in block[2:]]
    frame = {"filled": False, "stroke": palette.INK, "strokeWidth": 1.2, "cornerRadius": 4}
    cut_style = {"color": palette.INK, "strokeWidth": 2.5, "strokeDash": [5, 2]}
    return [
        layer("rect", frames, frame, **BOX),
        _texts(labels, fontSize=10, color=palette.MUTED),
        layer("rule", cuts, cut_style, x=pixels("x"), y=pixels("y"), y2={"field": "y2"}),
    ]


def _arrows(arrows: list[Arrow], grid: _Grid) -> list[Spec]:
    points, heads, labels = [], [], []
    for index, (source, target, label) in enumerate(arrows):
        (x0, y0), (x1, y1) = grid.corner(*source), grid.corner(*target)
        left, right = x0 + grid.cell / 2, x1 + grid.cell / 2
        if y0 == y1:
            rise = min(ARROW_ROOM, 12 + abs(right - left) / 12)
            if left == right:
                left, right = left - 6, right + 6
            shares = [(1 - math.cos(math.pi * step / 10)) / 2 for step in range(11)]
            path = [
                (left + (right - left) * s, y0 - 4 - 2 * rise * math.sqrt(s - s * s) * 0.8) for s in shares
            ]
            middle = (path[5][0], path[5][1] - 6)
        else:
            down = y1 > y0
            path = [
                (left, y0 + (GENE_HEIGHT + 2 if down else -2)),
                (right, y1 + (-5 if down else GENE_HEIGHT + 5)),
            ]
            middle = ((left + right) / 2 + 5 + text_width([label]) / 2, (path[0][1] + path[1][1]) / 2)
        points += [
            {"arrow": index, "order": order, "x": round(x, 1), "y": round(y, 1)}
            for order, (x, y) in enumerate(path)
        ]
        (xa, ya), (xb, yb) = path[-2:]
        heads.append({"x": xb, "y": yb, "angle": round(math.degrees(math.atan2(xb - xa, ya - yb)))})
        labels += [{"x": middle[0], "y": middle[1], "text": label}] if label else []
    at = {"x": pixels("x"), "y": pixels("y")}
    order = {"field": "order", "type": "quantitative"}
    head = {"shape": "triangle-up", "filled": True, "color": palette.INK, "opacity": 1, "size": 50}
    return [
        layer(
            "line",
            points,
            {"color": palette.INK, "strokeWidth": 1.2},
            **at,
            detail=name("arrow"),
            order=order,
        ),
        layer("point", heads, head | {"angle": {"expr": "datum.angle"}}, **at),
        _texts(labels, fontSize=11, stroke=palette.WHITE, strokeWidth=5, strokeJoin="round"),
        _texts(labels, fontSize=11),
    ]


def _margins(rows: list[Genes], grid: _Grid, first_position: int | None) -> list[Spec]:
    levels = [top + GENE_HEIGHT / 2 + 1 for top in grid.tops]
    names = [{"x": -10, "y": y, "text": row.name} for row, y in zip(rows, levels, strict=True) if row.name]
    notes = [
        {"x": grid.width + 10, "y": y, "text": r.note} for r, y in zip(rows, levels, strict=True) if r.note
    ]
    numbers = []
    if first_position is not None and all(len(row.labels) <= grid.per_line for row in rows):
        numbers = [
            {"x": (column + 0.5) * grid.cell, "y": grid.height + 9, "text": str(column + first_position)}
            for column in range(grid.per_line)
        ]
    return [
        _texts(names, align="right", fontSize=12, limit=160),
        _texts(notes, align="left", fontSize=12, limit=240),
        _texts(numbers, fontSize=9, color=palette.MUTED),
    ]


def _texts(rows: Sequence[Mapping[str, Any]], **style: Any) -> Spec:
    return layer("text", rows, style, x=pixels("x"), y=pixels("y"), text=name("text"))
