"""The experiments of §5, and a planner's question, on generated plans."""

from collections.abc import Callable, Iterable
from functools import partial

from scc_kit.core.plan import Plan
from scc_kit.papers.de_moerloose.plans import generate
from scc_kit.papers.de_moerloose.search import OPERATORS
from scc_kit.replications.de_moerloose.plants import INVESTMENTS, UNBLOCKINGS, skipping_plan, table9_plan
from scc_kit.replications.de_moerloose.plants import invest as invest
from scc_kit.replications.de_moerloose.runs import RANDOM_SEARCH, after_investment, cold_milp, findings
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
STRONG_SELECTION = {"tournament": 10, "mutation_rate": 0.8, "max_evaluations": 8000}
BEST_EVALUATIONS = 10_000
# The pairs (cs, cm) with mostly machine moves run to the end. The others show only their early progress.
LONG_RUNS = {(1, 5): 5000, (3, 5): 2000, (1, 10): 2000}

Plans = dict[str, Callable[[], Plan]]


def _instances(numbers: Iterable[int], **options: bool) -> Plans:
    return {f"plan {number}": partial(generate, number, **options) for number in numbers}


def _by_cast_size(plans: int) -> Plans:
    return {
        f"size {size}, plan {number}": partial(generate, number, casts=CASTS, charges=CASTS * size)
        for size in CAST_SIZES
        for number in range(1, plans + 1)
    }


ALL_TWENTY = {"plans": _instances(range(1, 21)), "seeds": range(10)}
# In these plans each charge has a route of its own.
BY_CHARGE = [
    Study(
        "de-moerloose-ratios",
        question="How should the moves be shared between the two lists? (Table 6, Figure 9)",
        plans=_instances([1]),
        settings={
            f"({cs}, {cm})": {"method": "two-stage", "cs": cs, "cm": cm, "iterations": 5000}
            for cs, cm in RATIOS
        },
        seeds=range(3),
        measure=findings,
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
        measure=findings,
        trace=41,
        full=ALL_TWENTY,
    ),
    Study(
        "de-moerloose-cast-size",
        question="Does shift beat the cast operator when casts have fewer than five charges? (§5.2)",
        plans=_by_cast_size(6),
        settings={name: {"method": "two-stage", "operator": name, "iterations": 2000} for name in OPERATORS},
        measure=findings,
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
        measure=findings,
        trace=41,
        full=ALL_TWENTY,
    ),
    Study(
        "de-moerloose-milp",
        question="Where does the MILP stop being practical? (Table 8)",
        plans={f"{n} charges": partial(generate, 1, casts=2, charges=n) for n in (2, 3, 4, 5, 6, 8, 12, 20)}
        | _instances([1]),
        settings={"milp": {"time_limit": 20}},
        run=cold_milp,
        full={"settings": {"milp": {"time_limit": 3600}}},
    ),
    Study(
        "de-moerloose-skipping",
        question="Which search wins on Long's own stage-skipping problem? (Table 9)",
        plans={"*".join(map(str, size)): partial(skipping_plan, *size) for size in SKIPPING_SIZES},
        settings={"Long's GA": {"method": "skip-ga"}, "two-stage": {"method": "two-stage"}},
        seeds=range(3),
        measure=findings,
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
        run=after_investment,
        measure=findings,
        full={"seeds": range(10)},
    ),
]


def _short_casts(plans: int) -> Plans:
    """Rows 1, 2, 3, ... of Table 5, cut down to casts of two, three and four charges in turn."""
    return {
        f"size {size}, plan {number}": partial(
            generate, number, casts=CASTS, charges=CASTS * size, by_grade=True
        )
        for size in (2, 3, 4)
        for number in range(size - 1, plans + 1, 3)
    }


def _second_seed_but_for(*settings: str) -> Callable[[str, str, int], bool]:
    """These settings get only seed 0, to save time."""
    return lambda plan, setting, seed: seed == 0 or setting not in settings


