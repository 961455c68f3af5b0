"""Changes that a planner may want to try. Each takes a plan and gives a new one."""

from collections.abc import Callable
from functools import partial
from itertools import count

import pandas as pd

from scc_kit.core.check import AnyPlan
from scc_kit.core.plan import Plan

FASTER = 0.9


def with_twin(plan: Plan, machine: str) -> Plan:
    """One more machine like `machine`, with its times and distances, but no shared line and no downtime."""
    taken = {*plan.machine, *plan.stages}
    twin = next(name for number in count(2) if (name := f"{machine}-{number}") not in taken)

    def extended(table: pd.DataFrame, column: str, **changes: object) -> pd.DataFrame:
        copies = table[table[column] == machine].assign(**{column: twin}, **changes)
        return pd.concat([table, copies], ignore_index=True)

    machines = extended(plan.machines, "machine", line=None)
    place = list(plan.machine).index(machine) + 1
    return plan.replace(
        machines=machines.iloc[[*range(place), -1, *range(place, len(plan.machine))]],
        routes=extended(plan.routes, "machine"),
        transport=extended(extended(plan.transport, "from"), "to"),
    )


def with_faster_stage(plan: Plan, stage: str) -> Plan:
    routes = plan.routes
    own = [name for name, machine in plan.machine.items() if machine.stage == stage]
    rows, times = (routes["stage"] == stage) | routes["machine"].isin(own), ["time", "min_time", "max_time"]
    routes.loc[rows, times] = (FASTER * routes.loc[rows, times]).round(6)
    return plan.replace(routes=routes)


def with_half_the_setups(plan: AnyPlan) -> AnyPlan:
    changes = {"setups": plan.setups.assign(time=plan.setups["time"] / 2)}
    if isinstance(plan, Plan):
        changes["casts"] = plan.casts.assign(setup=plan.casts["setup"] / 2)
    return plan.replace(**changes)


def with_breakdown(plan: Plan, machine: str, start: float, length: float) -> Plan:
    """The plan with one more downtime."""
    stop = {"machine": machine, "start": start, "end": start + length}
    return plan.replace(downtime=[*plan.downtime.to_dict("records"), stop])


def what_ifs(plan: AnyPlan) -> dict[str, Callable[[], AnyPlan]]:
    """The changes that make sense for this plan, by their description."""
    changes: dict[str, Callable[[], AnyPlan]] = {}
    if isinstance(plan, Plan):
        given_casters = {cast.caster for cast in plan.cast.values()}
        for stage, machine in {own.stage: name for name, own in plan.machine.items()}.items():
            if machine not in given_casters:  # a twin of such a caster would get no cast
                changes[f"one more machine like {machine}"] = partial(with_twin, plan, machine)
            changes[f"stage {stage} takes {1 - FASTER:.0%} less time"] = partial(
                with_faster_stage, plan, stage
            )
        if any(given_casters):
            changes["any cast on any caster"] = lambda: plan.replace(casts=plan.casts.assign(caster=None))
        if len(plan.cast) > 1 and not plan.free_cast_order:
            changes["casts in any order"] = partial(plan.replace, cast_order="free")
        if "sojourn limits" in plan.features():
            changes["no sojourn limits"] = lambda: plan.replace(charges=plan.charges.assign(max_sojourn=None))
    else:
        changes["one more cell"] = partial(plan.replace, cells=plan.cells + 1)
        changes["one more caster"] = partial(plan.replace, casters=plan.casters + 1)
    if plan.setups["time"].any() or (isinstance(plan, Plan) and plan.casts["setup"].any()):
        changes["setups take half the time"] = partial(with_half_the_setups, plan)
    return changes
