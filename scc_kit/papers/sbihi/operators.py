"""The RGA's operators (§5.2). Each takes its random choices as arguments and returns a new chromosome.

Crossover and mutation never look inside a gene, so the search calls them on charge numbers, which is faster.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import TypeVar

G = TypeVar("G")

Gene = tuple[int, int]  # (k, c): charge c of caster k, both from 1. A charge without a cast has k = 0.
Chromosome = tuple[Gene, ...]  # the order in which the charges start on the converters
Crossover = Callable[[Chromosome, Chromosome, int], Sequence[Gene]]
Mutation = Callable[[Chromosome, int, int], Sequence[Gene]]

FIGURE_4: Chromosome = ((1, 1), (3, 1), (2, 1), (2, 2), (1, 2), (1, 3), (3, 2), (1, 4), (3, 3), (2, 3))


def crossover(first: tuple[G, ...], second: tuple[G, ...], cut: int) -> tuple[G, ...]:
    """The first `cut` genes of one parent, then the rest in the order of the other (Figure 6)."""
    head = first[:cut]
    taken = set(head)
    return (*head, *[gene for gene in second if gene not in taken])


def exchange(chromosome: tuple[G, ...], i: int, j: int) -> tuple[G, ...]:
    """The genes at positions i and j change places."""
    genes = list(chromosome)
    genes[i], genes[j] = genes[j], genes[i]
    return tuple(genes)


def swap(chromosome: tuple[G, ...], i: int, j: int) -> tuple[G, ...]:
    """The gene at position i changes places with its neighbour on the side of j."""
    return exchange(chromosome, i, i + (j > i) - (j < i))


def shift(chromosome: tuple[G, ...], i: int, j: int) -> tuple[G, ...]:
    """The gene at position i moves to position j, and the genes between close up."""
    genes = list(chromosome)
    genes.insert(j, genes.pop(i))
    return tuple(genes)


MUTATIONS: dict[str, Callable[..., tuple]] = {"exchange": exchange, "swap": swap, "shift": shift}


def renumber(chromosome: Sequence[Gene]) -> Chromosome:
    """Each caster keeps its positions, and its charges fill them in casting order."""
    seen: Counter[int] = Counter()
    genes = []
    for k, c in chromosome:
        seen[k] += 1
        genes.append((k, seen[k] if k else c))
    return tuple(genes)
