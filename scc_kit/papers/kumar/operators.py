"""SB2OX and the shift mutation. Both work on any order of distinct genes, and leave their input alone."""

from collections.abc import Sequence
from typing import TypeVar

Gene = TypeVar("Gene")


def shared_blocks(first: Sequence[Gene], second: Sequence[Gene]) -> list[int]:
    """The positions in runs of two or more genes that both parents hold in the same places."""
    same = [False, *(a == b for a, b in zip(first, second, strict=True)), False]
    return [at for at in range(len(first)) if same[at + 1] and (same[at] or same[at + 2])]


def sb2ox(first: Sequence[Gene], second: Sequence[Gene], cuts: tuple[int, int]) -> list[Gene]:
    """Similar block two-point order crossover. Swap the parents to get the other child.

    The child keeps the shared blocks and `first[low:high]` in place. The rest follow `second`'s order.
    """
    low, high = sorted(cuts)
    if low < 0 or high > len(first):
        raise ValueError(f"The cuts must lie between 0 and {len(first)}, not at {low} and {high}.")
    kept = {first[at] for at in shared_blocks(first, second)} | set(first[low:high])
    rest = (gene for gene in second if gene not in kept)
    return [gene if gene in kept else next(rest) for gene in first]


def shift(order: Sequence[Gene], source: int, target: int) -> list[Gene]:
    """Moves the gene at position `source` to position `target`. The genes between slide by one place."""
    if not (0 <= source < len(order) and 0 <= target < len(order)):
        raise ValueError(f"Positions must lie between 0 and {len(order) - 1}, not at {source} and {target}.")
    moved = list(order)
    moved.insert(target, moved.pop(source))
    return moved
