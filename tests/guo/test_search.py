import math

import numpy as np
import pytest

import scc_kit as scc
from scc_kit.papers.guo import operators
from scc_kit.papers.guo.plans import generate, instance
from scc_kit.papers.guo.search import HILL_CLIMB, RANDOM_SEARCH
from tests.guo.brute import make_plan, optimum, tiny_plan

PLAN = instance(13)  # 27 orders on 6 cells


def test_the_defaults_are_the_papers():
    history = scc.solve(PLAN, "hypde").history
    assert history.evaluations.tolist() == list(range(50, 50 * 202, 50))
    assert history.strategy.tolist() == ["start"] + ["pointer"] * 60 + ["hybrid"] * 140
    assert history["mean"].is_monotonic_decreasing and history.best.iloc[-1] < history.best[0]


def test_the_mutation_switches_as_in_equation_33():
    calls = []

    def spy(name, operator):
        return lambda base, *rest: calls.append((name, base.tolist(), rest)) or operator(base, *rest)

    spies = {"mutation": spy("pointer", operators.pointer_mutation), "swap": spy("swap", operators.swap)}
    result = scc.solve(PLAN, "hypde", population=6, generations=10, crossover_rate=1, **spies)
    assert [name for name, *_ in calls] == ["pointer"] * 18 + (["swap"] * 3 + ["pointer"] * 3) * 7
    from_best = [base == result.history.individual[k // 6].tolist() for k, (_, base, _) in enumerate(calls)]
    assert all(best for k, best in enumerate(from_best) if k < 18 or k % 6 < 3)
    assert not all(from_best)
    assert all(np.any(one != other) for _, _, (one, other) in calls[:6] + calls[18:21])


@pytest.mark.parametrize(("share", "swaps"), [(0, 0), (0.7, 7), (1, 10)])
def test_the_share_of_swaps_can_be_set(share, swaps):
    calls = []
    options = {"generations": 1, "switch": 0, "crossover_rate": 1, "swap_share": share}
    scc.solve(PLAN, "hypde", population_size=10, swap=lambda best, *_: calls.append(1) or best, **options)
    assert len(calls) == swaps


@pytest.mark.parametrize("idle", [{"crossover_rate": 0}, {"mask_rate": 0}, {"mutation_rate": 0, "switch": 1}])
def test_a_rate_of_zero_freezes_the_population(idle):
    assert scc.solve(PLAN, "hypde", generations=5, **idle).history["mean"].nunique() == 1


@pytest.mark.parametrize("method", ["hypde", RANDOM_SEARCH, HILL_CLIMB, "best"])
def test_a_seed_and_a_budget_fix_the_result(method):
    first, again, other = (scc.solve(PLAN, method, seed=seed, max_evaluations=500) for seed in (1, 1, 2))
    assert first.evaluations == 500
    assert first.schedule.equals(again.schedule) and not first.schedule.equals(other.schedule)


@pytest.mark.parametrize("seed", range(40))
def test_best_finds_the_optimum_and_hypde_never_beats_it(seed):
    plan = tiny_plan(seed, most=5)
    expected, best = optimum(plan), scc.solve(plan, max_evaluations=20_000)
    assert best.objective == pytest.approx(expected)
    assert best.bound <= expected + 1e-9
    assert scc.solve(plan, "hypde", population=6, generations=4).objective >= expected - 1e-9


@pytest.mark.parametrize("method", ["hypde", "best"])
def test_a_tight_weight_limit_is_kept(method):
    plan = generate(20, 6, 2, max_batch_weight=5.3)
    casting = scc.solve(plan, method, max_evaluations=1000).schedule.query("step == 2")
    weights = casting.charge.map(lambda name: plan.order[name].weight).groupby(casting.cast)
    assert sorted(weights.size()) == [2] + [3] * 6
    assert weights.sum().max() <= 5.3 + 1e-9 < plan.orders.weight.nlargest(3).sum()


def test_weights_that_only_the_milp_can_refute():
    plan = make_plan([1] * 6, [1] * 6, [1, 1, 1, 3, 3, 3], batch_size=3, max_batch_weight=6)
    assert optimum(plan) == math.inf
    result = scc.solve(plan, "hypde", generations=3)
    assert result.status == "unknown" and "overweight" in result.message
    assert "max_batch_weight" in scc.solve(plan, max_evaluations=100).message
    assert scc.solve(plan, "milp").status == scc.solve(plan, time_limit=600).status == "infeasible"


@pytest.mark.parametrize(("name", "makespan"), [("aluminium-small", 22), ("aluminium-large", 73)])
def test_best_proves_the_examples(name, makespan):
    result = scc.solve(scc.load(name), time_limit=600)
    assert (result.status, result.objective) == ("optimal", makespan)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"population": 3}, "population"),
        ({"mask_rate": 1.5}, "mask_rate"),
        ({"mutation": lambda base, *_: base[1:]}, "27 order numbers"),
        ({"mutation": lambda base, *_: base * 0}, "A mutant must hold each"),
        ({"crossover": operators.mix}, "the crossover returns must hold each"),
    ],
)
def test_bad_parameters_and_operators_are_named(options, words):
    with pytest.raises(ValueError, match=words):
        scc.solve(PLAN, "hypde", **options)
