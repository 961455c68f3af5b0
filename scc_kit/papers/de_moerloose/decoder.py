"""Algorithm 3, compiled: FINDSCHEDULE and FINDSLOT place the charges one by one in the gaps left so far.

Lesson 13 writes the paper's recursion. Here it is a loop that walks up and down a charge's operations.
"""

from typing import NamedTuple

import numpy as np

from scc_kit.papers.de_moerloose.calendars import EPSILON, Calendars, book, empty_calendars, first_gap
from scc_kit.timing.arrays import last_op, order_by_start
from scc_kit.timing.jit import inner_kernel, kernel
from scc_kit.timing.shop import NONE, Shop, release_of

EARLIEST = -1  # in a machine list: the decoder takes the machine that can finish first
FITS, TOO_LATE, WAITS_TOO_LONG = 0, 1, 2  # how an attempt to place an operation turns out


class Placed(NamedTuple):
    """By operation. A transfer by wagon has machine NONE, and keeps the time that a crane would take."""

    machine: np.ndarray
    start: np.ndarray
    leave: np.ndarray  # the end of processing plus the wait
    attempts: int


class Slots(NamedTuple):
    """By operation: the slot that the decoder is trying, or has settled on."""

    listed: np.ndarray  # the machine list
    machine: np.ndarray
    by_wagon: np.ndarray
    opens: np.ndarray  # S1
    closes: np.ndarray  # S2
    travel: np.ndarray  # from the machine before
    start: np.ndarray
    leave: np.ndarray


@inner_kernel
def _find_slot(
    shop: Shop, calendars: Calendars, slots: Slots, op: int, on: int, earliest: float
) -> tuple[float, float]:
    """FINDSLOT: the first gap that the machine, its line and the step's resource have in common."""
    least = max(shop.time[op, on] - EPSILON, EPSILON)
    opens, closes = first_gap(calendars, shop.unit[on], max(earliest, calendars.available[on]), least)
    if not (slots.by_wagon[op] or shop.resource[op, on] != NONE or len(shop.windows)):
        return opens, closes
    held = slots.machine[op - 1] if slots.by_wagon[op] else on  # on a wagon, the charge keeps its line
    wagon = shop.unit[held] if slots.by_wagon[op] else NONE
    downtime = shop.units + held if len(shop.windows) else NONE
    needs = (shop.unit[on], np.int64(shop.resource[op, on]), wagon, downtime)
    agreed = turn = 1
    while agreed < len(needs):
        if needs[turn] != NONE:
            gap_start, gap_end = first_gap(calendars, int(needs[turn]), opens, least)
            if gap_start > opens:
                opens, closes, agreed = gap_start, np.inf, 0
            closes = min(closes, gap_end)
        agreed += 1
        turn = (turn + 1) % len(needs)
    return opens, closes


@inner_kernel
def _crane_or_wagon(shop: Shop, calendars: Calendars, slots: Slots, op: int, ready: float) -> None:
    """A transfer depends on the next machine, so an open choice of that machine is made here."""
    if slots.listed[op + 1] == EARLIEST:
        arrives = ready + shop.time[op, shop.options[shop.first_option[op]]]
        soonest = np.inf
        for on in shop.options[shop.first_option[op + 1] : shop.first_option[op + 2]]:
            ends = _find_slot(shop, calendars, slots, op + 1, on, arrives)[0] + shop.time[op + 1, on]
            if ends < soonest:
                soonest, slots.machine[op + 1] = ends, on
    line = shop.line[slots.machine[op - 1]]
    slots.by_wagon[op] = line != NONE and line == shop.line[slots.machine[op + 1]]


@inner_kernel
def _take_slot(
    shop: Shop, calendars: Calendars, slots: Slots, op: int, first: int, not_before: float, must_reach: float
) -> None:
    """The step's first slot that lasts until `must_reach`, on its machine or the best open one."""
    machine = slots.machine
    ready = slots.opens[op - 1] + shop.time[op - 1, machine[op - 1]] if op > first else release_of(shop, op)
    if shop.transfer[op] and not_before == -np.inf:  # a retry keeps the choice
        _crane_or_wagon(shop, calendars, slots, op, ready)
    if shop.same_machine[op]:
        machine[op] = machine[op - 1]
    is_chosen = shop.same_machine[op] or (op > first and shop.transfer[op - 1])
    soonest = np.inf
    options = shop.options[shop.first_option[op] : shop.first_option[op + 1]]
    for on in machine[op : op + 1] if is_chosen or slots.listed[op] != EARLIEST else options:
        travel = 0.0
        if op > first and not slots.by_wagon[op]:
            travel = shop.transport[machine[op - 2] if slots.by_wagon[op - 1] else machine[op - 1], on]
        closes = max(ready + travel, not_before)
        while True:
            opens, closes = _find_slot(shop, calendars, slots, op, on, closes)
            if closes >= must_reach - EPSILON:
                break
        if opens + shop.time[op, on] < soonest:
            soonest = opens + shop.time[op, on]
            machine[op], slots.travel[op] = on, travel
            slots.opens[op], slots.closes[op] = opens, closes
    slots.start[op] = slots.opens[op]


