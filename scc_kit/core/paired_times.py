"""Reads a schedule whose times stand twice, as offsets and on the clock, and prefers neither."""

from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

import pandas as pd

from scc_kit.core.cells import Reader, Row, Unreadable, warn
from scc_kit.core.clock import ANY_DAY, DAY, Clock, as_text, plain
from scc_kit.core.moments import ClockTime, day_comes_first, parse_moment
from scc_kit.core.placing import place
from scc_kit.core.schema import CLOCK_COLUMNS, SAVED_SCHEDULE_TABLE

ROUNDING = 0.501  # seconds: a saved clock time is rounded to the second
_UNITS = ("minutes", "hours", "seconds", "days")
_VOTERS = 60  # pairs that decide how the others are read


class Pair(NamedTuple):
    """A time of a schedule's row, in both its columns."""

    row: Row
    column: str

    @property
    def clock_column(self) -> str:
        return CLOCK_COLUMNS[self.column]

    def moment(self, day_first: bool | None) -> datetime | ClockTime:
        cell = self.row[self.clock_column]
        if isinstance(cell, Unreadable):
            raise ValueError(cell.cause)
        moment = parse_moment(cell, day_first)
        if moment is None:
            raise ValueError(f"'{cell}' is not a date and time, or a clock time.")
        if isinstance(moment, date) and not isinstance(moment, datetime):
            return datetime.combine(moment, time())  # a spreadsheet may drop 00:00
        return moment

    def clock_offset(self, clock: Clock, day_first: bool | None) -> float:
        start = self.row["start"] if self.column == "end" else None
        after = None if start is None else start - timedelta(minutes=1) / clock.unit
        return clock.offset(self.moment(day_first), after)

    def seconds_apart(self, clock: Clock, day_first: bool | None) -> float:
        return abs(self.row[self.column] - self.clock_offset(clock, day_first)) * clock.unit.total_seconds()


