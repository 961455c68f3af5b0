"""The layers of a Gantt chart. Time is a scale that zooms; rows are placed in pixels."""

from collections import defaultdict
from collections.abc import Callable
from itertools import groupby
from typing import Any

from scc_kit.core.clock import Clock
from scc_kit.core.report import TOLERANCE, Violation
from scc_kit.views import palette
from scc_kit.views.gantt_content import LEFT, Bar, Content, GanttRow, violation_places
from scc_kit.views.gantt_names import (
    LABEL_CHARACTER,
    UPRIGHT_WIDTH,
    room_for_a_letter,
    upright_names,
    usual_room,
)
from scc_kit.views.gantt_time import time_axis, time_text
from scc_kit.views.layers import coloured, layer, legend_below, name, number, pixels, table, text_width
from scc_kit.views.render import Spec
from scc_kit.views.theme import PAGE_WIDTH

MOST_LANES = 4
MOST_IN_LEGEND = 36
STAGE_GAP = 6
COMPACT_PITCH = 16
MOST_STRETCH = 700  # pixels that all rows together may grow to hold upright names
HEADROOM = 5  # above each row, for the places that steps have left
# The colour of each kind of span, and the share of a row's height at which it starts and ends.
SPANS = {
    "not yet available": (palette.GRID, 0.08, 0.82),
    "downtime": (palette.DOWNTIME, -0.04, 0.94),  # shows round a bar that lies on it
    "setup": (palette.SETUP, 0.27, 0.63),
    "blocked": (palette.BLOCKED, 0.27, 0.63),
    "waiting": (palette.WAITING, 0.87, 1.0),
    LEFT: (palette.MOVED, -0.09, 0.03),
}
BAR_TOP, BAR_BOTTOM = 0.08, 0.82
PLACE = {"x": number("start"), "x2": {"field": "end"}, "y": pixels("y"), "y2": {"field": "y2"}}


