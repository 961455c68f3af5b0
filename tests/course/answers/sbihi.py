import math
from itertools import pairwise

import numpy as np
import pandas as pd
import pyomo.environ as pyo

from scc_kit.milp import solve_model
from scc_kit.milp.position import position_model
from scc_kit.papers.sbihi import operators
from scc_kit.papers.sbihi.plans import generate
from scc_kit.papers.sbihi.search import paper_fitness, relative_fitness
from scc_kit.studies import Study, grid
from tests.course.cases import later, right, wrong


def earliest_positions(available, p1, charges):
    places = sorted((start + p1 * n, i) for i, start in enumerate(available) for n in range(charges))
    return np.bincount([i for _, i in places[:charges]], minlength=len(available))


def ordered(sign=1, across_casts=True, gap=0):
    def add(m, d):
        pairs = [(c, after) for c, after in d.pairs if across_casts or after not in d.setup]
        m.compact = pyo.Constraint(pairs, rule=lambda m, c, after: sign * (m.x[after, 1] - m.x[c, 1]) >= gap)

    return add


def order_by_products(m, d):
    def rule(m, c, after):
        return sum(m.y[c, s] * m.y[after, t] for s in d.positions for t in d.positions if t > s) == 1

    m.compact = pyo.Constraint(d.pairs, rule=rule)


def bisected(plan):
    low, high = 0, 256
    while high - low > 1:
        middle = (low + high) // 2
        model = position_model(plan.replace(charges=plan.charges.assign(max_sojourn=middle)), True)
        low, high = (low, middle) if solve_model(model).has_solution else (middle, high)
    return high


def on_one_converter(d):
    for converter in set(d.converter.values()):
        yield from pairwise(s for s in d.positions if d.converter[s] == converter)


def forbidding(pairs_of):
    def add(m, d, dirty, clean):
        m.apart = pyo.ConstraintList()
        for s, t in pairs_of(d):
            for c in dirty:
                for other in clean:
                    m.apart.add(m.y[c, s] + m.y[other, t] <= 1)

    return add


def taking_turns(d):
    converters = len(set(d.converter.values()))
    return zip(d.positions, d.positions[converters:], strict=False)


def rising(chromosome, casters=range(1, 9)):
    queues = [[c for caster, c in chromosome if caster == k] for k in casters]
    return all(queue == sorted(queue) for queue in queues)


def clamped_shift(genes, i, j):
    own = [at for at, gene in enumerate(genes) if gene[0] == genes[i][0]]
    low = max((at + 1 for at in own if at < i), default=0)
    high = min((at - 1 for at in own if at > i), default=len(genes))
    return list(operators.shift(genes, i, min(max(j, low), high)))


def climber(keeps, updates=True):
    def search(chromosome, makespan, positions):
        best = makespan(chromosome)
        for i in positions:
            neighbour = operators.swap(chromosome, i, i + 1)
            if keeps(makespan(neighbour), best):
                chromosome, best = neighbour, makespan(neighbour) if updates else best
        return chromosome

    return search


def recursive_climber(genes, makespan, positions):
    if not positions:
        return list(genes)
    kept = min(operators.exchange(tuple(genes), positions[0], positions[0] + 1), genes, key=makespan)
    return recursive_climber(kept, makespan, positions[1:])


def errors(pick, base):
    def column(runs):
        picked = runs.groupby("population").objective.agg(pick)
        return 100 * (picked - picked.min()) / base(picked)

    return column


def swaps_study(plans=("sbihi-50",), seeds=range(8), swaps=(0, 5, 20), **shared):
    return Study("mine", plans, grid(method="rga", swaps=list(swaps), **shared), seeds=seeds)


CASES = [
    wrong("03.1", "10 positions", lambda available, p1, n: [math.ceil(n / len(available))] * len(available)),
    wrong("03.1", "is unused", lambda free, p1, n: [len(a) for a in np.array_split(range(n), len(free))]),
    right("03.1", earliest_positions),
    wrong("03.2", "You forbid", ordered(sign=-1)),
    wrong("03.2", "You allow", ordered(across_casts=False)),
    wrong("03.2", "at the same time", ordered(gap=1)),
    wrong("03.2", "not linear", order_by_products),
    wrong("03.2", "no new constraint", lambda m, d: None),
    right("03.2", ordered()),
    wrong("03.3", "no schedule on the grid", lambda plan: 62),
    wrong("03.3", "too", lambda plan: 400),
    right("03.3", bisected),
    wrong("03.5", "you allow", lambda m, d, dirty, clean: None),
    wrong("03.5", "positions on CV1, CV2", forbidding(lambda d: pairwise(d.positions))),
    wrong("03.5", "CV3", forbidding(taking_turns)),
    wrong("03.5", "you forbid", forbidding(lambda d: [p[::w] for p in on_one_converter(d) for w in (1, -1)])),
    right("03.5", forbidding(on_one_converter)),
    wrong("04.1", "different casters", lambda genes: list(genes) == sorted(genes)),
    wrong("04.1", "each caster", lambda genes: all(a[0] != b[0] or a[1] < b[1] for a, b in pairwise(genes))),
    wrong("04.1", "each caster", lambda genes: rising(genes, casters=(1, 2, 3))),
    right("04.1", rising),
    wrong("04.2", "passed a gene", operators.shift),
    wrong("04.2", "could move closer", lambda genes, i, j: genes),
    right("04.2", clamped_shift),
    wrong("04.3", "twice", paper_fitness),
    wrong("04.3", "same order", relative_fitness),
    wrong("04.3", "equal slices", lambda makespans: 1 + np.argsort(np.argsort(-makespans))),
    right("04.3", lambda makespans: 1 / pd.Series(makespans).rank(method="dense")),
    wrong("04.5", "no worse", climber(lambda new, best: new < best)),
    wrong("04.5", "you keep it", climber(lambda new, best: new < math.inf)),
    wrong("04.5", "best chromosome so far", climber(lambda new, best: new <= best, updates=False)),
    right("04.5", recursive_climber),
    wrong("05.1", "not the mean", errors("mean", min)),
    wrong("05.1", "best run of each size", errors("last", min)),
    wrong("05.1", "per cent of the overall best", errors("min", lambda own: own)),
    right("05.1", lambda runs: errors("min", min)(runs).round(2).to_dict()),
    wrong("05.2", "max_evaluations", swaps_study()),
    wrong("05.2", "little or nothing", swaps_study(max_evaluations=10)),
    wrong("05.2", "little or nothing", swaps_study(max_evaluations=1000, population=1000)),
    wrong("05.2", "at least 500", swaps_study(swaps=(0, 1, 2), max_evaluations=14, population=2)),
    wrong("05.2", "more generations", swaps_study(max_evaluations=9000)),
    wrong("05.2", "six pairs", swaps_study(seeds=range(3), max_evaluations=2000)),
    wrong("05.2", "time_limit", swaps_study(max_evaluations=2000, time_limit=0.01)),
    wrong("05.2", "swaps must be a whole number", swaps_study(swaps=(0, 0.1, 0.5), max_evaluations=2000)),
    wrong(
        "05.2", "room", later(lambda: swaps_study({"idle": generate(load=0.6, seed=4)}, max_evaluations=2000))
    ),
    right("05.2", swaps_study(["sbihi-50", "dedicated-large"], max_evaluations=900, population=20)),
]
