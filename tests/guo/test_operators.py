import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from scc_kit.papers.guo import operators

quick = settings(derandomize=True, deadline=None, max_examples=60)


@st.composite
def three_individuals(draw):
    count = draw(st.integers(1, 12))
    return [np.array(draw(st.permutations(range(count)))) for _ in range(3)]


def test_pointers_worked_by_hand():
    base, first, second = [3, 1, 0, 2], [2, 0, 3, 1], [0, 1, 2, 3][::-1]
    assert operators.subtract(first, second).tolist() == [1, 3, 0, 2]
    assert operators.pointer_mutation(base, first, second).tolist() == [1, 2, 3, 0]


@quick
@given(three_individuals())
def test_pointers_obey_the_laws_of_a_difference(individuals):
    base, first, second = individuals
    assert operators.subtract(first, second).tolist() == [list(second).index(order) for order in first]
    assert (operators.pointer_mutation(second, first, second) == first).all()
    assert (operators.pointer_mutation(base, first, first) == base).all()
    assert (operators.pointer_mutation(base, first, second) != base).sum() == (first != second).sum()


def test_a_swap_leaves_its_parent_alone():
    parent = np.array([2, 0, 1, 3])
    assert operators.swap(parent, 3, 0).tolist() == [3, 0, 1, 2]
    assert parent.tolist() == [2, 0, 1, 3]


def test_crossover_worked_by_hand():
    target, mutant, mask = np.arange(5), np.array([4, 3, 1, 0, 2]), np.array([1, 1, 0, 0, 0], bool)
    assert operators.mix(target, mutant, mask).tolist() == [4, 3, 2, 3, 4]
    assert operators.point_crossover(target, mutant, mask).tolist() == [4, 3, 2, 1, 0]


@quick
@given(three_individuals(), st.integers(0, 12))
def test_repair_changes_the_repeats_and_nothing_else(individuals, taken):
    target, mutant, ranks = individuals
    mixed = operators.mix(target, mutant, ranks < taken).tolist()
    missing = (order for order in mutant if order not in mixed)
    expected = [next(missing) if order in mixed[:place] else order for place, order in enumerate(mixed)]
    assert operators.point_crossover(target, mutant, ranks < taken).tolist() == expected
    assert sorted(expected) == sorted(target)


def test_the_first_rows_take_the_orders_that_are_left_over():
    assert [len(row) for row in operators.form(np.arange(27), 6)] == [5, 5, 5, 4, 4, 4]
