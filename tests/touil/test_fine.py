import math
from itertools import pairwise, permutations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import scc_kit as scc
from scc_kit import milp
from scc_kit.core.errors import UnsupportedPlan
from scc_kit.papers.touil import baselines
from scc_kit.papers.touil.encoding import all_orders, cast_order, casts_by_caster, planned_chromosome
from scc_kit.papers.touil.evaluation import Evaluator
from scc_kit.papers.touil.fine import WIDE, FineEvaluator
from scc_kit.papers.touil.model import order_model
from scc_kit.papers.touil.plans import generate
from scc_kit.papers.touil.variation import shuffled
from scc_kit.studies import find_study, run_study, stored

SMALL = generate(2, 2, charges=(1, 2), setup=30)


@settings(max_examples=15, deadline=None, derandomize=True)
@given(
    st.integers(0, 999), st.sampled_from([1, 16]), st.sampled_from([30, 44, 90]), st.sampled_from([None, 0])
)
def test_the_checker_accepts_a_schedule_no_longer_than_the_judge_says(seed, width, converter_time, setup):
    plan = generate(4, 3, charges=(1, 6), seed=seed, converter_time=converter_time, setup=setup)
    judge = FineEvaluator(plan, width)
    order = cast_order(shuffled(planned_chromosome(plan), np.random.default_rng(seed)))
    report = scc.check(judge.fixed_plan(order), judge.schedule(order))
    assert report.ok and report.objective <= judge.objective(order) + 1e-6 < math.inf


@pytest.mark.parametrize("seed", range(4))
def test_the_wide_beam_finds_the_proved_optimum_of_an_order(seed):
    plan = generate(2, 2, charges=(1, 3), seed=seed, converter_time=50, balanced=True)
    exact = Evaluator(plan).exact(list(plan.cast))
    assert exact.proved and FineEvaluator(plan, WIDE).objective(list(plan.cast)) == pytest.approx(
        exact.objective
    )


def test_the_wide_beam_gains_a_hundred_minutes_on_the_quick_judge():
    judge, order = FineEvaluator(plan := generate(9, 9), WIDE), list(plan.cast)
    assert Evaluator(plan).objective(order) == 7760
    assert judge.objective(order) == scc.check(plan, judge.schedule(order)).objective == 7658


def test_late_machines_are_waited_for():
    plan = SMALL.replace(machines=SMALL.machines.assign(available=[40, 0, 0, 0, 0, 200]))
    judge, order = FineEvaluator(plan, WIDE), list(plan.cast)
    assert judge.objective(order) == scc.check(plan, judge.schedule(order)).objective
    assert judge.objective(order) == pytest.approx(judge.exact(order).objective)
    assert judge.estimate(["K1"]) < 200 < judge.estimate(["K3"])


def test_turns_must_serve_every_charge():
    with pytest.raises(ValueError, match="zeros and"):
        FineEvaluator(SMALL).schedule(list(SMALL.cast), [0, 1])


def with_times(step, times):
    routes = SMALL.routes.copy()
    routes.loc[routes.step == step, "time"] = times
    return SMALL.replace(routes=routes)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: generate(2, 2, 2, charges=(1, 1)), "two casters"),
        (lambda: SMALL.replace(charges=SMALL.charges.assign(deadline=900)), "without deadlines"),
        (lambda: SMALL.replace(waiting_weight=1), "makespan alone"),
        (lambda: with_times(1, [44, 44, 44, 50]), "one time"),
        (lambda: with_times(2, 60), "never delay"),
        (lambda: SMALL.replace(routes=SMALL.routes.replace({"RS2": "RS1"})), "of its own"),
    ],
)
def test_another_plant_is_refused(make, cause):
    with pytest.raises(UnsupportedPlan, match=cause):
        FineEvaluator(make())


@pytest.mark.parametrize("plan", [SMALL, generate(1, 3, charges=(1, 2), seed=1)])
def test_the_lessons_model_finds_the_best_of_all_orders(plan):
    model = order_model(plan)
    best = min(map(FineEvaluator(plan, WIDE).objective, all_orders(plan)))
    assert milp.solve_model(model, "highs").objective == pytest.approx(best)
    ends = {(charge, 3): model.e[charge] for charge in plan.charge}
    assert scc.check(plan, milp.schedule_from(plan, model.s, ends, model.x)).ok


def test_balancing_evens_the_work_and_one_setup_changes_nothing_else():
    plain, even = generate(4, 9), generate(4, 9, setup=30, balanced=True)
    time = even.routes[even.routes.stage == "CC"].set_index("route").time
    first, second = (
        sum(time[cast] * len(even.cast[cast].charges) + 30 for cast in casts)
        for casts in casts_by_caster(even).values()
    )
    assert abs(first - second) <= time.max() / 2
    assert {even.setup_time(*pair) for pair in permutations(even.cast, 2)} == {30}
    assert even.routes.equals(plain.routes) and generate(4, 9, setup=30).charges.equals(plain.charges)
    with pytest.raises(ValueError, match="setup must"):
        generate(2, setup=-1)


def test_the_rule_of_least_setups_matches_a_listing():
    plan = generate(8, charges=(1, 1), seed=3)

    def setups(queue):
        return sum(plan.setup_time(*pair) for pair in pairwise(cast_order([queue])))

    (blocks,) = planned_chromosome(plan)
    every = [queue for own in permutations(blocks) for queue in product(*map(permutations, own))]
    (found,) = baselines.least_setups(plan)
    assert found in every and setups(found) == min(map(setups, every))


def test_fast_casts_meet_slow_ones():
    plan = generate(3, 3, charges=(10, 10), setup=30, balanced=True, seed=1)
    time = plan.routes[plan.routes.stage == "CC"].set_index("route").time
    (first,), (second,) = baselines.fast_against_slow(plan)
    assert time[list(first)].is_monotonic_increasing and time[list(second)].is_monotonic_decreasing


def test_random_search_spends_its_samples_and_finds_the_best_of_a_few_orders():
    result = scc.solve(SMALL, baselines.RANDOM_SEARCH, samples=30, evaluation="fine")
    assert result.evaluations == 30
    assert result.objective == min(map(FineEvaluator(SMALL).objective, all_orders(SMALL)))


def test_stored_runs_can_be_repeated():
    again = run_study("touil-shared", plans=1, settings=4, seeds=1)
    assert (
        again.objective.tolist()
        == again[["plan", "setting", "seed"]].merge(stored("touil-shared")).objective.tolist()
    )


def test_no_stored_run_of_the_grid_reaches_the_two_limits_that_it_leaves_out():
    runs = stored("touil-shared-grid")
    assert runs.setting.nunique() == len(find_study("touil-shared-grid").settings) == 216 // 9
    assert runs.iterations.max() < 30 and runs.rejected.max() < 25
