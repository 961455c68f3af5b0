"""What the assignments' plants share: personal figures, a plan for any day, and a checker."""

import random
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import ClassVar, Generic, NamedTuple, TypeVar

import pandas as pd

from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.core.check import check
from scc_kit.core.plan import Plan
from scc_kit.core.report import Entry, Report, Violation, entries, plain
from scc_kit.course.personal import identity

P = TypeVar("P", Plan, AluminiumPlan)
T = TypeVar("T")
SLACK = 1e-3  # in minutes, tonnes or megawatts: far above a solver's rounding, far below any gain


class Dice:
    """Draws from a text. It uses only `random()`, the one call that Python keeps alike in every version."""

    def __init__(self, text: str) -> None:
        self._next = random.Random(text).random

    def whole(self, low: int, high: int, step: int = 1) -> int:
        return low + step * int(self._next() * ((high - low) // step + 1))

    def shuffled(self, items: Iterable[T]) -> list[T]:
        return sorted(items, key=lambda _: self._next())


class Reading(NamedTuple):
    """What the rule measures, at a moment at which a charge changes it."""

    time: float
    charge: str
    value: float


class Plant(ABC, Generic[P]):
    """A student's own plant. `rule` states its rule, with figures that no plan holds.

    Args:
        student: A name or an id. Letter case, accents and punctuation do not count.
        course: The text that the instructor gave. Another text gives everyone another plant.
    """

    days: ClassVar[int]  # how many plans a check tries
    good: ClassVar[float]  # the mean excess over the optimum that each of the last two steps allows
    near: ClassVar[float]
    fault: ClassVar[str]  # a violation, with the fields of a Reading
    rule: str
    limits: tuple[float, float]  # the least and the most that a reading may show

    def __init__(self, student: str | int, course: str) -> None:
        self._text = f"{type(self).__name__}\n{course}\n{identity(student)}"
        self._made: dict[int, tuple[P, float]] = {}
        self._draw_rule(Dice(self._text))

    def plan(self, day: int = 0) -> P:
        """The generated plan of a day. Any whole number is a day."""
        return self._day(day)[0].replace()

    def optimum(self, day: int = 0) -> float:
        """The least objective of any schedule for this day that keeps the rule."""
        return self._day(day)[1]

    def readings(self, plan: P, schedule: pd.DataFrame) -> pd.DataFrame:
        """What the rule measures: a table of `time`, `charge`, `value` and `broken`.

        Args:
            plan: One of this plant's plans.
            schedule: A schedule for it.
        """
        rows = sorted(entries(schedule), key=lambda row: row.start)
        table = pd.DataFrame(self._read(plan, rows), columns=Reading._fields)
        least, most = self.limits
        return table.assign(broken=~table.value.between(least - SLACK, most + SLACK))

    def check(self, plan: P, schedule: pd.DataFrame) -> Report:
        """The report of `scc.check`. Once that finds no fault, the plant's own rule is checked too.

        Args:
            plan: One of this plant's plans.
            schedule: A schedule for it.
        """
        if not (report := check(plan, schedule)).ok:
            return report
        violations = [
            Violation(
                self.fault.format(time=plain(time), charge=charge, value=plain(value)), "plant", [charge]
            )
            for time, charge, value, broken in self.readings(plan, schedule).itertuples(index=False)
            if broken
        ]
        return replace(report, violations=violations)

    def __repr__(self) -> str:
        return self.rule

    def _day(self, day: int) -> tuple[P, float]:
        if day not in self._made:
            self._made[day] = self._draw_day(Dice(f"{self._text}\n{day:d}"))
        return self._made[day]

    @abstractmethod
    def _draw_rule(self, dice: Dice) -> None:
        """Sets the plant's figures, `rule` and `limits`."""

    @abstractmethod
    def _draw_day(self, dice: Dice) -> tuple[P, float]:
        """A plan, and its optimum under the rule."""

    @abstractmethod
    def _read(self, plan: P, rows: list[Entry]) -> Iterator[Reading]:
        """The readings of a schedule whose rows are in order of start."""


def in_use(holds: list[tuple[float, float, str, float]]) -> Iterator[Reading]:
    """The total held at each start and end of (start, end, charge, amount)."""
    for time, charge in sorted((time, charge) for *span, charge, _ in holds for time in span):
        held = sum(amount for start, end, _, amount in holds if start <= time + SLACK < end)
        yield Reading(time, charge, held)


def machine_rows(**counts: int) -> list[dict[str, str]]:
    """A plan's machines, from the number in each stage."""
    return [{"machine": f"{stage}{n + 1}", "stage": stage} for stage in counts for n in range(counts[stage])]
