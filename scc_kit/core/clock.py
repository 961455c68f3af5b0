"""The plant's wall clock: from a plan's offsets to dates and clock times, and back."""

import math
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from numbers import Real
from typing import TypeAlias

from scc_kit.core.moments import ClockTime, Moment, TypedTime, has_date, looks_like_moment, parse_moment

_UNIT_WORDS = {
    1: "s sec secs second seconds",
    60: "min mins minute minutes",
    3600: "h hr hrs hour hours",
    86400: "d day days",
}
SECONDS_IN = {word: seconds for seconds, words in _UNIT_WORDS.items() for word in words.split()}
DAY = timedelta(days=1)
ANY_DAY = date(2001, 1, 1)  # stands in where `start` is only a clock time
NO_START = "the plan has no start"  # in each warning that a `start` settles

When: TypeAlias = float | str | datetime | time | timedelta  # a moment as a caller may give it


def plain(number: float) -> str:
    """A number without trailing zeros, with enough digits to show any violation."""
    return f"{round(number, 5) + 0.0:.5f}".rstrip("0").rstrip(".")


def seconds_in(time_unit: str) -> int | None:
    return SECONDS_IN.get(time_unit.lower().rstrip("."))


@dataclass(frozen=True)
class Clock:
    """Turns a plan's offsets into moments on the plant's wall clock, and back. It is `plan.clock`.

    Attributes:
        start: The moment of time 0: a date and time, only a clock time, or None.
        time_unit: The unit of the offsets.
    """

    start: datetime | time | None = None
    time_unit: str = "minutes"

    @property
    def dated(self) -> bool:
        """Whether `start` has a date."""
        return isinstance(self.start, datetime)

    @property
    def unit(self) -> timedelta:
        """The length of one `time_unit`."""
        if (seconds := seconds_in(self.time_unit)) is None:
            raise ValueError(f"the time_unit '{self.time_unit}' is not seconds, minutes, hours or days.")
        return timedelta(seconds=seconds)

    @property
    def origin(self) -> datetime:
        """`start` as a date and time. One that is only a clock time falls on `ANY_DAY`."""
        if self.start is None:
            raise ValueError("The plan has no setting start, so its times are not clock times.")
        return self.start if isinstance(self.start, datetime) else datetime.combine(ANY_DAY, self.start)

    def at(self, offset: float) -> datetime:
        """The moment of an offset, to the second. Its date means nothing unless the clock is `dated`.

        Args:
            offset: A time since `start`, in the plan's unit.
        """
        return _rounded(self.origin + float(offset) * self.unit, timedelta(seconds=1))

    def text(self, offset: float) -> str:
        """An offset for a message: 04:15, with its day after the first 24 hours. Without `start`, 375.

        Args:
            offset: A time since `start`, in the plan's unit.
        """
        if not self._reaches(offset):
            return plain(offset)
        moment = _rounded(self.origin + float(offset) * self.unit, timedelta(milliseconds=1))
        return _time_of_day(moment) if self._is_first(moment) else self.in_full(moment)

    def span(self, length: float) -> str:
        """A duration for a message. Among clock times it has its unit, as in 35 minutes.

        Args:
            length: A duration, in the plan's unit.
        """
        if self.start is None:
            return plain(length)
        is_one = plain(length) == "1" and len(self.time_unit) > 1
        return f"{plain(length)} {self.time_unit.removesuffix('s') if is_one else self.time_unit}"

    def cell(self, offset: float) -> datetime | time | str | None:
        """An offset for a file, to the second: a datetime, or else a time, or text such as 04:15 +2d.

        Args:
            offset: A time since `start`, in the plan's unit. One beyond the calendar gives None.
        """
        if not self._reaches(offset):
            return None
        moment = self.at(offset)
        if self.dated:
            return moment
        return moment.time() if self._is_first(moment) else self.in_full(moment)

    def in_full(self, moment: datetime) -> str:
        """A moment with its day: 2027-03-01 04:15, or 04:15 +2d if the clock has no date.

        Args:
            moment: A moment such as `at` gives.
        """
        if self.dated:
            return as_text(moment)
        return f"{_time_of_day(moment)} {(moment.date() - ANY_DAY).days:+d}d"

    def offset(self, moment: When | Moment | TypedTime, after: float | None = None) -> float:
        """The offset of a moment. It is negative for a date before `start`.

        Args:
            moment: A number, which is an offset already; a timedelta; or a date and time or a clock time,
                also as text. A clock time is its first occurrence at or after `start`.
            after: An offset. With it, a clock time is its first occurrence later than that.

        Raises:
            ValueError: It is no moment, or is in doubt, or needs a `start` that the plan lacks.
        """
        if isinstance(moment, timedelta):
            return round(moment / self.unit, 9)
        if self.start is None and looks_like_moment(moment):
            raise ValueError(needs_start(moment))
        if (parsed := parse_moment(moment)) is None:
            return _number(moment)
        if isinstance(parsed, ClockTime):
            return round(self._since_start(parsed, after) / self.unit, 9)
        if not isinstance(parsed, datetime):
            parsed = datetime.combine(parsed, time())
        if not self.dated:
            cause = f"'{as_text(parsed)}' has a date, but the setting start is only a clock time."
            raise ValueError(f"{cause} Give start its date, as in {parsed:%Y-%m-%d} {self.text(0)}.")
        return round((parsed - self.origin) / self.unit, 9)

    def _since_start(self, clock: ClockTime, after: float | None) -> timedelta:
        midnight = datetime.combine(self.origin.date(), time())
        elapsed = midnight - self.origin + timedelta(seconds=clock.seconds)
        if clock.days is not None:
            return elapsed + clock.days * DAY
        if after is None:
            return elapsed if elapsed >= timedelta() else elapsed + DAY
        since = timedelta(seconds=round(after * self.unit.total_seconds(), 3))
        return since + ((elapsed - since) % DAY or DAY)

    def _is_first(self, moment: datetime) -> bool:
        return self.origin <= moment < self.origin + DAY

    def _reaches(self, offset: float) -> bool:
        """Whether there is a clock, and the offset lies within a century of its start."""
        return self.start is not None and abs(offset) * (self.unit / DAY) < 36_500


NO_CLOCK = Clock()


def as_text(moment: datetime | time) -> str:
    """2027-03-01 04:15 or 04:15, with seconds only where there are some."""
    day = f"{moment:%Y-%m-%d} " if isinstance(moment, datetime) else ""
    return day + _time_of_day(moment)


def needs_start(cell: object) -> str:
    """Why a date or a clock time cannot be read in a plan without `start`."""
    noun, example = ("a date", "2027-03-01 22:00") if has_date(cell) else ("a clock time", "22:00")
    return (
        f"'{as_text(cell) if isinstance(cell, datetime | time) else cell}' is {noun}, but {NO_START}. "
        f"Add the setting start, the moment of time 0, such as {example}. Or write a number."
    )


def _time_of_day(moment: datetime | time) -> str:
    if moment.microsecond:
        return f"{moment:%H:%M:%S.%f}".rstrip("0")
    return f"{moment:%H:%M:%S}" if moment.second else f"{moment:%H:%M}"


def _rounded(moment: datetime, step: timedelta) -> datetime:
    whole = moment.replace(microsecond=0)
    return whole + round((moment - whole) / step) * step


def _number(cell: object) -> float:
    try:
        number = float(cell) if isinstance(cell, str | Real) and not isinstance(cell, bool) else math.nan
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise ValueError(f"'{cell}' is not a number, a clock time such as 04:15, or a date and time.")
    return number
