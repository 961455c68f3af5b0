"""Parts that the genetic algorithms share. Random choices come in as arguments."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike


def roulette(fitness: ArrayLike, spins: ArrayLike) -> np.ndarray:
    """The member on whose slice of the wheel each spin lands.

    Args:
        fitness: The width of each member's slice. If all are 0, they are equally wide.
        spins: Random numbers from 0 up to 1.
    """
    edges = np.cumsum(np.asarray(fitness, dtype=float))
    if edges[-1] <= 0:
        edges = np.arange(1.0, len(edges) + 1)
    return np.minimum(np.searchsorted(edges, np.asarray(spins) * edges[-1], side="right"), len(edges) - 1)


def tournament(objectives: Sequence[float], entrants: Sequence[int]) -> int:
    """The entrant with the lowest objective.

    Args:
        objectives: The objective of each member of the population.
        entrants: The positions of the members that compete.
    """
    return int(min(entrants, key=objectives.__getitem__))


def diversity(population: Sequence[Any]) -> float:
    """The share of positions at which two members differ, averaged over all pairs."""
    if len(population) < 2:
        return 0.0
    genes = np.sort(np.asarray(population).reshape(len(population), -1), axis=0)
    # In a sorted column, a gene equals as many earlier ones as it lies past the start of its run.
    rank = np.arange(len(genes))[:, None]
    run_start = np.maximum.accumulate(np.where(genes != np.roll(genes, 1, axis=0), rank, 0), axis=0)
    pairs = len(genes) * (len(genes) - 1) / 2
    return float(1 - (rank - run_start).sum() / (pairs * genes.shape[1]))
