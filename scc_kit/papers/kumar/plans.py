"""Generates stage-skipping plans, and varies them for the studies.

The paper gives no data. The ranges are those of a public test set for this type of problem; the skipping
share, the setup, the due dates and the weights are our own.
"""

from collections.abc import Sequence
from itertools import combinations, product
from typing import Any

import numpy as np
import pandas as pd

from scc_kit.core.plan import Plan
from scc_kit.search.method import require_share, require_whole

STAGES, MACHINES, CASTS, CHARGES = (3, 7), (3, 5), (2, 4), (5, 7)
TIME, CASTING_TIME, ADJUSTMENT = (20, 50), (40, 60), (1, 10)
TRANSPORT, AVAILABLE, DOWNTIME = (5, 20), (0, 20), (30, 90)
SETUP = 40
DUE_SLACK = (1.0, 1.2)  # times the earliest end of a caster's work at standard times
WEIGHTS = {"waiting_weight": 0.5, "deviation_weight": 0.8, "earliness_weight": 0.2, "tardiness_weight": 0.4}
REFINING = ("LF", "RH", "VD", "CAS", "AS")
Row = dict[str, Any]  # of one of a plan's tables


def generate(
    stages: int | None = None,
    machines: int | Sequence[int] | None = None,
    casts: int | None = None,
    charges: int | None = None,
    *,
    skipping: float = 0.3,
    by_grade: bool = False,
    downtime: int = 0,
    seed: int = 0,
) -> Plan:
    """A plan with `machines` in each stage, `casts` on each caster and `charges` in each cast.

    A size that is left out is drawn from its range.

    Args:
        stages: H, with the converters and the casters.
        machines: The machines in a stage, or a list with a number for each stage.
        casts: The casts on a caster.
        charges: The charges in a cast.
        skipping: The chance that a charge skips a refining stage. The other data do not depend on it.
        by_grade: A cast is of one steel grade, so all its charges skip what its first charge skips.
        downtime: The number of maintenance windows.
        seed: Decides all the data.
    """
    require_whole(0, downtime=downtime, seed=seed)
    require_share(skipping=skipping)
    given = {"casts": casts, "charges": charges}
    require_whole(1, **{name: size for name, size in given.items() if size is not None})
    rng = np.random.default_rng(seed)
    plant = _plant(rng, stages, machines)
    *upstream, casters = plant.values()
    available = {machine: _draw(rng, AVAILABLE) for own in plant.values() for machine in own}
    transport = [
        {"from": origin, "to": target, "time": _draw(rng, TRANSPORT)}
        for before, after in combinations(plant.values(), 2)
        for origin, target in product(before, after)
    ]
    cast_rows: list[Row] = []
    charge_rows: list[Row] = []
    routes: list[Row] = []
    for caster in casters:
        # A caster's first charge needs about this long to pass every stage before it.
        finish = len(upstream) * (np.mean(TIME) + np.mean(TRANSPORT)) - SETUP
        for _ in range(casts or _draw(rng, CASTS)):
            cast_rows.append({"cast": f"K{len(cast_rows) + 1}", "caster": caster, "setup": SETUP})
            finish += SETUP
            grade: list[str] = []
            for _ in range(charges or _draw(rng, CHARGES)):
                charge_rows.append({"charge": f"H{len(charge_rows) + 1}", "cast": cast_rows[-1]["cast"]})
                route = _route(rng, charge_rows[-1]["charge"], list(plant), skipping, grade)
                grade = [row["stage"] for row in route] if by_grade else []
                routes += route
                finish += routes[-1]["time"]
        charge_rows[-1]["due"] = round(finish * rng.uniform(*DUE_SLACK))
    horizon = max(row.get("due", 0) for row in charge_rows)
    windows = []
    for _ in range(downtime):
        machine, start = str(rng.choice(list(available))), _draw(rng, (0, horizon))
        windows.append({"machine": machine, "start": start, "end": start + _draw(rng, DOWNTIME)})
    return Plan(
        machines=[
            {"machine": machine, "stage": stage, "available": available[machine]}
            for stage, own in plant.items()
            for machine in own
        ],
        routes=routes,
        charges=charge_rows,
        casts=cast_rows,
        transport=transport,
        downtime=windows or None,
        settings=WEIGHTS,
        name=f"skipping-{len(plant)}-stages-seed-{seed}",
    )


def with_fixed_times(plan: Plan) -> Plan:
    """The same plan with every step held at its standard time."""
    return plan.replace(routes=plan.routes.drop(columns=["min_time", "max_time"]))


def without_skipping(plan: Plan) -> Plan:
    """The same plan with every route through every stage. An added step takes its stage's mean times."""
    routes = plan.routes
    if routes.stage.isna().any() or routes.duplicated(["route", "stage"]).any():
        raise ValueError("without_skipping needs routes with one row for each stage that they visit.")
    times = routes.set_index(["route", "stage"])[["time", "min_time", "max_time"]]
    times = times.apply(lambda column: column.fillna(times.time))
    means, rows = times.groupby("stage").mean().round(), []
    for route in routes.route.unique():
        for step, stage in enumerate((stage for stage in plan.stages if stage in means.index), 1):
            own = times.loc[route, stage] if (route, stage) in times.index else means.loc[stage]
            rows.append({"route": route, "step": step, "stage": stage, **own})
    return plan.replace(routes=rows)


def route_table(plan: Plan) -> pd.DataFrame:
    """The standard time of each charge (rows) in each stage (columns), blank where it skips the stage."""
    times = {
        name: {
            plan.machine[m].stage: option.time for step in charge.steps for m, option in step.options.items()
        }
        for name, charge in plan.charge.items()
    }
    return pd.DataFrame(list(times.values()), index=pd.Index(times, name="charge"), columns=plan.stages)


def _draw(rng: np.random.Generator, limits: tuple[int, int]) -> int:
    return int(rng.integers(*limits, endpoint=True))


def _plant(
    rng: np.random.Generator, stages: int | None, machines: int | Sequence[int] | None
) -> dict[str, list[str]]:
    if stages is None:
        stages = len(machines) if isinstance(machines, Sequence) else _draw(rng, STAGES)
    require_whole(2, stages=stages)
    if not isinstance(machines, Sequence):
        machines = [_draw(rng, MACHINES) if machines is None else machines for _ in range(stages)]
    if len(machines) != stages:
        raise ValueError(f"machines lists {len(machines)} numbers, but there are {stages} stages.")
    for count in machines:
        require_whole(1, machines=count)
    refining = [REFINING[at] if at < len(REFINING) else f"R{at + 1}-" for at in range(stages - 2)]
    return {
        stage.rstrip("-"): [f"{stage}{number + 1}" for number in range(count)]
        for stage, count in zip(["BOF", *refining, "CC"], machines, strict=True)
    }


def _route(
    rng: np.random.Generator, charge: str, stages: list[str], skipping: float, grade: list[str]
) -> list[Row]:
    """The steps of one charge: at the stages of `grade`, or at random ones if that is empty."""
    rows: list[Row] = []
    for stage in stages:
        # Drawn for skipped stages too, so that plans which differ only in `skipping` can be compared.
        time = _draw(rng, CASTING_TIME if stage == stages[-1] else TIME)
        limits = {"min_time": time - _draw(rng, ADJUSTMENT), "max_time": time + _draw(rng, ADJUSTMENT)}
        visits = rng.random() >= skipping or stage in (stages[0], stages[-1])
        if stage in grade if grade else visits:
            rows.append({"route": charge, "step": len(rows) + 1, "stage": stage, "time": time, **limits})
    return rows
