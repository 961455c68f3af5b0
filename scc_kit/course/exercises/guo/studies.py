"""The checks of lesson 17."""

import math
from collections.abc import Callable
from itertools import product

import numpy as np

from scc_kit.core.bounds.aluminium import aluminium_bounds
from scc_kit.course.exercises import case_seed, exercise, require
from scc_kit.course.exercises.guo.sequences import Answer, on_lists_or_arrays
from scc_kit.methods import solve
from scc_kit.papers.guo.plans import generate

MOVES = 200_000  # of `best`


@exercise("17.1")
@on_lists_or_arrays
def keep_the_score(answer: Answer) -> None:
    rng = np.random.default_rng(case_seed(17))
    # A win, a tie and a loss, in each form that it can take.
    kinds: list[list[tuple[float, float]]]
    kinds = [[(30, 31), (40, math.inf)], [(35, 35), (math.inf, math.inf)], [(33, 32), (math.inf, 20)]]
    for score in (1, 1, 1), (3, 2, 0), (0, 1, 2), *map(tuple, rng.integers(1, 6, (3, 3)).tolist()):
        pairs = [forms[k % 2] for forms, count in zip(kinds, score, strict=True) for k in range(count)]
        first, second = map(list, zip(*(pairs[k] for k in rng.permutation(len(pairs))), strict=True))
        case = f"For {first} against {second} you return"
        yours = tuple(np.ravel(answer(np.array(first), np.array(second))).tolist())
        require(yours == score, f"{case} {yours}. Lower wins, and two failures are a tie.")


@exercise("17.2")
def the_best_of_several(answer: Callable[..., float]) -> None:
    drawn = np.random.default_rng(case_seed(17)).integers(60, 66, 6).tolist()
    cases = [([52, 53, 53, 54], 52), ([53, 54], 52), ([52, 55, 52], 52), ([51, 53, 54], 53), (drawn, 62)]
    for (makespans, target), runs in product(cases, (1, 2, 3, 4)):
        chance = np.mean([min(picked) <= target for picked in product(makespans, repeat=runs)])
        yours = answer(list(makespans), target, runs)
        require(
            math.isclose(yours, chance, abs_tol=1e-9),
            f"For {makespans}, a target of {target} and {runs} runs you return {yours:g}. "
            "A run that equals the target meets it. When do all runs miss?",
        )


@exercise("17.3")
def a_harder_plant(cells: int, casters: int) -> str:
    plan = generate(36, cells, casters)
    bounds = aluminium_bounds(plan)
    require(
        bounds["cell load"] > bounds["caster load"],
        f"The casters still set the bound: {bounds['caster load']:g} against {bounds['cell load']:g}.",
    )
    hypde = np.mean([solve(plan, "hypde", seed=seed).objective for seed in range(3)])
    best = solve(plan, max_evaluations=MOVES).objective
    words = f"HYPDE averages {hypde:.1f} over three seeds, and best finds {best:g}."
    require(hypde >= 1.05 * best, f"{words} That is less than 5 % apart.")
    return words + " But that is the lesson's own plant: can you find another?" * ((cells, casters) == (4, 3))
