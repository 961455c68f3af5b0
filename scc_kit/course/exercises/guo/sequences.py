"""Lets a check try an answer on lists and on arrays."""

from collections.abc import Callable
from functools import wraps

import numpy as np
from numpy.typing import ArrayLike

from scc_kit.course.exercises import Wrong, require

Answer = Callable[..., ArrayLike]


def on_lists_or_arrays(check: Callable[[Answer], str | None]) -> Callable[[Answer], str | None]:
    """The lessons use both, so an answer may expect either. The check passes arrays, and gets one back."""

    def tried(answer: Answer, kind: Callable[[np.ndarray], ArrayLike]) -> str | None:
        def call(*arguments: ArrayLike) -> np.ndarray:
            given = [kind(part) if isinstance(part, np.ndarray) else part for part in arguments]
            found = np.array(answer(*given))
            require(
                all(map(np.array_equal, given, arguments)), "Work on a copy: the caller needs the original."
            )
            return found

        return check(call)

    @wraps(check)
    def either(answer: Answer) -> str | None:
        errors = []
        for kind in np.ndarray.tolist, np.copy:
            try:
                return tried(answer, kind)
            except Exception as error:
                errors.append(error)
        raise next((error for error in errors if isinstance(error, Wrong)), errors[0])

    return either
