"""Proofs, in plain words, that a plan has no schedule."""

import math
from collections.abc import Iterator

from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.core.base_plan import counted, once_per_plan
from scc_kit.core.bounds import shortest_times
from scc_kit.core.bounds.aluminium import aluminium_impossibilities
from scc_kit.core.bounds.bottlenecks import Workload, busiest, groups
from scc_kit.core.bounds.heads_tails import HeadsAndTails
from scc_kit.core.check import AnyPlan
from scc_kit.core.parts import Cast
from scc_kit.core.report import TOLERANCE

FIRST_CHARGES_TRIED = 50  # of a cast, which keeps the test of its feed linear


@once_per_plan
def _reasons(plan: AnyPlan) -> list[str]:
    if isinstance(plan, AluminiumPlan):
        return aluminium_impossibilities(plan)
    if not plan.features() & {"deadlines", "sojourn limits"}:
        return []
    times = shortest_times(plan)
    starved = filter(None, (_starved(times, cast) for cast in plan.cast.values()))
    return list(_single_charges(times)) or [*starved, *_overloaded(times)]


def impossibilities(plan: AnyPlan) -> list[str]:
    """Proved reasons why the plan has no schedule. An empty list does not prove that it has one."""
    return list(_reasons(plan))


def _single_charges(times: HeadsAndTails) -> Iterator[str]:
    clock = times.plan.clock
    for charge in times.plan.charge.values():
        least = times.least_sojourn[charge.name]
        if charge.max_sojourn is not None and least > charge.max_sojourn + TOLERANCE:
            yield (
                f"{charge.name} has a sojourn limit of {clock.span(charge.max_sojourn)}, but its route takes "
                f"at least {clock.span(least)} from the end of its first stage to its last step."
            )
        end = times.earliest_end(charge.name)
        if charge.deadline is not None and end > charge.deadline + TOLERANCE:
            release = f"a release at {clock.text(charge.release)} and " if charge.release else ""
            limits = f"{release}a deadline of {clock.text(charge.deadline)}"
            yield f"{charge.name} has {limits}, but cannot end before {clock.text(end)}."


def _starved(times: HeadsAndTails, cast: Cast) -> str | None:
    """Sojourn limits tie the first stage of a run of charges to a window round their casting."""
    plan = times.plan
    charges = [plan.charge[name] for name in cast.charges]
    for first in range(0, len(charges), 1 + len(charges) // FIRST_CHARGES_TRIED):
        machines: set[str] = set()
        casting, limit, quickest, nearest = 0.0, -math.inf, math.inf, math.inf
        for count, charge in enumerate(charges[first:], 1):
            if charge.max_sojourn is None or charge.first_stage_end == len(charge.steps) - 1:
                break
            span = times.first_stage[charge.name]
            machines |= span.machines
            limit, quickest = max(limit, charge.max_sojourn), min(quickest, span.work)
            nearest = min(nearest, times.least_sojourn[charge.name])
            needed, window = (math.ceil(count / len(machines)) - 1) * quickest, casting + limit - nearest
            if needed > window + TOLERANCE:
                return (
                    f"The first stage cannot feed cast {cast.name}. Even at the slowest casting, "
                    f"the sojourn limits make {charges[first].name} to {charge.name} leave that stage within "
                    f"{plan.clock.span(window)}, but {counted(len(machines), 'machine')} "
                    f"({', '.join(sorted(machines))}) cannot deliver {count} charges "
                    f"in less than {plan.clock.span(needed)}."
                )
            casting += max(charge.steps[-1].options[caster].max_time for caster in cast.casters)
    return None


def _overloaded(times: HeadsAndTails) -> Iterator[str]:
    """With each deadline taken off the tails, a bound above zero is a lateness that nothing can avoid."""
    plan = times.plan
    deadline = {c.name: c.deadline for c in plan.charge.values() if c.deadline is not None}
    for group in groups(plan, [span for name in deadline for span in times.spans[name]]):
        jobs = [Workload(span.head, span.work, span.tail - deadline[span.charge]) for span in group.spans]
        if (late := sum(busiest(jobs, group.available))) > TOLERANCE:
            lateness = f"{late:.6g}" if plan.start is None else plan.clock.span(late)
            yield (
                f"The deadlines ask more than {group.kind} {group.name} can do: "
                f"some charge must end at least {lateness} after its deadline."
            )
