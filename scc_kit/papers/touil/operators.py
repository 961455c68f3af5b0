"""The operators of Algorithms 1 to 4, on one caster's queue. Random choices come in as arguments."""

import math
from collections.abc import Sequence

from scc_kit.papers.touil.encoding import Queue
from scc_kit.search.operators import shift, swap


def perturb(queue: Queue, first: int, second: int, block: int, i: int, j: int) -> Queue:
    """Algorithm 1: two blocks change places, and then casts i and j of one block do."""
    blocks = swap(queue, first, second)
    blocks[block] = tuple(swap(blocks[block], i, j))
    return tuple(blocks)


def crossover(first: Queue, second: Queue, start: int, stop: int) -> Queue:
    """Algorithm 2: blocks `start:stop` of one parent stay put. The other parent orders the rest."""
    middle = first[start:stop]
    taken = {cast for block in middle for cast in block}
    rest = tuple(block for block in second if block[0] not in taken)
    return rest[:start] + middle + rest[start:]


def local_swap(queue: Queue, pairs: Sequence[Sequence[int]]) -> Queue:
    """Algorithm 2, step 7: in every block, one pair of casts changes places."""
    return tuple(tuple(swap(block, i, j)) for block, (i, j) in zip(queue, pairs, strict=True))


def mutation(queue: Queue, i: int, j: int) -> Queue:
    """Algorithm 3: block i is taken out, and put in again at position j."""
    return tuple(shift(queue, i, j))


def metropolis(worsening: float, temperature: float) -> float:
    """The chance that a candidate is accepted."""
    return 1.0 if worsening <= 0 else math.exp(-worsening / temperature)


def never_worse(worsening: float, temperature: float) -> float:
    """The Metropolis rule at a temperature of zero."""
    return float(worsening <= 0)


def always(worsening: float, temperature: float) -> float:
    """The Metropolis rule at an infinite temperature."""
    return 1.0
