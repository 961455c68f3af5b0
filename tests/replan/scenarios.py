"""A small plan, a valid schedule for it, and things that then go wrong."""

import random

import pandas as pd

import scc_kit as scc
from tests.strategies import random_plan


def scenario(seed, charges=None, without=()):
    """The plan as it stands now, the schedule that was being run, and now. None if there was no schedule."""
    rng = random.Random(seed)
    full = random_plan(seed, charges or rng.randint(2, 4), without)
    before = _without(full, rng.choice(list(full.charge))) if rng.random() < 0.2 else full
    schedule = scc.solve(before, seed=seed, max_evaluations=rng.choice([5, 100])).schedule
    if schedule.empty:
        return None
    row = schedule.iloc[rng.randrange(len(schedule))]
    now = rng.choice([row.start, row.end, round(rng.uniform(0, schedule.end.max()))])
    plan = full
    for change, chance in (_breakdown, 0.8), (_breakdown, 0.2), (_longer, 0.25), (_dropped, 0.15):
        if rng.random() < chance:
            plan = change(plan, schedule, now, rng)
    return (plan, schedule, now) if set(plan.charge) & set(before.charge) else None


def wild_scenario(seed, charges=None):
    """The same, with a past that breaks rules, and a plan that may contradict it."""
    rng = random.Random(f"wild {seed}")
    if (case := scenario(seed, charges or rng.randint(2, 9))) is None:
        return None
    plan, schedule, now = case
    for change in rng.sample([_earlier_stop, _shorter, _new_limits, _other_casts, _cancelled], 2):
        plan = change(plan, schedule, now, rng)
    for _ in range(rng.randint(0, 4)):
        schedule = _typed_over(plan, schedule, now, rng)
    return (plan, schedule, now) if set(plan.charge) & set(schedule.charge) else None


def _without(plan, name):
    charges = plan.charges[plan.charges.charge != name]
    kept = set(charges.cast)
    setups = plan.setups[plan.setups["from"].isin(kept) & plan.setups["to"].isin(kept)]
    return plan.replace(charges=charges, casts=plan.casts[plan.casts.cast.isin(kept)], setups=setups)


def _breakdown(plan, schedule, now, rng):
    machine = rng.choice([*schedule.machine[schedule.end >= now], "CC1"])
    start = now + rng.choice([0, 0, rng.randint(1, 15)])
    window = pd.DataFrame([{"machine": machine, "start": start, "end": start + rng.randint(3, 40)}])
    return plan.replace(downtime=pd.concat([plan.downtime, window]) if len(plan.downtime) else window)


def _longer(plan, schedule, now, rng):
    """A step that is running, or has yet to start, takes longer."""
    rows = schedule[schedule.end > now + 1e-3]
    if rows.empty:
        return plan
    row = rows.iloc[rng.randrange(len(rows))]
    routes = plan.routes
    is_hit = (routes.route == row.charge) & (routes.step == row.step)
    routes.loc[is_hit, ["time", "min_time", "max_time"]] += rng.randint(1, 15)
    return plan.replace(routes=routes)


def _dropped(plan, schedule, now, rng):
    is_cast = schedule.groupby("charge").start.max() < now
    names = [name for name in plan.charge if not is_cast.get(name, False)]
    return _without(plan, rng.choice(names)) if names and len(plan.charge) > 1 else plan


def _cancelled(plan, schedule, now, rng):
    return _without(plan, rng.choice(list(plan.charge))) if len(plan.charge) > 1 else plan


def _earlier_stop(plan, schedule, now, rng):
    start = rng.uniform(0, now)
    window = {"machine": rng.choice(list(plan.machine)), "start": start, "end": start + rng.randint(1, 90)}
    return plan.replace(downtime=[*plan.downtime.to_dict("records"), window])


def _shorter(plan, schedule, now, rng):
    routes = plan.routes
    routes.loc[routes.step == rng.choice(list(routes.step)), ["time", "min_time", "max_time"]] /= 2
    return plan.replace(routes=routes)


def _new_limits(plan, schedule, now, rng):
    charges, machines = plan.charges, plan.machines
    column = rng.choice(["deadline", "max_sojourn", "release"])
    charges.loc[rng.randrange(len(charges)), column] = rng.randint(1, 100)
    machines.loc[rng.randrange(len(machines)), "available"] = rng.randint(0, 80)
    return plan.replace(charges=charges, machines=machines)


def _other_casts(plan, schedule, now, rng):
    """Charges and casts in another order, and casts on other casters."""
    casters = [None, *(name for name in plan.machine if name.startswith("CC"))]
    casts = plan.casts.sample(frac=1, random_state=rng.randrange(99))
    casts["caster"] = [rng.choice(casters) for _ in range(len(casts))]
    return plan.replace(charges=plan.charges.sample(frac=1, random_state=rng.randrange(99)), casts=casts)


def _typed_over(plan, schedule, now, rng):
    """A step that has started did so at another time, ended at another, or took another machine."""
    started = schedule.index[schedule.start < now - 0.1]
    if started.empty:
        return schedule
    schedule = schedule.copy()
    at = rng.choice(list(started))
    start, end, stage = schedule.loc[at, ["start", "end", "stage"]]
    if (draw := rng.random()) < 0.35:
        schedule.loc[at, "start"] = min(max(0, start + rng.randint(-10, 10)), now - 0.1, end)
    elif draw < 0.8:
        schedule.loc[at, "end"] = max(start, end + rng.randint(-10, 25))
    else:
        schedule.loc[at, "machine"] = rng.choice([m for m, own in plan.machine.items() if own.stage == stage])
    return schedule
