"""A1, the iron supply: a position model whose positions have free times and a level of iron each."""

from itertools import pairwise, product

import pyomo.environ as pyo

from scc_kit import milp

CV, RS, CC, END = 1, 2, 3, 4
HORIZON = 700


def timing_model(plan):
    """Every rule but those of the converters and the mixer."""
    m = pyo.ConcreteModel()
    m.x = x = pyo.Var(list(plan.charge), [CV, RS, CC, END], bounds=(0, HORIZON))
    m.makespan = pyo.Var()
    m.objective = pyo.Objective(expr=m.makespan)
    m.rules = pyo.ConstraintList()
    add = m.rules.add
    for caster, queue in queues(plan).items():
        for c in queue:
            ((stand, refining),) = plan.charge[c].steps[1].options.items()
            converting = plan.charge[c].steps[0].options["CV1"].time
            casting = plan.charge[c].steps[2].options[caster]
            add(x[c, RS] >= x[c, CV] + converting + plan.transport_time("CV1", stand))
            add(x[c, CC] >= x[c, RS] + refining.time + plan.transport_time(stand, caster))
            add((casting.min_time, x[c, END] - x[c, CC], casting.max_time))
            add(x[c, CC] - x[c, CV] - converting <= plan.charge[c].max_sojourn)
            add(m.makespan >= x[c, END])
        for c, following in pairwise(queue):
            casts = plan.charge[c].cast, plan.charge[following].cast
            pause = x[following, CC] - x[c, END]
            add(pause == 0 if casts[0] == casts[1] else pause >= plan.setup_time(*casts))
            add(x[following, RS] >= x[c, RS] + refining.time)
    return m


def queues(plan):
    found = {"CC1": [], "CC2": []}
    for cast in plan.cast.values():
        found[cast.caster] += cast.charges
    return found


def position_model(plant, plan):
    m = timing_model(plan)
    add = m.rules.add
    tonnes = {c: plant.tonnes[caster] for caster, queue in queues(plan).items() for c in queue}
    positions = range(len(tonnes))
    m.y = y = pyo.Var(list(tonnes), positions, within=pyo.Binary)
    m.t = t = pyo.Var(positions, bounds=(0, HORIZON))
    m.level = level = pyo.Var(positions, bounds=(0, plant.capacity))  # just before the position's charge
    m.left = pyo.Expression(positions, rule=lambda _, s: level[s] - sum(tonnes[c] * y[c, s] for c in tonnes))
    for c in tonnes:
        add(sum(y[c, :]) == 1)
    for s in positions:
        add(sum(y[:, s]) == 1)
        add(m.left[s] >= 0)
        if s >= 1:
            add(t[s] >= t[s - 1])
            add(level[s] <= m.left[s - 1] + plant.rate * (t[s] - t[s - 1]))
        if s >= 2:
            add(t[s] >= t[s - 2] + plan.charge["H1"].steps[0].options["CV1"].time)
    for c, s in product(tonnes, positions):
        add(m.x[c, CV] >= t[s] - HORIZON * sum(y[c, k] for k in positions if k < s))
        add(m.x[c, CV] <= t[s] + HORIZON * sum(y[c, k] for k in positions if k > s))
    for queue in queues(plan).values():
        for (c, following), s in product(pairwise(queue), positions):
            add(sum(y[following, k] for k in range(s + 1)) <= sum(y[c, k] for k in range(s)))
    return m


def solved(plan, m):
    """The converters take the charges in turn."""
    assert milp.solve_model(m, "glpk", integer_tolerance=1e-9).has_solution
    order = sorted(plan.charge, key=lambda c: m.x[c, CV].value)
    converter = {(c, CV): f"CV{at % 2 + 1}" for at, c in enumerate(order)}
    return milp.schedule_from(plan, m.x, {(c, CC): m.x[c, END] for c in order}, converter)


def in_order(plant, plan, order):
    m = position_model(plant, plan)
    for c, s in m.y:
        m.y[c, s].fix(order[s] == c)
    return solved(plan, m)


def valid(plant, plan):
    """All of one caster's charges, then all of the other's."""
    return in_order(plant, plan, list(plan.charge))


def good(plant, plan):
    """Lets the iron for each charge arrive after the start before it, and so has no use for the mixer."""
    m = position_model(plant, plan)
    for s in list(m.t)[1:]:
        m.rules.add(m.level[s] <= plant.rate * (m.t[s] - m.t[s - 1]))
    return solved(plan, m)


def best(plant, plan):
    return solved(plan, position_model(plant, plan))


def bottomless_mixer(plant, plan):
    m = position_model(plant, plan)
    for s in list(m.t)[1:]:
        m.level[s].setub(None)
    return solved(plan, m)


def second_caster_first(plant, plan):
    return in_order(plant, plan, queues(plan)["CC2"] + queues(plan)["CC1"])


def casts_in_turn(plant, plan):
    return in_order(plant, plan, [c for cast in ("K1", "K3", "K2", "K4") for c in plan.cast[cast].charges])


EARNING = [[bottomless_mixer], [valid, second_caster_first], [good, casts_in_turn], [best]]
