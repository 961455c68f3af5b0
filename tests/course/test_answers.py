"""Every check fails plausible wrong answers with a useful hint, and passes a right one in another style."""

from importlib import import_module
from pathlib import Path

import pytest

from scc_kit.course import grade
from scc_kit.course.exercises import unseen_cases
from tests.saved_notebooks import LESSONS, graded_cells, name_of

FILES = sorted(Path(__file__).parent.glob("answers/*.py"))
CASES = [case for path in FILES for case in import_module(f"tests.course.answers.{path.stem}").CASES]


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case.number}-{'wrong' if case.hint else 'right'}")
def test_an_answer_is_graded_alike_in_the_lesson_and_by_a_marker(case):
    answers = case.made()
    result = grade(case.number, *answers)
    assert result.verdict == ("not yet" if case.hint else "correct"), result
    assert (case.hint or "") in result.remark
    with unseen_cases("Scheduling, spring term"):
        assert (marked := grade(case.number, *answers)).verdict == result.verdict, marked


@pytest.mark.parametrize("lesson", LESSONS, ids=name_of)
def test_each_check_has_met_two_wrong_answers_and_a_right_one(lesson):
    for number in graded_cells(lesson):
        hints = [case.hint for case in CASES if case.number == number]
        assert sum(map(bool, hints)) >= 2 and None in hints, number
