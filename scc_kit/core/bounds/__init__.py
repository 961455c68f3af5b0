"""Lower bounds: values that no schedule of a plan can beat."""

import math
from collections.abc import Iterator

import pandas as pd

from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.core.base_plan import once_per_plan
from scc_kit.core.bounds.aluminium import aluminium_bounds
from scc_kit.core.bounds.bottlenecks import MOST_GROUPS, Workload, busiest, groups, shared_out
from scc_kit.core.bounds.downtime import downtime_bounds
from scc_kit.core.bounds.due import due_date_bound
from scc_kit.core.bounds.heads_tails import HeadsAndTails
from scc_kit.core.bounds.prices import priced_bound
from scc_kit.core.bounds.waiting import forced_waiting
from scc_kit.core.check import AnyPlan, require_plan
from scc_kit.core.plan import Plan

Row = tuple[str, str, Workload]


@once_per_plan
def shortest_times(plan: Plan) -> HeadsAndTails:
    return HeadsAndTails(plan)


def _shortening_cost(plan: Plan) -> float:
    """Shortening a step saves at most as much makespan, and costs deviation: this share of the saving."""
    return min(1.0, plan.weights["deviation"] / plan.weights["makespan"]) if plan.weights["makespan"] else 0.0


def _by_caster(times: HeadsAndTails) -> Iterator[Row]:
    plan = times.plan
    setup = {name: times.least_setup(name) for name in plan.cast}
    for casters in list(dict.fromkeys(cast.casters for cast in plan.cast.values()))[:MOST_GROUPS]:
        casts = [cast for cast in plan.cast.values() if set(cast.casters) <= set(casters)]
        heads = sorted(min(times.arrival[cast.charges[0]].values()) for cast in casts)
        work = sum(
            setup[cast.name] + min(sum(times.casting[name][m] for name in cast.charges) for m in cast.casters)
            for cast in casts
        )
        saved = sorted(-setup[cast.name] for cast in casts)  # a caster's first cast needs no setup
        available = sorted(plan.machine[caster].available for caster in casters)
        head, work, saving = shared_out(heads, work, saved, available)
        bound = Workload(head, work + saving, 0.0)
        for name in (name for cast in casts for name in cast.charges):
            casting = min(times.casting[name].values())
            chain = Workload(times.earliest_end(name) - casting, casting + times.after[name], 0.0)
            bound = chain if sum(chain) > sum(bound) + 1e-9 else bound
        yield "caster", ", ".join(casters), bound


@once_per_plan
def _rows(plan: Plan) -> list[Row]:
    share = _shortening_cost(plan)
    times = HeadsAndTails(plan, share) if share else shortest_times(plan)
    rows = list(_by_caster(times))
    for group in groups(plan, [span for spans in times.spans.values() for span in spans]):
        jobs = [Workload(span.head, span.work, span.tail + times.after[span.charge]) for span in group.spans]
        job = busiest(jobs, group.available)
        is_new = len(group.available) > 1 or ("caster", group.name) not in [row[:2] for row in rows]
        if is_new or sum(job) > max(sum(row[2]) for row in rows):
            rows.append((group.kind, group.name, job))
    if "downtime" in plan.features():
        rows += [("downtime", name, job) for name, job in downtime_bounds(shortest_times(plan))]
    last = max((spans[-1] for spans in times.spans.values()), key=lambda span: span.head + span.work)
    return [*rows, ("charge", last.charge, Workload(0.0, last.head + last.work, 0.0))]


def bound_table(plan: AnyPlan) -> pd.DataFrame:
    """A bound on the makespan from each stage, line, resource and caster, the strongest first.

    `head` must pass before it can start, `work` is its load for each machine, and `tail` must follow.
    With a deviation weight, the times include what shortening a step would cost.
    """
    require_plan(plan)
    if isinstance(plan, AluminiumPlan):
        table = pd.DataFrame(aluminium_bounds(plan).items(), columns=["name", "bound"])
    else:
        rows = [(kind, name, *job, sum(job)) for kind, name, job in _rows(plan)]
        table = pd.DataFrame(rows, columns=["kind", "name", "head", "work", "tail", "bound"])
    return table.sort_values("bound", ascending=False, kind="stable", ignore_index=True).round(6)


def _all_whole(plan: Plan) -> bool:
    """Whether the shortest makespan, without the rules that the bounds ignore, is a whole number."""
    steps = {charge.route: charge.steps for charge in plan.charge.values()}.values()
    options = {option for route in steps for step in route for option in step.options.values()}
    numbers = [own.min_time + _shortening_cost(plan) * (own.time - own.min_time) for own in options]
    numbers += [machine.available for machine in plan.machine.values()]
    numbers += [charge.release for charge in plan.charge.values()]
    numbers += [time for machine in plan.machine.values() for window in machine.downtime for time in window]
    numbers += [*(cast.setup for cast in plan.cast.values()), *plan.setups.time, *plan.transport.time]
    return all(number == round(number) for number in numbers)


@once_per_plan
def _lower_bound(plan: AnyPlan) -> float:
    if isinstance(plan, AluminiumPlan):
        return float(max(aluminium_bounds(plan).values()))
    length = 0.0  # the weighted makespan and deviation
    if plan.weights["makespan"]:
        makespan = max(sum(job) for _, _, job in _rows(plan))
        length = plan.weights["makespan"] * (math.ceil(makespan - 1e-6) if _all_whole(plan) else makespan)
    waiting = plan.weights["waiting"] and plan.weights["waiting"] * forced_waiting(shortest_times(plan))
    bounds = [length + waiting]
    priced = plan.weights["earliness"] or plan.weights["tardiness"]
    if priced and any(charge.due is not None for charge in plan.charge.values()):
        bounds.append(round(due_date_bound(shortest_times(plan), length), 7) + waiting)
        bounds.append(length + math.floor(100 * priced_bound(shortest_times(plan))) / 100)
    return round(max(bounds), 9)


def lower_bound(plan: AnyPlan) -> float:
    """No schedule has a lower objective: the makespan's bound, and what due dates and waiting must add."""
    require_plan(plan)
    return _lower_bound(plan)
