"""Annealing on a draft: the polishing moves of `best`, and those that a repair needs besides."""

import math
from typing import NamedTuple

import numpy as np

from scc_kit.best.moves import random_machine
from scc_kit.best.polish import Sequencing
from scc_kit.best.polish import _change as change_around
from scc_kit.repair.network import Prices
from scc_kit.repair.pins import BREAK, Draft, Pins
from scc_kit.repair.times import AFTER_DOWNTIME, Timed, timed
from scc_kit.timing.arrays import copy_into, last_op, order_by_start, random_below, swap_at
from scc_kit.timing.jit import inner_kernel, kernel
from scc_kit.timing.shop import NONE, Shop

MOVES = ("polish", "reroute", "step", "charge", "trade", "cast", "break", "restore")
POLISH, REROUTE, STEP, CHARGE, TRADE, CAST, MOVE_BREAK, RESTORE = range(len(MOVES))
ONE_CHANGE = 0.7  # the chance that a move makes one change, and not two
NEAR_TROUBLE = 0.9  # the chance that a move of a draft that misses a limit comes before the last such miss
ATTEMPTS = 20  # at a change that does something


class Chain(NamedTuple):
    """One annealing run. A valid record beats any other."""

    draft: Draft
    record: Draft
    scores: np.ndarray  # of the record if it is valid, and if it is not
    free: np.ndarray  # by operation: whether the polishing moves may touch it
    odds: np.ndarray  # of MOVES, summed up
    scale: float  # a typical step's time
    penalty: np.ndarray  # by kind of limit: the score of missing it by one unit


@kernel
def anneal(
    shop: Shop,
    pins: Pins,
    chain: Chain,
    prices: Prices,
    moves: int,
    temperature: float,
    rng: np.random.Generator,
) -> None:
    """Tries `moves` moves."""
    draft = chain.draft
    score = np.inf
    order = np.flatnonzero(np.isnan(pins.pinned))
    early = len(order)
    for count in range(moves + 1):  # the first pass judges the draft as it is
        trial = Draft(draft.machine.copy(), draft.start.copy(), draft.lifted.copy())
        for _ in range(0 if count == 0 else 1 if rng.random() < ONE_CHANGE else 2):
            _move(shop, pins, chain, trial, order[:early] if rng.random() < NEAR_TROUBLE else order, rng)
        times = timed(shop, pins, trial, prices)
        if times.objective == np.inf:
            continue
        value = times.objective + (prices.change + prices.tie_break) * times.change
        value += 0.0 if times.is_valid else _penalty(chain, times)
        if value < chain.scores[1 - times.is_valid] and (times.is_valid or chain.scores[0] == np.inf):
            chain.scores[1 - times.is_valid] = value
            _keep(trial, times, chain.record)
        if value < score - temperature * math.log(1.0 - rng.random()):
            score = value
            _keep(trial, times, draft)
            order = order_by_start(draft.start)
            order = order[np.isnan(pins.pinned[order])]
            early = len(order) if times.is_valid else _before_trouble(shop, times, order, chain.scale)


@inner_kernel
def _keep(trial: Draft, times: Timed, target: Draft) -> None:
    copy_into(target.machine, trial.machine)
    copy_into(target.start, times.keys)
    for charge in range(trial.lifted.shape[1]):
        target.lifted[BREAK, charge] = trial.lifted[BREAK, charge]


@inner_kernel
def _penalty(chain: Chain, times: Timed) -> float:
    total = 0.0
    for kind, price in enumerate(chain.penalty):
        for charge in range(times.excess.shape[1]):
            total += price * times.excess[kind, charge]
    return total


@inner_kernel
def _before_trouble(shop: Shop, times: Timed, order: np.ndarray, scale: float) -> int:
    """How many operations of `order` start before the last charge that misses a limit has been cast."""
    until = 0.0
    for kind in range(times.excess.shape[0]):
        for charge in range(times.excess.shape[1]):
            if times.excess[kind, charge] > 0:
                until = max(until, times.start[last_op(shop.first_op, charge)] + scale)
    count = 1
    while count < len(order) and times.keys[order[count]] <= until:
        count += 1
    return count


