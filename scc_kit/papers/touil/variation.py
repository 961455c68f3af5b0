"""Draws the operators' random choices, and applies them to every caster of a chromosome.

The two positions of a swap are drawn apart and may coincide. If every swap had to change something,
Algorithm 1 would flip four parities at once, and could reach only an eighth of the chromosomes.
"""

from collections.abc import Callable
from typing import TypeVar

from numpy.random import Generator

from scc_kit.papers.touil import operators
from scc_kit.papers.touil.encoding import Brood, Chromosome, Queue

Item = TypeVar("Item")
Crossover = Callable[[Queue, Queue, int, int], Queue]
Mutation = Callable[[Queue, int, int], Queue]
Move = Callable[[Chromosome, Generator], Chromosome]


def _positions(rng: Generator, length: int, count: int = 2) -> list[int]:
    return [int(share * length) for share in rng.random(count).tolist()]


def shuffled(chromosome: Chromosome, rng: Generator) -> Chromosome:
    """Any chromosome with the same blocks, each as likely as the next.

    Args:
        chromosome: A queue of blocks for each caster.
        rng: The source of the random choices.
    """

    def mixed(items: tuple[Item, ...]) -> tuple[Item, ...]:
        return tuple(items[index] for index in rng.permutation(len(items)).tolist())

    return tuple(mixed(tuple(map(mixed, queue))) for queue in chromosome)


def perturbed(chromosome: Chromosome, rng: Generator) -> Chromosome:
    """Algorithm 1's change, on every caster.

    Args:
        chromosome: A queue of blocks for each caster.
        rng: The source of the random choices.
    """
    queues = []
    for queue in chromosome:
        first, second, block = _positions(rng, len(queue), 3)
        size = len(queue[{first: second, second: first}.get(block, block)])
        queues.append(operators.perturb(queue, first, second, block, *_positions(rng, size)))
    return tuple(queues)


def nudged(chromosome: Chromosome, rng: Generator) -> Chromosome:
    """Not the paper's: one block moves, or two casts of one block change places, on one caster.

    Args:
        chromosome: A queue of blocks for each caster.
        rng: The source of the random choices.
    """
    caster, kind = _positions(rng, len(chromosome), 1)[0], rng.random()
    queue = chromosome[caster]
    i, j = _positions(rng, len(queue))
    if kind < 0.5:
        queue = operators.mutation(queue, i, j)
    else:
        queue = operators.perturb(queue, i, i, i, *_positions(rng, len(queue[i])))
    return (*chromosome[:caster], queue, *chromosome[caster + 1 :])


def swap_pairs(queue: Queue, rng: Generator) -> list[tuple[int, int]]:
    shares = rng.random((len(queue), 2)).tolist()
    return [(int(i * len(block)), int(j * len(block))) for block, (i, j) in zip(queue, shares, strict=True)]


def crossed(parents: Brood, rng: Generator, crossover: Crossover, local_swap: bool) -> Brood:
    """Two children. Each caster has its own cuts, which both children share.

    Args:
        parents: Two chromosomes.
        rng: The source of the random choices.
        crossover: Works on one caster's queues, as `operators.crossover` does.
        local_swap: Whether Algorithm 2's step 7 follows.
    """
    children: tuple[list[Queue], ...] = [], []
    for first, second in zip(*parents, strict=True):
        start, last = sorted(_positions(rng, len(first)))
        for child, pair in zip(children, ((first, second), (second, first)), strict=True):
            queue = crossover(*pair, start, last + 1)
            child.append(operators.local_swap(queue, swap_pairs(queue, rng)) if local_swap else queue)
    return tuple(map(tuple, children))


def mutated(chromosome: Chromosome, rng: Generator, mutation: Mutation) -> Chromosome:
    """Algorithm 3 on every caster.

    Args:
        chromosome: A queue of blocks for each caster.
        rng: The source of the random choices.
        mutation: Works on one queue, as `operators.mutation` does.
    """
    return tuple(mutation(queue, *_positions(rng, len(queue))) for queue in chromosome)


def _like(parent: Queue, child: Queue, name: str) -> Queue:
    try:
        queue = tuple(map(tuple, child))
        if sorted(map(sorted, queue)) == sorted(map(sorted, parent)):
            return queue
    except TypeError:
        pass
    raise ValueError(f"{name} must return the blocks of {parent} in some order, not {child!r}.")


def checked(operator: Callable[..., Queue], name: str) -> Callable[..., Queue]:
    """A reader's own operator, which may neither lose a cast nor move one to another block."""
    if operator in (operators.crossover, operators.mutation):
        return operator
    return lambda queue, *choices: _like(queue, operator(queue, *choices), name)


def checked_move(move: Move) -> Move:
    def own(chromosome: Chromosome, rng: Generator) -> Chromosome:
        moved = move(chromosome, rng)
        if not isinstance(moved, list | tuple) or len(moved) != len(chromosome):
            raise ValueError(f"move must return a queue for each caster, not {moved!r}.")
        return tuple(_like(old, new, "move") for old, new in zip(chromosome, moved, strict=True))

    return move if move in (perturbed, nudged) else own
