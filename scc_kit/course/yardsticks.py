"""What the contest of lesson 19 holds the methods against: a rule, random search, NEH and two solvers.

All five begin with the same simple rule, and none borrows anything from `best`.
"""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from scc_kit.core.check import AnyPlan
from scc_kit.core.errors import UnsupportedPlan
from scc_kit.core.plan import Plan
from scc_kit.core.smelter import smelter_of
from scc_kit.methods.constraint import CP_SAT
from scc_kit.papers.guo import decoder
from scc_kit.papers.kumar.encoding import planner_order
from scc_kit.papers.touil.annealing import Judge
from scc_kit.papers.touil.encoding import BLOCK_SIZE
from scc_kit.search.method import Method
from scc_kit.search.run import Run
from scc_kit.timing.dispatch import first_free_machines
from scc_kit.timing.engine import optimal_times
from scc_kit.timing.frames import finished_schedule
from scc_kit.timing.shop import balanced_casters, shop_of

BOTH = ("steel", "aluminium")


class Lists:
    """Judges lists of a plan's charges or orders, by their row numbers, and offers them to a run.

    Steel goes through `dispatch`, and aluminium through the decoder of HYPDE.
    """

    def __init__(self, plan: AnyPlan, run: Run) -> None:
        self.plan = plan
        self.run = run
        if isinstance(plan, Plan):
            row = {name: index for index, name in enumerate(plan.charge)}
            self.casters = np.array(
                [list(plan.machine).index(m) for m in balanced_casters(plan).values()], int
            )
            self.queues = _queues(plan, row)
            self.work = np.array([_work(plan, name) for name in plan.charge])
            self.first = self.in_casting_order(np.array([row[name] for name in planner_order(plan)]))
        else:
            self.queues = []
            self.work = smelter_of(plan).electrolysis + smelter_of(plan).casting
            self.first = np.arange(len(plan.order))
        self.judge(self.first)
        run.log(0)

    def in_casting_order(self, order: np.ndarray) -> np.ndarray:
        """Each caster keeps its places in the list, and fills them in the order in which it casts."""
        order = order.copy()
        for queue in self.queues:
            order[np.isin(order, queue)] = queue
        return order

    def insertions(self, order: np.ndarray, member: int) -> Iterator[np.ndarray]:
        """The list with a member in each place that keeps the casting order."""
        queue = next((queue for queue in self.queues if member in queue), [member])
        turn = queue.index(member)
        rest = order[order != member].tolist()
        low = rest.index(queue[turn - 1]) + 1 if turn else 0
        high = rest.index(queue[turn + 1]) if turn + 1 < len(queue) else len(rest)
        for place in range(low, high + 1):
            yield np.array([*rest[:place], member, *rest[place:]])

    def judge(self, order: np.ndarray) -> float:
        plan = self.plan
        if isinstance(plan, Plan):
            choices = first_free_machines(shop_of(plan), order, self.casters)
            objective = optimal_times(shop_of(plan), *choices, None).objective
            improved = self.run.offer(objective, partial(finished_schedule, plan, *choices))
        else:
            makespan, overweight = decoder.evaluate(smelter_of(plan), order[None])
            objective = math.inf if overweight[0] else float(makespan[0])
            improved = self.run.offer(objective, lambda: decoder.decode(plan, order).schedule)
        if improved and self.run.history:
            self.run.log(self.run.evaluations)
        return objective


def _queues(plan: Plan, row: dict[str, int]) -> list[list[int]]:
    queues: dict[str, list[int]] = {}
    for cast, caster in balanced_casters(plan).items():
        queues.setdefault(caster, []).extend(row[name] for name in plan.cast[cast].charges)
    return list(queues.values())


def _work(plan: Plan, charge: str) -> float:
    return sum(min(option.time for option in step.options.values()) for step in plan.charge[charge].steps)


def simple_rule(plan: AnyPlan, run: Run) -> None:
    """Charges enter as their casters need them. Aluminium orders enter in row order."""
    Lists(plan, run)


def random_search(plan: AnyPlan, run: Run) -> None:
    """Shakes the rule's list again and again, sometimes a little and sometimes out of all recognition."""
    lists = Lists(plan, run)
    count = len(lists.first)
    for _ in run.iterations():
        places = np.arange(count) + run.rng.normal(0, count ** run.rng.random() / 2, count)
        lists.judge(lists.in_casting_order(lists.first[places.argsort()]))
        if run.proved:
            return


def neh(plan: AnyPlan, run: Run) -> None:
    """The rule of Nawaz, Enscore and Ham: the most work first, each into its best place in the list.

    Half a cast or half a batch has no schedule, so those not yet inserted keep their places from the simple
    rule. Where the order of casts is free, it inserts casts, as Touil et al. do.
    """
    lists = Lists(plan, run)
    if isinstance(plan, Plan) and plan.free_cast_order:
        Judge(plan, run, "fast").start(BLOCK_SIZE)
        return
    order = lists.first
    for member in np.argsort(-lists.work, kind="stable").tolist():
        if not run.stopped:
            order = min(lists.insertions(order, member), key=lists.judge)


def milp(plan: AnyPlan, run: Run) -> None:
    """The models of the method `milp`, with the simple rule in place of a start from `best`."""
    from scc_kit.milp.prove import prove

    simple_rule(plan, run)
    prove(plan, run)


def cp_sat(plan: AnyPlan, run: Run) -> None:
    """The method `cp-sat` on one core, with the simple rule as its hint."""
    if refusal := CP_SAT.refusal(plan):
        raise UnsupportedPlan(refusal)
    simple_rule(plan, run)
    CP_SAT.search(plan, run, start=run.make_schedule() if run.make_schedule else None, workers=1)


YARDSTICKS = {
    "cp-sat": Method("cp-sat", cp_sat, BOTH),
    "milp": Method("milp", milp, BOTH),
    "NEH": Method("NEH", neh, BOTH),
    "random search": Method("random search", random_search, BOTH),
    "simple rule": Method("simple rule", simple_rule, BOTH),
}
