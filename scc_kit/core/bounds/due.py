"""A bound for plans with due dates: the best times on the casters, if no charge had to queue for them.

The unbroken casts tie their charges' ends together, so some earliness or tardiness cannot be avoided.
A cast with a choice of casters has a copy of its rules for each, scaled by that caster's share of it.
No mix of shares beats the best single caster, so the LP solves each cast alone exactly.
"""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from scc_kit.core.bounds.heads_tails import Batch, HeadsAndTails

Variable = tuple[str, ...]
Rule = tuple[dict[Variable, float], float]  # a weighted sum is at least a number
Casters = tuple[str, ...]
MAKESPAN, DEVIATION = ("makespan",), ("deviation",)
MOST_COPIES = 1500  # of charges; beyond that, one copy takes the best times of all its casters


def due_date_bound(shortest: HeadsAndTails, without_due_dates: float) -> float:
    """`without_due_dates` is a bound on the weighted makespan plus the weighted deviation."""
    plan = shortest.plan
    standard = HeadsAndTails(plan, 1.0, chained=False)
    batches = shortest.batches()
    apart = sum(len(batch.charges) * len(batch.casters) for batch in batches) <= MOST_COPIES
    rules: list[Rule] = []
    copies: dict[str, list[Casters]] = {}
    for batch in batches:
        choices: list[Casters] = [(caster,) for caster in batch.casters] if apart else [batch.casters]
        copies |= dict.fromkeys(batch.charges, choices)
        own = [list(_batch_rules(shortest, standard, batch, casters)) for casters in choices]
        rules += _one_of(batch.charges[0], own)

    def total(kind: str, names: list[str], factor: float) -> dict[Variable, float]:
        return {(kind, name, *casters): factor for name in names for casters in copies[name]}

    rules += [({MAKESPAN: 1} | total("end", [batch.charges[-1]], -1), 0.0) for batch in batches]
    for before, after, gap in shortest.links:
        if plan.charge[before].cast != plan.charge[after].cast:
            rules.append((total("start", [after], 1) | total("end", [before], -1), gap))
    names = list(plan.charge)
    rules.append(({DEVIATION: 1} | total("shortened", names, -1) | total("changed", names, -1), 0.0))
    cost: dict[Variable, float] = {MAKESPAN: plan.weights["makespan"], DEVIATION: plan.weights["deviation"]}
    rules.append((dict(cost), without_due_dates))
    cost |= total("early", names, plan.weights["earliness"]) | total("late", names, plan.weights["tardiness"])
    return _minimum(cost, rules)


def _batch_rules(
    shortest: HeadsAndTails, standard: HeadsAndTails, batch: Batch, casters: Casters
) -> Iterator[Rule]:
    """What holds if the batch is cast on one of these casters."""
    for name in batch.charges:
        charge = shortest.plan.charge[name]
        kinds = ("start", "end", "shortened", "changed")
        start, end, shortened, changed = ((kind, name, *casters) for kind in kinds)
        castings = [charge.steps[-1].options[caster] for caster in casters]
        yield {start: 1}, min(shortest.arrival[name][caster] for caster in casters)
        yield {start: 1, shortened: 1}, min(standard.arrival[name][caster] for caster in casters)
        yield {end: 1, start: -1}, min(option.min_time for option in castings)
        yield {end: -1, start: 1}, -max(option.max_time for option in castings)
        yield {end: 1, start: -1, changed: 1}, min(option.time for option in castings)
        yield {end: -1, start: 1, changed: 1}, -max(option.time for option in castings)
        if charge.deadline is not None:
            yield {end: -1}, -charge.deadline
        if charge.due is not None:
            yield {end: 1, ("early", name, *casters): 1}, charge.due
            yield {end: -1, ("late", name, *casters): 1}, -charge.due
    for before, after in pairwise(batch.charges):  # no cast breaks
        for sign in (1, -1):
            yield {("end", before, *casters): sign, ("start", after, *casters): -sign}, 0.0


def _one_of(name: str, alternatives: list[list[Rule]]) -> Iterator[Rule]:
    """The convex hull of the alternatives, which have no variable in common."""
    if len(alternatives) == 1:
        yield from alternatives[0]
        return
    shares: list[Variable] = [("share", name, str(index)) for index in range(len(alternatives))]
    for share, rules in zip(shares, alternatives, strict=True):
        yield from ((sum_ | {share: -least}, 0.0) for sum_, least in rules if math.isfinite(least))
    yield dict.fromkeys(shares, 1), 1.0
    yield dict.fromkeys(shares, -1), -1.0


def _minimum(cost: dict[Variable, float], rules: list[Rule]) -> float:
    """The LP's optimum over variables that are at least 0, or 0 if the solver finds none."""
    from scipy.optimize import linprog  # here, as it is slow to import and most plans have no due dates
    from scipy.sparse import coo_array

    rules = [rule for rule in rules if math.isfinite(rule[1])]
    column = {name: index for index, name in enumerate(dict.fromkeys(v for sum_, _ in rules for v in sum_))}
    cells = [(-factor, row, column[v]) for row, (sum_, _) in enumerate(rules) for v, factor in sum_.items()]
    values, rows, columns = map(np.array, zip(*cells, strict=True))
    matrix = coo_array((values, (rows, columns)))
    answer = linprog([cost.get(name, 0.0) for name in column], matrix, [-least for _, least in rules])
    return float(answer.fun) if answer.status == 0 else 0.0
