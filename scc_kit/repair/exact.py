"""The precedence model of a repair: anchors stay put, and a binary says whether each limit is lifted."""

import math
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Any

import pyomo.environ as pyo

from scc_kit.core.plan import Plan
from scc_kit.core.report import Entry, entries
from scc_kit.milp import precedence
from scc_kit.milp.precedence.draft import Draft, Time
from scc_kit.milp.precedence.layout import Occupation, layout_of
from scc_kit.milp.precedence.windows import Windows
from scc_kit.repair.anchors import unit_of
from scc_kit.repair.past import Key
from scc_kit.repair.pins import ASIDE, BREAK, DEADLINE, LEAVE, SOJOURN
from scc_kit.repair.remainder import Job, Remainder
from scc_kit.repair.unavoidable import Harm, Unavoidable

Expression = Any  # of Pyomo, or a number


def model_plan(remainder: Remainder, names: Iterable[str], may_break: bool) -> Plan:
    """These jobs as a plan. Where casts may break, each casting is a cast, and `Model` joins them.

    With only some of the jobs it is a relaxation, if they begin their casts. Each setup is then its least.
    """
    jobs = {name: remainder.jobs[name] for name in names}
    cut = ([name for name in piece if name in jobs] for piece in remainder.pieces(jobs if may_break else ()))
    pieces = sorted(filter(None, cut), key=lambda piece: jobs[piece[0]].is_open)
    setups = {(row["from"], row["to"]): row["time"] for row in remainder.setup_rows(pieces)}
    casts = [{"cast": piece[0], "setup": remainder.setup(piece[0])} for piece in pieces]
    if len(jobs) < len(remainder.jobs):
        least = remainder.plan.setups.groupby("to")["time"].min()
        setups = {}
        for row, piece in zip(casts, pieces, strict=True):
            row["setup"] = min(remainder.setup(piece[0]), least.get(remainder.cast_of(piece[0]), math.inf))
    if may_break:
        setups |= {pair: 0.0 for pair in _breakable(remainder) if pair[1] in jobs}
    rows = [{"from": before, "to": after, "time": time} for (before, after), time in setups.items()]
    return remainder.as_plan(jobs.values(), pieces, casts=casts, setups=rows)


def _breakable(remainder: Remainder) -> list[tuple[str, str]]:
    return [pair for piece in remainder.pieces(()) for pair in pairwise(piece)]


