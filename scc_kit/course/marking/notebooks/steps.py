"""Decides which cells of a submission to run, and where among them to try each answer."""

import ast
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from scc_kit.course.marking.notebooks.cells import Cell, analyse, needed_cells
from scc_kit.course.marking.notebooks.lesson import Exercise, Lesson

PERSONAL = ("STUDENT", "COURSE")  # the names by which an assignment draws a student's data


class Attempt(NamedTuple):
    """Try these expressions as the answer, once the cell at `after` has had its turn."""

    number: str
    after: int
    arguments: tuple[str, ...]

    @property
    def uses(self) -> frozenset[str]:
        return analyse(f"[{', '.join(self.arguments)}]").uses


@dataclass(frozen=True)
class Work:
    """A submission, with the values of `PERSONAL` that the marker holds it to."""

    lesson: Lesson
    cells: Sequence[Cell]
    personal: Mapping[str, str]

    def attempts(self, exercise: Exercise) -> list[Attempt]:
        """Where the lesson would grade it, under the lesson's names and then under the student's own."""
        number, cells = exercise.number, self.cells
        calls = [(at, own) for at, cell in enumerate(cells) for n, own in cell.code.calls if n == number]
        section = [at for at, cell in enumerate(cells) if cell.section == number and cell.kind == "code"]
        usual = Attempt(
            number, max([*section[-1:], *(at for at, _ in calls)], default=-1), exercise.arguments
        )
        answers = usual.uses - exercise.given
        # An answer that is redefined further down is the student's last word.
        last = max((at for at, cell in enumerate(cells) if cell.code.binds & answers), default=-1)
        found = [usual._replace(after=calls[-1][0])] if calls else []
        found += [usual] if usual.after >= 0 else []
        found += [usual._replace(after=last)] if last > usual.after else []
        found += [Attempt(number, at, self._with_given(own, exercise)) for at, own in calls[-1:]]
        held = [own._replace(arguments=tuple(map(self._held, own.arguments))) for own in found]
        # A second try is of use only if something that the answer needs has been bound since the first.
        distinct: dict[tuple[tuple[str, ...], int], Attempt] = {}
        for own in held:
            needed = needed_cells(cells[: own.after + 1], own.uses)
            distinct.setdefault((own.arguments, max(needed, default=-1)), own)
        return list(distinct.values())

    def _with_given(self, arguments: tuple[str, ...], exercise: Exercise) -> tuple[str, ...]:
        """A student may rename an answer, but not change what the lesson compares it with."""
        bound = frozenset(self.personal).union(*(cell.code.binds for cell in self.cells))
        merged = dict(enumerate(arguments))
        merged |= {at: name for at, name in enumerate(exercise.arguments) if name in exercise.given & bound}
        return tuple(merged[at] for at in sorted(merged))

    def _held(self, argument: str) -> str:
        return repr(self.personal[argument]) if argument in self.personal else argument

    def cells_for(self, attempts: Sequence[Attempt], changeable: frozenset[str] = frozenset()) -> set[int]:
        """What the answers depend on, and whatever else the student wrote beside them."""
        known = {cell.code.source for cell in self.lesson.cells}
        kept: set[int] = set()
        for attempt in attempts:
            cells = self.cells[: attempt.after + 1]
            own = [
                at
                for at, cell in enumerate(cells)
                if (cell.code.source not in known or cell.code.error)
                and (cell.section == attempt.number or cell.code.is_opaque)
            ]
            kept |= needed_cells(cells, attempt.uses, own, changeable)
        return kept

    def source(self, at: int) -> str:
        code = self.cells[at].code
        held = [f"{name} = {value!r}" for name, value in self.personal.items() if name in code.binds]
        return "\n".join([code.source, *held])


def typed_values(cells: Sequence[Cell]) -> dict[str, str]:
    """What the student wrote for each name of `PERSONAL`."""
    found = {}
    for cell in (own for own in cells if own.code.binds.intersection(PERSONAL)):
        for node in ast.parse(cell.code.source).body:
            match node:
                case ast.Assign([ast.Name(name)], ast.Constant(value)) if name in PERSONAL:
                    found[name] = str(value)
    return found