@kernel
def _move(
    shop: Shop, pins: Pins, chain: Chain, trial: Draft, order: np.ndarray, rng: np.random.Generator
) -> None:
    for _ in range(ATTEMPTS):
        draw = rng.random()
        kind = 0
        while kind < len(chain.odds) - 1 and chain.odds[kind] <= draw:
            kind += 1
        index = random_below(len(order), rng)
        op = order[index]
        shift = chain.scale * 10 ** (1.6 * rng.random() - 1.1) * (1 if rng.random() < 0.5 else -1)
        if kind == POLISH:
            is_done = change_around(
                shop, chain.free, Sequencing(trial.machine, trial.start), order, chain.scale, rng
            )
        elif kind == REROUTE:
            is_done = _reroute(shop, pins, trial, op, rng)
        elif kind in (STEP, CHARGE):
            is_done = _shift_steps(shop, trial, op, kind == CHARGE, shift)
        elif kind == TRADE:
            other = order[min(len(order) - 1, index + 1 + random_below(len(shop.unit), rng))]
            is_done = _trade(shop, pins, trial, op, other, rng)
        elif kind == CAST:
            is_done = _move_cast(shop, pins, trial, shop.charge_of[op], shift, rng)
        elif kind == MOVE_BREAK:
            is_done = _move_break(shop, pins, trial, rng)
        else:
            is_done = _restore(shop, pins, trial, op, rng)
        if is_done:
            return


@inner_kernel
def _is_on_caster(shop: Shop, op: int) -> bool:
    """Whether it is a casting, or is tied to one. Only its whole cast can change machines."""
    casting = last_op(shop.first_op, shop.charge_of[op])
    while op < casting and shop.same_machine[op + 1]:
        op += 1
    return op == casting and shop.cast_of[shop.charge_of[op]] != NONE


@inner_kernel
def _put(shop: Shop, machine: np.ndarray, op: int, there: int) -> None:
    """Moves an operation, with those that must share its machine."""
    while shop.same_machine[op]:
        op -= 1
    machine[op] = there
    while op + 1 < len(machine) and shop.same_machine[op + 1]:
        op += 1
        machine[op] = there


@inner_kernel
def _fit_transfers(shop: Shop, trial: Draft, charge: int, rng: np.random.Generator) -> None:
    machine = trial.machine
    for op in range(shop.first_op[charge], shop.first_op[charge + 1]):
        if shop.transfer[op]:
            line = shop.line[machine[op - 1]]
            if line != NONE and line == shop.line[machine[op + 1]]:
                machine[op] = NONE
            elif machine[op] == NONE:
                machine[op] = random_machine(shop, op, rng)
                trial.start[op] = (trial.start[op - 1] + trial.start[op + 1]) / 2


@inner_kernel
def _reroute(shop: Shop, pins: Pins, trial: Draft, op: int, rng: np.random.Generator) -> bool:
    """A step takes another machine. If that is on another line, the charge's other steps may follow."""
    here = trial.machine[op]
    there = random_machine(shop, op, rng)
    if here in (NONE, there) or _is_on_caster(shop, op):
        return False
    _put(shop, trial.machine, op, there)
    charge = shop.charge_of[op]
    if shop.line[here] != NONE and rng.random() < 0.7:
        for other in range(shop.first_op[charge], shop.first_op[charge + 1]):
            was = trial.machine[other]
            if was != NONE and shop.line[was] == shop.line[here] and not _is_on_caster(shop, other):
                for option in range(shop.first_option[other], shop.first_option[other + 1]):
                    if shop.unit[shop.options[option]] == shop.unit[there]:
                        _put(shop, trial.machine, other, shop.options[option])
    _fit_transfers(shop, trial, charge, rng)
    return True


