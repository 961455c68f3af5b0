"""Backward placement, the decoder of `best`: the charge that is cast last is placed first.

Each charge goes from its casting back to its first step, with the least waiting. Where it must still wait,
its casting is slowed or its cast is moved. Times here count backward from the end of the schedule.
"""

from typing import NamedTuple

import numpy as np

from scc_kit.timing.arrays import last_op
from scc_kit.timing.backward.free_time import ROOT, Bookings, quickest_route
from scc_kit.timing.backward.genes import Genome
from scc_kit.timing.jit import inner_kernel, kernel
from scc_kit.timing.shop import NONE, Shop, release_of


class Placement(NamedTuple):
    machine: np.ndarray  # by operation
    enters: np.ndarray  # when it takes its machine
    leaves: np.ndarray
    length: np.ndarray  # it is processed just before it leaves
    turns: np.ndarray  # the charges, in the order of placing
    ready: np.ndarray  # by charge: when its caster was ready for it
    excess: np.ndarray  # by charge: by how much it breaks its cast or its sojourn limit


class Queues(NamedTuple):
    """Each caster has a queue of batches, and the charges without a cast have the last queue."""

    batch: np.ndarray  # by queue: the one that is being placed, or NONE
    done: np.ndarray  # by queue: how many of that batch's charges are placed
    free: np.ndarray  # by queue: when its caster is free
    before: np.ndarray  # by batch: the one that is cast before it, and so is placed after it


def empty_placement(shop: Shop) -> Placement:
    ops = len(shop.charge_of)
    charges = len(shop.cast_of)
    turns = np.full(charges, NONE, np.int64)
    enters, leaves, length = np.zeros((3, ops))
    return Placement(np.full(ops, NONE, np.int64), enters, leaves, length, turns, *np.zeros((2, charges)))


@kernel
def place(
    shop: Shop,
    genes: Genome,
    bookings: Bookings,
    labels: np.ndarray,
    placed: Placement,
    known: Placement,
    changed: int,
) -> None:
    """Decodes `genes` into `placed`.

    `known` is the placement of genes that differ first in the turn `changed`, or in a caster's timing.
    It is copied for as long as the two agree.
    """
    _book_downtime(shop, bookings, genes.horizon[0])
    count = len(shop.unit) + 1
    before = np.empty(len(genes.sequence), np.int64)
    queues = Queues(np.full(count, NONE, np.int64), np.zeros(count, np.int64), np.zeros(count), before)
    for batch in genes.sequence:
        before[batch] = queues.batch[genes.caster[batch]]
        queues.batch[genes.caster[batch]] = batch
    in_use = np.flatnonzero(queues.batch != NONE)
    for turn in range(len(shop.cast_of)):
        queue, charge, ready = _next_charge(shop, genes, queues, in_use)
        caster = genes.caster[queues.batch[queue]]
        casting = last_op(shop.first_op, charge)
        moved = caster != NONE and known.machine[casting] != caster
        if moved or known.turns[turn] != charge or known.ready[charge] != ready:
            changed = min(changed, turn)
        if turn < changed:
            _copy_charge(shop, placed, known, charge)
        else:
            last = quickest_route(shop, genes, bookings, labels, charge, caster, ready)
            slides = queues.done[queue] == 0
            placed.excess[charge] = _settle(shop, labels, last, genes.patience[charge], ready, slides, placed)
        placed.turns[turn] = charge
        placed.ready[charge] = ready
        _book_charge(shop, bookings, placed, charge)
        _advance(shop, queues, queue, placed.leaves[casting])


@inner_kernel
def _next_charge(shop: Shop, genes: Genome, queues: Queues, in_use: np.ndarray) -> tuple[int, int, float]:
    """The queue whose charge is due first, that charge, and when its caster is ready for it."""
    chosen = NONE, NONE, 0.0
    soonest = np.inf
    for queue in in_use:
        batch = queues.batch[queue]
        if batch == NONE:
            continue
        if batch < len(shop.setup):
            charge = shop.members[shop.first_member[batch + 1] - 1 - queues.done[queue]]
            ready = queues.free[queue] + (genes.pause[batch] if queues.done[queue] == 0 else 0.0)
            due = ready + shop.time[last_op(shop.first_op, charge), queue]
        else:
            charge = genes.loose[batch]
            ready = genes.pause[batch]
            due = max(ready, queues.free[queue])
        if due - genes.priority[charge] < soonest:
            soonest = due - genes.priority[charge]
            chosen = queue, charge, ready
    return chosen


@inner_kernel
def _advance(shop: Shop, queues: Queues, queue: int, free: float) -> None:
    """Counts a charge as placed. After a batch's last, the queue moves on to the next batch and its setup."""
    batch = queues.batch[queue]
    is_cast = batch < len(shop.setup)
    queues.free[queue] = free
    queues.done[queue] += 1
    if not is_cast or queues.done[queue] == shop.first_member[batch + 1] - shop.first_member[batch]:
        queues.batch[queue] = queues.before[batch]
        queues.done[queue] = 0
        if is_cast and queues.before[batch] != NONE:
            queues.free[queue] += shop.setup[queues.before[batch], batch]


@inner_kernel
def _book(bookings: Bookings, unit: int, since: float, until: float) -> None:
    begin, end, used = bookings
    slot = used[unit]
    used[unit] += 1
    while begin[unit, slot - 1] > since:
        begin[unit, slot] = begin[unit, slot - 1]
        end[unit, slot] = end[unit, slot - 1]
        slot -= 1
    begin[unit, slot] = since
    end[unit, slot] = until


