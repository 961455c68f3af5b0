"""Tiny generated plans that mix every feature of the format."""

import random
from itertools import permutations

from scc_kit.core.plan import Plan

FEATURES = (
    "availability",
    "lines",
    "blocking",
    "resources",
    "same_machine",
    "transfers",
    "adjustable",
    "skipping",
    "machine times",
    "transport",
    "blank casters",
    "no cast",
    "setups",
    "free order",
    "due",
    "deadlines",
    "sojourn",
    "downtime",
    "weights",
    "fractions",
    "zero times",
    "release times",
)


def random_plan(seed, charges=None, without=(), share=0.4):
    """A plan of 1 to 4 charges by default, each feature on at chance `share`. It may be infeasible."""
    rng = random.Random(seed)
    late = random.Random(
        f"release {seed}"
    )  # apart, so that a plan is the same with and without release times
    draws = dict.fromkeys(FEATURES, rng) | {"release times": late}
    on = {feature for feature, own in draws.items() if own.random() < share} - set(without)
    count = charges or rng.randint(1, 4)

    def number(low, high):
        return round(rng.uniform(low, high), 1) if "fractions" in on else rng.randint(low, high)

    def maybe(feature, value, chance=0.5):
        return value if feature in on and rng.random() < chance else None

    stages = {
        stage: [f"{stage}{n}" for n in range(1, rng.randint(1, 2) + 1)] for stage in ("CV", "RH", "LF", "CC")
    }
    if "transfers" in on:
        stages["CR"] = ["CR1"]
    machines = [
        {
            "machine": machine,
            "stage": stage,
            "available": maybe("availability", number(0, 25)),
            "line": maybe("lines", f"L{rng.randint(1, 2)}", 0.8) if stage in ("RH", "LF") else None,
            "blocking": maybe("blocking", "yes", 0.7),
        }
        for stage, names in stages.items()
        for machine in names
    ]

    def step(route, index, stage, **flags):
        rows = []
        named = [m for m in stages[stage] if maybe("machine times", True, 0.3)]
        for machine in [None, *named]:
            time = 0 if stage != "CC" and maybe("zero times", True, 0.2) else number(3, 20)
            row = {"route": route, "step": 10 * index, "stage": stage, "machine": machine, "time": time}
            row["min_time"] = maybe("adjustable", max(min(time, 1), round(time - number(0, 5), 1)))
            row["max_time"] = maybe("adjustable", round(time + number(0, 10), 1))
            rows.append(row | {"resource": maybe("resources", rng.choice(["oxygen", "argon"]), 0.3)} | flags)
        return rows

    routes, rows = [], []
    cast_names = [f"K{n}" for n in range(1, rng.randint(1, max(3, count // 3)) + 1)]
    for name in (f"H{n}" for n in range(1, count + 1)):
        visits = [("CV", {})] + [("CV", {"same_machine": "yes"})] * bool(maybe("same_machine", True))
        refining = [(stage, {}) for stage in rng.sample(["RH", "LF"], 2) if not maybe("skipping", True)]
        if len(refining) == 2 and "transfers" in on:
            refining.insert(1, ("CR", {"transfer": "yes"}))
        for index, (stage, flags) in enumerate([*visits, *refining, ("CC", {})], 1):
            routes += step(name, index, stage, **flags)
        rows.append(
            {
                "charge": name,
                "cast": None if maybe("no cast", True, 0.4) else rng.choice(cast_names),
                "due": maybe("due", number(20, 60 + 15 * count), 0.7),
                "deadline": maybe("deadlines", number(50, 90 + 30 * count), 0.4),
                "max_sojourn": maybe("sojourn", number(25, 80), 0.7),
            }
        )
    for row in rows if "release times" in on else ():
        row["release"] = late.choice([None, late.randint(1, 20 * count)])
    used = [name for name in cast_names if any(row["cast"] == name for row in rows)]
    casts = [
        {"cast": name, "caster": None if maybe("blank casters", True, 0.7) else rng.choice(stages["CC"])}
        | {"setup": number(0, 15)}
        for name in used
    ]
    setups = [
        {"from": a, "to": b, "time": number(0, 60)} for a, b in permutations(used, 2) if maybe("setups", 1)
    ]
    places = [*stages, *(machine["machine"] for machine in machines)]
    transport = [
        {"from": a, "to": b, "time": number(0, 9)}
        for a, b in permutations(places, 2)
        if maybe("transport", 1, 0.3)
    ]
    downtime = [
        {
            "machine": machine["machine"],
            "start": (start := number(0, 30 + 15 * count)),
            "end": start + number(1, 20),
        }
        for machine in machines * 2
        if maybe("downtime", True, 0.2)
    ]
    settings = {"cast_order": "free" if "free order" in on else "fixed"}
    if "weights" in on or "due" in on:
        for term in ("waiting", "deviation", "earliness", "tardiness"):
            settings[f"{term}_weight"] = rng.choice([0, 0.1, 0.5, 1, 2.5])
        settings["makespan_weight"] = rng.choice([1, 1, 1, 0.3, 2, 0])
    return Plan(machines, routes, rows, casts, setups, transport, downtime, settings, name=f"random-{seed}")
