"""A big-M times a solver's integer tolerance loosens a constraint. `solve_model` must notice."""

import itertools

import pyomo.environ as pyo
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scc_kit.milp import solve_model

both_solvers = pytest.mark.parametrize("solver", ["glpk", "highs"])


def one_machine(big_m, times=(3, 5, 7, 9), releases=(0, 0, 0, 0)):
    jobs = range(len(times))
    pairs = list(itertools.combinations(jobs, 2))
    model = pyo.ConcreteModel()
    model.start = start = pyo.Var(jobs, bounds=lambda _, job: (releases[job], None))
    model.first = pyo.Var(pairs, domain=pyo.Binary)
    model.end = pyo.Var()
    model.apart = pyo.ConstraintList()
    for i, j in pairs:
        model.apart.add(start[i] + times[i] <= start[j] + big_m * (1 - model.first[i, j]))
        model.apart.add(start[j] + times[j] <= start[i] + big_m * model.first[i, j])
    model.last = pyo.Constraint(jobs, rule=lambda _, job: model.end >= start[job] + times[job])
    model.makespan = pyo.Objective(expr=model.end)
    return model


def test_four_jobs_on_one_machine_take_24_minutes():
    outcome = solve_model(one_machine(1e6))
    assert (outcome.status, outcome.objective, outcome.bound) == ("optimal", 24, 24)
    assert "broke apart[" in outcome.note and outcome.note in repr(outcome)
    assert solve_model(one_machine(24)).note == ""


@pytest.mark.parametrize("choice", [{"integer_tolerance": 1e-5}, {"options": {"tol_int": 1e-5}}])
def test_a_chosen_tolerance_stands_and_its_leak_is_named(choice):
    model = one_machine(1e6)
    outcome = solve_model(model, **choice)
    assert (outcome.status, outcome.objective, model.end.value) == ("inexact", 9, 9)
    assert "break apart[" in outcome.note


def test_another_solvers_leak_is_named():
    assert solve_model(one_machine(1e8), "appsi_highs").status == "inexact"


@both_solvers
@pytest.mark.parametrize("big_m", [1e8, 1e12])
def test_a_leak_does_not_make_an_impossible_model_possible(solver, big_m):
    model = one_machine(big_m)
    model.end.setub(23)
    assert solve_model(model, solver).status in ("infeasible", "unknown")
    assert model.end.value is None


@both_solvers
@settings(derandomize=True, deadline=None, max_examples=30)
@given(
    st.lists(st.tuples(st.integers(1, 20), st.integers(0, 30)), min_size=2, max_size=4), st.integers(3, 14)
)
def test_at_any_big_m_the_jobs_do_not_overlap_and_optimal_means_optimal(solver, jobs, power):
    optimum = 0
    for time, release in sorted(jobs, key=lambda job: job[1]):  # first come, first served is optimal
        optimum = max(optimum, release) + time
    model = one_machine(10.0**power, *zip(*jobs, strict=True))
    outcome = solve_model(model, solver)
    assert outcome.status == "optimal" or (power > 8 and outcome.note)
    assert outcome.bound - 1e-4 <= optimum <= outcome.objective + 1e-4
    if outcome.has_solution:
        spans = sorted((model.start[job].value, time) for job, (time, _) in enumerate(jobs))
        assert all(start + time <= after + 1e-4 for (start, time), (after, _) in itertools.pairwise(spans))


@both_solvers
def test_extreme_coefficients_do_not_end_the_process(solver):
    with pytest.raises(ValueError, match=r"apart\[1\] has a coefficient of size 1e\+200"):
        solve_model(one_machine(1e200), solver)
    model = one_machine(24)
    model.dust = pyo.Constraint(expr=1e-200 * model.end >= 0)
    assert solve_model(model, solver).objective == pytest.approx(24)
    model.makespan.expr = -1e200 * model.end
    with pytest.raises(ValueError, match="makespan has a coefficient"):
        solve_model(model, solver)
