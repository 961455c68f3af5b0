"""The runs of this chapter's studies that are more than a call of `solve`, and what they all record."""

from functools import partial

from scc_kit.core.errors import UnsupportedPlan
from scc_kit.core.plan import Plan
from scc_kit.core.result import Result
from scc_kit.methods import METHODS
from scc_kit.milp import precedence, solve_model
from scc_kit.papers.de_moerloose.encoding import Decoder
from scc_kit.papers.de_moerloose.operators import round_robin
from scc_kit.replications.de_moerloose.plants import invest
from scc_kit.search.method import Method
from scc_kit.search.run import Run


def _random_search(plan: Plan, run: Run, *, draws: int) -> None:
    """The best of many draws of the paper's own start: round-robin with a random machine list."""
    decoder = Decoder(plan)
    charges = round_robin(decoder.casters)
    for draw in run.iterations(draws):
        machines = decoder.random_machines(run.rng)
        run.offer(decoder.evaluate(charges, machines), partial(decoder.repaired, charges, machines))
        run.log(draw)


RANDOM_SEARCH = Method("random search", _random_search)


def after_investment(
    plan: Plan, seed: int, investment: str, method: str = "two-stage", **setting: object
) -> Result:
    return METHODS[method](invest(plan, investment), seed=seed, **setting)  # type: ignore[arg-type]


def cold_milp(plan: Plan, seed: int, time_limit: float) -> dict[str, object]:
    """The model alone, with no first schedule, as in Table 8."""
    row: dict[str, object] = {"charges": len(plan.charge), "binaries": precedence.binaries(plan)}
    try:
        model = precedence.precedence_model(plan)
    except UnsupportedPlan:
        return row | {"status": "too large", "objective": float("inf")}
    outcome = solve_model(model, "highs", time_limit)
    return row | {"status": outcome.status, "objective": outcome.objective, "bound": outcome.bound}


def findings(plan: Plan, result: Result) -> dict[str, float]:
    row = {"charges": len(plan.charge)} | {term: result.terms[term] for term in ("makespan", "waiting")}
    row["initial_objective"] = round(result.history.best.iloc[0], 6)
    if "moves" in result.details:
        improved = result.details["moves"].improved
        row["machine_successes"] = int(improved.get("machine", 0))
        row["other_successes"] = int(improved.sum()) - row["machine_successes"]
    return row
