import math
from functools import partial

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import scc_kit as scc
from scc_kit.core.diagnosis import impossibilities
from scc_kit.methods.exact import MILP
from scc_kit.milp import model_size, solve_model
from scc_kit.milp.precedence import binaries, precedence_model, solved_schedule, start_from
from scc_kit.milp.prove import prove
from scc_kit.search.run import Run
from scc_kit.search.start import first_schedule
from tests.milp.brute_force import brute_force, odd_plan
from tests.strategies import random_plan

seeds = st.integers(0, 10**6)
LONG = 3600  # seconds, so that no proof depends on the machine


def optimum(plan, solver="highs", ceiling=math.inf):
    """From the bare model, whose own times must satisfy the checker and give the same objective."""
    model = precedence_model(plan, ceiling)
    outcome = solve_model(model, solver, integer_tolerance=1e-8)
    assert outcome.status in ("optimal", "infeasible")
    if outcome.has_solution:
        report = scc.check(plan, solved_schedule(plan, model))
        assert report.ok, report
        assert report.objective == pytest.approx(outcome.objective, abs=1e-4)
    return outcome.objective


def casting_plan(times, setups=(), casters=("CC",), **changes):
    """A cast of one charge for each time, with nothing to do but cast it."""
    return scc.Plan(
        machines=[{"machine": caster, "stage": "casting"} for caster in casters],
        routes=[{"route": name, "step": 1, "stage": "casting", "time": time} for name, time in times.items()],
        charges=[{"charge": name, "cast": name} for name in times],
        casts=[{"cast": name, "setup": 100} for name in times],
        setups=[{"from": a, "to": b, "time": time} for (a, b), time in dict(setups).items()],
    ).replace(**changes)


@pytest.mark.parametrize(
    ("name", "known", "solver"),
    [
        ("dedicated-small", 358, "highs"),
        ("order-small", 370, "highs"),
        ("skipping-small", 405.2, "highs"),
        ("blocking-small", 157.15, "highs"),
        ("dedicated-small", 358, "glpk"),
        ("order-small", 370, "glpk"),
    ],
)
def test_proves_the_small_examples(name, known, solver):
    result = scc.solve(scc.load(name), "milp", solver=solver, time_limit=LONG)
    assert (result.status, result.objective, result.bound) == ("optimal", *[pytest.approx(known)] * 2)


@pytest.mark.parametrize("make", [partial(random_plan, charges=2, share=0.55), partial(odd_plan, charges=3)])
@settings(derandomize=True, deadline=None, max_examples=20)
@given(seeds)
def test_both_solvers_match_brute_force(make, seed):
    plan = make(seed)
    assume((best := brute_force(plan, most=1000)) is not None)
    assert optimum(plan, "highs") == pytest.approx(best, abs=1e-4)
    assert optimum(plan, "glpk", ceiling=best) == pytest.approx(best, abs=1e-4)


@settings(derandomize=True, deadline=None, max_examples=30)
@given(seeds)
def test_bounds_and_diagnoses_never_contradict_an_optimum(seed):
    plan = random_plan(seed)
    best = optimum(plan)
    assert scc.lower_bound(plan) <= best + 1e-4
    assert best == math.inf or not impossibilities(plan)
    result = MILP(plan, solver="glpk", time_limit=LONG)
    assert result.status == ("optimal" if best < math.inf else "infeasible")
    assert result.objective == pytest.approx(best, abs=1e-4)


@settings(derandomize=True, deadline=None, max_examples=15)
@given(seeds)
def test_a_heuristic_schedule_is_a_solution_of_the_narrowed_model(seed):
    plan, run = random_plan(seed, charges=7, without=["deadlines"], share=0.6), Run()
    first_schedule(plan, run)
    assume(run.make_schedule is not None)
    model = precedence_model(plan, run.best)
    start_from(plan, model, run.make_schedule())
    for family in (model.assign, model.before, model.side, model.opens, model.follows):
        family.fix()
    assert model_size(model).binaries == 0
    assert solve_model(model).objective <= run.best + 1e-4


def test_a_setup_lies_only_between_direct_neighbours():
    times, setups = {"A": 5, "B": 5, "C": 5}, {("A", "B"): 1, ("B", "C"): 1}
    assert optimum(casting_plan(times, setups)) == 17
    backward = casting_plan(dict(reversed(times.items())), setups)
    assert optimum(backward) == 215
    assert optimum(backward.replace(cast_order="free")) == 17
    assert optimum(casting_plan(times, {("A", "C"): 2}, casters=("CC1", "CC2"))) == pytest.approx(12)


def test_casts_of_no_length_cannot_form_a_loop():
    plan = casting_plan({"A": 5, "B": 0, "C": 0}, {("B", "C"): 0, ("C", "B"): 0}, cast_order="free")
    assert solve_model(precedence_model(plan)).objective == pytest.approx(105)


def test_the_horizon_reaches_a_distant_due_date():
    plan = casting_plan({"A": 5})
    plan = plan.replace(charges=plan.charges.assign(due=10**6), earliness_weight=2)
    assert optimum(plan) == 10**6


def test_a_leak_through_a_big_m_does_not_reach_the_result():
    plan = scc.load("dedicated-small")
    far = plan.replace(downtime=[{"machine": next(iter(plan.machine)), "start": 10**7 - 1, "end": 10**7}])
    run = Run()
    prove(far, run, "glpk")  # without a first schedule, so the horizon is ten million minutes
    assert (run.best, run.proved, scc.check(far, run.make_schedule()).ok) == (358, True, True)


def test_a_fixed_cast_order_is_kept():
    plan = casting_plan({"A": 5, "B": 5}, {("A", "B"): 1, ("B", "A"): 7}, cast_order="free")
    fixed = [plan.replace(casts=casts, cast_order="fixed") for casts in (plan.casts, plan.casts[::-1])]
    assert [MILP(each).objective for each in fixed] == [11, 17]


def test_infeasibility_is_proved():
    plan = casting_plan({"A": 5, "B": 5}, cast_order="free")
    run = Run()
    prove(plan.replace(charges=plan.charges.assign(deadline=109)), run)
    assert (run.bound, run.make_schedule) == (math.inf, None)


def test_without_time_the_first_schedule_stays():
    plan, run = scc.load("skipping-large"), Run()
    first_schedule(plan, run)
    first = run.best
    prove(plan, run, seconds=0)
    assert (run.best, run.bound, run.notes) == (first, 0, ["The run ended before the MILP was built."])


def test_a_plan_too_large_is_refused_before_it_is_built():
    with pytest.raises(scc.UnsupportedPlan, match="'best'"):
        MILP(casting_plan({f"K{number}": 5 for number in range(600)}, cast_order="free"))


@pytest.mark.parametrize("name", ["dedicated-small", "order-small", "skipping-small", "blocking-small"])
def test_the_estimate_is_close_to_the_model(name):
    plan = scc.load(name)
    assert 0.9 <= binaries(plan) / model_size(precedence_model(plan)).binaries <= 1.5
