"""Makes any draft a valid repair, by giving up as few rules as it can, and ranks repairs."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from scc_kit.core.report import Entry
from scc_kit.repair.drafts import Sketch, drafts_from, one_by_one, open_rows
from scc_kit.repair.network import Prices
from scc_kit.repair.past import Key
from scc_kit.repair.pins import BREAK, KINDS, Draft, Pins, copied, pins_for, shop_for
from scc_kit.repair.remainder import Remainder
from scc_kit.repair.times import Timed, timed
from scc_kit.repair.unavoidable import Harm, Unavoidable
from scc_kit.search.run import CLOSE
from scc_kit.timing.shop import MAKESPAN_TERM, WAITING_TERM

STRICT = np.full(KINDS, np.inf)
EXCESS = 1e3  # what missing a limit by one unit of time costs the engine, in units of all the weights
LIMIT_OVER_BREAK = 8.0  # how much dearer the same excess is on any other limit than as a gap in a cast
TIE_BREAK = 1e-6  # as a share of the smallest weight in use


class Repair(NamedTuple):
    draft: Draft
    times: Timed
    harm: Harm  # beyond what is unavoidable one by one
    cost: float  # the objective, and the price of the change


class Judge:
    """Keeps the best repair that it is offered: by harm, then by cost, and then by change."""

    def __init__(self, remainder: Remainder, change_price: float) -> None:
        self.remainder = remainder
        self.shop = shop_for(remainder)
        self.pins = pins_for(remainder, self.shop)
        self.unavoidable = Unavoidable(remainder)
        self.weight = float(self.shop.weights.sum() + change_price) or 1.0
        self.tie_break = TIE_BREAK * float(min(self.shop.weights[self.shop.weights > 0], default=1.0))
        self.strict = Prices(float(change_price), 0.0, STRICT)
        excess = np.where(np.arange(KINDS) == BREAK, 1.0, LIMIT_OVER_BREAK)
        self.lenient = self.strict._replace(excess=EXCESS * self.weight * excess)
        self.best = self.pushed = self._push_later()
        for draft in drafts_from(remainder, self.shop, self.pins, remainder.past.told):
            self.offer(draft)

    def _push_later(self) -> Repair:
        """The machines and orders that the crew was told, with nothing any sooner."""
        pins = self.later_pins()
        drafts = list(drafts_from(self.remainder, self.shop, pins, self.remainder.past.told))
        repairs = [repair for draft in drafts for repair in self._settled(pins, draft)]
        if not repairs or min(repair.harm for repair in repairs).limits:
            repairs += [own for draft in drafts for own in self._settled(pins, one_by_one(self.shop, draft))]
        return min(repairs, key=lambda repair: (repair.harm, repair.cost))

    def later_pins(self) -> Pins:
        told = np.nan_to_num(self.pins.told_start)[:, None]
        return self.pins._replace(ready=np.maximum(self.pins.ready, told))

    def offer(self, draft: Draft) -> None:
        for repair in self._settled(self.pins, draft):
            if self._is_better(repair):
                self.best = repair

    def offer_rows(self, rows: Mapping[Key, Entry]) -> None:
        for draft in drafts_from(self.remainder, self.shop, self.pins, rows):
            self.offer(draft)

    def joined(self, draft: Draft) -> Draft:
        """A draft in which a break was taken back, with that cast on one caster again, and in one run."""
        if timed(self.shop, self.pins, draft, self.lenient).objective < math.inf:
            return draft
        rows = open_rows(self.remainder, self.best.draft.machine, self.best.times)
        breaks = {name for name, own in zip(self.remainder.jobs, draft.lifted[BREAK], strict=True) if own}
        return Sketch(self.remainder, self.shop, self.pins, rows).draft(breaks)._replace(lifted=draft.lifted)

    def _is_better(self, repair: Repair) -> bool:
        best = self.best
        if repair.harm != best.harm:
            return repair.harm < best.harm
        if abs(repair.cost - best.cost) > CLOSE:
            return repair.cost < best.cost
        return self.tidy(repair).change < self.tidy(best).change - CLOSE

    def tidy(self, repair: Repair, pins: Pins | None = None) -> Timed:
        """Among a repair's best times, those nearest to what was told, and then with the least waiting."""
        weights = self.shop.weights.copy()
        weights[[MAKESPAN_TERM, WAITING_TERM]] += self.tie_break / 16
        prices = self.strict._replace(tie_break=self.tie_break)
        times = timed(self.shop._replace(weights=weights), pins or self.pins, repair.draft, prices)
        return times if times.is_valid else repair.times

    def _settled(self, pins: Pins, draft: Draft) -> Iterator[Repair]:
        """The draft with enough lifted to be valid: once with breaks first, and once with limits first."""
        for breaks_first in (True, False):
            own = copied(draft)
            own.lifted[:] |= self.unavoidable.lifted
            if not self._lift(pins, own, breaks_first):
                return
            self._restore(pins, own)
            times = timed(self.shop, pins, own, self.strict)
            chosen = own.lifted & ~self.unavoidable.lifted
            harm = Harm(int(chosen.sum() - chosen[BREAK].sum()), int(chosen[BREAK].sum()))
            yield Repair(own, times, harm, times.objective + self.strict.change * times.change)
            if not harm.limits:
                return

    def _lift(self, pins: Pins, draft: Draft, breaks_first: bool) -> bool:
        """Lifts what the draft misses, until it is valid. Returns False if its orders deadlock."""
        while not (times := timed(self.shop, pins, draft, self.lenient)).is_valid:
            gaps = times.excess[BREAK]
            limits = times.excess > 0
            limits[BREAK] = False
            if times.objective == math.inf or draft.lifted.all():
                return False
            if gaps.any() and (breaks_first or not limits.any()):
                for cast in np.unique(self.shop.cast_of[gaps > 0]):
                    draft.lifted[BREAK, np.argmax(gaps * (self.shop.cast_of == cast))] = True
            else:  # with no limit missed by more than rounding, `_restore` finds the one at fault
                draft.lifted[:] |= limits if limits.any() else True
        return True

    def _restore(self, pins: Pins, draft: Draft) -> None:
        """Takes back each lifted rule that the draft can keep after all, the worst kind first."""
        for kind, charge in np.argwhere(draft.lifted & ~self.unavoidable.lifted)[::-1]:
            draft.lifted[kind, charge] = False
            draft.lifted[kind, charge] = not timed(self.shop, pins, draft, self.strict).is_valid
