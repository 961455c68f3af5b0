"""The checks of lesson 16."""

from collections.abc import Sequence
from itertools import permutations

import numpy as np

from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.core.smelter import smelter_of
from scc_kit.course.exercises import case_seed, exercise, require
from scc_kit.course.exercises.guo.sequences import Answer, on_lists_or_arrays
from scc_kit.methods import solve
from scc_kit.papers.guo import operators
from scc_kit.papers.guo.decoder import evaluate
from scc_kit.papers.guo.plans import generate

MOVES = 20_000  # of `best`: ample for four orders


@exercise("16.1")
def undo_the_pointers(answer: Answer) -> None:
    # These pointers are nobody's individual, so an answer may change them.
    _undo(lambda pointers: answer(pointers.copy()))


@on_lists_or_arrays
def _undo(answer: Answer) -> None:
    rng = np.random.default_rng(case_seed(16))
    for pointers in np.array([1, 2, 0]), *map(rng.permutation, (2, 5, 9, 9)):
        base = list(range(len(pointers)))
        yours = np.asarray(answer(pointers))
        case = f"For the pointers {pointers.tolist()} you return {yours.tolist()}"
        require(sorted(yours.tolist()) == base, f"{case}, which does not hold each place once.")
        back = operators.add(pointers, yours).tolist()
        require(back == base, f"{case}. Adding both turns {base} into {back}.")


@exercise("16.2")
@on_lists_or_arrays
def reverse_a_stretch(answer: Answer) -> None:
    original = np.random.default_rng(case_seed(16)).permutation(7)
    for here, there in permutations(range(len(original)), 2):
        yours = np.asarray(answer(original, here, there)).tolist()
        low, high = sorted((here, there))
        mirrored = [original[low + high - at if low <= at <= high else at] for at in range(len(original))]
        require(
            yours == mirrored,
            f"For {original.tolist()} with places {here} and {there} you return {yours}. "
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


@exercise("16.5")
@on_lists_or_arrays
def a_crossover_that_obeys_its_mask(answer: Answer) -> str:
    rng = np.random.default_rng(case_seed(16))
    for count in [4] * 30 + [7] * 30 + [12] * 30:
        target = rng.permutation(count)
        mutant = rng.permutation(count)
        mask = rng.random(count) < rng.random()
        trial = np.asarray(answer(target, mutant, mask))
        case = f"For the target {target.tolist()}, the mutant {mutant.tolist()} and the mask {mask.tolist()}"
        case += f" you return {trial.tolist()}"
        require(sorted(trial.tolist()) == sorted(target), f"{case}, which does not hold each order once.")
        require((trial == mutant)[mask].all(), f"{case}. Each true place must hold the mutant's order.")
        free = ~mask & ~np.isin(target, mutant[mask])
        require((trial == target)[free].all(), f"{case}. An order of the target has moved without need.")
    plan = generate(24, 4, 3)
    yours = solve(plan, "hypde", crossover=answer).objective
    papers = solve(plan, "hypde").objective
    return (
        f"On generate(24, 4, 3), one run of HYPDE gives {yours:g} with it, and {papers:g} with the paper's."
    )
