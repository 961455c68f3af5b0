"""The timing engine by name: from orders of charges to a timetable, with its rules and reasons."""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from scc_kit.core.base_plan import ShownAsText
from scc_kit.core.cells import TableData
from scc_kit.core.clock import NO_CLOCK, Clock
from scc_kit.core.errors import nearest
from scc_kit.core.plan import Plan
from scc_kit.core.report import plain
from scc_kit.core.schema import SCHEDULE_COLUMNS
from scc_kit.timing.dispatch import first_free_machines
from scc_kit.timing.engine import earliest_times, tidy_times
from scc_kit.timing.frames import Choices, choices_of, operations, schedule_frame
from scc_kit.timing.network import FAR, FINISH, ORIGIN, RULES
from scc_kit.timing.shop import NONE, balanced_casters, shop_of

Moment = tuple[str, str | None, int | None]  # in words, and its charge and step
NAMES_SHOWN = 12
TIME_ZERO = "time zero"


class Timetable(ShownAsText):
    """The best times for some machines and orders, or the rules that leave them none.

    `dispatch`, `retime` and `timetable` make one. If it is `feasible`, it has an `objective` and a
    `schedule`. `rules`, `conflict` and `critical_path` are tables of rules. Each row says that the moment
    `after` comes at least `gap` later than the moment `before`; `charge` and `step` are those of `after`.
    If the plan has `start`, `on_the_clock` words each rule that ties a moment to time zero.

    Args:
        plan: A steel plan.
        choices: The machine of each operation, and their order.
    """

    def __init__(self, plan: Plan, choices: Choices) -> None:
        self.plan = plan
        self._choices = choices
        self._times = tidy_times(shop_of(plan), *choices)
        self._earliest = earliest_times(shop_of(plan), *choices)
        self.objective = round(self._times.objective, 9) if self._times.objective < math.inf else math.inf
        self.feasible = self.objective < math.inf

    @cached_property
    def schedule(self) -> pd.DataFrame:
        """The optimal times. Among equals, it has standard durations and the least waiting."""
        if not self.feasible:
            return pd.DataFrame(columns=SCHEDULE_COLUMNS)
        return schedule_frame(self.plan, self._choices.machine, self._times.start, self._times.end)

    @cached_property
    def earliest(self) -> pd.DataFrame:
        """The schedule in which everything happens as early as the rules allow."""
        if not self.feasible:
            return self.schedule
        network, times = self._earliest[:2]
        end = times[network.end_node] + network.end_offset
        return schedule_frame(self.plan, self._choices.machine, times[network.start_node], end)

    @cached_property
    def rules(self) -> pd.DataFrame:
        """Every hard rule."""
        network = self._earliest.network
        arcs = np.flatnonzero((network.price == np.inf) & (network.gap > -FAR / 2))
        return self._table(arcs[np.argsort(network.rule[arcs], kind="stable")])

    @cached_property
    def conflict(self) -> pd.DataFrame:
        """A cycle of rules whose gaps add up to more than zero. It is empty if there are valid times."""
        return self._table([] if self.feasible else self._chain(self._earliest.on_cycle))

    @cached_property
    def critical_path(self) -> pd.DataFrame:
        """A chain of rules whose gaps add up to the shortest makespan."""
        return self._table(self._chain(FINISH) if self.feasible else [])

    def _chain(self, last: int) -> list[int]:
        network, _, parent, _ = self._earliest
        arcs: list[int] = []
        node = last
        while parent[node] != NONE and not (arcs and node == last):
            arcs.append(parent[node])
            node = network.tail[parent[node]]
        if self.feasible:
            arcs += list(np.flatnonzero((network.tail == ORIGIN) & (network.head == node))[:1])
        return arcs[::-1]

    def _table(self, arcs: Iterable[int]) -> pd.DataFrame:
        network = self._earliest.network
        machines = list(self.plan.machine)
        moments: dict[int, Moment] = {ORIGIN: (TIME_ZERO, None, None), FINISH: ("makespan", None, None)}
        for op, (charge, _, step) in enumerate(operations(self.plan)):
            if (machine := self._choices.machine[op]) != NONE:
                visits = sum(machines[machine] in other.options for other in self.plan.charge[charge].steps)
                where = machines[machine] + (f" (step {step})" if visits > 1 else "")
                moments[network.end_node[op]] = f"{charge} ends on {where}", charge, step
                moments[network.start_node[op]] = f"{charge} starts on {where}", charge, step
        rows = []
        for arc in arcs:
            before = moments[network.tail[arc]][0]
            after, *place = moments[network.head[arc]]
            rows.append((RULES[network.rule[arc]], before, after, network.gap[arc] + 0.0, *place))
        columns = ["rule", "before", "after", "gap", "charge", "step"]
        table = pd.DataFrame(rows, columns=columns).astype({"step": "Int64", "gap": float}).round(9)
        if self.plan.start is not None:
            table["on_the_clock"] = [
                _on_the_clock(self.plan.clock, *rule) for rule in table[["before", "after", "gap"]].to_numpy()
            ]
        return table

    def __repr__(self) -> str:
        if self.feasible:
            return f"Timetable with objective {plain(self.objective)}."
        message = "No timetable: the rules ({rule}) on {charge} miss by {gap}.{limits}"
        return message.format(**in_words(self.conflict, self.plan.clock))


