"""What a Gantt chart shows of a schedule: its rows, its bars and the spans between them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.core.check.aluminium import CASTING
from scc_kit.core.check.steel import machine_holds
from scc_kit.core.clock import NO_CLOCK, Clock
from scc_kit.core.plan import Plan
from scc_kit.core.report import TOLERANCE, Entry, Violation
from scc_kit.views import palette

NO_CAST = "no cast"
LEFT = "moved from here"


class GanttRow(NamedTuple):
    kind: str  # machine, line or resource
    name: str


class Bar(NamedTuple):
    row: GanttRow
    label: str
    group: str  # decides the colour
    start: float
    end: float
    step: int
    charges: tuple[str, ...]


class Band(NamedTuple):
    kind: str  # setup, waiting, blocked, downtime, not yet available, release or moved from here
    row: GanttRow
    start: float
    end: float
    note: str


@dataclass
class Content:
    noun: str  # what a bar stands for
    group_noun: str  # what a colour stands for
    colours: dict[str, str]
    stages: dict[GanttRow, str] = field(default_factory=dict)  # every row, from the top, with its heading
    captions: dict[GanttRow, str] = field(default_factory=dict)  # where a row's label is more than its name
    bars: list[Bar] = field(default_factory=list)
    spans: list[Band] = field(default_factory=list)
    casts: list[list[Bar]] = field(default_factory=list)  # the castings of each cast on one caster
    moved: set[tuple[str, int]] = field(default_factory=set)  # the charge and step of each moved operation
    releases: list[Band] = field(default_factory=list)  # each on the row of its charge's first step
    clock: Clock = NO_CLOCK


def machine_row(name: str) -> GanttRow:
    return GanttRow("machine", name)


def steel_content(plan: Plan, entries: list[Entry]) -> Content:
    by_cast = bool(plan.cast)
    colours = palette.cast_colours(plan) if by_cast else palette.charge_colours(plan)
    content = Content("charge", "cast" if by_cast else "charge", colours, clock=plan.clock)
    _steel_rows(plan, entries, content)
    paths: dict[str, list[Entry]] = defaultdict(list)
    for entry in sorted(entries, key=lambda entry: entry.step):
        paths[entry.charge].append(entry)
    castings: dict[tuple[GanttRow, str], list[Bar]] = defaultdict(list)
    for name, path in paths.items():
        charge = plan.charge.get(name)
        group = (charge and charge.cast or NO_CAST) if by_cast else name
        colours.setdefault(group, palette.NEUTRAL)
        bars = [Bar(machine_row(e.machine), name, group, e.start, e.end, e.step, (name,)) for e in path]
        content.bars += bars
        if charge is None or any(entry.machine not in plan.machine for entry in path):
            continue
        content.bars += _shared_bars(plan, path, bars, content)
        content.spans += _waits(plan, path)
        if charge.release:
            note = f"{name} may start at {plan.clock.text(charge.release)}"
            content.releases.append(Band("release", bars[0].row, charge.release, charge.release, note))
        if charge.cast and path[-1].step == charge.steps[-1].number:
            castings[bars[-1].row, group].append(bars[-1])
    content.casts = [sorted(bars, key=lambda bar: bar.start) for bars in castings.values()]
    content.spans += [*_cast_setups(plan, content.casts), *_closures(plan)]
    content.spans = [span for span in content.spans if span.end > span.start + TOLERANCE]
    return content


def _steel_rows(plan: Plan, entries: list[Entry], content: Content) -> None:
    lines: dict[str, list[str]] = defaultdict(list)
    for machine in sorted(plan.machine.values(), key=lambda machine: plan.stages.index(machine.stage)):
        content.stages[machine_row(machine.name)] = machine.stage
        if machine.line:
            lines[machine.line].append(machine.name)
    for entry in entries:
        content.stages.setdefault(machine_row(entry.machine), "not in plan")
    for line, machines in lines.items():
        if len(machines) > 1:
            content.stages[GanttRow("line", line)] = "lines"
            content.captions |= {machine_row(name): f"{name} ({line})" for name in machines}
    routes = {charge.route: charge.steps for charge in plan.charge.values()}
    for steps in routes.values():
        for step in steps:
            for option in step.options.values():
                if option.resource:
                    content.stages[GanttRow("resource", option.resource)] = "shared"


def _shared_bars(plan: Plan, path: list[Entry], bars: list[Bar], content: Content) -> list[Bar]:
    """A charge's bars on the rows of lines and resources."""
    steps = {step.number: step for step in plan.charge[path[0].charge].steps}
    shared = []
    for bar, hold in zip(bars, machine_holds(plan, path), strict=True):
        if (line := GanttRow("line", plan.machine[hold.machine].line or "")) in content.stages:
            shared.append(bar._replace(row=line, end=hold.end))
        option = steps[bar.step].options.get(hold.machine) if bar.step in steps else None
        if option and option.resource:
            shared.append(bar._replace(row=GanttRow("resource", option.resource)))
    return shared


def _waits(plan: Plan, path: list[Entry]) -> Iterator[Band]:
    for before, after in pairwise(path):
        travel = plan.transport_time(before.machine, after.machine)
        if plan.machine[before.machine].blocking:
            note = f"{before.charge} waits on {before.machine} and blocks it"
            yield Band("blocked", machine_row(before.machine), before.end, after.start - travel, note)
        else:
            note = f"{after.charge} waits for {after.machine}"
            yield Band("waiting", machine_row(after.machine), before.end + travel, after.start, note)


