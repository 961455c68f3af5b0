"""Splits the schedule that was being run into facts, interrupted steps, and what was only told."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from scc_kit.core.cells import TableData
from scc_kit.core.errors import PlanError, Problem, nearest
from scc_kit.core.parts import Option, Step
from scc_kit.core.plan import Plan
from scc_kit.core.report import TOLERANCE, Entry, entries

Key = tuple[str, int]  # a charge, and a step's number


@dataclass(frozen=True)
class Past:
    """What has happened by `now`."""

    now: float
    told: dict[Key, Entry]  # every row of the schedule, also those of dropped charges
    facts: dict[str, list[Entry]]  # by charge: the steps that have started and stand, in order
    lost: dict[str, Entry]  # by charge: a step that has started, but that a downtime interrupts

    def has_started(self, row: Entry) -> bool:
        return row.start < self.now - TOLERANCE

    def is_running(self, row: Entry) -> bool:
        return self.has_started(row) and row.end > self.now + TOLERANCE


def step_of(plan: Plan, row: Entry) -> Step:
    return next(step for step in plan.charge[row.charge].steps if step.number == row.step)


def option_of(plan: Plan, row: Entry) -> Option | None:
    return step_of(plan, row).options.get(row.machine)


def possible_ends(plan: Plan, row: Entry, now: float) -> tuple[float, float]:
    """When a started step can end. A running one follows the plan, unless it has already overrun that."""
    option = option_of(plan, row)
    if row.end <= now + TOLERANCE or option is None or row.start + option.max_time < now - TOLERANCE:
        return row.end, row.end
    earliest = max(now, row.start + option.min_time)
    stops = [opens for opens, closes in plan.machine[row.machine].downtime if closes > row.start + TOLERANCE]
    return earliest, max(earliest, min([row.start + option.max_time, *stops]))


def _is_interrupted(plan: Plan, row: Entry, now: float) -> bool:
    """Whether a running step has met a downtime, or cannot be over before the next one."""
    earliest, _ = possible_ends(plan, row, now)
    return any(
        closes > row.start + TOLERANCE and opens < max(now + TOLERANCE, earliest - TOLERANCE)
        for opens, closes in plan.machine[row.machine].downtime
    )


def past_of(plan: Plan, schedule: TableData, now: float) -> Past:
    """Raises PlanError if the schedule does not say what has happened."""
    rows = entries(schedule, plan.clock)
    past = Past(now, {(row.charge, row.step): row for row in rows}, {}, {})
    started: dict[str, list[Entry]] = defaultdict(list)
    for row in sorted(past.told.values(), key=lambda row: row.step):
        if row.charge in plan.charge and past.has_started(row):
            started[row.charge].append(row)
    faults = [
        *_table_faults(plan, rows),
        *(f for path in started.values() for f in _faults(plan, past, path)),
    ]
    if faults:
        raise PlanError(Problem("schedule", None, None, fault) for fault in faults)
    for name, path in started.items():
        if past.is_running(path[-1]) and _is_interrupted(plan, path[-1], now):
            past.lost[name] = path.pop()
        if path:
            past.facts[name] = path
    return past


def _table_faults(plan: Plan, rows: list[Entry]) -> Iterator[str]:
    if not any(row.charge in plan.charge for row in rows):
        yield "it has none of the plan's charges. Is it the schedule of another plan?"
    at = plan.clock.text
    seen: set[Key] = set()
    for row in rows:
        what = f"{row.charge} step {row.step}"
        if (row.charge, row.step) in seen:
            yield f"{what} has more than one row."
        if row.end < row.start - TOLERANCE:
            yield f"{what} ends at {at(row.end)}, before it starts at {at(row.start)}."
        seen.add((row.charge, row.step))


def _faults(plan: Plan, past: Past, path: list[Entry]) -> Iterator[str]:
    """What keeps a charge's started rows from being the beginning of its route."""
    charge = plan.charge[path[0].charge]
    for row in path:
        what = f"{row.charge} step {row.step} started at {plan.clock.text(row.start)}"
        if row.step not in [step.number for step in charge.steps]:
            yield f"{what}, but its route {charge.route} has no such step."
        if row.machine not in plan.machine:
            advice = nearest(row.machine, plan.machine) or " To take a machine out, give it a downtime."
            yield f"{what} on {row.machine}, which is not in the plan.{advice}"
    for step in charge.steps:
        told = past.told.get((charge.name, step.number))
        if step.number >= path[-1].step or (told is None and step.transfer):
            continue
        later = f"although step {path[-1].step} started at {plan.clock.text(path[-1].start)}"
        if told is None:
            yield f"{charge.name} step {step.number} has no row, {later}."
        elif not past.has_started(told):
            yield f"{charge.name} step {step.number} only starts at {plan.clock.text(told.start)}, {later}."
