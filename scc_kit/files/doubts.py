"""Warns of times that were read, but may not mean what their author intended."""

import re
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import product

from scc_kit.core.cells import Row, warn
from scc_kit.core.clock import DAY, NO_START, SECONDS_IN, as_text, plain, seconds_in
from scc_kit.core.moments import ClockTime, TypedTime
from scc_kit.core.schema import Field
from scc_kit.files.notations import Time, notation_of
from scc_kit.files.sheet_times import SheetTime

# From this many hours on, a duration such as 4:30 is more likely minutes and seconds.
_LONG_HOURS = {"transport": 1, "routes": 3, "casts": 4, "setups": 4, "charges": 10, "orders": 24}
_SERIALS = (40_000, 60_000)  # how a spreadsheet counts the days from 2009 to 2064
_OPENINGS = ("available", "release")
_HOUR = 3600
_EVENING = 16  # o'clock

Doubt = tuple[int, str]  # a cell's position in its column, and what to say


@dataclass(frozen=True)
class TimeColumn:
    source: str
    table: str
    field: Field
    unit: str | None  # as its header states it
    time_unit: str
    labels: Sequence[Hashable]
    times: Sequence[Time]

    def numbers(self) -> dict[int, float]:
        """Its plain numbers above 0, by position."""
        return {at: number for at, own in enumerate(self.times) if (number := own.number)}

    def tell(self, at: int, message: str) -> None:
        warn(Row(self.source, self.labels[at]), self.field.name, message)

    def read_as(self, at: int) -> str:
        own = self.times[at]
        number = own.value if isinstance(own.value, float) else own.number or 0.0
        return f"'{own.text}' was read as {plain(number)} {self.time_unit}"


def warn_of_column(column: TimeColumn) -> bool:
    """Tells the first doubt about a column, and returns whether there was one."""
    tests: list[Callable[[TimeColumn], Iterator[Doubt]]] = [_whole_days, _against_header, _long_durations]
    if column.field.moment:
        tests = [_whole_days, _without_colon, _with_point, _serials, _shares_of_a_day, _against_header]
    if doubt := next((doubt for test in tests for doubt in test(column)), None):
        column.tell(*doubt)
    return doubt is not None


def _whole_days(column: TimeColumn) -> Iterator[Doubt]:
    for at, (cell, text, _) in enumerate(column.times):
        if isinstance(cell, SheetTime) and cell.length.days >= 10 and not cell.length % (DAY / 2):
            days = plain(cell.length / DAY)
            read = f"this cell is formatted as a time, so its {days} was read as {days} days ({text})"
            yield at, f"{read}. For the number {days}, format it as a number."


def _against_header(column: TimeColumn) -> Iterator[Doubt]:
    notation = notation_of(column.unit)
    is_in_minutes = seconds_in(column.time_unit) == 60
    for at, number in column.numbers().items() if notation in ("h:mm", "m:ss") else ():
        if notation == "h:mm" or not is_in_minutes or not number.is_integer():
            yield at, f"{column.read_as(at)}, though the header says {column.unit}. Write it with a colon."


