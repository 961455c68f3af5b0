import itertools
import math
import signal

import numpy as np
import pyomo.environ as pyo
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scc_kit.core.check import check
from scc_kit.core.plan import Plan
from scc_kit.milp import model_size, schedule_from, solve_model

both_solvers = pytest.mark.parametrize("solver", ["glpk", "highs"])
any_solver = pytest.mark.parametrize("solver", ["glpk", "highs", "appsi_highs"])


def knapsack(values=(10, 13, 7, 8), weights=(4, 6, 3, 5), room=10):
    model = pyo.ConcreteModel()
    model.take = pyo.Var(range(len(values)), domain=pyo.Binary)
    model.fits = pyo.Constraint(expr=sum(w * model.take[i] for i, w in enumerate(weights)) <= room)
    model.worth = pyo.Objective(
        expr=5 + sum(v * model.take[i] for i, v in enumerate(values)), sense="maximize"
    )
    return model


def market_split(slack):
    """Six equations in 50 binaries: hours of branching on any machine."""
    weights = np.random.default_rng(0).integers(0, 100, (6, 50))
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(50), domain=pyo.Binary, initialize=0)
    model.short = pyo.Var(range(6), bounds=(0, None if slack else 0))
    model.rows = pyo.ConstraintList()
    for row, own in enumerate(weights.tolist()):
        model.rows.add(sum(w * model.x[i] for i, w in enumerate(own)) + model.short[row] == sum(own) // 2)
    model.cost = pyo.Objective(expr=7 + sum(model.short.values()))
    return model


@both_solvers
@settings(derandomize=True, deadline=None, max_examples=20)
@given(st.lists(st.tuples(st.integers(-5, 20), st.integers(1, 9)), min_size=1, max_size=7), st.booleans())
def test_knapsacks_match_brute_force(solver, items, warm):
    values, weights = zip(*items, strict=True)
    picks = itertools.product([0, 1], repeat=len(items))
    best = 5 + max(np.dot(pick, values) for pick in picks if np.dot(pick, weights) <= 12)
    model = knapsack(values, weights, 12)
    model.take.set_values({i: i % 2 for i in model.take})  # sometimes infeasible
    outcome = solve_model(model, solver, warm_start=warm)
    assert (outcome.status, outcome.objective, outcome.bound, outcome.gap) == ("optimal", best, best, 0)
    assert pyo.value(model.worth) == best


@any_solver
def test_is_silent_and_clears_old_values_when_infeasible(solver, capfd):
    model = knapsack()
    assert repr(solve_model(model, solver, 60)).startswith(f"{solver}: optimal, objective 28, in ")
    model.odd = pyo.Constraint(expr=2 * sum(model.take.values()) == 3)
    outcome = solve_model(model, solver)
    assert (outcome.status, outcome.has_solution, outcome.objective) == ("infeasible", False, -math.inf)
    assert model.take[0].value is None
    assert capfd.readouterr() == ("", "")


@both_solvers
@pytest.mark.parametrize("domain", [pyo.Reals, pyo.Integers])
def test_unbounded_is_told_from_infeasible(solver, domain):
    model = pyo.ConcreteModel()
    model.x, model.y = pyo.Var(domain=domain), pyo.Var(domain=domain)
    model.cost = pyo.Objective(expr=model.x)
    assert solve_model(model, solver).status == "unbounded"
    model.high, model.low = pyo.Constraint(expr=model.y >= 2), pyo.Constraint(expr=model.y <= 1)
    assert solve_model(model, solver).status == "infeasible"


@both_solvers
def test_a_stopped_solve_says_whether_it_has_a_solution(solver):
    assert solve_model(market_split(slack=False), solver, 0.2).status == "unknown"
    model = market_split(slack=True)
    for row in model.short:
        model.short[row].value = model.rows[row + 1].ub
    start = pyo.value(model.cost)
    outcome = solve_model(model, solver, 0.2, warm_start=True)
    assert outcome.status == "feasible"
    assert outcome.bound <= 7 + 1e-6 < outcome.objective <= start
    assert outcome.gap > 0


def test_ctrl_c_reaches_the_caller_through_highs():
    asked = itertools.count()

    def press_ctrl_c():
        if next(asked) == 5:  # by now HiGHS is asking
            signal.raise_signal(signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            solve_model(market_split(slack=True), "highs", 600, stop=press_ctrl_c)
    finally:
        signal.signal(signal.SIGINT, previous)


def test_glpk_reads_the_bound_from_its_log():
    rng = np.random.default_rng(3)
    weights = rng.integers(20, 60, 25).tolist()
    model = knapsack([w + 10 for w in weights], weights, 401)
    optimum = solve_model(model, "highs").objective
    outcome = solve_model(model, "glpk", options={"mip_gap": 0.05})
    assert outcome.status == "feasible"
    assert outcome.nodes > 0
    assert outcome.objective <= optimum <= outcome.bound <= 1.05 * outcome.objective


@both_solvers
def test_duals_and_unused_variables(solver):
    model = pyo.ConcreteModel()
    model.x, model.unused = pyo.Var(), pyo.Var(bounds=(2, 2))
    model.limit = pyo.Constraint(expr=2 * model.x <= 8)
    model.gain = pyo.Objective(expr=3 * model.x, sense="maximize")
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    assert solve_model(model, solver).objective == 12
    assert (model.dual[model.limit], model.unused.value) == (pytest.approx(1.5), 2)


@both_solvers
def test_a_model_with_everything_fixed(solver):
    model = knapsack()
    model.take.fix(0)
    assert solve_model(model, solver).objective == 5
    model.take.fix(1)
    assert solve_model(model, solver).status == "infeasible"


def test_a_loose_integer_tolerance_lets_a_big_m_leak():
    model = pyo.ConcreteModel()
    model.on, model.flow = pyo.Var(domain=pyo.Binary), pyo.Var(bounds=(0, None))
    model.need = pyo.Constraint(expr=model.flow >= 1)
    model.switch = pyo.Constraint(expr=model.flow <= 1000 * model.on)
    model.cost = pyo.Objective(expr=model.on)
    plain = {"presolve": 0, "pp_tech": 0}
    assert solve_model(model, options=plain).objective == 1
    assert solve_model(model, integer_tolerance=0.01, options=plain).objective == 0


@both_solvers
def test_bad_input_is_named(solver):
    model = knapsack()
    with pytest.raises(ValueError, match="does not take the option speed"):
        solve_model(model, solver, options={"speed": 11})
    with pytest.raises(ValueError, match="does not take the option integer_tolerance"):
        solve_model(model, solver, integer_tolerance=-1.0)
    with pytest.raises(ValueError, match="time_limit"):
        solve_model(model, solver, 0)
    with pytest.raises(ValueError, match=f"Did you mean '{solver}'"):
        solve_model(model, solver + "x")
    model.product = pyo.Constraint(expr=model.take[0] * model.take[1] <= 0)
    with pytest.raises(ValueError, match="product is not linear"):
        solve_model(model, solver)


def test_model_size():
    model = knapsack()
    model.spare = pyo.Var()
    model.take[0].fix(1)
    assert model_size(model) == (4, 3, 1)


def test_schedule_from_variables_dicts_and_functions():
    plan = Plan(
        machines={"machine": ["B1", "B2", "C"], "stage": ["BOF", "BOF", "CC"]},
        routes={"route": ["A", "A"], "step": [1, 2], "stage": ["BOF", "CC"], "time": [5, 7]},
        charges={"charge": ["A"]},
    )
    model = pyo.ConcreteModel()
    model.start = pyo.Var(["A"], [1, 2])
    model.on = pyo.Var(["A"], [1], ["B1", "B2"], initialize=lambda _, c, s, m: int(m == "B2"))
    with pytest.raises(ValueError, match="Solve the model first"):
        schedule_from(plan, model.start, machine=model.on)
    model.start.set_values({("A", 1): 0, ("A", 2): 5})
    schedule = schedule_from(plan, model.start, machine=model.on)
    assert (list(schedule.machine), check(plan, schedule).ok, schedule.end.max()) == (["B2", "C"], True, 12)
    by_stage = {("A", "BOF"): 0, ("A", "CC"): 5}
    assert schedule_from(plan, by_stage, machine=lambda _, step: ["B2", "C"][step - 1]).equals(schedule)
    with pytest.raises(ValueError, match="A step 1 no machine"):
        schedule_from(plan, model.start)
