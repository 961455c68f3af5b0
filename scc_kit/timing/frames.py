"""Between the engine's arrays and schedule tables."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from scc_kit.core.base_plan import once_per_plan
from scc_kit.core.cells import TableData
from scc_kit.core.check import check
from scc_kit.core.plan import Plan
from scc_kit.core.report import TOLERANCE, entries
from scc_kit.timing.engine import tidy_times
from scc_kit.timing.shop import NONE, Shop, shop_of

# A schedule that breaks one of these has no machines and orders that new times could make valid.
NOT_A_MATTER_OF_TIME = {"unknown", "repeated", "missing", "transfer", "same_machine", "machine", "caster"}


class Choices(NamedTuple):
    """The arguments of `optimal_times` after the shop."""

    machine: np.ndarray
    order: np.ndarray
    not_before: np.ndarray | None = None


@once_per_plan
def operations(plan: Plan) -> list[tuple[str, str | None, int]]:
    """The charge, cast and step of each operation."""
    return [(c.name, c.cast, step.number) for c in plan.charge.values() for step in c.steps]


def schedule_frame(plan: Plan, machine: np.ndarray, start: np.ndarray, end: np.ndarray) -> pd.DataFrame:
    """The schedule table, with a row for each operation that has a machine."""
    machines = list(plan.machine.values())
    ops = np.flatnonzero(np.asarray(machine) != NONE)
    labels = operations(plan)
    rows = [(*labels[op], machines[machine[op]].stage, machines[machine[op]].name) for op in ops]
    table = pd.DataFrame(rows, columns=["charge", "cast", "step", "stage", "machine"])
    return table.assign(start=np.round(start[ops], 9) + 0.0, end=np.round(end[ops], 9) + 0.0)


def finished_schedule(
    plan: Plan, machine: np.ndarray, order: np.ndarray, not_before: np.ndarray | None = None
) -> pd.DataFrame:
    """The schedule to hand to a user: optimal times, with ties settled as a planner would."""
    objective, start, end = tidy_times(shop_of(plan), machine, order, not_before)
    if objective == np.inf:
        raise ValueError("These machines and orders have no valid times.")
    return schedule_frame(plan, machine, start, end)


def choices_at(shop: Shop, machine: np.ndarray, start: np.ndarray, end: np.ndarray) -> Choices:
    """The orders that some times imply, also where operations take no time or overlap by rounding."""
    leaves = end.copy()
    done = np.flatnonzero(machine != NONE)
    held = shop.blocking[machine[done[:-1]]] & (np.diff(shop.charge_of[done]) == 0)
    ops = done[:-1][held]
    following = done[1:][held]
    leaves[ops] = np.maximum(end[ops], start[following] - shop.transport[machine[ops], machine[following]])
    by_start = np.argsort(start, kind="stable")
    moment = np.empty(len(start), np.int64)  # starts that differ by rounding alone are one moment
    moment[by_start] = np.cumsum(np.diff(start[by_start], prepend=-np.inf) > TOLERANCE / 10)
    lasts = end - start > TOLERANCE / 10
    holds = leaves - start > TOLERANCE / 10
    return Choices(machine, np.lexsort((holds, lasts, moment)), start + TOLERANCE)


def choices_of(plan: Plan, schedule: TableData) -> Choices:
    """The machines and orders of a schedule table, whatever is wrong with its times."""
    if faults := [v for v in check(plan, schedule).violations if v.rule in NOT_A_MATTER_OF_TIME]:
        raise ValueError("New times cannot mend this: " + " ".join(faults[:5]))
    number = {(charge, step): op for op, (charge, _, step) in enumerate(operations(plan))}
    machine_number = {name: index for index, name in enumerate(plan.machine)}
    machine = np.full(len(number), NONE, np.int64)
    start, end = np.zeros((2, len(number)))
    for row in entries(schedule):
        op = number[row.charge, row.step]
        machine[op] = machine_number[row.machine]
        start[op] = row.start
        end[op] = row.end
    return choices_at(shop_of(plan), machine, start, end)
