"""A steel plan as intervals: one for each machine that a step may take, of which one is present."""

import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise, permutations, product

import pandas as pd
from ortools.sat.python.cp_model import ArcT, CpModel, CpSolver, IntervalVar, IntVar, LinearExprT

from scc_kit.core.parts import Charge, Option, Step
from scc_kit.core.plan import Plan
from scc_kit.core.report import Entry
from scc_kit.core.schema import SCHEDULE_COLUMNS
from scc_kit.cp.whole import Scale


@dataclass
class Operation:
    """A step of a charge, which waits from its `end` until it `leaves` for the next step."""

    step: Step
    options: dict[str, Option]
    on: dict[str, IntVar]
    start: IntVar
    duration: IntVar
    end: IntVar
    leaves: IntVar


def _horizon(plan: Plan) -> float:
    """Past the plan's last fixed moment, some best schedule has no time in which nothing happens."""
    fixed = [max(charge.due or 0.0, charge.release) for charge in plan.charge.values()]
    for machine in plan.machine.values():
        fixed += [machine.available, *(end for _, end in machine.downtime)]
    trip = max(plan.transport["time"], default=0.0)
    setup = max([*plan.setups["time"], *(cast.setup for cast in plan.cast.values())], default=0.0)
    steps = [step for charge in plan.charge.values() for step in charge.steps]
    work = sum(trip + max(option.max_time for option in step.options.values()) for step in steps)
    return max(fixed) + work + setup * len(plan.cast)


