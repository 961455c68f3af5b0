"""The horizon, and the time window of every start and end. Each big-M is a difference of two of these."""

import math
from collections.abc import Iterator, Mapping
from itertools import pairwise

from scc_kit.milp.precedence.layout import Layout

ROUNDS = 8  # every round gives valid windows, and later ones rarely narrow them
SLACK = 1e-4  # so that rounding cannot cut off the schedule that set the ceiling
Moment = tuple[str, int]  # "start" or "end", and the operation
Rule = tuple[Moment, Moment, float]  # the second comes at least this long after the first


def horizon(layout: Layout, ceiling: float = math.inf, last_date: float = 0.0, pauses: float = 0.0) -> float:
    """A time by which some optimal schedule has ended, if the optimum is at most `ceiling`.

    After the last date that can hold work back, a stretch with no transport, no setup and no step within
    its standard time can be cut out of a schedule. That breaks no rule and raises no term. A model with rules
    of its own gives their `last_date`, and the `pauses` that they may add.
    """
    plan = layout.plan
    dates = [machine.available for machine in plan.machine.values()]
    dates += [end for machine in plan.machine.values() for _, end in machine.downtime]
    dates += [charge.release for charge in plan.charge.values()]
    if plan.weights["earliness"]:
        dates += [charge.due for charge in plan.charge.values() if charge.due is not None]
    work = sum(max(option.time for option in own.options.values()) for own in layout.operations)
    moves = map(layout.moves, range(len(layout.operations)))
    travel = sum(max(move.time for move in own) for own in moves if own)
    setups = {name: cast.setup for name, cast in plan.cast.items()}
    for _, later, time in plan.setups.itertuples(index=False):
        setups[later] = max(setups[later], time)
    one_by_one = max(last_date, *dates) + work + travel + sum(setups.values()) + pauses
    weight = plan.weights["makespan"]
    return min(one_by_one, ceiling / weight + SLACK) if weight else one_by_one


class Windows:
    """`earliest` and `latest` hold in some optimal schedule. `tail` is the least time to the makespan."""

    def __init__(
        self,
        layout: Layout,
        ceiling: float = math.inf,
        not_before: Mapping[int, float] | None = None,
        last_date: float = 0.0,
        pauses: float = 0.0,
    ) -> None:
        plan, rules = layout.plan, list(_rules(layout))
        self.horizon = horizon(layout, ceiling, last_date, pauses)
        moments = [(edge, op) for op in range(len(layout.operations)) for edge in ("start", "end")]
        self.earliest, self.tail = dict.fromkeys(moments, 0.0), dict.fromkeys(moments, 0.0)
        for op, own in enumerate(layout.operations):
            if not layout.is_optional(op):
                self.earliest["start", op] = min(plan.machine[machine].available for machine in own.options)
        for op, time in (not_before or {}).items():
            self.earliest["start", op] = max(self.earliest["start", op], time)
        spare = dict.fromkeys(moments, 0.0)  # from the latest time to the horizon
        for name, charge in plan.charge.items():
            first = "start", layout.route[name][0]
            self.earliest[first] = max(self.earliest[first], charge.release)
            limits = [self.horizon, math.inf if charge.deadline is None else charge.deadline]
            if charge.due is not None and plan.weights["tardiness"]:
                limits.append(charge.due + ceiling / plan.weights["tardiness"] + SLACK)
            spare["end", layout.route[name][-1]] = self.horizon - min(limits)
        backward = [(after, before, gap) for before, after, gap in reversed(rules)]
        _push(self.earliest, rules)
        _push(self.tail, backward)
        _push(spare, backward)
        # An empty window becomes a point. The constraints that emptied it then make the model infeasible.
        self.latest = {at: max(self.earliest[at], self.horizon - spare[at]) for at in moments}

    def of(self, moment: Moment) -> tuple[float, float]:
        return self.earliest[moment], self.latest[moment]


def _push(times: dict[Moment, float], rules: list[Rule]) -> None:
    for _ in range(ROUNDS):
        before_round = dict(times)
        for before, after, gap in rules:
            times[after] = max(times[after], times[before] + gap)
        if times == before_round:
            return


def _rules(layout: Layout) -> Iterator[Rule]:
    """Rules that hold on any machines and in any order."""
    for op, own in enumerate(layout.operations):
        optional, options = layout.is_optional(op), own.options.values()
        yield ("start", op), ("end", op), 0.0 if optional else min(option.min_time for option in options)
        yield ("end", op), ("start", op), -max(option.max_time for option in options)
        if not own.is_last:
            yield ("end", op), ("start", op + 1), 0.0 if optional else min(m.time for m in layout.moves(op))
    neighbours = {before: (after, setup) for before, after, setup in layout.settled_neighbours()}
    for castings in layout.castings.values():
        for op, following in zip(castings, [*castings[1:], None], strict=True):
            yield ("start", op), ("end", op), min(o.min_time for o in layout.operations[op].options.values())
            if following is not None:
                yield ("end", op), ("start", following), 0.0
            elif op in neighbours:
                yield ("end", op), ("start", neighbours[op][0]), neighbours[op][1]
        yield from ((("start", after), ("end", before), 0.0) for before, after in pairwise(castings))
    for name, charge in layout.plan.charge.items():
        first, last = layout.route[name][charge.first_stage_end], layout.route[name][-1]
        if charge.max_sojourn is not None and not layout.is_optional(first):
            yield ("start", last), ("end", first), -charge.max_sojourn
