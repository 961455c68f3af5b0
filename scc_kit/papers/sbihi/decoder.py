"""Compiled decoding and repair. An `order` lists charges by number, as they start on the converters.

The timing is the engine's longest path, cut down to the rules of this paper so that a run can afford to
repair nearly every child. Tests hold the two equal.
"""

from typing import NamedTuple

import numpy as np

from scc_kit.timing.arrays import last_op, sort_by
from scc_kit.timing.jit import kernel

NONE = -1
SLIGHT = 1e-7
REPAIR_ATTEMPTS = 100
DELAY_ATTEMPTS = 30

Timetable = tuple[np.ndarray, np.ndarray, np.ndarray, int, int]


class Plant(NamedTuple):
    """A plan's arrays once every cast has its caster and its place there. Most are the Shop's."""

    # by operation, or by [operation, machine]
    charge_of: np.ndarray
    same_machine: np.ndarray
    first_option: np.ndarray
    options: np.ndarray
    min_time: np.ndarray
    # by machine
    available: np.ndarray
    transport: np.ndarray
    # by charge
    first_op: np.ndarray
    sojourn_from: np.ndarray
    max_sojourn: np.ndarray
    deadline: np.ndarray
    before: np.ndarray  # the charge cast before it on its caster, or NONE
    opener: np.ndarray  # the first charge of its cast, or itself without one
    setup: np.ndarray  # the least gap after `before`
    fastest: np.ndarray  # casting times
    slowest: np.ndarray
    pace: float  # the time from one gene to the next if the busiest stage or caster never rests
    grid: bool  # whether converters must never idle, as in (4.5)


@kernel
def in_casting_order(before: np.ndarray, order: np.ndarray) -> bool:
    """Whether no charge comes twice, or ahead of the one that is cast before it."""
    seen = np.zeros(len(before), np.bool_)
    for charge in order:
        if seen[charge] or (before[charge] != NONE and not seen[before[charge]]):
            return False
        seen[charge] = True
    return True


