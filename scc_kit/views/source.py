"""Shows a function's code in a lesson."""

import inspect
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, repr=False)
class Source:
    code: str

    def __repr__(self) -> str:
        return self.code

    def _repr_markdown_(self) -> str:
        # Markdown is coloured by the notebook's own theme, and shows in an untrusted notebook too.
        return f"````python\n{self.code}\n````"


def show_source(*functions: Callable[..., Any]) -> Source:
    """The code of one or more functions, compiled ones included, as the last line of a cell."""
    plain = [inspect.unwrap(getattr(function, "py_func", function)) for function in functions]
    return Source("\n\n\n".join(textwrap.dedent(inspect.getsource(function)).rstrip() for function in plain))
