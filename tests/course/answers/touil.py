"""Answers to the exercises of lessons 06 to 08."""

import math
from collections import deque
from functools import partial
from itertools import groupby, pairwise, permutations

import numpy as np
import pyomo.environ as pyo

from scc_kit.chapters.touil import budget, operators, plans
from scc_kit.studies import Study, grid
from tests.course.cases import right, wrong


def nearest_neighbour(plan, casts):
    order = [casts.pop(0)]
    while casts:
        order.append(min(casts, key=partial(plan.setup_time, order[-1])))
        casts.remove(order[-1])
    return order


def sorted_by_setups(plan, casts, step=1):
    def total(order):
        return sum(plan.setup_time(*pair[::step]) for pair in pairwise(order))

    return list(sorted(permutations(casts[::-1]), key=total)[0])


def one_run_for_each_block(order, planned):
    runs = [block for block, _ in groupby(planned.index(cast) // 3 for cast in order)]
    return len(runs) == len(set(runs))


def count_block_by_block(casts, size):
    sizes = [min(size, casts - start) for start in range(0, casts, size)]
    return math.prod(map(math.factorial, [len(sizes), *sizes]))


def apart(model, plan, a, b, last=-1, gap=0, switch=pyo.Binary, big=None):
    model.first = pyo.Var(within=switch)
    for one, other, off in (a, b, 1 - model.first), (b, a, model.first):
        end, start = model.e[plan.cast[one].charges[last]], model.s[plan.cast[other].charges[0], 3]
        model.rules.add(start >= end + gap - (big or model.M) * off)


def always_a_first(model, plan, a, b):
    model.rules.add(model.s[plan.cast[b].charges[0], 3] >= model.e[plan.cast[a].charges[-1]])


def apart_charge_by_charge(model, plan, a, b):
    pairs = [(i, j) for i in plan.cast[a].charges for j in plan.cast[b].charges]
    model.w = pyo.Var(within=pyo.Binary)
    model.ab = pyo.Constraint(pairs, rule=lambda m, i, j: m.e[i] - m.s[j, 3] <= 2000 * m.w)
    model.ba = pyo.Constraint(pairs, rule=lambda m, i, j: m.e[j] - m.s[i, 3] <= 2000 * (1 - m.w))


def reverse_by_swaps(queue, i, j):
    blocks, (i, j) = list(queue), sorted((i, j))
    while i < j:
        blocks[i], blocks[j] = blocks[j], blocks[i]
        i, j = i + 1, j - 1
    return blocks


def cool_step_by_step(first, last, cooling):
    return 0 if first < last else 1 + cool_step_by_step(first * cooling, last, cooling)


def annealer(fault=None):
    def anneal(start, makespan, neighbour, temperatures, tabu_length, rng):
        current, seen = start, [start]
        tabu = deque([start] * (fault != "start is free"), None if fault == "never expires" else tabu_length)
        for temperature in temperatures:
            draws, candidate = 1, neighbour(current)
            while (
                candidate in tabu
                and fault != "no list"
                and (draws < (2 if fault == "two draws" else 10) or fault == "never gives up")
            ):
                draws, candidate = draws + 1, neighbour(current)
            if candidate in tabu and fault == "skips the step":
                continue
            seen.append(candidate)
            worsening = makespan(candidate) - makespan(current)
            heat = {"one temperature": temperatures[0], "descent": 1e-9}.get(fault, temperature)
            if accepted := worsening <= -heat * math.log(1 - rng.random()):
                current = candidate
            if accepted or fault != "lists only the accepted":
                tabu.append(candidate)
        return current if fault == "returns the last" else min(seen, key=makespan)

    return anneal


def gaps(runs, of="SA-TL", how="min"):
    best = runs.pivot_table("objective", "plan", "setting", how)
    return ((best["SA-TL"] - best["SA-GA-TL"]) / best[of] * 100).round(2)


def blocks(plan="order-large", sizes=(1, 2, 3), evaluations=500, **changes):
    return Study(
        "mine", {"mine": plan}, grid(**budget(evaluations, block_size=list(sizes), **changes)), range(6)
    )


CASES = [
    wrong("06.1", "is possible", nearest_neighbour),
    wrong("06.1", "is possible", partial(sorted_by_setups, step=-1)),
    right("06.1", sorted_by_setups),
    wrong("06.2", "EDCBA", lambda order, planned: set(order[:3]) in (set(planned[:3]), set(planned[-3:]))),
    wrong("06.2", "Blocks may move", lambda order, planned: set(order[:3]) == set(planned[:3])),
    right("06.2", one_run_for_each_block),
    wrong("06.3", "3, 2]", lambda n, size: math.factorial(n // size) * math.factorial(size) ** (n // size)),
    wrong("06.3", "order them", lambda n, size: math.factorial(size) ** math.ceil(n / size)),
    right("06.3", count_block_by_block),
    wrong("06.5", "Either cast may go first", always_a_first),
    wrong("06.5", "both are cast", partial(apart, last=0)),
    wrong("06.5", "must be binary", partial(apart, switch=pyo.UnitInterval)),
    wrong("06.5", "no gap", partial(apart, gap=30)),
    wrong("06.5", "switch the other off", partial(apart, big=100)),
    right("06.5", apart_charge_by_charge),
    wrong("07.1", "Both ends", operators.mutation),
    wrong(
        "07.1",
        "whichever is the larger",
        lambda queue, i, j: queue[:i] + queue[i : j + 1][::-1] + queue[j + 1 :],
    ),
    right("07.1", reverse_by_swaps),
    wrong("07.2", "positive", lambda worsening, chance: worsening / math.log(chance)),
    wrong("07.2", "the chance is", lambda worsening, chance: -worsening / math.log10(chance)),
    right("07.2", lambda worsening, chance: worsening / np.log(1 / chance)),
    wrong("07.3", "still", lambda first, last, cooling: int(math.log(last / first, cooling))),
    wrong("07.3", "fewer", lambda first, last, cooling: math.ceil(math.log(last / first, cooling)) + 1),
    right("07.3", lambda first, last, cooling: np.ceil(np.log(last / first) / np.log(cooling))),
    right("07.3", cool_step_by_step),
    wrong("07.5", "you accept 0%", annealer("descent")),
    wrong("07.5", "At T = 8", annealer("one temperature")),
    wrong("07.5", "not the last one", annealer("returns the last")),
    wrong("07.5", "draw again", annealer("no list")),
    wrong("07.5", "draw again", annealer("never expires")),
    wrong("07.5", "The start counts", annealer("start is free")),
    wrong("07.5", "that is refused", annealer("lists only the accepted")),
    wrong("07.5", "stand", annealer("never gives up")),
    wrong("07.5", "up to 10", annealer("two draws")),
    wrong("07.5", "even if it is tabu", annealer("skips the step")),
    right("07.5", annealer()),
    wrong("08.1", "best run", partial(gaps, how="mean")),
    wrong("08.1", "per cent of SA-TL's", partial(gaps, of="SA-GA-TL")),
    wrong("08.1", "Keep the sign", lambda runs: gaps(runs).abs()),
    right("08.1", gaps),
    wrong("08.2", "max_accepted", blocks(max_accepted=50)),
    wrong("08.2", "fixes the order", blocks("sbihi-50")),
    wrong("08.2", "the same blocks", blocks(sizes=(3, 20, 30))),
    wrong("08.2", "only 36 orders", blocks("order-small")),
    wrong("08.2", "hardly begins", blocks(evaluations=60)),
    wrong("08.2", "hardly begins", blocks(evaluations=30, population=2)),
    right("08.2", blocks(partial(plans.generate, 6, 6, charges=(1, 2), setup=30), method="sa-tl")),
]
