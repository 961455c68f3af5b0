"""Writes the marks for a person to read, and for the platform that the roster came from to import."""

import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from scc_kit.course.marking.students import Student
from scc_kit.course.marking.submissions import Submission
from scc_kit.files.grid import key
from scc_kit.files.writing import csv_bytes, workbook_bytes, write_whole

_GRADE = ("grade", "bewertung", "note", "calificación")
_MAXIMUM = ("maximumgrade", "bestwertung", "notemaximale", "calificaciónmáxima")


@dataclass(frozen=True)
class Marks:
    """`submissions` and `points` have an item for each row of `table`."""

    table: pd.DataFrame
    submissions: Sequence[Submission]
    points: Sequence[int]
    possible: int


def table_of(
    submissions: Sequence[Submission], rows: Sequence[Mapping[str, object]], columns: Sequence[str]
) -> pd.DataFrame:
    """Adds the student and the flags to each row, and a last column `id` if a platform gave any."""
    table = pd.DataFrame(list(rows), columns=list(columns))
    table["student"] = [own.student.name for own in submissions]
    table["remark"] = [
        " ".join([*own.flags, remark]).strip()
        for own, remark in zip(submissions, table["remark"], strict=True)
    ]
    if any(ids := [_id(own.student) for own in submissions]):
        table["id"] = ids
    return table


def _id(student: Student) -> str:
    return student.platform_id or (student.ids[0] if student.cells and student.ids else "")


def save_marks(marks: pd.DataFrame, path: Path) -> None:
    """Students choose their file names, so in a CSV file an apostrophe keeps one from being a formula."""
    if path.suffix.lower() == ".xlsx":
        write_whole(path, workbook_bytes({"marks": marks}))
    else:
        safe = marks.map(lambda cell: re.sub("^(?=[-=+@])", "'", cell) if isinstance(cell, str) else cell)
        _save_csv(safe, path)


def _save_csv(table: pd.DataFrame, path: Path) -> None:
    write_whole(path, csv_bytes(path.name, table))


def save_gradebook(marks: Marks, roster: Sequence[Student], title: str, path: Path) -> None:
    """The roster's own columns, with one grade for each student. It is blank if nothing was handed in."""
    points = {
        own.student: earned
        for own, earned in zip(marks.submissions, marks.points, strict=True)
        if own.counts and own.download
    }
    rows = [_graded(own, title, points.get(own), marks.possible) for own in roster]
    if roster[0].platform == "Canvas":
        heading = {column: "Points Possible" if key(column) == "student" else "" for column in rows[0]}
        rows.insert(0, heading | {title: marks.possible})
    with warnings.catch_warnings(action="ignore"):  # Moodle's "-" for no date must go back as it came
        _save_csv(pd.DataFrame(rows, dtype=object), path)


def _graded(student: Student, title: str, points: int | None, possible: int) -> dict[str, object]:
    row: dict[str, object] = dict(student.cells or {"student": student.name})
    grade = next((column for column in row if key(column) in _GRADE), None)
    if grade is None:
        return row | {title: points}
    if points is None:
        return row
    # Moodle's worksheet is for one assignment, and states the most that it is worth.
    maximum = next((cell for column, cell in student.cells.items() if key(column) in _MAXIMUM), "")
    worth = float(maximum.replace(",", ".")) if re.fullmatch(r"\d+([.,]\d+)?", maximum) else possible
    figure = f"{points / possible * worth:.2f}"
    return row | {grade: figure.replace(".", ",") if "," in maximum else figure}
