"""The marker's own copy of a lesson or an assignment, which says what the exercises are."""

import re
from dataclasses import dataclass
from pathlib import Path

from scc_kit.core.paths import NOTEBOOKS
from scc_kit.course.marking.notebooks.cells import HEADING, Cell, read_cells


@dataclass(frozen=True)
class Exercise:
    """`arguments` are those of the lesson's `grade`, and `given` the ones that are not the student's work."""

    number: str
    title: str
    arguments: tuple[str, ...] = ()
    given: frozenset[str] = frozenset()

    @property
    def names(self) -> list[str]:
        """The arguments, with a name in place of each blank."""
        return [f"answer_{at + 1}" if own == "..." else own for at, own in enumerate(self.arguments)]


@dataclass(frozen=True)
class Lesson:
    number: str
    path: Path
    cells: list[Cell]
    checked: list[Exercise]
    open: list[Exercise]

    @property
    def title(self) -> str:
        return f"{'Assignment' if self.number.startswith('A') else 'Lesson'} {self.number}"

    def solutions(self) -> list[Cell]:
        """No cells for an assignment."""
        path = NOTEBOOKS / "solutions" / self.path.name
        return read_cells(path) if path.exists() else []


def lesson_paths() -> dict[str, Path]:
    paths = [*NOTEBOOKS.glob("[0-9][0-9]-*.ipynb"), *NOTEBOOKS.glob("assignments/A[0-9]-*.ipynb")]
    return {path.name[:2]: path for path in sorted(paths)}


def find_lesson(name: str) -> Lesson:
    """By its number, such as "04", "4" or "A1", or by its file's name."""
    paths = lesson_paths()
    number = re.split("[-.]", Path(name).name)[0].upper().zfill(2)
    if number not in paths:
        raise ValueError(f"There is no lesson '{name}'. The lessons and assignments are: {' '.join(paths)}.")
    return read_lesson(number, paths[number])


def read_lesson(number: str, path: Path) -> Lesson:
    cells = read_cells(path)
    prose = "\n".join(cell.source for cell in cells if cell.kind == "markdown")
    titles = {own: title for own, _, title in HEADING.findall(prose)}
    checked = {}
    for cell in cells:
        for own, arguments in cell.code.calls:
            answers = {"..."}.union(*(other.code.binds for other in cells if other.section == own))
            # The first argument is the answer, even if an earlier exercise began it.
            given = frozenset(name for name in arguments[1:] if name.isidentifier()) - answers
            checked[own] = Exercise(own, titles.get(own, ""), arguments, given)
    questions = [Exercise(own, title) for own, title in titles.items() if own not in checked]
    return Lesson(number, path, cells, list(checked.values()), questions)
