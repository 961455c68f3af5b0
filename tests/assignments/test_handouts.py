"""What students get: notebooks in the form of a lesson, and no worked answer.

tests/test_notebooks.py holds the assignments to all that they share with lessons and solutions.
"""

import re
import tomllib
from pathlib import Path

import pytest

from scc_kit.course.copying import copy_course
from tests.assignments.worked import ASSIGNMENTS as PLANTS
from tests.saved_notebooks import ASSIGNMENTS, cells, graded_cells, name_of, prose

ROOT = Path(__file__).parents[2]
ANSWERS = sorted(Path(__file__).parent.glob("answers/*.py"))
every_assignment = pytest.mark.parametrize("path", ASSIGNMENTS, ids=name_of)


def test_each_plant_has_a_notebook():
    assert [path.name[:2] for path in ASSIGNMENTS] == list(PLANTS)


@every_assignment
def test_it_has_aims_a_picture_and_a_place_for_the_students_name(path):
    first = cells(path, "markdown")[0]["source"]
    assert first.startswith(f"# {path.name[:2]} · ")
    assert "After this assignment you can" in first and "**Time:**" in first and "## Summary" in prose(path)
    imports, student, *rest = cells(path, "code")
    assert re.findall(r"from (scc_kit\.\S+)", imports["source"]) == [
        "scc_kit.chapters.assignments",
        "scc_kit.course",
    ]
    assert student["metadata"]["tags"] == ["student"]
    assert re.fullmatch(r'STUDENT = ".*"\nCOURSE = ".*"', student["source"])
    assert any("image/png" in output.get("data", {}) for cell in rest for output in cell["outputs"])


@every_assignment
def test_it_has_three_untouched_steps_and_an_open_question_with_hints(path):
    name = path.name[:2]
    sections = re.split(r"^### Exercise ", prose(path), flags=re.M)[1:]
    assert [section.split(":")[0] for section in sections] == [f"{name}.{n}" for n in (1, 2, 3, "4 (open)")]
    for section in sections:
        hints = re.findall(r"<details><summary>Hint (\d)</summary>\n\n\S.*?\n\n</details>", section, re.S)
        assert len(hints) >= 2 and hints == list("12345"[: len(hints)])
    assert list(graded_cells(path)) == [f"{name}.{n}" for n in (1, 2, 3)]
    for number, cell in graded_cells(path).items():
        assert cell["metadata"]["tags"] == ["nbval-check-output"]
        assert f"{number}: not started" in "".join(cell["outputs"][0]["data"]["text/plain"])


@every_assignment
def test_the_notebook_and_the_manual_state_the_checks_own_limits(path):
    kind, _ = PLANTS[path.name[:2]]
    good, near = (f"{100 * share:g} %" for share in (kind.good, kind.near))
    assert f"days 1 to {kind.days}." in prose(path)
    assert f"good | At most {good} |" in prose(path) and f"best | At most {near} |" in prose(path)
    manual = (ROOT / "docs/assignments.md").read_text(encoding="utf-8")
    assert f"| {path.name[:2]} | {kind.days} | {good} | {near} |" in manual


def answers_in(folders):
    """The answer files of which some file in these folders holds a quarter of the longer lines."""
    files = [
        path for folder in folders for path in folder.rglob("*") if path.suffix in (".py", ".ipynb", ".md")
    ]
    texts = [path.read_text(encoding="utf-8").replace('\\"', '"') for path in files]
    found = []
    for answer in ANSWERS:
        lines = [line.strip() for line in answer.read_text(encoding="utf-8").splitlines() if len(line) > 75]
        if any(sum(line in text for line in lines) >= len(lines) / 4 for text in texts):
            found.append(answer)
    return found


def test_the_search_for_answers_finds_them_where_they_are():
    assert answers_in([Path(__file__).parent]) == ANSWERS != []


def test_the_wheel_holds_the_assignments_and_no_answer():
    wheel = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["hatch"]["build"][
        "targets"
    ]["wheel"]
    folders = [ROOT / name for name in wheel["only-include"]]
    assert all(any(path.is_relative_to(folder) for folder in folders) for path in ASSIGNMENTS)
    assert answers_in(folders) == []


@pytest.mark.parametrize("solutions", [True, False])
def test_a_course_copy_holds_the_assignments_and_no_answer(tmp_path, solutions):
    copy_course(tmp_path, solutions)
    assert sorted(path.name for path in tmp_path.rglob("A?-*.ipynb")) == [path.name for path in ASSIGNMENTS]
    assert answers_in([tmp_path]) == []
