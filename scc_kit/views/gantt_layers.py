"""The layers of a Gantt chart. Time is a scale that zooms; rows are placed in pixels."""

from collections import defaultdict
from collections.abc import Callable
from itertools import groupby
from typing import Any

from scc_kit.core.report import TOLERANCE, Violation
from scc_kit.views import palette
from scc_kit.views.gantt_content import LEFT, Bar, Content, violation_places
from scc_kit.views.layers import coloured, layer, legend_below, name, number, pixels, table, text_width
from scc_kit.views.render import Spec
from scc_kit.views.theme import PAGE_WIDTH

MOST_LANES = 4
MOST_IN_LEGEND = 36
STAGE_GAP = 6
LABEL_CHARACTER = 5.9  # pixels, at 10 px
# The colour of each kind of span, and the share of a row's height at which it starts and ends.
SPANS = {
    "not yet available": (palette.GRID, 0.08, 0.82),
    "downtime": (palette.DOWNTIME, -0.04, 0.94),  # shows round a bar that lies on it
    "setup": (palette.SETUP, 0.27, 0.63),
    "blocked": (palette.BLOCKED, 0.27, 0.63),
    "waiting": (palette.WAITING, 0.87, 1.0),
    LEFT: (palette.MOVED, -0.09, 0.0),
}
BAR_TOP, BAR_BOTTOM = 0.08, 0.82
PLACE = {"x": number("start"), "x2": {"field": "end"}, "y": pixels("y"), "y2": {"field": "y2"}}


