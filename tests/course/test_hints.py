"""The mistakes that a reader is likely to make in lessons 00 to 02 and 20, each with its hint."""

from math import comb

import pytest

from scc_kit.course import grade
from scc_kit.papers.sbihi import operators


def span(schedule, machine):
    rows = schedule[schedule.machine == machine]
    return rows.end.max() - rows.start.min()


def idle_casters(schedule):
    casters = schedule[schedule.stage == "caster"].groupby("machine")
    return sum(span(rows, name) - (rows.end - rows.start).sum() for name, rows in casters)


def one_tail(wins, losses):
    return sum(comb(wins + losses, k) for k in range(min(wins, losses) + 1)) / 2 ** (wins + losses)


MISTAKES = [
    ("00.1", span, "none of its idle time"),
    ("00.2", lambda plan, minutes: plan, "a setup in your plan takes 30"),
    ("01.1", ["A1", "B1", "A2", "B2", "A3", "C1", "A4", "A5"], "ends at 260"),
    ("01.1", ["A2", "A1", "A3", "A4", "A5", "B1", "B2", "C1"], "fixed order"),
    ("01.2", idle_casters, "A setup is no break"),
    (
        "01.3",
        lambda charges, converters, minutes, tail: charges * minutes / converters + tail,
        "a higher one",
    ),
    ("01.3", lambda charges, converters, minutes, tail: charges * minutes + tail, "no lower bound"),
    ("02.1", lambda first, second, limit: (first, second, limit), "your rule forbids"),
    ("02.2", lambda rules, horizon: {moment: horizon for rule in rules for moment in rule[:2]}, "breaks"),
    ("02.3", lambda plan, order: 299, "298 works too"),
    ("20.1", lambda genes, i, j: genes, "lets 0 of the other genes pass"),
    ("20.1", lambda genes, i, j: genes[::-1], "out of order"),
    ("20.2", lambda first, second, cut: first, "Mix more"),
    ("20.2", lambda first, second, cut: first[:cut] + second[cut:], "lacks gene"),
    ("20.2", lambda first, second, cut: sorted(first), "Both parents have"),
    ("20.2", operators.crossover, "Invent another"),
    ("20.3", one_tail, "the other way round"),
    ("20.3", lambda wins, losses: 2 * one_tail(wins, losses), "counted twice"),
]


@pytest.mark.parametrize(("number", "answer", "hint"), MISTAKES, ids=[number for number, *_ in MISTAKES])
def test_a_likely_mistake_gets_its_hint(number, answer, hint):
    result = grade(number, answer)
    assert result.verdict == "not yet"
    assert hint in result.remark
