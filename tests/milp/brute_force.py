"""The optimum of a tiny plan, by trying every machine, every order and every side of every downtime."""

import math
import random
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise, permutations, product

import numpy as np

from scc_kit.core.plan import Plan
from scc_kit.timing.engine import optimal_times
from scc_kit.timing.shop import NONE, shop_of


def routings(plan, charge):
    """Every list of machines that a charge can take, with None for a transfer that is left out."""
    found = set()
    for machines in product(*(step.options for step in charge.steps)):
        steps = list(enumerate(charge.steps))
        if all(machines[index] == machines[index - 1] for index, step in steps if step.same_machine):
            stays = [s.transfer and plan.same_line(machines[i - 1], machines[i + 1]) for i, s in steps]
            found.add(tuple(None if stay else machine for stay, machine in zip(stays, machines, strict=True)))
    return sorted(found, key=str)


def assignments(plan):
    for routes in product(*(routings(plan, charge) for charge in plan.charge.values())):
        caster = {name: route[-1] for name, route in zip(plan.charge, routes, strict=True)}
        used = {cast: {caster[name] for name in cast.charges} for cast in plan.cast.values()}
        if all(len(own) == 1 and cast.caster in (None, *own) for cast, own in used.items()):
            yield [machine for route in routes for machine in route]


def orders(plan, machines):
    steps = [(name, step) for name, charge in plan.charge.items() for step in charge.steps]
    queues = defaultdict(list)
    for op, ((_, step), machine) in enumerate(zip(steps, machines, strict=True)):
        if machine is not None:
            queues[plan.machine[machine].line or machine].append(op)
            if resource := step.options[machine].resource:
                queues[resource].append(op)
    route = [(op, op + 1) for op in range(len(steps) - 1) if steps[op][0] == steps[op + 1][0]]

    def turns(queue):
        for names in sorted(set(permutations(steps[op][0] for op in queue))):
            own = {name: iter([op for op in queue if steps[op][0] == name]) for name in names}
            yield [next(own[name]) for name in names]

    for chosen in product(*map(turns, queues.values())):
        graph = TopologicalSorter({op: [] for op in range(len(steps))})
        for before, after in [*route, *(pair for queue in chosen for pair in pairwise(queue))]:
            graph.add(after, before)
        try:
            yield np.array(list(graph.static_order()))
        except CycleError:
            continue


def brute_force(plan, most=math.inf):
    """Infinity if there is no schedule, and None if it would take more than `most` tries."""
    shop, number, best, tries = shop_of(plan), {name: i for i, name in enumerate(plan.machine)}, math.inf, 0
    for machines in assignments(plan):
        numbers = np.array([number.get(machine, NONE) for machine in machines])
        sides = [[0.0, *(end for _, end in plan.machine[m].downtime)] if m else [0.0] for m in machines]
        for order in orders(plan, machines):
            for not_before in product(*sides):
                if (tries := tries + 1) > most:
                    return None
                best = min(best, optimal_times(shop, numbers, order, np.array(not_before)).objective)
    return best


def odd_plan(seed, charges=2):
    """What `random_plan` leaves out: any step on any machine, casters on lines, castings of no length."""
    rng = random.Random(seed)
    names = ["M1", "M2", "M3"]
    machines = [
        {"machine": name, "stage": rng.choice("AB"), "line": rng.choice([None, None, "L"])}
        | {"blocking": rng.choice(["yes", "no"]), "available": rng.choice([0, 0, 4])}
        for name in names
    ]
    least, routes, rows = rng.choice([0, 1, 1]), [], []
    for charge in range(charges):
        kinds = rng.choice([[""], ["", ""], ["", "same_machine"], ["", "transfer", ""]])
        for step, kind in enumerate(kinds):
            for machine in (
                {"M3": None, rng.choice(names): None} if kind != "transfer" else [rng.choice(names)]
            ):
                time = rng.choice([least, 2, 5, 9])
                row = {"route": charge, "step": step, "machine": machine, "time": time}
                row |= {"max_time": time + rng.choice([0, 3]), "resource": rng.choice([None, None, "oxygen"])}
                routes.append(row | ({kind: "yes"} if kind else {}))
        limits = {"max_sojourn": rng.choice([None, 3, 12]), "due": rng.choice([None, 25])}
        rows.append({"charge": charge, "cast": rng.choice([None, "K1", "K2", "K3"])} | limits)
    casts = sorted({row["cast"] for row in rows} - {None})
    return Plan(
        machines,
        routes,
        rows,
        [{"cast": cast} for cast in casts],
        [{"from": a, "to": b, "time": rng.choice([1, 15])} for a, b in permutations(casts, 2)],
        [{"from": a, "to": b, "time": rng.choice([0, 1, 6])} for a, b in permutations(names, 2)],
        [{"machine": rng.choice(names), "start": 6, "end": 9}],
        {"cast_order": rng.choice(["free", "fixed"])}
        | {f"{term}_weight": rng.choice([0, 0.5, 2]) for term in ("waiting", "deviation", "earliness")},
    )
