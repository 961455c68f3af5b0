"""The capstone's test of a crossover: a search in which nothing else makes progress."""

import numpy as np
import pandas as pd

from scc_kit.core.plan import Plan
from scc_kit.papers.sbihi.encoding import Encoding
from scc_kit.papers.sbihi.plans import generate_flow_shop
from scc_kit.papers.sbihi.workbench import Operator
from scc_kit.studies import Study, run_study

EVALUATIONS = 600


def breed(plan: Plan, seed: int, crossover: Operator, population: int = 30) -> dict[str, float]:
    """A GA without mutation. Each new child joins the population, and the worst member leaves.

    Args:
        plan: A steel plan.
        seed: Of the random numbers.
        crossover: `crossover(first, second, cut)`, which gives a child.
        population: How many random members to start from.
    """
    encoding, rng = Encoding(plan), np.random.default_rng(seed)
    start = [encoding.random(rng) for _ in range(population)]
    members = {member: encoding.objective(member) for member in start}
    for _ in range(EVALUATIONS - population):
        first, second = (list(members)[at] for at in rng.choice(len(members), 2, replace=False))
        child = encoding.repair(crossover(first, second, int(rng.integers(1, len(first)))))
        if child not in members:
            members[child] = encoding.objective(child)
            del members[max(members, key=members.__getitem__)]
    return {"objective": min(members.values())}


def trial(crossover: Operator, seed: int = 0, *, label: str = "mine", population: int = 30) -> pd.DataFrame:
    """Runs `breed` on twelve generated flow shops of 30 jobs, and gives a study's table.

    Args:
        crossover: `crossover(first, second, cut)`, which gives a child.
        seed: Chooses the plans and the search's random numbers. With one seed, all crossovers get the same.
        label: The table's `setting`.
        population: How many random members to start from. At 600 the search is random search.
    """
    plans = {f"plan {n}": generate_flow_shop(30, 9, seed=12 * seed + n) for n in range(1, 13)}
    settings = {label: {"crossover": crossover, "population": population}}
    return run_study(Study("trial", plans, settings, seeds=[seed], run=breed))
