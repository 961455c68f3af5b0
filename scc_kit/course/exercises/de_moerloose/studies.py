"""The checks of lesson 14."""

from collections.abc import Callable
from itertools import product
from numbers import Real

import numpy as np
import pandas as pd

from scc_kit.course.exercises import case_seed, exercise, require
from scc_kit.studies import reported, saving


@exercise("14.1")
def gap_as_in_the_paper(answer: Callable[[float, float], float]) -> str:
    scale = np.random.default_rng(case_seed(0)).uniform(0.1, 0.9)  # a gap does not depend on the unit
    for table, unit in product(("table7", "table8"), (1, scale)):
        rows = reported("de_moerloose", table).dropna(subset="objective")
        best = unit * rows.objective.min()
        for objective, gap in zip(unit * rows.objective, rows.gap_percent, strict=True):
            got = answer(objective, best)
            require(
                isinstance(got, Real) and abs(float(got) - gap) < 0.006,
                f"For {objective:g} against {best:g} you return {got}, but the paper has {gap} per cent.",
            )
    return "That is how much the best method saves, and not how much more the other one costs."


@exercise("14.2")
def plans_won(answer: Callable[[pd.DataFrame, str, str], int]) -> None:
    rng = np.random.default_rng(case_seed(0))
    for plans, seeds in (2, 1), (4, 1), (6, 3), (9, 2), (12, 4), (40, 3), (40, 4), (60, 5):
        runs = pd.DataFrame(product(range(plans), "ABC", range(seeds)), columns=["plan", "setting", "seed"])
        runs["objective"] = rng.integers(10, 14, len(runs)).astype(float)
        for first, second in ("A", "B"), ("C", "A"):
            got = answer(runs.sample(frac=1, random_state=0), first, second)
            require(
                isinstance(got, Real) and got == saving(runs, first, second).wins,
                f"On {plans} plans with {seeds} seeds each you count {got} wins for {first} over {second}. "
                "Average each plan's seeds first. Lower is better, and a tie is no win.",
            )
