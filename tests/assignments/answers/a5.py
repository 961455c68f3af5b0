"""A5, the crucibles: annealing of the paper's matrix, in which each column is a batch."""

import math
from types import SimpleNamespace

import pandas as pd

from tests.assignments.answers.annealing import anneal, move_block, swap


def decoder(plant, plan):
    """A function from a list of orders, three to a batch, to its makespan. It also fills in any `rows`."""
    making = {name: order.electrolysis_time for name, order in plan.order.items()}
    casting = {name: order.casting_time for name, order in plan.order.items()}
    setup = {a: {b: plan.setup_time(a, b) for b in making} for a in [None, *making]}
    least, most = plant.treatment, plant.longest_wait

    def decode(orders, rows=None):
        ends, last, free = [0.0] * 3, [None] * 3, 0.0
        for at in range(0, len(orders), 3):
            batch = orders[at : at + 3]
            for cell, name in enumerate(batch):
                ends[cell] += setup[last[cell]][name] + making[name]
            start = max(free, max(ends) + least)
            free = start
            for cell, name in enumerate(batch):
                free += casting[name]
                if ends[cell] < start - most:  # it would wait too long, so it is made later
                    ends[cell] = start - most
            last = batch
            for cell, name in enumerate(batch) if rows is not None else ():
                rows.append(
                    (name, f"B{at // 3 + 1}", 1, f"E{cell + 1}", ends[cell] - making[name], ends[cell])
                )
                rows.append((name, f"B{at // 3 + 1}", 2, "C1", start, free))
        return free

    return decode


def schedule(decode, orders):
    rows = []
    decode(orders, rows)
    return pd.DataFrame(rows, columns=["charge", "cast", "step", "machine", "start", "end"])


def move_batches(orders, i, j, rng):
    batches = [orders[at : at + 3] for at in range(0, len(orders), 3)]
    return [name for batch in move_block(batches, i // 3, j // 3 + 1, rng) for name in batch]


def swap_cells(orders, i, j, rng):
    """Two cells exchange all their orders from one batch on."""
    orders = list(orders)
    a, b = (i - i % 3 + cell for cell in rng.sample(range(3), 2))
    orders[a::3], orders[b::3] = orders[b::3], orders[a::3]
    return orders


def by_length(plan):
    return sorted(plan.order, key=lambda name: plan.order[name].electrolysis_time)


def searched(plant, plan, evaluations):
    decode = decoder(plant, plan)
    moves = swap, swap, move_batches, swap_cells
    return schedule(decode, anneal(by_length(plan), decode, evaluations, hot=30, cold=5, moves=moves))


def valid(plant, plan):
    return schedule(decoder(plant, plan), list(plan.order))


def good(plant, plan):
    """Keeps each swap that helps."""
    decode = decoder(plant, plan)
    return schedule(decode, anneal(by_length(plan), decode, 1000, hot=0.1, cold=0.1, moves=[swap]))


def best(plant, plan):
    return searched(plant, plan, 30_000)


def waits_for_ever(plant, plan):
    return valid(SimpleNamespace(treatment=plant.treatment, longest_wait=math.inf), plan)


def shortest_first(plant, plan):
    return searched(plant, plan, 0)


def short_search(plant, plan):
    return searched(plant, plan, 500)


EARNING = [[waits_for_ever], [valid, shortest_first], [good, short_search], [best]]
