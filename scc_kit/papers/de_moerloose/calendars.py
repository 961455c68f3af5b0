"""When each machine, line and resource is taken, and the search for a gap. Compiled."""

from typing import NamedTuple

import numpy as np

from scc_kit.timing.jit import inner_kernel, kernel
from scc_kit.timing.shop import Shop

EPSILON = 1e-9


class Calendars(NamedTuple):
    """A calendar for each of the shop's units, and then one for each machine's downtime."""

    busy: np.ndarray  # [calendar, booking] gives a start and an end; the last booking starts at infinity
    size: np.ndarray  # bookings in each calendar
    cursor: np.ndarray  # the booking at which each calendar's last search ended
    available: np.ndarray  # by machine: it takes nothing before this time


@inner_kernel
def book(calendars: Calendars, own: int, start: float, end: float) -> None:
    """Enters a booking, joined to any that it touches, which keeps the calendars short."""
    busy, size, _, _ = calendars
    at = size[own] - 1
    while at > 0 and busy[own, at - 1, 0] > start + EPSILON:
        at -= 1
    joins_before = at > 0 and busy[own, at - 1, 1] >= start - EPSILON
    joins_after = busy[own, at, 0] <= end + EPSILON
    if joins_before and joins_after:
        busy[own, at - 1, 1] = busy[own, at, 1]
        size[own] -= 1
        for later in range(at, size[own]):
            busy[own, later, 0], busy[own, later, 1] = busy[own, later + 1, 0], busy[own, later + 1, 1]
    elif joins_before:
        busy[own, at - 1, 1] = max(end, busy[own, at - 1, 1])
    elif joins_after:
        busy[own, at, 0] = start
    else:
        for later in range(size[own], at, -1):
            busy[own, later, 0], busy[own, later, 1] = busy[own, later - 1, 0], busy[own, later - 1, 1]
        busy[own, at, 0], busy[own, at, 1] = start, end
        size[own] += 1


@inner_kernel
def first_gap(calendars: Calendars, own: int, moment: float, least: float) -> tuple[float, float]:
    """The start and end of one calendar's first gap, from `moment` on, that is at least `least` long."""
    busy, _, cursor, _ = calendars
    at = cursor[own]
    while at > 0 and busy[own, at - 1, 1] > moment:
        at -= 1
    while busy[own, at, 0] - moment < least:
        moment = max(moment, busy[own, at, 1])
        at += 1
    cursor[own] = at
    return moment, busy[own, at, 0]


@kernel
def empty_calendars(shop: Shop) -> Calendars:
    """Calendars that hold only the downtime."""
    count = shop.units + len(shop.unit)
    busy = np.empty((count, len(shop.charge_of) + len(shop.windows) + 1, 2))
    busy[:, 0, :] = np.inf
    calendars = Calendars(busy, np.ones(count, np.int64), np.zeros(count, np.int64), shop.available.copy())
    for machine in range(len(shop.unit)):
        for start, end in shop.windows[shop.first_window[machine] : shop.first_window[machine + 1]]:
            book(calendars, shop.units + machine, start, end)
    return calendars
