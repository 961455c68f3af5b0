"""Backward placement, the decoder of `best`: the charge that is cast last is placed first.

Each charge goes from its casting back to its first step, with the least waiting. Where it must still wait,
its casting is slowed or its cast is moved. Times here count backward from the end of the schedule.
"""

from typing import Any, NamedTuple

import numpy as np

from scc_kit.timing.backward.free_time import Bookings, quickest_route
from scc_kit.timing.backward.genes import Genome
from scc_kit.timing.jit import kernel
from scc_kit.timing.shop import NONE, Shop


class Placement(NamedTuple):
    machine: np.ndarray  # by operation
    enters: np.ndarray  # when it takes its machine
    leaves: np.ndarray
    length: np.ndarray  # it is processed just before it leaves
    turns: np.ndarray  # the charges, in the order of placing
    ready: np.ndarray  # by charge: when its caster was ready for it
    excess: np.ndarray  # by charge: by how much it breaks its cast or its sojourn limit


def empty_placement(shop: Shop) -> Placement:
    ops, charges = len(shop.charge_of), len(shop.cast_of)
    machine, turns = np.full(ops, NONE, np.int64), np.full(charges, NONE, np.int64)
    return Placement(
        machine, np.zeros(ops), np.zeros(ops), np.zeros(ops), turns, np.zeros(charges), np.zeros(charges)
    )


@kernel
def _settle(
    shop: Shop, labels: np.ndarray, last: int, patience: float, ready: float, slides: bool, placed: Placement
) -> float:
    """Gives times to the route that ends in label `last`, and returns its excess.

    A casting that `slides` keeps its length, as no charge of its cast follows it. Any other is stretched.
    """
    charge = shop.charge_of[labels[last].op]
    index, waiting = last, 0.0
    labels[last].latest, labels[last].child = labels[last].earliest, NONE
    sojourn_starts = labels[last].earliest - labels[last].length
    while labels[index].parent != 0:  # how late each step could leave, without delaying the first
        label, parent = labels[index], labels[labels[index].parent]
        needs = label.length + shop.transport[label.machine, parent.machine]
        parent.latest, parent.child = min(parent.latest, label.latest - needs), index
        waiting += label.earliest - parent.earliest - needs
        if label.op == shop.sojourn_from[charge]:
            sojourn_starts = label.latest - label.length
        index = label.parent

    casting = labels[index]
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
        label = labels[index]
        placed.machine[label.op], placed.length[label.op] = label.machine, length
        placed.enters[label.op], placed.leaves[label.op] = enters, leaves
        if label.op == shop.sojourn_from[charge]:
            excess += max(0.0, leaves - length - placed.leaves[casting.op] - shop.max_sojourn[charge])
        index = label.child
        if index == NONE:
            return excess
        step = labels[index]
        arrives, length = leaves + shop.transport[step.machine, label.machine], step.length
        leaves = max(step.earliest, arrives + length)
        if step.child != NONE and shop.blocking[labels[step.child].machine]:
            leaves = max(leaves, step.latest)  # waiting here keeps the machines before it free
        enters = arrives if shop.blocking[step.machine] else leaves - length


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
    begin, end, used = bookings
    machines, casts = len(shop.unit), len(shop.setup)

    def book(unit: int, since: float, until: float) -> None:
        slot = used[unit]
        used[unit] += 1
        while begin[unit, slot - 1] > since:
            begin[unit, slot], end[unit, slot] = begin[unit, slot - 1], end[unit, slot - 1]
            slot -= 1
        begin[unit, slot], end[unit, slot] = since, until

    for unit in range(shop.units):
        used[unit] = 1
    for here in range(machines):
        for window in range(shop.first_window[here], shop.first_window[here + 1]):
            if shop.windows[window, 0] < genes.horizon[0]:
                since = max(0.0, genes.horizon[0] - shop.windows[window, 1])
                book(shop.unit[here], since, genes.horizon[0] - shop.windows[window, 0])

    # Each caster has a queue of lots, and the charges without a cast have the last queue.
    lot_at, lot_before = np.full(machines + 1, NONE, np.int64), np.empty(len(genes.sequence), np.int64)
    for lot in genes.sequence:
        lot_before[lot], lot_at[genes.caster[lot]] = lot_at[genes.caster[lot]], lot
    done, free = np.zeros(machines + 1, np.int64), np.zeros(machines + 1)
    queues: Any = np.flatnonzero(lot_at != NONE)
    for turn in range(len(shop.cast_of)):
        queue, charge, ready, soonest = NONE, NONE, 0.0, np.inf
        for other in queues:
            lot = lot_at[other]
            if lot == NONE:
                continue
            if lot < casts:
                candidate = shop.members[shop.first_member[lot + 1] - 1 - done[other]]
                since = free[other] + (genes.pause[lot] if done[other] == 0 else 0.0)
                due = since + shop.time[shop.first_op[candidate + 1] - 1, other]
            else:
                candidate, since = genes.loose[lot], genes.pause[lot]
                due = max(since, free[other])
            if due - genes.priority[candidate] < soonest:
                queue, charge, ready, soonest = other, candidate, since, due - genes.priority[candidate]
        lot, first, casting = lot_at[queue], shop.first_op[charge], shop.first_op[charge + 1] - 1
        moved = lot < casts and known.machine[casting] != genes.caster[lot]
        if moved or known.turns[turn] != charge or known.ready[charge] != ready:
            changed = min(changed, turn)
        if turn < changed:
            placed.excess[charge] = known.excess[charge]
            for op in range(first, casting + 1):
                placed.machine[op], placed.length[op] = known.machine[op], known.length[op]
                placed.enters[op], placed.leaves[op] = known.enters[op], known.leaves[op]
        else:
            last = quickest_route(shop, genes, bookings, labels, charge, genes.caster[lot], ready)
            slides = done[queue] == 0
            placed.excess[charge] = _settle(shop, labels, last, genes.patience[charge], ready, slides, placed)
        placed.turns[turn], placed.ready[charge] = charge, ready
        for op in range(first, casting + 1):
            here = placed.machine[op]
            if here != NONE:
                book(shop.unit[here], placed.enters[op], placed.leaves[op])
                if shop.resource[op, here] != NONE:
                    book(shop.resource[op, here], placed.leaves[op] - placed.length[op], placed.leaves[op])
        free[queue], done[queue] = placed.leaves[casting], done[queue] + 1
        if lot >= casts or done[queue] == shop.first_member[lot + 1] - shop.first_member[lot]:
            lot_at[queue], done[queue] = lot_before[lot], 0
            if lot < casts and lot_before[lot] != NONE:
                free[queue] += shop.setup[lot_before[lot], lot]


@kernel
def real_times(shop: Shop, genes: Genome, placed: Placement, start: np.ndarray, end: np.ndarray) -> float:
    """Turns time the right way round, and returns by how much the schedule breaks the plan's rules."""
    needed = 0.0
    for op in range(len(start)):
        if placed.machine[op] != NONE:
            needed = max(needed, placed.leaves[op] + shop.available[placed.machine[op]])
    horizon = max(needed, genes.horizon[0])
    excess = horizon - genes.horizon[0] if len(shop.windows) else 0.0
    for op in range(len(start)):
        start[op] = horizon - placed.leaves[op] if placed.machine[op] != NONE else 0.0
        end[op] = start[op] + placed.length[op]
    for charge in range(len(shop.cast_of)):
        excess += placed.excess[charge] + max(0.0, end[shop.first_op[charge + 1] - 1] - shop.deadline[charge])
    return excess
