"""Replanning: a new schedule for the rest of a shift, which leaves the past as it was."""

import math
from collections.abc import Callable
from numbers import Real

import pandas as pd

from scc_kit.core.bounds import lower_bound
from scc_kit.core.cells import TableData
from scc_kit.core.check import check, require_plan
from scc_kit.core.check.past import check_past
from scc_kit.core.clock import When
from scc_kit.core.errors import UnsupportedPlan
from scc_kit.core.plan import Plan
from scc_kit.core.report import entries, mark
from scc_kit.core.result import Replanned
from scc_kit.core.schema import MAX_NUMBER
from scc_kit.repair.account import Account, HarmRow
from scc_kit.repair.amend import accepting, pieces_of, with_casts_as_run, with_limits_lifted
from scc_kit.repair.drafts import whole_schedule
from scc_kit.repair.judge import Judge, Repair
from scc_kit.repair.past import past_of
from scc_kit.repair.remainder import remainder_of
from scc_kit.repair.search import Search
from scc_kit.repair.times import Timed
from scc_kit.search.method import require_limits, stop_on_interrupt
from scc_kit.search.run import CLOSE, Run

DEFAULT_SECONDS = 5.0
FINISHING_SECONDS = 3e-4  # for each row, kept back to amend the plan and check the schedule


def replan(
    plan: Plan,
    schedule: TableData,
    now: When,
    time_limit: float | None = None,
    seed: int | None = 0,
    change_price: float = 0.0,
    max_evaluations: int | None = None,
    progress: bool | Callable[[Run], None] = False,
) -> Replanned:
    """The best schedule from `now` on that leaves the past as it was. There always is one.

    If none is found that keeps every rule, it breaks as few casts as it can, and lifts limits only where
    that is not enough. `result.harms` lists both, and the schedule is valid for `result.plan`.

    >>> down = plan.replace(downtime=[{"machine": "LF1", "start": 280, "end": 330}])
    >>> replan(down, result.schedule, now=280).changes

    Args:
        plan: How things stand now, with any new downtime, changed times, and charges added or dropped.
        schedule: What was being run. Actual times may be typed over its past.
        now: An offset or, if the plan has `start`, a clock time or a date and time.
        time_limit: In seconds. Without any limit it takes 5, or less once its answer is proved.
        seed: Of the random numbers.
        change_price: What it costs, in units of the objective, to move a step's start by one unit of time.
            Another machine counts as a move by the step's standard time. At 0, change only settles ties.
        max_evaluations: A limit on the candidates tried. With it the result is the same on every machine,
            and no solver is asked for proofs.
        progress: True shows a bar on standard error. A function is called with the `Run` as it goes.

    Raises:
        PlanError: The schedule cannot be read, or does not say what has happened.
        UnsupportedPlan: It is an aluminium plan.
    """
    require_limits(seed, time_limit, max_evaluations)
    if isinstance(change_price, bool) or not (
        isinstance(change_price, Real) and 0 <= change_price < math.inf
    ):
        raise ValueError(f"change_price must be a number of at least 0, not {change_price!r}.")
    if max_evaluations is None:
        time_limit = time_limit or DEFAULT_SECONDS
    run = Run(seed, time_limit, max_evaluations, progress, "replan")
    try:
        judge = _judge(plan, schedule, now, change_price)
    except BaseException:
        run.close()
        raise
    if run.time_limit:
        run.time_limit -= min(FINISHING_SECONDS * len(judge.remainder.past.told), run.time_limit / 10)
    search = Search(judge, run)
    with stop_on_interrupt(run):
        search.go()
    return _result("replan", search, judge.best, judge.tidy(judge.best), schedule)


def push_later(plan: Plan, schedule: TableData, now: When) -> Replanned:
    """The simplest repair: every step keeps its machine and its turn, and none starts sooner than was told.

    Within that, the times are the best for the plan's objective. Casts break, and limits are lifted, where
    they then must. New charges are fitted in where their casts need them.

    Args:
        plan: How things stand now.
        schedule: What was being run.
        now: An offset or, if the plan has `start`, a clock time or a date and time.
    """
    run = Run()
    judge = _judge(plan, schedule, now, 0.0)
    judge.best = judge.pushed
    search = Search(judge, run)
    search.log("pushing later")
    return _result("push-later", search, judge.pushed, judge.tidy(judge.pushed, judge.later_pins()), schedule)


def _judge(plan: Plan, schedule: TableData, now: When, change_price: float) -> Judge:
    require_plan(plan)
    if not isinstance(plan, Plan):
        raise UnsupportedPlan(
            "Only steel plans can be replanned. Solve the orders that are left as a new plan."
        )
    try:
        offset = plan.clock.offset(now)
    except ValueError as error:
        raise ValueError(f"now: {error}") from None
    if not offset <= MAX_NUMBER:
        raise ValueError(f"now: {offset:g} is above the limit of {MAX_NUMBER:,.0f}.")
    plan = accepting(plan, [])
    return Judge(remainder_of(plan, past_of(plan, schedule, max(0.0, offset))), change_price)


def _result(method: str, search: Search, repair: Repair, times: Timed, before: TableData) -> Replanned:
    judge = search.judge
    run = search.run
    given = judge.remainder.plan
    now = judge.remainder.past.now
    schedule = whole_schedule(judge.remainder, repair.draft.machine, times)
    pieces = pieces_of(given, entries(schedule))
    plan = with_casts_as_run(given, pieces)
    schedule["cast"] = [plan.charge[name].cast for name in schedule["charge"]]
    account = Account(judge, repair, search.least_harm, entries(schedule))
    report = check(plan, schedule)
    harms = account.harms(pieces, report.violations)
    if not report.ok:
        plan = with_limits_lifted(plan, schedule, now)
        plan = accepting(plan, check(plan, schedule).violations)
    if faults := check_past(given, before, schedule, now):
        raise RuntimeError(f"{method} has touched the past. {faults[0]}")
    mark(schedule, plan)
    past_cost = report.objective - repair.times.objective
    bound = max(search.least_objective + past_cost, 0.0 if harms else lower_bound(plan))
    if bound > report.objective + 1e-4 * max(1.0, report.objective):
        raise RuntimeError(f"{method} found {report.objective}, below its own lower bound of {bound}.")
    is_least = bound >= report.objective - 10 * CLOSE * max(1.0, report.objective)
    changes = account.changes()
    history = pd.DataFrame(run.history)
    return Replanned(
        method=method,
        status="optimal" if is_least and (search.is_proved or not any(repair.harm)) else "feasible",
        objective=report.objective,
        bound=report.objective if is_least else round(bound, 9),
        runtime=run.seconds,
        schedule=schedule,
        history=history.assign(best=history["best"] + past_cost),
        terms=report.terms,
        evaluations=run.evaluations,
        message=account.message(changes, harms, method == "replan")
        + " The run was interrupted." * run.interrupted,
        plan=plan,
        now=now,
        change=round(times.change, 9),
        changes=changes,
        harms=pd.DataFrame(harms, columns=HarmRow._fields),
    )
