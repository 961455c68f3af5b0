import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import scc_kit as scc
from tests.strategies import random_plan

PLAN = scc.Plan(
    machines=[{"machine": "CV", "stage": "CV"}, {"machine": "CC", "stage": "CC"}],
    routes=[
        {"route": "r", "step": 1, "stage": "CV", "time": 20},
        {"route": "r", "step": 2, "stage": "CC", "time": 12},
    ],
    charges=[{"charge": name, "cast": "K", "route": "r"} for name in "ABC"],
)
IN_ORDER = {"CV": ["A", "B", "C"], "CC": ["A", "B", "C"]}


def test_casting_waits_until_it_can_run_unbroken():
    timed = scc.timetable(PLAN, IN_ORDER)
    assert timed.schedule.query("machine == 'CC'").start.tolist() == [36, 48, 60]
    assert timed.critical_path.rule.tolist() == ["available", "machine", "machine", "route", "makespan"]


def test_a_conflict_names_its_rules_and_by_how_much_they_miss():
    timed = scc.timetable(PLAN.replace(charges=PLAN.charges.assign(max_sojourn=10)), IN_ORDER)
    assert not timed.feasible
    assert timed.schedule.empty
    assert set(timed.conflict.rule) == {"machine", "route", "continuity", "sojourn"}
    assert timed.conflict.gap.sum() == 16 - 10


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: scc.timetable(PLAN, IN_ORDER | {"CV": ["A", "B"]}), "C step 1 is not in the schedule"),
        (lambda: scc.timetable(PLAN, IN_ORDER | {"CV": list("ABCA")}), "No step of A is left for CV"),
        (lambda: scc.timetable(PLAN, {"CV1": []}), "no machine 'CV1'. Did you mean 'CV'"),
        (lambda: scc.dispatch(PLAN, ["A", "B", "B"]), "does not for B, C"),
    ],
)
def test_bad_orders_are_explained(call, words):
    with pytest.raises(ValueError, match=words):
        call()


@settings(derandomize=True, deadline=None, max_examples=120)
@given(st.integers(0, 10**6), st.integers(1, 6))
def test_every_timetable_explains_itself(seed, charges):
    plan = random_plan(seed, charges)
    timed = scc.dispatch(plan)
    if timed.feasible:
        assert scc.check(plan, timed.schedule).objective == pytest.approx(timed.objective)
        assert scc.check(plan, timed.earliest).ok
        assert timed.critical_path.gap.sum() == pytest.approx(timed.earliest.end.max())
        assert scc.retime(plan, timed.schedule).objective <= timed.objective + 1e-6
    else:
        assert timed.conflict.gap.sum() > 0
        assert timed.conflict.before.tolist()[1:] == timed.conflict.after.tolist()[:-1]
        assert timed.conflict.before.iloc[0] == timed.conflict.after.iloc[-1]
