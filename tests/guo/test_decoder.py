from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import scc_kit as scc
from scc_kit.core.smelter import smelter_of
from scc_kit.papers.guo.decoder import decode, evaluate
from scc_kit.papers.guo.plans import SIZES, generate, instance
from scc_kit.studies import reported
from tests.guo.brute import make_plan, optimum, tiny_plan


def test_decoding_worked_by_hand():
    decoded = decode(scc.load("aluminium-small"), range(6))
    assert decoded.release.tolist() == [3, 3 + 3 + 5, 5, 5 + 1 + 3, 5, 5 + 2 + 7]
    assert [batch.tolist() for batch in decoded.batches] == [[0, 2, 4], [3, 1, 5]]
    assert decoded.makespan == 14 + 2 + 6 + 5


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.integers(0, 10**6))
def test_the_checker_agrees_on_makespan_and_weight(seed):
    plan = tiny_plan(seed, most=11)
    decoded = decode(plan, np.random.default_rng(seed).permutation(len(plan.order)))
    report = scc.check(plan, decoded.schedule)
    assert report.objective == pytest.approx(decoded.makespan)
    assert {fault.rule for fault in report.violations} == ({"batch_weight"} if decoded.overweight else set())


def test_an_overweight_batch_trades_with_its_neighbour():
    plan = make_plan([1, 2, 3, 4], [1] * 4, [3, 3, 1, 1], cells=4, max_batch_weight=4)
    assert [sorted(batch) for batch in decode(plan, range(4)).batches] == [[0, 2], [1, 3]]


@pytest.mark.parametrize(
    ("plan", "reachable", "best"),
    [
        (make_plan([3, 4, 5, 6], [6, 6, 2, 2], cells=4, casters=2), 16, 14),
        (make_plan([9, 3, 3, 3], [1] * 4, casters=4, batch_size=1), 13, 10),
    ],
    ids=["first-come batches", "equal rows"],
)
def test_the_decoder_misses_an_optimum_that_best_finds(plan, reachable, best):
    assert evaluate(smelter_of(plan), np.array(list(permutations(range(4)))))[0].min() == reachable
    assert optimum(plan) == scc.solve(plan, max_evaluations=2000).objective == best


@pytest.mark.parametrize("individual", [[0, 1, 2], [0, 0, 1, 2, 3, 4], [1, 2, 3, 4, 5, 6]])
def test_only_a_permutation_is_decoded(individual):
    with pytest.raises(ValueError, match="0 to 5 exactly once"):
        decode(scc.load("aluminium-small"), individual)


def test_the_generator_has_the_papers_sizes_and_ranges():
    rows = [row for table in ("table1", "table3") for row in reported("guo", table).itertuples()]
    assert {row.instance: (row.orders, row.cells, row.casters) for row in rows} == SIZES
    plan = instance(10)
    assert (len(plan.order), plan.cells, plan.casters, plan.batch_size) == (60, 12, 2, 3)
    assert set(plan.orders.electrolysis_time) == set(range(3, 9))
    assert set(plan.orders.casting_time) == set(range(2, 7))
    assert set(plan.setups.time) == set(range(1, 5))
    assert generate(seed=1) == generate(seed=1) != generate(seed=2)
    with pytest.raises(ValueError, match="1 to 20"):
        instance(21)
