"""The RGA's operators (§5.2). Each takes its random choices as arguments and returns a new chromosome.

Crossover and mutation never look inside a gene, so the search calls them on charge numbers, which is faster.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import TypeVar

from scc_kit.search import operators as shared

G = TypeVar("G")

Gene = tuple[int, int]  # (k, c): charge c of caster k, both from 1. A charge without a cast has k = 0.
Chromosome = tuple[Gene, ...]  # the order in which the charges start on the converters
Crossover = Callable[[Chromosome, Chromosome, int], Sequence[Gene]]
Mutation = Callable[[Chromosome, int, int], Sequence[Gene]]

FIGURE_4: Chromosome = ((1, 1), (3, 1), (2, 1), (2, 2), (1, 2), (1, 3), (3, 2), (1, 4), (3, 3), (2, 3))


def crossover(first: tuple[G, ...], second: tuple[G, ...], cut: int) -> tuple[G, ...]:
    """The head of one parent, then the other genes in the order of the other parent (Figure 6).

    Args:
        first: The parent that gives the head.
        second: The parent that orders the rest.
        cut: The number of genes in the head.
    """
    taken = set(first[:cut])
    return (*first[:cut], *[gene for gene in second if gene not in taken])


def exchange(chromosome: tuple[G, ...], i: int, j: int) -> tuple[G, ...]:
    """Two genes change places.

    Args:
        chromosome: The genes.
        i: The position of one, as an index.
        j: The position of the other.
    """
    positions = range(len(chromosome))
    return tuple(shared.swap(chromosome, positions[i], positions[j]))


def swap(chromosome: tuple[G, ...], i: int, j: int) -> tuple[G, ...]:
    """A gene changes places with a neighbour.

    Args:
        chromosome: The genes.
        i: The position of the gene, from 0.
        j: Any position on the neighbour's side.
    """
    return exchange(chromosome, i, i + (j > i) - (j < i))


def shift(chromosome: tuple[G, ...], i: int, j: int) -> tuple[G, ...]:
    """A gene moves, and the genes between close up.

    Args:
        chromosome: The genes.
        i: The position of the gene, as an index.
        j: Where it goes, as for `list.insert`: a position past the end means the end.
    """
    size = len(chromosome)
    return tuple(shared.shift(chromosome, range(size)[i], len(range(size - 1)[:j])))


MUTATIONS: dict[str, Callable[..., tuple]] = {"exchange": exchange, "swap": swap, "shift": shift}


def renumber(chromosome: Sequence[Gene]) -> Chromosome:
    """Each caster keeps its positions, and its charges fill them in casting order."""
    seen: Counter[int] = Counter()
    genes = []
    for k, c in chromosome:
        seen[k] += 1
        genes.append((k, seen[k] if k else c))
    return tuple(genes)
