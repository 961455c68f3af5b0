"""The checks of lesson 09."""

from collections.abc import Callable
from functools import cache
from itertools import combinations, count, pairwise, product
from typing import Any

import numpy as np
import pyomo.environ as pyo

from scc_kit.core.check import check
from scc_kit.core.plan import Plan
from scc_kit.course.exercises import case_seed, exercise, require
from scc_kit.methods import solve
from scc_kit.milp import schedule_from, solve_model
from scc_kit.papers.kumar.plans import generate, with_fixed_times

REVEALING = ((9, "LF"), (4, "LF"))  # seeds and stages on which a fixed order, or a single machine, loses


def _linear_rules(answer: Callable[..., Any], variables: int, *data: Any) -> Callable[..., bool]:
    """Gives the answer Pyomo variables, and returns a test of whether its rules allow some values."""
    model = pyo.ConcreteModel()
    model.value = pyo.Var(range(variables))
    rules = answer(*model.value.values(), *data)
    require(isinstance(rules, list | tuple), "Return a list of constraints.")
    model.rules = pyo.ConstraintList()
    for rule in rules:
        require(
            model.rules.add(rule).body.polynomial_degree() in (0, 1), "One of your constraints is not linear."
        )

    def allows(*values: float) -> bool:
        model.value.set_values(dict(enumerate(values)))
        return all(min(rule.lslack(), rule.uslack()) > -1e-9 for rule in model.rules.values())

    return allows


@exercise("09.1")
def either_of_two(answer: Callable[..., Any]) -> None:
    allows = _linear_rules(answer, 3)
    for a, b, z in product((0, 1), (0, 1), (0, 1, 0.5, 0.01, 0.99)):
        right = z == (a or b)
        require(
            allows(a, b, z) == right,
            f"With a = {a} and b = {b}, you {'forbid' if right else 'allow'} z = {z}.",
        )


@exercise("09.2")
def clear_of_a_window(answer: Callable[..., Any]) -> str:
    rng = np.random.default_rng(case_seed(9))
    for opens, closes in (100, 160), (100 + rng.integers(1, (100, 40)).cumsum()).tolist():
        allows = _linear_rules(answer, 4, opens, closes, 1000)
        edges = [edge + step for edge in (opens - 80, opens - 30, opens, closes) for step in (-1, 0, 1)]
        for x, start, length in product((1, 0), [0, *edges, 600], (30, 80)):
            right = not x or start + length <= opens or start >= closes
            require(
                any(allows(start, start + length, x, after) for after in (0, 1)) == right,
                f"With downtime from {opens} to {closes} and x = {x}, you {'forbid' if right else 'allow'} "
                f"an operation from {start} to {start + length}.",
            )
    return "A window costs one more binary for each operation that could meet it."


@exercise("09.4")
def one_supply(answer: Callable[..., object]) -> str:
    drawn = ((seed, "RH") for seed in count(case_seed(9)))
    for seed, stage in [*REVEALING, next(case for case in drawn if _bites(*case))]:
        plan = _with_one_supply(seed, stage)
        model = _lesson_model(plan)
        visitors = [i for i, h in model.s if h == stage]
        answer(model, list(visitors), stage)
        rules = model.component_data_objects(pyo.Constraint, active=True)
        require(all(rule.body.polynomial_degree() in (0, 1) for rule in rules), "A rule is not linear.")
        case = f"On a plan in which {', '.join(visitors)} visit {stage}"
        require(
            solve_model(model).has_solution, f"{case}, your rules leave no schedule. Either may go first."
        )
        report = check(plan, schedule_from(plan, model.s, model.e, model.x))
        require(report.ok, f"{case}, your model still allows this: {' '.join(report.violations[:1])}")
        free, best = _makespans(seed, stage)
        require(
            report.objective < best + 1e-3,
            f"{case}, your rules forbid too much: the makespan is {report.objective:g}, and {best:g} is "
            "possible. The solver must still choose the order and the machines.",
        )
    return f"On the last plan tried, sharing raises the makespan from {free:g} to {best:g}."


def _with_one_supply(seed: int, stage: str) -> Plan:
    """Four charges and the makespan alone. The machines of one line serve one charge at a time."""
    plan = with_fixed_times(generate(4, 2, 1, 2, skipping=0.25, seed=seed))
    line = plan.machines.stage.where(plan.machines.stage == stage)
    unweighted = {f"{term}_weight": 0 for term in plan.weights if term != "makespan"}
    return plan.replace(machines=plan.machines.assign(line=line), **unweighted)


@cache
def _makespans(seed: int, stage: str) -> tuple[float, float]:
    """The optimum without the shared supply, and with it."""
    plan = _with_one_supply(seed, stage)
    return solve_model(_lesson_model(plan)).objective, solve(plan, "milp", progress=False).objective


def _bites(seed: int, stage: str) -> bool:
    free, shared = _makespans(seed, stage)
    return shared > free + 0.5


def _lesson_model(plan: Plan) -> pyo.ConcreteModel:
    """Rules (2) to (13) under the lesson's names, for fixed times and one cast a caster. It ignores lines."""
    times = plan.routes.set_index(["route", "stage"]).time.to_dict()
    machines = plan.machines.groupby("stage").machine.agg(list).to_dict()
    pairs = [(h, i, j) for (i, h), (j, g) in combinations(times, 2) if h == g != "CC"]
    model = pyo.ConcreteModel()
    model.s = s = pyo.Var(list(times), within=pyo.NonNegativeReals)
    model.e = e = pyo.Var(list(times), within=pyo.NonNegativeReals)
    model.x = x = pyo.Var([(i, h, m) for i, h in times for m in machines[h]], within=pyo.Binary)
    both_ways = [(m, *pair) for h, i, j in pairs for m in machines[h] for pair in ((i, j), (j, i))]
    model.y = y = pyo.Var(both_ways, within=pyo.Binary)
    model.U = big = pyo.Param(initialize=1000, mutable=True)
    model.makespan = pyo.Var(within=pyo.NonNegativeReals)
    model.objective = pyo.Objective(expr=model.makespan)
    model.lesson_rules = pyo.ConstraintList()
    add = model.lesson_rules.add
    for (i, h), time in times.items():
        add(e[i, h] - s[i, h] == time)
        add(model.makespan >= e[i, h])
        add(sum(x[i, h, m] for m in machines[h]) == 1)
        add(s[i, h] >= sum(plan.machine[m].available * x[i, h, m] for m in machines[h]))
    for (i, h), (j, g) in pairwise(times):
        for m, n in product(machines[h], machines[g]) if i == j else ():
            add(s[i, g] - e[i, h] - plan.transport_time(m, n) + big * (2 - x[i, h, m] - x[i, g, n]) >= 0)
    for cast in plan.cast.values():
        for i, j in pairwise(cast.charges):
            add(e[i, "CC"] == s[j, "CC"])
        add(sum(x[i, "CC", cast.caster] for i in cast.charges) == len(cast.charges))
    for m, i, j in y:
        h = plan.machine[m].stage
        add(y[m, i, j] + y[m, j, i] <= x[i, h, m])
        add(y[m, i, j] + y[m, j, i] >= x[i, h, m] + x[j, h, m] - 1)
        add(s[j, h] - e[i, h] + big * (1 - y[m, i, j]) >= 0)
    return model
