"""The chromosome of §4.1: for each caster a queue of blocks, and in each block a few casts."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import permutations, product
from math import factorial, prod

from scc_kit.core.base_plan import once_per_plan
from scc_kit.core.plan import Plan
from scc_kit.search.method import require_whole
from scc_kit.timing.shop import balanced_casters

Block = tuple[str, ...]
Queue = tuple[Block, ...]
Chromosome = tuple[Queue, ...]
Brood = tuple[Chromosome, ...]

BLOCK_SIZE = 3
REFUSED = ("lines", "blocking", "resources", "same_machine", "transfers", "charges without a cast")


@once_per_plan
def casts_by_caster(plan: Plan) -> dict[str, tuple[str, ...]]:
    """The casts of each caster that has any. Casters and casts keep their row order."""
    caster_of = balanced_casters(plan)
    casts = {name: tuple(cast for cast in plan.cast if caster_of[cast] == name) for name in plan.machine}
    return {caster: own for caster, own in casts.items() if own}


def all_orders(plan: Plan) -> Iterator[tuple[str, ...]]:
    """Every order of the casts on their casters, the plan's own first."""
    return (sum(queues, ()) for queues in product(*map(permutations, casts_by_caster(plan).values())))


def in_blocks(casts: Sequence[str], size: int = BLOCK_SIZE) -> Queue:
    """Cuts a list of casts into blocks. The last block holds what is left over.

    Args:
        casts: One caster's casts, in order.
        size: The casts in a block.
    """
    require_whole(1, block_size=size)
    return tuple(tuple(casts[start : start + size]) for start in range(0, len(casts), size))


def planned_chromosome(plan: Plan, block_size: int = BLOCK_SIZE) -> Chromosome:
    """The plan's own order. It settles which casts share a block, and no operator changes that.

    Args:
        plan: A plan whose casts are to be ordered.
        block_size: The casts in a block.
    """
    return tuple(in_blocks(casts, block_size) for casts in casts_by_caster(plan).values())


def cast_order(chromosome: Iterable[Queue]) -> tuple[str, ...]:
    """All casts, caster by caster."""
    return tuple([cast for queue in chromosome for block in queue for cast in block])


def chromosome_count(chromosome: Chromosome) -> int:
    """How many chromosomes have the same blocks."""
    return prod(factorial(len(part)) for queue in chromosome for part in (queue, *queue))
