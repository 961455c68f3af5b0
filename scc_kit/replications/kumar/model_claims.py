"""Measures two things that the paper says of its model: what adjustable times do, and what Z4 does."""

import math
from bisect import bisect_left

import numpy as np

from scc_kit.core.check import check
from scc_kit.core.plan import Plan
from scc_kit.methods.exact import MILP
from scc_kit.papers.kumar.plans import with_fixed_times
from scc_kit.papers.kumar.search import SKIP_GA
from scc_kit.replications.kumar.weights import PROOF_SECONDS
from scc_kit.studies.rows import Row
from scc_kit.timing.engine import optimal_times
from scc_kit.timing.frames import choices_of
from scc_kit.timing.shop import shop_of


def tightest_sojourn(plan: Plan, seed: int, evaluations: int) -> list[Row]:
    """The lowest sojourn limit, in whole minutes, at which some machines and orders need no cast break.

    They are chosen at fixed times, from the planner's order, so they do not favour adjustable times.
    """
    fixed = with_fixed_times(plan)
    found = SKIP_GA(fixed, seed=seed, start="planner", max_evaluations=evaluations)
    choices = choices_of(fixed, found.schedule)
    casting = plan.routes.stage == plan.stages[-1]
    ranges = {side: plan.routes[side].where(casting, plan.routes.time) for side in ("min_time", "max_time")}

    def tightest(variant: Plan) -> int:
        def unbroken(limit: int) -> bool:
            shop = shop_of(variant)._replace(max_sojourn=np.full(len(plan.charge), float(limit)))
            return optimal_times(shop, *choices).objective < math.inf

        return bisect_left(range(math.ceil(found.schedule.end.max())), True, key=unbroken)

    variants = {"none": fixed, "casting": plan.replace(routes=plan.routes.assign(**ranges)), "all": plan}
    return [{"adjustable": name, "limit": tightest(variant)} for name, variant in variants.items()]


def earliness_under(plan: Plan, seed: int, term: str, weight: float) -> Row:
    """The true earliness of the optimum, with Z4 "as printed" or "as described", and this λ4."""
    priced = plan.replace(earliness_weight=weight)
    if term == "as printed":  # with every due date at 0, tardiness is the printed Z4 plus a constant
        charges = plan.charges.assign(due=0 * plan.charges.due)
        priced = plan.replace(charges=charges, earliness_weight=0, tardiness_weight=weight)
    result = MILP(priced, seed=seed, time_limit=PROOF_SECONDS)
    earliness = check(plan, result.schedule).terms["earliness"]
    return {"status": result.status, "earliness": earliness, "time_limited": True}  # equal optima may differ
