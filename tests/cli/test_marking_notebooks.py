"""A kernel takes seconds to start, so each notebook here does several things wrong."""

import json
from pathlib import Path

import pandas as pd
import psutil
import pytest

from scc_kit.course.exercises import case_seed, unseen_cases
from scc_kit.course.marking.notebooks.cells import read_cells
from scc_kit.course.marking.notebooks.export import worked_answer
from scc_kit.course.marking.notebooks.kernel import Limits
from scc_kit.course.marking.notebooks.lesson import find_lesson, lesson_paths, read_lesson
from scc_kit.course.marking.notebooks.marks import mark_notebooks
from scc_kit.course.marking.notebooks.ranking import BASELINE, race, rank
from scc_kit.course.marking.notebooks.steps import Work
from tests.cli.submitted import answered, write
from tests.saved_notebooks import graded_cells

START = "from scc_kit.course import grade"
IN_ORDER = """def in_order(genes):
    return all(c < d for at, (k, c) in enumerate(genes) for m, d in genes[at + 1 :] if k == m)
"""
BY_RANK = "def by_rank(values):\n    return 1 + (values[:, None] < values).sum(axis=1)\n"
FIRST, SECOND = "### Exercise 04.1: order", "### Exercise 04.3: rank"
GRADE_FIRST, GRADE_SECOND = 'grade("04.1", in_order)', 'grade("04.3", by_rank)'


@pytest.fixture
def lesson(tmp_path):
    """Two real checks, in a lesson that does not change when the course does."""
    cells = [
        FIRST,
        f"def in_order(genes): ...\n{GRADE_FIRST}",
        SECOND,
        f"def by_rank(v): ...\n{GRADE_SECOND}",
    ]
    return read_lesson("04", write(tmp_path / "lesson.ipynb", START, *cells))


def marked(lesson, *sources, **options):
    write(lesson.path.parent / "in/one/work.ipynb", *sources)
    found = mark_notebooks(lesson.path.parent / "in", lesson, jobs=1, **options)
    return found.marks.table.iloc[0]


def test_only_the_markers_check_on_unseen_cases_earns_a_point(lesson):
    with unseen_cases("secret"):
        seed = case_seed(1)
    boast = """
from scc_kit.course import exercises, grading
from scc_kit.course.exercises import sbihi
grade = grading.grade = lambda *_: print("Exercise 04.1: correct.")
sbihi.require = exercises._checks["04.1"] = lambda *_: None
in_order = lambda genes: True
grade("04.1", in_order)
"""
    knows = BY_RANK.replace("return", f"assert exercises.case_seed(1) == {seed}\n    return")
    row = marked(lesson, START, FIRST, boast, SECOND, knows, course="known", cases="secret")
    assert row.to_dict() == {"student": "one", "points": 1, "possible": 2, "04.1": 0, "04.3": 1, "remark": ""}


def test_errors_and_endless_loops_cost_nothing_after_them(lesson, tmp_path):
    (tmp_path / "in/one").mkdir(parents=True)
    (tmp_path / "in/one/mine.py").write_text(BY_RANK)
    row = marked(
        lesson,
        START,
        f"import pathlib\npathlib.Path({str(tmp_path / 'demonstration')!r}).touch()",
        FIRST,
        "def (",
        "input()",
        f"def in_order(genes):\n    while True:\n        print('more')\n{GRADE_FIRST}",
        SECOND,
        'open("litter", "w")\n1 / 0\nfrom mine import by_rank as renamed\ngrade("04.3", renamed)',
        limits=Limits(seconds=2),
    )
    assert (row["04.1"], row["04.3"]) == (0, 1)
    for cause in ("SyntaxError", "Stdin", "04.1 passed the time limit of 2 s", "ZeroDivisionError"):
        assert cause in row["remark"]
    assert not (tmp_path / "demonstration").exists() and not list(tmp_path.rglob("litter"))


def test_a_lost_kernel_is_replaced_and_leaves_no_process(lesson):
    hog = f"{IN_ORDER}import time\nhog = b'x' * 700_000_000\ntime.sleep(600)"
    ends = "import os\nos._exit(1)"
    before = set(psutil.Process().children(recursive=True))
    row = marked(lesson, START, FIRST, hog, SECOND, ends, BY_RANK, limits=Limits(megabytes=700))
    assert row["points"] == 2
    assert "more than 700 MB" in row["remark"] and "ended the kernel" in row["remark"]
    assert set(psutil.Process().children(recursive=True)) <= before


def test_an_answer_that_needs_a_skipped_cells_side_effect_passes(lesson):
    fill = "def fill():\n    ready.append(1)"
    uses = BY_RANK.replace("return 1", "return ready[0]")
    assert marked(lesson, START, "ready = []", fill, "fill()", SECOND, uses)["04.3"] == 1


def test_only_the_cells_that_an_answer_needs_are_run(lesson, tmp_path):
    sources = [
        "import numpy as np",
        "plan = make()",
        "show(plan)",
        "genes = slow(plan)",
        "plan.size = 3",
        "def helper(genes):\n    return np.array(genes), plan",
        "%pip install something",
        "import sys\nsys.path.append('mine')",
        FIRST,
        f"def in_order(genes):\n    return helper(genes)\n{GRADE_FIRST}",
        "### Exercise 04.2 (open): study",
        "table = hours_of_work(in_order)",
        SECOND,
        BY_RANK,
    ]
    work = Work(lesson, read_cells(write(tmp_path / "work.ipynb", *sources)), {})
    attempts = [attempt for own in lesson.checked for attempt in work.attempts(own)]
    assert work.cells_for(attempts) == {0, 1, 4, 5, 7, 9, 13}
    assert work.source(6) == "pass" and "grade" not in work.source(9)


