"""The experiments of §5 on generated plans of the paper's sizes, and those that the paper lacks.

The studies named touil-shared carry the verdicts. Their plans have one setup time, so the order matters
through the shared converters alone, and the fine judge guides their searches.
"""

from functools import partial
from typing import Any

import pandas as pd

from scc_kit.papers.touil.baselines import RANDOM_SEARCH, SIMPLE_RULE, least_setups
from scc_kit.papers.touil.encoding import Queue
from scc_kit.papers.touil.operators import always, never_worse
from scc_kit.papers.touil.plans import SETUP, SIZES, generate, size_label
from scc_kit.papers.touil.variation import nudged
from scc_kit.replications.touil import measures
from scc_kit.studies import Study, grid

shared = partial(generate, setup=SETUP, balanced=True)
SHARED = {size_label(size): partial(shared, *size) for size in SIZES}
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


def first_parent(first: Queue, second: Queue, start: int, stop: int) -> Queue:
    """A crossover that takes nothing from the second parent. The local swap still follows."""
    return first


def _finely(settings: dict[str, dict[str, Any]]) -> dict[str, dict[str, Any]]:
    return {label: {"method": "sa-ga-tl", "evaluation": "fine", **own} for label, own in settings.items()}


def _with_baselines(**rule: object) -> dict[str, dict[str, Any]]:
    """Random search gets 250 evaluations: what SA-GA-TL spends by the paper's rules, with NEH's trials."""
    return {
        "SA-GA-TL": {},
        "SA-TL": {"method": "sa-tl"},
        "random search": {"method": RANDOM_SEARCH, "samples": 250},
        "simple rule": {"method": SIMPLE_RULE, **rule},
    }


def _rule_runs_once(plan: str, setting: str, seed: int) -> bool:
    return setting != "simple rule" or seed == 0


def _cooled(evaluations: int) -> dict[str, dict[str, Any]]:
    methods = {"SA-GA-TL": budget(evaluations), "SA-TL": budget(evaluations, method="sa-tl")}
    return _finely(methods | {"random search": {"method": RANDOM_SEARCH, "samples": evaluations}})


def _shared_parts(evaluations: int) -> dict[str, dict[str, Any]]:
    whole = budget(evaluations, population=20)
    settings = {label: own for label, own in _parts(evaluations).items() if label != "always accept"}
    settings["no recombination"] = whole | {"crossover": first_parent}
    settings["crossover rate 0.2"] = whole | {"crossover_rate": 0.2}
    settings["no mutation"] = whole | {"mutation_rate": 0.0}
    return _finely(settings)


READINGS: dict[str, dict[str, Any]] = {
    "SA-GA-TL, mutation 0.8": {"mutation_rate": 0.8},
    "SA-TL, small moves": {"method": "sa-tl", "move": nudged},
    "SA-GA-TL, no tabu list": {"tabu_length": 0},
}
# No run reaches an epoch's end or max_rejected, so 24 of the paper's 216 settings differ.
DISTINCT = _finely(grid(**{name: GRID[name] for name in GRID if name not in ("epoch", "max_rejected")}))
SHORT_CASTS = {f"2×2 #{n}": partial(shared, 2, 2, charges=(2, 4), seed=n) for n in range(12)}
GROWING = {
    f"{n}×{n} #{k}": partial(shared, n, n, charges=(2, 4), seed=k) for n in (2, 3, 4, 6, 9) for k in (0, 1)
}

