"""The objective of an order of casts: quickly by the decoder, or exactly by a MILP as in the paper."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from scc_kit.core.bounds import lower_bound
from scc_kit.core.errors import UnsupportedPlan, nearest
from scc_kit.core.plan import Plan
from scc_kit.papers.touil.decoder import Merged, merge
from scc_kit.papers.touil.encoding import REFUSED, casts_by_caster
from scc_kit.search.run import Run
from scc_kit.timing.arrays import last_op
from scc_kit.timing.engine import optimal_times
from scc_kit.timing.frames import finished_schedule
from scc_kit.timing.shop import NONE, shop_of

DELAYS_FOR_A_CAST = 4  # on average, before the casts are run one at a time


class Exact(NamedTuple):
    objective: float
    make_schedule: Callable[[], pd.DataFrame]
    proved: bool


class Evaluator:
    """Judges orders of one plan's casts. An order is one list; only the order on each caster matters."""

    def __init__(self, plan: Plan) -> None:
        if features := sorted(plan.features() & set(REFUSED)):
            raise UnsupportedPlan(f"This decoder cannot honour the plan's {', '.join(features)}.")
        self.plan, self._shop = plan, shop_of(plan)
        self._number = {name: index for index, name in enumerate(plan.cast)}
        self._caster_of = {cast: caster for caster, own in casts_by_caster(plan).items() for cast in own}
        machines = list(plan.machine)
        self._caster = np.array([machines.index(self._caster_of[cast]) for cast in plan.cast], np.int64)
        self._casters = np.unique(self._caster)

    def _numbers(self, order: Sequence[str], whole: bool = True) -> np.ndarray:
        if unknown := [cast for cast in order if cast not in self._number]:
            raise ValueError(f"The plan has no cast {unknown[0]!r}.{nearest(str(unknown[0]), self._number)}")
        numbers = [self._number[cast] for cast in order]
        if len(set(numbers)) != len(numbers) or (whole and len(numbers) != len(self._number)):
            wrong = [cast for cast in self._number if list(order).count(cast) != 1]
            raise ValueError(f"The order must name each cast once, but does not for {', '.join(wrong[:10])}.")
        casts = np.array(numbers, np.int64)
        if not self.plan.free_cast_order and any((np.diff(own) < 0).any() for own in self._queues(casts)):
            raise ValueError("This plan fixes the order of casts. Use plan.replace(cast_order='free').")
        return casts

    def _queues(self, casts: np.ndarray) -> list[np.ndarray]:
        return [casts[self._caster[casts] == caster] for caster in self._casters]

    def _merge(self, casts: np.ndarray, release: np.ndarray) -> Merged:
        """Neither way of sharing the converters always wins, so both are tried."""
        tries = (merge(self._shop, casts, self._caster, release, put_off) for put_off in (False, True))
        return min(tries, key=lambda merged: (merged.culprit != NONE, merged.makespan))

    def _one_at_a_time(self, casts: np.ndarray, merged: Merged) -> Merged:
        """Casts that never overlap cannot starve each other. The engine closes the gaps again."""
        shop, place = self._shop, np.zeros(len(casts))
        for own in self._queues(casts):
            place[own] = np.arange(len(own)) + self._caster[own] / len(shop.available)
        longest = np.where(np.isfinite(shop.max_time), shop.max_time, 0).max(axis=1) + shop.transport.max()
        room = merged.makespan + longest.sum()
        return self._merge(casts, room * (1.0 + np.argsort(np.argsort(place))))

    def _decode(self, order: Sequence[str]) -> tuple[float, Merged]:
        """Where the converters cannot feed all open casts, the last to open is put off, more each time."""
        casts, shop = self._numbers(order), self._shop
        release, delay = np.zeros((2, len(casts)))
        for _ in range(DELAYS_FOR_A_CAST * len(casts)):
            merged = self._merge(casts, release)
            if (objective := optimal_times(shop, merged.machine, merged.order).objective) < math.inf:
                return objective, merged
            if (cast := merged.culprit) == NONE:
                break
            casting = last_op(shop.first_op, shop.members[shop.first_member[cast]])
            delay[cast] = max(2 * delay[cast], shop.max_time[casting, self._caster[cast]])
            release[cast] = merged.opened + delay[cast]
        merged = self._one_at_a_time(casts, merged)
        return optimal_times(shop, merged.machine, merged.order).objective, merged

    def objective(self, order: Sequence[str]) -> float:
        """The objective of the decoder's schedule, or infinity if it finds none."""
        return round(self._decode(order)[0], 9)

    def schedule(self, order: Sequence[str]) -> pd.DataFrame:
        """The schedule of an order, which names each cast once."""
        objective, merged = self._decode(order)
        if objective == math.inf:
            raise ValueError("The decoder finds no schedule for this order of casts.")
        return finished_schedule(self.plan, merged.machine, merged.order)

    def estimate(self, order: Sequence[str]) -> float:
        """About the makespan of some of the casts, without the timing engine."""
        return round(self._merge(self._numbers(order, False), np.zeros(len(self._number))).makespan, 9)

    def fixed_plan(self, order: Sequence[str]) -> Plan:
        """The plan with no choice of caster or order left."""
        self._numbers(order)
        rows = [{"cast": k, "caster": self._caster_of[k], "setup": self.plan.cast[k].setup} for k in order]
        return self.plan.replace(casts=rows, cast_order="fixed")

    def exact(self, order: Sequence[str], within: Run | None = None) -> Exact:
        """The MILP's optimum, from the decoder's schedule. It gets 60 s, or less if `within` ends first.

        Args:
            order: Every cast, once.
            within: The run whose time limit also holds.
        """
        from scc_kit.milp.prove import DEFAULT_SECONDS, prove

        outer, fixed = within or Run(), self.fixed_plan(order)
        run = Run(
            time_limit=min(DEFAULT_SECONDS, outer.seconds_left),
            progress=lambda own: setattr(own, "interrupted", outer.interrupted),
        )
        run.bound = lower_bound(fixed)
        run.offer(self.objective(order), partial(self.schedule, order))
        prove(fixed, run)
        return Exact(run.best, run.make_schedule or partial(self.schedule, order), run.proved)
