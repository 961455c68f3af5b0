"""What maintenance must add to the makespan."""

from collections.abc import Iterator
from itertools import pairwise

from scc_kit.core.bounds.bottlenecks import Workload
from scc_kit.core.bounds.heads_tails import HeadsAndTails
from scc_kit.core.parts import Machine

SLACK = 1e-6  # work that overruns by rounding alone still fits


def downtime_bounds(times: HeadsAndTails) -> Iterator[tuple[str, Workload]]:
    """A bound from each caster and stage that has downtime. `times` must be the shortest ones."""
    plan = times.plan
    for caster in (machine for machine in plan.machine.values() if machine.downtime):
        casts = [cast for cast in plan.cast.values() if tuple(cast.casters) == (caster.name,)]
        ends: list[float] = []
        for cast in casts:  # it cannot break, so it must fit between two downtimes
            length = sum(times.casting[name][caster.name] for name in cast.charges)
            start = times.arrival[cast.charges[0]][caster.name]
            if ends and not plan.free_cast_order:
                start = max(start, ends[-1] + times.least_setup(cast.name))
            for since, until in caster.downtime:
                if start < until and since < start + length - SLACK and length > 0:
                    start = until
            ends.append(start + length)
        if ends:
            yield caster.name, Workload(0.0, max(ends), 0.0)
    for stage in plan.stages:
        machines = {name: machine for name, machine in plan.machine.items() if machine.stage == stage}
        spans = [span for own in times.spans.values() for span in own if span.machines <= machines.keys()]
        if spans and any(machine.downtime for machine in machines.values()):
            head = min(span.head for span in spans)
            end = _done_by(list(machines.values()), head, sum(span.work for span in spans))
            tail = min(span.tail + times.after[span.charge] for span in spans)
            yield stage, Workload(head, end - head, tail)


def _done_by(machines: list[Machine], start: float, work: float) -> float:
    """When the machines have been up for `work` between them, counting from `start`."""
    edges = {time for m in machines for window in ((0.0, m.available), *m.downtime) for time in window}
    for since, until in pairwise([start, *sorted(time for time in edges if time > start), float("inf")]):
        up = sum(m.available <= since and not any(a <= since < b for a, b in m.downtime) for m in machines)
        if up and work <= up * (until - since) + SLACK:
            break  # at the latest in the last stretch, which has no end
        work -= up * (until - since)
    return since + work / up
