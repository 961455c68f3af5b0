"""The experiments of §6 again, on twelve plans with room and under each reading of the algorithm."""

from functools import partial

import numpy as np

from scc_kit.core.plan import Plan
from scc_kit.core.result import Result
from scc_kit.papers.sbihi.baselines import RANDOM_SEARCH
from scc_kit.papers.sbihi.encoding import Encoding
from scc_kit.papers.sbihi.plans import FOUR, THREE, TWO, generate, size_label
from scc_kit.papers.sbihi.search import relative_fitness
from scc_kit.studies import Study

# Of each size, the first four seeds on which chromosome(1) is at least 3 % above the lower bound.
SEEDS_WITH_ROOM = [(TWO, (2, 4, 5, 9)), (THREE, (0, 5, 11, 12)), (FOUR, (1, 2, 4, 5))]
PLANS = {
    f"{size_label(size)} #{seed}": partial(generate, size, seed=seed)
    for size, seeds in SEEDS_WITH_ROOM
    for seed in seeds
}
EVALUATIONS = 10_000  # about what a default run spends
WEAK_START = {"start": "serial"}
STRENGTHS = {"": {}, ", weak start": WEAK_START, ", weak start and repair": WEAK_START | {"repair": "delay"}}
READINGS = {
    f"per {unit}{strength}": {"method": "rga", "mutation_per": unit, **options}
    for strength, options in STRENGTHS.items()
    for unit in ("child", "gene")
}


def blind_fitness(objectives: np.ndarray) -> np.ndarray:
    """Equal slices: the wheel ignores the makespan."""
    return np.ones(len(objectives))


def _progress(plan: Plan, result: Result) -> dict[str, float]:
    """The simple rule's makespan, and the run's best on the way, which shorter runs would end with."""
    history, encoding = result.history, Encoding(plan)
    row = {
        "first": encoding.objective(encoding.first()),
        "at_equal_effort": history.best[history.evaluations <= EVALUATIONS].min(),
    }
    return row | {f"after_{g}": history.best[g] for g in (0, 2, 50, 100, 150, 250, 300) if g < len(history)}


def _under(readings: list[str], settings: dict[str, dict]) -> dict[str, dict]:
    return {
        f"{reading}: {name}": READINGS[reading] | own
        for reading in readings
        for name, own in settings.items()
    }


BUDGET = {"generations": EVALUATIONS, "max_evaluations": EVALUATIONS}
STUDIES = [
    Study(
        "sbihi-readings-regeneration",
        PLANS,
        _under(list(READINGS), {"RGA": {"population": 100}, "GA": {"population": 100, "max_count": None}}),
        seeds=range(3),
        keep=lambda plan, setting, seed: seed < 1 or "per gene, weak" not in setting,  # the slowest readings
        measure=_progress,
        question="Does regeneration beat the plain GA under each reading (Tables 3-4)?",
    ),
    Study(
        "sbihi-readings-effort",
        PLANS,
        _under(
            [reading for reading in READINGS if not reading.endswith("start")],
            {
                "25": {"population": 25},
                "30": {"population": 30},
                "50": {"population": 50, "generations": 300},
            },
        ),
        seeds=range(4),
        keep=lambda plan, setting, seed: seed < 2 or "per gene, weak" not in setting,  # the slowest reading
        measure=_progress,
        question="Do more members and more generations help under each reading (Tables 5-8)?",
    ),
    Study(
        "sbihi-readings-controls",
        PLANS,
        {
            "random search": {"method": RANDOM_SEARCH, "samples": EVALUATIONS},
            "random search, weak start": {"method": RANDOM_SEARCH, "samples": EVALUATIONS, **WEAK_START},
            "per child, rate 1": READINGS["per child"] | BUDGET | {"mutation_rate": 1.0},
            "per child, relative fitness": READINGS["per child"] | BUDGET | {"fitness": relative_fitness},
            "per gene, blind wheel": READINGS["per gene"] | BUDGET | {"fitness": blind_fitness},
        },
        seeds=range(4),
        question="At equal evaluations, what does random search reach, and why do the readings differ?",
    ),
]
