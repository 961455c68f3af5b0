"""The first idea that anyone has for a melt shop, and that lesson 01 shows to fail."""

from collections.abc import Sequence

import pandas as pd

from scc_kit.core.plan import Plan
from scc_kit.core.schema import SCHEDULE_COLUMNS


def rush(plan: Plan, order: Sequence[str]) -> pd.DataFrame:
    """Each step starts as soon as it can, on the machine that is free first.

    Casters keep the plan's order and its setups. Nothing looks ahead, so casts may break and steel may cool.

    Args:
        plan: A steel plan in which every cast has a caster.
        order: Every charge's name once, in the order of entering.
    """
    if sorted(order) != sorted(plan.charge):
        raise ValueError(f"The order must name each of {', '.join(plan.charge)} once.")
    free = {name: machine.available for name, machine in plan.machine.items()}
    left: dict[str, tuple[str, float]] = {}  # the machine that each charge was on last, and when it ended
    rows = []

    def perform(name: str, index: int) -> None:
        charge = plan.charge[name]
        options = plan.options(charge, index)
        starts = {}
        for machine in options:
            origin, ended = left.get(name, (machine, charge.release))
            starts[machine] = max(free[machine], ended + plan.transport_time(origin, machine))
        machine = min(starts, key=starts.__getitem__)
        free[machine] = end = starts[machine] + options[machine].time
        left[name] = machine, end
        step = charge.steps[index].number
        rows.append((name, charge.cast, step, plan.machine[machine].stage, machine, starts[machine], end))

    for name in order:
        for index in range(len(plan.charge[name].steps) - 1):
            perform(name, index)
    previous: dict[str, str] = {}
    for cast in plan.cast.values():
        if cast.caster is None:
            raise ValueError(f"rush needs a caster for every cast, and {cast.name} has none.")
        if cast.caster in previous:
            free[cast.caster] += plan.setup_time(previous[cast.caster], cast.name)
        previous[cast.caster] = cast.name
        for name in cast.charges:
            perform(name, len(plan.charge[name].steps) - 1)
    return pd.DataFrame(rows, columns=SCHEDULE_COLUMNS).sort_values(["charge", "step"], ignore_index=True)
