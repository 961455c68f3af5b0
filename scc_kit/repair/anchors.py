"""What the facts still mean for the future. A charge's last started step is its anchor."""

import math
from collections import defaultdict
from dataclasses import dataclass, field

from scc_kit.core.plan import Plan
from scc_kit.core.report import TOLERANCE, Entry
from scc_kit.repair.past import Past, option_of, possible_ends

Unit = tuple[str, str]  # a machine, line or resource: its kind and its name


@dataclass(frozen=True)
class Anchor:
    row: Entry
    earliest_end: float
    latest_end: float
    keeps_machine: bool  # nothing has started on its machine or line since
    resource: str | None  # one that it is still using
    leave_by: float  # when it must be off its blocking machine


@dataclass
class Anchors:
    by_charge: dict[str, Anchor] = field(default_factory=dict)
    settled_ends: dict[Entry, float] = field(default_factory=dict)  # of every fact whose end cannot move
    busy_until: dict[Unit, float] = field(default_factory=lambda: defaultdict(float))  # with those facts


def unit_of(plan: Plan, machine: str) -> Unit:
    line = plan.machine[machine].line
    return ("machine", machine) if line is None else ("line", line)


def anchors_of(plan: Plan, past: Past) -> Anchors:
    users: dict[Unit, list[Entry]] = defaultdict(list)
    facts = sorted(
        (row for path in past.facts.values() for row in path), key=lambda row: (row.start, row.end)
    )
    for row in facts:
        for unit in _units(plan, row):
            users[unit].append(row)
    anchors = Anchors()
    for row in facts:
        earliest, latest = possible_ends(plan, row, past.now)
        units = _units(plan, row)
        kept = [users[unit][-1] is row for unit in units]
        is_anchor = row is past.facts[row.charge][-1]
        if not (is_anchor and all(kept)):  # facts that overlap are taken as they are
            earliest = latest = min(max(row.end, earliest), latest) if is_anchor else row.end
        if earliest == latest:
            anchors.settled_ends[row] = latest
            for unit in units:
                anchors.busy_until[unit] = max(anchors.busy_until[unit], latest)
        if is_anchor:
            resource = units[1][1] if len(units) > 1 and earliest < latest else None
            leave_by = _leave_by(plan, past, row, users[units[0]])
            anchor = Anchor(row, earliest, latest, kept[0], resource, max(leave_by, earliest))
            anchors.by_charge[row.charge] = anchor
    return anchors


def _units(plan: Plan, row: Entry) -> list[Unit]:
    option = option_of(plan, row)
    resources = [("resource", option.resource)] if option and option.resource else []
    return [unit_of(plan, row.machine), *resources]


def _leave_by(plan: Plan, past: Past, row: Entry, users: list[Entry]) -> float:
    """A blocking machine must be clear when another charge took it, and when it goes down."""
    machine = plan.machine[row.machine]
    if not machine.blocking or row.step == plan.charge[row.charge].steps[-1].number:
        return math.inf
    taken = [other.start for other in users[users.index(row) + 1 :] if other.charge != row.charge]
    leaves = past.now - max(plan.transport_time(row.machine, other) for other in plan.machine)
    stops = [
        opens
        for opens, closes in machine.downtime
        if closes > row.start + TOLERANCE and (closes > past.now or opens >= leaves)  # or else it is a fact
    ]
    return min([math.inf, *taken, *stops])
