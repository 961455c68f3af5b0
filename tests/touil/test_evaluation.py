import math
from itertools import islice

import pytest

import scc_kit as scc
from scc_kit.core.errors import UnsupportedPlan
from scc_kit.papers.touil.encoding import all_orders, casts_by_caster
from scc_kit.papers.touil.evaluation import Evaluator
from scc_kit.papers.touil.plans import SIZES, generate
from scc_kit.studies import reported


def assert_valid_in_order(plan, order):
    evaluator = Evaluator(plan)
    report = scc.check(evaluator.fixed_plan(order), evaluator.schedule(order))
    assert report.ok and report.objective == pytest.approx(evaluator.objective(order))


def test_the_best_order_of_the_small_example_is_the_proved_optimum():
    plan = scc.load("order-small")
    assert min(map(Evaluator(plan).objective, all_orders(plan))) == scc.solve(plan, "milp").objective == 370


@pytest.mark.parametrize("casts", [(5,), (4, 3), (2, 3, 2, 2)])
def test_the_schedule_keeps_the_order_on_any_number_of_casters(casts):
    plan = generate(*casts, charges=(1, 4))
    for order in islice(all_orders(plan), 0, 48, 7):
        assert_valid_in_order(plan, order)


def test_casts_are_put_off_when_the_converters_cannot_feed_them_all():
    plan = generate(3, 3, charges=(8, 10), converter_time=80)
    for order in islice(all_orders(plan), 0, 36, 5):
        assert_valid_in_order(plan, order)


def test_the_milp_is_never_worse_and_sometimes_better():
    evaluator, gains = Evaluator(plan := scc.load("skipping-small").replace(cast_order="free")), []
    for order in all_orders(plan):
        exact = evaluator.exact(order)
        report = scc.check(evaluator.fixed_plan(order), exact.make_schedule())
        assert exact.proved and report.ok and report.objective == pytest.approx(exact.objective)
        gains.append(evaluator.objective(order) - exact.objective)
    assert min(gains) > -1e-6 and 1 < max(gains) < math.inf


def test_a_bad_order_is_named():
    evaluator = Evaluator(plan := scc.load("order-small"))
    with pytest.raises(ValueError, match="no cast 'K7'"):
        evaluator.objective([*plan.cast, "K7"])
    with pytest.raises(ValueError, match="does not for K1, K2"):
        evaluator.objective(["K1", "K1", "K3", "K4", "K5", "K6"])
    with pytest.raises(ValueError, match="fixes the order"):
        Evaluator(plan.replace(cast_order="fixed")).objective(list(plan.cast)[::-1])
    with pytest.raises(UnsupportedPlan, match="blocking"):
        Evaluator(scc.load("blocking-small"))


def test_an_order_that_misses_a_deadline_has_no_schedule():
    plan = scc.load("order-small")
    evaluator = Evaluator(plan.replace(charges=plan.charges.assign(deadline=400)))
    assert evaluator.objective(list(plan.cast)) == math.inf
    with pytest.raises(ValueError, match="no schedule"):
        evaluator.schedule(list(plan.cast))


def test_generated_plans_have_the_papers_sizes_and_magnitude():
    paper = reported("touil", "table1")
    assert [f"{n}×{m}" for n, m in SIZES] == paper.plan.tolist()
    for size in SIZES[0], SIZES[-1]:
        plan = generate(*size)
        assert tuple(map(len, casts_by_caster(plan).values())) == size
        assert paper.initial.min() < Evaluator(plan).objective(list(plan.cast)) < paper.initial.max()
    assert generate(3, 3) == generate(3, 3) != generate(3, 3, seed=1)


@pytest.mark.parametrize(
    ("casts", "options", "cause"),
    [
        ((), {}, "number of casts"),
        ((0, 3), {}, "at least 1"),
        ((3,), {"charges": 4}, "least and the most"),
        ((3,), {"charges": (4, 2)}, "largest"),
    ],
)
def test_the_generator_names_a_bad_argument(casts, options, cause):
    with pytest.raises(ValueError, match=cause):
        generate(*casts, **options)
