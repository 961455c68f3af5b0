"""Reads dates and clock times as people type them, and guesses nothing."""

import calendar
import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import TypeAlias

import numpy as np

_MONTHS = "january february march april may june july august september october november december"
_MONTH = {name[:size]: number for number, name in enumerate(_MONTHS.split(), 1) for size in (3, 4, 9)}
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_DATES = [
    re.compile(rf"{_WEEKDAY}{pattern}(?:(?:t|,? (?:at |- )?)(?P<time>.+))?")
    for pattern in (
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
        r"(?P<first>\d\d?)(?:[/.] ?|-(?=\d+-\d{4}))(?P<second>\d\d?)[-/.] ?(?P<year>\d{4}|\d\d)",
        r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?[- /]?(?P<name>[a-z]{3,9})[.,]?[- /]?(?P<year>\d{4}|\d\d)",
        r"(?P<name>[a-z]{3,9})\.? (?P<day>\d\d?)(?:st|nd|rd|th)?,? (?P<year>\d{4})",
    )
]
_TIME = re.compile(
    r"(?P<hour>\d+)(?:(?P<mark>:|\.| ?h ?)(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?)?"
    r"(?: ?(?P<half>[ap])\.? ?m\.?| ?(?P<word>h|hrs|uhr))?"
    r"(?: (?P<days>[-+]\d{1,6}) ?d(?:ays?)?)?"
)
_ZONE = re.compile(
    r"(.*\d:\d\d(?:[.,]\d+)?(?: ?[ap]m)?) ?"
    r"(?:z|(?:utc|gmt)?[-+]\d\d(?::?\d\d)?|utc\S*|gmt\S*|[a-z]{1,3}[etsd]t|cet)"
)
_NO_ZONES = "has a time zone. Give the plant's wall clock, without a zone."


@dataclass(frozen=True)
class ClockTime:
    """A time of day. `days` counts from the day of `start`, as in 04:15 +2d; None is the first occurrence."""

    seconds: float  # since midnight, up to 24:00
    days: int | None = None


@dataclass(frozen=True)
class TypedTime:
    """A file's 6:30. It is a clock time in a plan with `start`, and else `number`, a time since time 0.

    Where it can be no number, `number` says why.
    """

    text: str
    number: float | str

    def __str__(self) -> str:
        return self.text


Moment: TypeAlias = datetime | date | ClockTime


def parse_moment(cell: object, day_first: bool | None = None) -> Moment | None:
    """The date or clock time in a cell, or None if it holds neither. Raises ValueError if it is in doubt."""
    if isinstance(cell, np.datetime64):
        cell = cell.astype("datetime64[us]").item()
    if isinstance(cell, datetime | time) and cell.tzinfo is not None:
        raise ValueError(f"'{cell}' {_NO_ZONES}")
    if isinstance(cell, datetime):
        return datetime.combine(cell.date(), cell.time())  # not a pandas Timestamp, whose range is short
    if isinstance(cell, time):
        return ClockTime(cell.hour * 3600 + cell.minute * 60 + cell.second + cell.microsecond / 1e6)
    if isinstance(cell, date | ClockTime):
        return cell
    if not isinstance(cell, str | TypedTime):
        return None
    text = _tidy(cell)
    if (zoned := _ZONE.fullmatch(text)) and (_date_parts(zoned[1]) or _TIME.fullmatch(zoned[1])):
        if _date_parts(zoned[1]) or not re.search(r"-\d\d:\d\d$", text):  # 22:00-23:00 is a span
            raise ValueError(f"'{cell}' {_NO_ZONES}")
    if parts := _date_parts(text):
        return _dated(str(cell), parts, day_first)
    return _clock_time(str(cell), text, is_certain=False)


def looks_like_moment(cell: object) -> bool:
    try:
        return parse_moment(cell) is not None
    except ValueError:
        return True


