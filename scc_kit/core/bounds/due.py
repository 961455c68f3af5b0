"""A bound for plans with due dates: the best times on the casters, if no charge had to queue for them.

The unbroken casts tie their charges' ends together, so some earliness or tardiness cannot be avoided.
"""

import math
from itertools import pairwise

import numpy as np

from scc_kit.core.bounds.heads_tails import HeadsAndTails

Variable = tuple[str, str]
MAKESPAN, DEVIATION = ("makespan", ""), ("deviation", "")


def due_date_bound(shortest: HeadsAndTails, without_due_dates: float) -> float:
    """`without_due_dates` is a bound on the weighted makespan plus the weighted deviation."""
    plan, weights = shortest.plan, shortest.plan.weights
    cost = {MAKESPAN: weights["makespan"], DEVIATION: weights["deviation"]}
    rules = [(dict(cost), without_due_dates)]  # each says that a weighted sum is at least a number
    deviations = {DEVIATION: 1.0}
    standard = HeadsAndTails(plan, 1.0, chained=False)
    for name, charge in plan.charge.items():
        start, end, shortened, changed = ((kind, name) for kind in ("start", "end", "shortened", "changed"))
        castings = plan.options(charge, len(charge.steps) - 1).values()
        deviations |= {shortened: -1.0, changed: -1.0}
        rules += [
            ({start: 1}, min(shortest.arrival[name].values())),
            ({start: 1, shortened: 1}, min(standard.arrival[name].values())),
            ({end: 1, start: -1}, min(option.min_time for option in castings)),
            ({end: -1, start: 1}, -max(option.max_time for option in castings)),
            ({end: 1, start: -1, changed: 1}, min(option.time for option in castings)),
            ({end: -1, start: 1, changed: 1}, -max(option.time for option in castings)),
            ({MAKESPAN: 1, end: -1}, 0.0),
        ]
        if charge.deadline is not None:
            rules.append(({end: -1}, -charge.deadline))
        if charge.due is not None:
            cost |= {("early", name): weights["earliness"], ("late", name): weights["tardiness"]}
            rules += [({end: 1, ("early", name): 1}, charge.due), ({end: -1, ("late", name): 1}, -charge.due)]
    for before, after, gap in shortest.links:
        rules.append(({("start", after): 1, ("end", before): -1}, gap))
    for cast in plan.cast.values():  # no cast breaks
        rules += [({("end", a): 1, ("start", b): -1}, 0.0) for a, b in pairwise(cast.charges)]
    return _minimum(cost, [*rules, (deviations, 0.0)])


def _minimum(cost: dict[Variable, float], rules: list[tuple[dict[Variable, float], float]]) -> float:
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
