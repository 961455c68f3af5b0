"""The method `best`: place charges backward, prove the plan if it is small, then anneal and polish."""

import math
import sys
from functools import partial

from joblib import cpu_count

from scc_kit.best import aluminium as best_aluminium
from scc_kit.best.cooling import Annealer
from scc_kit.best.rescue import cast_by_cast
from scc_kit.best.without_casts import ShopAnnealer
from scc_kit.core.check import AnyPlan
from scc_kit.core.plan import Plan
from scc_kit.search.method import Method, require_whole
from scc_kit.search.run import Run
from scc_kit.search.start import first_schedule

DEFAULT_SECONDS = 10.0
MOST_CHAINS = 2  # by default
QUICK_MOVES = 200  # for each charge or order, in the first cooling
QUICK_SHARE = 0.08  # of the budget, at most
MILP_SHARE = 0.4
RESCUE_SHARE = 0.5
MILP_SECONDS = 0.5  # with less than this, loading Pyomo would take most of them
MILP_BINARIES = 300  # times the square root of its seconds
LAST_RESORT = 5  # times as many, if no schedule has been found
FINISHING_SECONDS = 1e-4  # for each operation, kept back to tidy and check the schedule
MILP_ORDERS = 9


def search(plan: AnyPlan, run: Run, chains: int | None = None, milp: bool = True) -> None:
    """Runs for 10 s unless a limit is given, and stops as soon as it meets the bound.

    With `max_evaluations` there is one chain by default and no MILP, so that the result is the same on every
    machine.

    Args:
        chains: How many annealing runs of a steel plan go side by side, each on a core. The default is two,
            if there are two cores.
        milp: Whether HiGHS may try to prove a small plan, and casts may be scheduled one by one if the
            search finds nothing.
    """
    if chains is not None:
        require_whole(1, chains=chains)
    if run.max_evaluations is None:
        run.time_limit = run.time_limit or DEFAULT_SECONDS
    else:
        chains = chains or 1
        milp = False
    if not isinstance(plan, Plan):
        if milp and len(plan.order) <= MILP_ORDERS:
            best_aluminium.anneal(plan, run, 10 * QUICK_MOVES * len(plan.order))
            _prove(plan, run)
        return None if run.proved else best_aluminium.search(plan, run)
    if run.time_limit:
        steps = sum(len(charge.steps) for charge in plan.charge.values())
        run.time_limit -= min(FINISHING_SECONDS * steps, run.time_limit / 10)
    genes = first_schedule(plan, run)
    run.log(0, phase="placing")
    annealer = (Annealer if plan.cast else ShopAnnealer)(
        plan, run, genes, chains or min(MOST_CHAINS, cpu_count())
    )
    annealer.cool(QUICK_SHARE, QUICK_MOVES * len(plan.charge))
    if milp and run.best == math.inf:
        cast_by_cast(plan, run, partial(search, chains=1), RESCUE_SHARE * run.seconds_left)
    if milp:
        _prove(plan, run)
    annealer.cool_to_the_end()
    run.near_misses.append(annealer.genes)


def _prove(plan: AnyPlan, run: Run) -> None:
    """Gives the solver a share of the time, if it stands a chance."""
    seconds = MILP_SHARE * run.seconds_left
    if run.proved or run.stopped or (seconds < MILP_SECONDS and "pyomo" not in sys.modules):
        return
    if isinstance(plan, Plan):
        from scc_kit.milp.precedence.layout import estimated_size

        most = MILP_BINARIES * math.sqrt(seconds) * (1 if run.best < math.inf else LAST_RESORT)
        if estimated_size(plan).binaries > most:
            return
    from scc_kit.milp.prove import prove

    prove(plan, run, seconds=seconds)


BEST = Method("best", search, kinds=("steel", "aluminium"))
