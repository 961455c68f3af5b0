import numpy as np
import pytest

from scc_kit.views import Genes, chromosomes, palette
from scc_kit.views.theme import PAGE_WIDTH
from tests.views.drawn import boxes, items, texts

COLOURS = dict(zip("abcd", palette.CASTS, strict=False))


def test_genes_origins_cuts_marks_and_masks_lie_at_their_positions():
    child = Genes("child", "badc", origins=["A", "A", "B", "B"], cuts=[2], faults=[3], mask=[1, 0, 1, 1])
    chart = chromosomes(child, colours=COLOURS)
    rects, cell = items(chart, "rect"), chart.width / 4

    def places(key, value):
        return [int(rect["x"] // cell) for rect in rects if rect.get(key) == value]

    assert [places("fill", COLOURS[gene]) for gene in "badc"] == [[0], [1], [2], [3]]
    assert (places("fill", palette.PARENT_A), places("fill", palette.PARENT_B)) == ([0, 1], [2, 3])
    assert places("stroke", palette.VIOLATION) == [3]
    assert places("opacity", 0.22) == [1]
    assert [rule["x"] for rule in items(chart, "rule")] == [2 * cell]


def test_an_arrow_ends_on_its_target_in_a_matrix():
    top = Genes("X", np.array([1, 2, 3]), marks=np.array([0]), blocks=[(0, 2, "B1")])
    rows = [top, Genes("", [4, 5, 6], joined=True)]
    chart = chromosomes(rows, arrows=[((0, 0), (0, 2), "+2")])
    (head,) = items(chart, "symbol")
    assert head["x"] == pytest.approx(chart.width * 2.5 / 3)
    assert {"X", "6", "+2", "B1"} <= set(texts(chart))


def test_a_long_row_wraps_within_the_page():
    chart = chromosomes(Genes("long", range(150), groups=["a"] * 150), colours=COLOURS)
    genes = boxes(chart, COLOURS["a"])
    assert len({(gene["x"], gene["y"]) for gene in genes}) == 150
    assert max(gene["x"] for gene in genes) < PAGE_WIDTH - 60


def test_rows_that_do_not_fit_together_are_refused():
    with pytest.raises(ValueError, match="'child' has 3 genes but 2 origins"):
        Genes("child", "abc", origins=["A", "B"])
    with pytest.raises(ValueError, match="no gene"):
        chromosomes(Genes("a", "abc"), arrows=[((0, 0), (0, 3))])
