"""Compiles every kernel ahead of time, those of the first lessons first: `python -m scc_kit.warm`."""

from contextlib import suppress

from scc_kit.core.errors import UnsupportedPlan
from scc_kit.core.plan import Plan
from scc_kit.files import load
from scc_kit.methods import METHODS, solve
from scc_kit.repair import replan
from scc_kit.timing.timetable import dispatch

PLANS = ("dedicated-small", "order-small", "skipping-small", "blocking-small", "aluminium-small")
EVALUATIONS = 300
EVALUATIONS_WITHOUT_CASTS = 200_000  # enough to reach the last phase of `best`
FLOW_SHOP_TIMES = ((7, 8, 6), (7, 1, 4), (5, 9, 2))  # whose optimum is above the bound, so the search goes on


def flow_shop() -> Plan:
    machines = [{"machine": f"M{stage}", "stage": f"S{stage}"} for stage in (1, 2, 3)]
    routes = [
        {"route": f"J{job}", "step": stage, "stage": f"S{stage}", "time": time}
        for job, times in enumerate(FLOW_SHOP_TIMES)
        for stage, time in enumerate(times, 1)
    ]
    return Plan(machines, routes, [{"charge": f"J{job}"} for job in range(len(FLOW_SHOP_TIMES))])


def warm() -> None:
    solve(load("sbihi-50"), "rga", max_evaluations=EVALUATIONS)  # lesson 00
    for plan in map(load, PLANS):
        if isinstance(plan, Plan):
            dispatch(plan)
        for method in (name for name in METHODS if name not in ("milp", "cp-sat")):
            with suppress(UnsupportedPlan):
                solve(plan, method, max_evaluations=EVALUATIONS)
    shift = load("first-shift")
    assert isinstance(shift, Plan)
    stopped = shift.replace(downtime=[{"machine": "CV1", "start": 60, "end": 100}])
    replan(stopped, solve(shift, max_evaluations=EVALUATIONS).schedule, 60, max_evaluations=EVALUATIONS)
    solve(flow_shop(), max_evaluations=EVALUATIONS_WITHOUT_CASTS)


if __name__ == "__main__":
    warm()
