"""Reads a column of times in the notation that its header states, such as (m:ss) or (dd/mm/yyyy hh:mm)."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import timedelta
from typing import Literal, NamedTuple

from scc_kit.core.cells import Unreadable, is_blank
from scc_kit.core.clock import SECONDS_IN
from scc_kit.core.moments import TypedTime, has_date, parse_moment
from scc_kit.files.numbers import CLOCK, Numbers, tidy
from scc_kit.files.sheet_times import SheetTime

Notation = Literal["h:mm", "m:ss", "hhmm", "h.mm", "day first", "month first", "date"]

_ANY_TIME = r"(?:[ ,t]+hh?[:.]?mm(?::ss)?)?"
_NOTATIONS: dict[Notation, str] = {
    "h:mm": r"(?:hh?|hrs?|hours?) ?: ?(?:mm?|mins?|minutes?)(?::ss?)?(?: am/pm)?|clock(?: time)?|24 ?h",
    "m:ss": r"(?:mm?|mins?|minutes?) ?: ?(?:ss?|secs?|seconds?)",
    "hhmm": r"hh?mm",
    "h.mm": r"hh?[.,h]mm",
    "day first": rf"dd?[-/.]mm?[-/.]y{{2,4}}{_ANY_TIME}",
    "month first": rf"mm?[-/.]dd?[-/.]y{{2,4}}{_ANY_TIME}",
    "date": rf"y{{4}}[-/.]mm?[-/.]dd?{_ANY_TIME}|date(?:[ ,/&+]*(?:and )?time)?",
}
_LONGEST_STEP = timedelta(hours=3)


class Time(NamedTuple):
    """A cell of a column of times."""

    cell: object  # as the file has it
    text: str  # as it was typed, in lower case
    value: object  # for core.cells.Reader

    @property
    def number(self) -> float | None:
        """Its value, if it was typed as a plain number."""
        if isinstance(self.cell, SheetTime) or not re.fullmatch(r"[\d.,]+", self.text):
            return None
        if self.text.isdecimal():
            return float(self.text)
        return self.value if isinstance(self.value, float) else None


def notation_of(unit: str | None) -> Notation | None:
    return next((name for name, words in _NOTATIONS.items() if re.fullmatch(words, unit or "")), None)


def is_time_unit(text: str) -> bool:
    """Whether a header's bracket, or a cell in a row of units, says how times are written."""
    return text in SECONDS_IN or notation_of(text) is not None


def read_times(
    cells: Sequence[object], numbers: Numbers, notation: Notation | None, is_moment: bool
) -> list[Time]:
    if notation == "m:ss" and _were_taken_for_hours(cells):
        cells = [cell.length / 60 if isinstance(cell, SheetTime) else cell for cell in cells]
    return [_read(cell, numbers, notation, is_moment) for cell in cells]


def _were_taken_for_hours(cells: Sequence[object]) -> bool:
    """A spreadsheet takes a typed 4:30 for hours and minutes, whatever the header says."""
    times = [cell for cell in cells if isinstance(cell, SheetTime)]
    if not times or any(own.length.total_seconds() % 60 for own in times):
        return False
    return not any(own.shows("s") for own in times) or max(own.length for own in times) >= _LONGEST_STEP


def _read(cell: object, numbers: Numbers, notation: Notation | None, is_moment: bool) -> Time:
    if isinstance(cell, str) and cell.isdecimal() and notation is None:
        return Time(cell, cell, cell)  # most cells are, so this saves time
    if is_blank(cell) or isinstance(cell, Unreadable):
        return Time(cell, "", cell)
    if isinstance(cell, SheetTime):
        text = cell.text
        value = numbers.read(cell.length, True)
    else:
        text = _with_colon(tidy(cell), notation)
        value = _value(cell, text, numbers, notation)
    may_be_clock_time = (
        isinstance(cell, SheetTime) or CLOCK.fullmatch(text) or re.fullmatch(r"[012]?\dh", text)
    )
    if is_moment and notation != "m:ss" and may_be_clock_time:
        if isinstance(value, Unreadable):
            value = TypedTime(text, value.cause)
        elif isinstance(value, float) and value >= 0:
            value = TypedTime(text, value)
    return Time(cell, text, value)


def _with_colon(text: str, notation: Notation | None) -> str:
    if notation == "hhmm" and re.fullmatch(r"\d{1,4}", text):
        return f"{int(text) // 100:02d}:{int(text) % 100:02d}"
    if notation == "h.mm" and (parts := re.fullmatch(r"(\d\d?)(?:[.,h](\d\d?))?", text)):
        return f"{parts[1]}:{(parts[2] or '').ljust(2, '0')}"  # a spreadsheet holds 6.30 as 6.3
    return text


def _value(cell: object, text: str, numbers: Numbers, notation: Notation | None) -> object:
    if notation in ("day first", "month first") and has_date(cell):
        with suppress(ValueError):  # the Reader tells what is wrong with it
            return parse_moment(cell, day_first=notation == "day first")
    if notation == "m:ss" and (parts := re.fullmatch(r"(\d{1,9}):([0-5]\d(?:[.,]\d+)?)", text)):
        return numbers.duration(text, int(parts[1]) * 60 + float(parts[2].replace(",", ".")))
    if notation in ("h:mm", "hhmm", "h.mm") and re.fullmatch(r"\d+:\d\d", text):
        is_valid = CLOCK.fullmatch(text)
        return (
            numbers.read(f"{text}:00", True)
            if is_valid
            else Unreadable(f"'{cell}' is not a time in {notation}.")
        )
    return numbers.read(cell, True)
