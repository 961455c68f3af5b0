from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scc_kit.papers.de_moerloose.operators import (
    cast_move,
    machine_move,
    random_order,
    round_robin,
    swap,
    xu_order,
)

FIGURE_7 = [[[1, 2, 3, 4, 5], [6, 7, 8]], [[11, 12, 13, 14], [16, 17, 18, 19, 20]]]
quick = settings(derandomize=True, deadline=None, max_examples=200)


def test_figure_7():
    assert round_robin(FIGURE_7) == [1, 2, 3, 4, 5, 11, 12, 13, 14, 6, 7, 8, 16, 17, 18, 19, 20]


def test_round_robin_goes_on_when_a_caster_runs_out():
    assert round_robin([[[1], [2], [3]], [], [[4, 5]]]) == [1, 4, 5, 2, 3]


def test_figure_8():
    cast_of = {charge: 1 if charge <= 4 else 2 for charge in range(1, 9)}
    once = cast_move(range(1, 9), cast_of, 2)
    assert once == [1, 2, 3, 5, 4, 6, 7, 8]
    assert cast_move(once, cast_of, 2) == [1, 2, 5, 3, 6, 4, 7, 8]


def algorithm_2(charges, cast_of, chosen):
    """Step by step as printed."""
    casts = [cast_of[charge] for charge in charges]
    first = casts.index(chosen)
    if first:
        casts[first - 1], casts[first] = casts[first], casts[first - 1]
    for i in range(casts.index(chosen) + 1, len(casts) - 1):
        if chosen not in (casts[i - 1], casts[i]) and casts[i + 1] == chosen:
            casts[i], casts[i + 1] = casts[i + 1], casts[i]
    queues = {cast: [charge for charge in charges if cast_of[charge] == cast] for cast in casts}
    return [queues[cast].pop(0) for cast in casts]


@quick
@given(st.lists(st.integers(0, 3), min_size=1, max_size=14), st.integers(0, 13))
def test_cast_move_is_algorithm_2(casts, pick):
    charges, chosen = list(range(len(casts))), casts[pick % len(casts)]
    assert cast_move(charges, dict(enumerate(casts)), chosen) == algorithm_2(charges, casts, chosen)
    assert charges == sorted(charges)


@quick
@given(st.lists(st.floats(0, 1, exclude_max=True), min_size=17, max_size=17))
def test_xu_keeps_each_casters_order_and_random_keeps_the_charges(draws):
    order = xu_order(FIGURE_7, draws)
    assert sorted(order) == sorted(random_order(FIGURE_7, draws)) == sorted(round_robin(FIGURE_7))
    for casts in FIGURE_7:
        assert all(order.index(a) < order.index(b) for a, b in pairwise(sum(casts, [])))


def test_the_draws_decide():
    assert xu_order([[[1, 2]], [[3, 4]]], [0.9, 0.1, 0.9, 0.9]) == [3, 1, 4, 2]
    assert random_order([[[1, 2]], [[3]]], [0.5, 0.1, 0.3]) == [2, 3, 1]


def test_swap_and_machine_move_leave_their_input_alone():
    charges, machines = ["a", "b", "c"], np.zeros(4, int)
    assert swap(charges, 0, 2) == ["c", "b", "a"]
    assert machine_move(machines, [1, 2], 5).tolist() == [0, 5, 5, 0]
    assert charges == ["a", "b", "c"] and not machines.any()


def test_bad_choices_are_named():
    with pytest.raises(ValueError, match="between 0 and 1"):
        swap("ab", 0, 2)
    with pytest.raises(ValueError, match="cast 'K9'"):
        cast_move(["a"], {"a": "K1"}, "K9")
