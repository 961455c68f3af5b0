"""Hands out personal plans, and marks a folder of submitted schedules."""

import math
import re
import warnings
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from scc_kit.core.base_plan import counted
from scc_kit.core.bounds import lower_bound
from scc_kit.core.cells import as_name
from scc_kit.core.check import AnyPlan, check
from scc_kit.core.errors import PlanError, PlanWarning, nearest
from scc_kit.course.personal import identity, personal_plan
from scc_kit.files import load_schedule, text
from scc_kit.files.encoding import decode
from scc_kit.files.saving import plan_workbook
from scc_kit.files.writing import csv_bytes, workbook_bytes, write_whole

COLUMNS = ["student", "file", "valid", "objective", "bound", "gap", "best_found", "violations", "remark"]
_READABLE = (*text.SUFFIXES, ".xlsx")
_NOT_SUBMISSIONS = ("marks.csv", "marks.xlsx", "thumbs.db", "desktop.ini", "__macosx")


def read_roster(path: Path) -> list[str]:
    lines = decode({path.name: text.read_bytes(path)})[path.name].splitlines()
    return [as_name(line).strip('"') for line in lines if line.strip(' \t,;"')]


def _by_identity(students: Sequence[str]) -> dict[str, str]:
    found: dict[str, str] = {}
    for student in students:
        if (who := identity(student)) in found:
            raise ValueError(f"'{found[who]}' and '{student}' would be the same student. Add an id to each.")
        found[who] = student
    return found


def write_assignments(students: Sequence[str], folder: Path, course: str = "") -> list[Path]:
    """A workbook for each student, under the name that the student's schedule must have too."""
    names = {
        re.sub(r'[\s<>:"/\\|?*.,]+', "-", own).strip("-"): own for own in _by_identity(students).values()
    }
    paths = [folder / f"{name}.xlsx" for name in names]
    if existing := [path for path in paths if path.exists()]:
        raise ValueError(f"{existing[0]} is already there, so nothing was written. Choose another folder.")
    for path, student in zip(paths, names.values(), strict=True):
        write_whole(path, plan_workbook(personal_plan(student, course)))
    return paths


def mark(
    folder: str | Path,
    plan: AnyPlan | None = None,
    course: str = "",
    roster: Sequence[str] | None = None,
    solve_seconds: float | None = None,
) -> pd.DataFrame:
    """A row for each file, whose name is its student's, and for each student of `roster` without one.

    Without `plan`, each student is marked on their personal plan. Only a valid schedule has an objective.
    """
    if not Path(folder).is_dir():
        raise ValueError(f"There is no folder {folder}.")
    paths = [path for path in sorted(Path(folder).iterdir()) if not path.name.startswith((".", "~$"))]
    paths = [path for path in paths if path.name.lower() not in _NOT_SUBMISSIONS]
    if not paths and not roster:
        raise ValueError(f"The folder {folder} holds no submissions.")
    expected = None if roster is None else _by_identity(roster)
    rows = [_submission(path, plan, course, expected) for path in paths]
    handed_in = [row["student"] for row in rows]
    rows += [{"student": own, "remark": "No submission."} for own in roster or () if own not in handed_in]
    for row in rows:
        if handed_in.count(row["student"]) > 1:
            row["remark"] = f"One of several files of this student. {row['remark']}".strip()
    if solve_seconds is not None:
        _add_best_found(rows, solve_seconds)
    marks = pd.DataFrame([{"valid": False} | row for row in rows], columns=COLUMNS)
    return marks.drop(columns="best_found") if solve_seconds is None else marks


def _submission(
    path: Path, plan: AnyPlan | None, course: str, roster: dict[str, str] | None
) -> dict[str, Any]:
    row: dict[str, Any] = {"student": path.name if path.is_dir() else path.stem, "file": path.name}
    try:
        if roster is not None:
            if identity(row["student"]) not in roster:
                return row | {"remark": f"Not on the roster.{nearest(row['student'], roster.values())}"}
            row["student"] = roster[identity(row["student"])]
        own = row["plan"] = plan or personal_plan(row["student"], course)
        row["bound"] = lower_bound(own)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", PlanWarning)
            report = check(own, load_schedule(_schedule_file(path), own))
    except PlanError as error:
        return row | {
            "remark": f"Unreadable, with {counted(len(error.problems), 'problem')}: {error.problems[0]}"
        }
    except Exception as error:  # whatever one student hands in, the others are marked
        return row | {"remark": f"Unreadable: {error}"}
    row["violations"] = len(report.violations)
    if not report.ok:
        return row | {"remark": f"First violation: {report.violations[0]}"}
    gap = max(0.0, 1 - row["bound"] / report.objective) if report.objective > 0 else 0.0
    remark = " ".join(f"Warning: {own.message}" for own in caught if own.category is PlanWarning)
    return row | {"valid": True, "objective": report.objective, "gap": round(gap, 4), "remark": remark}


def _schedule_file(path: Path) -> Path:
    """Learning platforms often give each student a folder."""
    inside = (
        [own for own in sorted(path.iterdir()) if not own.name.startswith((".", "~$"))]
        if path.is_dir()
        else [path]
    )
    if len(readable := [own for own in inside if own.suffix.lower() in _READABLE]) != 1:
        raise ValueError("a submission is one .csv or .xlsx file.")
    return readable[0]


def _add_best_found(rows: list[dict[str, Any]], seconds: float) -> None:
    from scc_kit.methods import solve

    @cache
    def best(plan: AnyPlan) -> float:
        objective = solve(plan, time_limit=seconds).objective
        return objective if math.isfinite(objective) else math.nan

    for row in rows:
        if "plan" in row:
            row["best_found"] = best(row["plan"])


def save_marks(marks: pd.DataFrame, path: Path) -> None:
    """Students choose their file names, so in a CSV file an apostrophe keeps one from being a formula."""
    if path.suffix.lower() == ".xlsx":
        write_whole(path, workbook_bytes({"marks": marks}))
    else:
        safe = marks.map(lambda cell: re.sub("^(?=[-=+@])", "'", cell) if isinstance(cell, str) else cell)
        write_whole(path, csv_bytes(path.name, safe))
