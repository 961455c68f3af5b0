"""The quickest way for one charge through the free time that the others have left.

Time runs backward here, from the end of the schedule, so the search goes from the casting to the first step.
A step is entered at its real end, and left at its real start. The method is safe-interval path planning
(Phillips and Likhachev 2011): in each stretch of free time, only the earliest arrival matters.
"""

from typing import NamedTuple

import numpy as np

from scc_kit.timing.backward.genes import Genome
from scc_kit.timing.jit import kernel
from scc_kit.timing.shop import NONE, Shop

INSTANT = 1e-4  # a step of no length takes this long here, so that every order is strict
CLOSE = 1e-7
GAPS_TRIED = 3  # on each machine of a plant with blocking, besides the open one at the far end
BEST_FIT = 1e-5  # between equal arrivals, prefer the one that leaves less idle time behind it

# A label says that a step can leave a machine at any time from `earliest` to `latest`.
LABEL = np.dtype(
    [(name, np.int32) for name in ("op", "machine", "parent", "child")]
    + [(name, np.float64) for name in ("length", "opens", "earliest", "latest", "rank")]
)


class Bookings(NamedTuple):
    """The busy times of each unit, sorted. The first is a mark that ends at time zero."""

    begin: np.ndarray
    end: np.ndarray
    used: np.ndarray


def workspace(shop: Shop) -> tuple[Bookings, np.ndarray]:
    """Bookings and labels with room for any schedule of the shop."""
    uses = np.concatenate([shop.unit[shop.options], shop.resource[shop.resource != NONE]])
    slots = (shop.units, np.bincount(uses).max() + len(shop.windows) + 1)
    options = np.diff(shop.first_option)
    options = options * np.where(shop.transfer, np.roll(options, -1), 1)
    labels = 1 + (GAPS_TRIED + 1) * np.add.reduceat(options, shop.first_op[:-1]).max()
    return Bookings(np.full(slots, -np.inf), np.zeros(slots), np.ones(shop.units, np.int64)), np.zeros(
        labels, LABEL
    )


@kernel
def quickest_route(
    shop: Shop, genes: Genome, bookings: Bookings, labels: np.ndarray, charge: int, caster: int, ready: float
) -> int:
    """Fills `labels` step by step, and returns the best one of the charge's first step."""
    begin, end, used = bookings
    transport, line, blocking, transfer = shop.transport, shop.line, shop.blocking, shop.transfer
    first, casting = shop.first_op[charge], shop.first_op[charge + 1] - 1
    can_block = blocking.any()  # if nothing blocks, the first free time on a machine is always the best

    def free_time(unit: int, since: float, length: float) -> tuple[float, float]:
        slot, closes, opens, until = used[unit] - 1, np.inf, 0.0, np.inf
        while True:
            if max(end[unit, slot], since) + length <= closes + CLOSE:
                opens, until = end[unit, slot], closes
            closes = begin[unit, slot]
            if closes < since + length - CLOSE:
                return opens, until
            slot -= 1

    root = labels[0]
    root.earliest, root.latest, root.rank, root.machine = ready, np.inf, ready, 0
    made, layer, layer_before = 1, 0, 0  # the labels of the step last done start at `layer`
    for op in range(casting, first - 1, -1):
        after_transfer, stays = op < casting and transfer[op + 1], op < casting and shop.same_machine[op + 1]
        group, layer_before, layer = layer_before if after_transfer else layer, layer, made
        forced = caster if op == casting and caster != NONE else NONE if stays else genes.machine[op]
        while group < layer:
            # Whether a transfer takes place depends on both its ends, so it keeps its origins apart.
            group_end = group + 1 if transfer[op] else layer
            while group_end < layer and labels[group_end].machine == labels[group].machine:
                group_end += 1
            for option in range(shop.first_option[op], shop.first_option[op + 1]):
                here = shop.options[option]
                if forced != NONE and here != forced:
                    continue
                unit, resource, length = shop.unit[here], shop.resource[op, here], shop.time[op, here]
                pace = genes.pace[charge] if op == casting else 0.0 if shop.weights[2] > 0 else -1.0
                if pace != 0:
                    limit = shop.max_time[op, here] if pace > 0 else shop.min_time[op, here]
                    length += abs(pace) * (limit - length)
                length = max(length, INSTANT)
                since, opens, found = 0.0, 0.0, 0
                while True:
                    parent, rank, arrives, leaves_by = NONE, np.inf, 0.0, 0.0
                    for index in range(group, group_end):
                        label = labels[index]
                        travel = transport[here, label.machine] if op < casting else 0.0
                        if label.rank + travel >= rank or (stays and label.machine != here):
                            continue
                        if blocking[here] and label.latest + travel < opens - CLOSE:
                            continue
                        if after_transfer:
                            lifted = label.op == op + 1
                            target = line[labels[label.parent].machine if lifted else label.machine]
                            if lifted == (target != NONE and target == line[here]):
                                continue
                        parent, rank = index, label.rank + travel
                        arrives, leaves_by = label.earliest + travel, label.latest + travel
                    if parent == NONE:
                        break
                    since = max(since, arrives)
                    opens, closes = free_time(unit, since, length)
                    since = max(since, opens)
                    if resource != NONE:
                        supplied, until = free_time(resource, since, length)
                        if supplied > since:
                            since = supplied
                            continue
                        closes = min(closes, until)
                    if blocking[here] and leaves_by < opens - CLOSE:
                        continue
                    label = labels[made]
                    label.op, label.machine, label.parent, label.length = op, here, parent, length
                    label.opens, label.earliest, label.latest = opens, since + length, closes
                    label.rank = since + length + BEST_FIT * (since - opens)
                    made, found = made + 1, found + 1
                    if closes == np.inf or not can_block:
                        break
                    since = closes
                    if found == GAPS_TRIED:
                        since = end[unit, used[unit] - 1]
                        if resource != NONE:
                            since = max(since, end[resource, used[resource] - 1])
            group = group_end
    best = layer
    for index in range(layer + 1, made):
        if labels[index].rank < labels[best].rank:
            best = index
    return best
