"""A2, the caster's service: annealing of the order of casts, with each service as late as can be."""

from types import SimpleNamespace

from scc_kit import milp
from tests.assignments.answers.annealing import anneal


def pauses(plant, plan):
    """A function from an order of casts to the pause before each."""
    size = {name: len(cast.charges) for name, cast in plan.cast.items()}
    setup = {a: {b: plan.setup_time(a, b) for b in size} for a in size}
    interval, service = plant.interval, plant.service

    def of(order):
        found = [0]
        count = size[order[0]]
        for before, cast in zip(order, order[1:], strict=False):
            count += size[cast]
            if count > interval:
                count = size[cast]
                found.append(service)
            else:
                found.append(setup[before][cast])
        return found

    return of


def schedule(plan, order, pause_before):
    """Every charge arrives just in time, from the converters in turn."""
    time = plan.routes.set_index(["route", "step"]).time.to_dict()
    transport = plan.transport_time("CV1", "RS1")
    start = {}
    converter = {}
    clock = time[order[0], 1] + time[order[0], 2] + 2 * transport
    for cast, pause in zip(order, pause_before, strict=True):
        clock += pause
        for c in plan.cast[cast].charges:
            start[c, 3] = clock
            start[c, 2] = clock - transport - time[cast, 2]
            start[c, 1] = start[c, 2] - transport - time[cast, 1]
            converter[c, 1] = f"CV{len(converter) % 2 + 1}"
            clock += time[cast, 3]
    return milp.schedule_from(plan, start, machine=converter)


def searched(plant, plan, evaluations):
    pauses_of = pauses(plant, plan)
    order = anneal(plan.cast, lambda order: sum(pauses_of(order)), evaluations, hot=20, cold=4)
    return schedule(plan, order, pauses_of(order))


def valid(plant, plan):
    return searched(plant, plan, 0)


def good(plant, plan):
    """Always the cast with the shortest pause next."""
    pauses_of = pauses(plant, plan)
    order = ["K1"]
    while rest := [cast for cast in plan.cast if cast not in order]:
        order.append(min(rest, key=lambda cast: pauses_of([*order, cast])[-1]))
    return schedule(plan, order, pauses_of(order))


def best(plant, plan):
    return searched(plant, plan, 50_000)


def one_charge_too_many(plant, plan):
    return valid(SimpleNamespace(interval=plant.interval + 1, service=plant.service), plan)


def smallest_cast_first(plant, plan):
    order = sorted(plan.cast, key=lambda name: len(plan.cast[name].charges))
    return schedule(plan, order, pauses(plant, plan)(order))


def short_search(plant, plan):
    return searched(plant, plan, 300)


EARNING = [[one_charge_too_many], [valid, smallest_cast_first], [good, short_search], [best]]
