"""HYPDE, the hybrid pointer-based differential evolution of Figure 7, and two plain searches to beat."""

from collections.abc import Callable, Iterator

import numpy as np

from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.core.smelter import smelter_of
from scc_kit.moved import renamed
from scc_kit.papers.guo import operators
from scc_kit.papers.guo.decoder import decode, evaluate, require_individuals
from scc_kit.search.method import Method, require_share, require_whole
from scc_kit.search.run import Run

Operator = Callable[..., np.ndarray]


@renamed(population_size="population")
def hypde(
    plan: AluminiumPlan,
    run: Run,
    population: int = 50,
    generations: int = 200,
    mutation_rate: float = 1.0,
    crossover_rate: float = 0.5,
    mask_rate: float = 0.5,
    switch: float = 0.3,
    mutation: Operator = operators.pointer_mutation,
    swap: Operator = operators.swap,
    crossover: Operator = operators.point_crossover,
    swap_share: float = 0.5,
) -> None:
    """Differential evolution on the cells' queues. The defaults are the paper's.

    Args:
        plan: An aluminium plan.
        run: Holds the random numbers and the budget, and receives the schedules.
        population: The number of individuals, at least 4 (NP).
        generations: How often every member is challenged by a trial (Gmax).
        mutation_rate: The chance of a mutation before the switch (F). It does not scale the step.
        crossover_rate: The chance that a member is crossed with its mutant (CR). Else it stays as it is.
        mask_rate: The chance that a place takes the mutant's order (CR'). The paper gives no value.
        switch: The share of the generations that use pointers alone (g' / Gmax).
        mutation: `mutation(base, first, second)` gives a mutant from three individuals, as arrays.
        swap: `swap(individual, here, there)` gives a mutant from the best individual and two places.
        crossover: `crossover(target, mutant, mask)` gives a trial. No operator may change its arguments.
        swap_share: The share of the members whose mutant is a swap after the switch: the 0.5 of (33).
    """
    require_whole(4, population=population)
    require_whole(0, generations=generations)
    require_share(mutation_rate=mutation_rate, switch=switch, swap_share=swap_share)
    require_share(crossover_rate=crossover_rate, mask_rate=mask_rate)
    orders = len(plan.order)
    members = _random_individuals(run.rng, population, orders)  # (32)
    cost = _costs(plan, run, members)
    _log(run, 0, members, cost, strategy="start")
    for generation in run.iterations(generations):
        early = generation - 1 < round(switch * generations, 9)
        best = members[cost.argmin()]
        others = _three_others(run.rng, population)
        places = _two_places(run.rng, population, orders)
        mutates = run.rng.random(population) <= mutation_rate
        masks = run.rng.random(members.shape) < mask_rate
        # A target that is not crossed is its own trial (34), so its mutant is never needed.
        crossed = np.flatnonzero(run.rng.random(population) < crossover_rate).tolist()
        mutants = {}
        for r in crossed:  # (33)
            r1, r2, r3 = others[r]
            if early:
                mutants[r] = mutation(best, members[r2], members[r3]) if mutates[r] else members[r]
            elif r + 1 <= round(swap_share * population, 9):
                mutants[r] = swap(best, *places[r])
            else:
                mutants[r] = mutation(members[r1], members[r2], members[r3])
        mutated = _with_rows(members, mutants, "A mutant")
        children = {r: crossover(members[r], mutated[r], masks[r]) for r in crossed}  # (34)
        trials = _with_rows(members, children, "What the crossover returns")
        trial_cost = _costs(plan, run, trials)
        wins = trial_cost < cost  # (35)
        members = np.where(wins[:, None], trials, members)
        cost = np.minimum(cost, trial_cost)
        half = population // 2
        winners = {"wins_first_half": wins[:half].sum(), "wins_second_half": wins[half:].sum()}
        _log(run, generation, members, cost, strategy="pointer" if early else "hybrid", **winners)
    _explain_failure(run)


