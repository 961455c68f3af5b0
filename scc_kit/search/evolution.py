"""The elitist genetic algorithm of Long et al. (2018), for any evaluation of a chromosome."""

from collections.abc import Callable, Sequence

import numpy as np

from scc_kit.search.method import require_functions, require_share, require_whole
from scc_kit.search.operators import sb2ox, shift
from scc_kit.search.run import Run

Chromosome = tuple[list[int], ...]  # one order of charges, or one for each stage
Member = tuple[float, Chromosome]
Crossover = Callable[[Sequence[int], Sequence[int], tuple[int, int]], Sequence[int]]
Mutation = Callable[[Sequence[int], int, int], Sequence[int]]

GENERATIONS, POPULATION, CROSSOVER_RATE, MUTATION_RATE, ELITES, TOURNAMENT = 400, 50, 0.8, 0.2, 2, 2


def evolve(
    run: Run,
    genes: Sequence[Sequence[int]],
    evaluate: Callable[[Chromosome], float],
    *,
    generations: int = GENERATIONS,
    population: int = POPULATION,
    crossover_rate: float = CROSSOVER_RATE,
    mutation_rate: float = MUTATION_RATE,
    elites: int = ELITES,
    tournament: int = TOURNAMENT,
    crossover: Crossover = sb2ox,
    mutation: Mutation = shift,
    starters: Sequence[Chromosome] = (),
) -> Member:
    """Evolves chromosomes that hold one order of each list in `genes`, and returns the fittest.

    A child that the population already holds keeps its value, unevaluated.

    Args:
        run: The budget and the random numbers.
        genes: The genes of each order.
        evaluate: Gives a chromosome's value to minimise, and offers its schedule to `run`.
        generations: When to stop.
        population: The chromosomes in a generation.
        crossover_rate: The chance that two parents are crossed.
        mutation_rate: The chance that a child is mutated, in one of its orders.
        elites: How many of the best pass unchanged into the next generation.
        tournament: How many members compete to be a parent.
        crossover: `crossover(first, second, cuts)` returns one child.
        mutation: `mutation(order, source, target)` returns the changed order.
        starters: The first members of the first population. The others are random.
    """
    require_whole(0, generations=generations, elites=elites)
    require_whole(2, population=population)
    require_whole(1, tournament=tournament)
    require_share(crossover_rate=crossover_rate, mutation_rate=mutation_rate)
    if elites >= population:
        raise ValueError(f"elites must be below the population of {population}, not {elites}.")
    cross: Crossover = crossover if crossover is sb2ox else _guarded(crossover, "crossover")
    move: Mutation = mutation if mutation is shift else _guarded(mutation, "mutation")
    rng = run.rng

    def select() -> Member:
        """A tournament. The members are sorted, so the lowest index drawn wins."""
        return members[min(int(rng.random() * len(members)) for _ in range(tournament))]

    def breed(mother: Chromosome, father: Chromosome) -> list[Chromosome]:
        children = [mother, father]
        if rng.random() < crossover_rate:
            cuts = [_two_of(rng, len(order) + 1) for order in mother]
            children = [
                tuple(list(order) for order in map(cross, first, second, cuts))
                for first, second in ((mother, father), (father, mother))
            ]
        return [mutate(child) if rng.random() < mutation_rate else child for child in children]

    def mutate(child: Chromosome) -> Chromosome:
        at = int(rng.random() * len(child))
        moved = move(child[at], *_two_of(rng, len(child[at]), ordered=False))
        return (*child[:at], list(moved), *child[at + 1 :])

    members: list[Member] = []
    while len(members) < population and not (members and run.stopped):
        given = len(members) < len(starters)
        chromosome = (
            starters[len(members)] if given else tuple(rng.permutation(list(own)).tolist() for own in genes)
        )
        members.append((evaluate(chromosome), chromosome))
    _rank(run, members, 0)
    for generation in run.iterations(generations):
        offspring = members[:elites]
        known = {_key(member[1]): member for member in reversed(members)}
        while len(offspring) < population and not run.stopped:
            for child in breed(select()[1], select()[1])[: population - len(offspring)]:
                if (key := _key(child)) not in known and not run.stopped:
                    known[key] = evaluate(child), child
                if key in known:
                    offspring.append(known[key])
        members = offspring or members
        _rank(run, members, generation)
    return members[0]


def _key(chromosome: Chromosome) -> tuple[tuple[int, ...], ...]:
    return tuple(map(tuple, chromosome))


def _rank(run: Run, members: list[Member], generation: int) -> None:
    members.sort(key=lambda member: member[0])
    distinct = {_key(chromosome) for _, chromosome in members}
    run.log(generation, median=members[len(members) // 2][0], distinct=len(distinct))


def _two_of(rng: np.random.Generator, count: int, ordered: bool = True) -> tuple[int, int]:
    """Two different numbers below `count`, where there are two."""
    first = int(rng.random() * count)
    second = (first + 1 + int(rng.random() * (count - 1))) % count
    return (second, first) if ordered and second < first else (first, second)


def _guarded(operator: Callable[..., object], name: str) -> Callable[..., list[int]]:
    """A student's operator works on copies, and its answer is checked before a compiled decoder sees it."""
    require_functions(**{name: operator})

    def checked(order: list[int], *others: object) -> list[int]:
        child = operator(list(order), *(list(o) if isinstance(o, list) else o for o in others))
        if not isinstance(child, list | tuple | np.ndarray) or not (
            len(child) == len(order) and all(np.isscalar(g) for g in child) and set(child) == set(order)
        ):
            raise ValueError(f"{name} must return one order with each gene of {order} once, not {child!r}.")
        return [int(gene) for gene in child]

    return checked