DAYS = _instances(range(1, 13), by_grade=True)
PAPERS_SCALE = {"plans": _instances(range(1, 21), by_grade=True), "seeds": range(10), "keep": None}
BY_GRADE = [
    Study(
        "de-moerloose-grade-ratios",
        question="How should the moves be shared between the two lists? (Table 6, Figure 9)",
        plans=DAYS,
        settings={
            f"({cs}, {cm})": {"method": "two-stage", "cs": cs, "cm": cm}
            | {"iterations": LONG_RUNS.get((cs, cm), 200)}
            for cs, cm in RATIOS
        },
        seeds=[2],  # not a seed of the design study, whose runs of (1, 5) these would repeat
        measure=findings,
        trace=101,
        full=PAPERS_SCALE,
    ),
    Study(
        "de-moerloose-grade-design",
        question="What do the start, the cast operator and the two stages each add? (Table 7, Figure 10)",
        plans=DAYS,
        settings={
            label: {"method": "two-stage", "iterations": 2000, **own} for label, own in VARIANTS.items()
        }
        | {
            "ordered casters": {"method": "two-stage", "iterations": 2000, "ordered_casters": True},
            "simple rule": {"method": "two-stage", "iterations": 0, "machines": "earliest"},
            "random search": {"method": RANDOM_SEARCH, "draws": 4000},
        },
        seeds=range(2),
        keep=_second_seed_but_for("random start", "random search"),
        measure=findings,
        trace=41,
        full=PAPERS_SCALE,
    ),
    Study(
        "de-moerloose-grade-short-casts",
        question="Does shift beat the cast operator when casts have fewer than five charges? (§5.2)",
        plans=_short_casts(12),
        settings={name: {"method": "two-stage", "operator": name, "iterations": 2000} for name in OPERATORS},
        seeds=range(2),
        measure=findings,
        full={"plans": _short_casts(20), "seeds": range(10)},
    ),
    Study(
        "de-moerloose-grade-ga",
        question="How does Long's GA fare on the same decoder? (Table 8)",
        plans=DAYS,
        settings={
            "GA, list": {"method": "long-ga", "machines": "list"},
            "GA, earliest": {"method": "long-ga", **STRONG_SELECTION},
            "seeded GA, list": {"method": "long-ga", "start": "round-robin", "machines": "list"},
            "seeded GA, earliest": {"method": "long-ga", "start": "round-robin"},
        },
        seeds=range(2),
        keep=_second_seed_but_for("GA, list", "GA, earliest"),
        measure=findings,
        trace=41,
        full=PAPERS_SCALE,
    ),
    Study(
        "de-moerloose-table9",
        question="Which search wins on Long's own stage-skipping problem, at the paper's weights? (Table 9)",
        plans={
            f"{'*'.join(map(str, size))}, plan {draw + 1}": partial(table9_plan, *size, draw)
            for size in SKIPPING_SIZES
            for draw in range(3)
        },
        settings={
            "two-stage": {"method": "two-stage"},
            "GA": {"method": "skip-ga"},
            "GA, strong selection": {"method": "skip-ga", **STRONG_SELECTION},
        },
        seeds=range(2),
        keep=_second_seed_but_for("GA", "GA, strong selection"),
        measure=findings,
        full={"seeds": range(5), "keep": None},
    ),
    Study(
        "de-moerloose-grade-investments",
        question="What is a crane, an oxygen supply, a ladle furnace or an end to blocking worth?",
        plans=_instances(range(1, 13), by_grade=True, end_cranes=True),
        settings={
            name: {"investment": name, "method": "best", "max_evaluations": BEST_EVALUATIONS}
            for name in INVESTMENTS + UNBLOCKINGS
        }
        | {"two-stage": {"investment": "as it is", "iterations": 300, "machines": "earliest"}},
        seeds=range(2),
        run=after_investment,
        measure=findings,
        full={"seeds": range(10)},
    ),
    Study(
        "de-moerloose-grade-longer",
        question="Do the prices of the oxygen and of blocking survive a search four times as long?",
        plans=_instances(range(1, 13), by_grade=True, end_cranes=True),
        settings={
            name: {"investment": name, "method": "best", "max_evaluations": 4 * BEST_EVALUATIONS}
            for name in ("as it is", "second oxygen supply", "buffers")
        },
        run=after_investment,
        measure=findings,
        full={"seeds": range(10)},
    ),
    Study(
        "de-moerloose-grade-readings",
        question="Do the operators rank alike with ordered casters, and does a GA that is all seeded move?",
        plans=DAYS,
        settings={
            "shift": {"method": "two-stage", "operator": "shift", "ordered_casters": True},
            "swap": {"method": "two-stage", "operator": "swap", "ordered_casters": True},
            "all seeded, list": {
                "method": "long-ga",
                "start": "round-robin",
                "machines": "list",
                "seeded": 50,
            },
        },
        seeds=range(2),
        keep=_second_seed_but_for("swap", "all seeded, list"),
        measure=findings,
        full=PAPERS_SCALE,
    ),
]
STUDIES = BY_GRADE + BY_CHARGE
