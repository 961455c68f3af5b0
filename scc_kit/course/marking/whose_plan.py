"""Finds the personal plan that a schedule was made for, so that nobody is marked on the wrong one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import pandas as pd

from scc_kit.core.base_plan import Stamp
from scc_kit.core.cells import as_name
from scc_kit.core.plan import Plan
from scc_kit.course.marking.students import Student, folded, orders
from scc_kit.course.personal import personal_plan

FITS = 0.75  # the share of a schedule's fixed durations that must be the plan's


@dataclass(frozen=True)
class Finding:
    """The student's plan. If the schedule is for another, `remark` says so, and `course` may say which."""

    plan: Plan
    remark: str = ""
    course: str | None = None
    is_classmates: bool = False


def find_plan(
    schedule: pd.DataFrame, student: Student, course: str, everyone: Sequence[Student], has_roster: bool
) -> Finding:
    """The durations decide, since a stamp can be edited or lost. A stamp says where to look."""
    stamp: Stamp | None = schedule.attrs.get("stamp")
    others = {folded(own.key): own for own in everyone if own is not student}
    keys = {folded(key): key for key in _keys(student, stamp, has_roster) if folded(key) not in ("", *others)}
    usual = personal_plan(student.key, course)
    for key in keys.values():
        if _fits(schedule, plan := personal_plan(key, course)):
            return Finding(plan)
    if stamp and folded(stamp.student) in keys and stamp.course == as_name(course):
        return Finding(personal_plan(stamp.student, course))
    spelt = [course.lower(), course.upper(), course.title(), course.capitalize(), course.strip(), ""]
    for other in dict.fromkeys([*([stamp.course] if stamp else []), *spelt]):
        tried = [stamp.student] if stamp and folded(stamp.student) else keys.values()
        if other != course and any(_fits(schedule, personal_plan(key, other)) for key in tried):
            return Finding(usual, f"Made for the course '{other}', but --course is '{course}'.", other)
    if stamp and folded(stamp.student) not in keys:
        is_classmates = any(own.answers_to(stamp.student) for own in others.values())
        advice = "" if has_roster or is_classmates else " If that is this student, give --roster."
        return Finding(usual, f"Made for the plan of '{stamp.student}'.{advice}", None, is_classmates)
    advice = "Check --course and the roster" if has_roster else "Check --course, and give --roster"
    return Finding(usual, f"Made for another plan than that of '{student.key}' in '{course}'. {advice}.")


def _keys(student: Student, stamp: Stamp | None, has_roster: bool) -> Iterator[str]:
    """The plan may have been drawn from another export of the roster, or by the student."""
    yield student.key
    if stamp and student.answers_to(stamp.student):
        yield stamp.student
    yield from (student.name, *orders(student.person), *student.ids)
    yield from (f"{student.person} {own}" for own in student.ids)
    if student.platform == "Canvas" and not has_roster:  # surname and given name, with nothing between them
        yield from (student.name[at:] + student.name[:at] for at in range(2, len(student.name) - 1))


def _fits(schedule: pd.DataFrame, plan: Plan) -> bool:
    routes = plan.routes
    fixed = plan.charges[["charge", "route"]].merge(routes[routes["max_time"].isna()], on="route")
    times = dict(zip(zip(fixed["charge"], fixed["step"], strict=True), fixed["time"], strict=True))
    rows = schedule[schedule["step"].isin(fixed["step"])]
    same = sum(
        abs(row.end - row.start - times.get((row.charge.upper(), row.step), -1)) < 0.01
        for row in rows.itertuples()
    )
    return same >= FITS * len(rows)
