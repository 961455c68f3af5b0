"""What a lesson calls: `start_lesson` in its first cell, and `grade` in each exercise."""

from scc_kit.course.grading import grade
from scc_kit.course.notebook import start_lesson

__all__ = ["grade", "start_lesson"]
