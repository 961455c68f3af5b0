import linecache

import numpy as np
import pandas as pd
import pytest

from scc_kit.course import exercises, grade
from scc_kit.course.exercises import require
from scc_kit.course.notebook import _short


@pytest.fixture(autouse=True)
def doubling(monkeypatch):
    def check(double):
        for number in (2, 3):
            require(double(number) == number + number, f"<{number}> gives {double(number)}.")
        return "Well done."

    monkeypatch.setitem(exercises._checks, "00.99", check)


def half_written(number):
    result = ...
    return 2 * result


def empty(number): ...


@pytest.mark.parametrize("answer", [..., [1, ...], {"a": (...,)}, half_written, empty, eval("lambda x: ...")])
def test_a_blank_means_not_started(answer):
    result = grade("00.99", answer)
    assert result.verdict == "not started"
    assert not result


@pytest.mark.parametrize(
    ("command", "answer", "verdict"),
    [("print(1)", "lambda x: ...", "not started"), ("blank = ...", "lambda x: 2 * x", "correct")],
)
def test_evaluated_code_is_not_mistaken_for_the_command_line(monkeypatch, command, answer, verdict):
    monkeypatch.setitem(linecache.cache, "<string>", (len(command), None, [command + "\n"], "<string>"))
    assert grade("00.99", eval(answer)).verdict == verdict


def test_an_ellipsis_in_an_index_is_no_blank():
    def double(number):
        return np.array([2 * number])[..., 0]

    assert repr(grade("00.99", double)) == "Exercise 00.99: correct. Well done."


def test_a_wrong_answer_gets_the_counter_example():
    result = grade("00.99", lambda number: number**2)
    assert (result.verdict, result.remark) == ("not yet", "<3> gives 9.")
    assert "&lt;3&gt;" in result._repr_html_()


def test_an_error_points_at_the_readers_line():
    def double(number):
        return number / 0

    remark = grade("00.99", double).remark
    assert "ZeroDivisionError" in remark
    assert "return number / 0" in remark


@pytest.mark.parametrize("answer", [4, "four", pd.DataFrame({"a": [1, 2]}), np.arange(3)])
def test_an_answer_of_the_wrong_form_does_not_raise(answer):
    assert "form that the exercise asks for" in grade("00.99", answer).remark


@pytest.mark.parametrize(("number", "message"), [("00.98", "has checks for: 00"), (1.1, "text such as")])
def test_an_unknown_exercise_is_named(number, message):
    with pytest.raises(ValueError, match=message):
        grade(number, 1)


def test_tables_show_short_numbers():
    numbers = [100.0, 2.5, 1 / 3, 0.000123, -1e-13, float("inf")]
    assert list(map(_short, numbers)) == ["100", "2.5", "0.333", "0.00012", "0", "inf"]
