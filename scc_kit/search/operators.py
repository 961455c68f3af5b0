"""Operators that several papers use. They work on any order of distinct genes, and leave it alone."""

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

    Args:
        first: The parent whose middle part the child keeps.
        second: The parent that orders the other genes.
        cuts: `low` and `high`, each between 0 and the number of genes.
    """
    low, high = sorted(cuts)
    if low < 0 or high > len(first):
        raise ValueError(f"The cuts must lie between 0 and {len(first)}, not at {low} and {high}.")
    kept = {first[at] for at in shared_blocks(first, second)} | set(first[low:high])
    rest = (gene for gene in second if gene not in kept)
    return [gene if gene in kept else next(rest) for gene in first]


def shift(order: Sequence[Gene], source: int, target: int) -> list[Gene]:
    """Moves one gene to another position. The genes between slide by one place.

    Args:
        order: The genes.
        source: The position of the gene, from 0.
        target: Its position afterwards.
    """
    moved = _copy_with(order, source, target)
    moved.insert(target, moved.pop(source))
    return moved


def swap(order: Sequence[Gene], first: int, second: int) -> list[Gene]:
    """Exchanges two genes.

    Args:
        order: The genes.
        first: The position of one, from 0.
        second: The position of the other.
    """
    moved = _copy_with(order, first, second)
    moved[first], moved[second] = moved[second], moved[first]
    return moved


def _copy_with(order: Sequence[Gene], here: int, there: int) -> list[Gene]:
    if not (0 <= here < len(order) and 0 <= there < len(order)):
        raise ValueError(f"Positions must lie between 0 and {len(order) - 1}, not at {here} and {there}.")
    return list(order)
