"""Writes each student's personal plan to a workbook."""

from collections.abc import Sequence
from pathlib import Path

from scc_kit.core.base_plan import Stamp
from scc_kit.core.errors import PlanError
from scc_kit.core.plan import Plan
from scc_kit.course.marking.students import Student, as_students
from scc_kit.course.personal import personal_plan
from scc_kit.files import load
from scc_kit.files.saving import plan_workbook
from scc_kit.files.writing import write_whole


def write_assignments(students: Sequence[str | Student], folder: Path, course: str = "") -> list[Path]:
    """Writes a stamped workbook for each student who has none in the folder yet, and returns those.

    Args:
        students: Names or ids.
        folder: It may hold the workbooks of an earlier call with the same course.
        course: Any text. Another text gives everyone another plan.
    """
    plans = {
        folder / f"{own.file_name}.xlsx": personal_plan(own.key, course).stamped(Stamp(own.key, course))
        for own in as_students(students)
    }
    for path in filter(Path.exists, plans):
        _require_same(path, plans[path], course)
    new = [path for path in plans if not path.exists()]
    for path in new:
        write_whole(path, plan_workbook(plans[path]))
    return new


def _require_same(path: Path, plan: Plan, course: str) -> None:
    try:
        there = load(path)
    except PlanError:
        there = None
    stamp = there.stamp if there else None
    if there == plan or stamp == plan.stamp:  # its student may have edited it
        return
    cause = "holds another plan. Is --course the same as before?"
    if stamp and stamp.course != course:
        cause = f"is for the course '{stamp.course}', not '{course}'."
    raise ValueError(f"{path} is already there, and {cause} Nothing was written.")
