"""The time axis of a Gantt chart: what it spans, and its labels on the plant's clock."""

import math
from collections.abc import Iterable
from datetime import datetime, timedelta
from numbers import Real
from typing import TypeAlias

from scc_kit.core.clock import DAY, Clock, When, seconds_in
from scc_kit.views.render import Spec

Until: TypeAlias = When | tuple[When, When] | None
EMPTY_AXIS = 100.0  # the end of the time axis when nothing takes any time
MARGIN = 0.02  # of the axis, beside the first and the last bar
TICK_ROOM = 56  # pixels
TICK_MINUTES = (1, 2, 5, 10, 15, 30, 60, 120, 180, 240, 360, 720, 1440, 2880, 10080)
_EPOCH, _MILLISECOND = datetime(1970, 1, 1), timedelta(milliseconds=1)


def window_round(times: Iterable[float], clock: Clock, from_zero: bool = False) -> tuple[float, float]:
    """An axis that holds these times. It leaves out the time before them if that is an hour or more."""
    finite = [float(time) for time in times if math.isfinite(time)] or [0.0]
    first, last = min(finite), max(finite)
    hour = 3600 / (seconds_in(clock.time_unit) or 60)
    if from_zero or first < hour or first == last:
        return min(first, 0.0), round((1 + MARGIN) * max(last, 0.0), 4) or EMPTY_AXIS
    margin = MARGIN * (last - first)
    return round(max(0.0, first - margin), 4), round(last + margin, 4)


def window_until(until: When | tuple[When, When], clock: Clock) -> tuple[float, float]:
    first, last = until if isinstance(until, Iterable) and not isinstance(until, str) else (0, until)
    start = float(first) if isinstance(first, Real) else clock.offset(first)
    end = float(last) if isinstance(last, Real) else clock.offset(last, after=start)
    if not start < end < math.inf:
        raise ValueError(f"The time axis must end after it starts, not run from {first} to {last}.")
    return start, end


def time_text(clock: Clock, offset: float) -> str:
    return f"{offset:.6g}" if clock.start is None else clock.text(offset)


def time_axis(clock: Clock, window: tuple[float, float], width: int) -> Spec:
    """The scale stays in offsets. Its labels are formatted as UTC, which no browser shifts."""
    if clock.start is None:
        return {"title": f"time ({clock.time_unit})", "tickCount": width // 70, "grid": True, "format": "~f"}
    shown = f"(zoom.start || [{window[0]}, {window[1]}])"
    step = _tick_step(clock, f"span({shown}) * {TICK_ROOM} / {width}")
    midnight = (clock.origin.replace(hour=0, minute=0, second=0) - clock.origin) / clock.unit
    first = f"(ceil(({shown}[0] - ({midnight})) / {step}) * {step} + ({midnight}))"
    since_epoch = (
        f"round({(clock.origin - _EPOCH) / _MILLISECOND} + datum.value * {clock.unit / _MILLISECOND})"
    )
    hour = f"utcFormat({since_epoch}, '%H:%M')"
    if clock.dated:
        day = f"utcFormat({since_epoch}, '%a %-d %b')"
    else:
        days = f"floor((datum.value - ({midnight})) / {DAY / clock.unit} + 1e-9)"
        day = f"({days} ? format({days}, '+d') + 'd' : '')"
    return {
        "title": None,
        "grid": True,
        "values": {"expr": f"sequence({first}, {shown}[1] + 1e-9, {step})"},
        "labelExpr": f"[{hour}, datum.index == 0 || {hour} == '00:00' ? {day} : '']",
        "labelFlush": False,
    }


def _tick_step(clock: Clock, least: str) -> str:
    """An expression: the shortest round step that is at least `least`, or else whole weeks."""
    steps = [timedelta(minutes=minutes) / clock.unit for minutes in TICK_MINUTES]
    choices = "".join(f"{least} <= {step} ? {step} : " for step in steps)
    return f"({choices}ceil({least} / {steps[-1]}) * {steps[-1]})"
