"""The three initialisations (§4.2) and the moves (§4.3). Each takes its random choices as arguments."""

from collections.abc import Hashable, Mapping, Sequence
from itertools import zip_longest
from typing import TypeVar

import numpy as np

from scc_kit.moved import renamed
from scc_kit.search import operators as shared

Name = TypeVar("Name", bound=Hashable)
Casters = Sequence[Sequence[Sequence[Name]]]  # for each caster its casts, and for each cast its charges

swap = renamed(charges="order")(shared.swap)


def round_robin(casters: Casters[Name]) -> list[Name]:
    """Algorithm 1: the casters take turns, and each adds its next whole cast."""
    return [charge for turn in zip_longest(*casters, fillvalue=()) for cast in turn for charge in cast]


def xu_order(casters: Casters[Name], draws: Sequence[float]) -> list[Name]:
    """Xu et al. (2020): each draw in [0, 1) picks a caster with work left, which adds its next charge.

    Args:
        casters: For each caster its casts, and for each cast its charges.
        draws: A random number for each charge.
    """
    queues = [[charge for cast in casts for charge in cast] for casts in casters]
    order = []
    for draw in draws:
        if queues := [queue for queue in queues if queue]:
            order.append(queues[int(draw * len(queues))].pop(0))
    return order


def random_order(casters: Casters[Name], draws: Sequence[float]) -> list[Name]:
    """Any order at all.

    Args:
        casters: For each caster its casts, and for each cast its charges.
        draws: A random number for each charge. The lowest comes first.
    """
    charges = round_robin(casters)
    return [charges[at] for at in np.argsort(draws)]


def cast_move(charges: Sequence[Name], cast_of: Mapping[Name, Hashable], cast: Hashable) -> list[Name]:
    """Algorithm 2: brings a cast one place forward, so that it dovetails with the charges before it.

    Swapping neighbours of different casts keeps each cast's own order, so steps 1 and 5 need no code.

    Args:
        charges: The charge list.
        cast_of: Each charge's cast.
        cast: The cast to move.
    """
    moved = list(charges)
    places = [at for at, charge in enumerate(moved) if cast_of[charge] == cast]
    if not places:
        raise ValueError(f"No charge of the list is in cast {cast!r}.")
    previous = None  # where the cast's previous charge now stands
    for at in places:
        # Step 3 moves the first charge. Step 4 moves a later one that has two strangers in front of it.
        if at > 0 if previous is None else at - previous > 2:
            moved[at - 1], moved[at] = moved[at], moved[at - 1]
            at -= 1
        previous = at
    return moved


def machine_move(machines: np.ndarray, operations: Sequence[int], machine: int) -> np.ndarray:
    """§4.3.2: gives an operation another machine. Operations tied by `same_machine` move together.

    Args:
        machines: The machine list.
        operations: The numbers of the operations that move.
        machine: The number of their new machine.
    """
    moved = machines.copy()
    moved[list(operations)] = machine
    return moved
