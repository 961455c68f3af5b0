"""The checks of the exercises, in one module for each chapter.

A check takes the reader's answer, tries it, and calls `require` with a hint for each thing that must hold.
It may return a remark for a reader who has passed. It tests behaviour, and never contains the answer.
"""

import re
from collections.abc import Callable
from importlib import import_module
from typing import Any, TypeVar

Check = Callable[..., str | None]
C = TypeVar("C", bound=Check)

# Each chapter's module, by its first lesson.
CHAPTERS = {0: "intro", 3: "sbihi", 6: "touil", 9: "kumar", 12: "de_moerloose", 15: "guo"}
CHAPTERS |= {18: "own_plant", 19: "which_method", 20: "capstone"}

_checks: dict[str, Check] = {}


class Wrong(Exception):
    """An answer is wrong. The message is a hint for the reader."""


def require(condition: Any, hint: str) -> None:
    if not condition:
        raise Wrong(hint)


def exercise(number: str) -> Callable[[C], C]:
    """Registers the check of an exercise, such as "03.1"."""

    def register(check: C) -> C:
        _checks[number] = check
        return check

    return register


def check_of(number: str) -> Check:
    if not (isinstance(number, str) and re.fullmatch(r"\d\d\.\d+", number)):
        raise ValueError(f"An exercise's number is text such as '03.1', not {number!r}.")
    lesson = number[:2]
    import_module(f"{__name__}.{CHAPTERS[max(first for first in CHAPTERS if first <= int(lesson))]}")
    if number not in _checks:
        known = ", ".join(sorted(other for other in _checks if other.startswith(lesson))) or "none"
        raise ValueError(f"Exercise {number} has no check. Lesson {lesson} has checks for: {known}.")
    return _checks[number]
