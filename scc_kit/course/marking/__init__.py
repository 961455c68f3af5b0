"""Hands out personal plans, and marks what comes back. docs/instructors.md is the manual."""

from scc_kit.course.marking.gradebook import save_marks
from scc_kit.course.marking.handout import write_assignments
from scc_kit.course.marking.roster import read_roster
from scc_kit.course.marking.schedules import COLUMNS, mark

__all__ = ["COLUMNS", "mark", "read_roster", "save_marks", "write_assignments"]
