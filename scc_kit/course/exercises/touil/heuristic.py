"""Checks for lesson 07."""

import math
from collections.abc import Callable
from itertools import product

import numpy as np

from scc_kit.course.exercises import case_seed, exercise, require
from scc_kit.papers.touil.encoding import Queue, in_blocks
from scc_kit.papers.touil.operators import metropolis
from scc_kit.papers.touil.tabu import TRIES

Anneal = Callable[..., int]  # the check's solutions are plain numbers


@exercise("07.1")
def reversing_mutation(answer: Callable[[Queue, int, int], Queue]) -> str:
    drawn = np.random.default_rng(case_seed(0)).permutation(17) + 1
    for numbers in range(1, 15), drawn:
        queue = in_blocks([f"K{n}" for n in numbers])
        for i, j in product(range(len(queue)), repeat=2):
            child = tuple(map(tuple, answer(queue, i, j)))
            given = f"For i={i} and j={j} you return {child}"
            whole = sorted(child) == sorted(queue)
            require(whole, f"{given}, but every block must appear once, with its casts as they were.")
            for place, block in enumerate(child):
                inside = min(i, j) <= place <= max(i, j)
                hint = (
                    "Both ends take part, whichever is the larger." if inside else "It lies outside i to j."
                )
                in_place = block == queue[i + j - place if inside else place]
                require(in_place, f"{given}: look at position {place}. {hint}")
    return (
        "Try it in the mutation's widget, or in a run: scc.solve(plan, 'sa-ga-tl', mutation=reverse_blocks)."
    )


@exercise("07.2")
def temperature_for_a_chance(answer: Callable[[float, float], float]) -> str:
    drawn = np.random.default_rng(case_seed(0)).uniform((1, 0.05), (300, 0.95), (3, 2)).round(2).tolist()
    for worsening, chance in (220, 0.99), (1, 0.01), (30, 0.5), *drawn:
        temperature = float(answer(worsening, chance))
        given = f"For a worsening of {worsening} and a chance of {chance} you return {temperature:.5g}"
        require(temperature > 0, f"{given}, but a temperature is positive. The logarithm of a chance is not.")
        got = metropolis(worsening, temperature)
        require(abs(got - chance) < 1e-6, f"{given}. At that temperature the chance is {got:.5g}.")
    return "With 0.99 and 0.01, these are the paper's first and last temperatures."


@exercise("07.3")
def epochs_until_cold(answer: Callable[[float, float, float], int]) -> str:
    drawn = np.random.default_rng(case_seed(0)).uniform((50, 0.1, 0.6), (9000, 20, 0.99), (3, 3)).tolist()
    for first, last, cooling in (100, 30, 0.5), (21890, 0.2, 0.98), (500, 7, 0.9), (10, 9.5, 0.9), *drawn:
        epochs = answer(first, last, cooling)
        given = f"From {first:g} to {last:g} with a ratio of {cooling:g} you return {epochs}"
        require(epochs == int(epochs) and epochs >= 0, f"{given}, but a count is whole and not negative.")
        left = first * cooling**epochs
        require(left < last, f"{given}, but the temperature is then still {left:.4g}.")
        require(left / cooling >= last, f"{given}, but fewer are enough.")
    return "Multiply by 30 generations and 50 children to get the evaluations of a whole cooling."


def _require_metropolis(answer: Anneal, rng: np.random.Generator) -> None:
    """Every neighbour is new, so the next one's parent shows whether it was accepted."""
    temperatures = [40.0] * 1500 + [8.0] * 1500
    changes = [-10] * 5 + [0] + rng.choice([-10, 10], len(temperatures) - 6, p=[0.1, 0.9]).tolist()
    makespans = [5000]
    parents: list[int] = []

    def neighbour(current: int) -> int:
        require(len(parents) < len(changes), "Draw one neighbour for each temperature, unless it is tabu.")
        makespans.append(makespans[current] + changes[len(parents)])
        parents.append(current)
        return len(parents)

    best = answer(0, makespans.__getitem__, neighbour, temperatures, 5, rng)
    require(len(parents) == len(changes), "Take one step for each temperature, and draw a neighbour in it.")
    accepted = np.array(parents[1:]) == np.arange(1, len(parents))
    stayed = np.diff(parents) == 0
    require((accepted | stayed).all(), "After a refusal, stay where you are. Do not go back to the best.")
    worse = np.array(changes[:-1]) > 0
    require(
        accepted[~worse].all(), "A neighbour that is no worse than the current solution must take its place."
    )
    for temperature in 40, 8:
        share = accepted[worse & (np.array(temperatures[:-1]) == temperature)].mean()
        chance = math.exp(-10 / temperature)
        require(
            abs(share - chance) < 0.08,  # six standard errors
            f"At T = {temperature} you accept {share:.0%} of the neighbours that are worse by 10, and the "
            f"Metropolis rule {chance:.0%}. Compare with the current solution, at this step's temperature.",
        )
    hint = "Return the best solution that you have seen: not its makespan, and not the last one."
    require(isinstance(best, int) and 0 <= best < len(makespans) and makespans[best] == min(makespans), hint)


def _require_tabu(answer: Anneal, rng: np.random.Generator, length: int, worsening: float) -> None:
    """Few solutions, so that draws repeat. A step ends with the first draw that is not tabu."""
    steps, tried = 60, [0]
    parents: list[int] = []
    hint = (
        f"With a list of {length}, draw again exactly when a neighbour is among the last {length} solutions "
        "tried. The start counts as tried, and so does a neighbour that is refused."
    )

    def neighbour(current: int) -> int:
        require(len(tried) <= steps and current == (0 if worsening else tried[-1]), hint)
        parents.append(current)
        if len(parents) % 3 == 1:  # each entry of the list comes up in turn, the start first
            return tried[-length:][len(parents) // 3 % min(length, len(tried))]
        free = [own for own in range(1, length + 3) if own not in tried[-length:]]
        tried.append(int(rng.choice(free)))
        return tried[-1]

    answer(0, lambda own: 5000 + worsening * bool(own), neighbour, [1.0] * steps, length, rng)
    require(len(tried) == steps + 1, hint)


def _require_last_draw(answer: Anneal, rng: np.random.Generator) -> None:
    """Only the last draw of the first step is free, and no draw of the second. All are equally good."""
    script = iter([(0, 0)] * (TRIES - 1) + [(0, 1)] + [(1, 0)] * TRIES + [(0, 2)])  # current, neighbour
    hint = f"Draw up to {TRIES} times in a step. The last draw stands, and takes the test even if it is tabu."

    def neighbour(current: int) -> int:
        expected, drawn = next(script, (None, 0))
        require(current == expected, hint)
        return drawn

    answer(0, lambda own: 5000, neighbour, [1.0] * 3, 5, rng)
    require(next(script, None) is None, hint)


@exercise("07.5")
def annealing_with_a_tabu_list(answer: Anneal) -> str:
    rng = np.random.default_rng(case_seed(0))
    _require_metropolis(answer, rng)
    for length, worsening in product((2, 5), (0, 100)):
        _require_tabu(answer, rng, length, worsening)
    _require_last_draw(answer, rng)
    return "That is SA-TL. The next cell runs it on the lesson's plan."
