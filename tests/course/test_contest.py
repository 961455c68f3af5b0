"""The contest of lesson 19 is fair: in its code, and in its stored rows."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import scc_kit as scc
from scc_kit import studies
from scc_kit.course import contest
from scc_kit.course.yardsticks import YARDSTICKS, Lists
from scc_kit.papers.guo import plans as guo
from scc_kit.search.run import Run
from scc_kit.views.contest import profile
from tests.strategies import random_plan


@pytest.mark.parametrize("style", ["Kumar", "Guo"])
def test_the_plans_are_those_that_the_rule_picks(style):
    assert contest.hard_seeds(style) == contest.HARD[style]


def test_every_stored_search_had_the_same_cpu_time():
    runs = pd.concat(map(studies.stored, ["methods-equal-time", "methods-readings"]))
    searches = runs[runs.status.isin(["feasible", "unknown"]) & ~runs.method.isin(contest.ONE_START)]
    used = searches.groupby([searches.plan.str[:-2], "setting"]).cpu_seconds.median() / contest.SECONDS
    assert used.between(0.9, 1.2).all(), used


def test_a_method_with_nothing_to_search_is_refused():
    with pytest.raises(scc.UnsupportedPlan, match="only the order of casts"):
        contest.equal_time(scc.load("sbihi-50"), 0, "sa-tl", 0.1)


def test_a_method_gets_no_credit_for_the_schedule_that_it_falls_back_on():
    plan = studies.find_study("methods-equal-time").plan("Touil 7")
    assert scc.solve(plan, "two-stage", iterations=0).objective < math.inf
    row = contest.equal_time(plan, 0, "two-stage", 1e-3, iterations=0)
    assert (row["status"], row["objective"], row["first"]) == ("unknown", math.inf, math.inf)


@pytest.mark.parametrize(
    "plan", [scc.load("skipping-small"), guo.generate(12, 4, 2)], ids=["steel", "aluminium"]
)
def test_every_yardstick_starts_from_the_simple_rule(plan):
    rule = YARDSTICKS["simple rule"](plan).objective
    assert rule > scc.solve(plan, max_evaluations=2000).objective
    for name, method in YARDSTICKS.items():
        result = method(plan, max_evaluations=100, time_limit=0.2)
        assert result.history.best[0] == pytest.approx(rule), name


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(0, 10**6))
def test_neh_tries_just_the_places_that_keep_the_casting_order(seed):
    plan = random_plan(seed, charges=6, without=["free order"])
    lists = Lists(plan, Run())
    for member in range(6):
        rest = lists.first[lists.first != member]
        anywhere = [np.insert(rest, place, member) for place in range(6)]
        allowed = [order.tolist() for order in anywhere if (lists.in_casting_order(order) == order).all()]
        assert [order.tolist() for order in lists.insertions(lists.first, member)] == allowed
    assert YARDSTICKS["NEH"](plan).objective <= YARDSTICKS["simple rule"](plan).objective + 1e-6


def test_a_profile_averages_the_seeds_and_counts_a_failure_as_a_miss():
    rows = [("p", "a", 90), ("p", "a", 110), ("p", "b", 105), ("q", "a", math.inf), ("q", "b", 50)]
    corners = profile(pd.DataFrame(rows, columns=["plan", "method", "objective"]))
    expected = [["a", 0, 50], ["a", 100, 50], ["b", 0, 50], ["b", 5, 100], ["b", 100, 100]]
    assert corners.to_numpy().tolist() == expected
