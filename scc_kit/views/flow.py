"""A plant as a flow diagram: a column for each stage, and the ways that charges can take between them."""

from collections.abc import Iterable
from itertools import pairwise, product

import altair as alt

from scc_kit.core.errors import nearest
from scc_kit.core.parts import Charge
from scc_kit.core.plan import Plan
from scc_kit.views import palette
from scc_kit.views.sketch import Point, Sketch
from scc_kit.views.theme import PAGE_WIDTH

BOX_HEIGHT, ROW = 34, 46
ARCH_ROOM = 34
Link = tuple[str, str]


def flow_diagram(plan: Plan, charge: str | None = None, title: str | None = None) -> alt.LayerChart:
    """The machines of a steel plan. A move that skips a stage, or goes back, is an arch over the stages.

    Args:
        plan: The plan.
        charge: A charge whose route is coloured, with its standard times.
        title: The chart's heading.
    """
    if not isinstance(plan, Plan):
        raise TypeError(f"A flow diagram needs a steel plan, not {type(plan).__name__}.")
    if charge is not None and charge not in plan.charge:
        raise ValueError(f"The plan has no charge {charge!r}.{nearest(str(charge), plan.charge)}")
    chosen = [] if charge is None else [plan.charge[charge]]
    links, route = _links(plan, plan.charge.values()), _links(plan, chosen)
    column = {name: plan.stages.index(machine.stage) for name, machine in plan.machine.items()}
    arches = {(column[a], column[b]) for a, b in links if column[b] - column[a] not in (0, 1)}
    pitch = min(230, (PAGE_WIDTH - 20) / len(plan.stages))
    half, top = min(50, 0.33 * pitch), 10 + ARCH_ROOM * bool(arches)
    centre = _centres(plan, pitch, top + 22)
    bottom = max(y for _, y in centre.values()) + BOX_HEIGHT / 2

    sketch = Sketch()
    for a, b in sorted(links, key=lambda link: (link in route, link)):
        if column[b] == column[a] + 1:
            start, end = (centre[a][0] + half, centre[a][1]), (centre[b][0] - half, centre[b][1])
            end = end[0], end[1] + 0.12 * max(-100, min(100, start[1] - end[1]))  # keeps arrowheads apart
            sketch.arrow(start, end, ink=_ink((a, b) in route, charge))
    for first, second in sorted(arches):
        x, other = (first + 0.5) * pitch, (second + 0.5) * pitch
        inset, rise = 12 if second > first else -4, ARCH_ROOM * min(2, 0.5 + abs(second - first) / 3)
        used = any((column[a], column[b]) == (first, second) for a, b in route)
        via = (x + other) / 2, top - 10 - rise
        sketch.arrow((x + inset, top - 10), (other - inset, top - 10), via, _ink(used, charge))
    for index, stage in enumerate(plan.stages):
        sketch.text(((index + 0.5) * pitch, top), stage, 12, bold=True)
        moves = [link for link in route or links if (column[link[0]], column[link[1]]) == (index, index + 1)]
        if any(times := [plan.transport_time(*link) for link in moves]):
            label = f"transport{' ' if pitch > 100 else chr(10)}{_span(times)}"
            sketch.text(((index + 1) * pitch, bottom + 12), label, ink=palette.MUTED)
    for name, (x, y) in centre.items():
        times = [
            options[name].time
            for own in chosen
            for index in range(len(own.steps))
            if name in (options := plan.options(own, index))
        ]
        fill = palette.charge_colours(plan)[chosen[0].name] if times else palette.BAND
        sketch.box((x, y), 2 * half, BOX_HEIGHT, fill, ink=_ink(bool(times), charge))
        note = "+".join(f"{time:g}" for time in times) or (charge is None and plan.machine[name].line) or ""
        ink = palette.ink_on(fill) if times or charge is None else palette.MUTED
        sketch.text((x, y - 7 * bool(note)), name, ink=ink, bold=True)
        sketch.text((x, y + 8), note, ink=ink)
    subtitle = None
    if charge is not None:
        title = title or f"The route of {charge}"
        subtitle = f"The machines open to {charge}, with times in {plan.time_unit}."
    return sketch.chart(pitch * len(plan.stages), bottom + 4, title, subtitle)


def _links(plan: Plan, charges: Iterable[Charge]) -> set[Link]:
    links: set[Link] = set()
    for charge in charges:
        for before, after in pairwise(range(len(charge.steps))):
            if not charge.steps[after].same_machine:
                links.update(product(plan.options(charge, before), plan.options(charge, after)))
    return links


def _centres(plan: Plan, pitch: float, top: float) -> dict[str, Point]:
    columns = [[name for name in plan.machine if plan.machine[name].stage == stage] for stage in plan.stages]
    tallest = max(map(len, columns))
    return {
        name: ((index + 0.5) * pitch, top + BOX_HEIGHT / 2 + ROW * (row + (tallest - len(names)) / 2))
        for index, names in enumerate(columns)
        for row, name in enumerate(names)
    }


def _ink(on_route: bool, charge: str | None) -> str:
    return palette.INK if on_route else palette.MUTED if charge is None else palette.NEUTRAL


def _span(times: list[float]) -> str:
    return "–".join(dict.fromkeys(f"{time:g}" for time in (min(times), max(times))))
