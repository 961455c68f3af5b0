"""The studies of lesson 11. Every plan is generated."""

from functools import partial
from typing import Any

from scc_kit.core.plan import Plan
from scc_kit.core.result import Result
from scc_kit.core.schema import TERMS
from scc_kit.methods import solve
from scc_kit.papers.kumar.plans import generate, with_fixed_times, without_skipping
from scc_kit.replications.kumar.weights import PROOF_SECONDS, front, sweep_weight
from scc_kit.studies import Study

TABLE_1_PLANTS = ((3, 2, 6), (3, 2, 4), (4, 2, 5))  # converters, ladle furnaces, casters
GA = {"method": "skip-ga"}
FROM_PLANNER = GA | {"start": "planner"}
# A search that stops after one evaluation has decoded the planner's order and nothing else.
PLANNER = FROM_PLANNER | {"max_evaluations": 1}
RIVALS: dict[str, dict[str, Any]] = {
    "planner": PLANNER | {"lp": "none"},
    "planner + LP": PLANNER,
    "GA": GA,
    "GA from planner": FROM_PLANNER,
}


def _plans(label: str, count: int, *size: Any) -> dict[str, Any]:
    return {f"{label} #{seed}": partial(generate, *size, seed=seed) for seed in range(1, count + 1)}


def _measure(plan: Plan, result: Result) -> dict[str, Any]:
    steps = result.history[["best", "evaluations"]].diff()  # the LP on the last schedule is no generation
    improved = result.history.iteration[(steps.best < 0) & (steps.evaluations > 0)]
    return {
        "charges": len(plan.charge),
        **result.terms,
        "last_gain": max(improved, default=0),
        "time_limited": result.method == "milp",  # equally good optima may differ in their terms
    }


def _varied(plan: Plan, seed: int, adjustable: bool, skipping: bool) -> Result:
    plan = plan if skipping else without_skipping(plan)
    plan = plan if adjustable else with_fixed_times(plan)
    if len(plan.charge) <= 8:
        return solve(plan, "milp", seed=seed, time_limit=PROOF_SECONDS)
    return solve(plan, "skip-ga", seed=seed, start="planner", generations=100)


STUDIES = [
    Study(
        "kumar-rpi",
        {
            label: plan
            for plant in TABLE_1_PLANTS
            for label, plan in _plans("*".join(map(str, plant)), 4, 3, plant, 2, 5).items()
        },
        # The rates are ours, so a verdict must not rest on one choice of them. The budget is about the GA's.
        RIVALS | {"GA, always mutate": GA | {"mutation_rate": 1.0, "max_evaluations": 6500}},
        question="How much does the GA improve on a planner's order, on Table 1's plants?",
        measure=_measure,
        full={"seeds": range(5)},
    ),
    Study(
        "kumar-weights",
        _plans("16 charges", 6, 4, 2, 2, 4),
        {term: {"term": term, "factors": (0, 0.25, 1, 4, 16), "generations": 60} for term in TERMS},
        question="How does each term answer to each weight?",
        run=sweep_weight,
        full={"seeds": range(5)},
    ),
    Study(
        "kumar-front",
        _plans("8 charges", 3, 3, (2, 1, 2), 1, 4),
        {"limit on makespan": {"step": 5}, "weighted sum": {"weights": (0.01, 0.25, 0.5, 1, 2, 4, 100)}},
        question="What does less waiting cost in makespan?",
        run=front,
    ),
    Study(
        "kumar-flexibility",
        _plans("6 charges", 8, 4, 2, 1, 3) | _plans("30 charges", 8, 4, 3, 2, 5),
        {
            "both": {"adjustable": True, "skipping": True},
            "fixed times": {"adjustable": False, "skipping": True},
            "no skipping": {"adjustable": True, "skipping": False},
            "neither": {"adjustable": False, "skipping": False},
        },
        question="What are adjustable times and stage skipping each worth?",
        run=_varied,
        measure=_measure,
    ),
    Study(
        "kumar-design",
        _plans("30 charges", 8, 4, 3, 2, 5),
        {
            f"{encoding}, LP on {lp}": GA | {"encoding": encoding, "lp": lp}
            for encoding in ("first", "all")
            for lp in ("none", "last", "every")
        },
        question="Which encoding is better, and what does the LP add?",
        measure=_measure,
        full={"seeds": range(5)},
    ),
    Study(
        "kumar-small",
        _plans("6 charges", 6, 4, 2, 1, 3) | _plans("8 charges", 6, 4, 2, 2, 2),
        {
            "milp": {"method": "milp", "time_limit": PROOF_SECONDS},
            "planner + LP": PLANNER,
            "GA": GA,
            "GA, every stage": GA | {"encoding": "all"},
        },
        question="How far is the GA from the proved optimum?",
        measure=_measure,
    ),
    Study(
        "kumar-large",
        {
            "36 charges": partial(generate, 3, 3, 2, 6, seed=1),
            "54 charges": partial(generate, 4, 3, 3, 6, seed=1),
            "72 charges": "skipping-large",
            "96 charges": partial(generate, 6, 4, 4, 6, seed=1),
        },
        {label: RIVALS[label] for label in ("planner + LP", "GA", "GA from planner")},
        question="How far is the GA from the lower bound as plans grow?",
        measure=_measure,
        trace=41,
        full={"seeds": range(10)},
    ),
]
