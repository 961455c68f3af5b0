"""The bounds on waiting, earliness and tardiness, against the exact model and cases worked out on paper."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import scc_kit as scc
from scc_kit.core.bounds import due, shortest_times
from scc_kit.core.bounds.prices import priced_bound
from scc_kit.milp import solve_model
from scc_kit.milp.precedence import precedence_model
from tests.core.test_bounds import shop
from tests.strategies import random_plan

DUE_DATES = {"makespan_weight": 0, "earliness_weight": 1, "tardiness_weight": 1}


def crowded(seed):
    """A plan with any features, whose charges are due at about one time and are mostly cast quickly."""
    rng = random.Random(seed)
    plan = random_plan(seed, rng.randint(2, 4), without=["transfers"] * (rng.random() < 0.7))
    routes = plan.routes.copy()
    castings = routes.stage == "CC"
    if rng.random() < 0.8:
        routes.loc[castings, "time"] = [rng.randint(1, 9) for _ in range(castings.sum())]
        routes.loc[castings, ["min_time", "max_time"]] = None
    moment = rng.uniform(20, 90)
    charges = plan.charges.assign(
        due=[round(moment + rng.uniform(0, 15), rng.choice([0, 1])) for _ in plan.charge],
        release=[rng.choice([0, 0, 4, 12.5]) for _ in plan.charge],
    )
    weights = {f"{term}_weight": rng.choice([0.3, 1, 2.5]) for term in ("waiting", "tardiness")}
    weights |= {f"{term}_weight": rng.choice([0, 0, 1]) for term in ("makespan", "earliness", "deviation")}
    return plan.replace(routes=routes, charges=charges, **weights)


def optimum(plan):
    outcome = solve_model(precedence_model(plan), "highs")  # `solve` would stop at the bound, right or wrong
    assert outcome.status in ("optimal", "infeasible")
    return outcome.objective


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.integers(0, 10**6))
def test_no_bound_exceeds_the_optimum(seed):
    plan = crowded(seed)
    assert scc.lower_bound(plan) <= optimum(plan) + 1e-3


@pytest.mark.parametrize(
    ("melt", "waiting"),
    [
        ({}, 10 + 20 + 30),  # each heat takes 10 longer to melt than to cast
        ({"min_time": 15}, 5 + 10 + 15),
        ({"min_time": 10}, 0),
    ],
)
def test_a_slow_converter_forces_waiting(melt, waiting):
    plan = shop(4, melt=melt, settings={"makespan_weight": 0, "waiting_weight": 2})
    assert scc.lower_bound(plan) == 2 * waiting == pytest.approx(optimum(plan))


def test_a_cast_cannot_take_the_best_times_of_two_casters(monkeypatch):
    machines = [{"machine": name, "stage": "CC"} for name in ("quick", "slow")]
    routes = [{"route": "r", "step": 1, "machine": m, "time": t} for m, t in (("quick", 10), ("slow", 30))]
    charges = [{"charge": f"H{due}", "cast": "K", "route": "r", "due": due} for due in (100, 110, 140)]
    plan = scc.Plan(machines, routes, charges, settings=DUE_DATES)
    assert due.due_date_bound(shortest_times(plan), 0) == pytest.approx(20) == optimum(plan)
    monkeypatch.setattr(due, "MOST_COPIES", 0)
    assert due.due_date_bound(shortest_times(plan), 0) == pytest.approx(0)


def test_prices_see_that_two_casts_want_one_converter():
    machines = [{"machine": name, "stage": name[:2]} for name in ("CV", "CC1", "CC2")]
    routes = [{"route": "r", "step": step, "stage": at, "time": 20} for step, at in enumerate(("CV", "CC"))]
    charges = [{"charge": name, "cast": name, "route": "r", "due": 40} for name in "AB"]
    plan = scc.Plan(machines, routes, charges, settings=DUE_DATES)
    assert due.due_date_bound(shortest_times(plan), 0) == pytest.approx(0)
    assert 15 <= priced_bound(shortest_times(plan)) <= 20 == pytest.approx(optimum(plan))
    assert scc.lower_bound(plan) == scc.lower_bound(plan.replace()) >= 15
