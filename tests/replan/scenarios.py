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
