"""Lets HiGHS lessen a repair's harm or cost, or prove that it cannot be lessened."""

import math
from collections.abc import Iterator

import numpy as np
import pyomo.environ as pyo

from scc_kit.milp import Outcome, solve_model
from scc_kit.milp.precedence.layout import estimated_size
from scc_kit.milp.prove import SOLVER_ERROR
from scc_kit.repair.drafts import Sketch
from scc_kit.repair.exact import Model, model_plan
from scc_kit.repair.judge import Judge
from scc_kit.repair.unavoidable import Harm
from scc_kit.search.run import Run
from scc_kit.timing.shop import last_ops

BINARIES = 400  # that the solver may get, times the square root of its seconds
FIRST_CHARGES = 6  # open ones, in the smallest part of a plan whose harm is looked at
GROWTH = 1.5  # from one such part to the next


class Prover:
    def __init__(self, judge: Judge, run: Run, seconds: float) -> None:
        self.judge = judge
        self.run = run
        self.deadline = run.seconds + seconds

    def least_harm(self, least: Harm) -> Harm:
        """Raises a bound on the harm. The charges that are cast first often show it on their own."""
        for names in self._growing_parts():
            most = self.judge.best.harm
            if least >= most or (model := self._model(names, most, math.inf)) is None:
                break
            outweighs = len(names) + 1
            outcome = self._solve(model, outweighs * model.limits + model.breaks)
            if outcome.status in ("optimal", "feasible", "unknown") and outcome.bound > 0:
                proved = Harm(*divmod(math.ceil(outcome.bound - 1e-4), outweighs))
                least = max(least, proved) if proved <= self.judge.best.harm else least
        return least

    def least_cost(self) -> float:
        """A bound on the cost of every repair with no more harm than the best."""
        best = self.judge.best
        error = SOLVER_ERROR * max(1.0, best.cost)
        if (model := self._model(list(self.judge.remainder.jobs), best.harm, best.cost + error)) is None:
            return 0.0
        outweighs = len(model.jobs) + 1
        if len(model.lifts):
            most = outweighs * best.harm.limits + best.harm.breaks
            model.model.no_worse = pyo.Constraint(expr=outweighs * model.limits + model.breaks <= most)
        outcome = self._solve(model, model.cost)
        cost = self.judge.best.cost
        if outcome.bound > cost + error:  # it contradicts a valid repair
            return 0.0
        return cost if outcome.bound >= cost - error else max(0.0, outcome.bound)

    def _seconds_left(self) -> float:
        return 0.0 if self.run.interrupted else max(0.0, self.deadline - self.run.seconds)

    def _is_late(self) -> bool:
        return self._seconds_left() == 0

    def _growing_parts(self) -> Iterator[list[str]]:
        jobs = self.judge.remainder.jobs
        ends = self.judge.best.times.keys[last_ops(self.judge.shop)]
        in_turn = [list(jobs)[index] for index in np.argsort(ends, kind="stable")]
        waiting = [name for name in in_turn if jobs[name].is_open]
        count = FIRST_CHARGES
        while count * GROWTH < len(waiting):
            yield [name for name in jobs if name not in waiting[count:]]
            count = math.ceil(count * GROWTH)
        yield list(jobs)

    def _model(self, names: list[str], most: Harm, ceiling: float) -> Model | None:
        """None if there is no time to build it, or no hope of solving it."""
        room = BINARIES * math.sqrt(self._seconds_left())
        if len(names) >= room / 4:
            return None
        plan = model_plan(self.judge.remainder, names, may_break=any(most))
        if estimated_size(plan).binaries > room:
            return None
        try:
            return Model(self.judge.unavoidable, plan, most, ceiling, self.judge.strict.change, self._is_late)
        except TimeoutError:
            return None

    def _solve(self, model: Model, objective: object) -> Outcome:
        """Offers the solution, if it is one for every job."""
        judge = self.judge
        model.model.objective = pyo.Objective(expr=objective)
        outcome = solve_model(
            model.model, "highs", self._seconds_left() + 1e-3, stop=lambda: self.run.interrupted
        )
        if outcome.has_solution and len(model.jobs) == len(judge.remainder.jobs):
            draft = Sketch(judge.remainder, judge.shop, judge.pins, model.rows()).draft(model.broken())
            number = {name: index for index, name in enumerate(judge.remainder.jobs)}
            for (kind, name), lift in model.lifts.items():
                draft.lifted[kind, number[name]] |= (lift.value or 0) > 0.5
            judge.offer(draft)
        return outcome
