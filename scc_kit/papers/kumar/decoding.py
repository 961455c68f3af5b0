"""The decoder by name, with every intermediate schedule, for lessons and studies."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from scc_kit.core.check import require_plan
from scc_kit.core.errors import UnsupportedPlan
from scc_kit.core.plan import Plan
from scc_kit.papers.kumar.decoder import decode
from scc_kit.papers.kumar.encoding import chromosome_of, genes_of, named_orders, stages_of
from scc_kit.papers.kumar.search import SKIP_GA, choices_from
from scc_kit.timing.frames import schedule_frame
from scc_kit.timing.shop import shop_of
from scc_kit.timing.timetable import Timetable

NamedChromosome = Sequence[str] | Mapping[str, Sequence[str]]


class Decoding:
    """A chromosome's schedules after step 8, step 9 and the LP. The first two list their rows as placed.

    Args:
        plan: The plan.
        chromosome: A list of all charges (the first stage's order), or a dict with an order for each stage.
        seed: Settles ties between machines.
    """

    def __init__(self, plan: Plan, chromosome: NamedChromosome, seed: int = 0) -> None:
        require_plan(plan)
        if refusal := SKIP_GA.refusal(plan):
            raise UnsupportedPlan(refusal)
        self.plan, shop = plan, shop_of(plan)
        ties = np.random.default_rng(seed).random(len(shop.charge_of))
        every_stage = isinstance(chromosome, Mapping)
        self._decoded = decode(shop, stages_of(plan).layout, _numbered(plan, chromosome), every_stage, ties)

    @cached_property
    def with_breaks(self) -> pd.DataFrame:
        """After step 8: every charge is cast as soon as it can be."""
        decoded = self._decoded
        return self._frame(decoded.loose_start, decoded.loose_start + (decoded.end - decoded.start))

    @cached_property
    def schedule(self) -> pd.DataFrame:
        """After step 9: the cast breaks are closed."""
        return self._frame(self._decoded.start, self._decoded.end)

    @cached_property
    def improved(self) -> Timetable:
        """After P2: the best times for the same machines and orders."""
        return Timetable(self.plan, choices_from(self._decoded))

    def _frame(self, start: np.ndarray, end: np.ndarray) -> pd.DataFrame:
        table = schedule_frame(self.plan, self._decoded.machine, start, end)
        return table.iloc[self._decoded.placed].reset_index(drop=True)


def stage_orders(plan: Plan, order: Sequence[str]) -> dict[str, list[str]]:
    """The chromosome of the second encoding in which every stage takes its charges in this order.

    Args:
        plan: The plan.
        order: Every charge once.
    """
    _numbered(plan, order)
    orders = named_orders(plan, chromosome_of(plan, list(order), "all"))
    return dict(zip(stages_of(plan).names, orders, strict=False))


def _numbered(plan: Plan, chromosome: NamedChromosome) -> np.ndarray:
    if isinstance(chromosome, Mapping):
        stages = stages_of(plan).names
        if set(chromosome) != set(stages):
            raise ValueError(f"The chromosome needs an order for {stages}, but has {list(chromosome)}.")
        orders = {f"The order of {stage}": list(chromosome[stage]) for stage in stages}
    else:
        orders = {"The order": list(chromosome)}
    genes = genes_of(plan, "all" if isinstance(chromosome, Mapping) else "first")
    for (what, order), wanted in zip(orders.items(), named_orders(plan, genes), strict=False):
        if sorted(order, key=str) != sorted(wanted):
            raise ValueError(f"{what} must name each of {wanted} once, but is {order}.")
    number = {name: index for index, name in enumerate(plan.charge)}
    return np.array([number[name] for order in orders.values() for name in order], np.int64)
