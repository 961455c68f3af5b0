"""Tiny aluminium plans and their optimum by enumeration. It shares no code with the kit's searches."""

import math
from itertools import combinations, combinations_with_replacement, permutations, product

import numpy as np

from scc_kit.core.aluminium import AluminiumPlan


def make_plan(electrolysis, casting, weight=None, setups=(), **settings):
    names = [f"O{number + 1}" for number in range(len(casting))]
    orders = {"order": names, "electrolysis_time": electrolysis, "casting_time": casting}
    orders["weight"] = [0] * len(names) if weight is None else weight
    rows = [{"from": before, "to": after, "time": time} for before, after, time in setups]
    return AluminiumPlan(orders, rows, {"cells": 2, "casters": 1, "batch_size": 2} | settings)


def tiny_plan(seed, most=6):
    """Mixes zero and fractional times, spare machines, a small batch and tight weights."""
    rng = np.random.default_rng(seed)
    count, size, unit = (
        int(rng.integers(1, most + 1)),
        int(rng.integers(1, 5)),
        rng.choice([1, 1, 0.25, 1 / 3]),
    )
    names = [f"O{number + 1}" for number in range(count)]
    longest = rng.choice([3, 9, 20], size=3)
    density = rng.choice([0, 0.7, 1])
    setups = [
        (*pair, unit * rng.integers(longest[2])) for pair in permutations(names, 2) if rng.random() < density
    ]
    return make_plan(
        (unit * rng.integers(longest[0], size=count)).tolist(),
        (unit * rng.integers(longest[1], size=count)).tolist(),
        rng.integers(1, 6, size=count).tolist(),
        setups,
        cells=int(rng.integers(1, 5)),
        casters=int(rng.integers(1, 4)),
        batch_size=size,
        max_batch_weight=None if rng.random() < 0.4 else int(3 * size + rng.integers(0, 4)),
    )


def batchings(plan):
    """Every way to put the orders into batches of the right size and weight."""

    def split(left, small):
        if not left:
            yield []
            return
        for size in {plan.batch_size, small} - {0}:
            for mates in combinations(left[1:], size - 1):
                batch = (left[0], *mates)
                if sum(plan.order[name].weight for name in batch) <= plan.max_batch_weight + 1e-9:
                    rest = [name for name in left if name not in batch]
                    for others in split(rest, 0 if size == small else small):
                        yield [batch, *others]

    return list(split(list(plan.order), len(plan.order) % plan.batch_size))


def releases(plan):
    """A row for every way to queue the orders at the cells: when each order leaves its cell."""
    names, found = list(plan.order), set()
    for line in permutations(names):
        for cuts in combinations_with_replacement(range(len(names) + 1), plan.cells - 1):
            if list(cuts[:-1]) and cuts[0] > cuts[1] - cuts[0]:
                continue  # cells are alike, so the first may be the shorter of the first two
            leaves = {}
            for place, name in enumerate(line):
                fresh = place == 0 or place in cuts
                start = 0 if fresh else leaves[line[place - 1]] + plan.setup_time(line[place - 1], name)
                leaves[name] = start + plan.order[name].electrolysis_time
            found.add(tuple(leaves[name] for name in names))
    return np.array(list(found), dtype=float)


def optimum(plan):
    """On one caster, first ready first cast is best; everything else is enumerated."""
    leaves, column, best = releases(plan), {name: k for k, name in enumerate(plan.order)}, math.inf
    for batches in batchings(plan):
        ready = np.array([leaves[:, [column[name] for name in batch]].max(axis=1) for batch in batches])
        time = np.array([sum(plan.order[name].casting_time for name in batch) for batch in batches])
        ends = {}
        for members in product([False, True], repeat=len(batches)):
            mine, lasts = ready[list(members)], time[list(members)]
            ends[members] = np.max([0 * ready[0], *(at + lasts @ (mine >= at) for at in mine)], axis=0)
        for rest in product(range(plan.casters), repeat=len(batches) - 1):
            groups = [tuple(chosen == caster for chosen in (0, *rest)) for caster in range(plan.casters)]
            best = min(best, np.max([ends[group] for group in groups], axis=0).min())
    return float(best)