def read_paired(frame: pd.DataFrame, clock: Clock) -> tuple[list[Row], Clock]:
    """The typed rows, and their clock: the one given, or if that has no start, the one that they imply.

    Raises PlanError where the two columns of a time disagree. A blank one is filled from the other.
    """
    optional = [column for column, other in CLOCK_COLUMNS.items() if other in frame]
    columns = (replace(f, required=False) if f.name in optional else f for f in SAVED_SCHEDULE_TABLE.columns)
    reader = Reader()
    rows = reader.rows(replace(SAVED_SCHEDULE_TABLE, columns=tuple(columns)), frame, signed=True)
    cells = [cell for row in rows for cell in (*row.typed.values(), row["start_at"], row["end_at"])]
    day_first = day_comes_first(cells)
    place(reader, rows, clock, day_first)
    pairs = [Pair(row, column) for row in rows for column in optional if column not in row.faulty]
    full = [pair for pair in pairs if None not in (pair.row[pair.column], pair.row[pair.clock_column])]
    clock, day_first = _best_reading(full[:: 1 + len(full) // _VOTERS], clock, day_first)
    for pair in pairs:
        try:
            _settle(pair, clock, day_first)
        except ValueError as error:
            reader.fault(pair.row, pair.clock_column, str(error))
    reader.finish()
    _warn_of_lost_seconds(full, clock, day_first)
    return rows, clock


def _settle(pair: Pair, clock: Clock, day_first: bool | None) -> None:
    row, column = pair
    if row[pair.clock_column] is None:
        if row[column] is None:
            raise ValueError(f"a value is missing, here or in {column}.")
    elif clock.start is None:
        pair.moment(day_first)
        raise ValueError("this clock time needs its plan. Give one that has the setting start.")
    elif row[column] is None:
        row[column] = pair.clock_offset(clock, day_first)
    elif not _agrees(pair, clock, day_first):
        other = pair.clock_offset(clock, day_first)
        raise ValueError(
            f"{column} and {pair.clock_column} disagree. Counted from {as_text(clock.start)}, {column} "
            f"{plain(row[column])} is {clock.text(row[column])}, but {pair.clock_column} is "
            f"{clock.text(other)}, which is {plain(other)}. "
            "Change the other one too, or clear the one that is out of date."
        )


def _agrees(pair: Pair, clock: Clock, day_first: bool | None) -> bool:
    """A spreadsheet drops the seconds when it saves a CSV file. That is warned of, but is no disagreement."""
    moment = pair.moment(day_first)
    has_seconds = moment.second if isinstance(moment, datetime) else moment.seconds % 60
    return pair.seconds_apart(clock, day_first) <= (ROUNDING if has_seconds else 60 - ROUNDING)


def _warn_of_lost_seconds(pairs: list[Pair], clock: Clock, day_first: bool | None) -> None:
    for pair in pairs:
        if pair.seconds_apart(clock, day_first) > ROUNDING:
            offset = pair.row[pair.column]
            apart = f"{pair.column} {plain(offset)} is {clock.text(offset)}, but {pair.clock_column} is"
            used = f"Where they are less than a minute apart, {pair.column} is used."
            warn(
                pair.row,
                pair.clock_column,
                f"{apart} {clock.text(pair.clock_offset(clock, day_first))}. {used}",
            )
            return


def _best_reading(pairs: list[Pair], clock: Clock, day_first: bool | None) -> tuple[Clock, bool | None]:
    """The clock and the order of day and month under which the most pairs agree.

    The offsets thus settle a date such as 01/03/2027. Where they do not, its order stays None.
    """
    orders = [None, True, False] if day_first is None else [day_first]
    readings = [
        (own, order)
        for order in orders
        for own in ([clock] if clock.start is not None else _implied_clocks(pairs, order))
    ]
    return max(readings, key=lambda reading: _votes(pairs, *reading), default=(clock, day_first))


def _votes(pairs: list[Pair], clock: Clock, day_first: bool | None) -> tuple[float, int]:
    agreeing = exact = 0
    for pair in pairs:
        try:
            agreeing += _agrees(pair, clock, day_first)
            exact += pair.seconds_apart(clock, day_first) <= ROUNDING
        except ValueError:
            continue
    is_round = clock.origin.second == 0  # more likely, and so one edit of a few seconds cannot move the start
    return agreeing * (1.25 if is_round else 1), exact


def _implied_clocks(pairs: list[Pair], day_first: bool | None) -> list[Clock]:
    clocks = []
    for unit in _UNITS:
        for pair in pairs[:: 1 + len(pairs) // 6]:
            try:
                moment = pair.moment(day_first)
                start = _on_any_day(moment) - pair.row[pair.column] * Clock(None, unit).unit
            except (ValueError, OverflowError):
                continue
            start = (start + timedelta(seconds=0.5)).replace(microsecond=0)
            for own in start, (start + timedelta(seconds=59)).replace(second=0):
                clocks.append(Clock(own if isinstance(moment, datetime) else own.time(), unit))
    return list(dict.fromkeys(clocks))


def _on_any_day(moment: datetime | ClockTime) -> datetime:
    if isinstance(moment, datetime):
        return moment
    return datetime.combine(ANY_DAY, time()) + timedelta(seconds=moment.seconds)


def warn_of_other_clock(implied: Clock | None, clock: Clock) -> None:
    """A file that was read without its plan agrees with itself even if a whole pair of columns was moved."""
    if implied is None or implied.start is None or clock.start is None:
        return
    apart = implied.origin - clock.origin
    if (apart if implied.dated and clock.dated else apart % DAY) or implied.unit != clock.unit:
        counted = f"start_at and end_at count {implied.time_unit} from {as_text(implied.start)}"
        own = f"the plan counts {clock.time_unit} from {as_text(clock.start)}"
        warn(Row("schedule"), None, f"its {counted}, but {own}. Its start and end are used.")
