import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scc_kit.search.operators import sb2ox, shared_blocks, shift

orders, places = st.permutations(range(7)), st.integers(0, 6)
quick = settings(derandomize=True, deadline=None)


def test_a_lone_shared_gene_is_no_block():
    assert shared_blocks("ABCDEFGH", "ABDCEHGF") == [0, 1]
    assert shared_blocks("ABCD", "BACD") == [2, 3]


def test_a_worked_crossover():
    assert "".join(sb2ox("ABCDEFGH", "HGCDFEBA", (0, 1))) == "AHCDGFEB"


@quick
@given(orders, orders, places, places)
def test_a_child_keeps_blocks_and_segment_and_fills_in_order(first, second, low, length):
    high = min(7, low + length)
    child, kept = sb2ox(first, second, (low, high)), {*shared_blocks(first, second), *range(low, high)}
    assert sorted(child) == list(range(7))
    assert all(child[at] == first[at] for at in kept)
    rest = [child[at] for at in range(7) if at not in kept]
    assert rest == sorted(rest, key=second.index)


@quick
@given(orders, places, places)
def test_a_shift_moves_one_gene_and_can_be_undone(order, source, target):
    moved = shift(order, source, target)
    assert moved[target] == order[source]
    assert shift(moved, target, source) == order


def test_positions_outside_the_order_are_refused():
    with pytest.raises(ValueError, match="between 0 and 2"):
        shift("ABC", 0, 3)
    with pytest.raises(ValueError, match="between 0 and 3"):
        sb2ox("ABC", "CBA", (1, 4))
