"""The experiments of §6 on generated plans of the paper's sizes, and two that the paper lacks."""

from collections.abc import Callable, Iterable
from functools import partial

from scc_kit.core.bounds import lower_bound
from scc_kit.core.check import check
from scc_kit.core.plan import Plan
from scc_kit.core.result import Result
from scc_kit.papers.sbihi.baselines import NEH, RANDOM_SEARCH
from scc_kit.papers.sbihi.encoding import Encoding
from scc_kit.papers.sbihi.plans import FOUR, THREE, TWO, generate, generate_flow_shop, size_label
from scc_kit.papers.sbihi.search import relative_fitness
from scc_kit.replications.sbihi import readings
from scc_kit.studies import Study, grid, reported

BUDGET = {"generations": 10_000, "max_evaluations": 10_000}  # about what a default run spends


def _plans(labels: Iterable[str]) -> dict[str, Callable[[], Plan]]:
    """A generated plan for each size in the paper's notation, such as (14,21)×(5,5,5)."""
    return {
        label: partial(generate, [list(map(int, own.strip("()").split(","))) for own in label.split("×")])
        for label in labels
    }


FLOW_SHOPS = {
    label: partial(generate_flow_shop, *map(int, label.split("×3×")))
    for label in reported("sbihi", "flow-shop").plan
}
# With seeds 0 to 3, nearly every run on the two-caster plant ends where its first population began.
PLANTS = {size_label(TWO): partial(generate, TWO, seed=4), **_plans(map(size_label, [THREE, FOUR]))}


def _start(plan: Plan, result: Result) -> dict[str, object]:
    encoding = Encoding(plan)
    return {"charges": len(plan.charge), "first": encoding.objective(encoding.first())}


def _regenerations(plan: Plan, result: Result) -> dict[str, object]:
    return {"size": plan.name.split()[0], "regenerations": int(result.history.regenerated.sum())}


def solve_positions(plan: Plan, seed: int, solver: str, time_limit: float) -> dict[str, object]:
    """The paper's model, grid included. Its bound holds for schedules on the grid only."""
    from scc_kit.milp import model_size, solve_model
    from scc_kit.milp.position import position_model, position_schedule

    model = position_model(plan, converter_grid=True)
    outcome = solve_model(model, solver, time_limit)
    if outcome.has_solution and not (report := check(plan, position_schedule(plan, model))).ok:
        raise RuntimeError(f"The position model made a schedule that the checker refuses.\n{report!r}")
    row = {name: getattr(outcome, name) for name in ("status", "objective", "bound", "gap", "seconds")}
    sizes = {"charges": len(plan.charge), "casters": plan.casts.caster.nunique()}
    sizes |= model_size(model)._asdict()
    return sizes | row | {"solver_cpu_seconds": outcome.cpu_seconds, "plan_bound": lower_bound(plan)}


STUDIES = [
    Study(
        "sbihi-solvers",
        _plans(reported("sbihi", "solver").sort_values("charges", kind="stable").plan),
        grid(solver=["glpk", "highs"], time_limit=15),
        run=solve_positions,
        question="How far does the position model reach (Tables 1-2)?",
        full={"settings": grid(solver=["glpk", "highs"], time_limit=2400)},
    ),
    Study(
        "sbihi-regeneration",
        {
            f"{size_label(size)} #{n}": partial(generate, size, seed=n)
            for size in (TWO, THREE)
            for n in range(10)
        },
        {
            f"{name} {size}": {"method": "rga", "population": size, "max_count": count}
            for size in (100, 200)
            for name, count in (("RGA", 25), ("GA", None))
        },
        seeds=range(10),
        measure=_regenerations,
        question="Does regeneration beat the plain GA (Tables 3-4)?",
    ),
    Study(
        "sbihi-population",
        PLANTS,
        grid(method="rga", population=[25, 30, 35, 40, 45, 50]),
        seeds=range(20),
        measure=_start,
        question="Does a larger population help (Tables 5-7)?",
    ),
    Study(
        "sbihi-generations",
        _plans([size_label(FOUR)]),
        grid(method="rga", generations=[50, 100, 150, 250, 300]),
        seeds=range(20),
        question="How many generations are enough (Table 8)?",
    ),
    Study(
        "sbihi-flow-shop",
        FLOW_SHOPS,
        {"RGA": {"method": "rga"}, "NEH": {"method": NEH}},
        seeds=range(3),
        keep=lambda plan, setting, seed: setting != "NEH" or seed == 0,
        question="Is the RGA good on plain hybrid flow shops (Table 10)?",
    ),
    Study(
        "sbihi-sizes",
        _plans(reported("sbihi", "sizes").plan),
        {"RGA": {"method": "rga"}},
        seeds=range(5),
        measure=_start,
        question="How do quality and time change with the plant (Table 17)?",
    ),
    Study(
        "sbihi-rates",
        _plans([size_label(FOUR)]),
        grid(method="rga", crossover_rate=[0.0, 0.4, 0.8, 1.0], mutation_rate=[0.0, 0.03, 0.1, 0.3, 1.0]),
        seeds=range(10),
        question="Do the crossover and mutation rates matter?",
    ),
    Study(
        "sbihi-parts",
        PLANTS,
        {
            "RGA": {"method": "rga", **BUDGET},
            "random search": {"method": RANDOM_SEARCH, "max_evaluations": BUDGET["max_evaluations"]},
            "no regeneration": {"method": "rga", "max_count": None, **BUDGET},
            "no local search": {"method": "rga", "swaps": 0, **BUDGET},
            "relative fitness": {"method": "rga", "fitness": relative_fitness, **BUDGET},
        },
        seeds=range(10),
        question="At equal evaluations, which parts earn their keep, and does the RGA beat random search?",
    ),
    Study(
        "sbihi-parts-per-gene",
        PLANTS,
        {"RGA, per gene": {"method": "rga", "mutation_per": "gene", **BUDGET}},
        seeds=range(10),
        question="Does the RGA beat random search if each gene may mutate (§5.2.2)?",
    ),
    Study(
        "sbihi-flow-shop-per-gene",
        FLOW_SHOPS,
        {
            "RGA, per gene": {"method": "rga", "mutation_per": "gene"},
            "random search": {"method": RANDOM_SEARCH},
        },
        question="Does the other reading of the mutation, or random search, do better on flow shops?",
    ),
    *readings.STUDIES,
]
