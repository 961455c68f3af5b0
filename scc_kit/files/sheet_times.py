"""What a workbook's cell means when it is formatted as a date or a time."""

import re
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from scc_kit.core.cells import Unreadable
from scc_kit.core.clock import DAY, as_text

_FIRST_REAL_YEAR = 1970  # an earlier date is a small number in a date's format
_LITERALS = re.compile(r'"[^"]*"|\\.|\[(?![hms]+\])[^\]]*\]|am/pm')


@dataclass(frozen=True)
class SheetTime:
    """A duration or a clock time: a spreadsheet holds both as a share of a day."""

    length: timedelta
    number_format: str

    def __str__(self) -> str:
        return str(self.length)

    def shows(self, letter: str) -> bool:
        return _shows(self.number_format, letter)

    @property
    def text(self) -> str:
        """As it could be typed: 06:30, 35:00 in a format that adds hours, else 01:00 +1d."""
        days = self.length.days
        clock = as_text((datetime.min + self.length % DAY).time())
        if self.shows("["):
            return f"{days * 24 + int(clock[:2]):02d}{clock[2:]}"
        return f"{clock} {days:+d}d" if days else clock

    @property
    def plain(self) -> time | timedelta:
        is_clock_time = self.length.days == 0 and not self.shows("[")
        return (datetime.min + self.length).time() if is_clock_time else self.length


def dated(value: date | time | timedelta, number_format: str) -> SheetTime | date | Unreadable:
    """The meaning of what openpyxl made of such a cell."""
    from openpyxl.utils.datetime import to_excel

    if isinstance(value, datetime) and value.year >= _FIRST_REAL_YEAR:
        moment = (value + timedelta(seconds=0.5)).replace(microsecond=0)  # sums of times drift
        return moment if _shows(number_format, "h") or moment.time() != time() else moment.date()
    if isinstance(value, date) and not isinstance(value, datetime):
        return value
    days = to_excel(value)
    if isinstance(value, datetime) and _is_number(days, number_format):
        number = f"the number {days:g}" if value.year < 1904 else "a number"  # some workbooks count from 1904
        kind = "date" if _shows(number_format, "y") or _shows(number_format, "d") else "time"
        cause = f"this cell holds {number}, but is formatted as a {kind} ({number_format})."
        return Unreadable(f"{cause} Format it as a number, or type the {kind} again.", days)
    return SheetTime(timedelta(seconds=round(days * 86400, 3)), number_format)


def _is_number(days: float, number_format: str) -> bool:
    """Whether a day or more was more likely typed as a number than as a duration such as 25:00."""
    if not _shows(number_format, "h"):
        return True
    if _shows(number_format, "d") and not _shows(number_format, "y") and number_format.count("m") <= 2:
        return days > 31  # a format for long durations, such as d hh:mm
    return days >= 10 or (days >= 2 and round(days, 2) == round(days, 8))


def _shows(number_format: str, letter: str) -> bool:
    return letter in _LITERALS.sub("", number_format.lower())
