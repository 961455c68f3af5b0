"""The search that the worked answers share: simulated annealing of a list, with a budget of evaluations."""

import math
import random


def swap(order, i, j, rng):
    order = list(order)
    order[i], order[j] = order[j], order[i]
    return order


def move_block(order, i, j, rng):
    """Takes out the items from i to j, and puts them back anywhere."""
    rest = order[:i] + order[j:]
    at = rng.randrange(len(rest) + 1)
    return rest[:at] + order[i:j] + rest[at:]


def anneal(order, cost, evaluations, hot, cold, moves=(swap, move_block)):
    rng = random.Random(0)
    best = order = list(order)
    least = value = cost(order)
    for count in range(evaluations):
        temperature = hot * (cold / hot) ** (count / evaluations)
        i = rng.randrange(len(order) - 1)
        trial = rng.choice(moves)(order, i, rng.randrange(i + 1, len(order)), rng)
        if (tried := cost(trial)) <= value - temperature * math.log(1 - rng.random()):
            order, value = trial, tried
            if value < least:
                best, least = order, value
    return best
