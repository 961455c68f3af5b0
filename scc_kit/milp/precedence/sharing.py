"""The families of the precedence model that share out machines, lines and resources."""

from collections import defaultdict
from itertools import combinations

import pyomo.environ as pyo

from scc_kit.milp.precedence.draft import Draft, Time
from scc_kit.milp.precedence.layout import Occupation, Unit


def one_at_a_time(draft: Draft) -> None:
    """Of two holds on one machine, line or resource, one is let go before the other starts."""
    holds, before = draft.layout.holds, draft.variables("before", pyo.Binary)
    shared: dict[tuple[int, int], list[Unit]] = defaultdict(list)
    for unit, rivals in _rivals(draft).items():
        draft.check_time()
        for a, b in combinations(rivals, 2):
            if not _kept_apart(draft, holds[a], holds[b], unit):
                shared[a, b].append(unit)
    for (a, b), units in shared.items():
        orders = 0
        for earlier, later in (a, b), (b, a):
            release, start = _release(draft, holds[earlier]), draft.start[holds[later].first]
            if release.can_precede(start):
                draft.require_if(before[earlier, later], release, start)
                orders += before[earlier, later]
        for unit in units:
            both = sum(draft.on(hold.first, hold.units[unit]) for hold in (holds[a], holds[b])) - 1
            is_certain = _surely_takes(draft, holds[a], unit) and _surely_takes(draft, holds[b], unit)
            draft.require(orders == both if is_certain else orders >= both)


def downtime(draft: Draft) -> None:
    """A hold is let go before each downtime of its machine, or starts after it."""
    side = draft.variables("side", pyo.Binary)
    for number, hold in enumerate(draft.layout.holds):
        start, release = draft.start[hold.first], _release(draft, hold)
        for machine in () if hold.is_resource else draft.operations[hold.first].options:
            for begins, ends in draft.plan.machine[machine].downtime:
                if begins < release.latest and start.earliest < ends:
                    early, late = (side[number, machine, begins, word] for word in ("before", "after"))
                    draft.require(early + late == draft.on(hold.first, [machine]))
                    draft.require_if(early, release, Time(begins, begins, begins))
                    draft.require_if(late, Time(ends, ends, ends), start)


def loads(draft: Draft) -> None:
    """The makespan covers each unit's work. Whole solutions obey this anyway, but it lifts the LP bound."""
    for unit, rivals in _rivals(draft).items():
        holds = [draft.layout.holds[rival] for rival in rivals]
        head = min(draft.start[hold.first].earliest for hold in holds)
        tail = min(draft.windows.tail["end", hold.last] for hold in holds)
        work = sum(
            draft.by_machine(op, {m: draft.operations[op].options[m].min_time for m in hold.units[unit]})
            for hold in holds
            for op in range(hold.first, hold.last + 1)
        )
        draft.require(draft.model.makespan >= head + work + tail)


def _rivals(draft: Draft) -> dict[Unit, list[int]]:
    rivals = defaultdict(list)
    for number, hold in enumerate(draft.layout.holds):
        for unit in hold.units:
            rivals[unit].append(number)
    return rivals


def _release(draft: Draft, hold: Occupation) -> Time:
    return (draft.end if hold.is_resource else draft.leave)[hold.last]


def _surely_takes(draft: Draft, hold: Occupation, unit: Unit) -> bool:
    on_every_machine = len(hold.units[unit]) == len(draft.operations[hold.first].options)
    return on_every_machine and not draft.layout.is_optional(hold.first)


def _kept_apart(draft: Draft, a: Occupation, b: Occupation, unit: Unit) -> bool:
    """Whether their route, their casts or their time windows already keep two holds from overlapping."""
    one, other = draft.operations[a.first], draft.operations[b.first]
    if one.charge is other.charge:
        return True
    if one.is_last and other.is_last and None not in (one.charge.cast, other.charge.cast):
        if one.charge.cast == other.charge.cast or len({*a.units[unit], *b.units[unit]}) == 1:
            return True
    return any(_release(draft, x).must_precede(draft.start[y.first]) for x, y in ((a, b), (b, a)))
