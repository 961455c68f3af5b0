"""The checks of the exercises, in one module for each chapter.

A check takes the reader's answer, tries it, and calls `require` with a hint for each thing that must hold.
It may return a remark for a reader who has passed. It tests behaviour, and never contains the answer.
It draws its cases with `case_seed`, so that a marker can try cases that no student has seen.
"""

import hashlib
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from importlib import import_module
from pathlib import Path
from typing import TypeVar

Check = Callable[..., str | None]
C = TypeVar("C", bound=Check)

_checks: dict[str, Check] = {}
_course: ContextVar[str | None] = ContextVar("course", default=None)


class Wrong(Exception):
    """An answer is wrong. The message is a hint for the reader."""


def require(condition: object, hint: str) -> None:
    if not condition:
        raise Wrong(hint)


def case_seed(seed: int) -> int:
    """The seed itself in a lesson. Inside `unseen_cases`, another that depends on the course's text."""
    if (course := _course.get()) is None:
        return seed
    return int.from_bytes(hashlib.sha256(f"{course}/{seed}".encode()).digest()[:4]) >> 1


@contextmanager
def unseen_cases(course: str) -> Iterator[None]:
    """Makes the checks draw their cases from this text."""
    token = _course.set(course)
    try:
        yield
    finally:
        _course.reset(token)


def exercise(number: str) -> Callable[[C], C]:
    """Registers the check of an exercise, such as "03.1"."""

    def register(check: C) -> C:
        _checks[number] = check
        return check

    return register


def check_of(number: str) -> Check:
    if not (isinstance(number, str) and re.fullmatch(r"[A\d]\d\.\d+", number)):
        raise ValueError(f"An exercise's number is text such as '03.1', not {number!r}.")
    lesson = number[:2]
    folder = Path(__file__).parent
    for path in sorted(folder.rglob("*.py")) if number not in _checks else ():
        if f'"{lesson}.' in path.read_text(encoding="utf-8"):  # importing every chapter would take seconds
            parts = path.relative_to(folder).with_suffix("").parts
            import_module(".".join([__name__, *parts]).removesuffix(".__init__"))
    if number not in _checks:
        known = ", ".join(sorted(other for other in _checks if other.startswith(lesson))) or "none"
        raise ValueError(f"Exercise {number} has no check. Lesson {lesson} has checks for: {known}.")
    return _checks[number]
