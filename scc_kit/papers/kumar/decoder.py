"""Steps 1-9 of the paper, compiled: from a chromosome to a schedule at standard times."""

from typing import NamedTuple

import numpy as np

from scc_kit.timing.jit import kernel
from scc_kit.timing.shop import NONE, Shop

TIE = 1e-9  # starts this close are equal


class StageIndex(NamedTuple):
    """What the decoder needs beside the shop."""

    op_at: np.ndarray  # by [stage before casting, charge]; NONE where the charge skips the stage
    fixed: np.ndarray  # by operation: its cast's caster if it must run there, or NONE


class StagePlacement(NamedTuple):
    """Arrays by operation, but for `placed`, which lists the operations as the decoder placed them."""

    machine: np.ndarray
    placed: np.ndarray
    start: np.ndarray
    end: np.ndarray
    loose_start: np.ndarray  # the starts after step 8, with cast breaks


@kernel
def _clear_of_downtime(windows: np.ndarray, start: float, length: float) -> float:
    for window in range(len(windows)):
        if start < windows[window, 1] and start + length > windows[window, 0] + TIE:
            start = windows[window, 1]
    return start


@kernel
def _before_casting(
    shop: Shop,
    layout: StageIndex,
    genes: np.ndarray,
    every_stage: bool,
    ties: np.ndarray,
    out: StagePlacement,
) -> tuple[np.ndarray, int]:
    """Steps 1-7. Returns when each machine is free, and how many operations are placed."""
    machine, placed, start, end = out.machine, out.placed, out.start, out.end
    op_at, fixed = layout
    first_op, first_option, options, time = shop.first_op, shop.first_option, shop.options, shop.time
    transport, first_window, windows = shop.transport, shop.first_window, shop.windows
    charges = len(shop.cast_of)
    free, ready, at = shop.available.copy(), np.zeros(charges), np.full(charges, NONE)  # step 1: mu and tau
    queue, keys, tied = np.empty(charges, np.int64), np.empty(charges), np.empty(len(free), np.int64)

    def start_on(step: int, option: int, ladle: int) -> float:
        arrival = ready[ladle] + (0.0 if at[ladle] == NONE else transport[at[ladle], option])
        moment = max(free[option], arrival)
        if first_window[option] < first_window[option + 1]:
            own = windows[first_window[option] : first_window[option + 1]]
            moment = _clear_of_downtime(own, moment, time[step, option])
        return moment if fixed[step] == NONE or fixed[step] == option else np.inf

    done = gene = 0
    for stage in range(len(op_at)):  # steps 2 and 7
        # Step 3. An insertion sort keeps equals in the chromosome's order.
        waiting, visitors = 0, (op_at[stage] != NONE).sum() if every_stage else charges
        for charge in genes[gene : gene + visitors]:
            op, key, slot = op_at[stage, charge], np.inf, waiting
            if op == NONE:
                continue
            if stage > 0 and not every_stage:
                for index in range(first_option[op], first_option[op + 1]):
                    key = min(key, start_on(op, options[index], charge))
            while slot > 0 and keys[slot - 1] > key + TIE:
                queue[slot], keys[slot], slot = queue[slot - 1], keys[slot - 1], slot - 1
            queue[slot], keys[slot], waiting = charge, key, waiting + 1
        gene += visitors if every_stage else 0
        for charge in queue[:waiting]:  # steps 4 and 6
            op, best, found = op_at[stage, charge], np.inf, 0
            for index in range(first_option[op], first_option[op + 1]):  # step 5
                begin = start_on(op, options[index], charge)
                if begin < best - TIE:
                    best, found = begin, 0
                if begin <= best + TIE:
                    tied[found], found = options[index], found + 1
            chosen = tied[int(ties[op] * found)]
            for own_op in range(op, first_op[charge + 1] - (shop.cast_of[charge] != NONE)):
                if own_op > op and not shop.same_machine[own_op]:
                    break
                start[own_op] = start_on(own_op, chosen, charge)
                end[own_op] = start[own_op] + time[own_op, chosen]
                free[chosen], ready[charge], at[charge] = end[own_op], end[own_op], chosen
                machine[own_op], placed[done], done = chosen, own_op, done + 1
    return free, done


@kernel
def _casting(shop: Shop, fixed: np.ndarray, free: np.ndarray, done: int, out: StagePlacement) -> None:
    """Steps 8 and 9. Step 9 leaves a cast's end alone, so each cast can take both before the next."""
    machine, placed, start, end, loose_start = out
    previous_cast = np.full(len(free), NONE)
    for cast in range(len(shop.first_member) - 1):
        members = shop.members[shop.first_member[cast] : shop.first_member[cast + 1]]
        caster, first = fixed[shop.first_op[members[0] + 1] - 1], done
        if previous_cast[caster] != NONE:
            free[caster] += shop.setup[previous_cast[caster], cast]  # (19)
        for charge in members:
            op, arrival = shop.first_op[charge + 1] - 1, 0.0
            if op > shop.first_op[charge]:
                arrival = end[op - 1] + shop.transport[machine[op - 1], caster]
            start[op] = loose_start[op] = max(free[caster], arrival)  # (17)
            end[op] = free[caster] = start[op] + shop.time[op, caster]  # (18), (19)
            machine[op], placed[done], done = caster, op, done + 1
        for index in range(done - 2, first - 1, -1):
            op = placed[index]
            end[op] = start[placed[index + 1]]  # (20)
            start[op] = max(start[op], end[op] - shop.time[op, caster])  # (21); max() guards against rounding
        # A cast cannot pause, so the whole of it moves behind any downtime that it would meet.
        windows, begin = (
            shop.windows[shop.first_window[caster] : shop.first_window[caster + 1]],
            start[placed[first]],
        )
        delay = _clear_of_downtime(windows, begin, free[caster] - begin) - begin
        for op in placed[first:done]:
            start[op] += delay
            end[op] += delay
        free[caster], previous_cast[caster] = free[caster] + delay, cast


@kernel
def decode(
    shop: Shop, layout: StageIndex, genes: np.ndarray, every_stage: bool, ties: np.ndarray
) -> StagePlacement:
    """`genes` is one order of all charges, or with `every_stage` the stages' orders one after another.

    `ties[op]`, in [0, 1), picks among the machines on which the operation can start equally early.
    """
    count = len(shop.charge_of)
    out = StagePlacement(
        np.full(count, NONE), np.full(count, NONE), np.zeros(count), np.zeros(count), np.zeros(count)
    )
    free, done = _before_casting(shop, layout, genes, every_stage, ties, out)
    for op in range(count):
        out.loose_start[op] = out.start[op]
    _casting(shop, layout.fixed, free, done, out)
    return out


def excess(shop: Shop, decoded: StagePlacement) -> float:
    """The time by which a decoded schedule misses its deadlines and sojourn limits, in all."""
    last = shop.first_op[1:] - 1
    late = decoded.end[last] - shop.deadline
    cold = decoded.start[last] - decoded.end[shop.sojourn_from] - shop.max_sojourn
    return float(late.clip(0).sum() + cold.clip(0).sum())