@inner_kernel
def _move_up(shop: Shop, slots: Slots, first: int, last: int, margin: float) -> int:
    """The recursion returns: each step moves up against the next. Gives one that waits too long, or NONE."""
    start, leave = slots.start, slots.leave
    leave[last] = start[last] + shop.time[last, slots.machine[last]]
    for op in range(last - 1, first - 1, -1):
        length = shop.time[op, slots.machine[op]]
        leave[op] = start[op + 1] - slots.travel[op + 1]
        latest = slots.closes[op - 1] + slots.travel[op] if op > first else np.inf
        start[op] = min(leave[op] - length, latest)
        if leave[op] - start[op] > length + margin + EPSILON:
            return op
    return NONE


@inner_kernel
def _record(trace: np.ndarray, row: int, op: int, on: int, opens: float, closes: float, outcome: int) -> int:
    if row < len(trace):
        for column, value in enumerate((float(op), float(on), opens, closes, float(outcome))):
            trace[row, column] = value
    return row + 1


@inner_kernel
def _find_schedule(
    shop: Shop,
    calendars: Calendars,
    slots: Slots,
    charge: int,
    margin: float,
    trace: np.ndarray,
    attempts: int,
) -> int:
    """FINDSCHEDULE for one charge. Gives the count of attempts, with its own added."""
    _, machine, by_wagon, opens, closes, travel, start, leave = slots
    first = shop.first_op[charge]
    last = last_op(shop.first_op, charge)
    op = first
    not_before = must_reach = -np.inf
    while True:
        _take_slot(shop, calendars, slots, op, first, not_before, must_reach)
        grace = -EPSILON if by_wagon[op] else EPSILON  # on a wagon, it must stay inside the slot before
        is_late = op > first and opens[op] > closes[op - 1] + travel[op] + grace  # it would miss S_l
        outcome = TOO_LATE if is_late else FITS
        attempts = _record(trace, attempts, op, machine[op], opens[op], closes[op], outcome)
        if not is_late and op < last:
            op += 1
            not_before = must_reach = -np.inf
            continue
        if not is_late:
            op = _move_up(shop, slots, first, last, margin)
            if op == NONE:
                return attempts
            attempts = _record(trace, attempts, op, machine[op], start[op], leave[op], WAITS_TOO_LONG)
            start[op] = leave[op] - shop.time[op, machine[op]] - margin
        # err = 1: the step before needs a later slot, one that lasts until this step can start.
        must_reach = start[op] - travel[op]
        op -= 1
        not_before = max(must_reach - shop.time[op, machine[op]] - margin, closes[op])


@inner_kernel
def _book_step(shop: Shop, calendars: Calendars, slots: Slots, op: int) -> None:
    on = slots.machine[op - 1] if slots.by_wagon[op] else slots.machine[op]
    book(calendars, shop.unit[on], slots.start[op], slots.leave[op])
    if slots.by_wagon[op]:
        slots.machine[op] = NONE
    elif shop.resource[op, on] != NONE:
        book(calendars, int(np.int64(shop.resource[op, on])), slots.start[op], slots.leave[op])


@kernel
def place_charges(
    shop: Shop,
    charges: np.ndarray,
    listed: np.ndarray,
    margin: float,
    earlier: Placed,
    kept: int,
    trace: np.ndarray,
    ordered_casters: bool = False,
) -> Placed:
    """Decodes the charge list and the machine list. A step may wait for at most `margin` on its machine.

    The first `kept` charges stay where `earlier` put them: a charge's place depends only on those before it.
    `trace` receives as many attempts as it has rows: operation, machine, slot start, slot end, outcome.
    With `ordered_casters`, a casting goes after those that are on its caster already, and never into a gap.
    """
    calendars = empty_calendars(shop)
    times = np.zeros((5, len(listed)))
    machine, by_wagon, start, leave = listed.copy(), np.zeros(len(listed), np.bool_), times[3], times[4]
    slots = Slots(listed, machine, by_wagon, times[0], times[1], times[2], start, leave)
    attempts = 0
    for place, charge in enumerate(charges):
        if place >= kept:
            calendars.cursor[:] = 0
            attempts = _find_schedule(shop, calendars, slots, charge, margin, trace, attempts)
        last = last_op(shop.first_op, charge)
        for op in range(shop.first_op[charge], last + 1):
            if place < kept:
                machine[op], start[op], leave[op] = earlier.machine[op], earlier.start[op], earlier.leave[op]
                by_wagon[op] = machine[op] == NONE
            _book_step(shop, calendars, slots, op)
        if ordered_casters and shop.cast_of[charge] != NONE:
            calendars.available[machine[last]] = leave[last]
    return Placed(machine, start, leave, attempts)


@kernel
def unchanged_charges(
    first_op: np.ndarray,
    charges: np.ndarray,
    listed: np.ndarray,
    old_charges: np.ndarray,
    old_listed: np.ndarray,
) -> int:
    """How many charges at the head of the list have the same place and machines as in the old lists."""
    for place, charge in enumerate(charges):
        for op in range(first_op[charge], first_op[charge + 1]):
            if charge != old_charges[place] or listed[op] != old_listed[op]:
                return place
    return len(charges)


@kernel
def repair_order(
    start: np.ndarray, leave: np.ndarray, is_casting: np.ndarray, castings: np.ndarray
) -> np.ndarray:
    """The decoded order of the operations, but with the castings last and in the plan's order."""
    others = np.flatnonzero(~is_casting)
    # Unlike the start, the middle also ranks a step of no length. Rounded, a tie keeps a route's order.
    middle = np.rint((start + leave)[others] * 1e6)
    return np.concatenate((others[order_by_start(middle)], castings))
