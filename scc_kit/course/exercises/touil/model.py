"""Checks for lesson 06."""

from collections.abc import Callable, Sequence
from itertools import pairwise, permutations, product

import numpy as np
import pyomo.environ as pyo

from scc_kit.core.plan import Plan
from scc_kit.course.exercises import case_seed, exercise, require
from scc_kit.milp import solve_model
from scc_kit.papers.touil.encoding import casts_by_caster, chromosome_count, in_blocks
from scc_kit.papers.touil.model import order_model
from scc_kit.papers.touil.plans import generate

HORIZON = 900  # room for every cast of the check's plans, one after another
CLOSE = 0.01


@exercise("06.1")
def least_setup_order(answer: Callable[[Plan, list[str]], Sequence[str]]) -> str:
    for size, seed in ((3, 3), 0), ((5, 6), 1), ((6, 4), case_seed(2)):
        plan = generate(*size, charges=(1, 1), seed=seed)
        for casts in casts_by_caster(plan).values():
            total = {
                own: sum(plan.setup_time(*pair) for pair in pairwise(own)) for own in permutations(casts)
            }
            order, least = tuple(answer(plan, list(casts))), min(total.values())
            given = f"For {list(casts)} of {plan.name} you return {order}"
            require(order in total, f"{given}, which does not name each of them once.")
            require(
                total[order] == least, f"{given}, with setups of {total[order]:g}. {least:g} is possible."
            )
    return "Few setups are a good guess. The converters decide whether they are the best."


@exercise("06.2")
def reachable_by_blocks(answer: Callable[[list[str], list[str]], bool]) -> None:
    drawn = "".join(np.random.default_rng(case_seed(0)).permutation(list("ABCDEFG")))
    for casts in "ABCDEF", "EDCBA", drawn:
        arranged = (product(*map(permutations, queue)) for queue in permutations(in_blocks(casts)))
        reachable = {sum(queue, ()) for queues in arranged for queue in queues}
        for order in permutations(casts):
            said = answer(list(order), list(casts))
            require(isinstance(said, bool | np.bool_), f"Return True or False, not {said!r}.")
            hint = "A block must stay together." if said else "Blocks may move, and so may casts inside them."
            given = f"For the order {''.join(order)} and the plan {casts} you return {said}"
            require(said == (order in reachable), f"{given}. {hint}")


@exercise("06.3")
def count_of_chromosomes(answer: Callable[[int, int], int]) -> None:
    drawn = np.random.default_rng(case_seed(0)).integers((4, 2), (13, 6), (3, 2)).tolist()
    for casts, size in (3, 3), (6, 3), (9, 3), (11, 3), (10, 4), (7, 1), (2, 5), *drawn:
        said, queue = answer(casts, size), in_blocks([str(k) for k in range(casts)], size)
        given = f"For {casts} casts in blocks of {size} you return {said}"
        hint = f"The blocks have sizes {[len(block) for block in queue]}: order them, then each one's casts."
        require(said == chromosome_count((queue,)), f"{given}. {hint}")


def _optimum(plan: Plan, before: str, after: str) -> float:
    """The least makespan if one cast ends before the other starts."""
    model = order_model(plan, HORIZON)
    model.rules.add(model.s[plan.cast[after].charges[0], 3] >= model.e[plan.cast[before].charges[-1]])
    return solve_model(model, "highs").objective


@exercise("06.5")
def casts_kept_apart(answer: Callable[[pyo.ConcreteModel, Plan, str, str], None]) -> str:
    """On both plans the rule costs time, and it matters which of the two casts goes first."""
    for size, seed in ((1, 1), case_seed(0)), ((1, 2), 1):
        plan = generate(*size, charges=(2, 3), seed=seed, setup=30)
        best = min(_optimum(plan, "K1", "K2"), _optimum(plan, "K2", "K1"))
        for pair in permutations(("K1", "K2")):
            answer(model := order_model(plan, HORIZON), plan, *pair)
            outcome, given = solve_model(model, "highs"), f"For {' and '.join(pair)} of {plan.name}"
            require(
                outcome.status == "optimal",
                f"{given}, your model is {outcome.status}. Only one of the two orders can hold, and model.M "
                "must switch the other off.",
            )
            charges = [plan.cast[cast].charges for cast in pair]
            starts = [pyo.value(model.s[own[0], 3]) for own in charges]
            ends = [pyo.value(model.e[own[-1]]) for own in charges]
            require(
                min(ends) <= max(starts) + CLOSE,
                f"{given}, both are cast from {max(starts):.0f} to {min(ends):.0f}. A cast lasts from the "
                "start of its first casting to the end of its last, and the switch must be binary.",
            )
            found = f"{given}, your optimum is {outcome.objective:.0f}"
            require(
                outcome.objective > best - CLOSE, f"{found}, which is too good. Keep the model's own rules."
            )
            require(
                outcome.objective < best + CLOSE,
                f"{found}, but {best:.0f} is possible. Either cast may go first, and no gap is needed.",
            )
    return "Your model finds the best schedules that keep the two casts apart."