def _long_durations(column: TimeColumn) -> Iterator[Doubt]:
    if seconds_in(column.time_unit) != 60 or notation_of(column.unit) not in (None, "m:ss"):
        return
    says_minutes = SECONDS_IN.get(column.unit or "") == 60
    for at, (cell, text, value) in enumerate(column.times):
        if not isinstance(value, float) or not (parts := re.fullmatch(r"(\d+):(\d\d)(:\d\d\S*)?", text)):
            continue
        if column.unit and not says_minutes and not isinstance(cell, SheetTime):
            continue  # it was read as the header says
        least = _LONG_HOURS.get(column.table, 10)
        if parts[3]:
            least = max(least, 10)
        elif says_minutes and not isinstance(cell, SheetTime):
            least = 1
        if value >= 60 * least:
            hours = int(value // 60)
            read = f"'{text}' was read as {hours} hour{'s' * (hours > 1)} and {plain(value % 60)} minutes"
            advice = f"write a plain number, or head the column '{column.field.name} (m:ss)'"
            yield at, f"{read}, or {plain(value)} minutes. For minutes and seconds, {advice}."


def _for_a_clock_time(hour: object, minute: object) -> str:
    return f"For a clock time, write {str(hour).zfill(2)}:{minute}, in a plan with the setting start."


def _without_colon(column: TimeColumn) -> Iterator[Doubt]:
    for at, (_, text, value) in enumerate(column.times):
        parts = re.fullmatch(r"([01]\d|2[0-4])([0-5]\d)( ?h| ?hrs)?", text)
        if parts and (text.startswith("0") or parts[3]) and isinstance(value, str | float) and text != "0000":
            yield at, f"{column.read_as(at)}. {_for_a_clock_time(parts[1], parts[2])}"


def _with_point(column: TimeColumn) -> Iterator[Doubt]:
    """6.30 is in doubt only where every number of its column could be a clock time too."""
    numbers = column.numbers()
    if not all(
        number < 24.005 and round(number, 2) == number and number % 1 < 0.595 for number in numbers.values()
    ):
        return
    is_fine = (seconds_in(column.time_unit) or _HOUR) < _HOUR  # so that 6.3 would be a very early time
    is_full = len(numbers) == len(column.times)
    for at, number in numbers.items():
        hour, minute = f"{number:.2f}".split(".")
        text = column.times[at].text
        has_two_places = bool(re.fullmatch(r"\d\d?[.,]\d\d", text))
        if (
            (has_two_places and re.match(r"0\d", text))
            or (is_fine and number > 1 and minute.endswith(("0", "5")) and minute not in ("00", "25", "50"))
            or (is_fine and has_two_places and is_full and minute == "00" and len(set(numbers.values())) == 1)
            or (has_two_places and number > 1 and minute in ("15", "30", "45"))
        ):
            yield at, f"{column.read_as(at)}. {_for_a_clock_time(hour, minute)}"


def _serials(column: TimeColumn) -> Iterator[Doubt]:
    least, most = _SERIALS
    numbers = column.numbers()
    if any(least / 4 < number < least for number in numbers.values()):
        return  # the plan is that long
    for at, number in numbers.items():
        is_usual = number.is_integer() if seconds_in(column.time_unit) == 1 else number % 500 == 0
        if least < number < most and not is_usual:
            moment = datetime(1899, 12, 30) + timedelta(minutes=round(number * 1440))
            serial = f"it is a spreadsheet's serial number for the date {as_text(moment)}"
            advice = "For that, write the date, in a plan with the setting start."
            yield at, f"{column.read_as(at)}, but {serial}. {advice}"


def _shares_of_a_day(column: TimeColumn) -> Iterator[Doubt]:
    numbers = column.numbers()
    if seconds_in(column.time_unit) in (1, 60) and all(number < 1 for number in numbers.values()):
        for at, number in numbers.items():
            minutes = round(number * 1440)
            if number != 0.5 and minutes % 5 == 0 and abs(number * 1440 - minutes) < 0.1:
                clock = f"{minutes // 60:02d}:{minutes % 60:02d}"
                share = f"it is how a spreadsheet holds {clock}"
                yield at, f"{column.read_as(at)}, but {share}. For that, write {clock}."


def warn_of_clock_numbers(columns: Sequence[TimeColumn], start: ClockTime | None) -> None:
    """2230 has no leading zero to betray it, so all the plan's moments must look like clock times."""
    found = [(column, at, number) for column in columns for at, number in column.numbers().items()]
    if not all(number.is_integer() and number <= 2400 and number % 100 < 60 for *_, number in found):
        return
    opens_late = any(_opens_late(column) for column in columns)
    for column, at, number in found:
        name = column.field.name
        is_odd = opens_late and name == "available" if start is None else _is_near(start, name, number)
        if is_odd and seconds_in(column.time_unit) != 1:
            advice = _for_a_clock_time(int(number // 100), f"{number % 100:02.0f}")
            column.tell(at, f"{column.read_as(at)}. {advice}")
            return


def _opens_late(column: TimeColumn) -> bool:
    """Whether no machine would be available in the first 25 hours, were the unit minutes."""
    return column.field.name == "available" and all((own.number or 0) >= 1500 for own in column.times)


def _is_near(start: ClockTime, column: str, number: float) -> bool:
    """Whether a large number, read as hhmm, is the start itself or falls soon after it."""
    since = (number // 100 * _HOUR + number % 100 * 60 - start.seconds) % (24 * _HOUR)
    return (column in _OPENINGS and number >= 500 and since == 0) or (number >= 1500 and since <= 4 * _HOUR)


@dataclass(frozen=True)
class _Typed:
    """A moment that was typed as h:mm."""

    hours: float
    column: TimeColumn
    at: int

    @property
    def name(self) -> str:
        return self.column.field.name

    @property
    def text(self) -> str:
        return self.column.times[self.at].text


def warn_of_midnight(columns: Sequence[TimeColumn]) -> None:
    """In a plan without `start`, 00:15 is near time 0, and so before 22:00 and not after it."""
    typed = [
        _Typed(own.value.number * (seconds_in(column.time_unit) or 0) / _HOUR, column, at)
        for column in columns
        for at, own in enumerate(column.times)
        if isinstance(own.value, TypedTime) and isinstance(own.value.number, float)
    ]
    if pair := _before_opening(typed) or _across_the_night(typed):
        early, late = pair
        stop = [own.text for own in typed if (own.column.table, own.at) == ("downtime", early.at)]
        quoted = "' to '".join(stop) if early.column.table == "downtime" else early.text
        read = f"'{quoted}' was read as a time before {late.name} {late.text}, since {NO_START}"
        advice = f"If it is past midnight, add the setting start, such as {int(late.hours):02d}:00."
        early.column.tell(early.at, f"{read}. {advice}")
        return
    for own in typed:
        cell = own.column.times[own.at].cell
        if isinstance(cell, SheetTime) and "am/pm" in cell.number_format.lower():
            read = f"the clock time {own.text} was read as that long after time 0, since {NO_START}"
            own.column.tell(own.at, f"{read}. Add the setting start.")
            return


def _hours(typed: _Typed) -> float:
    return typed.hours


def _before_opening(typed: Sequence[_Typed]) -> tuple[_Typed, _Typed] | None:
    """Something ends before any machine opens, or before any charge is released."""
    ends = [own for own in typed if own.name in ("due", "deadline", "end")]
    for name in _OPENINGS:
        if not (openings := [own for own in typed if own.name == name]):
            continue
        first = min(openings, key=_hours)
        margin = 0  # hours
        if len(openings) < len(first.column.times):  # the others open at time 0
            margin = 8 if first.hours >= _EVENING else 12
        for own in ends:
            least = 4 if own.name == "end" else 0  # a stop may well be over shortly before work starts
            if own.hours + max(margin, least) < first.hours < 24:
                return own, first
    return None


def _across_the_night(typed: Sequence[_Typed]) -> tuple[_Typed, _Typed] | None:
    """The times fall into an evening and a morning, with more than twelve hours of nothing between them."""
    times = sorted((own for own in typed if own.hours > 0), key=_hours)
    gaps = (at for at in range(1, len(times)) if times[at].hours - times[at - 1].hours > 12)
    if not (at := next(gaps, 0)) or times[at].hours < _EVENING or times[-1].hours > 24:
        return None
    mornings = {own.name: own for own in reversed(times[:at])}
    evenings = {own.name: own for own in reversed(times[at:])}
    pairs = product(mornings.values(), evenings.values())
    return next((pair for pair in pairs if _are_of_one_night(*pair)), None)


def _are_of_one_night(early: _Typed, late: _Typed) -> bool:
    """An early opening, or a stop, may lie at the other end of a day from a due time."""
    if late.name in _OPENINGS:
        return True
    is_stop = [own.column.table == "downtime" for own in (early, late)]
    return early.name not in _OPENINGS and (early.name == late.name or not any(is_stop))
