"""Checks an aluminium schedule. Cells and casters are alike, so a schedule may call them anything."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise, product

from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.core.report import TOLERANCE, Entry, Hold, Report, Violation, overlaps, plain, short_setup

ELECTROLYSIS, CASTING = 1, 2
Steps = dict[str, Entry]  # one step's rows, by order


def check_aluminium(plan: AluminiumPlan, rows: list[Entry]) -> Report:
    steps: dict[int, Steps] = {ELECTROLYSIS: {}, CASTING: {}}
    violations = list(_sort_rows(plan, rows, steps))
    cells, casts = steps[ELECTROLYSIS], steps[CASTING]
    violations += [*_machines(plan, cells, casts), *_cells(plan, cells), *_batches(plan, cells, casts)]
    makespan = max((row.end for found in steps.values() for row in found.values()), default=0.0)
    return Report(violations, {"makespan": makespan}, makespan, clock=plan.clock)


def _sort_rows(plan: AluminiumPlan, rows: list[Entry], steps: dict[int, Steps]) -> Iterator[Violation]:
    """Files each row that the plan knows in `steps`."""
    for row in rows:
        if row.charge not in plan.order or row.step not in steps:
            yield row.breaks("unknown", f"The plan has no order {row.charge} with a step {row.step}.")
        elif steps[row.step].setdefault(row.charge, row) is not row:
            yield row.breaks("repeated", f"{row.charge} step {row.step} is scheduled more than once.")
        elif row.start < -TOLERANCE:
            zero = "time 0" if plan.start is None else f"the plan's start at {plan.clock.text(0)}"
            yield row.breaks("available", f"{row.charge} starts on {row.machine} before {zero}.")
    for step, name in product(steps, plan.order):
        if name not in steps[step]:
            yield Violation(f"{name} step {step} is not in the schedule.", "missing", [name])


def _machines(plan: AluminiumPlan, cells: Steps, casts: Steps) -> Iterator[Violation]:
    used = [sorted({row.machine for row in found.values()}) for found in (cells, casts)]
    for noun, names, most in ("cells", used[0], plan.cells), ("casters", used[1], plan.casters):
        if len(names) > most:
            message = f"The schedule uses {len(names)} {noun} ({', '.join(names)}), but the plant has {most}."
            yield Violation(message, "machine")
    for name in sorted(set(used[0]) & set(used[1])):
        yield Violation(f"{name} is used both as a cell and as a caster.", "machine", machine=name)


def _cells(plan: AluminiumPlan, cells: Steps) -> Iterator[Violation]:
    by_cell: dict[str, list[Hold]] = defaultdict(list)
    for name, row in cells.items():
        by_cell[row.machine].append(Hold(row.start, row.end, name, row.machine))
        if abs(row.end - row.start - (time := plan.order[name].electrolysis_time)) > TOLERANCE:
            lasts = f"{plan.clock.span(row.end - row.start)} in {row.machine}"
            yield row.breaks("duration", f"{name} lasts {lasts}, but must last {plain(time)}.")
    for cell, holds in by_cell.items():
        yield from _overlaps(plan, holds, "")
        # Orders that take no time can share an instant. They then follow each other in row order.
        for before, after in pairwise(sorted(holds, key=lambda hold: (hold.start, hold.end))):
            setup = plan.setup_time(before.charge, after.charge)
            if -TOLERANCE <= after.start - before.end < setup - TOLERANCE:
                starts = f"{after.charge} starts in {cell} at {plan.clock.text(after.start)}"
                message = f"{starts}, but {before.charge} ends at {plan.clock.text(before.end)}"
                yield short_setup(message, before, after, setup, plan.clock)


def _overlaps(plan: AluminiumPlan, holds: list[Hold], noun: str) -> Iterator[Violation]:
    at = plan.clock.text
    for first, second in overlaps(holds):
        until = min(first.end, second.end)
        both = f"{noun}{first.charge} and {second.charge}"
        message = f"{both} both hold {first.machine} from {at(second.start)} to {at(until)}."
        yield Violation(message, "overlap", [first.charge, second.charge], first.machine, second.start, until)


def _batches(plan: AluminiumPlan, cells: Steps, casts: Steps) -> Iterator[Violation]:
    batches: dict[str, list[Entry]] = defaultdict(list)
    for name, row in casts.items():
        if row.cast is None:
            yield row.breaks("batch", f"{name} has no batch in the cast column.")
        else:
            batches[row.cast].append(row)
        if name in cells and row.start < cells[name].end - TOLERANCE:
            early = f"before it leaves {cells[name].machine} at {plan.clock.text(cells[name].end)}"
            yield row.breaks(
                "precedence", f"{name} is cast on {row.machine} at {plan.clock.text(row.start)}, {early}."
            )
    by_caster: dict[str, list[Hold]] = defaultdict(list)
    remainder = len(plan.order) % plan.batch_size
    for batch, members in batches.items():
        first, names = members[0], [row.charge for row in members]
        by_caster[first.machine].append(Hold(first.start, first.end, batch, first.machine))
        time = sum(plan.order[name].casting_time for name in names)
        weight = sum(plan.order[name].weight for name in names)
        faults = {}
        if len(members) == remainder:
            remainder = 0  # only one batch may be the small one
        elif len(members) != plan.batch_size:
            faults["batch_size"] = f"has {len(members)} orders, not {plan.batch_size}"
        if any(_apart(row, first) for row in members):
            faults["batch"] = "has orders with different casters, starts or ends"
        if abs(first.end - first.start - time) > TOLERANCE:
            faults["duration"] = (
                f"lasts {plan.clock.span(first.end - first.start)}, but must last {plain(time)}"
            )
        if weight > (limit := plan.max_batch_weight) + 1e-9:
            faults["batch_weight"] = f"weighs {plain(weight)}, above the limit of {plain(limit)}"
        what = f"Batch {batch} ({', '.join(names)}) on {first.machine} at {plan.clock.text(first.start)}"
        for rule, fault in faults.items():
            yield Violation(f"{what} {fault}.", rule, names, first.machine, first.start, first.end)
    for holds in by_caster.values():
        yield from _overlaps(plan, holds, "Batches ")


def _apart(row: Entry, other: Entry) -> bool:
    distance = max(abs(row.start - other.start), abs(row.end - other.end))
    return row.machine != other.machine or distance > TOLERANCE
