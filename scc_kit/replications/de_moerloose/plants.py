"""Other plants than the paper's own: Long's, for Table 9, and this one after an investment."""

import pandas as pd

from scc_kit.core.plan import Plan
from scc_kit.papers.kumar import plans as skipping
from scc_kit.search.method import require_choice

INVESTMENTS = ("as it is", "third crane", "second oxygen supply", "faster casting", "second ladle furnace")
UNBLOCKINGS = ("buffers", "a wagon for each machine")
NEW_MACHINES = {
    "third crane": {"machine": "CRANE3", "stage": "CRANE", "blocking": True},
    "second ladle furnace": {"machine": "LF2", "stage": "LF", "line": "L5", "blocking": True},
}
FASTER = 0.9


def skipping_plan(stages: int, casts: int, charges: int, draw: int = 0) -> Plan:
    """Long's problem as §5.3 takes it: fixed times, and only makespan and waiting in the objective."""
    plan = skipping.with_fixed_times(skipping.generate(stages, None, casts, charges, seed=stages + 10 * draw))
    return plan.replace(deviation_weight=0, earliness_weight=0, tardiness_weight=0)


def table9_plan(stages: int, casts: int, charges: int, draw: int) -> Plan:
    """The same with the ratio of weights of §5.1.1, on the scale of Table 9's objectives."""
    return skipping_plan(stages, casts, charges, draw).replace(makespan_weight=10, waiting_weight=1)


def invest(plan: Plan, investment: str) -> Plan:
    """The plan after an investment.

    Args:
        plan: A generated plan.
        investment: One of INVESTMENTS, or a cure for blocking: "buffers" or "a wagon for each machine".
    """
    require_choice(INVESTMENTS + UNBLOCKINGS, investment=investment)
    routes, machines = plan.routes, plan.machines
    if investment == "second oxygen supply":  # one for each converter, so nobody waits for it
        return plan.replace(routes=routes.drop(columns="resource"))
    if investment == "faster casting":  # the slowest speed stays as it is
        times = routes.time.mask(routes.stage == "CC", FASTER * routes.time)
        return plan.replace(routes=routes.assign(time=times))
    if investment == "buffers":
        return plan.replace(machines=machines.assign(blocking=False))
    if investment == "a wagon for each machine":
        return plan.replace(machines=machines.assign(line=machines.machine.where(machines.line.notna())))
    if investment in NEW_MACHINES:
        return plan.replace(machines=pd.concat([machines, pd.DataFrame([NEW_MACHINES[investment]])]))
    return plan
