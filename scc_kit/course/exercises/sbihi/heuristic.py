"""Checks for lesson 04."""

from collections.abc import Callable, Sequence
from itertools import permutations, product

import numpy as np
from numpy.typing import ArrayLike

from scc_kit.course.exercises import case_seed, exercise, require
from scc_kit.papers.sbihi.encoding import Encoding
from scc_kit.papers.sbihi.operators import FIGURE_4, Chromosome, Gene, Mutation, exchange, renumber
from scc_kit.papers.sbihi.plans import generate

Makespan = Callable[[Chromosome], float]


def _merged_queues(casters: int, charges: int) -> Chromosome:
    """A random chromosome in casting order."""
    queue = np.repeat(np.arange(1, casters + 1), charges)
    return renumber([(k, 0) for k in np.random.default_rng(case_seed(4)).permutation(queue).tolist()])


@exercise("04.1")
def casting_order(answer: Callable[[Chromosome], bool]) -> None:
    small = permutations([(1, 1), (1, 2), (2, 1), (2, 2), (2, 3)])
    large = _merged_queues(casters=5, charges=4)
    changed = [exchange(large, i, j) for j in range(len(large)) for i in range(j + 1)]
    for chromosome in [FIGURE_4, *small, *changed]:
        said = answer(chromosome)
        require(isinstance(said, bool | np.bool_), f"Return True or False, not {said!r}.")
        hint = "Follow each caster's genes." if said else "Genes of different casters may come in any order."
        require(said == (renumber(chromosome) == chromosome), f"For {chromosome} you return {said}. {hint}")


@exercise("04.2")
def shift_that_keeps_the_order(answer: Mutation) -> str:
    for parent in FIGURE_4, _merged_queues(casters=4, charges=3):
        for i, j in product(range(len(parent)), repeat=2):
            child, gene = tuple(answer(parent, i, j)), parent[i]
            given = f"For {parent} with i={i} and j={j} you return {child}"
            require(sorted(child) == sorted(parent), f"{given}, which does not hold every gene once.")
            others = [other for other in parent if other != gene]
            require(
                [other for other in child if other != gene] == others, f"{given}, but only {gene} may move."
            )
            require(renumber(child) == child, f"{given}: {gene} has passed a gene of its own caster.")
            place = child.index(gene)
            require(min(i, j) <= place <= max(i, j), f"{given}, but {gene} must end between i and j.")
            blocked = place == j or child[place + (1 if j > place else -1)][0] == gene[0]
            require(blocked, f"{given}, but {gene} could move closer to j.")
    return "Try it in a run: scc.solve(plant, 'rga', mutation=gentle_shift, mutation_rate=0.3)."


@exercise("04.3")
def fitness_by_rank(answer: Callable[[np.ndarray], ArrayLike]) -> str:
    drawn = np.random.default_rng(case_seed(4)).choice(np.arange(1001.0, 1200.0), 12, replace=False).tolist()
    for values in [1210.0, 1200.0, 1250.0], [1033.0, 1031.0, 1090.0, 1031.0, 1032.0], drawn:
        makespans = np.array(values)
        widths = np.asarray(answer(makespans.copy()), dtype=float)
        given = f"For {values} you return {widths.round(4).tolist()}"
        require(widths.shape == makespans.shape, f"{given}, but each member needs one number.")
        require((widths > 0).all(), f"{given}, but every member must keep some chance.")
        for a, b in permutations(range(len(values)), 2):
            require(
                values[a] >= values[b] or widths[a] > widths[b],
                f"{given}: {values[a]} must beat {values[b]}.",
            )
            require(
                values[a] != values[b] or widths[a] == widths[b], f"{given}, but equals need equal slices."
            )
        require(widths.max() >= 2 * widths.min(), f"{given}: the best is not twice as likely as the worst.")
        other = np.asarray(answer((makespans - 1000) ** 2), dtype=float)
        same = np.allclose(other / other.sum(), widths / widths.sum())
        require(same, f"{given}, but other makespans in the same order give other chances.")
    return "Try it in a run: scc.solve(plant, 'rga', fitness=by_rank)."


@exercise("04.5")
def local_search(answer: Callable[[Chromosome, Makespan, list[int]], Sequence[Gene]]) -> str:
    rng = np.random.default_rng(case_seed(4))
    encoding = Encoding(generate([[3, 2], [2, 2], [3]], seed=int(rng.integers(1000))))

    def tried(chromosome: Chromosome, positions: list[int]) -> Chromosome:
        returned = answer(chromosome, encoding.objective, list(positions))
        require(isinstance(returned, Sequence), f"Return the chromosome, not {returned!r}.")
        require(len(returned) == len(chromosome), f"Return the chromosome alone, not {returned!r}.")
        return tuple(returned)

    gains = []
    for _ in range(12):
        start = current = encoding.random(rng)
        positions = rng.integers(len(start) - 1, size=30).tolist()
        require(tried(start, []) == start, "With no positions to try, return the chromosome as it is.")
        for i in positions:
            neighbour, returned = exchange(current, i, i + 1), tried(current, [i])
            before, after = encoding.objective(current), encoding.objective(neighbour)
            given = f"For {current} and positions=[{i}]"
            require(
                returned in (current, neighbour), f"{given}, only genes {i} and {i + 1} may change places."
            )
            given += f", the swap takes the makespan from {before:g} to {after:g}"
            require(returned == current or after <= before, f"{given}, but you keep it.")
            require(returned == neighbour or after > before, f"{given}, which is no worse, but you drop it.")
            current = returned
        hint = "Try every position in turn, each against the best chromosome so far and its makespan."
        require(tried(start, positions) == current, f"Single swaps are right, but a list is not. {hint}")
        gains.append(encoding.objective(start) - encoding.objective(current))
    return f"On members from Gener(), 30 swaps of yours gain {np.mean(gains):.1f} minutes on average."
