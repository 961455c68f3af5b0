"""How often each answer in tests/assignments earns each step, over made-up courses: `[COURSES] [A1 ...]`."""

import math
import sys
import time
from collections.abc import Callable
from pathlib import Path
from statistics import fmean

import pandas as pd

import scc_kit as scc
from scc_kit.core.check import AnyPlan
from scc_kit.course.exercises import case_seed, unseen_cases
from scc_kit.course.exercises.assignments.plant import Plant

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.assignments.worked import ASSIGNMENTS  # noqa: E402


def kits_search(plant: Plant, plan: AnyPlan) -> pd.DataFrame:
    return scc.solve(plan, max_evaluations=3000).schedule


def mean_excess(plant: Plant, days: list[int], answer: Callable[..., pd.DataFrame]) -> float:
    """Infinite if a schedule is not valid."""
    ratios = []
    for day in days:
        plan = plant.plan(day)
        if not (report := plant.check(plan, answer(plant, plan))).ok:
            return math.inf
        ratios.append(report.objective / plant.optimum(day))
    return fmean(ratios) - 1


def measure(name: str, courses: int) -> pd.DataFrame:
    kind, answers = ASSIGNMENTS[name]
    rows = []
    for number in range(courses):
        course = f"Course {number}"
        plant = kind(f"Student {number}", course)
        with unseen_cases(course):
            days = [case_seed(day) for day in range(1, kind.days + 1)]
        started = time.process_time()
        for day in days:
            plant.optimum(day)
        rows.append({"answer": "(the optima)", "seconds": time.process_time() - started})
        for answer in [kits_search, *(answer for group in answers.EARNING for answer in group)]:
            started = time.process_time()
            excess = mean_excess(plant, days, answer)
            row = {
                "answer": answer.__name__,
                "seconds": time.process_time() - started,
                "percent": 100 * excess,
            }
            rows.append(
                row | {"valid": excess < math.inf, "good": excess <= kind.good, "near": excess <= kind.near}
            )
    columns = dict.fromkeys(["valid", "good", "near"], "sum") | {
        "percent": ["min", "mean", "max"],
        "seconds": ["mean", "max"],
    }
    return pd.DataFrame(rows).groupby("answer", sort=False).agg(columns).round(2)


if __name__ == "__main__":
    count, *names = sys.argv[1:] or ["20"]
    for name in names or ASSIGNMENTS:
        print(name, measure(name, int(count)).to_string(), sep="\n", flush=True)