def _cast_setups(plan: Plan, casts: list[list[Bar]]) -> Iterator[Band]:
    for before, after in pairwise(sorted(casts, key=lambda bars: (bars[0].row, bars[0].start))):
        last, first = before[-1], after[0]
        if last.row == first.row:
            yield _setup(last, first, plan.setup_time(last.group, first.group), last.group, first.group)


def _setup(last: Bar, first: Bar, time: float, before: str, after: str) -> Band:
    """As much of a setup as fits in the gap. The checker marks the rest."""
    return Band("setup", last.row, last.end, min(first.start, last.end + time), f"{before} to {after}")


def _closures(plan: Plan) -> Iterator[Band]:
    for name, machine in plan.machine.items():
        yield Band("not yet available", machine_row(name), 0.0, machine.available, name)
        for start, end in machine.downtime:
            yield Band("downtime", machine_row(name), start, end, name)


def _natural(name: str) -> tuple[int, str]:
    return len(name), name  # B2 before B10


def _aluminium_rows(plan: AluminiumPlan, entries: list[Entry], content: Content) -> None:
    """A schedule may name its machines freely. With the kit's own names, idle ones get a row too."""
    for stage, noun, count in ("electrolysis", "Cell", plan.cells), ("casting", "Caster", plan.casters):
        used = {entry.machine for entry in entries if (entry.step == CASTING) == (stage == "casting")}
        standard = {f"{noun} {number}" for number in range(1, count + 1)}
        for name in sorted(standard if used <= standard else used, key=_natural):
            content.stages.setdefault(machine_row(name), stage)


def aluminium_content(plan: AluminiumPlan, entries: list[Entry]) -> Content:
    batch_of = {entry.charge: entry.cast for entry in entries if entry.cast}
    colours = palette.colours_for(sorted(set(batch_of.values()), key=_natural))
    content = Content("order", "batch", colours, clock=plan.clock)
    _aluminium_rows(plan, entries, content)
    batches: dict[tuple[GanttRow, str, float, float], list[str]] = defaultdict(list)
    for entry in entries:
        row, batch = machine_row(entry.machine), batch_of.get(entry.charge, "no batch")
        content.colours.setdefault(batch, palette.NEUTRAL)
        if entry.step == CASTING:
            batches[row, batch, entry.start, entry.end].append(entry.charge)
        else:
            content.bars.append(
                Bar(row, entry.charge, batch, entry.start, entry.end, entry.step, (entry.charge,))
            )
    for last, first in pairwise(sorted(content.bars, key=lambda bar: (bar.row, bar.start))):
        if last.row == first.row:
            time = plan.setup_time(last.label, first.label)
            content.spans.append(_setup(last, first, time, last.label, first.label))
    left_cell = {bar.label: bar.end for bar in content.bars}
    for (row, batch, start, end), orders in batches.items():
        bar = Bar(row, ", ".join(orders), batch, start, end, CASTING, tuple(orders))
        content.bars.append(bar)
        content.casts.append([bar])
        for order in orders:
            note = f"{order} waits for batch {batch}"
            content.spans.append(Band("waiting", row, left_cell.get(order, start), start, note))
    content.spans = [span for span in content.spans if span.end > span.start + TOLERANCE]
    return content


def mark_moves(content: Content, before: list[Entry], entries: list[Entry]) -> None:
    """Notes the operations that are new or lie elsewhere, and adds a span at each place that was left."""
    old = {(entry.charge, entry.step): entry for entry in before}
    new = {(entry.charge, entry.step): entry for entry in entries}
    for key in old | new:
        if key in old and key in new and _same_place(old[key], new[key]):
            continue
        if key in new:
            content.moved.add(key)
        if key in old and (row := machine_row(old[key].machine)) in content.stages:
            fate = f"is now on {new[key].machine}" if key in new else "is dropped"
            note = f"step {key[1]} of {key[0]} {fate}"
            content.spans.append(Band(LEFT, row, old[key].start, old[key].end, note))


def _same_place(first: Entry, second: Entry) -> bool:
    shift = max(abs(first.start - second.start), abs(first.end - second.end))
    return first.machine == second.machine and shift <= TOLERANCE


def violation_places(
    content: Content, violations: list[Violation]
) -> Iterator[tuple[Violation, GanttRow, float, float]]:
    """The row and the time at which each violation is easiest to understand."""
    bars_of = defaultdict(list)
    for bar in content.bars:
        bars_of[bar.label].append(bar)
    for found in violations:
        row, start, end = machine_row(found.machine or ""), found.start, found.end
        if row not in content.stages or start is None or end is None:
            continue
        if found.rule == "sojourn":  # the minutes in excess would frame whichever charge is cast before it
            cold = next(bar for bar in bars_of[found.charges[0]] if (bar.row, bar.start) == (row, end))
            start, end = cold.start, cold.end
        elif found.rule in ("line", "resource"):  # on that row, both charges can be seen
            first, second = (
                {
                    bar.row
                    for bar in bars_of[name]
                    if bar.row.kind == found.rule and bar.start <= start <= bar.end
                }
                for name in found.charges
            )
            row = min(first & second, default=row)
        yield found, row, start, end
