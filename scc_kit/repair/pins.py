"""The remainder as arrays: a shop for the timing engine, and what the past and the old schedule add to it."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from scc_kit.repair.remainder import Remainder
from scc_kit.timing.shop import NONE, Shop, last_ops, shop_of

# The rules that a repair may give up, each for one charge.
BREAK = 0  # it is cast straight after the charge before it
SOJOURN = 1
DEADLINE = 2
LEAVE = 3  # it is off the blocking machine of its anchor in time
ASIDE = 4  # nothing else uses that machine before it has gone on
KINDS = 5


class Pins(NamedTuple):
    # by operation
    pinned: np.ndarray  # the start of an anchor; nan for an open operation
    told_machine: np.ndarray
    told_start: np.ndarray  # nan if the crew has not been told
    told_length: np.ndarray  # the same
    ready: np.ndarray  # by [operation, machine]: the earliest start
    # by charge
    follows: np.ndarray  # the charge before it in its cast, or NONE
    broken: np.ndarray  # whether the past has broken its cast before it
    sojourn_from: np.ndarray  # an operation, or NONE for time zero
    limit: np.ndarray  # by [kind, charge], for SOJOURN, DEADLINE and LEAVE; infinite if none
    # by unit
    keeper: np.ndarray  # the anchor that has it, or NONE
    last_casting: np.ndarray  # the anchor that a caster cast last, or NONE
    past_end: float


class Draft(NamedTuple):
    """A repair without its times. As in `best.polish`, the starts give orders and the sides of downtime."""

    machine: np.ndarray
    start: np.ndarray
    lifted: np.ndarray  # by [kind, charge]: whether that rule is given up


def copied(draft: Draft) -> Draft:
    return Draft(*(array.copy() for array in draft))


def shop_for(remainder: Remainder) -> Shop:
    """Its casts do not narrow the casters, as the rest of a broken one may go elsewhere."""
    shop = shop_of(remainder.as_plan(remainder.jobs.values()))
    number = {name: index for index, name in enumerate(remainder.jobs)}
    casts = {name: index for index, name in enumerate(remainder.casts)}
    members = np.array([number[name] for names in remainder.casts.values() for name in names], np.int64)
    sizes = np.array([len(names) for names in remainder.casts.values()], np.int64)
    cast_of = np.full(len(number), NONE, np.int64)
    cast_of[members] = np.repeat(np.arange(len(casts)), sizes)
    setup = np.empty((len(casts), len(casts)))
    setup[:] = [remainder.plan.cast[name].setup for name in casts]
    for before, after, time in remainder.plan.setups.itertuples(index=False):
        if before in casts and after in casts:
            setup[casts[before], casts[after]] = time
    first_member = np.cumsum([0, *sizes], dtype=np.int64)
    return shop._replace(cast_of=cast_of, members=members, first_member=first_member, setup=setup)


def pins_for(remainder: Remainder, shop: Shop) -> Pins:
    ops = len(shop.charge_of)
    charges = len(shop.cast_of)
    pins = Pins(
        pinned=np.full(ops, np.nan),
        told_machine=np.full(ops, NONE, np.int64),
        told_start=np.full(ops, np.nan),
        told_length=np.full(ops, np.nan),
        ready=np.zeros(shop.time.shape),
        follows=np.full(charges, NONE, np.int64),
        broken=np.array([name in remainder.broken for name in remainder.jobs]),
        sojourn_from=np.full(charges, NONE, np.int64),
        limit=np.full((KINDS, charges), np.inf),
        keeper=np.full(shop.units, NONE, np.int64),
        last_casting=np.full(shop.units, NONE, np.int64),
        past_end=float(remainder.past_end),
    )
    _pin_jobs(remainder, shop, pins)
    _note_open_steps(remainder, shop, pins)
    for first, stop in pairwise(shop.first_member):
        pins.follows[shop.members[first + 1 : stop]] = shop.members[first : stop - 1]
    for op in last_ops(shop)[shop.members]:
        if not np.isnan(pins.pinned[op]):
            pins.last_casting[shop.options[shop.first_option[op]]] = op
    return pins


def _pin_jobs(remainder: Remainder, shop: Shop, pins: Pins) -> None:
    for charge, job in enumerate(remainder.jobs.values()):
        op = shop.first_op[charge]
        pins.limit[SOJOURN, charge] = job.sojourn
        pins.limit[DEADLINE, charge] = job.deadline
        if job.sojourn_from is not None:
            pins.sojourn_from[charge] = op + job.sojourn_from
        if job.anchor is not None:
            pins.pinned[op] = job.pinned
            pins.told_length[op] = job.anchor.row.end - job.pinned
            pins.limit[LEAVE, charge] = job.anchor.leave_by
            if job.anchor.keeps_machine:
                pins.keeper[shop.unit[shop.options[shop.first_option[op]]]] = op


def _note_open_steps(remainder: Remainder, shop: Shop, pins: Pins) -> None:
    machines = {name: index for index, name in enumerate(remainder.plan.machine)}
    for first, (name, job) in zip(shop.first_op, remainder.jobs.items(), strict=False):
        for index in range(job.anchor is not None, len(job.steps)):
            op = first + index
            for machine in job.steps[index].options:
                pins.ready[op, machines[machine]] = remainder.ready(job, index, machine)
            row = remainder.past.told.get((name, job.steps[index].number))
            if row is not None and not remainder.past.has_started(row):
                pins.told_machine[op] = machines.get(row.machine, NONE)
                pins.told_start[op] = row.start
                pins.told_length[op] = row.end - row.start
