"""Lesson 02: rules as arrows between moments."""

from collections.abc import Collection, Mapping, Sequence

import altair as alt

from scc_kit.views import palette
from scc_kit.views.controls import Steps
from scc_kit.views.explore import Explorer, explore
from scc_kit.views.sketch import Point, Sketch

Rule = tuple[str, str, float]  # before, after, gap
COLUMN, ROW, HALF_WIDTH, HALF_HEIGHT = 185, 92, 36, 17


def rule_graph(
    rules: Sequence[Rule],
    times: Mapping[str, float] | None = None,
    chain: Collection[Rule] = (),
    title: str | None = None,
) -> alt.LayerChart:
    """A box for each moment and an arrow for each rule.

    Args:
        rules: Each is (before, after, gap). A moment named "A1 CV" lies in row A1 and column CV. One with a
            single word gets a column of its own.
        times: A time to write in each moment's box.
        chain: Rules to draw in bold, and in red if they are a cycle.
        title: The chart's heading.
    """
    centre, sketch = _centres(rules), Sketch()
    bold = {tuple(rule) for rule in chain}
    is_cycle = {rule[0] for rule in bold} == {rule[1] for rule in bold}
    pairs = {(before, after) for before, after, _ in rules}
    for before, after, gap in sorted(rules, key=lambda rule: tuple(rule) in bold):
        strong = (before, after, gap) in bold
        ink = (palette.VIOLATION if is_cycle else palette.HIGHLIGHT) if strong else palette.SETUP
        start, end, via, label = _course(centre[before], centre[after], (after, before) in pairs)
        sketch.arrow(start, end, via, ink, 3 if strong else 1.2)
        sketch.text(label, _signed(gap), 12, ink if strong else palette.MUTED, strong)
    for moment, (x, y) in centre.items():
        strong = any(moment in rule[:2] for rule in bold)
        sketch.box((x, y), 2 * HALF_WIDTH, 2 * HALF_HEIGHT, palette.BAND, pen=2 if strong else 0.8)
        sketch.text((x, y - 7 * bool(times)), moment)
        if times:
            sketch.text((x, y + 8), f"{times[moment]:g}", 13, palette.OURS, bold=True)
    width, height = (max(point[axis] for point in centre.values()) for axis in (0, 1))
    note = "An arrow points to a moment that must come at least so many minutes later."
    return sketch.chart(width + HALF_WIDTH + 4, height + HALF_HEIGHT + 4, title, note)


def _signed(gap: float) -> str:
    return f"{gap:g}".replace("-", "−")


def _centres(rules: Sequence[Rule]) -> dict[str, Point]:
    parts = {moment: moment.rpartition(" ") for rule in rules for moment in rule[:2]}
    rows = list(dict.fromkeys(row for row, _, _ in parts.values() if row))
    columns = list(
        dict.fromkeys(column for _, _, column in sorted(parts.values(), key=lambda part: not part[0]))
    )
    return {
        moment: (
            HALF_WIDTH + 20 + COLUMN * columns.index(column),
            ROW * (0.6 + (rows.index(row) if row else max(0, len(rows) - 1))),
        )
        for moment, (row, _, column) in parts.items()
    }


def _course(tail: Point, head: Point, two_way: bool) -> tuple[Point, Point, Point | None, Point]:
    """An arrow's start, end, bend and label, clear of the boxes and of an arrow the other way."""
    (x, y), (to_x, to_y) = tail, head
    middle = (x + to_x) / 2
    if y != to_y:
        down = 1 if to_y > y else -1
        aside = -9 * down * two_way
        start, end = (x + aside, y + down * HALF_HEIGHT), (to_x + aside, to_y - down * HALF_HEIGHT)
        return start, end, None, (middle + aside - 16 * down, (y + to_y) / 2)
    if 0 < to_x - x <= COLUMN:
        return (x + HALF_WIDTH, y), (to_x - HALF_WIDTH, y), None, (middle, y - 9)
    inset, top = (HALF_WIDTH - 4) * (1 if to_x > x else -1), y - HALF_HEIGHT
    return (x + inset, top), (to_x - inset, top), (middle, top - 44), (middle + 75, top - 25)


def draw_push(rules: Sequence[Rule], pushes: Sequence[Rule], count: int) -> tuple[alt.LayerChart, str]:
    """The times after the first `count` pushes, with the last rule that pushed in bold."""
    times = {moment: 0.0 for rule in rules for moment in rule[:2]}
    words = "Every moment starts at 0."
    for before, after, gap in pushes[:count]:
        words = f"{after} moves from {times[after]:g} to {times[before] + gap:g}, "
        words += f"because {before} is at {times[before]:g} and the gap is {_signed(gap)}."
        times[after] = times[before] + gap
    broken = sum(times[after] - times[before] < gap for before, after, gap in rules)
    words += f" Rules still broken: {broken}." if broken else " No rule is broken now."
    return rule_graph(rules, times, pushes[:count][-1:], f"After {count} of {len(pushes)} pushes"), words


def push_widget(rules: Sequence[Rule], pushes: Sequence[Rule], start: int = 0) -> Explorer:
    """Steps through the pushes that lead to the earliest times.

    Args:
        rules: Each is (before, after, gap).
        pushes: The rules that pushed, in order.
        start: How many pushes are made at first.
    """
    steps = Steps(range(len(pushes) + 1), start, interval=1200)
    return explore(lambda push: draw_push(rules, pushes, push), push=steps)