def random_search(plan: AluminiumPlan, run: Run, evaluations: int = 10_050) -> None:
    """Decodes random individuals, and keeps the best.

    Args:
        plan: An aluminium plan.
        run: Holds the random numbers and the budget, and receives the schedules.
        evaluations: How many individuals to decode. The default is HYPDE's number.
    """
    for count in _rounds(run, evaluations):
        _costs(plan, run, _random_individuals(run.rng, count, len(plan.order)))


def hill_climb(plan: AluminiumPlan, run: Run, evaluations: int = 10_050) -> None:
    """Swaps two orders of one individual, and keeps the swap unless it is worse.

    Args:
        plan: An aluminium plan.
        run: Holds the random numbers and the budget, and receives the schedules.
        evaluations: How many individuals to decode. The default is HYPDE's number.
    """
    current = run.rng.permutation(len(plan.order))
    cost = _costs(plan, run, current[None])[0]
    for count in _rounds(run, evaluations):
        for here, there in _two_places(run.rng, count, len(current)):
            trial = operators.swap(current, here, there)
            if (trial_cost := _costs(plan, run, trial[None])[0]) <= cost:
                current, cost = trial, trial_cost


def _rounds(run: Run, evaluations: int) -> Iterator[int]:
    """Deals out a budget 50 evaluations at a time, with a row of history each time."""
    require_whole(1, evaluations=evaluations)
    for step in run.iterations(-(-evaluations // 50)):
        yield min(50 * step, evaluations) - run.evaluations
        run.log(step)
    _explain_failure(run)


def _costs(plan: AluminiumPlan, run: Run, population: np.ndarray) -> np.ndarray:
    """Makespans. An individual with an overweight batch loses to all without, and is never offered."""
    smelter = smelter_of(plan)
    cost, overweight = evaluate(smelter, population)
    run.evaluations += len(population)
    if overweight.any():
        ceiling = smelter.electrolysis.sum() + smelter.casting.sum() + smelter.setup.max(axis=0).sum()
        cost = np.where(overweight > 0, ceiling + 1 + overweight, cost)
    if cost[row := cost.argmin()] < run.best and not overweight[row]:
        run.details["individual"] = best = population[row].copy()
        run.offer(float(cost[row]), lambda: decode(plan, best).schedule, evaluations=0)
    return cost


def _random_individuals(rng: np.random.Generator, count: int, orders: int) -> np.ndarray:
    return rng.random((count, orders)).argsort(axis=1)


def _three_others(rng: np.random.Generator, size: int) -> list[list[int]]:
    """For each target, three different individuals other than itself."""
    drawn = np.arange(size)[:, None]
    for taken in range(1, 4):
        pick = rng.integers(size - taken, size=size)
        for earlier in np.sort(drawn, axis=1).T:
            pick += pick >= earlier
        drawn = np.column_stack([drawn, pick])
    return drawn[:, 1:].tolist()


def _two_places(rng: np.random.Generator, count: int, orders: int) -> list[list[int]]:
    here = rng.integers(orders, size=count)
    return np.column_stack([here, (here + rng.integers(1, max(2, orders), size=count)) % orders]).tolist()


def _with_rows(population: np.ndarray, rows: dict[int, np.ndarray], source: str) -> np.ndarray:
    """A copy of the population with an operator's answers in some rows, checked."""
    changed = population.copy()
    for row, individual in rows.items():
        if np.shape(individual) != changed[row].shape:
            raise ValueError(f"{source} must be {changed[row].size} order numbers in one row: {individual!r}")
        changed[row] = individual
    require_individuals(changed, changed.shape[1], source)
    return changed


def _log(run: Run, generation: int, population: np.ndarray, cost: np.ndarray, **columns: object) -> None:
    """Diversity is the mean share of places at which an individual differs from the best one."""
    best = population[cost.argmin()]
    run.log(generation, mean=cost.mean(), diversity=(population != best).mean(), individual=best, **columns)


def _explain_failure(run: Run) -> None:
    if run.make_schedule is None:
        run.notes.append("Every individual had an overweight batch. Try method 'best' or 'milp'.")


HYPDE = Method("hypde", hypde, kinds=("aluminium",))
RANDOM_SEARCH = Method("random search", random_search, kinds=("aluminium",))
HILL_CLIMB = Method("hill-climber", hill_climb, kinds=("aluminium",))
