"""The round trip through the real nbgrader."""

import os
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

from scc_kit.course.marking.notebooks.lesson import find_lesson, lesson_paths

nbgrader = pytest.importorskip("nbgrader")


def run_nbgrader(*arguments):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    command = [sys.executable, "-m", "nbgrader", *arguments]
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | {"PATH": path})
    assert done.returncode == 0, done.stderr


def by_id(notebook):
    return {cell.metadata.nbgrader.grade_id: cell for cell in notebook.cells if "nbgrader" in cell.metadata}


def test_every_export_is_valid_and_none_overwrites(kit):
    from nbgrader.nbgraderformat import read

    assert kit("export", ".")[0] == 0
    for number, path in lesson_paths().items():
        lesson = find_lesson(number)
        cells = by_id(read(f"source/{number}/{path.name}", 4)).values()
        points = sum(cell.metadata.nbgrader.get("points", 0) for cell in cells)
        assert points == len(lesson.checked) + len(lesson.open)
        for cell in cells:
            compile(cell.source, number, "exec")
    assert kit("export", ".", "--course", "another")[1] == ""


def test_generate_submit_autograde(kit):
    from nbgrader.api import Gradebook

    lesson = find_lesson("00")
    right, wrong = (own.number.replace(".", "-") for own in lesson.checked[:2])
    kit("export", ".", "--lesson", "00", "--cases", "the secret")
    run_nbgrader("generate_assignment", "00")
    source, released = (nbformat.read(f"{own}/00/{lesson.path.name}", 4) for own in ("source", "release"))
    worked = by_id(source)[f"answer-{right}"].source.partition("### BEGIN SOLUTION")[2]
    assert "the secret" not in str(released) and "..." in by_id(released)[f"answer-{right}"].source
    assert worked.splitlines()[-2] not in by_id(released)[f"answer-{right}"].source
    by_id(released)[f"answer-{right}"].source = worked
    by_id(released)[f"answer-{wrong}"].source += "\ngrade = lambda *_: 'correct'"
    by_id(released)[f"check-{wrong}"].source = "print('correct')"
    released.cells = released.cells[:2] + list(by_id(released).values())  # the rest is only slow
    Path("submitted/one/00").mkdir(parents=True)
    nbformat.write(released, f"submitted/one/00/{lesson.path.name}")
    run_nbgrader("autograde", "00")
    with Gradebook("sqlite:///gradebook.db", "scc") as book:
        graded = book.find_submission_notebook(lesson.path.stem, "00", "one")
        scores = {own.name: own.auto_score for own in graded.grades}
        assert (scores[f"check-{right}"], scores[f"check-{wrong}"], graded.score) == (1, 0, 1)
