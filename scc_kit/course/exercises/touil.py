"""Checks for lessons 06 to 08."""

from collections.abc import Callable
from itertools import pairwise, permutations, product
from typing import Any

import numpy as np
import pandas as pd

from scc_kit.course.exercises import exercise, require
from scc_kit.course.exercises.fair_study import NEXT_STEP, require_fair
from scc_kit.papers.touil.encoding import casts_by_caster, chromosome_count, in_blocks
from scc_kit.papers.touil.operators import metropolis
from scc_kit.papers.touil.plans import generate
from scc_kit.studies import Study, reported


@exercise("06.1")
def least_setup_order(answer: Callable[..., Any]) -> str:
    for plan in generate(3, 3, charges=(1, 1)), generate(5, 6, charges=(1, 1), seed=1):
        for casts in casts_by_caster(plan).values():
            total = {
                order: sum(plan.setup_time(*pair) for pair in pairwise(order))
                for order in permutations(casts)
            }
            order = tuple(answer(plan, list(casts)))
            given = f"For {list(casts)} of {plan.name} you return {order}"
            require(order in total, f"{given}, which does not name each of them once.")
            least = min(total.values())
            require(
                total[order] == least, f"{given}, with setups of {total[order]:g}. {least:g} is possible."
            )
    return "Few setups are a good guess. The converters decide whether they are the best."


@exercise("06.2")
def reachable_by_blocks(answer: Callable[..., Any]) -> None:
    for casts in "ABCDEF", "EDCBA":
        blocks = in_blocks(casts)
        arranged = (product(*map(permutations, queue)) for queue in permutations(blocks))
        reachable = {sum(queue, ()) for queues in arranged for queue in queues}
        for order in permutations(casts):
            said = answer(list(order), list(casts))
            require(isinstance(said, bool | np.bool_), f"Return True or False, not {said!r}.")
            hint = (
                "A block must stay together." if said else "Blocks may move, and casts may move inside them."
            )
            given = f"For the order {''.join(order)} and the plan {casts} you return {said}"
            require(said == (order in reachable), f"{given}. {hint}")


@exercise("06.3")
def count_of_chromosomes(answer: Callable[..., Any]) -> None:
    for casts, size in (3, 3), (6, 3), (9, 3), (11, 3), (10, 4), (7, 1), (2, 5):
        count, queue = answer(casts, size), in_blocks([str(k) for k in range(casts)], size)
        given = f"For {casts} casts in blocks of {size} you return {count}"
        sizes = [len(block) for block in queue]
        require(
            count == chromosome_count((queue,)),
            f"{given}. The blocks have sizes {sizes}: order them, then each one's casts.",
        )


@exercise("07.1")
def reversing_mutation(answer: Callable[..., Any]) -> str:
    queue = in_blocks([f"K{n}" for n in range(1, 15)])
    for i, j in product(range(len(queue)), repeat=2):
        child = tuple(map(tuple, answer(queue, i, j)))
        given = f"For i={i} and j={j} you return {child}"
        require(
            sorted(child) == sorted(queue),
            f"{given}, but every block must appear once, with its casts as they were.",
        )
        for place, block in enumerate(child):
            inside = min(i, j) <= place <= max(i, j)
            hint = "Both ends take part, whichever is the larger." if inside else "It lies outside i to j."
            require(
                block == queue[i + j - place if inside else place],
                f"{given}: look at position {place}. {hint}",
            )
    return "Try it in a run: scc.solve(large, 'sa-ga-tl', mutation=reverse_blocks)."


@exercise("07.2")
def temperature_for_a_chance(answer: Callable[..., Any]) -> str:
    for worsening, chance in (220, 0.99), (1, 0.01), (30, 0.5):
        temperature = float(answer(worsening, chance))
        given = f"For a worsening of {worsening} and a chance of {chance} you return {temperature:.5g}"
        require(temperature > 0, f"{given}, but a temperature is positive. The logarithm of a chance is not.")
        got = metropolis(worsening, temperature)
        require(abs(got - chance) < 1e-6, f"{given}. At that temperature the chance is {got:.5g}.")
    return "With 0.99 and 0.01, these are the paper's first and last temperatures."


@exercise("07.3")
def epochs_until_cold(answer: Callable[..., Any]) -> str:
    for first, last, cooling in (100, 30, 0.5), (21890, 0.2, 0.98), (500, 7, 0.9), (5, 9, 0.9):
        epochs = answer(first, last, cooling)
        given = f"From {first} to {last} with a ratio of {cooling} you return {epochs}"
        require(epochs == int(epochs) and epochs >= 0, f"{given}, but a count is whole and not negative.")
        require(
            first * cooling**epochs < last,
            f"{given}, but the temperature is then still {first * cooling**epochs:.4g}.",
        )
        require(epochs == 0 or first * cooling ** (epochs - 1) >= last, f"{given}, but fewer are enough.")
    return "Multiply by 30 generations and 50 children to get the evaluations of a whole cooling."


@exercise("08.1")
def gap_column(answer: Callable[..., Any]) -> str:
    paper = reported("touil", "table1").set_index("plan")
    best = paper.rename(columns={"sa_tl": "SA-TL", "sa_ga_tl": "SA-GA-TL"})[["SA-TL", "SA-GA-TL"]]
    runs = best.reset_index().melt("plan", var_name="setting", value_name="objective")
    worse = runs.assign(objective=runs.objective + np.where(runs.setting == "SA-TL", 300, 40))
    gaps = pd.Series(answer(pd.concat([worse, runs], ignore_index=True)))
    require(set(gaps.index) == set(paper.index), "Return a Series with one value for each plan.")
    for plan, printed in paper.gap_percent.items():
        given = f"With the paper's best runs for {plan} you get {gaps[plan]:.3f}, but it prints {printed}"
        hint = "Take each method's best run, not its mean, and give per cent of SA-TL's."
        require(abs(gaps[plan] - printed) < 0.006, f"{given}. {hint}")
    return "You have reproduced the last column of Table 1."


@exercise("08.2")
def fair_study_of_blocks(study: Study) -> str:
    require(isinstance(study, Study), "Pass a Study, not its table.")
    settings = list(study.settings.values())
    require(all(own.get("method") in ("sa-ga-tl", "sa-tl") for own in settings), "Use 'sa-ga-tl' or 'sa-tl'.")
    sizes = {own.get("block_size", 3) for own in settings}
    require(len(sizes) >= 3 and 3 in sizes, "Try at least three block sizes, with the paper's 3 among them.")
    shared = require_fair(study, "block_size")
    for limit in "max_accepted", "max_rejected":
        require(shared.get(limit, 1) is None, f"{limit} would end a run before its budget. Set it to None.")
    return NEXT_STEP
