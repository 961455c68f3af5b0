"""Replanning: against an exact model, on pasts that break rules, and on cases worked by hand."""

import pandas as pd
import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

import scc_kit as scc
from tests.replan.promises import assert_sound, compare_with_exact_model, survive_a_wild_past
from tests.strategies import random_plan

SEEDS = st.integers(0, 10**6)


def shop(max_time=30, **charges):
    """A converter (30) feeds a caster (30), so that three heats follow each other without a wait."""
    machines = [{"machine": "CV", "stage": "converter"}, {"machine": "CC", "stage": "caster"}]
    routes = [
        {"route": "r", "step": 1, "stage": "converter", "time": 30},
        {"route": "r", "step": 2, "stage": "caster", "time": 30, "max_time": max_time},
    ]
    heats = {"charge": ["H1", "H2", "H3"], "cast": ["K"] * 3, "route": ["r"] * 3} | charges
    return scc.Plan(machines, routes, heats, [{"cast": "K", "setup": 50}])


RUNNING = pd.DataFrame(
    [
        (f"H{heat}", step, machine, 30 * (heat + step - 2), 30 * (heat + step - 1))
        for heat in (1, 2, 3)
        for step, machine in ((1, "CV"), (2, "CC"))
    ],
    columns=["charge", "step", "machine", "start", "end"],
)


def after_a_stop(plan, machine, start, end):
    down = plan.replace(downtime=[{"machine": machine, "start": start, "end": end}])
    result = scc.replan(down, RUNNING, start)
    assert_sound(down, RUNNING, start, result)
    return result


@settings(max_examples=25, deadline=None, derandomize=True)
@given(SEEDS)
@example(26)  # a heat has nowhere to wait
def test_harm_and_cost_are_those_of_an_exact_model(seed):
    result = compare_with_exact_model(seed)
    assume(result is not None)
    assert len(result.schedule)


@settings(max_examples=30, deadline=None, derandomize=True)
@given(SEEDS)
def test_a_past_that_breaks_rules_still_gets_a_repair(seed):
    result = survive_a_wild_past(seed)
    assume(result is not None)
    assert len(result.schedule)


@settings(max_examples=20, deadline=None, derandomize=True)
@given(SEEDS, st.floats(0, 1.1))
def test_with_nothing_changed_it_is_no_worse(seed, share):
    plan = random_plan(seed, 6)
    before = scc.solve(plan, max_evaluations=200)
    assume(len(before.schedule))
    now = round(share * before.schedule.end.max())
    result = scc.replan(plan, before.schedule, now, max_evaluations=100)
    assert result.plan is plan and result.objective <= before.objective + 1e-6


def test_slower_casting_comes_first():
    result = after_a_stop(shop(max_time=45), "CV", 60, 70)
    assert result.harms.empty and result.objective == 130
    assert "Casting is slower for H2" in result.message


def test_then_a_cast_breaks_and_pays_its_setup():
    result = after_a_stop(shop(), "CV", 60, 70)
    assert result.harms[["harm", "charge", "proved"]].to_numpy().tolist() == [["broken cast", "H3", True]]
    assert list(result.plan.cast) == ["K", "Kb"]
    assert result.objective == 90 + 50 + 30


def test_an_interrupted_casting_is_done_again_and_its_heat_may_need_reheating():
    result = after_a_stop(shop(max_sojourn=[40] * 3, deadline=[None, None, 150]), "CC", 70, 80)
    assert result.changes.query("change == 'redone'").charge.tolist() == ["H2"]
    assert {(row.harm, row.charge) for row in result.harms.itertuples()} == {
        ("broken cast", "H2"),
        ("reheating", "H2"),
        ("reheating", "H3"),
        ("missed deadline", "H3"),
    }
    assert result.objective == 70 + 50 + 60


def test_typed_times_are_facts():
    actual = RUNNING.copy()
    actual.loc[0, "start"] = 4
    result = scc.replan(shop(), actual, 45)
    assert result.schedule.start[0] == 4 and result.harms.harm.tolist() == ["fact"]
    assert "taken as fact" in result.message


def test_a_price_on_change_keeps_what_was_told():
    late = RUNNING.assign(start=RUNNING.start + 20, end=RUNNING.end + 20)
    assert scc.replan(shop(), late, 0).objective == 120
    assert scc.replan(shop(), late, 0, change_price=1).changes.empty


@pytest.mark.parametrize(
    "row, column, value, fault",
    [
        (0, "start", 1, "started on CV at 0"),
        (0, "end", 31, "ended at 30"),
        (1, "end", 40, "was still running"),
        (3, "start", 44, "had not started"),
        (2, "machine", "CC", "started on CV at 30"),
    ],
)
def test_the_check_of_the_past_can_fail(row, column, value, fault):
    after = RUNNING.copy()
    after.loc[row, column] = value
    assert scc.check_past(shop(), RUNNING, RUNNING, 45) == []
    (violation,) = scc.check_past(shop(), RUNNING, after, 45)
    assert fault in violation


@pytest.mark.parametrize(
    "schedule, arguments, cause",
    [
        (RUNNING.assign(charge="X" + RUNNING.charge), {}, "another plan"),
        (RUNNING[1:], {}, "H1 step 1 has no row"),
        (RUNNING.replace("CV", "CV9"), {}, "not in the plan"),
        (RUNNING, {"now": "10:40"}, "start"),
        (RUNNING, {"change_price": -1}, "change_price"),
    ],
)
def test_bad_input_is_refused_with_its_cause(schedule, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        scc.replan(shop(), schedule, **{"now": 45} | arguments)
