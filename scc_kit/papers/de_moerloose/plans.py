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
BUFFERS = ("DT", "CC")
GROUPS = {"CV": "converter", "PM": "converter", "CRANE": "transport", "DT": "casting", "CC": "casting"}

Row = dict[str, object]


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
    seed: int = 0,
) -> Plan:
    """A generated plan that follows a row of Tables 5 and 10.

    Args:
        instance: The row, from 1 to 20.
        casts: The number of casts, if not the row's.
        charges: The number of charges (|J|), if not the row's.
        end_cranes: Adds the crane moves into and out of refining. Figure 3 shows them, but Table 10 counts
            only moves between two refining steps.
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
    least, most = np.tile(CONVERTER_RANGES, (charges, 1)).T
    converter = _with_mean(rng.integers(least, most + 1), row.converter_mean, least, most, rng)
    refining = _refining(row, charges, rng)
    cast_of = np.repeat(np.arange(casts), _cast_sizes(casts, charges, rng))
    routes = [
        {"route": f"H{index + 1}", "step": number, **step}
        for index, times in enumerate(converter.reshape(charges, -1))
        for number, step in enumerate(_route(times, refining[index], cast_of[index] % 2 + 1, end_cranes), 1)
    ]
    return Plan(
        machines=_machines(),
        routes=routes,
        charges=[{"charge": f"H{index + 1}", "cast": f"K{cast + 1}"} for index, cast in enumerate(cast_of)],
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


def _route(converter: np.ndarray, refining: list[tuple[str, int]], side: int, end_cranes: bool) -> list[Row]:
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


def _refining(row: pd.Series, charges: int, rng: np.random.Generator) -> list[list[tuple[str, int]]]:
    """Each charge's refining steps as (stage, time). Most are short and a few are long."""
    count = round(row.refining_operations * charges / row.charges)
    least, most = int(row.refining_min), int(row.refining_max)
    times = np.minimum(least - 1 + rng.geometric(1 / (row.refining_mean - least + 1), count), most)
    times = _with_mean(times, row.refining_mean, least, most, rng)
    ends = np.cumsum(list(REFINING_SHARES.values()))
    stages = np.array(list(REFINING_SHARES))[np.searchsorted(ends, (rng.permutation(count) + 0.5) / count)]
    steps = iter(zip(stages.tolist(), times.tolist(), strict=True))
    lengths = 2 + rng.multinomial(count - 2 * charges, np.full(charges, 1 / charges))
    return [[next(steps) for _ in range(length)] for length in lengths]


def _with_mean(
    times: np.ndarray, mean: float, least: np.ndarray | int, most: np.ndarray | int, rng: np.random.Generator
) -> np.ndarray:
    """Moves random times by a minute, within their limits, until they have the published mean."""
    while missing := round(mean * len(times)) - times.sum():
        movable = np.flatnonzero(times < most if missing > 0 else times > least)
        times[rng.choice(movable)] += np.sign(missing)
    return times


def describe(plan: Plan) -> pd.DataFrame:
    """A plan of this plant in Table 10's terms: a row for each group of operations."""
    routes = plan.routes
    group = routes.stage.map(GROUPS).fillna("refining").rename("group")
    return routes.groupby(group, sort=False).time.agg(operations="size", mean="mean", min="min", max="max")