STUDIES = [
    Study(
        "touil-shared",
        SHARED,
        _finely(_with_baselines() | READINGS),
        seeds=range(10),
        measure=measures.rescored,
        keep=_rule_runs_once,
        question="By the paper's stopping rules, does SA-GA-TL beat SA-TL and the initial order (Table 1)?",
    ),
    Study(
        "touil-shared-limits",
        SHARED,
        _finely(
            {
                "SA-GA-TL, counting children": {"max_accepted": 25, "max_rejected": 13},
                "SA-TL, as long": budget(218, method="sa-tl", cooling=0.98),  # SA-GA-TL's mean effort
            }
        ),
        seeds=range(10),
        measure=measures.rescored,
        question="Does SA-GA-TL still lead if Amax counts children, or if SA-TL may run as long as it does?",
    ),
    Study(
        "touil-shared-rates",
        SHARED,
        _finely(
            grid(crossover_rate=RATES, mutation_rate=0.2) | grid(crossover_rate=0.9, mutation_rate=RATES)
        ),
        seeds=range(4),
        measure=measures.rescored,
        question="By the paper's stopping rules, do the crossover and mutation rates matter (Figures 5-6)?",
        full={"seeds": range(20)},
    ),
    Study(
        "touil-shared-grid",
        SHARED,
        DISTINCT,
        seeds=range(2 * len(DISTINCT)),
        measure=measures.rescored,
        keep=lambda plan, setting, seed: seed % len(DISTINCT) == list(DISTINCT).index(setting),  # none shared
        question="Which of the parameters that the paper tunes matter?",
        full={"keep": None},
    ),
    Study(
        "touil-shared-equal",
        SHARED,
        _cooled(1000),
        seeds=range(3),
        measure=measures.rescored,
        question="At equal effort and with a full cooling, does SA-GA-TL beat SA-TL and random search?",
        full={"settings": _cooled(20_000), "seeds": range(10)},
    ),
    Study(
        "touil-shared-parts",
        SHARED,
        _shared_parts(2000),
        seeds=range(2),
        measure=measures.rescored,
        question="In a run that cools, what does each part of SA-GA-TL contribute?",
        full={"settings": _shared_parts(20_000), "seeds": range(10)},
    ),
    Study(
        "touil-setups",
        {size_label(size): partial(generate, *size, balanced=True) for size in SIZES},
        _finely(_with_baselines(rule=least_setups)),
        seeds=range(4),
        measure=measures.rescored,
        keep=_rule_runs_once,
        question="What changes if setups depend on the order, which is the kit's invention?",
    ),
    Study(
        "touil-judges",
        SHARED,
        {"all": {}},
        seeds=range(15),
        run=measures.every_judge,
        question="How far are the quick judge and a narrow beam from a wide one, at the size of Table 1?",
    ),
    Study(
        "touil-beam",
        SHORT_CASTS | SHARED,
        {"milp": {"method": "milp", "time_limit": 20}, "best": {"method": "best", "time_limit": 3}},
        run=measures.against_the_beam,
        keep=lambda plan, setting, seed: (plan in SHARED) == (setting == "best"),
        question="Can the MILP on small plans, or `best` on large ones, beat the wide beam?",
    ),
    Study(
        "touil-milp",
        GROWING,
        {
            "the lesson's model": {"method": "lesson", "time_limit": 10},
            "the kit's milp": {"method": "milp", "time_limit": 10},
            "SA-GA-TL": {"method": "sa-ga-tl", "time_limit": 10},
        },
        run=measures.free_order,
        question="Up to what size can a MILP choose the order of casts?",
    ),
    # The rest use the quick judge and the kit's own setups, so no verdict rests on them.
    Study(
        "touil-table",
        TABLE_1,
        {"SA-GA-TL": {"method": "sa-ga-tl"}, "SA-TL": {"method": "sa-tl"}},
        seeds=range(10),
        measure=measures.course_of_run,
        question="Under the paper's stopping rules, "
        "does SA-GA-TL beat SA-TL and the initial order (Table 1)?",
    ),
    Study(
        "touil-equal",
        TABLE_1,
        _equal_effort(1500),
        seeds=range(3),
        measure=measures.course_of_run,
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
        measure=measures.course_of_run,
        question="What do the tabu list, the restart, the Metropolis rule and the blocks contribute?",
        full={"plans": TABLE_1, "settings": _parts(20_000)},
    ),
    Study(
        "touil-evaluation",
        SMALL,
        {"both": {}},
        seeds=range(36),
        run=measures.both_evaluations,
        keep=lambda plan, setting, seed: plan != "skipping-small" or seed < 2,  # it has two orders
        question="How far is the fast evaluation from the MILP, over all orders of small plans?",
    ),
]
