"""The fine judge: it hands an order of casts to the beam search, and turns the answer into a schedule."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from scc_kit.core.errors import UnsupportedPlan
from scc_kit.core.plan import Plan
from scc_kit.papers.touil.beam import CHARGE, Partial, best_turns
from scc_kit.papers.touil.evaluation import Evaluator
from scc_kit.search.method import require_whole
from scc_kit.timing.frames import finished_schedule

WIDTH, WIDE = 16, 256  # for a search, and for rescoring its result
STEPS = 3  # converter, refining stand and caster


def _require(condition: object, need: str) -> None:
    if not condition:
        raise UnsupportedPlan(f"The fine judge needs {need}. Use the quick one: evaluation='fast'.")


class FineEvaluator(Evaluator):
    """Judges orders of casts in the paper's plant, by a beam search. Other plants are refused.

    If the beam finds no schedule, as it may with very slow converters, the quick judge answers.

    Args:
        plan: Two equal converters that feed two casters, each through a refining stand of its own.
        width: The partial schedules that are kept after each charge.
    """

    def __init__(self, plan: Plan, width: int = WIDTH) -> None:
        super().__init__(plan)
        require_whole(1, width=width)
        self.width, shop = width, self._shop
        others = sorted(plan.features() - {"free cast order", "sojourn limits"})
        _require(not others, f"a plan without {', '.join(others)}")
        weights = {term: weight for term, weight in plan.weights.items() if weight}
        _require(weights == {"makespan": 1}, "the makespan alone as its objective")
        _require(len(self._casters) == 2, "two casters")
        _require((np.diff(shop.first_op) == STEPS).all(), "three steps for every charge")
        converters, self._blow = self._only_choice(shop.first_op[:-1], 2, "two converters with one time")
        self._converters = converters[np.argsort(shop.available[converters], kind="stable")]
        self._members = np.split(shop.members, shop.first_member[1:-1])
        self._table = np.zeros(len(plan.charge), CHARGE)
        self._stands = np.array([self._describe_line(caster) for caster in self._casters])
        machines = {*converters, *self._stands, *self._casters}
        _require(len(machines) == 6, "a refining stand of its own for each caster")

    def _only_choice(self, ops: np.ndarray, count: int, need: str) -> tuple[np.ndarray, float]:
        """The `count` machines that all these operations may use, and their one time."""
        times = self._shop.min_time[ops]
        machines = np.flatnonzero(np.isfinite(times).any(axis=0))
        _require(len(machines) == count and (times[:, machines] == times.min()).all(), need)
        return machines, float(times.min())

    def _describe_line(self, caster: int) -> int:
        """Fills the table for one caster's charges, and returns its refining stand."""
        shop, table = self._shop, self._table
        own = np.flatnonzero(self._caster[shop.cast_of] == caster)
        first = shop.first_op[own]
        (stand,), refining = self._only_choice(first + 1, 1, "one refining stand and time for each caster")
        there, other = shop.transport[self._converters, stand]
        lead = there + refining + shop.transport[stand, caster]
        table["advance"][own] = shop.min_time[first + 2, caster]
        table["slowest"][own] = shop.max_time[first + 2, caster]
        table["sojourn"][own] = shop.max_sojourn[own]
        table["lead"][own] = lead
        _require(there == other, "one transport time from both converters")
        in_time = shop.available[stand] <= shop.available[self._converters[0]] + self._blow + there
        _require(in_time and refining <= table["advance"][own].min(), "stands that never delay a caster")
        in_reach = (shop.sojourn_from[own] == first).all() and lead <= shop.max_sojourn[own].min()
        _require(in_reach, "sojourn limits that start at the converter and can be met")
        return stand

    def _line(self, casts: np.ndarray) -> np.ndarray:
        return np.concatenate([self._shop.members[:0], *(self._members[cast] for cast in casts)])

    def _search(self, casts: np.ndarray) -> tuple[float, np.ndarray]:
        shop, lines, counts = self._shop, np.zeros((2, len(self._table) + 1), CHARGE), []
        for line, queue in zip(lines, self._queues(casts), strict=True):
            charges = self._line(queue)
            counts.append(len(charges))
            line[: len(charges)] = self._table[charges]
            closing = np.cumsum(np.diff(shop.first_member)[queue]) - 1
            line["advance"][closing[:-1]] += shop.setup[queue[:-1], queue[1:]]
            line["slowest"][closing] = math.inf
            line["left"] = np.cumsum(line["advance"][::-1])[::-1]
            line["lead"][len(charges)] = -math.inf
        free, ready = shop.available[self._converters], shop.available[self._casters] * np.sign(counts)
        start = Partial((0, 0), tuple(free), tuple(ready), (math.inf, math.inf))
        return best_turns(lines, (counts[0], counts[1]), start, self._blow, self.width)

    def objective(self, order: Sequence[str]) -> float:
        """The least makespan that the beam finds for an order, which names each cast once."""
        makespan = self._search(self._numbers(order))[0]
        return round(makespan, 9) if makespan < math.inf else super().objective(order)

    def estimate(self, order: Sequence[str]) -> float:
        """The same for some of the casts."""
        makespan = self._search(self._numbers(order, False))[0]
        return round(makespan, 9) if makespan < math.inf else super().estimate(order)

    def schedule(self, order: Sequence[str], turns: Sequence[int] | None = None) -> pd.DataFrame:
        """The schedule of an order.

        Args:
            order: Every cast, once.
            turns: For each charge that the converters make, its caster: 0 or 1. By default the beam's.
        """
        casts = self._numbers(order)
        sides = self._search(casts)[1] if turns is None else np.asarray(turns)
        if turns is None and not len(sides):
            return super().schedule(order)
        lines = [self._line(queue) for queue in self._queues(casts)]
        if sides.ndim != 1 or sorted(sides) != [k for k, line in enumerate(lines) for _ in line]:
            raise ValueError(f"The turns must be {len(lines[0])} zeros and {len(lines[1])} ones.")
        charges = np.empty(len(sides), np.int64)
        charges[np.argsort(sides, kind="stable")] = np.concatenate(lines)
        ops = self._shop.first_op[charges, None] + np.arange(STEPS)
        machine = np.empty(ops.size, np.int64)
        machine[ops.T] = np.resize(self._converters, len(sides)), self._stands[sides], self._casters[sides]
        return finished_schedule(self.plan, machine, ops.ravel())
