"""Gathers the warnings of one reading, so that each is given once and stays with the plan."""

import warnings
from collections.abc import Callable, Iterable
from functools import wraps
from typing import ParamSpec, TypeVar

from scc_kit.core.base_plan import BasePlan
from scc_kit.core.errors import PlanWarning

MOST_LISTED = 12

Arguments = ParamSpec("Arguments")
Loaded = TypeVar("Loaded", bound=BasePlan)


def keeps_warnings(read: Callable[Arguments, Loaded]) -> Callable[Arguments, Loaded]:
    """Makes a reader put its warnings in `plan.warnings`. They are still given, also if it fails."""

    @wraps(read)
    def reading(*arguments: Arguments.args, **named: Arguments.kwargs) -> Loaded:
        try:
            with warnings.catch_warnings(record=True, action="always", category=PlanWarning) as caught:
                plan = read(*arguments, **named)
        finally:
            distinct = {str(own.message): own.category for own in caught}
            for message, category in distinct.items():
                warnings.warn(message, category, stacklevel=3)
        plan.warnings = tuple(message for message, category in distinct.items() if category is PlanWarning)
        return plan

    return reading


def listed(items: Iterable[object], most: int = MOST_LISTED) -> str:
    """'a', 'a and b', 'a, b and c', or the first few and how many more."""
    words = list(dict.fromkeys(map(str, items)))
    if len(words) > most + 1:
        words[most:] = [f"{len(words) - most:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def quoted(names: Iterable[object], most: int = MOST_LISTED) -> str:
    return listed((f"'{name}'" for name in names), most)
