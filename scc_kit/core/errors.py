"""What the kit raises when it cannot use its input."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from difflib import get_close_matches

PROBLEMS_SHOWN = 100


@dataclass(frozen=True)
class Problem:
    """One fault of a table. `row` is the row in the file, or the index label in a DataFrame."""

    table: str
    row: Hashable | None
    column: str | None
    message: str

    def __str__(self) -> str:
        place = {"row": self.row, "column": self.column}
        known = "".join(f", {noun} {value}" for noun, value in place.items() if value is not None)
        return f"{self.table}{known}: {self.message}"


class PlanError(ValueError):
    """A plan or schedule that cannot be read. `problems` lists every fault found."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = list(dict.fromkeys(problems))
        super().__init__(self.problems)

    def __str__(self) -> str:
        if len(self.problems) == 1:
            return str(self.problems[0])
        lines = [f"- {problem}" for problem in self.problems[:PROBLEMS_SHOWN]]
        if len(self.problems) > PROBLEMS_SHOWN:
            lines.append(f"... and {len(self.problems) - PROBLEMS_SHOWN} more")
        return "\n".join([f"{len(self.problems)} problems:", *lines])


class PlanWarning(UserWarning):
    """Input that was usable, but may not mean what its author intended."""


class UnsupportedPlan(ValueError):
    """A valid plan that the chosen method cannot honour."""


def nearest(name: str, known: Iterable[str]) -> str:
    """A sentence that suggests the known name closest to `name`, or nothing if none is close."""
    by_lower = {candidate.lower(): candidate for candidate in known}
    close = get_close_matches(name.lower(), by_lower, n=1)
    return f" Did you mean '{by_lower[close[0]]}'?" if close else ""
