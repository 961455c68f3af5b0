"""A steel plan as arrays, for compiled code.

Operations are numbered charge by charge and step by step. Machines, charges and casts keep their row order.
"""

from typing import NamedTuple

import numpy as np

from scc_kit.core.base_plan import once_per_plan
from scc_kit.core.plan import Plan
from scc_kit.core.schema import TERMS
from scc_kit.timing.arrays import last_op
from scc_kit.timing.jit import inner_kernel

NONE = -1  # no machine, cast, line or resource
MAKESPAN_TERM, WAITING_TERM, DEVIATION_TERM, EARLINESS_TERM, TARDINESS_TERM = range(len(TERMS))


class Shop(NamedTuple):
    """A `first_x` array cuts a flat list into runs: charge c has operations first_op[c]:first_op[c + 1]."""

    # by operation
    charge_of: np.ndarray
    same_machine: np.ndarray
    transfer: np.ndarray
    first_option: np.ndarray
    options: np.ndarray  # the machines open to each operation
    # by [operation, machine]; the times are infinite on a machine that is not open to it
    time: np.ndarray
    min_time: np.ndarray
    max_time: np.ndarray
    resource: np.ndarray  # a unit
    # by machine
    available: np.ndarray
    line: np.ndarray
    unit: np.ndarray  # what serves one charge at a time: the machine's own number, or its line's first
    blocking: np.ndarray
    transport: np.ndarray  # [from, to]
    first_window: np.ndarray
    windows: np.ndarray  # downtime, as sorted rows of start and end
    # by charge
    first_op: np.ndarray
    cast_of: np.ndarray
    due: np.ndarray  # nan if none
    deadline: np.ndarray  # infinite if none
    max_sojourn: np.ndarray  # infinite if none
    sojourn_from: np.ndarray  # the operation whose end starts the sojourn
    # by cast
    first_member: np.ndarray
    members: np.ndarray  # the charges of each cast, in casting order
    setup: np.ndarray  # [before, after]
    weights: np.ndarray  # by term of the objective
    free_cast_order: bool
    units: int  # machines, then resources
    release: np.ndarray = np.zeros(0)  # by operation: its earliest start; empty if none has one


@inner_kernel
def release_of(shop: Shop, op: int) -> float:
    return shop.release[op] if len(shop.release) else 0.0


@inner_kernel
def casting_of(shop: Shop, member: int) -> int:
    """The casting of the charge at this place in `shop.members`."""
    return last_op(shop.first_op, shop.members[member])


def last_ops(shop: Shop) -> np.ndarray:
    """The last operation of every charge."""
    return shop.first_op[1:] - 1


def _firsts(lengths: list[int]) -> np.ndarray:
    return np.cumsum([0, *lengths], dtype=np.int64)


def _whole(values: list[int]) -> np.ndarray:
    return np.array(values, dtype=np.int64)


def _numbers(values: list[float | None], blank: float) -> np.ndarray:
    return np.array([blank if value is None else value for value in values], dtype=float)


def _setups(plan: Plan) -> np.ndarray:
    number = {name: index for index, name in enumerate(plan.cast)}
    setup = np.empty((len(number), len(number)))
    setup[:] = [cast.setup for cast in plan.cast.values()]
    for before, after, time in plan.setups.itertuples(index=False):
        setup[number[before], number[after]] = time
    return setup


@once_per_plan
def shop_of(plan: Plan) -> Shop:
    """The plan's arrays. They are shared between callers: do not write to them."""
    machines = list(plan.machine.values())
    charges = list(plan.charge.values())
    machine_number = {name: index for index, name in enumerate(plan.machine)}
    charge_number = {name: index for index, name in enumerate(plan.charge)}
    cast_number = {name: index for index, name in enumerate(plan.cast)}
    steps = [step for charge in charges for step in charge.steps]
    options = [plan.options(charge, index) for charge in charges for index in range(len(charge.steps))]
    times = np.full((3, len(steps), len(machines)), np.inf)
    resource = np.full(times.shape[1:], NONE, dtype=np.int32)
    resources: dict[str, int] = {}
    for op, by_machine in enumerate(options):
        for name, option in by_machine.items():
            times[:, op, machine_number[name]] = option.time, option.min_time, option.max_time
            if option.resource is not None:
                unit = resources.setdefault(option.resource, len(machines) + len(resources))
                resource[op, machine_number[name]] = unit
    lines: dict[str, int] = {}
    line = _whole([lines.setdefault(m.line, n) if m.line else NONE for n, m in enumerate(machines)])
    first_op = _firsts([len(charge.steps) for charge in charges])
    release = np.zeros(len(steps))
    release[first_op[:-1]] = [charge.release for charge in charges]
    return Shop(
        charge_of=np.repeat(np.arange(len(charges), dtype=np.int64), np.diff(first_op)),
        same_machine=np.array([step.same_machine for step in steps], dtype=bool),
        transfer=np.array([step.transfer for step in steps], dtype=bool),
        first_option=_firsts([len(by_machine) for by_machine in options]),
        options=_whole(np.nonzero(np.isfinite(times[0]))[1].tolist()),
        time=times[0],
        min_time=times[1],
        max_time=times[2],
        resource=resource,
        available=_numbers([machine.available for machine in machines], 0.0),
        line=line,
        unit=np.where(line == NONE, np.arange(len(machines)), line),
        blocking=np.array([machine.blocking for machine in machines], dtype=bool),
        transport=np.array([[plan.transport_time(a, b) for b in plan.machine] for a in plan.machine], float),
        first_window=_firsts([len(machine.downtime) for machine in machines]),
        windows=np.array([window for m in machines for window in m.downtime], float).reshape(-1, 2),
        first_op=first_op,
        cast_of=_whole([NONE if charge.cast is None else cast_number[charge.cast] for charge in charges]),
        due=_numbers([charge.due for charge in charges], np.nan),
        deadline=_numbers([charge.deadline for charge in charges], np.inf),
        max_sojourn=_numbers([charge.max_sojourn for charge in charges], np.inf),
        sojourn_from=first_op[:-1] + _whole([charge.first_stage_end for charge in charges]),
        first_member=_firsts([len(cast.charges) for cast in plan.cast.values()]),
        members=_whole([charge_number[name] for cast in plan.cast.values() for name in cast.charges]),
        setup=_setups(plan),
        weights=np.array(list(plan.weights.values()), dtype=float),
        free_cast_order=plan.free_cast_order,
        units=len(machines) + len(resources),
        release=release if release.any() else np.zeros(0),
    )


def balanced_casters(plan: Plan) -> dict[str, str]:
    """The caster of every cast. Blank ones go, longest cast first, to the caster that would end first."""

    def length(cast: str, caster: str) -> float:
        castings = (plan.charge[name].steps[-1].options[caster].time for name in plan.cast[cast].charges)
        return plan.cast[cast].setup + sum(castings)

    load = {name: machine.available for name, machine in plan.machine.items()}
    chosen = {}
    for cast in sorted(plan.cast.values(), key=lambda c: (len(c.casters) > 1, -length(c.name, c.casters[0]))):
        ends = {caster: load[caster] + length(cast.name, caster) for caster in cast.casters}
        chosen[cast.name] = caster = min(ends, key=ends.__getitem__)
        load[caster] = ends[caster]
    return {name: chosen[name] for name in plan.cast}