class Canvas:
    """Where the rows lie, and a method for each part of the chart."""

    def __init__(self, content: Content, window: tuple[float, float], pitch: int, width: int | None) -> None:
        self.content, self.window, self.pitch = content, window, pitch
        self.top = {}
        self.bands: list[dict[str, Any]] = []
        y = 0
        for stage, rows in groupby(content.stages, content.stages.__getitem__):
            start, y = y, y + STAGE_GAP // 2
            for row in rows:
                self.top[row], y = y, y + pitch
            y += STAGE_GAP // 2
            self.bands.append({"text": stage, "y": start, "y2": y})
        self.height = max(y, pitch)
        self.labels = {row: content.captions.get(row, row.name) for row in self.top}
        self.label_room = text_width(self.labels.values(), 110) + 20
        margin = self.label_room + text_width(content.stages.values(), 90)
        self.width = max(100, round((width or PAGE_WIDTH) - margin - 24))

    def frame(self, unit: str) -> list[Spec]:
        """The stages' bands, the rows' names, the time axis and its zoom."""
        axis = {"title": f"time ({unit})", "tickCount": self.width // 70, "grid": True, "format": "~f"}
        time = number("start", scale={"domain": list(self.window), "nice": False, "zero": False}, axis=axis)
        # A plain wheel must go on scrolling the notebook. A pinch arrives as Ctrl + wheel.
        select = {"type": "interval", "encodings": ["x"], "zoom": "wheel![event.ctrlKey || event.altKey]"}
        zoom = layer("point", [{"start": self.window[0]}], {"opacity": 0}, x=time)
        zoom["params"] = [{"name": "zoom", "select": select, "bind": "scales"}]
        shade = {"color": palette.MUTED, "opacity": 0.07, "x": 0, "x2": self.width}
        names = [{"text": text, "y": self.top[row] + self.pitch * 0.47} for row, text in self.labels.items()]
        stages = [{"text": band["text"], "y": (band["y"] + band["y2"]) / 2 - 1} for band in self.bands]
        left = {"align": "right", "clip": False, "fontSize": 11}
        bold = {"x": -self.label_room, "limit": 90, "fontWeight": "bold", "color": palette.MUTED}
        return [
            layer("rect", self.bands[::2], shade, y=pixels("y"), y2={"field": "y2"}),
            layer("text", names, left | {"x": -6, "limit": 110}, y=pixels("y"), text=name("text")),
            layer("text", stages, left | bold, y=pixels("y"), text=name("text")),
            zoom,
        ]

    def _fits(self, duration: str, text: str) -> str:
        """An expression: whether a text fits in a duration at the present zoom."""
        shown = f"(zoom.start ? span(zoom.start) : {self.window[1] - self.window[0]})"
        return f"{duration} * {self.width} / {shown} >= {text} * {LABEL_CHARACTER} + 1"

    def _castings_fit(self) -> str:
        """An expression: whether three in four castings have room for their names."""
        rooms = sorted(_room_for_a_letter(bar) for bars in self.content.casts for bar in bars)
        return self._fits(f"{rooms[len(rooms) // 4]:.4f}", "1") if rooms else "true"

    def bars(self, chosen: Callable[[Bar], bool] | None, legend: bool) -> list[Spec]:
        content, noun, group = self.content, self.content.noun, self.content.group_noun
        rows, castings = [], {bar for bars in content.casts for bar in bars}
        for bar, lane, lanes in _in_lanes(content.bars):
            height = self.pitch * (BAR_BOTTOM - BAR_TOP) / lanes
            y = self.top[bar.row] + self.pitch * BAR_TOP + lane * height
            row = {"name": bar.label, "group": bar.group, "step": bar.step, "on": bar.row.name}
            row |= {"start": round(bar.start, 4), "end": round(bar.end, 4)}
            row |= {"y": round(y), "y2": round(y + height), "casting": bar in castings}
            if content.moved:
                row["moved"] = any((charge, bar.step) in content.moved for charge in bar.charges)
            rows.append(row | ({"chosen": chosen(bar)} if chosen else {}))
        key = None
        if legend and 0 < len(content.colours) <= MOST_IN_LEGEND:
            style = {"symbolType": "square", "symbolOpacity": 1, "symbolLimit": 0, "symbolStrokeWidth": 0}
            key = legend_below(content.colours, group, self.width, **style)
        tooltip = [name("name", title=noun), *([name("group", title=group)] if group != noun else [])]
        tooltip += [number("step"), name("on"), number("start"), number("end"), number("duration")]
        colour = coloured("group", content.colours, key)
        wide = self._fits("datum.duration", "0.5")
        edge: Spec = {"stroke": palette.WHITE, "strokeWidth": {"expr": f"{wide} ? 0.7 : 0"}, "clip": True}
        if chosen and any(row["chosen"] for row in rows):
            edge["fillOpacity"] = {"expr": "datum.chosen ? 1 : 0.35"}
        parts = [layer("rect", None, edge, **PLACE, color=colour, tooltip=tooltip)]
        if any(bar.end - bar.start < TOLERANCE for bar in content.bars):
            tick = layer("rule", None, {"clip": True}, **PLACE, tooltip=tooltip)
            parts.append(tick | {"transform": [{"filter": f"datum.duration < {TOLERANCE}"}]})
        if content.moved:
            parts.append(_outlines("moved", palette.MOVED, 1.1))
        if chosen:
            parts.append(_outlines("chosen", palette.HIGHLIGHT, 1.5))
        fits = f"datum.y2 - datum.y >= 8 && {self._fits('datum.duration', 'length(datum.name)')}"
        fits += f" && (!datum.casting || {self._castings_fit()})"
        parts.append(self._labels("name", fits, "datum.chosen !== 0" if "fillOpacity" in edge else "true"))
        duration = {"calculate": "datum.end - datum.start", "as": "duration"}
        return [{"data": table(rows), "transform": [duration], "layer": parts}]

    def cast_names(self, chosen: Callable[[Bar], bool] | None) -> list[Spec]:
        """A cast's name across its castings, for as long as the charges' own names do not fit."""
        rows = []
        for bars in self.content.casts:
            y = self.top[bars[0].row]
            roomiest = max(bars, key=_room_for_a_letter)
            row = {"group": bars[0].group, "start": bars[0].start, "end": bars[-1].end}
            row |= {"y": round(y + self.pitch * BAR_TOP), "y2": round(y + self.pitch * BAR_BOTTOM)}
            row |= {"room": round(roomiest.end - roomiest.start, 4), "letters": len(roomiest.label)}
            solid = chosen is None or chosen(bars[len(bars) // 2])  # the bar under the name
            rows.append(row | {"colour": self.content.colours[roomiest.group], "solid": solid})
        fits = self._fits("(datum.end - datum.start)", "length(datum.group)")
        shown = f"{fits} && !({self._castings_fit()} && {self._fits('datum.room', 'datum.letters')})"
        labels = self._labels("group", shown, "datum.solid")
        labels["mark"]["fontWeight"] = "bold"
        # A halo in the cast's colour hides the lines between charges behind the name.
        rim = {"stroke": {"expr": "datum.colour"}, "strokeWidth": 4, "strokeJoin": "round"}
        halo = labels | {"mark": labels["mark"] | rim}
        halo["transform"] = [*labels["transform"], {"filter": "datum.solid"}]
        return [{"data": table(rows), "layer": [halo, labels]}] if rows else []

    def _labels(self, field: str, shown: str, solid: str) -> Spec:
        dark = [g for g, colour in self.content.colours.items() if palette.ink_on(colour) == palette.WHITE]
        white = {"test": {"and": [{"field": "group", "oneOf": dark}, solid]}, "value": palette.WHITE}
        ink = {"value": palette.INK} | ({"condition": white} if dark else {})
        middle = [
            {"filter": shown},
            {"calculate": "(datum.start + datum.end) / 2", "as": "middle"},
            {"calculate": "(datum.y + datum.y2) / 2 + 0.5", "as": "level"},
        ]
        style = {"fontSize": 10, "clip": True}
        text = layer("text", None, style, x=number("middle"), y=pixels("level"), text=name(field), color=ink)
        if field == "name":  # a label would otherwise hide its bar's tooltip
            text["encoding"]["tooltip"] = [
                name("name", title=self.content.noun),
                *(name("group", title=self.content.group_noun), name("on"), number("start"), number("end")),
            ]
        return text | {"transform": middle}

    def spans(self, violations: list[Violation], legend: bool) -> tuple[list[Spec], list[Spec]]:
        """The layers below the bars and above them."""
        rows = []
        for span in self.content.spans:
            _, top, bottom = SPANS[span.kind]
            y = self.top[span.row]
            row = {
                "kind": span.kind,
                "note": span.note,
                "start": round(span.start, 4),
                "end": round(span.end, 4),
            }
            rows.append(row | {"y": round(y + self.pitch * top), "y2": round(y + self.pitch * bottom)})
        marks = [
            {"rule": found.rule, "message": str(found), "start": start, "end": end}
            | {"y": self.top[row], "y2": round(self.top[row] + self.pitch * 0.9)}
            for found, row, start, end in violation_places(self.content, violations)
        ]
        present = {row["kind"] for row in rows}
        colours = {kind: colour for kind, (colour, _, _) in SPANS.items() if kind in present}
        colours |= {"violation": palette.VIOLATION} if marks else {}
        if not colours:
            return [], []
        style = {"symbolType": "M-1,-0.4H1V0.4H-1Z", "symbolSize": 200, "symbolStrokeWidth": 0}
        key = legend_below(colours, None, self.width, **style) if legend else None
        tooltip = [name("kind", title="what"), name("note"), number("start"), number("end")]
        apart = {"x2Offset": {"expr": f"datum.kind == '{LEFT}' ? -1.5 : 0"}} if LEFT in present else {}
        fill = coloured("kind", colours, key)
        below = [layer("rect", rows, {"clip": True} | apart, **PLACE, fill=fill, tooltip=tooltip)]
        if not marks:
            return below, []
        red, why = palette.VIOLATION, [name("rule"), name("message")]
        box = {"fill": red, "fillOpacity": 0.01, "stroke": red, "strokeWidth": 1.8, "clip": True}
        rim = {"filled": False, "stroke": palette.WHITE, "strokeWidth": 4, "clip": True}  # red on any bar
        flag = {"shape": "triangle-down", "fill": red, "stroke": palette.WHITE, "strokeWidth": 0.6}
        flag |= {"size": 100, "opacity": 1, "clip": True, "yOffset": 2}
        parts = [
            layer("rect", None, rim, **PLACE),
            layer("rect", None, box, **PLACE, tooltip=why),
            layer("point", None, flag, x=number("start"), y=pixels("y"), tooltip=why),
        ]
        # Under the bars, so that they keep their casts' colours. The box's own fill only catches the pointer.
        tint = layer("rect", marks, {"fill": palette.VIOLATION_TINT, "clip": True}, **PLACE)
        return [tint, *below], [{"data": table(marks), "layer": parts}]

    def bound(self, time: float, label: str) -> list[Spec]:
        align = "right" if time > sum(self.window) / 2 else "left"
        return [self._line(time, {"strokeDash": [5, 3]}, {align: f"{label} {time:.6g}"})]

    def past(self, now: float) -> tuple[list[Spec], list[Spec]]:
        """The grey ground of the past, and the line of now above the bars."""
        style = {"fill": palette.PAST, "clip": True, "y": 0, "y2": self.height}
        rows = [{"start": min(0.0, now, self.window[0]), "end": now}]
        ground = layer("rect", rows, style, x=number("start"), x2={"field": "end"})
        words = {"right": "frozen past", "left": f"now {now:.6g}"}
        return [ground], [self._line(now, {"strokeWidth": 2}, words, gap=5)]

    def _line(self, time: float, style: Spec, words: dict[str, str], gap: int = 0) -> Spec:
        """A line across the rows. The `words` stand above it, by their alignment."""
        parts = [layer("rule", None, {"color": palette.BOUND} | style, x=number("start"))]
        for align, text in words.items():
            place = {"align": align, "dx": gap if align == "left" else -gap, "y": -7}
            mark = place | {"text": text, "fontSize": 11, "clip": False}
            parts.append(layer("text", None, mark, x=number("start")))
        inside = f"inrange(datum.start, zoom.start || [{self.window[0]}, {self.window[1]}])"
        return {"data": table([{"start": time}]), "transform": [{"filter": inside}], "layer": parts}


def _outlines(flag: str, colour: str, width: float) -> Spec:
    style = {"filled": False, "stroke": colour, "strokeWidth": width, "clip": True}
    return layer("rect", None, style, **PLACE) | {"transform": [{"filter": f"datum.{flag}"}]}


def _room_for_a_letter(bar: Bar) -> float:
    return (bar.end - bar.start) / max(1, len(bar.label))


def _in_lanes(bars: list[Bar]) -> list[tuple[Bar, int, int]]:
    """Each bar with its lane and the number of lanes, so that overlapping bars do not hide each other."""
    by_row = defaultdict(list)
    for bar in sorted(bars, key=lambda bar: (bar.start, bar.end)):
        by_row[bar.row].append(bar)
    placed = []
    for row in by_row.values():
        cluster: list[tuple[Bar, int]] = []
        ends: list[float] = []
        for bar in row:
            free = [lane for lane, end in enumerate(ends) if end <= bar.start + TOLERANCE]
            if len(free) == len(ends):
                placed += [(member, lane, len(ends)) for member, lane in cluster]
                cluster, ends, free = [], [], []
            if not free and len(ends) < MOST_LANES:
                free, ends = [len(ends)], [*ends, bar.end]
            lane = free[0] if free else ends.index(min(ends))
            ends[lane] = max(ends[lane], bar.end)
            cluster.append((bar, lane))
        placed += [(member, lane, len(ends)) for member, lane in cluster]
    return placed
