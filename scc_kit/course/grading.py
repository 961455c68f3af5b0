"""Grades an answer to an exercise. Whatever the answer does, the reader gets a verdict and no traceback."""

import ast
import inspect
import io
import textwrap
import traceback
from contextlib import redirect_stderr
from dataclasses import dataclass
from html import escape
from pathlib import Path
from types import FunctionType
from typing import Any, Literal

from scc_kit.course.exercises import Wrong, check_of

Verdict = Literal["not started", "not yet", "correct"]
COLOURS = {"not started": "#8c8c8c", "not yet": "#d55e00", "correct": "#009e73"}


@dataclass(frozen=True, repr=False)
class Grade:
    number: str
    verdict: Verdict
    remark: str

    def __bool__(self) -> bool:
        return self.verdict == "correct"

    def __repr__(self) -> str:
        return f"Exercise {self.number}: {self.verdict}. {self.remark}".strip()

    def _repr_html_(self) -> str:
        style = f"border-left: 4px solid {COLOURS[self.verdict]}; padding: 4px 10px; white-space: pre-wrap"
        return (
            f'<div style="{style}"><b>Exercise {self.number}: {self.verdict}.</b> {escape(self.remark)}</div>'
        )


def grade(number: str, *answers: Any) -> Grade:
    """Tries the answer to an exercise, and gives a hint if it is wrong.

    Args:
        number: The exercise, such as "03.1".
        *answers: What the exercise asks for. Pass a function itself, without calling it.
    """
    check = check_of(number)
    if not answers or _has_blank(answers):
        return Grade(number, "not started", "Replace each ... with your own code, then run the cell again.")
    try:
        with redirect_stderr(io.StringIO()):  # progress bars and the note on compiling are not the reader's
            return Grade(number, "correct", check(*answers) or "")
    except Wrong as wrong:
        return Grade(number, "not yet", str(wrong))
    except Exception as error:
        return Grade(number, "not yet", _explain(error, answers))


def _has_blank(answer: Any) -> bool:
    """Whether the answer still holds the `...` that an exercise starts with."""
    if isinstance(answer, dict):
        return _has_blank([*answer, *answer.values()])
    if isinstance(answer, list | tuple | set):
        return any(map(_has_blank, answer))
    if not inspect.isfunction(answer):
        return answer is ...
    tree = _parsed(answer)
    if tree is None:
        return ... in answer.__code__.co_consts
    # An ellipsis inside square brackets is real code: array[..., 0] or tuple[int, ...].
    slices = [node.slice for node in ast.walk(tree) if isinstance(node, ast.Subscript)]
    indices = {part for index in slices for part in getattr(index, "elts", [index])}
    return any(
        isinstance(node, ast.Constant) and node.value is ... and node not in indices
        for node in ast.walk(tree)
    )


def _parsed(function: FunctionType) -> ast.Module | None:
    # Python 3.13 files the text of `python -c` under the name that eval and exec use too.
    if function.__code__.co_filename == "<string>":
        return None
    try:
        return ast.parse(textwrap.dedent(inspect.getsource(function)))
    except (OSError, SyntaxError):
        return None


def _explain(error: Exception, answers: tuple[Any, ...]) -> str:
    """Points at the reader's own line, if the error came from there."""
    what = f"{type(error).__name__}: {error}"
    files = {answer.__code__.co_filename for answer in answers if inspect.isfunction(answer)}
    package = Path(__file__).parent.parent
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        if frame.filename in files and not Path(frame.filename).is_relative_to(package):
            return f"Your code raised {what}\nin {frame.name}, at: {frame.line}"
    return f"The check could not use your answer. Does it have the form that the exercise asks for?\n{what}"