@inner_kernel
def _shift_steps(shop: Shop, trial: Draft, op: int, whole: bool, shift: float) -> bool:
    """Moves a step in time, with the steps of its charge that it would pass, or with all but the casting."""
    charge = shop.charge_of[op]
    target = trial.start[op] + shift
    stop = shop.first_op[charge + 1] - (shop.cast_of[charge] != NONE)
    for other in range(shop.first_op[charge], stop):
        if whole:
            trial.start[other] = max(0.0, trial.start[other] + shift)
        elif other == op or (other > op) == (trial.start[other] < target):
            trial.start[other] = max(0.0, target + AFTER_DOWNTIME * (other - op))
    return op < stop


@inner_kernel
def _trade(shop: Shop, pins: Pins, trial: Draft, op: int, other: int, rng: np.random.Generator) -> bool:
    """Two charges trade their turns and machines from these steps on, for as long as their routes agree."""
    first = shop.charge_of[op]
    second = shop.charge_of[other]
    traded = 0
    while shop.same_machine[op] and shop.same_machine[other] and np.isnan(pins.pinned[op - 1]):
        op -= 1
        other -= 1
    while first != second and op < shop.first_op[first + 1] and other < shop.first_op[second + 1]:
        here = trial.machine[op]
        there = trial.machine[other]
        if _is_on_caster(shop, op) or _is_on_caster(shop, other):
            break
        if NONE not in (here, there):
            if max(shop.time[op, there], shop.time[other, here]) == np.inf:
                break
            if not (shop.same_machine[op] and shop.same_machine[other] and traded):
                _put(shop, trial.machine, op, there)
                _put(shop, trial.machine, other, here)
        swap_at(trial.start, op, other)
        traded += 1
        op += 1
        other += 1
    _fit_transfers(shop, trial, first, rng)
    _fit_transfers(shop, trial, second, rng)
    return traded > 0


@inner_kernel
def _piece(shop: Shop, trial: Draft, charge: int) -> tuple[int, int]:
    """Where in `shop.members` the unbroken run of castings that has the charge starts and stops."""
    cast = shop.cast_of[charge]
    first = stop = shop.first_member[cast]
    is_found = False
    while stop < shop.first_member[cast + 1]:
        if trial.lifted[BREAK, shop.members[stop]]:
            if is_found:
                break
            first = stop
        is_found |= shop.members[stop] == charge
        stop += 1
    return first, stop


@inner_kernel
def _shift_charge(shop: Shop, trial: Draft, charge: int, shift: float) -> None:
    for op in range(shop.first_op[charge], shop.first_op[charge + 1]):
        trial.start[op] = max(0.0, trial.start[op] + shift)


@inner_kernel
def _move_cast(
    shop: Shop, pins: Pins, trial: Draft, charge: int, shift: float, rng: np.random.Generator
) -> bool:
    """A cast moves in time, or to another caster or place. The casts that then follow it make room."""
    if shop.cast_of[charge] == NONE:
        return False
    first, stop = _piece(shop, trial, charge)
    head = last_op(shop.first_op, shop.members[first])
    tail = last_op(shop.first_op, shop.members[stop - 1])
    if not np.isnan(pins.pinned[head]):
        return False
    here = trial.machine[head]
    there = random_machine(shop, head, rng) if rng.random() < 0.5 else here
    for member in range(first, stop):
        if shop.time[last_op(shop.first_op, shop.members[member]), there] == np.inf:
            return False
    begins = trial.start[head]
    length = trial.start[tail] + shop.time[tail, there] - begins + shop.setup[0, shop.cast_of[charge]]
    target = begins + shift
    if there != here or (shop.free_cast_order and rng.random() < 0.5):
        target = _new_place(shop, pins, trial, first, stop, there, rng)
    leaves = there != here or target != begins + shift
    for member, other in enumerate(shop.members):
        casting = last_op(shop.first_op, other)
        at = trial.start[casting]
        if first <= member < stop:
            _put(shop, trial.machine, casting, there)
            _fit_transfers(shop, trial, other, rng)
            _shift_charge(shop, trial, other, target - begins)
        elif trial.machine[casting] == here and at > begins and not leaves:
            _shift_charge(shop, trial, other, shift)
        elif leaves:
            closes_up = trial.machine[casting] == here and at > begins
            makes_room = trial.machine[casting] == there and at >= target
            _shift_charge(shop, trial, other, length * (int(makes_room) - int(closes_up)))
    if leaves and there == here and target > begins:
        for member in range(first, stop):
            _shift_charge(shop, trial, shop.members[member], -length)
    return True


