"""An aluminium plan as round trips through the orders, one for each cell, and an interval for each batch."""

import math
from itertools import pairwise, permutations

import pandas as pd
from ortools.sat.python.cp_model import CpModel, CpSolver

from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.core.report import Entry
from scc_kit.core.smelter import earliest_schedule, smelter_of
from scc_kit.cp.whole import Scale

DEPOT = -1  # where each cell's round trip starts and ends


class AluminiumModel:
    """`model` minimises the makespan times `factor`, and is that very problem if `exact`."""

    def __init__(self, plan: AluminiumPlan, known: float = math.inf) -> None:
        self.plan = plan
        self.model = CpModel()
        self.smelter = smelter = smelter_of(plan)
        horizon = min(known, (smelter.electrolysis + smelter.casting + smelter.setup.max(axis=0)).sum())
        self.ticks = Scale.fitting([*smelter.electrolysis, *smelter.casting, *smelter.setup.flat], horizon)
        self.horizon = math.ceil(horizon * self.ticks.factor) + 3 * len(plan.order)  # room for rounding
        self.start = [self.model.new_int_var(0, self.horizon, "") for _ in plan.order]
        self.end = [
            start + self.ticks(time) for start, time in zip(self.start, smelter.electrolysis, strict=True)
        ]
        self.makespan = self.model.new_int_var(0, self.horizon, "")
        self._fill_cells()
        weights_are_exact = self._form_batches()
        self.model.minimize(self.makespan)
        self.factor = self.ticks.factor
        self.exact = self.ticks.exact and weights_are_exact

    def _fill_cells(self) -> None:
        model, smelter, orders = self.model, self.smelter, range(len(self.start))
        self.follows = {pair: model.new_bool_var("") for pair in permutations([DEPOT, *orders], 2)}
        model.add_multiple_circuit([(i + 1, j + 1, arc) for (i, j), arc in self.follows.items()])
        model.add(sum(self.follows[DEPOT, order] for order in orders) <= smelter.cells)
        work = [self.ticks(time) for time in smelter.electrolysis]
        setups = []
        for i, j in permutations(orders, 2):
            setup = self.ticks(smelter.setup[i, j])
            model.add(self.start[j] >= self.end[i] + setup).only_enforce_if(self.follows[i, j])
            setups.append(setup * self.follows[i, j])
        # These two follow from the rest, and give the solver a bound.
        intervals = [model.new_fixed_size_interval_var(self.start[i], work[i], "") for i in orders]
        model.add_cumulative(intervals, [1] * len(intervals), smelter.cells)
        model.add(sum(work) + sum(setups) <= smelter.cells * self.makespan)

    def _form_batches(self) -> bool:
        """Batch 0 is the small one, if there is one. The full ones are numbered by their starts."""
        model, smelter, count = self.model, self.smelter, self.plan.batches
        remainder = len(self.start) % smelter.batch_size
        weights = Scale.fitting([*smelter.weight, self.plan.max_batch_weight])
        self.member = [[model.new_bool_var("") for _ in self.start] for _ in range(count)]
        self.cast_at = [model.new_int_var(0, self.horizon, "") for _ in range(count)]
        intervals = []
        for batch, (members, start) in enumerate(zip(self.member, self.cast_at, strict=True)):
            model.add(sum(members) == (remainder if batch == 0 and remainder else smelter.batch_size))
            if self.plan.max_batch_weight < math.inf:
                load = sum(
                    weights(own, math.ceil) * member
                    for own, member in zip(smelter.weight, members, strict=True)
                )
                model.add(load <= weights(self.plan.max_batch_weight, math.floor))
            duration, end = (model.new_int_var(0, self.horizon, "") for _ in range(2))
            model.add(
                duration
                == sum(self.ticks(t) * member for t, member in zip(smelter.casting, members, strict=True))
            )
            intervals.append(model.new_interval_var(start, duration, end, ""))
            model.add(end <= self.makespan)
            for member, ready in zip(members, self.end, strict=True):
                model.add(start >= ready).only_enforce_if(member)
        for choices in zip(*self.member, strict=True):
            model.add_exactly_one(choices)
        for earlier, later in pairwise(self.cast_at[bool(remainder) :]):
            model.add(earlier <= later)
        model.add_cumulative(intervals, [1] * count, smelter.casters)
        return weights.exact

    def hint(self, rows: list[Entry]) -> None:
        number = {name: index for index, name in enumerate(self.plan.order)}
        known = {(row.charge, row.step): row for row in rows if row.charge in number}
        queues: dict[str, list[int]] = {}
        batches: dict[str | None, list[int]] = {}
        for row in sorted(known.values(), key=lambda row: (row.start, row.end)):
            if row.step == 1:
                queues.setdefault(row.machine, []).append(number[row.charge])
                self.model.add_hint(self.start[number[row.charge]], round(row.start * self.ticks.factor))
            else:
                batches.setdefault(row.cast, []).append(number[row.charge])
        taken = {pair for queue in queues.values() for pair in pairwise([DEPOT, *queue, DEPOT])}
        for pair, arc in self.follows.items():
            self.model.add_hint(arc, pair in taken)
        for members, batch in zip(self.member, sorted(batches.values(), key=len), strict=False):
            for order, member in enumerate(members):
                self.model.add_hint(member, order in batch)

    def schedule(self, solver: CpSolver) -> pd.DataFrame:
        taken = [pair for pair, arc in self.follows.items() if solver.value(arc)]
        successor = dict(taken)
        queues = [[first] for before, first in taken if before == DEPOT]
        for queue in queues:
            while (after := successor[queue[-1]]) != DEPOT:
                queue.append(after)
        turns = sorted(range(len(self.member)), key=lambda batch: solver.value(self.cast_at[batch]))
        batches = [
            [i for i, member in enumerate(self.member[batch]) if solver.value(member)] for batch in turns
        ]
        return earliest_schedule(self.plan, queues, batches)
