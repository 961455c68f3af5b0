"""Marks submitted schedules. It runs none of the students' code."""

import math
import warnings
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import pandas as pd

from scc_kit.core.base_plan import counted
from scc_kit.core.bounds import lower_bound
from scc_kit.core.check import AnyPlan, check
from scc_kit.core.errors import PlanError, PlanWarning
from scc_kit.core.report import entries
from scc_kit.course.marking.downloads import Download
from scc_kit.course.marking.gradebook import Marks, table_of
from scc_kit.course.marking.labels import read_label
from scc_kit.course.marking.students import Student, as_students
from scc_kit.course.marking.submissions import NO_SUBMISSION, Submission, Wanted, collected, flag_all
from scc_kit.course.marking.whose_plan import Finding, find_plan
from scc_kit.course.personal import personal_plan
from scc_kit.files import load, load_schedule, text
from scc_kit.files.grid import key
from scc_kit.files.plans import ALL_TABLES

COLUMNS = ["student", "file", "valid", "objective", "bound", "gap", "best_found", "violations", "remark"]


@dataclass
class _Checked:
    remark: str = ""
    cells: dict[str, object] = field(default_factory=dict)
    plan: AnyPlan | None = None
    finding: Finding | None = None


def mark(
    folder: str | Path,
    plan: AnyPlan | None = None,
    course: str = "",
    roster: Sequence[str | Student] | None = None,
    solve_seconds: float | None = None,
) -> pd.DataFrame:
    """A row for each schedule, and for each student of `roster` without one.

    Args:
        folder: A folder or a zip archive. The name of each file or folder in it says whose it is.
        plan: One plan for everyone. By default each student is marked on their personal plan.
        course: The text that the personal plans were assigned with.
        roster: Names or ids.
        solve_seconds: Also run the kit's search for this long on each plan.
    """
    return mark_schedules(Path(folder), plan, course, roster, solve_seconds).table


def mark_schedules(
    source: Path,
    plan: AnyPlan | None,
    course: str,
    roster: Sequence[str | Student] | None,
    solve_seconds: float | None = None,
    ignore: Collection[Path] = (),
) -> Marks:
    students = None if roster is None else as_students(roster)
    with collected(source, students, Wanted((*text.SUFFIXES, ".xlsx"), _is_other, _owner), ignore) as found:
        everyone = students or [own.student for own in found]
        checked = [_check(own, plan, course, everyone, students is not None) for own in found]
    _require_the_right_plans([own.finding for own in checked if own.finding], course)
    flag_all(found)
    if solve_seconds is not None:
        _add_best_found(checked, solve_seconds)
    rows = [
        {"file": own.download.file if own.download else None, "valid": False, "remark": result.remark}
        | result.cells
        for own, result in zip(found, checked, strict=True)
    ]
    columns = [name for name in COLUMNS if name != "best_found" or solve_seconds is not None]
    table = table_of(found, rows, columns)
    return Marks(table, found, [int(valid) for valid in table["valid"]], possible=1)


def _check(
    own: Submission, plan: AnyPlan | None, course: str, everyone: Sequence[Student], has_roster: bool
) -> _Checked:
    result = _Checked()
    if own.download is None or not own.is_matched:
        return _Checked("" if own.download else NO_SUBMISSION)
    try:
        result.plan = plan or personal_plan(own.student.key, course)
        result.cells["bound"] = lower_bound(result.plan)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", PlanWarning)
            schedule = _read(own.download, result.plan)
        own.content = frozenset((row.charge, row.machine, row.start, row.end) for row in entries(schedule))
        if plan is None:
            result.finding = find_plan(schedule, own.student, course, everyone, has_roster)
            result.plan = result.finding.plan
        report = check(result.plan, schedule)
    except PlanError as error:
        result.remark = f"Unreadable, with {counted(len(error.problems), 'problem')}: {error.problems[0]}"
        return result
    except Exception as error:  # whatever one student hands in, the others are marked
        result.remark = f"Unreadable: {error}"
        return result
    bound = lower_bound(result.plan)
    result.cells = {"bound": bound, "violations": len(report.violations)}
    if not report.ok:
        cause = result.finding.remark if result.finding else ""
        result.remark = f"{cause} First violation: {report.violations[0]}".strip()
        return result
    gap = max(0.0, 1 - bound / report.objective) if report.objective > 0 else 0.0
    result.cells |= {"valid": True, "objective": report.objective, "gap": round(gap, 4)}
    result.remark = " ".join(f"Warning: {note.message}" for note in caught if note.category is PlanWarning)
    return result


def _read(download: Download, plan: AnyPlan) -> pd.DataFrame:
    suffix = download.path.suffix.lower()
    if download.problem:
        raise ValueError(download.problem)
    if suffix not in (*text.SUFFIXES, ".xlsx"):
        advice = " To mark notebooks, give --lesson." if suffix == ".ipynb" else ""
        raise ValueError(f"a submission is one .csv or .xlsx file.{advice}")
    try:
        schedule = load_schedule(download.path, plan)
    except PlanError:
        _refuse_a_plan(download.path)
        raise
    if schedule.empty:  # as a plan's sheet of downtime reads
        _refuse_a_plan(download.path)
    return schedule


def _refuse_a_plan(path: Path) -> None:
    if _is_plan(path):
        raise ValueError("this is the plan, not a schedule for it.") from None


def _quietly_read(path: Path) -> pd.DataFrame:
    with warnings.catch_warnings(action="ignore"):
        try:
            return load_schedule(path)
        except ValueError:
            return pd.DataFrame()


def _owner(path: Path) -> str:
    stamp = _quietly_read(path).attrs.get("stamp")
    return stamp.student if stamp else ""


def _is_other(download: Download) -> bool:
    path = download.path
    return (path.suffix.lower() == ".txt" or _is_plan(path)) and _quietly_read(path).empty


def _is_plan(path: Path) -> bool:
    if path.suffix.lower() != ".xlsx":
        return key(read_label(path.stem).rest or path.stem) in ALL_TABLES
    with warnings.catch_warnings(action="ignore"):
        try:
            return bool(load(path))
        except ValueError:
            return False


def _require_the_right_plans(findings: list[Finding], course: str) -> None:
    """One stray schedule is its student's mistake. If all stray, the mistake is the marker's."""
    strays = [own for own in findings if own.remark and not own.is_classmates]
    courses = Counter(own.course for own in strays if own.course is not None)
    if all(own.remark for own in findings) and (courses or len(strays) > 1):
        if courses:
            [(other, count)] = courses.most_common(1)
            cause = f'{count} of {len(findings)} are for another. Give --course "{other}", letter for letter.'
        else:
            cause = f"For example: {strays[0].remark} To mark everyone on one plan, give --plan."
        raise ValueError(
            f"Nothing was marked: no schedule is for its student's plan in the course '{course}'. {cause}"
        )
    if strays:
        message = f"{len(strays)} of {len(findings)} schedules are for another plan. {strays[0].remark}"
        warnings.warn(message, PlanWarning, stacklevel=2)


def _add_best_found(checked: list[_Checked], seconds: float) -> None:
    from scc_kit.methods import solve

    @cache
    def best(plan: AnyPlan) -> float:
        objective = solve(plan, time_limit=seconds).objective
        return objective if math.isfinite(objective) else math.nan

    for own in checked:
        if own.plan is not None:
            own.cells["best_found"] = best(own.plan)
