"""For each operation, the time that must pass before it (its head) and after it (its tail)."""

import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from scc_kit.core.base_plan import once_per_plan
from scc_kit.core.parts import Charge, Option
from scc_kit.core.plan import Plan, ways_on

ByMachine = dict[str, float]
Move = tuple[int, str, int, str, float]  # from a step and machine, to a step and machine, and the travel time


@dataclass(frozen=True)
class Span:
    """An operation that every schedule has, with the least of each time over its machines."""

    charge: str
    machines: frozenset[str]
    resource: str | None  # if it needs this one on every machine
    head: float
    work: float
    tail: float  # until its own charge is finished
    index: int = 0  # in the charge's steps


class Batch(NamedTuple):
    """What is cast in one go: a cast, or a charge without one."""

    charges: tuple[str, ...]
    casters: tuple[str, ...]


@once_per_plan
def _ways(plan: Plan) -> dict[str, tuple[list[dict[str, Option]], list[Move]]]:
    """Each charge's options and moves. Steps on the same machines share the work of finding them."""
    known: dict[object, list[Move]] = {}
    ways = {}
    for name, charge in plan.charge.items():
        options = [plan.options(charge, index) for index in range(len(charge.steps))]
        moves: list[Move] = []
        for index, step in enumerate(charge.steps[1:]):
            key = index, step.same_machine, *map(tuple, options[index : index + 2 + step.transfer])
            if key not in known:
                known[key] = [
                    (index, a, index + steps, b, time) for a, steps, b, time in ways_on(plan, charge, index)
                ]
            moves += known[key]
        ways[name] = options, moves
    return ways


def _tails(work: list[ByMachine], moves: list[Move]) -> list[ByMachine]:
    """The least time from the end of each step to the end of the last."""
    tail = [dict.fromkeys(by, math.inf) for by in work[:-1]] + [dict.fromkeys(work[-1], 0.0)]
    for index, origin, later, target, travel in reversed(moves):
        tail[index][origin] = min(tail[index][origin], travel + work[later][target] + tail[later][target])
    return tail


class HeadsAndTails:
    """Least times if no charge had to queue, except behind those that must be cast before it.

    A step counts its `min_time`, plus `share` of the way from there to its standard time.
    Unless `chained`, each charge is on its own.
    """

    def __init__(self, plan: Plan, share: float = 0.0, chained: bool = True) -> None:
        self.plan, self.share = plan, share
        self.spans: dict[str, list[Span]] = {}
        self.casting: dict[str, ByMachine] = {}  # each charge's least casting time
        self.arrival: dict[str, ByMachine] = {}  # its earliest casting start
        self.first_stage: dict[str, Span] = {}  # the operation whose end starts its sojourn
        self.least_sojourn: dict[str, float] = dict.fromkeys(plan.charge, 0.0)  # if it has a limit
        self.after: dict[str, float] = dict.fromkeys(plan.charge, 0.0)  # casting that must follow its own
        self._overrides: dict[str, ByMachine] = defaultdict(dict)
        for before, after, time in plan.setups.itertuples(index=False):
            self._overrides[after][before] = time
        for charge in plan.charge.values():
            self._walk(charge)
        self.links: list[tuple[str, str, float]] = []  # a charge, the one cast after it, and the least gap
        if chained:
            self._chain_casts()

    def _walk(self, charge: Charge) -> None:
        plan = self.plan
        options, moves = _ways(plan)[charge.name]
        work = [{m: o.min_time + self.share * (o.time - o.min_time) for m, o in by.items()} for by in options]
        head = [dict.fromkeys(by, math.inf if at else charge.release) for at, by in enumerate(options)]
        for index, origin, later, target, travel in moves:
            leaves = max(head[index][origin], plan.machine[origin].available) + work[index][origin]
            head[later][target] = min(head[later][target], leaves + travel)
        head = [{m: max(time, plan.machine[m].available) for m, time in by.items()} for by in head]
        tail = _tails(work, moves)
        optional = {index + 1 for index, _, later, _, _ in moves if later == index + 2}
        self.casting[charge.name] = work[-1]
        self.arrival[charge.name] = head[-1]
        self.spans[charge.name] = []
        for index in sorted(set(range(len(options))) - optional):
            resources = {option.resource for option in options[index].values()}
            before, during, after = (min(times[index].values()) for times in (head, work, tail))
            resource = resources.pop() if len(resources) == 1 else None
            span = Span(charge.name, frozenset(options[index]), resource, before, during, after, index)
            self.spans[charge.name].append(span)
            if index == charge.first_stage_end:
                self.first_stage[charge.name] = span
        if charge.max_sojourn is not None:
            until_casting = _tails([*work[:-1], dict.fromkeys(work[-1], 0.0)], moves)
            self.least_sojourn[charge.name] = min(until_casting[charge.first_stage_end].values())

    def least_setup(self, cast: str) -> float:
        """The least setup before a cast, over the casts that could directly precede it."""
        plan, own = self.plan, self.plan.cast[cast]
        if cast not in self._overrides:
            return own.setup
        before: list[str] = []
        for other in plan.cast.values():
            if other is own and not plan.free_cast_order:
                break
            if other is not own and set(other.casters) & set(own.casters):
                if not plan.free_cast_order and len(own.casters) == 1 and other.casters == own.casters:
                    before.clear()
                before.append(other.name)
        return min((plan.setup_time(other, cast) for other in before), default=0.0)

    def _chain_casts(self) -> None:
        plan = self.plan
        queues: dict[str, list[str]] = defaultdict(list)
        for cast in plan.cast.values():
            if len(cast.casters) == 1 and not plan.free_cast_order:
                queues[cast.casters[0]].append(cast.name)
        follows = {before: after for queue in queues.values() for before, after in pairwise(queue)}
        links = self.links
        for cast in plan.cast.values():
            links += [(before, after, 0.0) for before, after in pairwise(cast.charges)]
            if later := follows.get(cast.name):
                links.append((cast.charges[-1], plan.cast[later].charges[0], self.least_setup(later)))
        for before, after, gap in links:
            for caster, start in self.arrival[before].items():
                ready = start + self.casting[before][caster] + gap
                self.arrival[after][caster] = max(self.arrival[after][caster], ready)
        for before, after, gap in reversed(links):
            self.after[before] = gap + min(self.casting[after].values()) + self.after[after]

    def earliest_end(self, charge: str) -> float:
        return min(start + self.casting[charge][caster] for caster, start in self.arrival[charge].items())

    def batches(self) -> list[Batch]:
        loose = (name for name, charge in self.plan.charge.items() if charge.cast is None)
        casts = [Batch(cast.charges, cast.casters) for cast in self.plan.cast.values()]
        return casts + [Batch((name,), tuple(self.casting[name])) for name in loose]
