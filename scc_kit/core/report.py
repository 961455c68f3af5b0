"""What the checker says about a schedule."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape
from typing import NamedTuple, Self

import pandas as pd

from scc_kit.core.base_plan import counted
from scc_kit.core.cells import Reader, TableData
from scc_kit.core.schema import SCHEDULE_TABLE

TOLERANCE = 1e-5  # in the plan's time unit
VIOLATIONS_SHOWN = 12


class Violation(str):
    """A broken rule in plain words. The attributes say where, so that a chart can mark it."""

    rule: str
    charges: tuple[str, ...]
    machine: str | None
    start: float | None
    end: float | None

    def __new__(
        cls,
        message: str,
        rule: str = "",
        charges: Sequence[str] = (),
        machine: str | None = None,
        start: float | None = None,
        end: float | None = None,
    ) -> Self:
        violation = super().__new__(cls, message)
        violation.rule, violation.charges, violation.machine = rule, tuple(charges), machine
        violation.start, violation.end = start, end
        return violation


@dataclass(frozen=True, repr=False)
class Report:
    """What `check` says about a schedule. Print it to see every violation.

    Attributes:
        violations: Each broken rule, as a sentence that also has `rule`, `charges`, `machine`, `start`
            and `end`.
        terms: Each term of the objective, before weighting.
        objective: Their weighted sum.
    """

    violations: list[Violation]
    terms: dict[str, float]
    objective: float

    @property
    def ok(self) -> bool:
        """Whether the schedule breaks no rule."""
        return not self.violations

    def to_frame(self) -> pd.DataFrame:
        """The violations as a table."""
        rows = [(v.rule, ", ".join(v.charges), v.machine, v.start, v.end, str(v)) for v in self.violations]
        return pd.DataFrame(rows, columns=["rule", "charges", "machine", "start", "end", "message"])

    def _lines(self, most: int) -> list[str]:
        verdict = "Valid schedule" if self.ok else counted(len(self.violations), "violation")
        terms = ", ".join(f"{term} {plain(value)}" for term, value in self.terms.items())
        more = [f"... and {len(self.violations) - most} more"] if len(self.violations) > most else []
        return [f"{verdict}. Objective {plain(self.objective)} ({terms}).", *self.violations[:most], *more]

    def __str__(self) -> str:
        return "\n- ".join(self._lines(len(self.violations)))

    def __repr__(self) -> str:
        return "\n- ".join(self._lines(VIOLATIONS_SHOWN))

    def _repr_html_(self) -> str:
        head, *items = map(escape, self._lines(VIOLATIONS_SHOWN))
        return f"<p>{head}</p><ul>{''.join(f'<li>{item}</li>' for item in items)}</ul>"


class Entry(NamedTuple):
    """One row of a schedule."""

    charge: str
    cast: str | None
    step: int
    stage: str | None
    machine: str
    start: float
    end: float

    def breaks(self, rule: str, message: str) -> Violation:
        return Violation(message, rule, [self.charge], self.machine, self.start, self.end)


class Hold(NamedTuple):
    """A time in which something is taken by a charge."""

    start: float
    end: float
    charge: str
    machine: str


def entries(schedule: TableData) -> list[Entry]:
    """The typed rows of a schedule. Raises PlanError if a column or a number is unreadable."""
    if not isinstance(schedule, pd.DataFrame | list | dict):
        kind = type(schedule).__name__
        raise TypeError(f"A schedule is a DataFrame, such as result.schedule, not a {kind}.")
    reader = Reader()
    rows = reader.rows(SCHEDULE_TABLE, schedule, signed=True)
    reader.finish()
    return [Entry(**row) for row in rows]


def overlaps(holds: list[Hold]) -> Iterator[tuple[Hold, Hold]]:
    """Every pair of holds by different charges that overlap, the earlier one first."""
    running: list[Hold] = []
    for hold in sorted(holds):
        running = [other for other in running if other.end > hold.start + TOLERANCE]
        for other in running:
            if other.charge != hold.charge and hold.end > other.start + TOLERANCE:
                yield other, hold
        running.append(hold)


def short_setup(times: str, before: Entry | Hold, after: Entry | Hold, setup: float) -> Violation:
    message = f"{times} and the setup takes {plain(setup)}."
    charges = [before.charge, after.charge]
    return Violation(message, "setup", charges, after.machine, after.start, before.end + setup)


def plain(number: float) -> str:
    """A number without trailing zeros, with enough digits to show any violation."""
    return f"{round(number, 5) + 0.0:.5f}".rstrip("0").rstrip(".")