class SteelModel:
    """`model` minimises the plan's objective times `factor`, and is that very problem if `exact`."""

    def __init__(self, plan: Plan, known: float = math.inf) -> None:
        self.plan = plan
        self.model = CpModel()
        horizon = _horizon(plan)
        if plan.weights["makespan"]:
            horizon = min(horizon, known / plan.weights["makespan"])
        columns = [table.select_dtypes("number") for table in plan.tables.values()]
        self.ticks = Scale.fitting((n for part in columns for n in part.to_numpy(float).flat), horizon)
        self.horizon = math.ceil(horizon * self.ticks.factor) + 1
        self.paths = {name: self._path(charge) for name, charge in plan.charge.items()}
        self._share_machines()
        self._share_stages()
        self._order_casts()
        weights = Scale.fitting(plan.weights.values())
        terms = {term: self._term(term) for term, weight in plan.weights.items() if weight}
        self.model.minimize(sum(weights(plan.weights[term], math.ceil) * terms[term] for term in terms))
        self.factor = self.ticks.factor * weights.factor
        self.exact = self.ticks.exact and weights.exact

    def _moment(self) -> IntVar:
        return self.model.new_int_var(0, self.horizon, "")

    def _path(self, charge: Charge) -> list[Operation]:
        path = [self._operation(charge, index) for index in range(len(charge.steps))]
        for index, (before, after) in enumerate(pairwise(path)):
            self._travel(before, after)
            if after.step.transfer:
                self._transfer(before, after, path[index + 2])
            for machine in after.on if after.step.same_machine else ():
                self.model.add(after.on[machine] == before.on.get(machine, 0))
        if charge.release:
            self.model.add(path[0].start >= self.ticks(charge.release, math.ceil))
        last = path[-1]
        self.model.add(last.leaves == last.end)
        if charge.deadline is not None:
            self.model.add(last.end <= self.ticks(charge.deadline, math.floor))
        if charge.max_sojourn is not None:
            self.model.add(
                last.start - path[charge.first_stage_end].end <= self.ticks(charge.max_sojourn, math.floor)
            )
        return path

    def _operation(self, charge: Charge, index: int) -> Operation:
        model, ticks = self.model, self.ticks
        step, options = charge.steps[index], self.plan.options(charge, index)
        least = 0 if step.transfer else min(ticks(option.min_time) for option in options.values())
        duration = model.new_int_var(least, max(ticks(option.max_time) for option in options.values()), "")
        on = {machine: model.new_bool_var("") for machine in options}
        own = Operation(step, options, on, self._moment(), duration, self._moment(), self._moment())
        (model.add_at_most_one if step.transfer else model.add_exactly_one)(on.values())
        model.add(own.start + duration == own.end)
        model.add(own.end <= own.leaves)
        for machine, option in options.items():
            model.add_linear_constraint(
                duration, ticks(option.min_time), ticks(option.max_time)
            ).only_enforce_if(on[machine])
            if available := self.plan.machine[machine].available:
                model.add(own.start >= ticks(available, math.ceil)).only_enforce_if(on[machine])
        return own

    def _travel(self, before: Operation, after: Operation) -> None:
        trips = {pair: self.ticks(self.plan.transport_time(*pair)) for pair in product(before.on, after.on)}
        trip = after.start - before.leaves
        if not (before.step.transfer or after.step.transfer):
            self.model.add_linear_constraint(trip, min(trips.values()), max(trips.values()))
            if len(set(trips.values())) == 1:
                return
        self.model.add(trip >= 0)
        for (origin, target), time in trips.items():
            self.model.add(trip == time).only_enforce_if([before.on[origin], after.on[target]])

    def _transfer(self, before: Operation, move: Operation, after: Operation) -> None:
        """A transfer that is left out shrinks to the moment at which the charge leaves."""
        for origin, target in product(before.on, after.on):
            both = [before.on[origin], after.on[target]]
            stays = self.plan.same_line(origin, target)
            self.model.add(sum(move.on.values()) == int(not stays)).only_enforce_if(both)
            if stays:
                trip = self.ticks(self.plan.transport_time(origin, target))
                self.model.add(move.leaves == before.leaves).only_enforce_if(both)
                self.model.add(after.start == before.leaves + trip).only_enforce_if(both)

    def _operations(self) -> list[Operation]:
        return [operation for path in self.paths.values() for operation in path]

    def _share_machines(self) -> None:
        model = self.model
        shared: dict[tuple[str, str], list[IntervalVar]] = defaultdict(list)
        for own in self._operations():
            for name, option in own.options.items():
                machine = self.plan.machine[name]
                fixed = option.min_time == option.max_time
                size = self.ticks(option.time) if fixed else own.duration
                work = hold = model.new_optional_interval_var(own.start, size, own.end, own.on[name], "")
                if machine.blocking:
                    held = model.new_int_var(
                        self.ticks(option.min_time), 2 * self.horizon + self.ticks(option.min_time), ""
                    )
                    hold = model.new_optional_interval_var(own.start, held, own.leaves, own.on[name], "")
                shared["machine", name].append(hold)
                if machine.line is not None:
                    shared["line", machine.line].append(hold)
                if option.resource is not None:
                    shared["resource", option.resource].append(work)
        for name, machine in self.plan.machine.items():
            for start, end in machine.downtime:
                since = self.ticks(start)
                shared["machine", name].append(
                    model.new_fixed_size_interval_var(since, self.ticks(end) - since, "")
                )
        for intervals in shared.values():
            model.add_no_overlap(intervals)

    def _share_stages(self) -> None:
        """It follows from the machines, but tells the solver of a crowded stage before any is chosen."""
        for stage in self.plan.stages:
            machines = {name for name, machine in self.plan.machine.items() if machine.stage == stage}
            inside = [
                own for own in self._operations() if own.on.keys() <= machines and not own.step.transfer
            ]
            if len(machines) > 1 and any(len(own.on) > 1 for own in inside):
                intervals = [
                    self.model.new_interval_var(own.start, own.duration, own.end, "") for own in inside
                ]
                self.model.add_cumulative(intervals, [1] * len(intervals), len(machines))

    def _order_casts(self) -> None:
        """Each caster's casts form one round trip from node 0, and a setup lies on each arc of it."""
        model, plan = self.model, self.plan
        castings = {name: [self.paths[own][-1] for own in cast.charges] for name, cast in plan.cast.items()}
        for before, after in (pair for run in castings.values() for pair in pairwise(run)):
            model.add(before.end == after.start)
            for caster in after.on:
                model.add(before.on[caster] == after.on[caster])
        for caster in plan.machine:
            casts = [(name, run) for name, run in castings.items() if run and caster in run[0].on]
            arcs: list[ArcT] = [(0, 0, model.new_bool_var(""))]
            for node, (_, run) in enumerate(casts, 1):
                arcs += [
                    (node, node, ~run[0].on[caster]),
                    (0, node, model.new_bool_var("")),
                    (node, 0, model.new_bool_var("")),
                ]
                model.add_implication(arcs[0][2], ~run[0].on[caster])
            for (i, (first, earlier)), (j, (second, later)) in permutations(enumerate(casts, 1), 2):
                if i < j or plan.free_cast_order:
                    arcs.append((i, j, follows := model.new_bool_var("")))
                    setup = self.ticks(plan.setup_time(first, second), math.ceil)
                    model.add(later[0].start >= earlier[-1].end + setup).only_enforce_if(follows)
            model.add_circuit(arcs)

    def _term(self, term: str) -> LinearExprT:
        if term == "makespan":
            return self._most([path[-1].end for path in self.paths.values()], self.horizon)
        if term == "waiting":
            return sum(self._most([own.leaves - own.end], self.horizon) for own in self._operations())
        if term == "deviation":
            return sum(map(self._deviation, self._operations()))
        sign = 1 if term == "tardiness" else -1
        dues = {name: self.ticks(own.due) for name, own in self.plan.charge.items() if own.due is not None}
        return sum(
            self._most([sign * (self.paths[name][-1].end - due), 0], max(due, self.horizon))
            for name, due in dues.items()
        )

    def _most(self, values: list[LinearExprT], limit: int) -> IntVar:
        most = self.model.new_int_var(0, limit, "")
        self.model.add_max_equality(most, values)
        return most

    def _deviation(self, own: Operation) -> IntVar:
        deviation = self.model.new_int_var(0, max(self.ticks(o.max_time) for o in own.options.values()), "")
        for machine, option in own.options.items():
            difference = own.duration - self.ticks(option.time)
            self.model.add(deviation >= difference).only_enforce_if(own.on[machine])
            self.model.add(deviation >= -difference).only_enforce_if(own.on[machine])
        return deviation

    def hint(self, rows: list[Entry]) -> None:
        given = {(row.charge, row.step): row for row in rows}
        for name, path in self.paths.items():
            for own in path:
                if (row := given.get((name, own.step.number))) is not None:
                    self.model.add_hint(own.start, round(row.start * self.ticks.factor))
                    self.model.add_hint(own.end, round(row.end * self.ticks.factor))
                    for machine, chosen in own.on.items():
                        self.model.add_hint(chosen, machine == row.machine)

    def schedule(self, solver: CpSolver) -> pd.DataFrame:
        plan = self.plan
        rows = [
            (name, plan.charge[name].cast, own.step.number, plan.machine[machine].stage, machine)
            + (solver.value(own.start) / self.ticks.factor, solver.value(own.end) / self.ticks.factor)
            for name, path in self.paths.items()
            for own in path
            for machine, chosen in own.on.items()
            if solver.value(chosen)
        ]
        return pd.DataFrame(rows, columns=SCHEDULE_COLUMNS)
