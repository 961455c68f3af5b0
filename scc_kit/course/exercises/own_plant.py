"""The checks of lesson 18."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from scc_kit.core.plan import Plan
from scc_kit.course.exercises import case_seed, exercise, require
from scc_kit.files import load


def _steel(*names: str) -> list[Plan]:
    return [plan for plan in map(load, names) if isinstance(plan, Plan)]


def _require_only(table: str, plan: Plan, changed: Any) -> None:
    require(
        isinstance(changed, Plan), f"Return a plan, not a {type(changed).__name__}. plan.replace gives one."
    )
    for name, own in plan.tables.items():
        require(name == table or own.equals(changed.table(name)), f"The table {name} should stay as it was.")
    require(plan.settings == changed.settings, "The settings should stay as they were.")


@exercise("18.1")
def a_late_machine(answer: Callable[[Plan, str, float], Plan]) -> str:
    for plan in _steel("order-small", "skipping-small"):
        for name, minutes in zip(plan.machine, (25, 30 + case_seed(10) % 60), strict=False):
            changed = answer(plan, name, minutes)
            _require_only("machines", plan, changed)
            require(list(changed.machine) == list(plan.machine), "The plant should keep its machines.")
            for own, machine in plan.machine.items():
                now = changed.machine[own].available
                require(
                    now - machine.available == (minutes if own == name else 0),
                    f"In {plan.name}, {own} was available at {machine.available:g}. "
                    f"With {name} late by {minutes}, you make it available at {now:g}.",
                )
    return "Solve the new plan to see how much of the delay reaches the objective."


@exercise("18.2")
def the_waiting_of_each_charge(answer: Callable[[Plan, pd.DataFrame], Any]) -> str:
    from scc_kit.core.check import check
    from scc_kit.timing.timetable import dispatch

    for plan in _steel("first-shift", "skipping-small"):
        plan = plan.replace(charges=plan.charges.assign(max_sojourn=None), waiting_weight=0)
        plan = plan.replace(transport=plan.transport.assign(time=plan.transport.time + case_seed(0) % 9))
        schedule = dispatch(plan, list(plan.charge)).earliest
        for rows, order in (schedule, ""), (schedule.iloc[::-1], " Its rows were in reverse order."):
            waiting = dict(answer(plan, rows.copy()))
            require(
                set(waiting) == set(plan.charge), "Give a number for each charge, also if it never waits."
            )
            for charge, minutes in waiting.items():
                judged = check(plan, schedule[schedule["charge"] == charge]).terms["waiting"]
                steps = schedule[schedule["charge"] == charge][["machine", "start", "end"]]
                require(
                    abs(minutes - judged) < 1e-6,
                    f"In a schedule of {plan.name}, you say that {charge} waits {minutes:g}, but the checker "
                    f"disagrees. Travel is not waiting.{order}\n{steps.to_string(index=False)}",
                )
    return "The charges that wait longest are the ones that cool most."