def unix_time(cell: object) -> datetime | None:
    """The moment in UTC of a count of seconds since 1970. No offset is that large, so it is nothing else."""
    if isinstance(cell, str) and re.fullmatch(r"\s*\d{10}(\.\d*)?\s*", cell):
        cell = float(cell)
    if isinstance(cell, int | float) and 1e9 < cell < 4e9:
        return datetime(1970, 1, 1) + timedelta(seconds=cell)
    return None


def has_date(cell: object) -> bool:
    return isinstance(cell, date | np.datetime64) or (
        isinstance(cell, str) and bool(_date_parts(_tidy(cell)))
    )


def day_comes_first(cells: Iterable[object]) -> bool | None:
    """What the clear dates among the cells, such as 24/12/2026, say. None if nothing, or both."""
    orders = set()
    for cell in cells:
        if isinstance(cell, str) and (parts := _date_parts(_tidy(cell))) and "first" in parts:
            if (int(parts["first"]) > 12) != (int(parts["second"]) > 12):
                orders.add(int(parts["first"]) > 12)
    return orders.pop() if len(orders) == 1 else None


def _tidy(cell: object) -> str:
    return " ".join(str(cell).lower().replace("：", ":").split())


def _date_parts(text: str) -> dict[str, str] | None:
    for pattern in _DATES:
        if (match := pattern.fullmatch(text)) and match.groupdict().get("name", "may") in _MONTH:
            return match.groupdict()
    return None


def _dated(typed: str, parts: dict[str, str], day_first: bool | None) -> datetime | date:
    year = int(parts["year"]) + (2000 if len(parts["year"]) == 2 else 0)
    if "first" in parts:
        day, month = _day_and_month(typed, int(parts["first"]), int(parts["second"]), year, day_first)
    else:
        day = int(parts["day"])
        month = _MONTH[parts["name"]] if "name" in parts else int(parts["month"])
    try:
        midnight = datetime(year, month, day)
    except ValueError:
        raise ValueError(f"'{typed}' is not a date of the calendar.") from None
    if parts["time"] is None:
        return midnight.date()
    clock = _clock_time(typed, parts["time"], is_certain=True)
    if clock is None or clock.days is not None:
        raise ValueError(f"'{typed}' has no clear time of day. Write it as {midnight:%Y-%m-%d} 04:15.")
    return midnight + timedelta(seconds=clock.seconds)


def _day_and_month(typed: str, first: int, second: int, year: int, day_first: bool | None) -> tuple[int, int]:
    if first == second or max(first, second) > 12 or min(first, second) == 0:
        return max(first, second), min(first, second)
    if day_first is None:
        either = f"{first} {calendar.month_name[second]} or {second} {calendar.month_name[first]}"
        clear = f"{year}-{second:02d}-{first:02d} or {year}-{first:02d}-{second:02d}"
        raise ValueError(f"'{typed}' may be {either}: the day and month could be swapped. Write {clear}.")
    return (first, second) if day_first else (second, first)


def _clock_time(typed: str, text: str, is_certain: bool) -> ClockTime | None:
    """6.30 and 6h are clock times only if `is_certain`, as after a date. Elsewhere they are numbers."""
    if text in ("noon", "midnight"):
        return ClockTime(12 * 3600 if text == "noon" else 24 * 3600)
    if not (parts := _TIME.fullmatch(text)):
        return None
    is_marked = parts["half"] or parts["word"] == "uhr" or parts["mark"] not in (None, ".")
    if not is_marked and not (is_certain and (parts["mark"] or parts["word"])):
        return None
    hour = int(parts["hour"][:9])
    minute = int(parts["minute"] or 0)
    second = float((parts["second"] or "0").replace(",", "."))
    is_valid = minute < 60 and second < 60 and (not parts["half"] or 1 <= hour <= 12)
    if parts["half"]:
        hour = hour % 12 + (12 if parts["half"] == "p" else 0)
    if not is_valid:
        raise ValueError(f"'{typed}' is not a time of day.")
    if (seconds := hour * 3600 + minute * 60 + second) > 24 * 3600:
        raise ValueError(
            f"'{typed}' is not a time of day. Write a clock time up to 24:00, a date, or a number."
        )
    return ClockTime(seconds, None if parts["days"] is None else int(parts["days"]))
