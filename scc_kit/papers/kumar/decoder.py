"""Steps 1-9 of the paper, compiled: from a chromosome to a schedule at standard times."""

from typing import NamedTuple

import numpy as np

from scc_kit.timing.arrays import last_op, sort_by
from scc_kit.timing.jit import inner_kernel, kernel
from scc_kit.timing.shop import NONE, Shop, last_ops, release_of

TIE = 1e-9  # starts this close are equal


class StageIndex(NamedTuple):
    """What the decoder needs beside the shop."""

    op_at: np.ndarray  # by [stage before casting, charge]; NONE where the charge skips the stage
    fixed: np.ndarray  # by operation: the machine that it must take, such as its cast's caster, or NONE


class StagePlacement(NamedTuple):
    """Arrays by operation, but for `placed`, which lists the operations as the decoder placed them."""

    machine: np.ndarray
    placed: np.ndarray
    start: np.ndarray
    end: np.ndarray
    loose_start: np.ndarray  # the starts after step 8, with cast breaks


@inner_kernel
def _arrival(shop: Shop, out: StagePlacement, op: int, machine: int) -> float:
    """The paper's tau plus the transport. The operation before `op` is already placed."""
    if op == shop.first_op[shop.charge_of[op]]:
        return release_of(shop, op)
    return out.end[op - 1] + shop.transport[out.machine[op - 1], machine]


@inner_kernel
def _clear_of_downtime(shop: Shop, machine: int, start: float, length: float) -> float:
    for window in range(shop.first_window[machine], shop.first_window[machine + 1]):
        if start < shop.windows[window, 1] and start + length > shop.windows[window, 0] + TIE:
            start = shop.windows[window, 1]
    return start


@inner_kernel
def _start_on(shop: Shop, free: np.ndarray, out: StagePlacement, op: int, machine: int) -> float:
    start = max(free[machine], _arrival(shop, out, op, machine))
    return _clear_of_downtime(shop, machine, start, shop.time[op, machine])


@inner_kernel
def _earliest(
    shop: Shop, fixed: int, free: np.ndarray, out: StagePlacement, op: int, tied: np.ndarray
) -> int:
    """Puts the machines on which `op` can start first into `tied`, and counts them."""
    best, count = np.inf, 0
    for index in range(shop.first_option[op], shop.first_option[op + 1]):
        machine = shop.options[index]
        start = _start_on(shop, free, out, op, machine) if fixed in (NONE, machine) else np.inf
        if start < best - TIE:
            best, count = start, 0
        if start <= best + TIE:
            tied[count] = machine
            count += 1
    return count


@inner_kernel
def _place(shop: Shop, free: np.ndarray, out: StagePlacement, op: int, machine: int, done: int) -> int:
    """Places `op`, and the steps before casting that stay on its machine. Returns the new `done`."""
    charge = shop.charge_of[op]
    for step in range(op, last_op(shop.first_op, charge) + (shop.cast_of[charge] == NONE)):
        if step > op and not shop.same_machine[step]:
            break
        out.start[step] = out.loose_start[step] = _start_on(shop, free, out, step, machine)
        out.end[step] = free[machine] = out.start[step] + shop.time[step, machine]
        out.machine[step] = machine
        out.placed[done] = step
        done += 1
    return done


@inner_kernel
def _cast(shop: Shop, free: np.ndarray, out: StagePlacement, ops: np.ndarray, caster: int) -> None:
    """Steps 8 and 9 for one cast. Step 9 leaves its end alone, so the next cast need not wait for it."""
    for op in ops:
        out.start[op] = out.loose_start[op] = max(free[caster], _arrival(shop, out, op, caster))  # (17)
        out.end[op] = free[caster] = out.start[op] + shop.time[op, caster]  # (18), (19)
        out.machine[op] = caster
    for index in range(len(ops) - 2, -1, -1):
        op = ops[index]
        out.end[op] = out.start[ops[index + 1]]  # (20)
        out.start[op] = max(out.start[op], out.end[op] - shop.time[op, caster])  # (21), safe from rounding
    # A cast cannot pause, so the whole of it moves behind any downtime that it would meet.
    begin = out.start[ops[0]]
    delay = _clear_of_downtime(shop, caster, begin, free[caster] - begin) - begin
    for op in ops:
        out.start[op] += delay
        out.end[op] += delay
    free[caster] += delay


@kernel
def _casting(shop: Shop, fixed: np.ndarray, free: np.ndarray, out: StagePlacement) -> None:
    castings = out.placed[len(out.placed) - len(shop.members) :]
    for index, charge in enumerate(shop.members):
        castings[index] = last_op(shop.first_op, charge)
    previous_cast = np.full(len(free), NONE)
    for cast in range(len(shop.first_member) - 1):
        ops = castings[shop.first_member[cast] : shop.first_member[cast + 1]]
        caster = fixed[ops[0]]
        if previous_cast[caster] != NONE:
            free[caster] += shop.setup[previous_cast[caster], cast]  # (19)
        _cast(shop, free, out, ops, caster)
        previous_cast[caster] = cast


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
    free = shop.available.copy()  # step 1: the paper's mu
    tied = np.full(len(free), NONE)
    earliest_start = np.zeros(count)
    done = 0
    for stage, op_of in enumerate(layout.op_at):  # steps 2 and 7
        own_genes = genes[: (op_of != NONE).sum()] if every_stage else genes
        genes = genes[len(own_genes) * every_stage :]
        queue = np.array([op_of[charge] for charge in own_genes if op_of[charge] != NONE])
        if stage > 0 and not every_stage:  # step 3
            for op in queue:
                _earliest(shop, layout.fixed[op], free, out, op, tied)
                earliest_start[op] = np.rint(_start_on(shop, free, out, op, tied[0]) / TIE)
            sort_by(queue, earliest_start)
        for op in queue:  # steps 4 to 6
            choices = _earliest(shop, layout.fixed[op], free, out, op, tied)
            done = _place(shop, free, out, op, tied[int(ties[op] * choices)], done)
    _casting(shop, layout.fixed, free, out)
    return out


def excess(shop: Shop, decoded: StagePlacement) -> float:
    """The time by which a decoded schedule misses its deadlines and sojourn limits, in all."""
    last = last_ops(shop)
    late = decoded.end[last] - shop.deadline
    cold = decoded.start[last] - decoded.end[shop.sojourn_from] - shop.max_sojourn
    return float(late.clip(0).sum() + cold.clip(0).sum())