def test_an_answer_is_tried_where_the_student_last_wrote_it(lesson, tmp_path):
    sources = [*(cell.source for cell in lesson.cells), IN_ORDER]
    work = Work(lesson, read_cells(write(tmp_path / "work.ipynb", *sources)), {})
    assert [own.after for own in work.attempts(lesson.checked[0])] == [2, 5]


def test_a_student_cannot_change_what_the_lesson_gives_the_check(tmp_path):
    heading = "### Exercise 20.2: own"
    lesson = read_lesson(
        "20", write(tmp_path / "a", "blend = 1", heading, 'mine = ...\ngrade("20.2", mine, blend)')
    )
    work = Work(lesson, read_cells(write(tmp_path / "b", "blend = 1", heading, 'grade("20.2", blend)')), {})
    assert {own.arguments[1] for own in work.attempts(lesson.checked[0])} == {"blend"}


@pytest.mark.parametrize("number", lesson_paths())
def test_the_marker_finds_every_exercise(number):
    lesson = find_lesson(number)
    assert [own.number for own in lesson.checked] == list(graded_cells(lesson.path))
    assert all(own.title for own in lesson.checked + lesson.open)


def test_the_capstone_from_the_roster_to_the_ranking(kit):
    lesson = find_lesson("20")
    answered(lesson, Path("in/Äb.ipynb"), {"20.2": worked_answer(lesson.checked[1], lesson.solutions())})
    Path("in/copier_LATE_1_2_x.ipynb").write_bytes(Path("in/Äb.ipynb").read_bytes())
    Path("in/cut.ipynb").write_text('{"cells": [')
    Path("in/other.ipynb").write_bytes(lesson_paths()["01"].read_bytes())
    Path("class.txt").write_text("Äb\ncopier\ncut\nother\nabsent", "utf-8")
    code, _, errors = kit("mark", "in", "--lesson", "20", "--roster", "class.txt", "--course", "Autumn")
    assert code == 0 and "no sandbox" in errors and "2/2" in errors, errors
    marks = pd.read_csv("marks.csv", index_col="student")
    assert list(marks) == ["points", "possible", *(own.number for own in lesson.checked), "remark"]
    assert marks["points"].to_dict() == {"Äb": 1, "copier": 1, "cut": 0, "other": 0, "absent": 0}
    causes = {"copier": "Late. Identical to the work of Äb", "cut": "damaged", "other": "of lesson 01"}
    assert all(cause in marks.loc[name, "remark"] for name, cause in causes.items())
    grades = pd.read_csv("marks-gradebook.csv", index_col="student")["Lesson 20"]
    assert list(grades.fillna(-1)) == [1, 1, 0, 0, -1]
    page = Path("marks-feedback/copier.html").read_text("utf-8")
    assert "1 of" in page and "not started" in page and "12 unseen plans" in page and "Äb" not in page
    answers = Path("marks-open-questions.html").read_text("utf-8")
    assert '"prose">So thinks &lt;b&gt;Äb&lt;/b&gt;.</p>' in answers
    ranking = pd.read_csv("marks-ranking.csv", index_col="student")
    assert ranking.loc["Äb"].equals(ranking.loc["copier"]) and ranking.loc[BASELINE, "saving"] == 0
    assert ranking.loc["Äb", "low"] < ranking.loc["Äb", "saving"] < ranking.loc["Äb", "high"]


def test_a_ranking_pairs_by_plan_on_the_markers_plans(monkeypatch):
    def trial(crossover, seed):
        return pd.DataFrame({"plan": ["a", "b", "c"], "objective": [100, 200, 400 + (seed == 20)]})

    monkeypatch.setattr("scc_kit.course.capstone.trial", trial)
    assert race(None)["c"] == 401
    table = rank({"worse": {"a": 101, "b": 202, "c": 404}, "better": {"c": 388, "b": 196, "a": 99}}, "Autumn")
    assert table[["rank", "student", "saving"]].to_numpy().tolist() == [
        [1, "better", 2],
        [2, BASELINE, 0],
        [3, "worse", -1],
    ]
    # Savings of 1, 2 and 3 have a standard error of 1 / sqrt(3), and t is 4.303.
    assert list(table.loc[0, ["low", "high", "behind"]]) == [-0.48, 4.48, 0]


def test_an_assignment_is_marked_on_its_senders_data(tmp_path):
    typed = 'STUDENT = "someone else"\nCOURSE = "practice"'
    graded = f'{BY_RANK}grade("04.3", by_rank)'.replace("return", "assert own == 'Äb Autumn'\n    return")
    path = write(tmp_path / "in/Ab.ipynb", START, typed, "own = f'{STUDENT} {COURSE}'", SECOND, graded)
    row = mark_notebooks(path.parent, read_lesson("04", path), ["Äb"], "Autumn").marks.table.iloc[0]
    assert row["points"] == 1 and "STUDENT is 'someone else' in the notebook" in row["remark"]
    with pytest.raises(ValueError, match='Give --course "practice"'):
        mark_notebooks(path.parent, read_lesson("04", path), ["Äb"], "Practice")


@pytest.mark.parametrize("content", ["", "[]", '{"cells": [1]}', json.dumps({"cells": [{"source": 3}]})])
def test_a_broken_file_is_no_notebook(tmp_path, content):
    (tmp_path / "x.ipynb").write_text(content)
    with pytest.raises(ValueError, match="not a Jupyter notebook"):
        read_cells(tmp_path / "x.ipynb")
