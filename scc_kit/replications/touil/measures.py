"""What the chapter's studies record of a run, a judge or a model."""

from itertools import islice
from statistics import fmean
from typing import Any

import numpy as np

from scc_kit.core.base_plan import once_per_plan
from scc_kit.core.plan import Plan
from scc_kit.core.result import Result
from scc_kit.methods import solve
from scc_kit.papers.touil.encoding import all_orders, cast_order, planned_chromosome
from scc_kit.papers.touil.evaluation import Evaluator
from scc_kit.papers.touil.fine import WIDE, WIDTH, FineEvaluator
from scc_kit.papers.touil.variation import shuffled

Row = dict[str, object]


def course_of_run(plan: Plan, result: Result) -> Row:
    details, last = result.details, result.history.iloc[-1]
    return {
        "planned": details["planned"],
        "neh": details["neh"],
        "stopped_by": details["stopped_by"],
        "iterations": int(last["iteration"]),
        "heat_left": round(last["temperature"] / details["temperatures"][0], 6),
    } | {name: int(last.get(name, 0)) for name in ("accepted", "rejected", "restarts", "tabu_hits")}


@once_per_plan
def _planned(plan: Plan) -> float:
    return FineEvaluator(plan, WIDE).objective(list(plan.cast))


def rescored(plan: Plan, result: Result) -> Row:
    """The wide beam judges the run's best order, and the plan's own. `found` is what the search saw."""
    details, row = result.details, {}
    if "sample" in details:
        row = course_of_run(plan, result) | {"sample_mean": fmean(details["sample"])}
    wide = FineEvaluator(plan, WIDE).objective(cast_order(details["chromosome"]))
    objective = min(wide, result.objective)
    gap = (objective - result.bound) / objective
    return row | {"objective": objective, "gap": gap, "found": result.objective, "planned": _planned(plan)}


def both_evaluations(plan: Plan, seed: int) -> Row:
    """Judges order number `seed` by the decoder and by the MILP."""
    evaluator = Evaluator(plan if plan.free_cast_order else plan.replace(cast_order="free"))
    order = next(islice(all_orders(plan), seed, None))
    exact = evaluator.exact(order)
    figures = {"fast": evaluator.objective(order), "milp": round(exact.objective, 6)}
    return {"order": " ".join(order), **figures, "time_limited": not exact.proved}


def every_judge(plan: Plan, seed: int) -> Row:
    """One random chromosome, by the quick judge and by beams of three widths."""
    order = cast_order(shuffled(planned_chromosome(plan), np.random.default_rng(seed)))
    beams = {f"width {width}": FineEvaluator(plan, width).objective(order) for width in (1, WIDTH, WIDE)}
    return {"quick": Evaluator(plan).objective(order), **beams}


def against_the_beam(plan: Plan, seed: int, method: str, time_limit: float) -> Row:
    """The plan's own order, by a method that shares no code with the beam search."""
    judge, order = FineEvaluator(plan, WIDE), list(plan.cast)
    result = solve(judge.fixed_plan(order), method, seed=seed, time_limit=time_limit, progress=False)
    beams = {"beam": judge.objective(order), "wider": FineEvaluator(plan, 4 * WIDE).objective(order)}
    return {"charges": len(plan.charge), "status": result.status, "objective": result.objective, **beams}


def free_order(plan: Plan, seed: int, method: str, time_limit: float) -> Row:
    """Lesson 06's model under HiGHS, the kit's own `milp`, or a search."""
    from scc_kit.milp import Outcome, solve_model
    from scc_kit.papers.touil.model import order_model

    found: Result | Outcome
    if method == "lesson":
        found = solve_model(order_model(plan), "highs", time_limit)
    else:
        options: dict[str, Any] = {} if method == "milp" else {"evaluation": "fine"}
        found = solve(plan, method, seed=seed, time_limit=time_limit, progress=False, **options)
    figures = {name: getattr(found, name) for name in ("status", "objective", "bound")}
    return {"casts": len(plan.cast), "charges": len(plan.charge), **figures}
