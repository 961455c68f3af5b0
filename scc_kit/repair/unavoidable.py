"""Harm that is proved without a solver: what a charge must miss even if no other open step is in its way."""

import math
from typing import NamedTuple

import numpy as np

from scc_kit.core.bounds import shortest_times
from scc_kit.core.plan import Plan
from scc_kit.core.report import TOLERANCE
from scc_kit.repair.anchors import unit_of
from scc_kit.repair.pins import BREAK, DEADLINE, KINDS, LEAVE, SOJOURN
from scc_kit.repair.remainder import Job, Remainder

ByMachine = dict[str, float]


class Harm(NamedTuple):
    """How many rules a repair gives up. Any number of breaks is better than one more lifted limit."""

    limits: int
    breaks: int


class Unavoidable:
    """`lifted` is by [kind, charge]. `breaks` counts the running casts that must break somewhere."""

    def __init__(self, remainder: Remainder) -> None:
        self.remainder = remainder
        self.plan = remainder.plan
        self._kept_until = {
            unit_of(self.plan, anchor.row.machine): anchor.earliest_end
            for anchor in remainder.anchors.by_charge.values()
            if anchor.keeps_machine
        }
        self.starts = {name: self._earliest_starts(job) for name, job in remainder.jobs.items()}
        self._cast_in_order()
        self.lifted = np.zeros((KINDS, len(remainder.jobs)), bool)
        for charge, (name, job) in enumerate(remainder.jobs.items()):
            self.lifted[BREAK, charge] = name in remainder.broken
            self.lifted[SOJOURN, charge] = self._misses_sojourn(job, self.starts[name])
            self.lifted[DEADLINE, charge] = self._earliest_end(name) > job.deadline + TOLERANCE
            self.lifted[LEAVE, charge] = self._cannot_leave(job, self.starts[name])
        self.breaks = sum(map(self._must_break, remainder.pieces(())))

    def _earliest_starts(self, job: Job) -> list[ByMachine]:
        """For each step. A step that the charge cannot reach on a machine starts there at infinity."""
        starts: list[ByMachine] = []
        for index, step in enumerate(job.steps):
            if index == 0 and job.anchor is not None:
                starts.append({job.anchor.row.machine: job.pinned})
                continue
            starts.append({})
            for here, option in step.options.items():
                arrival = min(self._arrivals(job, starts, index, here), default=math.inf if index else 0.0)
                kept = self._kept_until.get(unit_of(self.plan, here), 0.0)
                ready = max(arrival, kept, self.remainder.ready(job, index, here))
                starts[index][here] = _clear_of_downtime(self.plan, here, ready, option.min_time)
        return starts

    def _arrivals(self, job: Job, starts: list[ByMachine], index: int, here: str) -> list[float]:
        origins = [(index - 1, there) for there in starts[index - 1]] if index else []
        if job.steps[index].same_machine:
            origins = [origin for origin in origins if origin[1] == here]
        elif index and job.steps[index - 1].transfer:
            origins += [(index - 2, there) for there in starts[index - 2] if self.plan.same_line(there, here)]
        return [
            starts[at][there] + job.steps[at].options[there].min_time + self.plan.transport_time(there, here)
            for at, there in origins
        ]

    def _cast_in_order(self) -> None:
        for names in self.remainder.casts.values():
            ended = 0.0
            for name in names:
                job = self.remainder.jobs[name]
                for here, start in self.starts[name][-1].items() if job.is_open else ():
                    length = job.steps[-1].options[here].min_time
                    self.starts[name][-1][here] = _clear_of_downtime(
                        self.plan, here, max(start, ended), length
                    )
                ended = self._earliest_end(name)

    def _earliest_end(self, name: str) -> float:
        options = self.remainder.jobs[name].steps[-1].options
        return min(start + options[here].min_time for here, start in self.starts[name][-1].items())

    def _misses_sojourn(self, job: Job, starts: list[ByMachine]) -> bool:
        if job.sojourn == math.inf:
            return False
        if job.anchor is None or job.sojourn_from:
            return shortest_times(self.plan).least_sojourn[job.charge.name] > job.sojourn + TOLERANCE
        tapped = 0.0 if job.sojourn_from is None else max(job.anchor.latest_end, job.pinned)
        return min(starts[-1].values()) > tapped + job.sojourn + TOLERANCE

    def _cannot_leave(self, job: Job, starts: list[ByMachine]) -> bool:
        if job.anchor is None or job.anchor.leave_by == math.inf:
            return False
        here = job.anchor.row.machine
        onward = list(starts[1].items())
        if job.steps[1].transfer:
            onward += [
                (there, start) for there, start in starts[2].items() if self.plan.same_line(here, there)
            ]
        leaves = min(start - self.plan.transport_time(here, there) for there, start in onward)
        return leaves > job.anchor.leave_by + TOLERANCE

    def _must_break(self, piece: list[str]) -> bool:
        """Whether a running cast runs out of steel at its slowest, or into a downtime at its quickest."""
        head = self.remainder.jobs[piece[0]]
        if head.is_open or head.anchor is None:
            return False
        caster = head.anchor.row.machine
        soonest = head.pinned + head.steps[-1].options[caster].min_time
        latest = head.pinned + head.steps[-1].options[caster].max_time
        for name in piece[1:]:
            option = self.remainder.jobs[name].steps[-1].options[caster]
            soonest = max(soonest, self.starts[name][-1][caster])
            if _clear_of_downtime(self.plan, caster, soonest, option.min_time) > latest + TOLERANCE:
                return True
            soonest += option.min_time
            stops = [opens for opens, closes in self.plan.machine[caster].downtime if opens >= head.pinned]
            latest = min([latest + option.max_time, *stops])
        return False


def _clear_of_downtime(plan: Plan, machine: str, start: float, length: float) -> float:
    for opens, closes in plan.machine[machine].downtime:
        if start < closes - TOLERANCE and start + length > opens + TOLERANCE:
            start = closes
    return start
