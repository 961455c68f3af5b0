"""The check of exercise 12.5: it solves lesson 12's model of a converter shop with the reader's rule."""

from collections.abc import Callable, Iterable
from itertools import pairwise, permutations
from types import SimpleNamespace

import numpy as np
import pyomo.environ as pyo

from scc_kit.core.plan import Plan
from scc_kit.course.exercises import case_seed, exercise, require
from scc_kit.methods import solve
from scc_kit.milp import solve_model

Family = Callable[[pyo.ConcreteModel, SimpleNamespace, float], Iterable[object]]
CHARGES = ("H1", "H2", "H3")


def _shop(times: list[int]) -> Plan:
    """Three charges that take these times on one of two converters, and then pass a pan station."""
    steps = [{"stage": "CV", "time": time, "same_machine": at > 0} for at, time in enumerate(times)]
    steps.append({"stage": "PM", "time": 6})
    return Plan(
        machines=[{"machine": name, "stage": name[:2], "blocking": True} for name in ("CV1", "CV2", "PM1")],
        routes=[{"route": "all", "step": number, **step} for number, step in enumerate(steps, 1)],
        charges=[{"charge": name, "route": "all"} for name in CHARGES],
        settings={"waiting_weight": 0.1},
    )


def _model(plan: Plan, family: Family, minutes: int) -> pyo.ConcreteModel:
    """With the lesson's names, so that the reader's function fits."""
    d = SimpleNamespace(plan=plan, line=dict.fromkeys(plan.machine), transfers=[])
    d.step = {(j, step.number): step for j, charge in plan.charge.items() for step in charge.steps}
    d.p = {i: {k: option.time for k, option in step.options.items()} for i, step in d.step.items()}
    d.follows = [(i, h) for i, h in pairwise(d.p) if i[0] == h[0]]
    d.casting = {j: (j, step) for j, step in d.p}
    rivals = [(i, h) for i, h in permutations(d.p, 2) if i[0] != h[0]]
    m = pyo.ConcreteModel()
    m.S, m.C, m.W = (pyo.Var(list(d.p), within=pyo.NonNegativeReals) for _ in range(3))
    m.X = pyo.Var([(*i, k) for i in d.p for k in d.p[i]], within=pyo.Binary)
    m.Y = pyo.Var([(*i, *h) for i, h in rivals], within=pyo.Binary)
    m.makespan = pyo.Var()
    m.cost = pyo.Objective(expr=m.makespan + plan.weights["waiting"] * sum(m.W.values()))
    m.rules = pyo.ConstraintList()
    for i, times in d.p.items():
        m.rules.add(sum(m.X[i, k] for k in times) == 1)
        m.rules.add(m.C[i] == m.S[i] + sum(time * m.X[i, k] for k, time in times.items()) + m.W[i])
        m.rules.add(m.makespan >= m.C[i])
    for i, h in d.follows:
        m.rules.add(m.C[i] == m.S[h])
        if d.step[h].same_machine:
            m.rules.add(m.X[i, "CV1"] == m.X[h, "CV1"])
    for i, h in rivals:
        m.rules.add(m.C[i] <= m.S[h] + 300 * (1 - m.Y[i, h]))
        for k in d.p[i].keys() & d.p[h].keys() if i < h else ():
            m.rules.add(m.Y[i, h] + m.Y[h, i] >= m.X[i, k] + m.X[h, k] - 1)
    rules = family(m, d, minutes)
    require(isinstance(rules, Iterable), "Yield the constraints, as the lesson's families do.")
    for rule in rules:
        require(
            m.rules.add(rule).body.polynomial_degree() in (0, 1), "One of your constraints is not linear."
        )
    return m


def _allows(m: pyo.ConcreteModel, stays: dict[str, tuple[str, int, int]]) -> bool:
    """Whether the model has a solution in which charges hold these converters from and until these times."""
    m.probe = pyo.ConstraintList()
    for j, (converter, enters, leaves) in stays.items():
        for rule in (
            m.X[j, 1, converter] == 1,
            m.S[j, 1] == enters,
            m.C[j, 3] == leaves,
            m.W[j, 1] + m.W[j, 2] == 0,
        ):
            m.probe.add(rule)
    m.cost.deactivate()
    has_solution = solve_model(m, "highs").has_solution
    m.del_component(m.probe)
    return has_solution


@exercise("12.5")
def time_to_clean(answer: Family) -> str:
    rng = np.random.default_rng(case_seed(12))
    times = rng.integers([6, 14, 6], [10, 18, 10]).tolist()
    plan, stay = _shop(times), sum(times)
    for minutes in int(rng.integers(3, 6)), int(rng.integers(7, 10)):
        m = _model(plan, answer, minutes)
        # Preparing a converter before every charge is the same rule, but for the first charges' preparation.
        optimum = solve(_shop([minutes, *times]), "milp").objective - minutes
        found = solve_model(m, "highs").objective
        said = f"With {minutes} minutes of cleaning, three charges cost {found:g} and not {optimum:g}."
        require(
            found > optimum - 1e-3,
            f"{said} Some charge enters a converter too soon, in one order or another.",
        )
        require(
            found < optimum + 1e-3,
            f"{said} You forbid too much. Is it only the same converter, and is M large enough?",
        )
    for first, second, on, blocked in ("H1", "H3", "CV1", 0), ("H3", "H2", "CV2", 0), ("H2", "H1", "CV1", 4):
        leaves = stay + blocked
        for gap in minutes - 1, minutes:
            allowed = _allows(m, {first: (on, 0, leaves), second: (on, leaves + gap, leaves + gap + stay)})
            require(
                allowed == (gap == minutes),
                f"{first} is finished on {on} at {stay} and leaves it at {leaves}. With {minutes} minutes of "
                f"cleaning, you {'let' if allowed else 'do not let'} {second} enter it at {leaves + gap}.",
            )
    require(
        _allows(m, {"H1": ("CV1", 0, stay), "H2": ("CV2", stay + 1, 2 * stay + 1)}),
        "You forbid too much: H2 may enter CV2 while CV1 is being cleaned.",
    )
    return f"The optimum with {minutes} minutes of cleaning is {optimum:g}. Now try your rule on Figure 3."