def _on_the_clock(clock: Clock, before: str, after: str, gap: float) -> str | None:
    if before == TIME_ZERO:
        return f"{after} at {clock.text(gap)} at the earliest"
    return f"{before} at {clock.text(-gap)} at the latest" if after == TIME_ZERO else None


def in_words(conflict: pd.DataFrame, clock: Clock = NO_CLOCK) -> dict[str, str]:
    """The first few names in its columns rule and charge, the sum of its gaps, and its clock times."""
    limits = conflict["on_the_clock"].dropna() if "on_the_clock" in conflict else []
    names = {own: ", ".join(conflict[own].dropna().unique()[:NAMES_SHOWN]) for own in ("rule", "charge")}
    return names | {"gap": clock.span(conflict.gap.sum()), "limits": "".join(f" {own}." for own in limits)}


def _require_steel(plan: object) -> None:
    if not isinstance(plan, Plan):
        raise TypeError(f"A timetable needs a steel plan, not {type(plan).__name__}.")


def _require_known(names: Iterable[str], known: Iterable[str], noun: str) -> None:
    for name in sorted(set(names) - set(known), key=str):
        raise ValueError(f"The plan has no {noun} {name!r}.{nearest(str(name), known)}")


def retime(plan: Plan, schedule: TableData) -> Timetable:
    """The best times for a schedule's machines and orders.

    Args:
        plan: A steel plan.
        schedule: A schedule table. Its times may be wrong: they only give the order on each machine, and
            each step's side of each downtime.
    """
    _require_steel(plan)
    return Timetable(plan, choices_of(plan, schedule))


def dispatch(plan: Plan, charges: Sequence[str] | None = None) -> Timetable:
    """A timetable by a simple rule: each charge in turn takes the machines that finish it first.

    Args:
        plan: A steel plan.
        charges: Every charge's name once, in the order of entering. The default is row order.
    """
    _require_steel(plan)
    charges = list(plan.charge if charges is None else charges)
    _require_known(charges, plan.charge, "charge")
    if wrong := [name for name in plan.charge if charges.count(name) != 1]:
        raise ValueError(f"The order must name each charge once, but does not for {', '.join(wrong[:10])}.")
    casters = pd.Index(list(plan.machine)).get_indexer(list(balanced_casters(plan).values()))
    entering = pd.Index(list(plan.charge)).get_indexer(charges)
    return Timetable(plan, Choices(*first_free_machines(shop_of(plan), entering, casters)))


def timetable(plan: Plan, sequences: Mapping[str, Sequence[str]]) -> Timetable:
    """The best times when each machine takes these charges in this order.

    Where machines share a line or a resource, charges that these orders leave open take turns by their place
    in the lists.

    Args:
        plan: A steel plan.
        sequences: The charges of each machine, such as `{"CV1": ["H1", "H2"], ...}`. Name a charge once for
            each step that it does there.
    """
    _require_steel(plan)
    _require_known(sequences, plan.machine, "machine")
    _require_known((name for charges in sequences.values() for name in charges), plan.charge, "charge")
    visits: dict[str, list[tuple[int, str]]] = {name: [] for name in plan.charge}
    for machine, charges in sequences.items():
        for place, name in enumerate(charges):
            visits[name].append((place, machine))
    rows: list[dict[str, Any]] = []
    for name, charge in plan.charge.items():
        left = sorted(visits[name])
        previous = None
        for step in charge.steps:
            open_to = [previous] if step.same_machine else step.options
            if visit := next((visit for visit in left if visit[1] in open_to), None):
                left.remove(visit)
                rows.append({"charge": name, "step": step.number, "machine": visit[1], "start": visit[0]})
                previous = visit[1]
        if left:
            raise ValueError(f"No step of {name} is left for {left[0][1]}.")
    return retime(plan, [row | {"start": rank, "end": rank} for rank, row in enumerate(_in_turn(rows))])


def _in_turn(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """One order of all rows that agrees with every route and every machine's list, if there is one."""
    by_machine = sorted(range(len(rows)), key=lambda index: (rows[index]["machine"], rows[index]["start"]))
    graph: TopologicalSorter[int] = TopologicalSorter({index: [] for index in range(len(rows))})
    for column, indices in ("charge", range(len(rows))), ("machine", by_machine):
        for before, after in pairwise(indices):
            if rows[before][column] == rows[after][column]:
                graph.add(after, before)
    try:
        graph.prepare()
    except CycleError:  # the engine will name the conflict
        return [rows[index] for index in by_machine]
    order: list[int] = []
    ready = list(graph.get_ready())
    while ready:
        order.append(min(ready, key=lambda index: (rows[index]["start"], index)))
        ready.remove(order[-1])
        graph.done(order[-1])
        ready += graph.get_ready()
    return [rows[index] for index in order]
