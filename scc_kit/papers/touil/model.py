"""The MILP that lesson 06 writes, with a free order of casts, for any plan of the paper's plant."""

from itertools import combinations, pairwise, permutations, product

import pyomo.environ as pyo

from scc_kit.core.plan import Plan
from scc_kit.papers.touil.encoding import casts_by_caster
from scc_kit.papers.touil.fine import FineEvaluator

ROOM = 1.4


def order_model(plan: Plan, horizon: float | None = None) -> pyo.ConcreteModel:
    """The lesson's model, with its variables `s`, `e`, `x`, `y`, `z` and `makespan`, and the number `M`.

    Args:
        plan: A plan of the paper's plant, such as `generate` makes.
        horizon: No time passes it. By default it leaves room above the makespan of the plan's own order.
    """
    judge = FineEvaluator(plan)  # refuses other plants
    horizon = horizon or ROOM * judge.objective(list(plan.cast))
    model, charges = pyo.ConcreteModel(), list(plan.charge)
    queues = casts_by_caster(plan).values()
    links = [pair for casts in queues for pair in permutations(casts, 2)]
    converters = list(plan.options(plan.charge[charges[0]], 0))
    model.s = s = pyo.Var(charges, [1, 2, 3], bounds=(0, horizon))
    model.e = e = pyo.Var(charges, bounds=(0, horizon))
    model.x = x = pyo.Var(charges, [1], converters, within=pyo.Binary)
    model.y = y = pyo.Var(list(combinations(charges, 2)), within=pyo.Binary)
    model.z = z = pyo.Var(links, within=pyo.Binary)
    model.makespan = pyo.Var()
    model.objective = pyo.Objective(expr=model.makespan)
    model.rules = pyo.ConstraintList()
    add, p = model.rules.add, {}

    for caster, casts in casts_by_caster(plan).items():
        for i in (i for cast in casts for i in plan.cast[cast].charges):
            charge = plan.charge[i]
            route = converters[0], *plan.options(charge, 1), caster
            for h, (here, there) in enumerate(pairwise(route), 1):
                p[i, h] = charge.steps[h - 1].options[here].min_time
                add(s[i, h + 1] >= s[i, h] + p[i, h] + plan.transport_time(here, there))
            casting = charge.steps[2].options[caster]
            add(pyo.inequality(casting.min_time, e[i] - s[i, 3], casting.max_time))
            add(s[i, 3] >= plan.machine[caster].available)
            if charge.max_sojourn is not None:
                add(s[i, 3] - s[i, 1] - p[i, 1] <= charge.max_sojourn)
            add(model.makespan >= e[i])
            add(sum(x[i, 1, m] for m in converters) == 1)
            add(s[i, 1] >= sum(plan.machine[m].available * x[i, 1, m] for m in converters))
    model.M = horizon + max([*p.values(), *(plan.setup_time(a, b) for a, b in links)])

    for i, j in (pair for cast in plan.cast.values() for pair in pairwise(cast.charges)):
        add(s[j, 3] == e[i])
        add(s[j, 2] >= s[i, 2] + p[i, 2])
    for (i, j), m in product(y, converters):
        apart = 2 - x[i, 1, m] - x[j, 1, m]
        add(s[j, 1] >= s[i, 1] + p[i, 1] - model.M * (apart + 1 - y[i, j]))
        add(s[i, 1] >= s[j, 1] + p[j, 1] - model.M * (apart + y[i, j]))
    for casts in (casts for casts in queues if len(casts) > 1):
        add(sum(z[pair] for pair in permutations(casts, 2)) == len(casts) - 1)
        for a in casts:
            add(sum(z[a, b] for b in casts if b != a) <= 1)
            add(sum(z[b, a] for b in casts if b != a) <= 1)
    for a, b in links:
        i, j = plan.cast[a].charges[-1], plan.cast[b].charges[0]
        add(s[j, 3] >= e[i] + plan.setup_time(a, b) - model.M * (1 - z[a, b]))
        add(s[j, 2] >= s[i, 2] + p[i, 2] - model.M * (1 - z[a, b]))
    return model
