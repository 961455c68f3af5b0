"""Ranks the capstone's crossovers on plans that nobody has seen, at equal evaluations."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

from scc_kit.course.exercises import case_seed, unseen_cases

RACED = "20.2"  # the exercise whose answer is ranked
BASELINE = "the paper's crossover"


def race(crossover: Callable[..., Any]) -> dict[str, float]:
    """The makespan on each plan. Everyone gets the same plans and random numbers."""
    from scc_kit.course.capstone import trial

    table = trial(crossover, seed=case_seed(20))
    return dict(zip(table["plan"], map(float, table["objective"]), strict=True))


def rank(entries: Mapping[str, Mapping[str, float]], cases: str) -> pd.DataFrame:
    """Best first. Savings are per cent of the paper's makespan, with 95 % intervals over the plans."""
    from scc_kit.papers.sbihi.operators import crossover
    from scc_kit.studies import saving

    with unseen_cases(cases):
        entries = {**entries, BASELINE: race(crossover)}
    runs = pd.DataFrame(
        [(name, *run) for name, own in entries.items() for run in own.items()],
        columns=["setting", "plan", "objective"],
    )
    savings = {name: saving(runs, name, BASELINE) for name in entries}
    leader = max(savings, key=lambda name: savings[name].mean)
    rows = []
    for name, effect in savings.items():
        lead = saving(runs, leader, name)
        figures = [effect.mean, effect.low, effect.high, lead.mean, lead.low, lead.high]
        rows.append([name, *(round(figure, 2) + 0.0 for figure in figures), effect.plans])
    columns = ["student", "saving", "low", "high", "behind", "behind_low", "behind_high", "plans"]
    table = pd.DataFrame(rows, columns=columns).sort_values("saving", ascending=False, kind="stable")
    table.insert(0, "rank", table["saving"].rank(method="min", ascending=False).astype(int))
    return table.reset_index(drop=True)
