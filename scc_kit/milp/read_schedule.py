"""Turns the values of a reader's own model into a schedule that the checker and the Gantt chart take."""

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import pandas as pd
import pyomo.environ as pyo

from scc_kit.core.plan import Plan
from scc_kit.core.schema import SCHEDULE_COLUMNS

Source: TypeAlias = pyo.Var | Mapping[Any, object] | Callable[..., object] | None


def schedule_from(plan: Plan, start: Source, end: Source = None, machine: Source = None) -> pd.DataFrame:
    """A schedule table from the values of a solved model.

    Each source is a Pyomo variable or a dict indexed by (charge, step), or a function of the two. The step
    is the route's number, or a stage's name.

    >>> schedule_from(plan, model.start, machine=model.assign)

    Args:
        plan: The model's plan.
        start: The start times. An operation that it lacks gets no row.
        end: The end times. Without them, an operation takes its standard time.
        machine: The machines' names, or an assignment variable indexed by (charge, step, machine). It may
            lack an operation that only one machine can do.
    """
    rows = []
    for name, charge in plan.charge.items():
        for index, step in enumerate(charge.steps):
            stages = dict.fromkeys(plan.machine[option].stage for option in step.options)
            keys = [(name, step.number), *((name, stage) for stage in stages)]
            if (begins := _look_up(start, keys)) is None:
                continue
            chosen = _machine(machine, keys, list(step.options), list(plan.options(charge, index)))
            if chosen is None and step.transfer:
                continue
            if chosen not in plan.machine:
                what = f"{name} step {step.number}"
                raise ValueError(f"machine= gives {what} no machine of the plan: {chosen}.")
            if (ends := _look_up(end, keys)) is None:
                ends = begins + step.options.get(chosen, next(iter(step.options.values()))).time
            times = round(begins, 7) + 0.0, round(ends, 7) + 0.0
            rows.append((name, charge.cast, step.number, plan.machine[chosen].stage, chosen, *times))
    if not rows:
        raise ValueError("start= has no entry for any (charge, step) of the plan.")
    return pd.DataFrame(rows, columns=SCHEDULE_COLUMNS)


def _look_up(source: Any, keys: list[Any]) -> Any:
    if source is None:
        return None
    if hasattr(source, "keys"):
        found = next((source[key] for key in keys if key in source), None)
    else:
        found = source(*keys[0])
    if found is None or isinstance(found, str):
        return found
    if (value := pyo.value(found, exception=False)) is None:
        raise ValueError(f"{found} has no value. Solve the model first, and see that it has a solution.")
    return value


def _machine(source: Any, keys: list[Any], options: list[str], open_to_it: list[str]) -> Any:
    if (named := _look_up(source, keys)) is not None:
        return named
    if hasattr(source, "keys"):
        shares = {option: _look_up(source, [(*key, option) for key in keys]) for option in options}
        if any(share is not None for share in shares.values()):
            return next((option for option, share in shares.items() if share and share > 0.5), None)
    return open_to_it[0] if len(open_to_it) == 1 else None
