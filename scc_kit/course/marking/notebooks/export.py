"""Writes lessons and assignments as the source notebooks of an nbgrader course."""

import ast
import json
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from scc_kit.course.copying import without_solution_links
from scc_kit.course.marking.notebooks.cells import HEADING, Cell, grade_call, needed_cells
from scc_kit.course.marking.notebooks.lesson import Exercise, Lesson
from scc_kit.files.writing import write_whole

_CONFIG = """c = get_config()

c.CourseDirectory.course_id = "scc"
c.ClearSolutions.code_stub = {"python": "# Your answer takes the place of each ... above."}
c.ExecutePreprocessor.timeout = 180  # seconds a cell, with room to compile the kit's kernels once
"""
_TEST = """grade({arguments})
### BEGIN HIDDEN TESTS
from scc_kit.course.exercises import unseen_cases as _unseen_cases
from scc_kit.course.grading import grade as _grade

with _unseen_cases({cases}):
    _verdict = _grade({held})
assert _verdict, _verdict
### END HIDDEN TESTS"""


def export_nbgrader(lessons: Sequence[Lesson], folder: Path, course: str, cases: str) -> list[Path]:
    """Writes source/NN/ for each lesson, and a configuration. Returns what was not there already."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file. An nbgrader course needs a folder.")
    files = {folder / "nbgrader_config.py": _CONFIG.encode()}
    for lesson in lessons:
        text = nbformat.writes(_source_notebook(lesson, course, cases))
        files[folder / "source" / lesson.number / lesson.path.name] = without_solution_links(text.encode())
    new = [path for path in files if not path.exists()]
    for path in new:
        write_whole(path, files[path])
    return new


def _source_notebook(lesson: Lesson, course: str, cases: str) -> NotebookNode:
    checked = {own.number: own for own in lesson.checked}
    questions = {own.number for own in lesson.open}
    solutions = lesson.solutions()
    cells: list[NotebookNode] = []
    for cell in lesson.cells:
        if cell.code.calls:
            cells += _graded(
                cell, [checked[number] for number, _ in cell.code.calls], solutions, course, cases
            )
        elif cell.kind == "code":
            cells.append(new_code_cell(cell.source))
        else:
            cells += _prose(cell, questions)
    for at, own in enumerate(cells):
        own.id = f"cell-{at}"
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return new_notebook(cells=cells, metadata={"kernelspec": kernel})


def _markdown(source: str, cell: Cell) -> NotebookNode:
    """A link to another file of the course would lead nowhere in nbgrader's folders."""
    plain = re.sub(
        r"(?<!!)\[([^\]\n]+)\]\((?!https?:|#|solutions/)[^)\s]*\.(?:ipynb|md)[^)\s]*\)", r"\1", source
    )
    return new_markdown_cell(
        plain, **{name: cell.saved[name] for name in cell.saved.keys() & {"attachments"}}
    )


def _marks(name: str, *, solution: bool, points: int | None = None) -> dict[str, object]:
    marks = {"schema_version": 3, "grade_id": name.replace(".", "-"), "solution": solution, "task": False}
    graded = {"grade": False} if points is None else {"grade": True, "points": points}
    return {"nbgrader": marks | graded | {"locked": not solution}}


def _prose(cell: Cell, questions: set[str]) -> Iterator[NotebookNode]:
    """With a cell to be marked by a person after each open question, wherever in the cell that ends."""
    if not HEADING.search(cell.source):
        yield _markdown(cell.source, cell)
        return
    for part in filter(str.strip, re.split(r"^(?=## |### Exercise )", cell.source, flags=re.M)):
        yield _markdown(part.rstrip(), cell)
        if (heading := HEADING.match(part)) and heading[1] in questions:
            yield new_markdown_cell("", metadata=_marks(f"open-{heading[1]}", solution=True, points=1))


def _graded(
    cell: Cell, exercises: list[Exercise], solutions: list[Cell], course: str, cases: str
) -> Iterator[NotebookNode]:
    start, worked, tests = [_without_grade(cell)], [], []
    for exercise in exercises:
        # The cell that grades is locked, so a blank among its arguments needs a name.
        names = exercise.names
        start += [f"{name} = ..." for name in names if name not in exercise.arguments]
        worked.append(worked_answer(exercise, solutions))
        held = [json.dumps(course) if name == "COURSE" and course else name for name in names]
        number = json.dumps(exercise.number)
        test = _TEST.format(
            arguments=", ".join([number, *names]), held=", ".join([number, *held]), cases=repr(cases)
        )
        tests.append(
            new_code_cell(test, metadata=_marks(f"check-{exercise.number}", solution=False, points=1))
        )
    source = "\n".join([*filter(None, start), "", "", "### BEGIN SOLUTION", *worked, "### END SOLUTION"])
    if any(start):  # the steps of an assignment grade one answer
        yield new_code_cell(source, metadata=_marks(f"answer-{exercises[0].number}", solution=True))
    yield from tests


def _without_grade(cell: Cell) -> str:
    calls = [node for node in ast.parse(cell.source).body if grade_call(node)]
    dropped = {number for node in calls for number in range(node.lineno, (node.end_lineno or 0) + 1)}
    return "\n".join(line for at, line in enumerate(cell.source.splitlines(), 1) if at not in dropped).strip()


def worked_answer(exercise: Exercise, solutions: list[Cell]) -> str:
    """Code that binds the exercise's names, after whatever it needs from the solutions' other cells."""
    for at, cell in enumerate(solutions):
        if arguments := dict(cell.code.calls).get(exercise.number):
            wanted = frozenset(re.findall(r"\w+", " ".join(arguments)))
            kept = needed_cells(solutions[: at + 1], wanted, [at])
            pairs = zip(exercise.names, arguments, strict=False)
            renamed = [f"{name} = {own}" for name, own in pairs if name != own and name.isidentifier()]
            return "\n".join([*(_without_grade(solutions[own]) for own in sorted(kept)), *renamed])
    return ""