@inner_kernel
def _new_place(
    shop: Shop, pins: Pins, trial: Draft, first: int, stop: int, there: int, rng: np.random.Generator
) -> float:
    """When a cast would start on a caster: after a random one of its casts, or after the one that it must."""
    after = NONE
    seen = 1
    earliest = pins.ready[last_op(shop.first_op, shop.members[first]), there]
    for member, charge in enumerate(shop.members):
        casting = last_op(shop.first_op, charge)
        if first <= member < stop or trial.machine[casting] != there:
            continue
        head, end = _piece(shop, trial, charge)
        if member < end - 1:
            continue
        if not np.isnan(pins.pinned[last_op(shop.first_op, shop.members[head])]):
            earliest = max(earliest, trial.start[casting] + shop.time[casting, there] / 2)
        elif shop.free_cast_order:
            seen += 1
            after = casting if rng.random() * seen < 1 else after
        elif member < first:
            after = casting
    return earliest if after == NONE else max(earliest, trial.start[after] + shop.time[after, there] / 2)


@inner_kernel
def _move_break(shop: Shop, pins: Pins, trial: Draft, rng: np.random.Generator) -> bool:
    """A break that the past has not forced comes one charge sooner or later."""
    place = NONE
    seen = 0
    for member, charge in enumerate(shop.members):
        if trial.lifted[BREAK, charge] and not pins.broken[charge]:
            seen += 1
            place = member if rng.random() * seen < 1 else place
    other = place + (1 if rng.random() < 0.5 else -1)
    if place == NONE or not 0 <= other < len(shop.members):
        return False
    charge = shop.members[other]
    if pins.follows[charge] == NONE or trial.lifted[BREAK, charge]:
        return False
    crosses = last_op(shop.first_op, shop.members[min(place, other)])
    caster = trial.machine[last_op(shop.first_op, shop.members[place if other < place else place - 1])]
    if not np.isnan(pins.pinned[crosses]) or shop.time[crosses, caster] == np.inf:
        return False
    _put(shop, trial.machine, crosses, caster)
    _fit_transfers(shop, trial, shop.charge_of[crosses], rng)
    trial.lifted[BREAK, shop.members[place]] = False
    trial.lifted[BREAK, charge] = True
    return True


@inner_kernel
def _restore(shop: Shop, pins: Pins, trial: Draft, op: int, rng: np.random.Generator) -> bool:
    """A step, or its whole charge, goes back to the machine that the crew was told, and perhaps the time."""
    charge = shop.charge_of[op]
    whole = rng.random() < 0.5
    in_time = rng.random() < 0.7
    is_done = False
    for own in range(shop.first_op[charge] if whole else op, shop.first_op[charge + 1] if whole else op + 1):
        told = pins.told_machine[own]
        if told == NONE or shop.time[own, told] == np.inf or _is_on_caster(shop, own):
            continue
        is_done |= told != trial.machine[own] or (
            in_time and abs(trial.start[own] - pins.told_start[own]) > 0.01
        )
        _put(shop, trial.machine, own, told)
        if in_time:
            trial.start[own] = pins.told_start[own] + AFTER_DOWNTIME
    _fit_transfers(shop, trial, charge, rng)
    return is_done
