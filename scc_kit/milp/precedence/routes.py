"""The families of the precedence model that follow one charge along its route."""

from collections import defaultdict
from typing import Any

from scc_kit.milp.precedence.draft import Draft, Time


def one_machine(draft: Draft) -> None:
    """Each operation has one machine. Steps tied by `same_machine`, or by a cast, share their variables."""
    for op, own in enumerate(draft.operations):
        if own.choice != op or draft.layout.is_optional(op):
            continue
        if len(own.options) == 1:
            draft.model.assign[op, next(iter(own.options))].fix(1)
        else:
            draft.require(draft.on(op) == 1)


def availability(draft: Draft) -> None:
    for op, own in enumerate(draft.operations):
        times = {machine: draft.plan.machine[machine].available for machine in own.options}
        if max(times.values()) > draft.start[op].earliest:
            draft.require(draft.start[op].value >= draft.by_machine(op, times))


def durations(draft: Draft) -> None:
    """An operation lasts its machine's standard time, lengthened or shortened within its limits."""
    longer, shorter = draft.variables("longer"), draft.variables("shorter")
    for op, own in enumerate(draft.operations):
        options = own.options.items()
        duration = draft.by_machine(op, {machine: option.time for machine, option in options})
        most_longer = {machine: min(o.max_time - o.time, draft.windows.horizon) for machine, o in options}
        most_shorter = {machine: option.time - option.min_time for machine, option in options}
        for sign, change, most in (1, longer, most_longer), (-1, shorter, most_shorter):
            if any(most.values()):
                draft.require(change[op] <= draft.by_machine(op, most))
                duration += sign * change[op]
        draft.require(draft.end[op].value - draft.start[op].value == duration)
    draft.terms["deviation"] = sum(longer.values()) + sum(shorter.values())


def transport(draft: Draft) -> None:
    """Where the travel time depends on the machines, one unit flows along the moves that the charge makes."""
    layout, move = draft.layout, draft.variables("move")
    arriving: dict[tuple[int, str], Any] = defaultdict(int)
    for op, own in enumerate(draft.operations):
        if own.is_last:
            continue
        ways = layout.moves(op)
        if len({way.time for way in ways}) == 1 and not any(map(layout.is_optional, (op, op + 1))):
            draft.travel[op] = ways[0].time
            continue
        for way in ways:
            arriving[way.to, way.target] += move[op, *way[:3]]
        for machine in own.options:
            leaving = sum(move[op, *way[:3]] for way in ways if way.origin == machine)
            draft.require(leaving == draft.on(op, [machine]))
        draft.travel[op] = sum(way.time * move[op, *way[:3]] for way in ways)
    for (op, machine), flow in arriving.items():
        draft.require(flow == draft.on(op, [machine]))


def transfers(draft: Draft) -> None:
    """No transfer within a line. One that is left out takes no time, and sits at the next step's start."""
    for op in filter(draft.layout.is_optional, range(len(draft.operations))):
        lines: dict[str | None, Any] = defaultdict(int)
        for neighbour in (op - 1, op + 1):
            for machine in draft.operations[neighbour].options:
                lines[draft.plan.machine[machine].line] += draft.on(neighbour, [machine])
        for line, neighbours_on_it in lines.items():
            if line is not None:
                draft.require(draft.on(op) + neighbours_on_it <= 2)
        draft.require_if(1 - draft.on(op), draft.start[op + 1], draft.end[op])


def route_order(draft: Draft) -> None:
    """A step starts once the charge has arrived from the one before. Any later is waiting."""
    waits = []
    for op, own in enumerate(draft.operations):
        if own.is_last:
            draft.require(draft.model.makespan >= draft.end[op].value)
        else:
            waits.append(draft.start[op + 1].value - draft.end[op].value - draft.travel[op])
            draft.require(waits[-1] >= 0)
    draft.terms["waiting"] = sum(waits)


def blocking(draft: Draft) -> None:
    """A blocking machine is let go when the charge sets off for its next step."""
    leave = draft.variables("leave")
    for op, own in enumerate(draft.operations):
        blockers = [machine for machine in own.options if draft.plan.machine[machine].blocking]
        if own.is_last or not blockers:
            continue
        end, following = draft.end[op], draft.start[op + 1]
        sets_off = Time(following.value - draft.travel[op], end.earliest, following.latest)
        leave[op].bounds = end.earliest, max(end.earliest, following.latest)
        draft.leave[op] = Time(leave[op], *leave[op].bounds)
        if len(blockers) == len(own.options):
            draft.require(leave[op] == sets_off.value)
        else:
            draft.require(leave[op] >= end.value)
            draft.require_if(draft.on(op, blockers), sets_off, draft.leave[op])


def limits(draft: Draft) -> None:
    """Deadlines and sojourn limits."""
    for name, charge in draft.plan.charge.items():
        first, last = draft.layout.route[name][charge.first_stage_end], draft.layout.route[name][-1]
        if charge.deadline is not None:
            draft.require(draft.end[last].value <= charge.deadline)
        if charge.max_sojourn is not None and draft.layout.is_optional(first):
            draft.require_if(draft.on(first), draft.start[last], draft.end[first].plus(charge.max_sojourn))
        elif charge.max_sojourn is not None:
            draft.require(draft.start[last].value - draft.end[first].value <= charge.max_sojourn)


def due_dates(draft: Draft) -> None:
    early, late = draft.variables("early"), draft.variables("late")
    for name, charge in draft.plan.charge.items():
        if charge.due is not None:
            end = draft.end[draft.layout.route[name][-1]]
            draft.require(end.value + early[name] - late[name] == charge.due)
    draft.terms |= {"earliness": sum(early.values()), "tardiness": sum(late.values())}
