import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scc_kit.core.bounds.aluminium import aluminium_bounds, aluminium_impossibilities
from tests.guo.brute import batchings, make_plan, optimum, tiny_plan


@settings(derandomize=True, deadline=None, max_examples=70)
@given(st.integers(0, 10**6))
def test_no_bound_exceeds_the_optimum(seed):
    plan = tiny_plan(seed, most=5)
    assert max(aluminium_bounds(plan).values()) <= optimum(plan) + 1e-9


@settings(derandomize=True, deadline=None, max_examples=120)
@given(st.lists(st.integers(0, 9), min_size=1, max_size=8), st.integers(1, 4), st.integers(1, 22))
def test_an_impossibility_is_always_true(weights, size, limit):
    plan = make_plan([1] * len(weights), [1] * len(weights), weights, batch_size=size, max_batch_weight=limit)
    assert not (aluminium_impossibilities(plan) and batchings(plan))


@pytest.mark.parametrize(
    ("weights", "size", "limit", "words"),
    [
        ([7, 1], 2, 6, "Order O1 alone weighs 7"),
        ([4, 4, 4, 4], 2, 7, "weigh 16 in all"),
        ([6, 2, 2, 2], 2, 7, "one of O1 is above"),
        ([4, 4, 4, 4, 4], 2, 7, "lightest 4 orders weigh 16"),
    ],
)
def test_impossible_weights_are_explained(weights, size, limit, words):
    plan = make_plan([1] * len(weights), [1] * len(weights), weights, batch_size=size, max_batch_weight=limit)
    assert words in aluminium_impossibilities(plan)[0]
    assert optimum(plan) == math.inf


def test_bounds_round_up_to_the_step_of_the_data():
    plan = make_plan([5, 5, 5], [5, 5, 5], cells=3, casters=2, batch_size=1)
    assert aluminium_bounds(plan)["caster load"] == 15  # (5 + 5 + 15) / 2, in steps of 5
