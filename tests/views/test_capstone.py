import numpy as np
import pandas as pd
import pytest

from scc_kit.papers.sbihi import operators
from scc_kit.papers.sbihi.encoding import Encoding
from scc_kit.papers.sbihi.plans import figure_4_plan
from scc_kit.views import palette, sweep
from scc_kit.views.capstone import operator_widget, paired_differences
from tests.views.drawn import items, texts

ENCODING = Encoding(figure_4_plan())
FIRST, SECOND = operators.FIGURE_4, ENCODING.random(np.random.default_rng(6))


def test_a_move_is_said_to_need_repair_exactly_when_it_is_not_valid():
    frames = sweep(operator_widget(ENCODING, operators.shift, FIRST))
    valid = [ENCODING.is_valid(operators.shift(FIRST, **values)) for values, _, _ in frames]
    assert ["repair" not in caption for *_, caption in frames] == valid
    assert set(valid) == {True, False}


def test_a_faulty_crossover_shows_its_repeated_genes():
    widget = operator_widget(ENCODING, lambda first, second, cut: first[:cut] + second[cut:], FIRST, SECOND)
    for values, _, caption in sweep(widget):
        assert ("lacks gene" in caption) == (set(FIRST[: values["cut"]]) != set(SECOND[: values["cut"]]))
    assert sum(box.get("stroke") == palette.VIOLATION for box in items(widget.spec, "rect")) == 2


@pytest.mark.parametrize(
    ("operator", "words"),
    [
        (lambda *_: ..., "sequence of"),
        (lambda *_: 1 / 0, "ZeroDivisionError"),
        (lambda *_: [(9, 9)], "(9, 9)"),
    ],
)
def test_a_broken_operator_gets_a_caption_and_no_traceback(operator, words):
    assert words in operator_widget(ENCODING, operator, FIRST).text


def test_paired_differences_have_a_dot_for_each_plan_and_their_mean():
    rows = [("p", "old", 100), ("q", "old", 200), ("p", "new", 101), ("p", "new", 103), ("q", "new", 194)]
    table = pd.DataFrame(rows, columns=["plan", "setting", "objective"])
    chart = paired_differences(table, "old")
    zero = items(chart, "rule")[0]["x"]
    p, q, mean = (point["x"] - zero for point in items(chart, "symbol"))
    assert (q / p, mean / p) == pytest.approx((-6 / 2, -2 / 2))
    assert "new" in texts(chart, "axis")
    with pytest.raises(ValueError, match="No row has setting 'odl'"):
        paired_differences(table, "odl")
