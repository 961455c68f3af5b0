import random

import pytest

from scc_kit.papers.sbihi import operators
from scc_kit.papers.sbihi.plans import generate
from scc_kit.papers.sbihi.workbench import audit

PLAN = generate([[3, 2], [2, 2], [3]])
DICE = random.Random(0)


def audited(operator, kind="move"):
    return audit(PLAN, {"it": operator}, kind, count=40).loc["it"].to_list()


def test_a_copy_is_sound_but_never_new():
    assert audited(lambda chromosome, i, j: chromosome) == [100, 100, 100, 0, 0, ""]


def test_a_reversal_is_complete_but_never_in_order():
    assert audited(lambda chromosome, i, j: chromosome[::-1])[:3] == [100, 0, 0]


def test_the_papers_crossover_keeps_the_casting_order():
    complete, in_order, _, new, better, fault = audited(operators.crossover, "crossover")
    assert (complete, in_order, fault) == (100, 100, "")
    assert 0 < better < new


@pytest.mark.parametrize(
    ("move", "fault"),
    [
        (lambda genes, i, j: genes[1:], "lacks gene"),
        (lambda genes, i, j: genes + genes[:1], "repeats gene"),
        (lambda genes, i, j: None, "sequence of (k, c) pairs"),
        (lambda genes, i, j: genes[99], "raises IndexError"),
        (lambda genes, i, j: DICE.sample(genes, len(genes)), "no random numbers"),
    ],
)
def test_each_fault_is_named(move, fault):
    *shares, first_fault = audited(move)
    assert shares == [0] * 5
    assert fault in first_fault


def test_an_unknown_kind_is_refused():
    with pytest.raises(ValueError, match="kind"):
        audited(operators.shift, "mutation")
