"""What the RGA is measured against, besides the lower bound."""

import numpy as np

from scc_kit.core.errors import UnsupportedPlan
from scc_kit.core.plan import Plan
from scc_kit.papers.sbihi import decoder
from scc_kit.papers.sbihi.encoding import REFUSED
from scc_kit.papers.sbihi.plant import plant_of
from scc_kit.papers.sbihi.search import Breeder
from scc_kit.search.method import Method, require_whole
from scc_kit.search.run import Run


def random_search(plan: Plan, run: Run, samples: int = 10_000, start: str = "paced") -> None:
    """chromosome(1), then Gener() again and again: the GA's starting point without its evolution.

    Args:
        samples: How many chromosomes to judge.
        start: How each is made, as in `rga`.
    """
    require_whole(1, samples=samples)
    breeder = Breeder(plan, run, start=start)
    for _ in run.iterations(samples - 1):
        breeder.offer(breeder.newcomer(run.rng))


def neh(plan: Plan, run: Run) -> None:
    """The rule of Nawaz, Enscore and Ham: longest charge first, each where it adds least to the makespan."""
    if plan.cast:
        raise UnsupportedPlan("NEH cannot honour this plan's casts. Use method 'rga'.")
    breeder, plant = Breeder(plan, run), plant_of(plan)
    work = np.add.reduceat(plant.min_time.min(axis=1), plant.first_op[:-1])
    order: list[int] = []
    for charge in np.argsort(-work, kind="stable").tolist():
        if run.stopped:
            return
        trials = [[*order[:place], charge, *order[place:]] for place in range(len(order) + 1)]
        order = min(trials, key=lambda trial: decoder.evaluate(plant, np.array(trial, np.int64), False)[2])
        run.evaluations += len(trials)
    breeder.judge(tuple(order))


RANDOM_SEARCH = Method("random search", random_search, refuses=REFUSED)
NEH = Method("NEH", neh, refuses=REFUSED)
