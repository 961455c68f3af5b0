"""From the order of casts to machines and an order of charges. The timing engine then finds the times.

The casters' queues are merged: the converters always make the charge that is needed soonest.
"""

from typing import NamedTuple

import numpy as np

from scc_kit.timing.arrays import last_op
from scc_kit.timing.jit import inner_kernel, kernel
from scc_kit.timing.shop import NONE, Shop

# Where a caster stands: its cast, the next charge's place in `members`, and the work that is left.
# That charge starts at `wanted` at full speed, up to `stretch` later at ease, and after `latest` too late.
PROGRESS = np.dtype(
    [
        ("cast", int),
        ("member", int),
        ("left", float),
        ("wanted", float),
        ("stretch", float),
        ("latest", float),
    ]
)


class Merged(NamedTuple):
    machine: np.ndarray  # by operation
    order: np.ndarray  # the operations, for the engine
    makespan: float  # an estimate, which lets casts break
    culprit: int  # the cast that had opened last when one first broke among others, or NONE
    opened: float  # when the culprit began casting


@kernel
def _line_up(shop: Shop, casts: np.ndarray, caster: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each caster's progress at the start, each cast's successor, and about how long each member travels."""
    progress: np.ndarray = np.zeros(len(shop.available), PROGRESS)
    for here, own in enumerate(progress):
        own.cast, own.wanted, own.latest = NONE, shop.available[here], np.inf
    cast_after = np.full(len(shop.setup), NONE)
    lead = np.zeros(len(shop.members))
    for cast in casts[::-1]:
        own = progress[caster[cast]]
        if own.cast != NONE:
            own.left += shop.setup[cast, own.cast]
        cast_after[cast], own.cast, own.member = own.cast, cast, shop.first_member[cast]
        for member in range(own.member, shop.first_member[cast + 1]):
            casting, target = last_op(shop.first_op, shop.members[member]), caster[cast]
            own.left += shop.min_time[casting, target]
            for op in range(casting - 1, shop.first_op[shop.members[member]] - 1, -1):
                origin = shop.options[shop.first_option[op]]
                lead[member] += shop.min_time[op, origin] + shop.transport[origin, target]
                target = origin
    return progress, cast_after, lead


@inner_kernel
def _neediest(
    progress: np.ndarray, first_member: np.ndarray, lead: np.ndarray, release: np.ndarray, put_off: bool
) -> int:
    """The caster whose next charge must leave soonest, or NONE when all are done."""
    finish = 0.0
    for own in progress:
        if own.cast != NONE:
            own.wanted = max(own.wanted, release[own.cast])
            finish = max(finish, own.wanted + own.left)
    here, soonest = NONE, np.inf
    for other, own in enumerate(progress):
        if own.cast != NONE:
            spare = finish - own.wanted - own.left
            if not (put_off and own.member == first_member[own.cast]):
                spare = min(spare, own.stretch)
            needed = own.wanted + spare - lead[own.member]
            if needed < soonest:
                here, soonest = other, needed
    return here


@inner_kernel
def _send(
    shop: Shop, charge: int, here: int, wanted: float, free: np.ndarray, machine: np.ndarray
) -> tuple[float, float]:
    """Gives each step the machine that ends it first. Returns the earliest and the latest casting start."""
    origin, ready, too_cold = NONE, 0.0, np.inf
    for op in range(shop.first_op[charge], last_op(shop.first_op, charge)):
        end = np.inf
        for option in range(shop.first_option[op], shop.first_option[op + 1]):
            target = shop.options[option]
            arrival = ready if origin == NONE else ready + shop.transport[origin, target]
            done = max(arrival, free[target]) + shop.min_time[op, target]
            if done < end:
                machine[op], end = target, done
        if op == shop.sojourn_from[charge]:
            end = max(end, wanted - shop.max_sojourn[charge])
            too_cold = end + shop.max_sojourn[charge]
        origin = machine[op]
        ready = free[origin] = end
    return max(wanted, ready if origin == NONE else ready + shop.transport[origin, here]), too_cold


@kernel
def merge(shop: Shop, casts: np.ndarray, caster: np.ndarray, release: np.ndarray, put_off: bool) -> Merged:
    """`casts` lists some or all casts in their order. `caster` and `release`, an earliest start, are by cast.

    A caster with time to spare is ready to cast slowly, so that the busiest need not. With `put_off` it is
    also ready to open its casts later.
    """
    progress, cast_after, lead = _line_up(shop, casts, caster)
    machine, order, count = np.full(len(shop.time), NONE), np.full(len(shop.time), NONE), 0
    free = shop.available.copy()
    makespan, culprit, opened = 0.0, NONE, 0.0
    youngest, youngest_start, alone = NONE, 0.0, True
    while True:
        here = _neediest(progress, shop.first_member, lead, release, put_off)
        if here == NONE:
            return Merged(machine, order, makespan, culprit, opened)
        own = progress[here]
        cast, charge = own.cast, shop.members[own.member]
        start, too_cold = _send(shop, charge, here, own.wanted, free, machine)
        casting = last_op(shop.first_op, charge)
        machine[casting] = here
        for op in range(shop.first_op[charge], casting + 1):
            order[count], count = op, count + 1

        if own.member == shop.first_member[cast]:
            youngest, youngest_start, alone = cast, start, True
        alone = alone and cast == youngest
        if start > own.latest + 1e-7 and culprit == NONE and not alone:
            culprit, opened = youngest, youngest_start

        fastest, slowest = shop.min_time[casting, here], shop.max_time[casting, here]
        own.wanted = free[here] = start + fastest
        own.latest = max(start, min(own.latest, too_cold)) + slowest
        own.stretch = slowest - fastest
        own.left -= fastest
        own.member += 1
        makespan = max(makespan, own.wanted)
        if own.member == shop.first_member[cast + 1]:
            own.cast, own.latest = cast_after[cast], np.inf
            if own.cast != NONE:
                own.member = shop.first_member[own.cast]
                own.wanted += shop.setup[cast, own.cast]
                own.left -= shop.setup[cast, own.cast]
