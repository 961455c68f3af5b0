"""What every method promises, whatever its search does."""

import math
import signal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

import scc_kit as scc
from scc_kit.milp import solve_model
from scc_kit.milp.precedence import precedence_model
from scc_kit.search.method import Method
from tests.strategies import FEATURES, random_plan

HEURISTICS = [name for name in scc.METHODS if name not in ("milp", "cp-sat")]
# Without these, the plain methods get plans that they accept.
RICH = ("lines", "blocking", "resources", "same_machine", "transfers", "no cast")


def home_of(method):
    """A large example on which the method has something to search."""
    names = ["order-large"] * method.startswith("sa-") + [
        "blocking-large",
        "skipping-large",
        "aluminium-large",
    ]
    return next(plan for plan in map(scc.load, names) if not scc.METHODS[method].refusal(plan))


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.booleans())
def test_no_method_beats_or_contradicts_the_milp(seed, rich):
    plan = random_plan(seed, without=() if rich else RICH)
    exact = scc.solve(plan, "milp")
    assert exact.status in ("optimal", "infeasible")
    assert scc.lower_bound(plan) <= exact.objective + 1e-4
    for method in [*HEURISTICS, "cp-sat"]:
        try:
            result = scc.solve(plan, method, seed=seed, max_evaluations=60)
        except scc.UnsupportedPlan as refusal:
            assert any(name in str(refusal) for name in [*plan.features(), "steel"])
            assert "'best'" in str(refusal)
            continue
        assert result.bound - 1e-4 <= exact.objective <= result.objective + 1e-4, method
        assert (result.status in ("optimal", "feasible")) == (result.objective < math.inf)
        if result.objective < math.inf:
            report = scc.check(plan, result.schedule)
            assert report.ok and report.objective == pytest.approx(result.objective)


@settings(max_examples=80, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.sampled_from(["due", "downtime"]))
def test_the_lower_bound_never_exceeds_the_optimum(seed, feature):
    kept = {
        feature,
        "adjustable",
        "free order",
        "blank casters",
        "setups",
        "no cast",
        "fractions",
        "zero times",
    }
    plan = random_plan(seed, without=set(FEATURES) - kept, share=0.7)
    outcome = solve_model(precedence_model(plan), "highs")  # `solve` would stop at the bound, right or wrong
    assert outcome.status in ("optimal", "infeasible")
    assert outcome.status == "infeasible" or scc.lower_bound(plan) <= outcome.objective + 1e-3


@pytest.mark.parametrize("method", HEURISTICS)
def test_a_seed_and_a_budget_fix_the_result(method):
    plan = home_of(method)
    first, second = (scc.solve(plan, method, seed=3, max_evaluations=150) for _ in range(2))
    assert_frame_equal(first.schedule, second.schedule)
    assert list(first.history.best) == list(second.history.best)


@pytest.mark.parametrize("method", HEURISTICS)
def test_an_interruption_returns_the_best_so_far(method):
    reports = []

    def press_ctrl_c(run):
        reports.append(run.best)
        if len(reports) == 2:
            signal.raise_signal(signal.SIGINT)

    plan = home_of(method)
    result = scc.solve(plan, method, time_limit=120, progress=press_ctrl_c)
    assert "interrupted" in result.message
    assert scc.check(plan, result.schedule).objective <= reports[1] + 1e-6
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@pytest.mark.parametrize("method", HEURISTICS)
def test_a_time_limit_ends_the_search(method, monkeypatch):
    ticks = iter(range(10**9))
    monkeypatch.setattr("scc_kit.search.run.clock", lambda: next(ticks) / 100)
    result = scc.solve(home_of(method), method, time_limit=1)
    assert 0.9 <= result.runtime < 2.5


def test_a_schedule_that_the_checker_refuses_is_never_returned():
    plan = scc.load("first-shift")
    broken = scc.dispatch(plan).schedule.assign(start=0.0)
    with pytest.raises(RuntimeError, match="checker refuses"):
        Method("careless", lambda plan, run: run.offer(300, lambda: broken))(plan)


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"method": "rag"}, ValueError, "rga"),
        ({"time_limit": -1}, ValueError, "time_limit"),
        ({"seed": 1.5}, ValueError, "seed"),
        ({"chain": 2}, TypeError, "chains"),
        ({"chains": 0}, ValueError, "chains"),
    ],
)
def test_bad_arguments_are_named(arguments, error, words):
    with pytest.raises(error, match=words):
        scc.solve(scc.load("first-shift"), **arguments)


@pytest.mark.parametrize("method", [name for name in scc.METHODS if "steel" in scc.METHODS[name].kinds])
def test_an_unknown_names_the_rules_that_came_closest(method):
    plan = scc.load("first-shift")
    plan = plan.replace(charges=plan.charges.assign(deadline=249))  # the optimum is 250
    budget = {"time_limit": 1e-4} if method in ("milp", "cp-sat") else {"max_evaluations": 200}
    result = scc.solve(plan, method, **budget)
    assert result.status == "unknown"
    assert "deadline" in result.message.partition("these rules missed by")[2]


def test_an_unknown_says_so_if_the_default_method_has_a_schedule():
    result = Method("idle", lambda plan, run: None)(scc.load("first-shift"))
    assert result.status == "unknown" and "'best' will give one" in result.message
