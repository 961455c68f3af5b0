"""What the weights of the objective do, and the trade-off between makespan and waiting."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from scc_kit.core.check import check
from scc_kit.core.plan import Plan
from scc_kit.methods.exact import MILP
from scc_kit.papers.kumar.plans import with_fixed_times
from scc_kit.papers.kumar.search import SKIP_GA
from scc_kit.timing.engine import optimal_times
from scc_kit.timing.frames import choices_of
from scc_kit.timing.shop import shop_of
from scc_kit.timing.timetable import Timetable

SLIGHT = 0.001  # a weight that only settles ties
PROOF_SECONDS = 600  # far more than a small plan needs, so that a busy machine gets the same optimum


def reweighted(plan: Plan, weights: Mapping[str, float]) -> Plan:
    return plan.replace(**{f"{term}_weight": weight for term, weight in weights.items()})


class Pool:
    """The machines and orders that skip-ga finds under several sets of weights.

    Choosing from one pool keeps the luck of a single search out of a comparison between weights.
    """

    def __init__(
        self, plan: Plan, weightings: Iterable[Mapping[str, float]], seed: int = 0, generations: int = 60
    ) -> None:
        self.plan = plan
        results = [
            SKIP_GA(reweighted(plan, weights), seed=seed, start="planner", generations=generations)
            for weights in weightings
        ]
        self._choices = [choices_of(plan, result.schedule) for result in results]

    def best(self, weights: Mapping[str, float]) -> Timetable:
        """The best of the pool after P2 has retimed each member for these weights."""
        plan = reweighted(self.plan, weights)
        return Timetable(
            plan, min(self._choices, key=lambda own: optimal_times(shop_of(plan), *own).objective)
        )


def sweep_weight(
    plan: Plan, seed: int, term: str, factors: Sequence[float], generations: int
) -> list[dict[str, Any]]:
    """The five terms, unweighted, as one weight is multiplied by each factor."""
    weightings = [{term: plan.weights[term] * factor} for factor in factors]
    pool = Pool(plan, weightings, seed, generations)
    return [
        {"factor": factor, "weight": weights[term], **check(plan, pool.best(weights).schedule).terms}
        for factor, weights in zip(factors, weightings, strict=True)
    ]


def two_terms(plan: Plan, makespan: float, waiting: float) -> Plan:
    """The plan at standard times, with makespan and waiting as its only aims."""
    others = dict.fromkeys(["deviation", "earliness", "tardiness"], 0.0)
    return reweighted(with_fixed_times(plan), others | {"makespan": makespan, "waiting": waiting})


def front(plan: Plan, seed: int, weights: Sequence[float] = (), step: float = 5) -> list[dict[str, Any]]:
    """Optimal pairs of makespan and waiting, by MILP.

    With `weights` there is one for each weight on waiting. Without, a limit on the makespan comes down by
    `step` at a time, from the schedule that waits least until no schedule is left.
    """
    if weights:
        return [{"weight": w, **_optimum(two_terms(plan, 1, w), seed)} for w in weights]
    if not step > 0:
        raise ValueError(f"step must be above 0, not {step!r}.")
    rows = []
    limited = two_terms(plan, SLIGHT, 1)
    while point := _optimum(limited, seed):
        rows.append(point)
        if point["makespan"] < step:
            break
        limited = limited.replace(charges=limited.charges.assign(deadline=point["makespan"] - step))
    return rows


def supported(points: pd.DataFrame) -> pd.Series:
    """Whether each point of a front is on its lower convex hull, where alone a weighted sum can find it."""
    pairs = list(zip(points.makespan, points.waiting, strict=True))

    def above_a_chord(x: float, y: float) -> bool:
        chords = ((a, b) for a in pairs for b in pairs if a[0] < x < b[0])
        return any(y > a[1] + (b[1] - a[1]) * (x - a[0]) / (b[0] - a[0]) + 1e-6 for a, b in chords)

    return pd.Series([not above_a_chord(*pair) for pair in pairs], index=points.index)


def _optimum(plan: Plan, seed: int) -> dict[str, Any]:
    """The status, makespan and waiting of the best schedule, or nothing if there is none."""
    result = MILP(plan, seed=seed, time_limit=PROOF_SECONDS)
    pair = {term: round(value, 4) for term, value in result.terms.items() if term in ("makespan", "waiting")}
    return pair and {"status": result.status, **pair}
