"""The two encodings of a plan, and a planner's order to compare them with."""

from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from scc_kit.core.base_plan import once_per_plan
from scc_kit.core.parts import Step
from scc_kit.core.plan import Plan
from scc_kit.papers.kumar.decoder import StageIndex
from scc_kit.timing.arrays import last_op
from scc_kit.timing.shop import NONE, balanced_casters, shop_of

ENCODINGS = ("first", "all")  # an order for the first stage, or one for every stage before casting
REFUSED = ("lines", "blocking", "resources", "transfers")


class Stages(NamedTuple):
    """The stages before casting, as the decoder works through them."""

    names: list[str]
    layout: StageIndex


@once_per_plan
def stages_of(plan: Plan) -> Stages:
    """A charge that returns to a stage, or goes against the flow, does so in a later pass of the decoder."""
    shop, casters = shop_of(plan), balanced_casters(plan)
    machines, flow = list(plan.machine), _flow_order(plan)
    fixed = np.full(len(shop.charge_of), NONE, np.int64)
    passes: dict[tuple[int, int], dict[int, int]] = {}
    for number, charge in enumerate(plan.charge.values()):
        if charge.cast is not None:
            on_caster = last = last_op(shop.first_op, number)
            while shop.same_machine[on_caster]:
                on_caster -= 1
            fixed[on_caster : last + 1] = machines.index(casters[charge.cast])
        lap, before = 0, -1
        for index, step in enumerate(charge.steps[: None if charge.cast is None else -1]):
            if not step.same_machine:  # such a step is placed with the one before it
                stage = flow.index(_stage(plan, step))
                lap, before = lap + (stage <= before), stage
                passes.setdefault((lap, stage), {})[number] = shop.first_op[number] + index
    op_at = np.full((len(passes), len(plan.charge)), NONE, np.int64)
    for row, key in enumerate(sorted(passes)):
        op_at[row, list(passes[key])] = list(passes[key].values())
    names = [flow[stage] + (f" (pass {lap + 1})" if lap else "") for lap, stage in sorted(passes)]
    return Stages(names, StageIndex(op_at, fixed))


def genes_of(plan: Plan, encoding: str) -> list[list[int]]:
    """The numbers of the charges in each order of a chromosome."""
    op_at = stages_of(plan).layout.op_at
    if encoding == "first" or not len(op_at):
        return [list(range(len(plan.charge)))]
    return [np.flatnonzero(row != NONE).tolist() for row in op_at]


def chromosome_of(plan: Plan, order: Sequence[str], encoding: str) -> tuple[list[int], ...]:
    """The chromosome in which every stage takes its charges in this order."""
    turn = [order.index(name) for name in plan.charge]
    return tuple(sorted(own, key=turn.__getitem__) for own in genes_of(plan, encoding))


def named_orders(plan: Plan, chromosome: Sequence[Sequence[int]]) -> list[list[str]]:
    """A chromosome with the charges' names for their numbers."""
    names = list(plan.charge)
    return [[names[gene] for gene in order] for order in chromosome]


def planner_order(plan: Plan) -> list[str]:
    """The charges by when they are needed.

    Lay out each caster's casts end to end, with their setups. From each charge's start there, take away the
    standard times of its earlier steps. The charge with the earliest result goes first.
    """
    clock = {name: machine.available for name, machine in plan.machine.items()}
    previous: dict[str, str] = {}
    casting = dict.fromkeys(plan.charge, 0.0)
    for cast, caster in balanced_casters(plan).items():
        clock[caster] += plan.setup_time(previous[caster], cast) if caster in previous else 0.0
        previous[caster] = cast
        for name in plan.cast[cast].charges:
            casting[name] = clock[caster]
            clock[caster] += plan.charge[name].steps[-1].options[caster].time

    def needed(name: str) -> float:
        earlier = plan.charge[name].steps[:-1]
        return casting[name] - sum(min(option.time for option in step.options.values()) for step in earlier)

    return sorted(plan.charge, key=needed)


def in_casting_order(plan: Plan, order: Sequence[str]) -> list[str]:
    """The same order of casters, but each caster's charges come in the order in which it casts them."""
    queues: dict[str, list[str]] = {}
    for cast, caster in balanced_casters(plan).items():
        queues.setdefault(caster, []).extend(plan.cast[cast].charges)
    queue_of = {name: queue for queue in queues.values() for name in queue}
    return [queue_of[name].pop(0) if name in queue_of else name for name in order]


def machines_in_turn(plan: Plan, chromosome: Sequence[Sequence[int]]) -> StageIndex:
    """Fixes every machine, in place of step 5: each stage deals its order out to its machines, like cards."""
    shop = shop_of(plan)
    op_at, fixed = stages_of(plan).layout
    dealt = fixed.copy()
    for op_of, order in zip(op_at, chromosome, strict=False):
        ops = op_of[list(order)]
        turns = np.arange(len(ops)) % np.diff(shop.first_option)[ops]
        dealt[ops] = shop.options[shop.first_option[ops] + turns]
    return StageIndex(op_at, np.where(fixed == NONE, dealt, fixed))


def _stage(plan: Plan, step: Step) -> str:
    return plan.machine[next(iter(step.options))].stage


def _flow_order(plan: Plan) -> list[str]:
    """The stages in an order that every route follows, or as the plan lists them if there is none."""
    graph: TopologicalSorter[str] = TopologicalSorter({stage: [] for stage in plan.stages})
    for charge in plan.charge.values():
        for before, after in pairwise(_stage(plan, step) for step in charge.steps):
            if before != after:
                graph.add(after, before)
    try:
        return list(graph.static_order())
    except CycleError:
        return plan.stages
