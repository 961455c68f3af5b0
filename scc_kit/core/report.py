"""What the checker says about a schedule."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import NamedTuple, Self

import pandas as pd

from scc_kit.core.base_plan import BasePlan, counted
from scc_kit.core.cells import Reader, TableData
from scc_kit.core.clock import NO_CLOCK, Clock, plain
from scc_kit.core.moments import day_comes_first
from scc_kit.core.paired_times import read_paired, warn_of_other_clock
from scc_kit.core.placing import place
from scc_kit.core.schema import CLOCK_COLUMNS, SCHEDULE_COLUMNS, SCHEDULE_TABLE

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
        accepted: Rules that were broken in the past, and that `replan` took as facts. They are no violations.
        clock: The plan's clock, for the times in the text.
    """

    violations: list[Violation]
    terms: dict[str, float]
    objective: float
    accepted: list[Violation] = field(default_factory=list)
    clock: Clock = NO_CLOCK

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
        if self.accepted:
            verdict += f", apart from {counted(len(self.accepted), 'broken rule')} in the past"
        terms = ", ".join(f"{term} {plain(value)}" for term, value in self.terms.items())
        more = [f"... and {len(self.violations) - most} more"] if len(self.violations) > most else []
        head = f"{verdict}. Objective {plain(self.objective)} ({terms})."
        if self.clock.start is not None:
            head += f" It ends at {self.clock.text(self.terms['makespan'])}."
        return [head, *self.violations[:most], *more]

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


def entries(schedule: TableData, clock: Clock = NO_CLOCK) -> list[Entry]:
    """The typed rows of a schedule. Raises PlanError if a column or a number is unreadable.

    With a clock that has a start, times may be clock times, and start_at and end_at must agree with them.
    """
    if not isinstance(schedule, pd.DataFrame | list | dict):
        kind = type(schedule).__name__
        raise TypeError(f"A schedule is a DataFrame, such as result.schedule, not a {kind}.")
    frame = schedule if isinstance(schedule, pd.DataFrame) else pd.DataFrame(schedule)
    if clock.start is not None:
        warn_of_other_clock(frame.attrs.get("implied_clock"), clock)
        if has_clock_columns(frame):
            return [Entry(*(row[name] for name in SCHEDULE_COLUMNS)) for row in read_paired(frame, clock)[0]]
    reader = Reader()
    rows = reader.rows(SCHEDULE_TABLE, frame, signed=True)
    if typed := [row for row in rows if row.typed]:
        place(reader, typed, clock, day_comes_first(cell for row in typed for cell in row.typed.values()))
    reader.finish()
    return [Entry(**row) for row in rows]


def has_clock_columns(schedule: pd.DataFrame) -> bool:
    return any(column in schedule for column in CLOCK_COLUMNS.values())


def mark(schedule: pd.DataFrame, plan: BasePlan) -> None:
    """Notes in a schedule what saving it needs of its plan: whose it is, and its clock."""
    if plan.stamp:
        schedule.attrs["stamp"] = plan.stamp
    if plan.start is not None:
        schedule.attrs["clock"] = plan.clock


def overlaps(holds: list[Hold]) -> Iterator[tuple[Hold, Hold]]:
    """Every pair of holds by different charges that overlap, the earlier one first."""
    running: list[Hold] = []
    for hold in sorted(holds):
        running = [other for other in running if other.end > hold.start + TOLERANCE]
        for other in running:
            if other.charge != hold.charge and hold.end > other.start + TOLERANCE:
                yield other, hold
        running.append(hold)


def short_setup(
    times: str, before: Entry | Hold, after: Entry | Hold, setup: float, clock: Clock = NO_CLOCK
) -> Violation:
    message = f"{times} and the setup takes {clock.span(setup)}."
    charges = [before.charge, after.charge]
    return Violation(message, "setup", charges, after.machine, after.start, before.end + setup)
