"""Lessons 09 to 11."""

from itertools import combinations, pairwise, permutations

import numpy as np
import pyomo.environ as pyo

from scc_kit.search.operators import shift, swap
from tests.course.cases import right, wrong


def rules_for(rules, pairs=lambda charges: combinations(charges, 2), within=pyo.Binary):
    """An answer to 09.4 from `rules(model, first, second, binary)` for each pair of operations."""

    def answer(model, charges, h):
        model.z = pyo.Var(list(pairs(charges)), within=within)
        model.mine = pyo.ConstraintList()
        for i, j in model.z:
            for rule in rules(model, (i, h), (j, h), model.z[i, j]):
                model.mine.add(rule)

    return answer


def either_first(m, a, b, z):
    return [m.s[b] >= m.e[a] - m.U * z, m.s[a] >= m.e[b] - m.U * (1 - z)]


def a_binary_each_way(model, charges, h):
    model.before = pyo.Var(list(permutations(charges, 2)), within=pyo.Binary)
    model.one = pyo.Constraint(
        list(combinations(charges, 2)), rule=lambda m, i, j: m.before[i, j] + m.before[j, i] == 1
    )
    model.apart = pyo.Constraint(
        list(model.before), rule=lambda m, i, j: m.e[i, h] <= m.s[j, h] + 2000 * (1 - m.before[i, j])
    )


def window(start, machine="BOF1", length=60):
    return lambda plan: plan.replace(downtime=[{"machine": machine, "start": start, "end": start + length}])


def beaten(point, points, compare):
    return any(compare(other, point).all() and other != point for other in points)


def by_sorting_places(order, casting):
    place = {
        i: at
        for queue in casting.values()
        for i, at in zip(queue, sorted(map(order.index, queue)), strict=True)
    }
    return sorted(order, key=place.get)


def by_emptying_the_queues(order, casting):
    queue_of = {i: queue for queue in casting.values() for i in queue}
    return [queue_of[i].pop(0) for i in order]


def by_name(order, casting):
    return by_sorting_places(order, {caster: sorted(queue) for caster, queue in casting.items()})


def by_neighbour_swaps(order, source, target):
    step = 1 if target > source else -1
    for at in range(source, target, step)[:3]:
        order[at], order[at + step] = order[at + step], order[at]
    return order


def charges(digits):
    return [f"H{digit}" for digit in digits]


CASES = [
    wrong("09.1", "you allow", lambda a, b, z: [z >= a, z >= b]),
    wrong("09.1", "you allow", lambda a, b, z: [2 * z >= a + b, z <= a + b]),
    wrong("09.1", "not linear", lambda a, b, z: [z == a + b - a * b]),
    right("09.1", lambda a, b, z: (1 - z <= 1 - a, 1 - z <= 1 - b, 1 - z >= 1 - a - b)),
    wrong("09.2", "you forbid", lambda s, e, x, y, opens, closes, u: [e <= opens + u * y, s >= closes * y]),
    wrong(
        "09.2",
        "you allow",
        lambda s, e, x, y, opens, closes, u: [s <= opens + u * (y + 1 - x), s >= closes * (y + x - 1)],
    ),
    right("09.2", lambda s, e, x, y, opens, closes, u: [e <= opens + u * (y + 1 - x), s >= closes * y]),
    wrong("09.4", "forbid too much", rules_for(lambda m, a, b, z: [m.s[b] >= m.e[a]])),
    wrong(
        "09.4", "forbid too much", rules_for(lambda m, a, b, z: [m.x[*o, o[1] + "1"] == 1 for o in (a, b)])
    ),
    wrong("09.4", "still allows", rules_for(either_first, pairs=pairwise)),
    wrong("09.4", "still allows", rules_for(either_first, within=pyo.UnitInterval)),
    wrong("09.4", "no schedule", rules_for(lambda m, a, b, z: [m.s[b] >= m.e[a], m.s[a] >= m.e[b]])),
    wrong("09.4", "not linear", rules_for(lambda m, a, b, z: [m.s[b] >= m.e[a] * z])),
    right("09.4", a_binary_each_way),
    wrong("10.1", "must end as the next one starts", lambda starts, times: starts),
    wrong("10.1", "must stay", lambda starts, times: [starts[0] + sum(times[:k]) for k in range(len(times))]),
    right("10.1", lambda starts, times: [starts[-1] - sum(times[k:-1]) for k in range(len(times))]),
    wrong("10.2", "averages 452.7", charges("1562374")),  # the planner's own
    wrong("10.2", "can be luck", charges("1536274")),  # 463.9 against 481.8 with seed 0 alone
    wrong("10.2", "can be luck", charges("2156374")),
    wrong("10.2", "wins on 59 seeds", charges("1526374")),  # the best mean within one shift
    right("10.2", tuple(charges("1653274"))),
    wrong("10.3", "three places", shift),
    wrong("10.3", "keep their order", lambda order, a, b: swap(order, a, int(np.clip(b, a - 3, a + 3)))),
    right("10.3", by_neighbour_swaps),
    wrong("10.5", "keep the places", lambda order, casting: [i for queue in casting.values() for i in queue]),
    wrong("10.5", "casts its charges in the order", by_name),
    wrong("10.5", "Work on a copy", by_emptying_the_queues),
    right("10.5", by_sorting_places),
    wrong("11.1", "(37)", lambda found, rpi: found * (1 + rpi / 100)),
    wrong("11.1", "(37)", lambda found, rpi: found / (1 - rpi)),
    right("11.1", lambda found, rpi: 100 * found / (100 - rpi)),
    wrong("11.2", "you keep", lambda points: [p for p in points if not beaten(p, points, np.less)]),
    wrong("11.2", "you drop", lambda points: [min(points), min(points, key=lambda point: point[::-1])]),
    right("11.2", lambda points: {p for p in points if not beaten(p, points, np.less_equal)}),
    wrong("11.3", "60 minutes", window(0, length=30)),
    wrong("11.3", "60 minutes", window(240, machine="BOF2")),
    wrong("11.3", "raises the optimum", window(0)),
    right("11.3", window(200)),
]
