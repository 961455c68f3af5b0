"""The work that is left, as charges whose routes begin at their anchors."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from scc_kit.core.parts import Charge, Option, Step
from scc_kit.core.plan import Plan
from scc_kit.core.report import TOLERANCE, Entry
from scc_kit.repair.anchors import Anchor, Anchors, anchors_of, unit_of
from scc_kit.repair.past import Past, option_of, step_of


@dataclass(frozen=True)
class Job:
    """What is left of a charge. An anchor is its first step, cut down to the part after `pinned`."""

    charge: Charge
    steps: tuple[Step, ...]
    anchor: Anchor | None = None
    pinned: float = math.nan
    due: float | None = None
    deadline: float = math.inf
    sojourn: float = math.inf  # the latest start of its last step, after the end of `sojourn_from`
    sojourn_from: int | None = None  # an index in `steps`; without one, `sojourn` counts from time zero

    @property
    def is_open(self) -> bool:
        """Whether a step has yet to start."""
        return self.anchor is None or len(self.steps) > 1

    @property
    def casters(self) -> list[str]:
        return list(self.steps[-1].options)


@dataclass(frozen=True)
class Remainder:
    plan: Plan
    past: Past
    anchors: Anchors
    jobs: dict[str, Job]
    casts: dict[str, list[str]]  # the charges still to cast, after the one that is last on its caster
    broken: frozenset[str]  # the charges that cannot follow the one before them without a break
    ready_casters: dict[str, float]  # after an interrupted casting and its setup

    @cached_property
    def past_end(self) -> float:
        return max([0.0, *self.anchors.settled_ends.values()])

    def ready(self, job: Job, index: int, machine: str) -> float:
        """The earliest start of an open step on a machine, whatever the other open steps do."""
        busy = self.anchors.busy_until
        resource = job.steps[index].options[machine].resource
        is_casting = job.charge.cast is not None and index == len(job.steps) - 1
        return max(
            self.past.now,
            self.plan.machine[machine].available,
            job.charge.release if index == 0 else 0.0,
            busy.get(unit_of(self.plan, machine), 0.0),
            busy.get(("resource", resource or ""), 0.0),
            self.ready_casters.get(machine, 0.0) if is_casting else 0.0,
        )

    def pieces(self, breaks: Iterable[str]) -> list[list[str]]:
        """The casts, cut before each of these charges and wherever they are already broken."""
        cuts = {*breaks, *self.broken}
        pieces: list[list[str]] = []
        for names in self.casts.values():
            for name in names:
                if name in cuts or name == names[0]:
                    pieces.append([])
                pieces[-1].append(name)
        return pieces

    def as_plan(self, jobs: Iterable[Job], pieces: Sequence[list[str]] = (), **tables: object) -> Plan:
        """Jobs as an ordinary plan, with a cast for each piece, named after its first charge.

        It leaves out every rule about when a step may start or end, unless `tables` bring it.
        """
        jobs = list(jobs)
        place = {name: (piece[0], index) for piece in pieces for index, name in enumerate(piece)}
        if pieces:
            jobs.sort(key=lambda job: place.get(job.charge.name, ("", 0))[1])
        downtime = self.plan.downtime
        own = {
            "machines": self.plan.machines.assign(available=0.0),
            "routes": pd.DataFrame([row for job in jobs for row in _route_rows(job)]),
            "charges": [
                {"charge": name, "cast": place.get(name, (None,))[0], "due": job.due}
                for job in jobs
                for name in [job.charge.name]
            ],
            "casts": [{"cast": piece[0], "setup": self.setup(piece[0])} for piece in pieces],
            "setups": self.setup_rows(pieces),
            "transport": self.plan.transport,
            "downtime": downtime[downtime["end"] > self.past.now],
            "settings": self.plan.settings | {"start": None},
        }
        return Plan(**own | tables)  # type: ignore[arg-type]

    def cast_of(self, name: str) -> str:
        return self.plan.charge[name].cast or ""

    def setup(self, name: str) -> float:
        return self.plan.cast[self.cast_of(name)].setup

    def setup_rows(self, pieces: Sequence[list[str]]) -> list[dict[str, object]]:
        heads: dict[str, list[str]] = {cast: [] for cast in self.plan.cast}
        for piece in pieces:
            heads[self.cast_of(piece[0])].append(piece[0])
        return [
            {"from": earlier, "to": later, "time": time}
            for before, after, time in self.plan.setups.itertuples(index=False)
            for earlier in heads[before]
            for later in heads[after]
            if earlier != later
        ]


def _route_rows(job: Job) -> Iterable[dict[str, object]]:
    for step in job.steps:
        flags = {"same_machine": step.same_machine or None, "transfer": step.transfer or None}
        for machine, option in step.options.items():
            yield {"route": job.charge.name, "step": step.number, "machine": machine} | vars(option) | flags


def remainder_of(plan: Plan, past: Past) -> Remainder:
    anchors = anchors_of(plan, past)
    castings = sorted(
        (own.row for own in anchors.by_charge.values() if _is_casting(plan, own.row)),
        key=lambda row: (row.start, row.end),
    )
    last_on_caster = {row.machine: row for row in castings}
    tails = {plan.charge[row.charge].cast: row for row in castings}
    casters = _open_casters(plan, castings)
    jobs = {
        name: _job(plan, past, anchors, charge, casters.get(charge.cast, []), tails.get(charge.cast))
        for name, charge in plan.charge.items()
    }
    casts, broken = _casts(plan, past, jobs, last_on_caster, tails)
    needed = {name for names in casts.values() for name in names}
    needed |= {name for name, job in jobs.items() if job.is_open or past.is_running(past.facts[name][-1])}
    jobs = {name: job for name, job in jobs.items() if name in (needed or list(jobs)[:1])}
    return Remainder(plan, past, anchors, jobs, casts, frozenset(broken), _ready_casters(plan, past))


def _is_casting(plan: Plan, row: Entry) -> bool:
    charge = plan.charge[row.charge]
    return charge.cast is not None and row.step == charge.steps[-1].number


def _open_casters(plan: Plan, castings: list[Entry]) -> dict[str | None, list[str]]:
    """By cast. In a fixed order, a cast has missed its turn on a caster that has begun a later one."""
    rank: dict[str | None, int] = {name: index for index, name in enumerate(plan.cast)}
    reached: dict[str, int] = {}
    for row in () if plan.free_cast_order else castings:
        reached[row.machine] = max(reached.get(row.machine, 0), rank[plan.charge[row.charge].cast])
    return {
        name: [caster for caster in cast.casters if reached.get(caster, 0) <= rank[name]]
        or list(cast.casters)
        for name, cast in plan.cast.items()
    }


def _job(
    plan: Plan, past: Past, anchors: Anchors, charge: Charge, casters: list[str], tail: Entry | None
) -> Job:
    anchor = anchors.by_charge.get(charge.name)
    first = 0 if anchor is None else charge.steps.index(step_of(plan, anchor.row))
    steps = list(charge.steps[first:])
    pinned = math.nan
    if anchor is not None:
        is_over = anchor.latest_end < past.now - TOLERANCE
        pinned = max(0.0, anchor.latest_end) if is_over else past.now
        steps[0] = _cut_down(plan, anchor, pinned)
        _continue_from(plan, past.facts[charge.name], steps)
    if casters and (anchor is None or len(steps) > 1):
        steps[-1] = _only(steps[-1], [*casters, tail.machine] if tail else casters)
    job = Job(charge, tuple(steps), anchor, pinned)
    if job.is_open or past.is_running(past.facts[charge.name][-1]):
        job = replace(job, due=charge.due, deadline=math.inf if charge.deadline is None else charge.deadline)
    if charge.max_sojourn is None or not job.is_open or charge.first_stage_end == len(charge.steps) - 1:
        return job
    if charge.first_stage_end >= first:
        return replace(job, sojourn=charge.max_sojourn, sojourn_from=charge.first_stage_end - first)
    tapped = past.told[charge.name, charge.steps[charge.first_stage_end].number]
    return replace(job, sojourn=tapped.end + charge.max_sojourn)


def _cut_down(plan: Plan, anchor: Anchor, pinned: float) -> Step:
    """A standard time that is out of reach is moved to the nearest limit, which changes only a constant."""
    row = anchor.row
    least, most = (end - pinned if end > pinned else 0.0 for end in (anchor.earliest_end, anchor.latest_end))
    option = option_of(plan, row)
    time = min(max(row.start + option.time - pinned, least), most) if option else least
    return Step(row.step, {row.machine: Option(time, least, most, anchor.resource)}, False, False)


def _only(step: Step, machines: Sequence[str]) -> Step:
    """The step on just these machines, unless the facts have left it none of them."""
    return replace(step, options={m: own for m, own in step.options.items() if m in machines} or step.options)


def _continue_from(plan: Plan, facts: list[Entry], steps: list[Step]) -> None:
    """Narrows the steps after the anchor to the machines that agree with it."""
    if len(steps) > 1 and len(facts) > 1 and step_of(plan, facts[-1]).transfer:
        steps[1] = _only(steps[1], [m for m in plan.machine if not plan.same_line(facts[-2].machine, m)])
    for index in range(1, len(steps)):
        if not steps[index].same_machine:
            return
        if facts[-1].machine not in steps[index].options:
            steps[index] = replace(steps[index], same_machine=False)
            return
        steps[index] = _only(steps[index], [facts[-1].machine])


def _casts(
    plan: Plan,
    past: Past,
    jobs: dict[str, Job],
    last_on_caster: dict[str, Entry],
    tails: dict[str | None, Entry],
) -> tuple[dict[str, list[str]], set[str]]:
    """What is left of each cast, in an order that every caster can keep, and where casts must break."""
    casts = {}
    broken = set()
    running = []
    for name, cast in plan.cast.items():
        started = [row for row in last_on_caster.values() if plan.charge[row.charge].cast == name]
        waiting = [charge for charge in cast.charges if jobs[charge].is_open]
        names = [row.charge for row in sorted(started, key=lambda row: (row.start, row.end))] + waiting
        broken |= set(names[1 : len(started)])
        if (tail := tails.get(name)) and waiting:
            is_cut = any(own in past.lost and _is_casting(plan, past.lost[own]) for own in waiting)
            if is_cut or tail not in started or tail.end < past.now - TOLERANCE:
                broken.add(waiting[0])
            else:
                running.append(name)
        common = set(plan.machine)
        for charge in names:
            if not common.intersection(jobs[charge].casters):
                broken.add(charge)
            common = set(jobs[charge].casters) & (set(plan.machine) if charge in broken else common)
        if names:
            casts[name] = names
    order = list(casts)
    for name in running:  # a cast that has missed its turn on its only caster must wait for the running one
        rivals = (own for own in order if any(tails[name].machine in jobs[c].casters for c in casts[own]))
        first = order.index(next(rivals))
        order.remove(name)
        order.insert(first, name)
    return {name: casts[name] for name in order}, broken


def _ready_casters(plan: Plan, past: Past) -> dict[str, float]:
    ready: dict[str, float] = {}
    for row in past.lost.values():
        if _is_casting(plan, row):
            stops = (opens for opens, closes in plan.machine[row.machine].downtime if closes > row.start)
            stopped = max(row.start, min(past.now, *stops))
            setup = plan.cast[plan.charge[row.charge].cast or ""].setup
            ready[row.machine] = max(ready.get(row.machine, 0.0), stopped + setup)
    return ready