class Canvas:
    """Where the rows lie, and a method for each part of the chart."""

    def __init__(self, content: Content, window: tuple[float, float], pitch: int, width: int | None) -> None:
        self.content = content
        self.window = window
        self.pitch = pitch
        self.labels = {row: content.captions.get(row, row.name) for row in content.stages}
        self.label_room = text_width(self.labels.values(), 110) + 20
        margin = self.label_room + text_width(content.stages.values(), 90)
        self.width = max(100, round((width or PAGE_WIDTH) - margin - 24))
        self._fit_names()
        self._place_rows()

    def _fit_names(self) -> None:
        """Turns the names upright where they need it, if the rows can grow enough."""
        upright = upright_names(self.content.bars, self.width / (self.window[1] - self.window[0]))
        self.stretch = max(0, round(upright.height - self.pitch * (BAR_BOTTOM - BAR_TOP))) if upright else 0
        self.upright = upright
        if self.pitch <= COMPACT_PITCH or self.stretch * len(self.labels) > MOST_STRETCH:
            self.upright = None
            self.stretch = 0

    def _place_rows(self) -> None:
        headroom = HEADROOM if any(span.kind == LEFT for span in self.content.spans) else 0
        self.top: dict[GanttRow, int] = {}
        self.bands: list[dict[str, Any]] = []
        y = 0
        for stage, rows in groupby(self.content.stages, self.content.stages.__getitem__):
            start = y
            y += STAGE_GAP // 2
            for row in rows:
                self.top[row] = y + headroom
                y += headroom + self.pitch + self.stretch
            y += STAGE_GAP // 2
            self.bands.append({"text": stage, "y": start, "y2": y})
        self.height = max(y, self.pitch)

    def _level(self, row: GanttRow, share: float) -> float:
        """The pixel at a share of a row's height. A row stretches in its middle, so thin lines stay thin."""
        return self.top[row] + self.pitch * share + (self.stretch if share > 0.5 else 0)

    def _box(self, start: float, end: float, y: float, y2: float) -> Spec:
        clock = self.content.clock
        box = {"start": round(start, 4), "end": round(end, 4), "y": round(y), "y2": round(y2)}
        return box | ({} if clock.start is None else {"from": clock.text(start), "to": clock.text(end)})

    def _time_tips(self) -> list[Spec]:
        if self.content.clock.start is None:
            return [number("start"), number("end")]
        return [name("from", title="start"), name("to", title="end")]

    def frame(self, unit: str) -> list[Spec]:
        """The stages' bands, the rows' names, the time axis and its zoom."""
        axis = time_axis(Clock(self.content.clock.start, unit), self.window, self.width)
        time = number("start", scale={"domain": list(self.window), "nice": False, "zero": False}, axis=axis)
        # A plain wheel must go on scrolling the notebook. A pinch arrives as Ctrl + wheel.
        select = {"type": "interval", "encodings": ["x"], "zoom": "wheel![event.ctrlKey || event.altKey]"}
        zoom = layer("point", [{"start": self.window[0]}], {"opacity": 0}, x=time)
        zoom["params"] = [{"name": "zoom", "select": select, "bind": "scales"}]
        shade = {"color": palette.MUTED, "opacity": 0.07, "x": 0, "x2": self.width}
        names = [
            {"text": text, "y": self._level(row, 0.47) + self.stretch / 2}
            for row, text in self.labels.items()
        ]
        stages = [{"text": band["text"], "y": (band["y"] + band["y2"]) / 2 - 1} for band in self.bands]
        left = {"align": "right", "clip": False, "fontSize": 11}
        bold = {"x": -self.label_room, "limit": 90, "fontWeight": "bold", "color": palette.MUTED}
        return [
            layer("rect", self.bands[::2], shade, y=pixels("y"), y2={"field": "y2"}),
            layer("text", names, left | {"x": -6, "limit": 110}, y=pixels("y"), text=name("text")),
            layer("text", stages, left | bold, y=pixels("y"), text=name("text")),
            zoom,
        ]

    def _pixels(self, duration: str) -> str:
        """An expression: the width of a duration at the present zoom."""
        return (
            f"{duration} * {self.width} / (zoom.start ? span(zoom.start) : {self.window[1] - self.window[0]})"
        )

    def _fits(self, duration: str, text: str) -> str:
        """An expression: whether a text fits in a duration at the present zoom."""
        return f"{self._pixels(duration)} >= {text} * {LABEL_CHARACTER} + 1"

    def _most_fit(self, bars: list[Bar]) -> str:
        """An expression: whether three in four of these bars have room for their names."""
        return self._fits(f"{usual_room(bars):.4f}", "1") if bars else "true"

    def _castings_fit(self) -> str:
        return self._most_fit([bar for bars in self.content.casts for bar in bars])

    def _bar_rows(self, chosen: Callable[[Bar], bool] | None) -> list[Spec]:
        content = self.content
        castings = {bar for bars in content.casts for bar in bars}
        rows = []
        for bar, lane, lanes in _in_lanes(content.bars):
            height = (self.pitch * (BAR_BOTTOM - BAR_TOP) + self.stretch) / lanes
            y = self._level(bar.row, BAR_TOP) + lane * height
            row = {"name": bar.label, "group": bar.group, "step": bar.step, "on": bar.row.name}
            row |= self._box(bar.start, bar.end, y, y + height) | {"casting": bar in castings}
            if content.moved:
                row["moved"] = any((charge, bar.step) in content.moved for charge in bar.charges)
            if self.upright:
                row["upright"] = self.upright.texts.get(bar.label, "") if lanes == 1 else ""
            rows.append(row | ({"chosen": chosen(bar)} if chosen else {}))
        return rows

    def bars(self, chosen: Callable[[Bar], bool] | None, legend: bool) -> list[Spec]:
        content, noun, group = self.content, self.content.noun, self.content.group_noun
        rows = self._bar_rows(chosen)
        key = None
        if legend and 0 < len(content.colours) <= MOST_IN_LEGEND:
            style = {"symbolType": "square", "symbolOpacity": 1, "symbolLimit": 0, "symbolStrokeWidth": 0}
            key = legend_below(content.colours, group, self.width, **style)
        tooltip = [name("name", title=noun), *([name("group", title=group)] if group != noun else [])]
        tooltip += [number("step"), name("on"), *self._time_tips(), number("duration")]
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
        parts += self._names("datum.chosen !== 0" if "fillOpacity" in edge else "true")
        duration = {"calculate": "datum.end - datum.start", "as": "duration"}
        return [{"data": table(rows), "transform": [duration], "layer": parts}]

    def _names(self, solid: str) -> list[Spec]:
        """The charges' names. Upright ones lie down again when the reader zooms in."""
        flat = f"datum.y2 - datum.y >= 8 && {self._fits('datum.duration', 'length(datum.name)')}"
        if not self.upright:
            return [self._labels("name", f"{flat} && (!datum.casting || {self._castings_fit()})", solid)]
        flat += f" && (!datum.upright || {self._most_fit(self.content.bars)})"
        upright = self._labels(
            "upright", f"!({flat}) && {self._pixels('datum.duration')} >= {UPRIGHT_WIDTH}", solid
        )
        upright["mark"] |= {"angle": 270, "fontSize": 9, "dy": 0.5}
        return [self._labels("name", flat, solid), upright]

    def cast_names(self, chosen: Callable[[Bar], bool] | None) -> list[Spec]:
        """A cast's name across its castings, for as long as the charges' own names do not fit."""
        rows = []
        for bars in [] if self.upright else self.content.casts:
            roomiest = max(bars, key=room_for_a_letter)
            row = {"group": bars[0].group, "start": bars[0].start, "end": bars[-1].end}
            row |= {"y": round(self._level(bars[0].row, BAR_TOP))}
            row |= {"y2": round(self._level(bars[0].row, BAR_BOTTOM))}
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
        if field != "group":  # a label would otherwise hide its bar's tooltip
            text["encoding"]["tooltip"] = [
                name("name", title=self.content.noun),
                *(name("group", title=self.content.group_noun), name("on"), *self._time_tips()),
            ]
        return text | {"transform": middle}

    def spans(self, violations: list[Violation], legend: bool) -> tuple[list[Spec], list[Spec]]:
        """The layers below the bars and above them."""
        rows = []
        for span in self.content.spans:
            levels = (self._level(span.row, share) for share in SPANS[span.kind][1:])
            rows.append({"kind": span.kind, "note": span.note} | self._box(span.start, span.end, *levels))
        marks = [
            {"rule": found.rule, "message": str(found), "start": start, "end": end}
            | {"y": self.top[row], "y2": round(self._level(row, 0.9))}
            for found, row, start, end in violation_places(self.content, violations)
        ]
        present = {row["kind"] for row in rows}
        colours = {kind: colour for kind, (colour, _, _) in SPANS.items() if kind in present}
        colours |= {"release": palette.RELEASE} if self.content.releases else {}
        colours |= {"violation": palette.VIOLATION} if marks else {}
        if not colours:
            return [], []
        fill = coloured("kind", colours, self._key(colours) if legend else None)
        tooltip = [name("kind", title="what"), name("note"), *self._time_tips()]
        apart = {"x2Offset": {"expr": f"datum.kind == '{LEFT}' ? -1.5 : 0"}} if LEFT in present else {}
        below = [layer("rect", rows, {"clip": True} | apart, **PLACE, fill=fill, tooltip=tooltip)]
        if not marks:
            return below, self._releases()
        # Under the bars, so that they keep their casts' colours.
        tint = layer("rect", marks, {"fill": palette.VIOLATION_TINT, "clip": True}, **PLACE)
        return [tint, *below], [_violation_marks(marks), *self._releases()]

    def _key(self, colours: dict[str, str]) -> Spec:
        strip = "M-1,-0.4H1V0.4H-1Z"
        key = legend_below(colours, None, self.width, symbolType=strip, symbolSize=200, symbolStrokeWidth=0)
        if "release" in colours:
            key["symbolType"] = {"expr": f"datum.value == 'release' ? 'M0,-0.5L0.6,0.5H-0.6Z' : '{strip}'"}
        return key

    def _releases(self) -> list[Spec]:
        rows = [
            {"start": own.start, "y": self._level(own.row, 0.88), "release": own.note}
            for own in self.content.releases
        ]
        style = {"shape": "triangle-up", "fill": palette.RELEASE, "stroke": palette.WHITE, "strokeWidth": 0.6}
        style |= {"size": 70, "opacity": 1, "clip": True}
        marks = layer("point", rows, style, x=number("start"), y=pixels("y"), tooltip=[name("release")])
        return [marks] if rows else []

    def bound(self, time: float, label: str) -> list[Spec]:
        align = "right" if time > sum(self.window) / 2 else "left"
        words = {align: f"{label} {time_text(self.content.clock, time)}"}
        return [self._line(time, {"strokeDash": [5, 3]}, words)]

    def past(self, now: float) -> tuple[list[Spec], list[Spec]]:
        """The grey ground of the past, and the line of now above the bars."""
        style = {"fill": palette.PAST, "clip": True, "y": 0, "y2": self.height}
        rows = [{"start": min(0.0, now, self.window[0]), "end": now}]
        ground = layer("rect", rows, style, x=number("start"), x2={"field": "end"})
        words = {"right": "frozen past", "left": f"now {time_text(self.content.clock, now)}"}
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


def _violation_marks(marks: list[Spec]) -> Spec:
    """A red box with a flag. The box's own fill only catches the pointer."""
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
    return {"data": table(marks), "layer": parts}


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
