"""HYPDE's operators. An individual is an array with each order's number once: its matrix, read row by row."""

import numpy as np


def form(individual: np.ndarray, cells: int) -> list[np.ndarray]:
    """Form() of (32): a row for each cell. If the orders do not divide, the first rows get one more.

    Args:
        individual: The order numbers (S).
        cells: The number of rows (M).
    """
    return np.array_split(np.asarray(individual), cells)


def subtract(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Pointer subtraction: for each order of `first`, its place in `second`.

    Args:
        first: An individual (x_r2).
        second: The individual to take from it (x_r3).
    """
    return np.asarray(second).argsort()[first]


def add(base: np.ndarray, pointers: np.ndarray) -> np.ndarray:
    """Pointer addition: place k takes the order that `base` has at place `pointers[k]`.

    Args:
        base: An individual.
        pointers: Each place, from 0, once.
    """
    return np.asarray(base)[pointers]


def pointer_mutation(base: np.ndarray, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Rearranges `base` in the way that turns `second` into `first`.

    Args:
        base: The individual to rearrange (x_best or x_r1).
        first: An individual (x_r2).
        second: Another (x_r3).
    """
    return add(base, subtract(first, second))


def swap(individual: np.ndarray, here: int, there: int) -> np.ndarray:
    """Exchanges the orders at two places.

    Args:
        individual: It is left as it is.
        here: A place, from 0.
        there: The other place.
    """
    mutant = np.array(individual)
    mutant[here], mutant[there] = individual[there], individual[here]
    return mutant


def mix(target: np.ndarray, mutant: np.ndarray, mask: np.ndarray) -> np.ndarray:
    """The mutant's order where the mask is true, and the target's elsewhere. Orders may repeat.

    Args:
        target: The member that the trial will challenge (x).
        mutant: Its mutant (v).
        mask: For each place, whether to take the mutant's order.
    """
    return np.where(mask, mutant, target)


def repair(mixed: np.ndarray, mutant: np.ndarray) -> np.ndarray:
    """From left to right, each repeat of an order gives way to the mutant's next missing order.

    Args:
        mixed: What `mix` gave.
        mutant: It decides the turn in which the missing orders enter.
    """
    trial = np.array(mixed)
    places = np.arange(len(mixed))
    first_place = np.full(len(mixed), len(mixed))  # a missing order keeps this value
    np.minimum.at(first_place, trial, places)
    trial[first_place[trial] < places] = np.asarray(mutant)[first_place[mutant] == len(mixed)]
    return trial


def point_crossover(target: np.ndarray, mutant: np.ndarray, mask: np.ndarray) -> np.ndarray:
    """The crossover of (34).

    Args:
        target: The member that the trial will challenge (x).
        mutant: Its mutant (v).
        mask: For each place, whether to take the mutant's order.
    """
    return repair(mix(target, mutant, mask), mutant)
