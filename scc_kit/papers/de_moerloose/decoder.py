"""Algorithm 3, compiled: FINDSCHEDULE and FINDSLOT place the charges one by one in the gaps left so far.

The paper's recursion is written as a loop that walks up and down a charge's operations. A diary is the
sorted list of spells in which one machine, line or resource is taken.
"""

from typing import NamedTuple

import numpy as np

from scc_kit.timing.jit import kernel
from scc_kit.timing.shop import NONE, Shop

EARLIEST = -1  # in a machine list: the decoder takes the machine that can finish first
FITS, TOO_LATE, WAITS_TOO_LONG = 0, 1, 2  # how an attempt to place an operation turns out
EPSILON = 1e-9


class Placed(NamedTuple):
    """By operation. A transfer by wagon has machine NONE, and keeps the time that a crane would take."""

    machine: np.ndarray
    start: np.ndarray
    leave: np.ndarray  # the end of processing plus the wait
    attempts: int


@kernel
def _book(diary: np.ndarray, size: np.ndarray, own: int, start: float, end: float) -> None:
    """Enters a spell, joined to any that it touches, which keeps the diaries short."""
    at = size[own] - 1
    while at > 0 and diary[own, at - 1, 0] > start + EPSILON:
        at -= 1
    joins_before = at > 0 and diary[own, at - 1, 1] >= start - EPSILON
    joins_after = diary[own, at, 0] <= end + EPSILON
    if joins_before and joins_after:
        diary[own, at - 1, 1] = diary[own, at, 1]
        size[own] -= 1
        for later in range(at, size[own]):
            diary[own, later, 0], diary[own, later, 1] = diary[own, later + 1, 0], diary[own, later + 1, 1]
    elif joins_before:
        diary[own, at - 1, 1] = max(end, diary[own, at - 1, 1])
    elif joins_after:
        diary[own, at, 0] = start
    else:
        for later in range(size[own], at, -1):
            diary[own, later, 0], diary[own, later, 1] = diary[own, later - 1, 0], diary[own, later - 1, 1]
        diary[own, at, 0], diary[own, at, 1] = start, end
        size[own] += 1


