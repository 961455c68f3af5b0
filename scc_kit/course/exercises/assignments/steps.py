"""The three checks of an assignment: valid, good, and near the best."""

from collections.abc import Callable
from functools import lru_cache, partial
from statistics import fmean

import pandas as pd

from scc_kit.core.check import AnyPlan
from scc_kit.course.exercises import case_seed, exercise, require
from scc_kit.course.exercises.assignments.plant import Plant

Scheduler = Callable[[AnyPlan], pd.DataFrame]


def register_steps(kind: type[Plant], valid: str, good: str, near: str) -> None:
    for number, allowed in (valid, None), (good, kind.good), (near, kind.near):
        exercise(number)(partial(_judge, kind, allowed))


@lru_cache(maxsize=8)
def _plant(kind: type[Plant], student: str, course: str) -> Plant:
    """Kept, so that the three steps compute each optimum once."""
    return kind(student, course)


def _judge(kind: type[Plant], allowed: float | None, scheduler: Scheduler, student: str, course: str) -> str:
    require(callable(scheduler), "Pass the function itself, without calling it.")
    plant = _plant(kind, student, course)
    excess = {day: _excess(plant, day, scheduler) for day in map(case_seed, range(1, kind.days + 1))}
    mean = fmean(excess.values())
    worst = max(excess, key=excess.__getitem__)
    said = f"All {kind.days} schedules are valid, and on average {mean:.2%} above the optimum."
    if allowed is not None:
        furthest = f"The furthest is plant.plan({worst}), at {excess[worst]:.2%}."
        require(mean <= allowed, f"{said} This step allows {allowed:.1%}. {furthest}")
    return said


def _excess(plant: Plant, day: int, scheduler: Scheduler) -> float:
    schedule = scheduler(plant.plan(day))
    said = f"For plant.plan({day})"
    given = type(schedule).__name__
    require(
        isinstance(schedule, pd.DataFrame), f"{said} you return a {given}. Return a schedule: a DataFrame."
    )
    report = plant.check(plant.plan(day), schedule)  # a fresh plan, in case the function changed its own
    require(report.ok, f"{said} your schedule is not valid. {' '.join(report.violations[:2])}")
    return max(0.0, report.objective / plant.optimum(day) - 1)
