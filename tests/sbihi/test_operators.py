from hypothesis import given, settings
from hypothesis import strategies as st

from scc_kit.papers.sbihi.operators import FIGURE_4, MUTATIONS, crossover, exchange, renumber, shift, swap

quick = settings(derandomize=True, deadline=None, max_examples=60)
shuffles = st.permutations(FIGURE_4).map(tuple)
positions = st.integers(0, len(FIGURE_4) - 1)


def in_casting_order(chromosome):
    queues = [[c for caster, c in chromosome if caster == k] for k in (1, 2, 3)]
    return all(queue == sorted(queue) for queue in queues)


def test_worked_examples():
    letters = tuple("abcde")
    assert crossover(letters, tuple("ecadb"), 2) == tuple("abecd")
    assert exchange(letters, 0, 3) == tuple("dbcae")
    assert (swap(letters, 2, 4), swap(letters, 2, 0)) == (tuple("abdce"), tuple("acbde"))
    assert (shift(letters, 0, 3), shift(letters, 4, 1)) == (tuple("bcdae"), tuple("aebcd"))


def test_positions_are_python_indices():
    letters = tuple("abcde")
    assert exchange(letters, 0, -1) == tuple("ebcda")
    assert (shift(letters, -1, 0), shift(letters, 0, 9)) == (tuple("eabcd"), tuple("bcdea"))


@quick
@given(shuffles, shuffles, st.integers(0, len(FIGURE_4)))
def test_crossover_keeps_the_head_and_the_casting_order(a, b, cut):
    a, b = renumber(a), renumber(b)
    child = crossover(a, b, cut)
    assert child[:cut] == a[:cut] and sorted(child) == sorted(a)
    assert sorted(child[cut:], key=b.index) == list(child[cut:])
    assert in_casting_order(child)


@quick
@given(shuffles, positions, positions)
def test_mutations_keep_every_gene(chromosome, i, j):
    for mutation in MUTATIONS.values():
        mutant = mutation(chromosome, i, j)
        assert sorted(mutant) == sorted(chromosome)
        assert (mutant == chromosome) == (i == j)


@quick
@given(shuffles)
def test_renumbering_keeps_each_casters_positions(chromosome):
    assert in_casting_order(renumber(chromosome))
    assert [k for k, _ in renumber(chromosome)] == [k for k, _ in chromosome]


def test_charges_without_a_cast_are_not_renumbered():
    assert renumber([(0, 2), (1, 2), (0, 1), (1, 1)]) == ((0, 2), (1, 1), (0, 1), (1, 2))
