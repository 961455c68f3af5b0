from itertools import product

import numpy as np
import pyomo.environ as pyo

from scc_kit.chapters.guo import aluminium_bounds, operators, smelter_of
from tests.course.cases import right, wrong


def bound(excused, incoming=False):
    """(26), less `excused(cheapest setups, plan)`."""

    def answer(plan):
        smelter = smelter_of(plan)
        cheapest = np.sort(smelter.setup.T if incoming else smelter.setup)[:, 1]
        work = smelter.electrolysis.sum() + cheapest.sum() - excused(cheapest, plan)
        return work / plan.cells + np.sort(smelter.casting)[: plan.batch_size].sum()

    return answer


def holding(start="Tf1", switch=100, drop=("c24",), only=lambda m, i: True, extra=0):
    def answer(m, limit):
        for name in drop:
            m.component(name).deactivate()
        m.hot = pyo.ConstraintList()
        for i, e, f in product(m.I, m.E1, m.E2):
            if only(m, i):
                off = switch * (2 - m.w1[i, e] - m.w2[i, f])
                m.hot.add(m.Ts2[i, f] - m.component(start)[i, e] <= limit + extra + off)

    return answer


def reverse_in_place(individual, here, there):
    low, high = sorted((here, there))
    individual[low : high + 1] = individual[low : high + 1][::-1]
    return individual


def in_target_order(target, mutant, mask):
    rest = (order for order in target if order not in np.array(mutant)[mask])
    return [order if taken else next(rest) for order, taken in zip(mutant, mask, strict=True)]


def repair_unmasked(target, mutant, mask):
    trial = np.where(mask, mutant, target)
    trial[~mask & np.isin(target, mutant[mask])] = np.setdiff1d(target, trial)
    return trial


def by_differences(first, second):
    gaps = [float(a) - float(b) for a, b in zip(first, second, strict=True)]
    return sum(gap < 0 for gap in gaps), sum(gap == 0 for gap in gaps), sum(gap > 0 for gap in gaps)


def counts(first, second):
    signs = [(a > b) - (a < b) for a, b in zip(first, second, strict=True)]
    return [signs.count(sign) for sign in (-1, 0, 1)]


def share(makespans, target):
    return sum(makespan <= target for makespan in makespans) / len(makespans)


CASES = [
    wrong("15.1", "gives 29", ["O1", "O2", "O3", "O4", "O5", "O6"]),
    wrong("15.1", "List each", [1, 3, 2, 0, 4, 5]),
    right("15.1", ("O5", "O6", "O3", "O1", "O2", "O4")),
    wrong("15.2", "a schedule of 25 exists", bound(lambda setups, plan: 0)),
    wrong("15.2", "exists", bound(lambda setups, plan: plan.cells)),
    wrong("15.2", "exists", bound(lambda setups, plan: np.sort(setups)[: plan.cells].sum())),
    wrong("15.2", "exists", bound(lambda setups, plan: setups.mean() * plan.cells)),
    wrong("15.2", "exists", bound(lambda setups, plan: setups[-plan.cells :].sum())),
    wrong("15.2", "exists", bound(lambda setups, plan: np.sort(setups)[-plan.cells :].sum() - 0.5)),
    wrong("15.2", "gives away more", bound(lambda setups, plan: setups.sum())),
    right("15.2", bound(lambda setups, plan: setups.max() * plan.cells)),
    right("15.2", bound(lambda setups, plan: np.sort(setups)[-plan.cells :].sum(), incoming=True)),
    right("15.2", lambda plan: aluminium_bounds(plan)["cell load"]),
    wrong("15.3", "cannot fit", lambda times, setup, limit: len(times)),
    wrong("15.3", "no setup", lambda times, setup, limit: sum(np.cumsum(np.sort(times) + setup) <= limit)),
    right("15.3", lambda times, setup, limit: sum(np.cumsum(np.sort(times) + setup) - setup <= limit)),
    wrong("15.5", "still start at 0", holding(drop=())),
    wrong("15.5", "from Tf1 to Ts2", holding(start="Ts1")),
    wrong("15.5", "lets metal wait", holding(extra=1)),
    wrong("15.5", "lets metal wait", holding(only=lambda m, i: i != m.I.last())),
    wrong("15.5", "old rules", holding(drop=("c24", "c19"))),
    right("15.5", holding(switch=0)),
    right("15.5", holding(switch=1e6)),
    wrong("16.1", "Adding both", lambda pointers: pointers),
    wrong("16.1", "each place once", lambda pointers: [-pointer for pointer in pointers]),
    right("16.1", lambda pointers: pointers.argsort()),
    wrong("16.2", "Both ends", operators.swap),
    wrong("16.2", "Work on a copy", reverse_in_place),
    right("16.2", lambda x, a, b: x[: min(a, b)] + x[min(a, b) : max(a, b) + 1][::-1] + x[max(a, b) + 1 :]),
    wrong("16.3", "reaches 8", [3, 3, 4, 4]),
    wrong("16.3", "four positive", [9, 0, 0, 0]),
    right("16.3", np.array([1.5, 1.5, 20, 2])),
    wrong("16.5", "each order once", operators.mix),
    wrong("16.5", "the mutant's order", operators.point_crossover),
    wrong("16.5", "without need", in_target_order),
    wrong("16.5", "without need", lambda target, mutant, mask: mutant),
    right("16.5", repair_unmasked),
    wrong("17.1", "Lower wins", lambda first, second: counts(second, first)),
    wrong("17.1", "two failures", by_differences),
    right("17.1", counts),
    right("17.1", lambda a, b: ((a < b).sum(), (a == b).sum(), (a > b).sum())),
    wrong("17.2", "2 runs", lambda makespans, target, runs: share(makespans, target)),
    wrong("17.2", "equals the target", lambda values, goal, runs: 1 - (1 - share(values, goal - 1)) ** runs),
    right(
        "17.2", lambda xs, goal, runs: sum(share(xs, goal) * (1 - share(xs, goal)) ** k for k in range(runs))
    ),
    wrong("17.3", "casters still set", 12, 2),
    wrong("17.3", "casters still set", 3, 1),
    right("17.3", 2, 2),
]
