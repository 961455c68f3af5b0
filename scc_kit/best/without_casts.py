"""What `best` does for a flow shop or a job shop, where no casting anchors backward placement."""

import math
from copy import deepcopy
from functools import partial

import numpy as np

from scc_kit.best import flow_shop as flow
from scc_kit.best.cooling import MOVES_IN_A_COOLING, Annealer
from scc_kit.best.polish import Sequencing
from scc_kit.best.reinsert import APART, reinsert
from scc_kit.best.trades import Lineups, trade_jobs
from scc_kit.core.plan import Plan
from scc_kit.search.run import CLOSE, Run
from scc_kit.timing.backward.genes import Genome
from scc_kit.timing.engine import optimal_times
from scc_kit.timing.frames import choices_of, finished_schedule

# First and last temperatures, as shares of what a typical step costs.
ORDERING = 0.045, 0.008
TRADING = 0.0058, 0.001
REINSERTING = 0.45, 0.08
ORDER_MOVES = 40_000  # for each job, in one cooling
REINSERT_MOVES = 20_000
TRADE_SWEEPS = 1_000
SHARPNESS = 12.0, 30.0  # first and last, for a typical step's time
TRADED_OPERATIONS = 500  # in a larger shop, trades get less of the time, and start cooler
TRADE_SHARE = 0.6
TRIAL_MOVES = 3_000


class ShopAnnealer(Annealer):
    def __init__(self, plan: Plan, run: Run, genes: Genome, chains: int) -> None:
        super().__init__(plan, run, genes, chains)
        self.stages = flow.stages_of(plan) or []
        self.orders: dict[bool, tuple[float, np.ndarray]] = {}  # by whether the shop is mirrored
        self.is_plain = bool(self.stages)  # nothing that the flow shop leaves out has mattered
        for mirrored in (False, True) if self.stages else ():
            shop = flow.flow_shop(plan, self.stages, mirrored)
            self._offer_order(shop, flow.neh(shop), mirrored)

    def cool(self, share: float, moves: int) -> None:
        """In a plain flow shop, a short cooling shows whether the shop or its mirror image is the easier."""
        if not self.is_plain:
            return super().cool(share, moves)
        for mirrored in False, True:
            self._anneal_orders(mirrored, share, TRIAL_MOVES * len(self.plan.charge))

    def cool_to_the_end(self) -> None:
        jobs = len(self.plan.charge)
        while not (self.run.stopped or self.run.proved):
            if self.is_plain:
                mirrored = self.orders[True][0] < self.orders[False][0]
                smallness = min(1.0, TRADED_OPERATIONS / len(self.shop.charge_of))
                self._anneal_orders(mirrored, 1 - TRADE_SHARE * smallness**2, ORDER_MOVES * jobs)
                self._trade(mirrored, smallness, TRADE_SWEEPS * jobs)
            super().cool(1.0, MOVES_IN_A_COOLING * jobs)
            if self.run.make_schedule is not None and not (self.run.stopped or self.run.proved):
                machine, _, start = choices_of(self.plan, self.run.make_schedule())
                self._reinsert(Sequencing(machine, np.asarray(start) + APART), REINSERT_MOVES * jobs)

    def _offer_order(self, shop: flow.FlowShop, order: np.ndarray, mirrored: bool) -> None:
        makespan = flow.makespan_of(shop, order)
        if makespan < self.orders.get(mirrored, (math.inf,))[0]:
            self.orders[mirrored] = makespan, order.copy()
            self._offer_lineups(flow.lineups_for(shop, order), makespan, mirrored)

    def _offer_lineups(self, lineups: Lineups, makespan: float, mirrored: bool) -> None:
        choices = flow.choices_for(self.plan, self.stages, lineups, mirrored)
        objective = optimal_times(self.shop, *choices).objective
        self.run.offer(objective, partial(finished_schedule, self.plan, *choices), evaluations=0)
        self.is_plain &= objective <= self.plan.weights["makespan"] * makespan + CLOSE

    def _anneal_orders(self, mirrored: bool, share: float, moves: int) -> None:
        shops = [flow.flow_shop(self.plan, self.stages, mirrored) for _ in self.generators]
        orders = [self.orders[mirrored][1].copy() for _ in shops]
        records = [order.copy() for order in orders]
        weight = self.shop.weights.max() or 1.0  # the kernel's scores are not weighted

        def work(index: int, size: int, temperature: float, cooled: float) -> float:
            state = shops[index], orders[index], records[index]
            return flow.anneal_order(*state, size, temperature / weight, self.generators[index])

        for index, _ in self._records("ordering", work, ORDERING, share, moves):
            self._offer_order(shops[index], records[index], mirrored)

    def _trade(self, mirrored: bool, warmth: float, sweeps: int) -> None:
        shop = flow.flow_shop(self.plan, self.stages, mirrored)
        drafts = [flow.lineups_for(shop, self.orders[mirrored][1]) for _ in self.generators]
        records = deepcopy(drafts)
        weight = self.shop.weights.max() or 1.0

        def work(index: int, size: int, temperature: float, cooled: float) -> float:
            sharpness = SHARPNESS[0] * (SHARPNESS[1] / SHARPNESS[0]) ** cooled / self.scale
            state = shop.time, shop.machines, drafts[index], records[index]
            return trade_jobs(*state, size, sharpness, temperature / weight, self.generators[index])

        for index, makespan in self._records("trading", work, [warmth * t for t in TRADING], 1.0, sweeps):
            self._offer_lineups(records[index], makespan, mirrored)

    def _reinsert(self, first: Sequencing, moves: int) -> None:
        drafts = [first._replace(start=first.start.copy()) for _ in self.generators]
        records = [first._replace(start=first.start.copy()) for _ in self.generators]

        def work(index: int, size: int, temperature: float, cooled: float) -> float:
            state = drafts[index], records[index]
            return reinsert(self.shop, *state, size, temperature, self.scale, self.generators[index])

        for index, objective in self._records("reinserting", work, REINSERTING, 1.0, moves):
            self._offer_sequencing(records[index], objective)
