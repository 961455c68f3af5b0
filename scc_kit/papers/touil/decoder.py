"""From the order of casts to machines and an order of charges. The timing engine then finds the times.

The casters' queues are merged: the converters always make the charge that is needed soonest.
"""

from typing import NamedTuple

import numpy as np

from scc_kit.timing.jit import kernel
from scc_kit.timing.shop import NONE, Shop


class Merged(NamedTuple):
    machine: np.ndarray  # by operation
    order: np.ndarray  # the operations, for the engine
    makespan: float  # an estimate, which lets casts break
    culprit: int  # the cast that had opened last when one first broke among others, or NONE
    opened: float  # when the culprit began casting


@kernel
def merge(shop: Shop, casts: np.ndarray, caster: np.ndarray, release: np.ndarray, put_off: bool) -> Merged:
    """`casts` lists some or all casts in their order. `caster` and `release`, an earliest start, are by cast.

    A caster with time to spare is ready to cast slowly, so that the busiest need not. With `put_off` it is
    also ready to open its casts later.
    """
    first_op, first_option, options, members = shop.first_op, shop.first_option, shop.options, shop.members
    first_member, min_time, transport, setup = shop.first_member, shop.min_time, shop.transport, shop.setup
    max_time, max_sojourn, sojourn_from = shop.max_time, shop.max_sojourn, shop.sojourn_from
    machine, order, count = np.full(len(min_time), NONE), np.full(len(min_time), NONE), 0
    free = shop.available.copy()

    # By caster: its current cast, the next charge's place in `members`, and the work that is left.
    cast_at, member_at, left = np.full(len(free), NONE), np.full(len(free), NONE), np.zeros(len(free))
    cast_after = np.full(len(setup), NONE)
    lead = np.zeros(len(max_sojourn))  # by charge: about how long it takes to reach its caster
    for index in range(len(casts) - 1, -1, -1):
        cast = casts[index]
        here = caster[cast]
        if cast_at[here] != NONE:
            left[here] += setup[cast, cast_at[here]]
        cast_after[cast], cast_at[here], member_at[here] = cast_at[here], cast, first_member[cast]
        for member in range(first_member[cast], first_member[cast + 1]):
            charge, target = members[member], here
            left[here] += min_time[first_op[charge + 1] - 1, here]
            for op in range(first_op[charge + 1] - 2, first_op[charge] - 1, -1):
                origin = options[first_option[op]]
                lead[charge] += min_time[op, origin] + transport[origin, target]
                target = origin

    # By caster: the next casting starts at `wanted` at full speed, and breaks the cast after `latest`.
    wanted, latest, stretch = free.copy(), np.full(len(free), np.inf), np.zeros(len(free))
    makespan, culprit, opened = 0.0, NONE, 0.0
    youngest, youngest_start, alone = NONE, 0.0, True
    while True:
        finish = 0.0
        for other in range(len(free)):
            if cast_at[other] != NONE:
                wanted[other] = max(wanted[other], release[cast_at[other]])
                finish = max(finish, wanted[other] + left[other])
        here, soonest = NONE, np.inf
        for other in range(len(free)):
            if cast_at[other] != NONE:
                spare = finish - wanted[other] - left[other]
                if not (put_off and member_at[other] == first_member[cast_at[other]]):
                    spare = min(spare, stretch[other])
                needed = wanted[other] + spare - lead[members[member_at[other]]]
                if needed < soonest:
                    here, soonest = other, needed
        if here == NONE:
            return Merged(machine, order, makespan, culprit, opened)

        cast, charge = cast_at[here], members[member_at[here]]
        casting, origin, ready, too_cold = first_op[charge + 1] - 1, NONE, 0.0, np.inf
        for op in range(first_op[charge], casting):
            chosen, end = NONE, np.inf
            for option in range(first_option[op], first_option[op + 1]):
                target = options[option]
                arrival = ready if origin == NONE else ready + transport[origin, target]
                if max(arrival, free[target]) + min_time[op, target] < end:
                    chosen, end = target, max(arrival, free[target]) + min_time[op, target]
            if op == sojourn_from[charge]:
                end = max(end, wanted[here] - max_sojourn[charge])
                too_cold = end + max_sojourn[charge]
            machine[op], order[count], free[chosen] = chosen, op, end
            origin, ready, count = chosen, end, count + 1
        machine[casting], order[count], count = here, casting, count + 1
        start = max(wanted[here], ready if origin == NONE else ready + transport[origin, here])

        if member_at[here] == first_member[cast]:
            youngest, youngest_start, alone = cast, start, True
        alone = alone and cast == youngest
        if start > latest[here] + 1e-7 and culprit == NONE and not alone:
            culprit, opened = youngest, youngest_start
        fastest, slowest = min_time[casting, here], max_time[casting, here]
        wanted[here], latest[here] = start + fastest, max(start, min(latest[here], too_cold)) + slowest
        stretch[here], left[here] = slowest - fastest, left[here] - fastest
        makespan, free[here] = max(makespan, wanted[here]), wanted[here]
        member_at[here] += 1
        if member_at[here] == first_member[cast + 1]:
            cast_at[here], latest[here] = cast_after[cast], np.inf
            if cast_at[here] != NONE:
                member_at[here] = first_member[cast_at[here]]
                wanted[here] += setup[cast, cast_at[here]]
                left[here] -= setup[cast, cast_at[here]]
