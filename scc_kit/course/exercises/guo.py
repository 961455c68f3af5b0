"""The checks of lessons 15 to 17."""

import math
from collections.abc import Callable, Sequence
from itertools import combinations, permutations, product
from typing import Any

import numpy as np

from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.core.bounds.aluminium import aluminium_bounds
from scc_kit.core.smelter import smelter_of
from scc_kit.course.exercises import exercise, require
from scc_kit.methods import solve
from scc_kit.milp.event_point.model import printed_bounds
from scc_kit.papers.guo import operators
from scc_kit.papers.guo.decoder import decode, evaluate
from scc_kit.papers.guo.plans import generate

MOVES = 20_000  # of `best`: ample for six orders


@exercise("15.1")
def beat_the_printed_bound(answer: Sequence[str]) -> str:
    plan = generate(6, 3, 2, seed=2)
    names, bound = list(plan.order), printed_bounds(plan)["(26)"]
    require(sorted(answer) == names, f"List each of {', '.join(names)} once.")
    makespan = decode(plan, np.array([names.index(name) for name in answer])).makespan
    require(makespan < bound, f"That list gives {makespan:g}, and (26) is {bound:g}. Look for short setups.")
    return f"A valid schedule of {makespan:g} refutes a lower bound of {bound:g}."


@exercise("15.2")
def mend_the_bound(answer: Callable[[AluminiumPlan], float]) -> None:
    cases = [(3, 2), (3, 13), (3, 18), (3, 11), (2, 0), (2, 5), (6, 1)]
    for cells, seed in cases:
        plan = generate(6, cells, 2, seed=seed)
        yours, known = answer(plan), solve(plan, max_evaluations=MOVES).objective
        case = f"For generate(6, {cells}, 2, seed={seed}) you return {yours:g}"
        require(yours <= known + 1e-9, f"{case}, but a schedule of {known:g} exists.")
        # Excusing each cell from the dearest of the cheapest setups is always enough.
        smelter = smelter_of(plan)
        dearest = np.sort(smelter.setup, axis=1)[:, 1].max()
        require(
            yours >= printed_bounds(plan)["(26)"] - dearest - 1e-9,
            f"{case}, which gives away more than it must. Only one setup on each cell is too many.",
        )


@exercise("15.3")
def enough_event_points(answer: Callable[..., int]) -> None:
    for times, setup, limit in product(
        ([15, 15, 3, 3, 3, 3], [8, 4, 6, 3, 7]), (0, 1, 3), (2, 3, 14, 15, 99)
    ):
        queues = (queue for size in range(1, len(times) + 1) for queue in combinations(times, size))
        most = max((len(q) for q in queues if sum(q) + setup * (len(q) - 1) <= limit), default=0)
        yours = answer(list(times), setup, limit)
        case = f"For times {times}, a setup of {setup} and a limit of {limit} you return {yours}"
        require(yours >= most, f"{case}, but more orders fit. The first needs no setup.")
        require(yours == most, f"{case}, but that many cannot fit.")


@exercise("16.1")
def undo_the_pointers(answer: Callable[[np.ndarray], Any]) -> None:
    rng = np.random.default_rng(0)
    for count in (2, 3, 5, 9, 9):
        base, pointers = np.arange(count), rng.permutation(count)
        yours = np.asarray(answer(pointers.copy()))
        case = f"For the pointers {pointers.tolist()} you return {yours.tolist()}"
        require(sorted(yours.tolist()) == base.tolist(), f"{case}, which does not hold each place once.")
        back = operators.add(operators.add(base, pointers), yours)
        require((back == base).all(), f"{case}. Adding both turns {base.tolist()} into {back.tolist()}.")


@exercise("16.2")
def reverse_a_stretch(answer: Callable[..., Any]) -> None:
    original = [4, 0, 6, 2, 5, 1, 3]
    for here, there in permutations(range(len(original)), 2):
        given = np.array(original)
        yours = np.asarray(answer(given, here, there)).tolist()
        require(given.tolist() == original, "Work on a copy: the individual is the population's best.")
        low, high = sorted((here, there))
        mirrored = [original[low + high - at if low <= at <= high else at] for at in range(len(original))]
        require(
            yours == mirrored,
            f"For {original} with places {here} and {there} you return {yours}. "
            "Both ends belong to the stretch, and either may come first.",
        )


@exercise("16.3")
def out_of_reach(times: Sequence[float]) -> str:
    require(len(times) == 4 and min(times) > 0, "Give four positive electrolysis times.")
    plan = AluminiumPlan(
        {"order": list("ABCD"), "electrolysis_time": list(times), "casting_time": [1] * 4},
        settings={"cells": 2, "casters": 4, "batch_size": 1},
    )
    reachable = evaluate(smelter_of(plan), np.array(list(permutations(range(4)))))[0].min()
    best = solve(plan, max_evaluations=MOVES).objective
    require(best < reachable - 1e-6, f"The decoder reaches {reachable:g}. Must each cell make two orders?")
    return f"The best individual gives {reachable:g}, but {best:g} is possible."


@exercise("17.1")
def keep_the_score(answer: Callable[..., Sequence[int]]) -> None:
    cases = {
        ((30, 31, 35), (31, 31, 33)): (1, 1, 1),
        ((30, 40, 50, 60), (31, math.inf, 50, 61)): (3, 1, 0),
        ((math.inf, math.inf, 9), (math.inf, 20, 8)): (0, 1, 2),
    }
    for (first, second), score in cases.items():
        yours = tuple(answer(list(first), list(second)))
        require(yours == score, f"For {list(first)} against {list(second)} you return {yours}. Lower wins.")


@exercise("17.2")
def the_best_of_several(answer: Callable[..., float]) -> None:
    for makespans, runs in product(([52, 53, 53, 54], [53, 54], [52, 52, 55]), (1, 2, 3)):
        chance = np.mean([min(drawn) <= 52 for drawn in product(makespans, repeat=runs)])
        yours = answer(list(makespans), 52, runs)
        require(
            math.isclose(yours, chance, abs_tol=1e-9),
            f"For {makespans}, a target of 52 and {runs} runs you return {yours:g}. When do all runs miss?",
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
    best = solve(plan, max_evaluations=10 * MOVES).objective
    words = f"HYPDE averages {hypde:.1f} over three seeds, and best finds {best:g}."
    require(hypde >= 1.05 * best, f"{words} That is less than 5 % apart.")
    return words
