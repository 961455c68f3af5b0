"""Places the dates and clock times of a table's rows on a plan's clock, as offsets."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, time, timedelta

from scc_kit.core.cells import Reader, Row, Unreadable, as_name, warn
from scc_kit.core.clock import Clock, as_text, seconds_in
from scc_kit.core.moments import ClockTime, TypedTime, day_comes_first, parse_moment, unix_time
from scc_kit.core.schema import MAX_NUMBER

_ENDS = ("due", "deadline", "end")
JUST_BEFORE = timedelta(hours=1)  # an opening so near to the next day's start more likely means today


def place_plan(reader: Reader, tables: Mapping[str, list[Row]], start: object, time_unit: str) -> Clock:
    """Reads the setting `start`, and then every moment of the plan. None stays before time 0."""
    rows = [row for own in tables.values() for row in own if row.typed]
    day_first = day_comes_first([start, *(cell for row in rows for cell in row.typed.values())])
    try:
        clock = Clock(_start(start, time_unit, day_first), time_unit)
    except ValueError as error:
        reader.fault(reader.setting_rows["start"], "value", f"start: {error}")
        for row in rows:
            row.faulty.update(row.typed)
        return Clock(None, time_unit)
    place(reader, rows, clock, day_first)
    if clock.start is not None:
        _warn_of_next_day(rows, clock)
        _clip(reader, rows, clock)
    return clock


def _start(cell: object, time_unit: str, day_first: bool | None) -> datetime | time | None:
    if cell is None:
        return None
    if isinstance(cell, Unreadable):
        raise ValueError(cell.cause)
    if seconds_in(time_unit) is None:
        raise ValueError(
            f"clock times need a time_unit of seconds, minutes, hours or days, not '{time_unit}'."
        )
    moment = parse_moment(cell, day_first)
    if isinstance(moment, datetime):
        moment = moment.replace(microsecond=0)
    elif isinstance(moment, date):
        moment = datetime.combine(moment, time())
    elif moment is not None and moment.days is None:
        return (datetime.min + timedelta(seconds=int(moment.seconds))).time()
    else:
        raise ValueError(
            f"'{cell}' is not a date and time such as 2027-03-01 22:00, or a clock time such as 22:00."
        )
    if not 1970 <= moment.year <= 2200:
        raise ValueError(f"'{cell}' is in the year {moment.year}.")
    return moment


def place(reader: Reader, rows: Iterable[Row], clock: Clock, day_first: bool | None = None) -> None:
    """Gives each moment that is not a plain number its offset. A missing `start` is told once a column."""
    told: set[tuple[str, str]] = set()
    for row in rows:
        for column, cell in row.typed.items():
            if utc := unix_time(cell):
                row.typed = {**row.typed, column: utc}
            try:
                row[column] = _offset(row, column, clock, day_first)
            except ValueError as error:
                row.faulty.add(column)
                if clock.start is not None or (row.source, column) not in told:
                    reader.fault(row, column, str(error))
                told.add((row.source, column))
            else:
                if utc and (row.source, column) not in told:
                    read = f"{as_name(cell)} was read as a Unix timestamp, {utc:%Y-%m-%d %H:%M} in UTC."
                    warn(row, column, f"{read} If the plant's clock is not on UTC, write its date and time.")
                    told.add((row.source, column))


def _offset(row: Row, column: str, clock: Clock, day_first: bool | None) -> float:
    cell = row.typed[column]
    if isinstance(cell, timedelta):
        offset = clock.offset(cell)
        if offset < 0:
            raise ValueError(f"{offset:g} is negative.")
    elif clock.start is not None:
        offset = _on_the_clock(row, column, clock, day_first)
    elif not isinstance(cell, TypedTime):
        offset = clock.offset(cell)
    elif isinstance(cell.number, str):
        raise ValueError(cell.number)
    else:
        offset = cell.number
    if offset > MAX_NUMBER:
        raise ValueError(
            f"'{cell}' is {offset:g} {clock.time_unit} from time 0, above the limit of {MAX_NUMBER:,.0f}."
        )
    return offset


def _on_the_clock(row: Row, column: str, clock: Clock, day_first: bool | None) -> float:
    cell = row.typed[column]
    moment = parse_moment(cell, day_first)
    if moment is None:
        raise ValueError(f"'{cell}' may be a clock time or a duration. Write it as 06:00, or as a number.")
    if type(moment) is date and column in _ENDS:
        raise ValueError(f"'{cell}' has no time of day. Write one, as in {moment:%Y-%m-%d} 23:59.")
    after = row["start"] if column == "end" else None
    if after is not None and "step" in row:
        after -= timedelta(seconds=1) / clock.unit  # unlike a downtime, a step may take no time
    offset = clock.offset(moment, after)
    if not isinstance(moment, ClockTime):
        row.typed = {**row.typed, column: moment}  # its day and month are settled now
    return offset


def _is_bare(cell: object) -> bool:
    """Whether it is a clock time without a day."""
    moment = parse_moment(cell) if isinstance(cell, str | time | TypedTime) else None
    return isinstance(moment, ClockTime) and moment.days is None


def _warn_of_next_day(rows: Sequence[Row], clock: Clock) -> None:
    day = timedelta(days=1) / clock.unit
    for row in (row for row in rows if not row.broken):
        for column in row.typed.keys() & {"available", "release", "start"}:
            if column == "start":
                is_odd = row["end"] > day and row["start"] > day / 2 and _is_bare(row.typed.get("end"))
            else:
                is_odd = row[column] >= day - JUST_BEFORE / clock.unit
            if is_odd and _is_bare(row.typed[column]):
                read = f"'{row.typed[column]}' was read as {clock.in_full(clock.at(row[column]))}"
                advice = f"If it is before the plan's start, write {clock.text(0)}."
                warn(row, column, f"{read}, its first occurrence after {clock.text(0)}. {advice}")
                return


def _clip(reader: Reader, rows: Sequence[Row], clock: Clock) -> None:
    """Nothing can be scheduled before time 0, so only a deadline there is a fault."""
    start = as_text(clock.start or time())
    told: set[tuple[str, str]] = set()
    for row in rows:
        is_reversed = "end" in row and not row.broken and row["end"] < row["start"]
        for column in row.typed:
            if row[column] is None or row[column] >= 0 or is_reversed:
                continue
            early = f"{clock.in_full(clock.at(row[column]))} is before the plan's start, {start}"
            if column == "deadline":
                reader.fault(row, column, f"{early}, so no schedule can meet it.")
            elif (row.source, column) not in told:
                warn(row, column, f"{early}. Every such time in this column counts as that start.")
            told.add((row.source, column))
            row[column] = 0.0
