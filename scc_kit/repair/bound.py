"""The open steps as an ordinary plan, in which the past is only a delay."""

from dataclasses import replace

import pandas as pd

from scc_kit.core.bounds import lower_bound
from scc_kit.core.plan import Plan
from scc_kit.repair.anchors import unit_of
from scc_kit.repair.remainder import Job, Remainder
from scc_kit.repair.unavoidable import Unavoidable


def open_plan(remainder: Remainder, unavoidable: Unavoidable, breaks: set[str]) -> Plan | None:
    """A relaxation: it has no limits, and a running cast may pause before its next charge."""
    jobs = {name: _open_part(job) for name, job in remainder.jobs.items() if job.is_open}
    if not jobs:
        return None
    pieces = []
    for piece in remainder.pieces(breaks):
        if piece[0] not in jobs:
            casters = remainder.jobs[piece[0]].casters
            jobs |= {name: _on(jobs[name], casters[0]) for name in piece[1:]}
        if names := [name for name in piece if name in jobs]:
            pieces.append(names)
    plan = remainder.as_plan(jobs.values(), pieces, machines=_machines(remainder))
    first = {name: len(remainder.jobs[name].steps) - len(job.steps) for name, job in jobs.items()}
    release = {name: min(unavoidable.starts[name][index].values()) for name, index in first.items()}
    return plan.replace(charges=plan.charges.assign(release=plan.charges["charge"].map(release)))


def _open_part(job: Job) -> Job:
    """Without its anchor, and without a transfer straight after that, as no route can begin with one."""
    steps = job.steps[job.anchor is not None :]
    steps = steps[steps[0].transfer :]
    return replace(job, steps=(replace(steps[0], same_machine=False), *steps[1:]))


def _on(job: Job, caster: str) -> Job:
    casting = job.steps[-1]
    return replace(job, steps=(*job.steps[:-1], replace(casting, options={caster: casting.options[caster]})))


def _machines(remainder: Remainder) -> pd.DataFrame:
    plan = remainder.plan
    busy = dict(remainder.anchors.busy_until)
    for anchor in remainder.anchors.by_charge.values():
        unit = unit_of(plan, anchor.row.machine)
        busy[unit] = max(busy.get(unit, 0.0), anchor.earliest_end)
    available = [
        max(machine.available, remainder.past.now, busy.get(unit_of(plan, name), 0.0))
        for name, machine in plan.machine.items()
    ]
    return plan.machines.assign(available=available)


def least_objective(remainder: Remainder, unavoidable: Unavoidable, breaks: set[str]) -> float:
    """No repair with these breaks has a lower objective, counted as in `Timed`."""
    plan = remainder.plan
    ends = [anchor.earliest_end for anchor in remainder.anchors.by_charge.values()]
    bound = plan.weights["makespan"] * max([remainder.past_end, *ends])
    if (rest := open_plan(remainder, unavoidable, breaks)) is not None:
        bound = max(bound, lower_bound(rest))
    for name, job in remainder.jobs.items():
        if job.anchor is not None and job.is_open and not job.steps[1].transfer:
            here = job.anchor.row.machine
            starts = unavoidable.starts[name][1].items()
            leaves = min(start - plan.transport_time(here, there) for there, start in starts)
            bound += plan.weights["waiting"] * max(0.0, leaves - max(job.pinned, job.anchor.latest_end))
    return bound
