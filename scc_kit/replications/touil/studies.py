"""The experiments of §5 on generated plans of the paper's sizes, and three that the paper lacks."""

from functools import partial
from itertools import islice
from typing import Any

import pandas as pd

from scc_kit.core.plan import Plan
from scc_kit.core.result import Result
from scc_kit.papers.touil.encoding import all_orders
from scc_kit.papers.touil.evaluation import Evaluator
from scc_kit.papers.touil.operators import always, never_worse
from scc_kit.papers.touil.plans import SIZES, generate, size_label
from scc_kit.papers.touil.variation import nudged
from scc_kit.studies import Study, grid

TABLE_1 = {size_label(size): partial(generate, *size) for size in SIZES}
# Casts of one length keep both casters busy, so that they compete for the converters.
SMALL = {
    "order-small": "order-small",
    **{f"casts of {k} #{n}": partial(generate, 3, 3, charges=(k, k), seed=n) for k in (2, 3) for n in (1, 2)},
    **{
        f"slow converters #{n}": partial(generate, 3, 3, charges=(1, 2), converter_time=70, seed=n)
        for n in (1, 2)
    },
    "skipping-small": "skipping-small",  # another plant, with four stages and five terms in its objective
}
GRID: dict[str, list[float]] = {
    "population": [50, 100],
    "mutation_rate": [0.1, 0.2],
    "epoch": [30, 40, 50],
    "max_accepted": [50, 100],
    "max_rejected": [25, 30, 50],
    "tabu_length": [15, 20, 30],
}
RATES = [0.0, 0.2, 0.5, 0.8, 1.0]


def budget(evaluations: int, **changes: Any) -> dict[str, Any]:
    """Settings under which a run spends exactly so many evaluations, and cools all the way as it does.

    Args:
        evaluations: The budget.
        changes: Other arguments of `solve`. The method is SA-GA-TL unless they say otherwise.
    """
    unlimited = {"max_accepted": None, "max_rejected": None, "cooling": None}
    return {"method": "sa-ga-tl", "max_evaluations": evaluations, **unlimited, **changes}


def _equal_effort(evaluations: int) -> dict[str, dict[str, Any]]:
    return {
        "SA-GA-TL, hot": budget(evaluations, cooling=0.98),
        "SA-TL, hot": budget(evaluations, method="sa-tl", cooling=0.98),
        "SA-GA-TL": budget(evaluations),
        "SA-TL": budget(evaluations, method="sa-tl"),
        "SA-TL, small moves": budget(evaluations, method="sa-tl", move=nudged),
    }


def _parts(evaluations: int) -> dict[str, dict[str, Any]]:
    """A population of 20 gives the restart, which waits 30 generations, room to happen."""
    changes: dict[str, dict[str, Any]] = {
        "whole": {},
        "no tabu list": {"tabu_length": 0},
        "no restart": {"patience": None},
        "never accept worse": {"acceptance": never_worse},
        "always accept": {"acceptance": always},
        "no local swap": {"local_swap": False},
        "blocks of one": {"block_size": 1},
    }
    return {label: budget(evaluations, population=20, **own) for label, own in changes.items()}


def _course_of_run(plan: Plan, result: Result) -> dict[str, object]:
    details, last = result.details, result.history.iloc[-1]
    return {
        "planned": details["planned"],
        "neh": details["neh"],
        "stopped_by": details["stopped_by"],
        "iterations": int(last["iteration"]),
        "heat_left": round(last["temperature"] / details["temperatures"][0], 6),
    } | {name: int(last.get(name, 0)) for name in ("accepted", "rejected", "restarts", "tabu_hits")}


def both_evaluations(plan: Plan, seed: int) -> dict[str, object]:
    """Judges order number `seed` by the decoder and by the MILP."""
    evaluator = Evaluator(plan if plan.free_cast_order else plan.replace(cast_order="free"))
    order = next(islice(all_orders(plan), seed, None))
    exact = evaluator.exact(order)
    figures = {"fast": evaluator.objective(order), "milp": round(exact.objective, 6)}
    return {"order": " ".join(order), **figures, "time_limited": not exact.proved}


def main_effects(runs: pd.DataFrame, factors: list[str], value: str = "objective") -> pd.DataFrame:
    """For each level of each factor, and each plan and seed: its mean less the mean over all settings.

    Settings that share a seed share much of their luck, so the seed is the unit that repeats.

    Args:
        runs: A study's table, over a full grid.
        factors: The columns that the grid varies.
        value: The column to measure.
    """
    centred = runs.assign(effect=runs[value] - runs.groupby(["plan", "seed"])[value].transform("mean"))
    long = centred.melt(["plan", "seed", "effect"], factors, "factor", "level")
    long["factor"] = pd.Categorical(long.factor, factors)  # keeps their order
    effects = long.groupby(["factor", "level", "plan", "seed"], observed=True).effect.mean()
    return effects.reset_index().astype({"factor": str})


STUDIES = [
    Study(
        "touil-table",
        TABLE_1,
        {"SA-GA-TL": {"method": "sa-ga-tl"}, "SA-TL": {"method": "sa-tl"}},
        seeds=range(10),
        measure=_course_of_run,
        question="Under the paper's stopping rules, "
        "does SA-GA-TL beat SA-TL and the initial order (Table 1)?",
    ),
    Study(
        "touil-equal",
        TABLE_1,
        _equal_effort(1500),
        seeds=range(3),
        measure=_course_of_run,
        question="Does SA-GA-TL beat SA-TL at equal numbers of evaluations?",
        full={"settings": _equal_effort(20_000), "seeds": range(10)},
    ),
    Study(
        "touil-rates",
        {"order-large": "order-large"},
        grid(**budget(1500, crossover_rate=RATES, mutation_rate=0.2))
        | grid(**budget(1500, crossover_rate=0.9, mutation_rate=RATES)),
        seeds=range(15),
        question="Do the crossover and mutation rates matter (Figures 5-6)?",
    ),
    Study(
        "touil-grid",
        ["order-large"],
        grid(method="sa-ga-tl", **GRID),
        seeds=range(6),
        question="Which of the six tuned parameters matter, over the paper's 216 settings?",
        full={"plans": TABLE_1},
    ),
    Study(
        "touil-parts",
        {"order-large": "order-large", "9×9": TABLE_1["9×9"]},
        _parts(3000),
        seeds=range(8),
        measure=_course_of_run,
        question="What do the tabu list, the restart, the Metropolis rule and the blocks contribute?",
        full={"plans": TABLE_1, "settings": _parts(20_000)},
    ),
    Study(
        "touil-evaluation",
        SMALL,
        {"both": {}},
        seeds=range(36),
        run=both_evaluations,
        keep=lambda plan, setting, seed: plan != "skipping-small" or seed < 2,  # it has two orders
        question="How far is the fast evaluation from the MILP, over all orders of small plans?",
    ),
]
