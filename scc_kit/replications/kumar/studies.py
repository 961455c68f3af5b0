"""The studies of lesson 11. Every plan is generated."""

from functools import partial
from typing import Any

from scc_kit.core.plan import Plan
from scc_kit.core.result import Result
from scc_kit.core.schema import TERMS
from scc_kit.methods import solve
from scc_kit.papers.kumar.plans import generate, with_fixed_times, without_skipping
from scc_kit.replications.kumar.model_claims import earliness_under, tightest_sojourn
from scc_kit.replications.kumar.weights import PROOF_SECONDS, front, sweep_weight
from scc_kit.studies import Study, grid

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
ENDLESS = GA | {"generations": 10**6}  # so that only the budget of evaluations stops it
# The settings of kumar-tuning with the lowest geometric mean, for each encoding.
TUNED: dict[str, dict[str, Any]] = {
    "first": {"population": 50, "tournament": 10, "mutation_rate": 0.8},
    "all": {"population": 50, "tournament": 2, "mutation_rate": 0.8},
}
BUDGET = 6500  # evaluations: about what the defaults spend in their 400 generations
RANDOM_SEARCH = GA | {"population": BUDGET, "generations": 0}  # a first population, and nothing more
ONE_ORDER = ENDLESS | TUNED["first"] | {"max_evaluations": BUDGET}
EVERY_STAGE = ENDLESS | TUNED["all"] | {"max_evaluations": BUDGET, "encoding": "all"}


def _plans(label: str, count: int, *size: Any) -> dict[str, Any]:
    return {f"{label} #{seed}": partial(generate, *size, seed=seed) for seed in range(1, count + 1)}


def _table_1_plans(seeds: range) -> dict[str, Any]:
    return {
        f"{'*'.join(map(str, plant))} #{seed}": partial(generate, 3, plant, 2, 5, seed=seed)
        for plant in TABLE_1_PLANTS
        for seed in seeds
    }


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
        _table_1_plans(range(1, 5)),
        RIVALS | {"GA, always mutate": GA | {"mutation_rate": 1.0, "max_evaluations": 6500}},
        question="How much does the GA improve on a planner's order, on Table 1's plants?",
        measure=_measure,
        full={"seeds": range(5)},
    ),
    Study(
        "kumar-tuning",
        _table_1_plans(range(101, 103)),
        grid(
            **ENDLESS,
            encoding=["first", "all"],
            population=[10, 50],
            tournament=[2, 10],
            mutation_rate=[0.2, 0.8],
            max_evaluations=BUDGET,
        ),
        question="Which parameters suit the GA, on plans that no verdict uses?",
        full={"seeds": range(5)},
    ),
    Study(
        "kumar-tuned",
        _table_1_plans(range(1, 5)),
        {
            "planner": RIVALS["planner"],
            "planner + LP": PLANNER,
            "random search": RANDOM_SEARCH,
            "one order": ONE_ORDER,
            "one order, long run": ONE_ORDER | {"max_evaluations": 20_000},
            "one order, LP on the last": ONE_ORDER | {"lp": "last"},
            "one order, casting start": ONE_ORDER | {"start": "casting"},
            "every stage": EVERY_STAGE,
            "every stage, machines in turn": EVERY_STAGE | {"machines": "turns"},
            "every stage, casting start": EVERY_STAGE | {"start": "casting"},
        },
        question="How much does the tuned GA improve on a planner's order, under each reading of the paper?",
        trace=41,
        full={"seeds": range(5)},
    ),
    Study(
        "kumar-long",
        _table_1_plans(range(1, 5)),
        {
            "every stage, casting start, long run": EVERY_STAGE
            | {"start": "casting", "max_evaluations": 20_000}
        },
        question="Does an order for every stage only need more time?",
        full={"seeds": range(5)},
    ),
    Study(
        "kumar-sampling",
        _table_1_plans(range(1, 5)),
        {"random search, casting start": RANDOM_SEARCH | {"start": "casting"}},
        question="How good is the best of many random orders that keep the casting order?",
        full={"seeds": range(5)},
    ),
    Study(
        "kumar-start",
        _plans("72 charges", 12, 5, 3, 4, 6),
        {
            "planner + LP": PLANNER,
            "random start": GA | {"max_evaluations": 1500},
            "random start, tuned": ONE_ORDER | {"max_evaluations": 1500},
            "casting start": GA | {"start": "casting", "max_evaluations": 1500},
            "planner's start": FROM_PLANNER | {"max_evaluations": 1500},
        },
        question="Is it the start that makes the GA poor on large plans?",
        full={"seeds": range(5)},
    ),
    Study(
        "kumar-breaks",
        _table_1_plans(range(1, 5)),
        {"planner's order": {"evaluations": 1}, "GA's order": {"evaluations": 1500}},
        question="How tight a sojourn limit can be kept without a cast break?",
        run=tightest_sojourn,
    ),
    Study(
        "kumar-earliness",
        _plans("6 charges", 12, 4, 2, 1, 3),
        grid(term=["as printed", "as described"], weight=[0.2, 2]),
        question="Does a heavier Z4 reduce earliness?",
        run=earliness_under,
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