@kernel
def _assign(plant: Plant, order: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Gene by gene, each step takes the machine on which it would end first.

    Returns each operation's machine, the operation before it there, and its end if nothing is held back.
    """
    first_op, first_option, options = plant.first_op, plant.first_option, plant.options
    min_time, transport, same_machine = plant.min_time, plant.transport, plant.same_machine
    machine, ahead = np.full(len(min_time), NONE), np.full(len(min_time), NONE)
    end = np.zeros(len(min_time))
    free, latest = plant.available.copy(), np.full(len(plant.available), NONE)
    for charge in order:
        origin, ready = NONE, 0.0
        for op in range(first_op[charge], first_op[charge + 1]):
            chosen, soonest = NONE, np.inf
            for option in range(first_option[op], first_option[op + 1]):
                target = options[option]
                if same_machine[op] and target != origin:
                    continue
                arrival = ready if origin == NONE else ready + transport[origin, target]
                finish = max(arrival, free[target]) + min_time[op, target]
                if finish < soonest:
                    chosen, soonest = target, finish
            machine[op], ahead[op], end[op] = chosen, latest[chosen], soonest
            latest[chosen], free[chosen] = op, soonest
            origin, ready = chosen, soonest
    return machine, ahead, end


@kernel
def _push_forward(
    plant: Plant,
    order: np.ndarray,
    machine: np.ndarray,
    ahead: np.ndarray,
    time: np.ndarray,
    cause: np.ndarray,
) -> bool:
    """Each step waits for its charge, its machine and the setup. Returns whether any time rose."""
    first_op, before, setup = plant.first_op, plant.before, plant.setup
    min_time, transport, ops = plant.min_time, plant.transport, len(machine)
    risen = False
    for charge in order:
        last = last_op(first_op, charge)
        for op in range(first_op[charge], last + 1):
            begin, node = 0.0, NONE
            if op > first_op[charge]:
                begin, node = time[op - 1] + transport[machine[op - 1], machine[op]], op - 1
            if ahead[op] != NONE and time[ahead[op]] > begin:
                begin, node = time[ahead[op]], ahead[op]
            if op == last:
                if before[charge] != NONE:
                    previous = last_op(first_op, before[charge])
                    if time[previous] + setup[charge] > begin:
                        begin, node = time[previous] + setup[charge], previous
                if begin > time[ops + charge] + SLIGHT:
                    time[ops + charge], cause[ops + charge], risen = begin, node, True
                begin, node = time[ops + charge], ops + charge
            if begin + min_time[op, machine[op]] > time[op] + SLIGHT:
                time[op], cause[op], risen = begin + min_time[op, machine[op]], node, True
    return risen


@kernel
def _pull_back(plant: Plant, order: np.ndarray, time: np.ndarray, cause: np.ndarray) -> int:
    """Delays earlier steps so that casts stay whole and steel stays hot. Returns the last node that rose."""
    first_op, before, opener, slowest = plant.first_op, plant.before, plant.opener, plant.slowest
    sojourn_from, max_sojourn, ops = plant.sojourn_from, plant.max_sojourn, len(plant.charge_of)
    risen = NONE
    for position in range(len(order) - 1, -1, -1):
        charge = order[position]
        last, casting, tap = last_op(first_op, charge), ops + charge, sojourn_from[charge]
        if time[last] - slowest[charge] > time[casting] + SLIGHT:
            time[casting], cause[casting], risen = time[last] - slowest[charge], last, casting
        if time[casting] - max_sojourn[charge] > time[tap] + SLIGHT:
            time[tap], cause[tap], risen = time[casting] - max_sojourn[charge], casting, tap
        if opener[charge] != charge:
            previous = last_op(first_op, before[charge])
            if time[casting] > time[previous] + SLIGHT:
                time[previous], cause[previous], risen = time[casting], casting, previous
    return risen


@kernel
def _cycle_span(plant: Plant, order: np.ndarray, cause: np.ndarray, node: int) -> tuple[int, int]:
    """The first and last position of the genes on a cycle of causes behind `node`, or NONE twice."""
    seen, ops = np.zeros(len(cause), np.bool_), len(plant.charge_of)
    while node != NONE and not seen[node]:
        seen[node], node = True, cause[node]
    low = high = NONE
    if node != NONE:
        on_cycle = np.zeros(len(plant.before), np.bool_)
        while seen[node]:
            on_cycle[plant.charge_of[node] if node < ops else node - ops] = True
            seen[node], node = False, cause[node]
        for position in range(len(order)):
            if on_cycle[order[position]]:
                low, high = position if low == NONE else low, position
    return low, high


@kernel
def earliest(plant: Plant, order: np.ndarray) -> Timetable:
    """(machine, operation ahead, time, low, high). A conflict lies among positions `low` to `high`.

    time[op] is the end of an operation, and time[ops + charge] the start of that charge's last step.
    """
    machine, ahead, unheld = _assign(plant, order)
    ops, first_op, min_time = len(machine), plant.first_op, plant.min_time
    time, cause = np.zeros(ops + len(plant.before)), np.full(ops + len(plant.before), NONE)
    for op in range(ops):
        time[op] = unheld[op]
    for charge in order:
        last = last_op(first_op, charge)
        time[ops + charge] = time[last] - min_time[last, machine[last]]
    _push_forward(plant, order, machine, ahead, time, cause)
    low, high, moving = NONE, NONE, True
    while moving:
        risen = _pull_back(plant, order, time, cause)
        low, high = _cycle_span(plant, order, cause, risen)
        moving = risen != NONE and low == NONE and _push_forward(plant, order, machine, ahead, time, cause)
    return machine, ahead, time, low, high


@kernel
def _figures(
    plant: Plant, order: np.ndarray, machine: np.ndarray, ahead: np.ndarray, time: np.ndarray
) -> tuple[float, float]:
    """The makespan, and the time by which deadlines and the grid are missed."""
    first_op, deadline = plant.first_op, plant.deadline
    makespan = excess = 0.0
    for charge in order:
        end = time[last_op(first_op, charge)]
        makespan = max(makespan, end)
        excess += max(0.0, end - deadline[charge])
        if plant.grid:
            op = first_op[charge]
            free = plant.available[machine[op]] if ahead[op] == NONE else time[ahead[op]]
            excess += time[op] - plant.min_time[op, machine[op]] - free
    return makespan, excess


@kernel
def _respace(plant: Plant, order: np.ndarray, release: np.ndarray, moment: np.ndarray) -> None:
    """Reads positions as moments, and moves each gene to where its caster can take it."""
    before, opener, fastest, slowest = plant.before, plant.opener, plant.fastest, plant.slowest
    for position in range(len(order)):
        charge = order[position]
        previous = before[charge]
        moment[charge] = max(position * plant.pace, release[charge])
        if previous != NONE:
            moment[charge] = max(moment[charge], moment[previous] + fastest[previous] + plant.setup[charge])
        if opener[charge] != charge:
            moment[charge] = min(moment[charge], moment[previous] + slowest[previous])
    sort_by(order, moment)


@kernel
def _latest_opener(opener: np.ndarray, charges: np.ndarray, moment: np.ndarray) -> int:
    """The first charge of the cast that starts last, among the casts of `charges`."""
    late = opener[charges[0]]
    for charge in charges:
        if moment[opener[charge]] >= moment[late]:
            late = opener[charge]
    return late


@kernel
def _one_cast_at_a_time(opener: np.ndarray, order: np.ndarray) -> None:
    """Gathers each cast's genes behind its first."""
    place = np.zeros(len(order))
    for position, charge in enumerate(order):
        place[charge] = position if opener[charge] == charge else place[opener[charge]]
    sort_by(order, place)


@kernel
def _repair(plant: Plant, order: np.ndarray) -> Timetable:
    """Resolves a conflict, by changing `order` in place.

    The genes are respaced, and while that is not enough, the cast that joined the conflict last is delayed
    by a doubling amount. The last resort runs the casts one after another.
    """
    opener = plant.opener
    release, delay, moment = np.zeros(len(order)), np.zeros(len(order)), np.zeros(len(order))
    for _ in range(REPAIR_ATTEMPTS):
        _respace(plant, order, release, moment)
        machine, ahead, time, low, high = earliest(plant, order)
        if low == NONE:
            return machine, ahead, time, low, high
        late = _latest_opener(opener, order[low : high + 1], moment)
        delay[late] = max(2 * delay[late], plant.slowest[late], plant.pace)
        release[late] = moment[late] + delay[late]
    _one_cast_at_a_time(opener, order)
    return earliest(plant, order)


@kernel
def delay_casts(plant: Plant, order: np.ndarray) -> None:
    """The weak repair, in place: the cast that joined a conflict last starts again just behind it."""
    before, place = plant.before, np.zeros(len(order))
    for _ in range(DELAY_ATTEMPTS):
        low, high = earliest(plant, order)[3:]
        if low == NONE:
            return
        for position, charge in enumerate(order):
            place[charge] = position
        late = _latest_opener(plant.opener, order[low : high + 1], place)
        for charge in order[: high + 1]:
            if charge == late or (before[charge] != NONE and place[before[charge]] > high):
                place[charge] = high + 0.5
        sort_by(order, place)
    _one_cast_at_a_time(plant.opener, order)


@kernel
def evaluate(
    plant: Plant, order: np.ndarray, mend: bool
) -> tuple[np.ndarray, np.ndarray, float, float, bool]:
    """(order, machine, makespan, excess, repaired). An unmended conflict has an infinite makespan."""
    machine, ahead, time, low, _ = earliest(plant, order)
    repaired = low != NONE and mend
    if repaired:
        order = order.copy()
        machine, ahead, time, low, _ = _repair(plant, order)
    makespan, excess = _figures(plant, order, machine, ahead, time)
    return order, machine, makespan if low == NONE else np.inf, excess, repaired
