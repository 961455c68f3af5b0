"""CP-SAT against the MILP and brute force, and what it may claim when it has to round."""

import signal
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

import scc_kit as scc
from scc_kit.search.run import Run
from tests.guo import brute
from tests.strategies import random_plan

pytest.importorskip("ortools")


def alone(plan):
    """The solver's own objective and bound, without the kit's bounds and proofs."""
    from scc_kit.cp.solve import improve

    improve(plan, run := Run(), None, workers=1)
    return run.best, run.bound


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.sampled_from([0.4, 0.8]))
def test_it_proves_what_the_milp_proves(seed, share):
    plan = random_plan(seed, share=share)
    optimum = scc.solve(plan, "milp").objective
    assert alone(plan) == pytest.approx((optimum, optimum), abs=1e-3)


@settings(max_examples=8, deadline=None, derandomize=True)
@given(st.integers(0, 10**6))
def test_rounded_times_give_true_schedules_and_no_proof(seed):
    plan = random_plan(seed, without=("deadlines", "sojourn"))
    routes = plan.routes
    routes[["time", "min_time", "max_time"]] *= 1.00007
    plan = plan.replace(routes=routes)
    optimum, (found, bound) = scc.solve(plan, "milp").objective, alone(plan)
    assert bound == 0
    assert found == pytest.approx(optimum, abs=0.2)


def test_a_plan_that_only_rounding_makes_impossible_is_not_called_so():
    plan = scc.Plan(
        machines=[{"machine": "M", "stage": "s"}],
        routes=[{"route": "r", "step": 1, "stage": "s", "time": 0.0016}],
        charges=[{"charge": f"H{n}", "route": "r", "deadline": 0.0032} for n in range(2)],
    )
    assert scc.dispatch(plan).feasible
    result = scc.solve(plan, "cp-sat")
    assert result.status == "unknown" and "rounded" in result.message


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.integers(0, 10**6))
def test_it_finds_the_aluminium_optimum_of_brute_force(seed):
    plan = brute.tiny_plan(seed, most=5)
    optimum, (found, bound) = brute.optimum(plan), alone(plan)
    assert found == pytest.approx(optimum)
    assert bound in (pytest.approx(optimum), 0)


@pytest.mark.parametrize("name", ["skipping-large", "aluminium-large"])
def test_the_solver_itself_starts_from_the_hint(name):
    from scc_kit.cp.solve import improve

    plan = scc.load(name)
    start = scc.solve(plan, max_evaluations=50)
    improve(plan, run := Run(max_evaluations=1), start.schedule, workers=1)
    assert run.best <= start.objective + 1e-6


def test_a_start_may_lack_its_labels_or_be_invalid():
    plan = scc.load("first-shift")
    optimal = scc.solve(plan, "milp").schedule
    result = scc.solve(plan, "cp-sat", start=optimal.drop(columns=["cast", "stage"]), workers=1)
    assert_frame_equal(result.schedule, optimal, check_dtype=False)
    result = scc.solve(plan, "cp-sat", start=optimal.assign(start=0.0), workers=1)
    assert result.objective == 250 and "not valid" in result.message


def test_a_seed_and_a_budget_fix_the_result():
    first, second = (scc.solve(scc.load("dedicated-small"), "cp-sat", max_evaluations=30) for _ in range(2))
    assert len(first.schedule)
    assert_frame_equal(first.schedule, second.schedule)


def test_an_interruption_returns_the_best_so_far():
    plan = scc.load("skipping-large")
    start, pressed = scc.solve(plan, max_evaluations=5), []

    def press_ctrl_c(run):
        if not pressed:
            pressed.append(signal.raise_signal(signal.SIGINT))

    result = scc.solve(plan, "cp-sat", start=start, time_limit=500, progress=press_ctrl_c)
    assert "interrupted" in result.message and result.objective <= start.objective + 1e-6


def test_without_or_tools_it_says_what_to_install_and_best_still_works():
    code = (
        "import sys, scc_kit as scc; sys.modules['ortools'] = None; plan = scc.load('first-shift');"
        "print(scc.solve(plan).objective); scc.solve(plan, 'cp-sat')"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stdout == "250.0\n" and "pip install ortools" in done.stderr
