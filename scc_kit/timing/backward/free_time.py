"""The quickest way for one charge through the free time that the others have left.

Time runs backward here, from the end of the schedule, so the search goes from the casting to the first step.
A step is entered at its real end, and left at its real start. The method is safe-interval path planning
(Phillips and Likhachev 2011): in each stretch of free time, only the earliest arrival matters.
"""

from typing import NamedTuple

import numpy as np

from scc_kit.timing.arrays import last_op
from scc_kit.timing.backward.genes import Genome
from scc_kit.timing.jit import inner_kernel, kernel
from scc_kit.timing.shop import DEVIATION_TERM, NONE, Shop

INSTANT = 1e-4  # a step of no length takes this long here, so that every order is strict
CLOSE = 1e-7
GAPS_TRIED = 3  # on each machine of a plant with blocking, besides the open one at the far end
BEST_FIT = 1e-5  # between equal arrivals, prefer the one that leaves less idle time behind it

# A label says that a step can leave a machine at any time from `earliest` to `latest`.
LABEL = np.dtype(
    [(name, np.int32) for name in ("op", "machine", "parent", "child")]
    + [(name, np.float64) for name in ("length", "opens", "earliest", "latest", "rank")]
)
ROOT = 0  # the label of the moment at which the caster is ready


class Bookings(NamedTuple):
    """The busy times of each unit, sorted. The first is a mark that ends at time zero."""

    begin: np.ndarray
    end: np.ndarray
    used: np.ndarray


class Visit(NamedTuple):
    """An operation on one machine, which may follow any of labels[first_parent:stop_parent]."""

    op: int
    machine: int
    length: float
    first_parent: int
    stop_parent: int


def workspace(shop: Shop) -> tuple[Bookings, np.ndarray]:
    """Bookings and labels with room for any schedule of the shop."""
    uses = np.concatenate([shop.unit[shop.options], shop.resource[shop.resource != NONE]])
    slots = (shop.units, np.bincount(uses).max() + len(shop.windows) + 1)
    options = np.diff(shop.first_option)
    options = options * np.where(shop.transfer, np.roll(options, -1), 1)
    labels = 1 + (GAPS_TRIED + 1) * np.add.reduceat(options, shop.first_op[:-1]).max()
    bookings = Bookings(np.full(slots, -np.inf), np.zeros(slots), np.ones(shop.units, np.int64))
    return bookings, np.zeros(labels, LABEL)


@kernel
def quickest_route(
    shop: Shop, genes: Genome, bookings: Bookings, labels: np.ndarray, charge: int, caster: int, ready: float
) -> int:
    """Fills `labels` step by step, and returns the best one of the charge's first step."""
    casting = last_op(shop.first_op, charge)
    can_block = bool(shop.blocking.any())
    root = labels[ROOT]
    root.earliest = root.rank = ready
    root.latest = np.inf
    made = ROOT + 1
    layer = layer_before = ROOT  # where the labels of the last two steps start
    for op in range(casting, shop.first_op[charge] - 1, -1):
        group = layer_before if op < casting and shop.transfer[op + 1] else layer
        layer_before = layer
        layer = made
        forced = NONE if op < casting and shop.same_machine[op + 1] else genes.machine[op]
        pace = 0.0 if shop.weights[DEVIATION_TERM] > 0 else -1.0
        if op == casting:
            forced = forced if caster == NONE else caster
            pace = genes.pace[charge]
        while group < layer:
            # Whether a transfer takes place depends on both its ends, so it keeps its origins apart.
            group_end = group + 1 if shop.transfer[op] else layer
            while group_end < layer and labels[group_end].machine == labels[group].machine:
                group_end += 1
            for option in range(shop.first_option[op], shop.first_option[op + 1]):
                here = shop.options[option]
                if forced in (NONE, here):
                    visit = Visit(op, here, _length(shop, op, here, pace), group, group_end)
                    made = _add_labels(shop, bookings, labels, made, visit, can_block)
            group = group_end
    best = layer
    for index in range(layer + 1, made):
        if labels[index].rank < labels[best].rank:
            best = index
    return best


@inner_kernel
def _length(shop: Shop, op: int, here: int, pace: float) -> float:
    length = shop.time[op, here]
    if pace != 0:
        limit = shop.max_time[op, here] if pace > 0 else shop.min_time[op, here]
        length += abs(pace) * (limit - length)
    return max(length, INSTANT)


@inner_kernel
def _add_labels(
    shop: Shop, bookings: Bookings, labels: np.ndarray, made: int, visit: Visit, can_block: bool
) -> int:
    """Adds a label for each stretch of free time that is worth trying, and returns how many there are now."""
    unit = shop.unit[visit.machine]
    resource = shop.resource[visit.op, visit.machine]
    since = opens = 0.0
    last_gap = made + GAPS_TRIED
    while True:
        parent, travel = _best_parent(shop, labels, visit, opens)
        if parent == NONE:
            return made
        since = max(since, labels[parent].earliest + travel)
        opens, closes = _free_time(bookings, unit, since, visit.length)
        since = max(since, opens)
        if resource != NONE:
            supplied, until = _free_time(bookings, resource, since, visit.length)
            if supplied > since:
                since = supplied
                continue
            closes = min(closes, until)
        if shop.blocking[visit.machine] and labels[parent].latest + travel < opens - CLOSE:
            continue
        label = labels[made]
        label.op, label.machine, label.length = visit[:3]
        label.parent = parent
        label.opens = opens
        label.earliest = since + visit.length
        label.latest = closes
        label.rank = label.earliest + BEST_FIT * (since - opens)
        made += 1
        if closes == np.inf or not can_block:  # if nothing blocks, the first free time is always the best
            return made
        since = closes
        if made == last_gap:
            since = bookings.end[unit, bookings.used[unit] - 1]
            if resource != NONE:
                since = max(since, bookings.end[resource, bookings.used[resource] - 1])


@inner_kernel
def _best_parent(shop: Shop, labels: np.ndarray, visit: Visit, opens: float) -> tuple[int, float]:
    """The label from which the visit arrives first in free time that `opens` then, and its transport time."""
    if visit.first_parent == ROOT:
        return ROOT, 0.0
    op, here = visit[:2]
    parent = NONE
    rank = np.inf
    for index in range(visit.first_parent, visit.stop_parent):
        label = labels[index]
        travel = shop.transport[here, label.machine]
        if label.rank + travel >= rank or (shop.same_machine[op + 1] and label.machine != here):
            continue
        if shop.blocking[here] and label.latest + travel < opens - CLOSE:
            continue
        if shop.transfer[op + 1]:
            lifted = label.op == op + 1
            target = shop.line[labels[label.parent].machine if lifted else label.machine]
            if lifted == (target != NONE and target == shop.line[here]):
                continue
        parent = index
        rank = label.rank + travel
    return parent, 0.0 if parent == NONE else shop.transport[here, labels[parent].machine]


@inner_kernel
def _free_time(bookings: Bookings, unit: int, since: float, length: float) -> tuple[float, float]:
    """When the first stretch of free time opens and closes that has room for `length` after `since`."""
    slot = bookings.used[unit] - 1
    closes = np.inf
    found = 0.0, np.inf
    while True:
        if max(bookings.end[unit, slot], since) + length <= closes + CLOSE:
            found = bookings.end[unit, slot], closes
        closes = bookings.begin[unit, slot]
        if closes < since + length - CLOSE:
            return found
        slot -= 1
