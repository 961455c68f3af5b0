"""Generated plans of the size and shape of the paper's twenty (§5.1.1, Tables 5 and 10)."""

from functools import cache

import numpy as np
import pandas as pd

from scc_kit.core.plan import Plan
from scc_kit.search.method import require_whole
from scc_kit.studies import reported

# The paper's text gives the machines and the number of lines. Which machines share a line is our assumption.
LINES = {"L1": ["RH1", "LE1", "AF1"], "L2": ["RH2", "LE2"], "L3": ["AF2", "LE3"], "L4": ["LF1"]}
REFINING_SHARES = {"RH": 0.32, "LF": 0.30, "AF": 0.31, "LE": 0.07}
# Loading, blowing, tapping and the pan. The paper gives only their joint range and mean.
CONVERTER_RANGES = [(6, 9), (14, 17), (6, 9), (5, 9)]
CRANE, TOWER, CASTING, SLOWEST_CASTING, SETUP = 4, 3, 35, 38.5, 40
WAITING_WEIGHT = 0.1
RECIPE_STEPS = (3, 8)  # about 15 operations a charge (§5.1.1) means about five in refining
DAY_CASTS = 8  # the fewest in Table 5
PATIENCE = 500
BUFFERS = ("DT", "CC")
GROUPS = {"CV": "converter", "PM": "converter", "CRANE": "transport", "DT": "casting", "CC": "casting"}

Row = dict[str, object]
Treatments = list[tuple[str, int]]  # a route's refining steps: stage and time


@cache
def published() -> pd.DataFrame:
    """Tables 5 and 10, with a row for each instance."""
    return reported("de_moerloose", "table5").merge(reported("de_moerloose", "table10")).set_index("instance")


def generate(
    instance: int = 1,
    *,
    casts: int | None = None,
    charges: int | None = None,
    end_cranes: bool = False,
    by_grade: bool = False,
    seed: int = 0,
) -> Plan:
    """A generated plan that follows a row of Tables 5 and 10.

    Args:
        instance: The row, from 1 to 20.
        casts: The number of casts, if not the row's.
        charges: The number of charges (|J|), if not the row's.
        end_cranes: Adds the crane moves into and out of refining. Figure 3 shows them, but Table 10 counts
            only moves between two refining steps.
        by_grade: The charges of a cast share a grade, and so a route, as in the paper's plant. Otherwise each
            charge draws its own.
        seed: Draws another plan for the same row.
    """
    require_whole(1, instance=instance)
    require_whole(0, seed=seed)
    if instance not in published().index:
        raise ValueError(f"instance must be between 1 and {len(published())}, not {instance}.")
    row = published().loc[instance]
    charges = int(row.charges) if charges is None else charges
    require_whole(1, charges=charges)
    casts = min(int(row.casts), charges) if casts is None else casts
    require_whole(1, casts=casts)
    if casts > charges:
        raise ValueError(f"{casts} casts need at least {casts} charges, not {charges}.")

    rng = np.random.default_rng([seed, instance])
    if by_grade:
        sizes = _cast_sizes(casts, charges, rng)
        converter = _converter(row, sizes, rng)
        refining = _refining_by_grade(row, sizes, rng)
    else:
        converter = _converter(row, np.ones(charges, int), rng)
        refining = _refining_by_charge(row, charges, rng)
        sizes = _cast_sizes(casts, charges, rng)
    cast_of = {f"H{index}": cast for index, cast in enumerate(np.repeat(range(casts), sizes).tolist(), 1)}
    users = {f"G{cast + 1}": cast for cast in range(casts)} if by_grade else cast_of
    routes = [
        {"route": name, "step": number, **step}
        for (name, cast), times, treatments in zip(users.items(), converter, refining, strict=True)
        for number, step in enumerate(_route(times, treatments, cast % 2 + 1, end_cranes), 1)
    ]
    return Plan(
        machines=_machines(),
        routes=routes,
        charges=[
            {"charge": name, "cast": f"K{cast + 1}"} | ({"route": f"G{cast + 1}"} if by_grade else {})
            for name, cast in cast_of.items()
        ],
        casts=[
            {"cast": f"K{cast + 1}", "caster": f"CC{cast % 2 + 1}", "setup": SETUP} for cast in range(casts)
        ],
        settings={"waiting_weight": WAITING_WEIGHT},
        name=f"generated-{instance}",
    )


def _machines() -> list[Row]:
    line_of = {machine: line for line, machines in LINES.items() for machine in machines}
    names = ["CV1", "CV2", "PM1", "PM2", *line_of, "CRANE1", "CRANE2", "DT1", "DT2", "CC1", "CC2"]
    return [
        {"machine": name, "stage": name[:-1], "line": line_of.get(name), "blocking": name[:-1] not in BUFFERS}
        for name in names
    ]