@inner_kernel
def _book_downtime(shop: Shop, bookings: Bookings, horizon: float) -> None:
    """Empties the bookings, but for the downtime of a schedule that ends at `horizon`."""
    for unit in range(shop.units):
        bookings.used[unit] = 1
    for here, unit in enumerate(shop.unit):
        for window in range(shop.first_window[here], shop.first_window[here + 1]):
            if shop.windows[window, 0] < horizon:
                since = max(0.0, horizon - shop.windows[window, 1])
                _book(bookings, unit, since, horizon - shop.windows[window, 0])


@inner_kernel
def _book_charge(shop: Shop, bookings: Bookings, placed: Placement, charge: int) -> None:
    for op in range(shop.first_op[charge], shop.first_op[charge + 1]):
        here = placed.machine[op]
        if here != NONE:
            _book(bookings, shop.unit[here], placed.enters[op], placed.leaves[op])
            if shop.resource[op, here] != NONE:
                _book(
                    bookings,
                    shop.resource[op, here],
                    placed.leaves[op] - placed.length[op],
                    placed.leaves[op],
                )


@inner_kernel
def _copy_charge(shop: Shop, placed: Placement, known: Placement, charge: int) -> None:
    placed.excess[charge] = known.excess[charge]
    for op in range(shop.first_op[charge], shop.first_op[charge + 1]):
        _put(placed, op, known.machine[op], known.enters[op], known.leaves[op], known.length[op])


@inner_kernel
def _put(placed: Placement, op: int, machine: int, enters: float, leaves: float, length: float) -> None:
    placed.machine[op] = machine
    placed.enters[op] = enters
    placed.leaves[op] = leaves
    placed.length[op] = length


@inner_kernel
def _trace_back(shop: Shop, labels: np.ndarray, index: int, charge: int) -> tuple[int, float, float]:
    """Notes how late each step of the route to label `index` could leave, without delaying that label.

    Returns the label of the casting, the route's waiting, and the latest start of the sojourn.
    """
    labels[index].latest = labels[index].earliest
    labels[index].child = NONE
    sojourn_starts = labels[index].earliest - labels[index].length
    waiting = 0.0
    while labels[index].parent != ROOT:
        label = labels[index]
        parent = labels[label.parent]
        needs = label.length + shop.transport[label.machine, parent.machine]
        parent.latest = min(parent.latest, label.latest - needs)
        parent.child = index
        waiting += label.earliest - parent.earliest - needs
        if label.op == shop.sojourn_from[charge]:
            sojourn_starts = label.latest - label.length
        index = label.parent
    return index, waiting, sojourn_starts


@inner_kernel
def _settle(
    shop: Shop, labels: np.ndarray, last: int, patience: float, ready: float, slides: bool, placed: Placement
) -> float:
    """Gives times to the route that ends in label `last`, and returns its excess.

    A casting that `slides` keeps its length, as no charge of its cast follows it. Any other is stretched.
    """
    charge = shop.charge_of[labels[last].op]
    index, waiting, sojourn_starts = _trace_back(shop, labels, last, charge)
    label = casting = labels[index]
    longest = ready + shop.max_time[casting.op, casting.machine]
    wanted = max(casting.earliest + waiting - patience, sojourn_starts - shop.max_sojourn[charge])
    leaves = max(casting.earliest, min(wanted, casting.latest, np.inf if slides else longest))
    if casting.child != NONE and shop.blocking[labels[casting.child].machine]:
        child = labels[casting.child]
        leaves = max(leaves, child.opens - shop.transport[child.machine, casting.machine])
    enters = leaves - casting.length if slides else max(ready, casting.opens)
    excess = 0.0 if slides else enters - ready + max(0.0, leaves - longest)
    for op in range(shop.first_op[charge], casting.op):
        placed.machine[op] = NONE
    length = leaves - enters
    while True:
        _put(placed, label.op, label.machine, enters, leaves, length)
        if label.op == shop.sojourn_from[charge]:
            excess += max(0.0, leaves - length - placed.leaves[casting.op] - shop.max_sojourn[charge])
        if label.child == NONE:
            return excess
        arrives = leaves + shop.transport[labels[label.child].machine, label.machine]
        label = labels[label.child]
        length = label.length
        leaves = max(label.earliest, arrives + length)
        if label.child != NONE and shop.blocking[labels[label.child].machine]:
            leaves = max(leaves, label.latest)  # waiting here keeps the machines before it free
        enters = arrives if shop.blocking[label.machine] else leaves - length


@kernel
def real_times(shop: Shop, genes: Genome, placed: Placement, start: np.ndarray, end: np.ndarray) -> float:
    """Turns time the right way round, and returns by how much the schedule breaks the plan's rules."""
    needed = 0.0
    for op in range(len(start)):
        if placed.machine[op] != NONE:
            earliest = max(shop.available[placed.machine[op]], release_of(shop, op))
            needed = max(needed, placed.leaves[op] + earliest)
    horizon = max(needed, genes.horizon[0])
    excess = horizon - genes.horizon[0] if len(shop.windows) else 0.0
    for op in range(len(start)):
        start[op] = horizon - placed.leaves[op] if placed.machine[op] != NONE else 0.0
        end[op] = start[op] + placed.length[op]
    for charge in range(len(shop.cast_of)):
        excess += placed.excess[charge] + max(
            0.0, end[last_op(shop.first_op, charge)] - shop.deadline[charge]
        )
    return excess
