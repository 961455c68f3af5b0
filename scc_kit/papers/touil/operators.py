"""The operators of Algorithms 1 to 4, on one caster's queue. Random choices come in as arguments."""

import math
from collections.abc import Sequence

from scc_kit.papers.touil.encoding import Queue
from scc_kit.search.operators import shift, swap


def perturb(queue: Queue, first: int, second: int, block: int, i: int, j: int) -> Queue:
    """Algorithm 1: two blocks change places, and then casts i and j of one block do.

    Args:
        queue: One caster's blocks.
        first: The position of one block.
        second: The position of the other.
        block: The position, after that swap, of the block to change.
        i: The position of a cast in it.
        j: The position of another.
    """
    blocks = swap(queue, first, second)
    blocks[block] = tuple(swap(blocks[block], i, j))
    return tuple(blocks)


def crossover(first: Queue, second: Queue, start: int, stop: int) -> Queue:
    """Algorithm 2: blocks `start:stop` of one parent stay put. The other parent orders the rest.

    Args:
        first: The queue that gives the middle (P1).
        second: The queue that orders the rest (P2).
        start: The first block of the middle (j1).
        stop: The block after its last (j2).
    """
    middle = first[start:stop]
    taken = {cast for block in middle for cast in block}
    rest = tuple(block for block in second if block[0] not in taken)
    return rest[:start] + middle + rest[start:]


def local_swap(queue: Queue, pairs: Sequence[Sequence[int]]) -> Queue:
    """Algorithm 2, step 7: in every block, one pair of casts changes places.

    Args:
        queue: One caster's blocks.
        pairs: Two positions for each block.
    """
    return tuple(tuple(swap(block, i, j)) for block, (i, j) in zip(queue, pairs, strict=True))


def mutation(queue: Queue, i: int, j: int) -> Queue:
    """Algorithm 3: block i is taken out, and put in again at position j.

    Args:
        queue: One caster's blocks.
        i: The block's position.
        j: Its position afterwards.
    """
    return tuple(shift(queue, i, j))


def metropolis(worsening: float, temperature: float) -> float:
    """The chance that a candidate is accepted.

    Args:
        worsening: The candidate's makespan less its parent's (ΔF).
        temperature: In the makespan's unit (T).
    """
    return 1.0 if worsening <= 0 else math.exp(-worsening / temperature)


def never_worse(worsening: float, temperature: float) -> float:
    """The Metropolis rule at a temperature of zero.

    Args:
        worsening: The candidate's makespan less its parent's (ΔF).
        temperature: In the makespan's unit (T).
    """
    return float(worsening <= 0)


def always(worsening: float, temperature: float) -> float:
    """The Metropolis rule at an infinite temperature.

    Args:
        worsening: The candidate's makespan less its parent's (ΔF).
        temperature: In the makespan's unit (T).
    """
    return 1.0
