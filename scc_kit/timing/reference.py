"""The timing LP written out plainly and solved by HiGHS: the engine's yardstick in tests and benchmarks."""

import math
from itertools import pairwise

import highspy
import numpy as np

from scc_kit.timing.engine import Times
from scc_kit.timing.shop import MAKESPAN_TERM, NONE, Shop, last_ops, release_of

Sum = dict[int, float]  # coefficients by variable


class TimingLP:
    """Variable 2 op is an operation's start, and 2 op + 1 its end. The others come after those."""

    def __init__(self, shop: Shop, machine: np.ndarray, order: np.ndarray) -> None:
        self.shop = shop
        self.machine = machine
        self.cost = [0.0] * (2 * len(machine))
        self.constant = 0.0
        self.lowest = [0.0] * (2 * len(machine))
        self.rows: list[tuple[Sum, float, float]] = []
        self.leaves: dict[int, tuple[int, float]] = {}  # a variable and what to add to it
        makespan = self._variable(shop.weights[MAKESPAN_TERM])
        for charge in range(len(shop.cast_of)):
            self._charge(charge, makespan)
        self._sharing([op for op in order if machine[op] != NONE])
        self._casts(np.argsort(order))

    def _variable(self, cost: float) -> int:
        self.cost.append(cost)
        self.lowest.append(0.0)
        return len(self.cost) - 1

    def require(self, terms: Sum, least: float = -math.inf, most: float = math.inf) -> None:
        self.rows.append((terms, least, most))

    def _charge(self, charge: int, makespan: int) -> None:
        shop = self.shop
        machine = self.machine
        _, waiting, deviation, earliness, tardiness = shop.weights
        ops = [op for op in range(*shop.first_op[charge : charge + 2]) if machine[op] != NONE]
        for op in ops:
            at = op, machine[op]
            length = {2 * op + 1: 1.0, 2 * op: -1.0}
            self.lowest[2 * op] = max(shop.available[machine[op]], release_of(shop, op))
            self.leaves[op] = 2 * op + 1, 0.0
            self.require(length, shop.min_time[at], shop.max_time[at])
            if deviation:
                apart = {self._variable(deviation): 1.0, self._variable(deviation): -1.0}
                self.require(length | apart, shop.time[at], shop.time[at])
        for before, op in pairwise(ops):
            travel = shop.transport[machine[before], machine[op]]
            self.require({2 * op: 1.0, 2 * before + 1: -1.0}, travel)
            self.cost[2 * op] += waiting
            self.cost[2 * before + 1] -= waiting
            self.constant -= waiting * travel
            if shop.blocking[machine[before]]:
                self.leaves[before] = 2 * op, -travel
        start = 2 * ops[-1]
        end = start + 1
        due = shop.due[charge]
        self.require({makespan: 1.0, end: -1.0}, 0.0)
        if shop.deadline[charge] < math.inf:
            self.require({end: 1.0}, most=shop.deadline[charge])
        if shop.max_sojourn[charge] < math.inf:
            self.require({start: 1.0, 2 * shop.sojourn_from[charge] + 1: -1.0}, most=shop.max_sojourn[charge])
        if not math.isnan(due):
            missed = {self._variable(earliness): 1.0, self._variable(tardiness): -1.0}
            self.require({end: 1.0} | missed, due, due)

    def _sharing(self, order: list[int]) -> None:
        shop = self.shop
        machine = self.machine
        free: dict[int, tuple[int, float]] = {}
        for op in order:
            held = {shop.unit[machine[op]]: self.leaves[op]}
            if shop.resource[op, machine[op]] != NONE:
                held[shop.resource[op, machine[op]]] = 2 * op + 1, 0.0
            for variable, offset in (free[unit] for unit in held if unit in free):
                if variable != 2 * op:
                    self.require({2 * op: 1.0, variable: -1.0}, offset)
            free |= held

    def _casts(self, position: np.ndarray) -> None:
        shop = self.shop
        castings = [last_ops(shop)[shop.members[a:b]] for a, b in pairwise(shop.first_member)]
        for ops in castings:
            for before, op in pairwise(ops):
                self.require({2 * op: 1.0, 2 * before + 1: -1.0}, 0.0, 0.0)
        for caster in {self.machine[ops[0]] for ops in castings}:
            casts = [cast for cast, ops in enumerate(castings) if self.machine[ops[0]] == caster]
            if shop.free_cast_order:
                casts.sort(key=lambda cast: position[castings[cast][0]])
            for a, b in pairwise(casts):
                self.require({2 * castings[b][0]: 1.0, 2 * castings[a][-1] + 1: -1.0}, shop.setup[a, b])

    def loaded(self) -> highspy.Highs:
        """HiGHS with this LP, ready to run."""
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        count = len(self.cost)
        highs.addVars(count, np.array(self.lowest), np.full(count, math.inf))
        highs.changeColsCost(count, np.arange(count, dtype=np.int32), np.array(self.cost))
        for terms, least, most in self.rows:
            highs.addRow(least, most, len(terms), np.array([*terms], np.int32), np.array([*terms.values()]))
        return highs

    def solve(self) -> Times:
        highs = self.loaded()
        highs.run()
        ops = len(self.machine)
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return Times(math.inf, np.zeros(ops), np.zeros(ops))
        times = np.array(highs.getSolution().col_value[: 2 * ops])
        return Times(highs.getObjectiveValue() + self.constant, times[::2].copy(), times[1::2].copy())


def highs_times(shop: Shop, machine: np.ndarray, order: np.ndarray) -> Times:
    """What `optimal_times` gives, from HiGHS. Downtime is no part of an LP, since it asks for a choice."""
    if len(shop.windows):
        raise ValueError("The reference LP takes no plan with downtime.")
    return TimingLP(shop, machine, order).solve()
