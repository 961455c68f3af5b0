"""A4, the ladles: annealing of the charge list, with a decoder that books a ladle like a machine."""

from types import SimpleNamespace

from scc_kit import milp
from tests.assignments.answers.annealing import anneal


def decoder(plant, plan):
    """A function from a charge list to its makespan. It also fills in `start` and `machine`, if given."""
    times = plan.routes.groupby("route").time.agg(tuple).to_dict()
    turnaround = plant.cleaning + plant.preheating

    def decode(order, start=None, machine=None):
        tapped = 0.0
        furnaces, pits, ready = [0.0] * 2, [0.0] * 2, [0.0] * 3
        for c in order:
            converting, refining, casting = times[c]
            furnace = furnaces[1] < furnaces[0]
            pit = pits[1] < pits[0]
            begins = tapped
            tapped = max(begins + converting, furnaces[furnace], ready[0])
            poured = furnaces[furnace] = max(tapped + refining, pits[pit])
            pits[pit] = poured + casting
            ready[0] = poured + casting + turnaround
            ready.sort()
            if start is not None:
                start |= {(c, 1): begins, (c, 2): tapped, (c, 3): poured}
                machine |= {(c, 2): f"LF{furnace + 1}", (c, 3): f"PIT{pit + 1}"}
        return max(pits)

    return decode


def schedule(plan, decode, order):
    start, machine = {}, {}
    decode(order, start, machine)
    return milp.schedule_from(plan, start, machine=machine)


def searched(plant, plan, evaluations):
    decode = decoder(plant, plan)
    return schedule(plan, decode, anneal(plan.charge, decode, evaluations, hot=10, cold=1))


def valid(plant, plan):
    return searched(plant, plan, 0)


def good(plant, plan):
    """NEH: inserts each charge, the longest first, where the makespan so far is least."""
    decode = decoder(plant, plan)
    order = []
    for c in sorted(plan.charge, key=lambda c: -decode([c])):
        order = min(([*order[:at], c, *order[at:]] for at in range(len(order) + 1)), key=decode)
    return schedule(plan, decode, order)


def best(plant, plan):
    return searched(plant, plan, 12_000)


def no_preheating(plant, plan):
    return valid(SimpleNamespace(preheating=0, cleaning=plant.cleaning), plan)


def longest_first(plant, plan):
    decode = decoder(plant, plan)
    return schedule(plan, decode, sorted(plan.charge, key=lambda c: -decode([c])))


def short_search(plant, plan):
    return searched(plant, plan, 200)


EARNING = [[no_preheating], [valid, longest_first], [good, short_search], [best]]
