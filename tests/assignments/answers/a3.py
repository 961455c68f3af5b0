"""A3, the power limit: a precedence model that puts two of each forbidden three steps in order."""

from itertools import combinations, pairwise, permutations
from types import SimpleNamespace

import pyomo.environ as pyo

from scc_kit import milp

HORIZON = 700
IN_TURN = ["H1", "H4", "H2", "H5", "H3", "H6"]
LEAN = {f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost")}
LEAN |= {"mip_allow_restart": False, "mip_pscost_minreliable": 0}


def precedence_model(plant, plan):
    routes = plan.routes.set_index(["route", "stage"])
    time = routes.time.to_dict()
    upstream = [o for o in time if o[1] != "CC"]
    m = pyo.ConcreteModel()
    m.s = s = pyo.Var(list(time), bounds=(0, HORIZON))
    m.end = pyo.Var([(c, "CC") for c in plan.charge])
    m.late = pyo.Var(list(plan.charge), within=pyo.NonNegativeReals)
    m.makespan = pyo.Var()
    m.objective = pyo.Objective(expr=m.makespan + plan.weights["tardiness"] * sum(m.late.values()))
    m.rules = pyo.ConstraintList()
    add = m.rules.add
    for a, b in pairwise(time):
        if a[0] == b[0]:
            add(s[b] >= s[a] + time[a] + plan.transport_time(f"{a[1]}1", f"{b[1]}1"))
    for o in m.end:
        add((time[o], m.end[o] - s[o], routes.max_time[o]))
        add(m.makespan >= m.end[o])
        if (due := plan.charge[o[0]].due) is not None:
            add(m.late[o[0]] >= m.end[o] - due)
    for cast in plan.cast.values():
        for c, following in pairwise(cast.charges):
            add(s[following, "CC"] == m.end[c, "CC"])
    pairs = [
        (a, b) for a, b in permutations(upstream, 2) if a[0] != b[0] and (a[1] == "BOF") == (b[1] == "BOF")
    ]
    m.before = pyo.Var([(*a, *b) for a, b in pairs], within=pyo.Binary)  # a ends before b starts
    for a, b in pairs:
        add(s[b] >= s[a] + time[a] - HORIZON * (1 - m.before[a, b]))
        if a < b:
            add(m.before[a, b] + m.before[b, a] <= 1)
    for trio in combinations(upstream, 3):
        stages = {stage for _, stage in trio}
        too_much = "BOF" not in stages and sum(plant.megawatts[stage] for _, stage in trio) > plant.supply
        if len(stages) == 1 or too_much:
            keep_apart(m, trio)
    return m


def keep_apart(m, steps):
    """Intervals of which each two meet all share a moment. So some two of these must not meet."""
    if len({charge for charge, _ in steps}) == len(steps):
        m.rules.add(sum(m.before[a, b] for a, b in permutations(steps, 2)) >= 1)


def solved(plan, m):
    """No stage runs three steps at once, so each step finds one of its two machines free."""
    assert milp.solve_model(m, "highs", integer_tolerance=1e-9, options=LEAN).has_solution
    time = plan.routes.set_index(["route", "stage"]).time
    free = dict.fromkeys(plan.machine, 0.0)
    machine = {}
    for o in sorted(set(m.s) - set(m.end), key=lambda o: m.s[o].value):
        machine[o] = min(f"{o[1]}1", f"{o[1]}2", key=free.get)
        free[machine[o]] = m.s[o].value + time[o]
    return milp.schedule_from(plan, m.s, m.end, machine)


def one_at_a_time(plant, plan, order):
    """Refining treats one charge at a time."""
    m = precedence_model(plant, plan)
    for c, stage, other, other_stage in m.before:
        if stage != "BOF":
            m.before[c, stage, other, other_stage].fix(order.index(c) < order.index(other))
    return solved(plan, m)


def valid(plant, plan):
    return one_at_a_time(plant, plan, list(plan.charge))


def good(plant, plan):
    """The casts take turns, and no step waits for a charge that is later in that order."""
    m = precedence_model(plant, plan)
    for c, stage, other, other_stage in m.before:
        if IN_TURN.index(c) > IN_TURN.index(other):
            m.before[c, stage, other, other_stage].fix(0)
    return solved(plan, m)


def best(plant, plan):
    return solved(plan, precedence_model(plant, plan))


def only_all_four_are_too_many(plant, plan):
    return good(SimpleNamespace(megawatts=plant.megawatts, supply=3 * max(plant.megawatts.values())), plan)


def casts_in_turn(plant, plan):
    return one_at_a_time(plant, plan, IN_TURN)


def no_due_date(plant, plan):
    return best(plant, plan.replace(tardiness_weight=0))


EARNING = [[only_all_four_are_too_many], [valid, casts_in_turn], [good, no_due_date], [best]]