class Model:
    """Every repair of the jobs in `plan` with no more harm than `most`, and no more cost than `ceiling`."""

    def __init__(
        self,
        unavoidable: Unavoidable,
        plan: Plan,
        most: Harm,
        ceiling: float,
        change_price: float,
        stopped: Callable[[], bool],
    ) -> None:
        self.remainder = unavoidable.remainder
        self.plan = plan
        self.jobs = {name: self.remainder.jobs[name] for name in plan.charge}
        self.most = most
        self._lifted = dict(zip(self.remainder.jobs, unavoidable.lifted.T, strict=True))
        self.layout = layout_of(plan)
        self.layout.holds = list(self._open_holds())
        self.draft = Draft(self.layout, self._windows(unavoidable, ceiling), stopped)
        self.model = self.draft.model
        self.lifts = self.draft.variables("lifts", pyo.Binary)
        for family in (
            *precedence.FAMILIES,
            self._ready,
            self._kept_machines,
            self._liftable_limits,
            self._cast_breaks,
        ):
            self.draft.begin(family.__name__.strip("_"))
            family(self.draft)
        self.model.makespan.setlb(self.remainder.past_end)
        self.breaks = sum(lift for (kind, _), lift in self.lifts.items() if kind == BREAK)
        self.limits = sum(lift for (kind, _), lift in self.lifts.items() if kind != BREAK)
        self.cost = sum(weight * self.draft.terms[term] for term, weight in plan.weights.items())
        self.cost += change_price * self._change() if change_price else 0.0

    def rows(self) -> dict[Key, Entry]:
        """The solved model's schedule."""
        schedule = precedence.solved_schedule(self.plan, self.model)
        return {(row.charge, row.step): row for row in entries(schedule)}

    def broken(self) -> set[str]:
        """The charges before which the solved model breaks a cast."""
        return {
            name for (kind, name), lift in self.lifts.items() if kind == BREAK and (lift.value or 0) > 0.5
        }

    def _anchored(self) -> dict[int, Job]:
        return {self.layout.route[name][0]: job for name, job in self.jobs.items() if job.anchor}

    def _open_steps(self) -> Iterable[tuple[int, Job, int]]:
        for name, job in self.jobs.items():
            for index in range(job.anchor is not None, len(job.steps)):
                yield self.layout.route[name][index], job, index

    def _open_holds(self) -> Iterable[Occupation]:
        """An anchor's hold on its machine is left to `_kept_machines`."""
        anchors = self._anchored()
        for hold in self.layout.holds:
            if hold.is_resource or hold.first not in anchors:
                yield hold
            elif hold.last > hold.first:
                yield hold._replace(first=hold.first + 1)

    def _windows(self, unavoidable: Unavoidable, ceiling: float) -> Windows:
        remainder = self.remainder
        not_before = {op: job.pinned for op, job in self._anchored().items()}
        dates = [remainder.past.now, remainder.past_end]
        for op, job, index in self._open_steps():
            dates += [remainder.ready(job, index, machine) for machine in job.steps[index].options]
            if not self.layout.is_optional(op):
                not_before[op] = min(unavoidable.starts[job.charge.name][index].values())
        dates += [row.start for row in remainder.past.told.values() if row.charge in self.jobs]
        setups = sum(self._setup(name) for _, name in _breakable(remainder) if name in self.jobs)
        windows = Windows(self.layout, ceiling, not_before, max(dates), setups)
        windows.latest |= {("start", op): job.pinned for op, job in self._anchored().items()}
        windows.earliest |= {("start", op): job.pinned for op, job in self._anchored().items()}
        return windows

    def _setup(self, name: str) -> float:
        cast = self.remainder.cast_of(name)
        return self.remainder.plan.setup_time(cast, cast)

    def _holds(self, kind: int, name: str) -> Expression:
        """1 if the limit holds, and 0 if it is lifted."""
        if self._lifted[name][kind]:
            return 0
        return 1 - self.lifts[kind, name] if self.most.limits else 1

    def _ready(self, draft: Draft) -> None:
        for op, job, index in self._open_steps():
            ready = {own: self.remainder.ready(job, index, own) for own in draft.operations[op].options}
            draft.require(draft.start[op].value >= draft.by_machine(op, ready))

    def _sets_off(self, op: int) -> Time:
        end = self.draft.end[op]
        following = self.draft.start[op + 1]
        return Time(following.value - self.draft.travel[op], end.earliest, following.latest)

    def _kept_machines(self, draft: Draft) -> None:
        for keeper, job in self._anchored().items():
            if job.anchor is None or not job.anchor.keeps_machine:
                continue
            unit = unit_of(self.plan, job.anchor.row.machine)
            blocks = job.is_open and self.plan.machine[job.anchor.row.machine].blocking
            for op, other, _ in self._open_steps():
                machines = [own for own in draft.operations[op].options if unit_of(self.plan, own) == unit]
                if machines and other is not job:
                    is_there = draft.on(op, machines)
                    draft.require_if(is_there, draft.end[keeper], draft.start[op])
                    if blocks:
                        switch = is_there + self._holds(ASIDE, job.charge.name) - 1
                        draft.require_if(switch, self._sets_off(keeper), draft.start[op])

    def _liftable_limits(self, draft: Draft) -> None:
        for name, job in self.jobs.items():
            ops = self.layout.route[name]
            if job.sojourn < math.inf:
                since = _moment(0.0) if job.sojourn_from is None else draft.end[ops[job.sojourn_from]]
                draft.require_if(self._holds(SOJOURN, name), draft.start[ops[-1]], since.plus(job.sojourn))
            if job.deadline < math.inf:
                draft.require_if(self._holds(DEADLINE, name), draft.end[ops[-1]], _moment(job.deadline))
            if job.anchor is not None and job.anchor.leave_by < math.inf:
                draft.require_if(
                    self._holds(LEAVE, name), self._sets_off(ops[0]), _moment(job.anchor.leave_by)
                )

    def _cast_breaks(self, draft: Draft) -> None:
        """A casting comes after the one before it in its cast: at once, or else it pays for a break."""
        for before, name in (pair for names in self.remainder.casts.values() for pair in pairwise(names)):
            if name not in self.plan.cast or not self.jobs[name].is_open:
                continue
            end = draft.end[self.layout.route[before][-1]]
            start = draft.start[self.layout.route[name][-1]]
            if name in self.remainder.broken:
                draft.require(start.value >= end.value)
                continue
            is_next = self._is_next(before, name)
            is_whole = 1 - self.lifts[BREAK, name]
            draft.require(is_whole <= is_next)
            draft.require_if(is_whole, start, end)
            draft.require(start.value >= end.value + self._setup(name) * (is_next - is_whole))

    def _is_next(self, before: str, name: str) -> Expression:
        """1 if the second cast directly follows the first on a caster."""
        links = 0
        for caster, casts in self.layout.casts_on.items():
            if self.layout.is_settled(caster):
                links += (before, name) in pairwise(casts)
            elif (caster, before, name) in self.model.follows:
                links += self.model.follows[caster, before, name]
        return links

    def _change(self) -> Expression:
        draft = self.draft
        draft.begin("change")
        moved = draft.variables("moved")
        past = self.remainder.past
        total = 0
        for op, job, index in self._open_steps():
            row = past.told.get((job.charge.name, job.steps[index].number))
            if row is not None and not past.has_started(row):
                start = draft.start[op]
                absent = (start.latest + row.start) * (1 - draft.on(op)) if self.layout.is_optional(op) else 0
                draft.require(moved[op] >= start.value - row.start - absent)
                draft.require(moved[op] >= row.start - start.value - absent)
                options = draft.operations[op].options.items()
                total += moved[op] + draft.by_machine(op, {m: o.time for m, o in options if m != row.machine})
        return total


def _moment(time: float) -> Time:
    return Time(time, time, time)
