"""HYPDE, the hybrid pointer-based differential evolution of Figure 7, and two plain searches to beat."""

from collections.abc import Callable

import numpy as np

from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.core.smelter import smelter_of
from scc_kit.papers.guo import operators
from scc_kit.papers.guo.decoder import decode, evaluate, require_individuals
from scc_kit.search.method import Method, require_share, require_whole
from scc_kit.search.run import Run

Operator = Callable[..., np.ndarray]


def hypde(
    plan: AluminiumPlan,
    run: Run,
    population_size: int = 50,  # NP
    generations: int = 200,  # Gmax
    mutation_rate: float = 1.0,  # F
    crossover_rate: float = 0.5,  # CR
    mask_rate: float = 0.5,  # CR', for which the paper gives no value
    switch: float = 0.3,  # g' / Gmax
    mutation: Operator = operators.pointer_mutation,
    swap: Operator = operators.swap,
    crossover: Operator = operators.point_crossover,
) -> None:
    require_whole(4, population_size=population_size)
    require_whole(0, generations=generations)
    require_share(
        mutation_rate=mutation_rate, crossover_rate=crossover_rate, mask_rate=mask_rate, switch=switch
    )
    rng, orders = run.rng, len(plan.order)
    population = _random_individuals(rng, population_size, orders)  # (32)
    cost = _costs(plan, run, population)
    _log(run, 0, population, cost, strategy="start")
    for generation in run.iterations(generations):
        early = generation - 1 < round(switch * generations, 9)
        best, mutants, trials = population[cost.argmin()], population.copy(), population.copy()
        others, places = _three_others(rng, population_size), _two_places(rng, population_size, orders)
        mutates = rng.random(population_size) <= mutation_rate
        masks = rng.random(population.shape) < mask_rate
        # A target that is not crossed is its own trial (34), so its mutant is never needed.
        crossed = np.flatnonzero(rng.random(population_size) < crossover_rate).tolist()
        for r in crossed:
            r1, r2, r3 = others[r]
            if early:  # (33)
                mutant = mutation(best, population[r2], population[r3]) if mutates[r] else population[r]
            elif r + 1 <= population_size / 2:
                mutant = swap(best, *places[r])
            else:
                mutant = mutation(population[r1], population[r2], population[r3])
            mutants[r] = _sized(mutant, orders)
        require_individuals(mutants, orders, "A mutant")
        for r in crossed:  # (34)
            trials[r] = _sized(crossover(population[r], mutants[r], masks[r]), orders)
        require_individuals(trials, orders, "What the crossover returns")
        trial_cost = _costs(plan, run, trials)
        wins = trial_cost < cost  # (35)
        population, cost = np.where(wins[:, None], trials, population), np.minimum(cost, trial_cost)
        half = population_size // 2
        winners = {"wins_first_half": wins[:half].sum(), "wins_second_half": wins[half:].sum()}
        _log(run, generation, population, cost, strategy="pointer" if early else "hybrid", **winners)
    _explain_failure(run)


def random_search(plan: AluminiumPlan, run: Run, evaluations: int = 10_050) -> None:
    """Decodes random individuals. The default budget is HYPDE's."""
    require_whole(1, evaluations=evaluations)
    for step in run.iterations(-(-evaluations // 50)):
        _costs(
            plan, run, _random_individuals(run.rng, min(50, evaluations - run.evaluations), len(plan.order))
        )
        run.log(step)
    _explain_failure(run)


def hill_climb(plan: AluminiumPlan, run: Run, evaluations: int = 10_050) -> None:
    """Swaps two orders of one individual, and keeps the swap unless it is worse."""
    require_whole(1, evaluations=evaluations)
    current = run.rng.permutation(len(plan.order))
    cost = _costs(plan, run, current[None])[0]
    for step in run.iterations(-(-evaluations // 50)):
        for here, there in _two_places(run.rng, min(50 * step, evaluations) - run.evaluations, len(current)):
            trial = operators.swap(current, here, there)
            if (trial_cost := _costs(plan, run, trial[None])[0]) <= cost:
                current, cost = trial, trial_cost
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


def _sized(individual: np.ndarray, orders: int) -> np.ndarray:
    if np.shape(individual) != (orders,):
        raise ValueError(f"An operator must return {orders} order numbers in one row, not {individual!r}.")
    return individual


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
