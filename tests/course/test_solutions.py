"""Each solution passes its check, and each untouched start does not.

These tests read the saved verdicts. The tag on each such cell makes nbval, which runs every notebook anyway,
fail if the live verdict differs from the saved one.
"""

import inspect
import re

import pytest

from scc_kit.course import grade
from scc_kit.course.exercises import check_of
from tests.saved_notebooks import LESSONS, exercise_numbers, graded_cells, name_of, prose

every_lesson = pytest.mark.parametrize("lesson", LESSONS, ids=name_of)


def solutions_of(lesson):
    return lesson.parent / "solutions" / lesson.name


def verdicts(path):
    found = {}
    for number, cell in graded_cells(path).items():
        assert "nbval-check-output" in cell["metadata"].get("tags", []), f"{number} needs the tag"
        assert len(cell["outputs"]) == 1, f"the verdict must be the only output of {number}"
        text = "".join(cell["outputs"][0]["data"]["text/plain"])
        found[number] = re.match(rf"Exercise {number}: ([a-z ]+)\.", text)[1]
    return found


@every_lesson
def test_untouched_starts_do_not_pass(lesson):
    found = verdicts(lesson)
    assert len(found) >= 2
    assert set(found) <= set(exercise_numbers(lesson))
    assert found == dict.fromkeys(found, "not started")


@every_lesson
def test_solutions_pass(lesson):
    assert verdicts(solutions_of(lesson)) == dict.fromkeys(graded_cells(lesson), "correct")


@every_lesson
def test_every_exercise_is_explained(lesson):
    assert exercise_numbers(solutions_of(lesson)) == exercise_numbers(lesson)
    for section in re.split(r"^### Exercise .*", prose(solutions_of(lesson)), flags=re.M)[1:]:
        assert len(section.split()) >= 8, section


@every_lesson
def test_no_check_accepts_an_empty_answer(lesson):
    for number in graded_cells(lesson):
        count = sum(p.default is p.empty for p in inspect.signature(check_of(number)).parameters.values())
        for empty in (None, lambda *arguments, **options: None):
            assert grade(number, *[empty] * count).verdict == "not yet", number


@every_lesson
def test_every_exercise_offers_hints_one_at_a_time(lesson):
    for section in re.split(r"^### Exercise ", prose(lesson), flags=re.M)[1:]:
        hints = re.findall(r"<details><summary>Hint (\d)</summary>\n\n\S.*?\n\n</details>", section, re.S)
        assert len(hints) >= 2 and hints == list("12345"[: len(hints)]), section[:40]


@every_lesson
def test_an_open_question_says_so_and_has_a_rubric(lesson):
    headings = dict(re.findall(r"^### Exercise ([\d.]+)(.*)", prose(lesson), re.M))
    for section in re.split(r"^### Exercise ", prose(solutions_of(lesson)), flags=re.M)[1:]:
        number = re.match(r"[\d.]+", section)[0]
        is_open = number not in graded_cells(lesson)
        assert headings[number].startswith(" (open)") == is_open == ("**Rubric.**" in section), number
