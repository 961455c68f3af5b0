"""The experiments of §5, and a planner's question, on generated plans."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import pandas as pd

from scc_kit.core.errors import UnsupportedPlan
from scc_kit.core.plan import Plan
from scc_kit.core.result import Result
from scc_kit.milp import precedence, solve_model
from scc_kit.papers.de_moerloose.plans import generate
from scc_kit.papers.de_moerloose.search import OPERATORS, TWO_STAGE
from scc_kit.papers.kumar import plans as skipping
from scc_kit.search.method import require_choice
from scc_kit.studies import Study, reported

RATIOS = [(int(cs), int(cm)) for cs, cm in reported("de_moerloose", "table6").to_numpy()]
VARIANTS: dict[str, dict[str, object]] = {
    "proposed": {},
    # The cast operator needs the round-robin start, so the others get the better general operator (§5.2).
    "random start": {"start": "random", "operator": "shift"},
    "Xu start": {"start": "xu", "operator": "shift"},
    "shift": {"operator": "shift"},
    "swap": {"operator": "swap"},
    "one stage": {"stages": 1},
    "no machine list": {"machines": "earliest"},  # our own variant: the decoder chooses the machines
}
CAST_SIZES, CASTS = (2, 3, 4, 5, 7), 8
SKIPPING_SIZES = [(3, 2, 6), (4, 3, 6), (5, 3, 6), (6, 4, 6), (7, 4, 7)]
INVESTMENTS = ("as it is", "third crane", "second oxygen supply", "faster casting", "second ladle furnace")
FASTER = 0.9

Plans = dict[str, Callable[[], Plan]]


def _instances(numbers: Iterable[int], **options: bool) -> Plans:
    return {f"plan {number}": partial(generate, number, **options) for number in numbers}


def _by_cast_size(plans: int) -> Plans:
    return {
        f"size {size}, plan {number}": partial(generate, number, casts=CASTS, charges=CASTS * size)
        for size in CAST_SIZES
        for number in range(1, plans + 1)
    }


def skipping_plan(stages: int, casts: int, charges: int) -> Plan:
    """Long's problem as §5.3 takes it: fixed times, and only makespan and waiting in the objective."""
    plan = skipping.with_fixed_times(skipping.generate(stages, None, casts, charges, seed=stages))
    return plan.replace(deviation_weight=0, earliness_weight=0, tardiness_weight=0)


def invest(plan: Plan, investment: str) -> Plan:
    """The plan after an investment.

    Args:
        plan: A generated plan.
        investment: One of INVESTMENTS.
    """
    require_choice(INVESTMENTS, investment=investment)
    routes = plan.routes
    if investment == "second oxygen supply":  # one for each converter, so nobody waits for it
        return plan.replace(routes=routes.drop(columns="resource"))
    if investment == "faster casting":  # the slowest speed stays as it is
        return plan.replace(
            routes=routes.assign(time=routes.time.mask(routes.stage == "CC", FASTER * routes.time))
        )
    bought = {
        "third crane": {"machine": "CRANE3", "stage": "CRANE"},
        "second ladle furnace": {"machine": "LF2", "stage": "LF", "line": "L5"},
    }
    if investment in bought:
        return plan.replace(
            machines=pd.concat([plan.machines, pd.DataFrame([bought[investment] | {"blocking": True}])])
        )
    return plan


def _after_investment(plan: Plan, seed: int, investment: str, **setting: Any) -> Result:
    return TWO_STAGE(invest(plan, investment), seed=seed, **setting)


def _cold_milp(plan: Plan, seed: int, time_limit: float) -> dict[str, object]:
    """The model alone, with no first schedule, as in Table 8."""
    row = {"charges": len(plan.charge), "binaries": precedence.binaries(plan)}
    try:
        model = precedence.precedence_model(plan)
    except UnsupportedPlan:
        return row | {"status": "too large", "objective": float("inf")}
    outcome = solve_model(model, "highs", time_limit)
    return row | {"status": outcome.status, "objective": outcome.objective, "bound": outcome.bound}


def _findings(plan: Plan, result: Result) -> dict[str, object]:
    row = {"charges": len(plan.charge)} | {term: result.terms[term] for term in ("makespan", "waiting")}
    row["initial_objective"] = round(result.history.best.iloc[0], 6)
    if "moves" in result.details:
        improved = result.details["moves"].improved
        row["machine_successes"] = int(improved.get("machine", 0))
        row["other_successes"] = int(improved.sum()) - row["machine_successes"]
    return row


ALL_TWENTY = {"plans": _instances(range(1, 21)), "seeds": range(10)}
STUDIES = [
    Study(
        "de-moerloose-ratios",
        question="How should the moves be shared between the two lists? (Table 6, Figure 9)",
        plans=_instances([1]),
        settings={
            f"({cs}, {cm})": {"method": "two-stage", "cs": cs, "cm": cm, "iterations": 5000}
            for cs, cm in RATIOS
        },
        seeds=range(3),
        measure=_findings,
        trace=51,
        full={"seeds": range(10)},
    ),
    Study(
        "de-moerloose-design",
        question="What do the start, the cast operator and the two stages each add? (Table 7, Figure 10)",
        plans=_instances(range(1, 11)),
        settings={
            label: {"method": "two-stage", "iterations": 2000, **own} for label, own in VARIANTS.items()
        },
        measure=_findings,
        trace=41,
        full=ALL_TWENTY,
    ),
    Study(
        "de-moerloose-cast-size",
        question="Does shift beat the cast operator when casts have fewer than five charges? (§5.2)",
        plans=_by_cast_size(6),
        settings={name: {"method": "two-stage", "operator": name, "iterations": 2000} for name in OPERATORS},
        measure=_findings,
        full={"plans": _by_cast_size(20), "seeds": range(10)},
    ),
    Study(
        "de-moerloose-ga",
        question="How does Long's GA fare on the same decoder? (Table 8)",
        plans=_instances(range(1, 7)),
        settings={
            "GA": {"method": "long-ga"},
            "GA, round-robin start": {"method": "long-ga", "start": "round-robin"},
        },
        measure=_findings,
        trace=41,
        full=ALL_TWENTY,
    ),
    Study(
        "de-moerloose-milp",
        question="Where does the MILP stop being practical? (Table 8)",
        plans={f"{n} charges": partial(generate, 1, casts=2, charges=n) for n in (2, 3, 4, 5, 6, 8, 12, 20)}
        | _instances([1]),
        settings={"milp": {"time_limit": 20}},
        run=_cold_milp,
        full={"settings": {"milp": {"time_limit": 3600}}},
    ),
    Study(
        "de-moerloose-skipping",
        question="Which search wins on Long's own stage-skipping problem? (Table 9)",
        plans={"*".join(map(str, size)): partial(skipping_plan, *size) for size in SKIPPING_SIZES},
        settings={"Long's GA": {"method": "skip-ga"}, "two-stage": {"method": "two-stage"}},
        seeds=range(3),
        measure=_findings,
        full={"seeds": range(5)},
    ),
    Study(
        "de-moerloose-investments",
        question="What is a third crane, a second oxygen supply or faster casting worth?",
        plans=_instances(range(1, 21), end_cranes=True),
        # Without a machine list the search is quick, and no lucky draw of machines hides a small effect.
        settings={
            name: {"investment": name, "machines": "earliest", "iterations": 300} for name in INVESTMENTS
        },
        seeds=range(3),
        run=_after_investment,
        measure=_findings,
        full={"seeds": range(10)},
    ),
]
