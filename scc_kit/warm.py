"""Compiles every kernel ahead of time: `python -m scc_kit.warm`."""

from scc_kit.core.errors import UnsupportedPlan
from scc_kit.core.plan import Plan
from scc_kit.files import load
from scc_kit.methods import METHODS, solve
from scc_kit.timing.timetable import dispatch

PLANS = ("dedicated-small", "order-small", "skipping-small", "blocking-small", "aluminium-small")


def warm() -> None:
    for plan in map(load, PLANS):
        if isinstance(plan, Plan):
            dispatch(plan)
        for method in METHODS.keys() - {"milp", "cp-sat"}:
            try:
                solve(plan, method, max_evaluations=300)
            except UnsupportedPlan:
                continue


if __name__ == "__main__":
    warm()