def _route(converter: np.ndarray, refining: Treatments, side: int, end_cranes: bool) -> list[Row]:
    load, blow, tap, pan = converter.tolist()
    crane = {"stage": "CRANE", "time": CRANE}
    treatments: list[Row] = []
    for stage, time in refining:
        treatments += [crane | {"transfer": True}, {"stage": stage, "time": time}]
    return [
        {"stage": "CV", "time": load},
        {"stage": "CV", "time": blow, "same_machine": True, "resource": "oxygen"},
        {"stage": "CV", "time": tap, "same_machine": True},
        {"stage": "PM", "time": pan},
        *([crane, *treatments[1:], crane] if end_cranes else treatments[1:]),
        {"stage": "DT", "machine": f"DT{side}", "time": TOWER},
        {"stage": "CC", "time": CASTING, "max_time": SLOWEST_CASTING},
    ]


def _cast_sizes(casts: int, charges: int, rng: np.random.Generator) -> np.ndarray:
    """As even as the numbers allow: the paper gives only the average size."""
    return charges // casts + (rng.permutation(casts) < charges % casts)


def _converter(row: pd.Series, users: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """The four converter times of each route. `users` says how many charges take each."""
    least, most = np.tile(CONVERTER_RANGES, (len(users), 1)).T
    times = rng.integers(least, most + 1)
    return _with_mean(times, np.repeat(users, 4), row.converter_mean, least, most, rng).reshape(-1, 4)


def _refining_times(row: pd.Series, count: int, rng: np.random.Generator) -> np.ndarray:
    """Most are short and a few are long."""
    beyond_least = rng.geometric(1 / (row.refining_mean - row.refining_min + 1), count) - 1
    return np.minimum(int(row.refining_min) + beyond_least, int(row.refining_max))


def _refining_by_charge(row: pd.Series, charges: int, rng: np.random.Generator) -> list[Treatments]:
    count = round(row.refining_operations * charges / row.charges)
    times = _refining_times(row, count, rng)
    times = _with_mean(times, np.ones(count, int), row.refining_mean, row.refining_min, row.refining_max, rng)
    ends = np.cumsum(list(REFINING_SHARES.values()))
    stages = np.array(list(REFINING_SHARES))[np.searchsorted(ends, (rng.permutation(count) + 0.5) / count)]
    steps = iter(zip(stages.tolist(), times.tolist(), strict=True))
    lengths = 2 + rng.multinomial(count - 2 * charges, np.full(charges, 1 / charges))
    return [[next(steps) for _ in range(length)] for length in lengths]


def _refining_by_grade(row: pd.Series, sizes: np.ndarray, rng: np.random.Generator) -> list[Treatments]:
    """A recipe for each cast. Counts, means and shares are over charges, so a recipe counts once for each."""
    per_charge = row.refining_operations / row.charges
    lengths = _with_mean(rng.integers(4, 7, len(sizes)), sizes, per_charge, *RECIPE_STEPS, rng)
    users = np.repeat(sizes, lengths)
    times = _refining_times(row, len(users), rng)
    least, most = np.full(len(users), int(row.refining_min)), np.full(len(users), int(row.refining_max))
    if len(sizes) >= DAY_CASTS:  # a day's few recipes would seldom reach the ends of the range by chance
        shortest, longest = times.argmin(), times.argmax()
        times[shortest] = most[shortest] = least[shortest]
        times[longest] = least[longest] = most[longest]
    times = _with_mean(times, users, row.refining_mean, least, most, rng)
    steps = iter(zip(_recipe_stages(sizes, lengths, rng), times.tolist(), strict=True))
    return [[next(steps) for _ in range(length)] for length in lengths]


def _recipe_stages(sizes: np.ndarray, lengths: np.ndarray, rng: np.random.Generator) -> list[str]:
    """Draws stages by how much of their share is left, and never the same one twice running."""
    names = list(REFINING_SHARES)
    left = np.array(list(REFINING_SHARES.values())) * (sizes @ lengths)
    stages: list[int] = []
    for size, length in zip(sizes, lengths, strict=True):
        for step in range(length):
            chances = np.maximum(left - size / 2, 1e-9)
            if step:
                chances[stages[-1]] = 0
            stages.append(int(rng.choice(len(names), p=chances / chances.sum())))
            left[stages[-1]] -= size
    return [names[stage] for stage in stages]


def _with_mean(
    values: np.ndarray,
    users: np.ndarray,
    mean: float,
    least: np.ndarray | float,
    most: np.ndarray | float,
    rng: np.random.Generator,
) -> np.ndarray:
    """Moves random values by one, within their limits, until their mean over all users is the published one.

    Casts of one size cannot reach every total, so the nearest will do.
    """
    slack = np.gcd.reduce(users) / 2
    moves = 0
    while abs(missing := round(mean * users.sum()) - users @ values) > slack:
        movable = np.flatnonzero(values < most if missing > 0 else values > least)
        values[rng.choice(movable)] += np.sign(missing)
        if (moves := moves + 1) == PATIENCE:  # a few values may be unable to meet it exactly
            slack = users.max() / 2
    return values


def describe(plan: Plan) -> pd.DataFrame:
    """A plan of this plant in Table 10's terms: a row for each group of operations."""
    routes = plan.routes.set_index("route").loc[plan.charges.route.fillna(plan.charges.charge)]
    group = routes.stage.map(GROUPS).fillna("refining").rename("group")
    return routes.groupby(group, sort=False).time.agg(operations="size", mean="mean", min="min", max="max")
