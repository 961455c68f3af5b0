"""Reads numbers and durations as people type them: 7,5 and 1 200 and 0:35 and 35 min."""

import datetime
import re
from collections.abc import Iterable
from typing import Any

from scc_kit.core.cells import Unreadable, as_name
from scc_kit.core.clock import SECONDS_IN, seconds_in

CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?")
_WITH_UNIT = re.compile(r"(.*\d) ?([a-z]+)\.?")
_DECIMAL = re.compile(r"[-+]?\d*([.,])\d+(?:e[-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,'’ ])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")  # 1.200 may be 1.2 or 1200
_PLAIN_SIGNS = str.maketrans("０１２３４５６７８９．，：－\u2212", "0123456789.,:--")
_USUAL_MARK = {",": ".", "|": ".", None: ".", ";": ","}  # by delimiter; with tabs, either is usual


class Numbers:
    """The numbers of one table. Its clear ones, such as 7,5, show how to read one such as 1.200."""

    def __init__(self, cells: Iterable[Any], delimiter: str | None, time_unit: str) -> None:
        self.time_unit = time_unit
        self.unit_seconds = seconds_in(time_unit)
        self._usual = _USUAL_MARK.get(delimiter)
        self._seen = {_decimal_mark(tidy(cell)) for cell in set(cells) if isinstance(cell, str)} - {None}

    def read(self, cell: Any, is_time: bool) -> Any:
        """The cell as a number, as Unreadable if it is ambiguous, or unchanged if it is no number at all."""
        if isinstance(cell, datetime.timedelta):
            if not is_time:
                return Unreadable(f"{cell} is a duration, but a plain number belongs here.")
            return self.duration(str(cell), round(cell.total_seconds(), 3))
        if not isinstance(cell, str) or cell.isdecimal():
            return cell
        text = tidy(cell)
        if is_time and (clock := CLOCK.fullmatch(text)):
            if clock[3] is None and self.unit_seconds == 1:
                return Unreadable(f"'{text}' may be h:mm or m:ss. Write h:mm:ss, or a number of seconds.")
            seconds = float((clock[3] or "0").replace(",", "."))
            return self.duration(text, float(clock[1]) * 3600 + int(clock[2]) * 60 + seconds)
        if is_time and (parts := _WITH_UNIT.fullmatch(text)) and parts[2] in SECONDS_IN:
            number = self._number(parts[1])
            if isinstance(number, float):
                return self.duration(text, number * SECONDS_IN[parts[2]])
            return number or cell
        number = self._number(text)
        return cell if number is None else number

    def duration(self, text: str, seconds: float) -> float | Unreadable:
        if self.unit_seconds is None:
            cause = f"'{text}' cannot be turned into the time_unit '{self.time_unit}'. Write a number."
            return Unreadable(cause)
        return round(seconds / self.unit_seconds, 9)

    def _number(self, text: str) -> float | Unreadable | None:
        if either := _EITHER.fullmatch(text):
            mark, whole = either[1], re.sub("[.,]", "", text)
            if self._seen == {mark} or (not self._seen and mark == self._usual):
                return float(text.replace(",", "."))
            if self._seen == {self._usual}:
                return float(whole)
            small = float(text.replace(",", "."))
            clear = text.rstrip("0").rstrip(mark) if text.endswith("0") else f"{text}0"
            return Unreadable(f"'{text}' may be {small:g} or {whole}. Write {clear} or {whole}.")
        if grouped := _GROUPED.fullmatch(text):
            return float(text.replace(grouped[1], "").replace(",", "."))
        if _DECIMAL.fullmatch(text) or re.fullmatch(r"[-+]?\d+", text):
            return float(text.replace(",", "."))
        return None


def tidy(cell: object) -> str:
    return as_name(cell).lower().translate(_PLAIN_SIGNS)


def _decimal_mark(text: str) -> str | None:
    if _EITHER.fullmatch(text):
        return None
    if grouped := _GROUPED.fullmatch(text):
        return grouped[2]
    return decimal[1] if (decimal := _DECIMAL.fullmatch(text)) else None
