"""The checks of lesson 15."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from itertools import combinations, count, permutations, product

import numpy as np
import pyomo.environ as pyo

from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.core.check import check
from scc_kit.core.smelter import smelter_of
from scc_kit.course.exercises import case_seed, exercise, require
from scc_kit.methods import solve
from scc_kit.milp import solve_model
from scc_kit.milp.event_point.model import event_point_model, model_schedule, printed_bounds
from scc_kit.papers.guo.decoder import decode
from scc_kit.papers.guo.plans import generate

MOVES = 20_000  # of `best`: ample for six orders
TURN = 30  # hours between two orders of a cell in a seamless plan: time to cast any batch
LONGEST = 80  # hours, beyond any sensible schedule of four orders


@exercise("15.1")
def beat_the_printed_bound(answer: Sequence[str]) -> str:
    plan = generate(6, 3, 2, seed=2)
    names = list(plan.order)
    bound = printed_bounds(plan)["(26)"]
    require(sorted(answer) == names, f"List each of {', '.join(names)} once.")
    makespan = decode(plan, [names.index(name) for name in answer]).makespan
    require(makespan < bound, f"That list gives {makespan:g}, and (26) is {bound:g}. Look for short setups.")
    return f"A valid schedule of {makespan:g} refutes a lower bound of {bound:g}."


@exercise("15.2")
def mend_the_bound(answer: Callable[[AluminiumPlan], float]) -> str:
    for cells, seed in (3, 2), (3, 49), (3, 13), (2, 0), (6, 1):
        plan = generate(6, cells, 2, seed=seed)
        known = solve(plan, max_evaluations=MOVES).objective
        _try_bound(answer, plan, known, f"For generate(6, {cells}, 2, seed={seed})")
    rng = np.random.default_rng(case_seed(15))
    for casters, size, turns in product((1, 2), (1, 2, 3, 4), (2, 4)):
        plan, known = _seamless_plan(rng, casters, size, turns)
        case = f"On a plan of {len(plan.order)} orders where each cell's last order has only dear setups,"
        _try_bound(answer, plan, known, case)
    return "It is valid, though a tighter bound of this form exists." * int(answer(plan) < known - 1e-9)


def _try_bound(
    answer: Callable[[AluminiumPlan], float], plan: AluminiumPlan, known: float, case: str
) -> None:
    yours = answer(plan)
    case += f" you return {yours:g}"
    require(
        yours <= known + 1e-9,
        f"{case}, but a schedule of {known:g} exists. Which setups could a lucky schedule avoid?",
    )
    # Excusing each cell from the dearest of the cheapest setups, out or in, is always enough.
    smelter = smelter_of(plan)
    cheapest = [np.sort(setups, axis=1)[:, 1] for setups in (smelter.setup, smelter.setup.T)]
    no_setups = printed_bounds(plan)["(26)"] - cheapest[0].sum() / plan.cells
    enough = no_setups + min(setups.sum() / plan.cells - setups.max() for setups in cheapest)
    require(
        yours >= enough - 1e-9,
        f"{case}, which gives away more than it must. Only one setup on each cell is too many.",
    )


def _seamless_plan(
    rng: np.random.Generator, casters: int, size: int, turns: int
) -> tuple[AluminiumPlan, float]:
    """A plan and a makespan that leaves no room above the best bound of this form, so any excess shows.

    The cells end together, having used only cheapest setups, and their last orders are the quickest to cast.
    """
    cells = casters * size
    queues = rng.permutation(cells * turns).reshape(cells, turns)
    setup = rng.integers(7, 20, (queues.size, queues.size))
    setup[queues[:, :-1], queues[:, 1:]] = rng.integers(1, 6, (cells, turns - 1))
    electrolysis = np.full(queues.size, TURN)
    electrolysis[queues[:, 1:]] -= setup[queues[:, :-1], queues[:, 1:]]
    casting = rng.integers(3, 7, queues.size)
    casting[queues[:, -1]] = 2
    names = [f"O{number + 1}" for number in range(queues.size)]
    plan = AluminiumPlan(
        {"order": names, "electrolysis_time": electrolysis, "casting_time": casting},
        [{"from": names[i], "to": names[k], "time": setup[i, k]} for i, k in permutations(queues.flat, 2)],
        {"cells": cells, "casters": casters, "batch_size": size},
    )
    return plan, decode(plan, queues).makespan


@exercise("15.3")
def enough_event_points(answer: Callable[..., int]) -> None:
    drawn = np.random.default_rng(case_seed(15)).integers(3, 9, 7).tolist()
    lists = ([15, 15, 3, 3, 3, 3], [8, 4, 6, 3, 7], drawn)
    for times, setup, limit in product(lists, (0, 1, 3), (2, 3, 14, 15, sum(drawn[:4]), 99)):
        queues = (queue for size in range(1, len(times) + 1) for queue in combinations(times, size))
        most = max((len(q) for q in queues if sum(q) + setup * (len(q) - 1) <= limit), default=0)
        yours = answer(list(times), setup, limit)
        case = f"For times {times}, a setup of {setup} and a limit of {limit} you return {yours}"
        require(yours >= most, f"{case}, but more orders fit. Choose them well; the first needs no setup.")
        require(yours == most, f"{case}, but that many cannot fit.")


@exercise("15.5")
def keep_the_metal_hot(answer: Callable[[pyo.ConcreteModel, int], object]) -> str:
    for casters, limit, late_start in (1, 1, False), (2, 0, False), (1, 2, True), (2, 1, True):
        plan, case, optimum = _plan_where_waiting_matters(case_seed(15), casters, limit, late_start)
        m = event_point_model(plan)
        answer(m, limit)
        case = f"On {case} with a limit of {limit}"
        found = solve_model(m, "glpk", time_limit=20, integer_tolerance=1e-9).objective
        has = f"your model gives {found:g}" if found < math.inf else "your model has no solution"
        why = "Must every cell still start at 0?" if late_start else "A wait runs from Tf1 to Ts2."
        require(found <= optimum + 1e-4, f"{case}, {has}, but {optimum:g} is possible. {why}")
        require(
            check(plan, model_schedule(m)).ok,
            f"{case}, the schedule breaks one of the plant's old rules. Did you switch off too much? "
            "A huge big-M can also mislead the solver: 100 is enough.",
        )
        wait = _longest_wait(m)
        require(wait <= limit + 1e-4, f"{case}, your model lets metal wait for {wait:g} hours.")
    return f"{case}, the best makespan is {optimum:g}."


@cache
def _plan_where_waiting_matters(
    first_seed: int, casters: int, limit: int, late_start: bool
) -> tuple[AluminiumPlan, str, float]:
    """A plan whose optimum needs a cell to start late, or else one whose optimum the limit raises."""
    for seed in count(first_seed):
        plan = generate(4, 2, casters, seed, batch_size=2)
        optimum = _least_makespan(plan, limit, True)
        if (optimum < _least_makespan(plan, limit, False)) == late_start:
            if late_start or optimum > _least_makespan(plan, LONGEST, True):
                break
    return plan, f"generate(4, 2, {casters}, seed={seed}, batch_size=2)", optimum


def _least_makespan(plan: AluminiumPlan, limit: int, may_start_late: bool) -> float:
    """Tries every way to queue four orders on two cells, and to cast them in two batches."""
    smelter = smelter_of(plan)
    made, casting, setup = smelter.electrolysis.tolist(), smelter.casting.tolist(), smelter.setup.tolist()
    best = math.inf
    queues = [queue for queue in permutations(range(4)) if queue[0] < queue[2]]  # the cells are alike
    for (a, b, c, d), early in product(queues, combinations(range(4), 2)):
        durations = [sum(casting[i] for i in early), sum(casting) - sum(casting[i] for i in early)]
        # Events 0 to 3 are the releases and 4 and 5 the batches' starts. Each arc is a least gap.
        arcs = [(a, b, setup[a][b] + made[b]), (c, d, setup[c][d] + made[d])]
        arcs += [(4, 5, durations[0])] * (plan.casters == 1)
        for i in range(4):
            arcs += [(i, 5 - (i in early), 0), (5 - (i in early), i, -limit)]
        times = [*made, 0, 0]
        for before, after, gap in arcs * len(times):
            times[after] = max(times[after], times[before] + gap)
        if all(times[after] >= times[before] + gap for before, after, gap in arcs):
            if may_start_late or (times[a], times[c]) == (made[a], made[c]):
                best = min(best, max(times[4] + durations[0], times[5] + durations[1]))
    return best


def _longest_wait(m: pyo.ConcreteModel) -> float:
    """Keeps the solution's queues and batches, and makes each order in turn wait as long as it may."""
    places = [[key for key in w if w[key].value > 0.5] for w in (m.w1, m.w2)]
    for binary in (*m.w1.values(), *m.w2.values()):
        binary.fix()
    m.MS.setub(LONGEST)
    m.makespan.sense = pyo.maximize
    waits = []
    for in_cell, in_caster in zip(*places, strict=True):
        m.makespan.expr = m.Ts2[in_caster] - m.Tf1[in_cell]
        waits.append(solve_model(m, "glpk").objective)
    return max(waits)