@kernel
def place_charges(
    shop: Shop,
    charges: np.ndarray,
    listed: np.ndarray,
    margin: float,
    earlier: Placed,
    kept: int,
    trace: np.ndarray,
) -> Placed:
    """Decodes the charge list and the machine list. A step may wait for at most `margin` on its machine.

    The first `kept` charges stay where `earlier` put them: a charge's place depends only on those before it.
    `trace` receives as many attempts as it has rows: operation, machine, slot start, slot end, outcome.
    """
    ops, machines, units = len(listed), len(shop.unit), shop.units
    time, transport, unit, line, resource = shop.time, shop.transport, shop.unit, shop.line, shop.resource
    transfer, same_machine, available = shop.transfer, shop.same_machine, shop.available
    options, first_option = shop.options, shop.first_option
    # After the units' diaries come those of each machine's downtime. Every diary ends with an endless spell.
    diary = np.empty((units + machines, ops + len(shop.windows) + 1, 2))
    size = np.ones(units + machines, np.int64)
    diary[:, 0, :] = np.inf
    for own in range(machines):
        for window in range(shop.first_window[own], shop.first_window[own + 1]):
            _book(diary, size, units + own, shop.windows[window, 0], shop.windows[window, 1])
    machine, by_wagon = listed.copy(), np.zeros(ops, np.bool_)
    start, leave, length, travel = np.zeros(ops), np.zeros(ops), np.zeros(ops), np.zeros(ops)
    opens, closes = np.zeros(ops), np.zeros(ops)  # S1 and S2
    needs, bookmark = np.empty(4, np.int64), np.zeros(len(size), np.int64)
    attempts, has_downtime = 0, len(shop.windows) > 0

    def first_gap(own: int, moment: float, least: float) -> tuple[float, float]:
        """The first free spell in one diary. The search starts at a bookmark, where the last one ended."""
        at = bookmark[own]
        while at > 0 and diary[own, at - 1, 1] > moment:
            at -= 1
        while diary[own, at, 0] - moment < least:
            moment = max(moment, diary[own, at, 1])
            at += 1
        bookmark[own] = at
        return moment, diary[own, at, 0]

    def find_slot(op: int, on: int, earliest: float) -> tuple[float, float]:
        """FINDSLOT: the first spell in which the machine, its line and the step's resource are all free."""
        least = max(time[op, on] - EPSILON, EPSILON)
        slot_start, slot_end = first_gap(unit[on], max(earliest, available[on]), least)
        if not (by_wagon[op] or resource[op, on] != NONE or has_downtime):
            return slot_start, slot_end
        needs[0], count = unit[on], 1
        if resource[op, on] != NONE:
            needs[count], count = resource[op, on], count + 1
        if by_wagon[op]:  # the charge never leaves its line, so nothing else may be booked in between
            needs[count], count = unit[machine[op - 1]], count + 1
        if has_downtime:
            needs[count], count = units + (machine[op - 1] if by_wagon[op] else on), count + 1
        agreed = turn = 1
        while agreed < count:
            gap_start, gap_end = first_gap(needs[turn], slot_start, least)
            if gap_start > slot_start:
                slot_start, slot_end, agreed = gap_start, np.inf, 0
            slot_end, agreed, turn = min(slot_end, gap_end), agreed + 1, turn + 1 if turn + 1 < count else 0
        return slot_start, slot_end

    def choose_machine(op: int, arrives: float) -> None:
        soonest = np.inf
        for option in range(first_option[op], first_option[op + 1]):
            ends = find_slot(op, options[option], arrives)[0] + time[op, options[option]]
            if ends < soonest:
                soonest, machine[op] = ends, options[option]

    def take_slot(
        op: int, first: int, is_open: bool, ready: float, not_before: float, must_reach: float
    ) -> None:
        """The step's first slot that lasts until `must_reach`, on its machine or the best open one."""
        soonest = np.inf
        for option in range(first_option[op], first_option[op + 1] if is_open else first_option[op] + 1):
            on, lag = options[option] if is_open else machine[op], 0.0
            if op > first and not by_wagon[op]:
                lag = transport[machine[op - 2] if by_wagon[op - 1] else machine[op - 1], on]
            slot_start, slot_end = 0.0, max(ready + lag, not_before)
            while True:
                slot_start, slot_end = find_slot(op, on, slot_end)
                if slot_end >= must_reach - EPSILON:
                    break
            if slot_start + time[op, on] < soonest:
                soonest, machine[op], travel[op] = slot_start + time[op, on], on, lag
                opens[op], closes[op], length[op] = slot_start, slot_end, time[op, on]

    for place, charge in enumerate(charges):
        bookmark[:] = 0
        first, last = shop.first_op[charge], shop.first_op[charge + 1] - 1
        op, is_retry, not_before, must_reach = first, False, 0.0, 0.0
        while place >= kept:
            ready = opens[op - 1] + length[op - 1] if op > first else 0.0
            if transfer[op] and not is_retry:
                # Crane or wagon depends on the next machine, so an open choice of it is made here.
                if listed[op + 1] == EARLIEST:
                    choose_machine(op + 1, ready + time[op, options[first_option[op]]])
                by_wagon[op] = (
                    line[machine[op - 1]] != NONE and line[machine[op - 1]] == line[machine[op + 1]]
                )
            if same_machine[op]:
                machine[op] = machine[op - 1]
            is_open = (
                listed[op] == EARLIEST and not same_machine[op] and not (op > first and transfer[op - 1])
            )
            take_slot(op, first, is_open, ready, not_before, must_reach)

            # A step must start before the slot of the step before it closes: that is S_l.
            outcome, start[op] = FITS, opens[op]
            grace = -EPSILON if by_wagon[op] else EPSILON  # on the wagon, it must stay inside that slot
            if op > first and opens[op] > closes[op - 1] + travel[op] + grace:
                outcome = TOO_LATE
            if attempts < len(trace):
                _record(trace, attempts, op, machine[op], opens[op], closes[op], outcome)
            attempts += 1
            if outcome == FITS and op < last:
                op, is_retry, not_before, must_reach = op + 1, False, 0.0, 0.0
                continue

            if outcome == FITS:  # The recursion returns: each step moves up against the next.
                leave[last] = start[last] + length[last]
                while outcome == FITS and op > first:
                    op -= 1
                    leave[op] = start[op + 1] - travel[op + 1]
                    latest = closes[op - 1] + travel[op] if op > first else np.inf
                    start[op] = min(leave[op] - length[op], latest)
                    if leave[op] - start[op] > length[op] + margin + EPSILON:
                        outcome, start[op] = WAITS_TOO_LONG, leave[op] - length[op] - margin
                if outcome == FITS:
                    break
                if attempts < len(trace):
                    _record(trace, attempts, op, machine[op], latest, leave[op], outcome)
                attempts += 1
            # err = 1: the step before needs a later slot, one that lasts until this step can start.
            must_reach = start[op] - travel[op]
            op, is_retry = op - 1, True
            not_before = max(must_reach - length[op] - margin, closes[op])

        for op in range(first, last + 1):
            if place < kept:
                machine[op], start[op], leave[op] = earlier.machine[op], earlier.start[op], earlier.leave[op]
                by_wagon[op] = machine[op] == NONE
            _book(diary, size, unit[machine[op - 1] if by_wagon[op] else machine[op]], start[op], leave[op])
            if by_wagon[op]:
                machine[op] = NONE
            elif resource[op, machine[op]] != NONE:
                _book(diary, size, resource[op, machine[op]], start[op], leave[op])
    return Placed(machine, start, leave, attempts)


@kernel
def _record(trace: np.ndarray, row: int, op: int, on: int, opens: float, closes: float, outcome: int) -> None:
    trace[row, 0], trace[row, 1], trace[row, 2], trace[row, 3], trace[row, 4] = op, on, opens, closes, outcome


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
    middle = (start + leave)[others]  # unlike the start, this also ranks a step of no length correctly
    # One pass into buckets leaves little for the insertion sort, and both keep a route's order in a tie.
    scale = len(others) / (middle.max() + 1.0) if len(others) else 0.0
    first = np.zeros(len(others) + 2, np.int64)
    for value in middle:
        first[int(value * scale) + 1] += 1
    first = np.cumsum(first)
    order, keys = np.empty(len(start), np.int64), np.empty(len(others))
    for at, value in enumerate(middle):
        bucket = int(value * scale)
        order[first[bucket]], keys[first[bucket]] = others[at], value
        first[bucket] += 1
    for at in range(1, len(others)):
        op, value, to = order[at], keys[at], at
        while to > 0 and keys[to - 1] > value + EPSILON:
            order[to], keys[to], to = order[to - 1], keys[to - 1], to - 1
        order[to], keys[to] = op, value
    for at, op in enumerate(castings):
        order[len(others) + at] = op
    return order
