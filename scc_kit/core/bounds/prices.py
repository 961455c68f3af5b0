"""What casts cost each other where due dates count: a Lagrangian bound.

Each minute of each machine gets a price, and may be used by any number of charges that pay it. Every cast is
then scheduled alone, by dynamic programming. The casts' costs, less the price of all minutes, are a bound
whatever the prices. Raising them where casts collide raises the bound.

Time runs in whole units, so it needs whole, fixed casting times. Other times are rounded to the safe side.
"""

import math
from dataclasses import dataclass

import numpy as np

from scc_kit.core.bounds.heads_tails import Batch, HeadsAndTails
from scc_kit.core.parts import Charge
from scc_kit.core.plan import Plan, ways_on

ROUNDS = 60
MOST_CELLS = 1_200_000  # a round's work: a row of times for each machine of each step
ROW_OVERHEAD = 1500  # cells that take as long as starting on a row
LEAST_SHARE = 0.05  # of the newest overbooking in the direction; the older ones damp its zigzag
GROW = 1.25  # the step, after a gain
SHRINK = 0.85
PRICE_GRAIN = 2.0**-10  # sums of such prices are exact, so every machine breaks ties alike


@dataclass(frozen=True)
class Use:
    """A step on one machine."""

    row: int  # of the prices
    opens: int
    length: int


@dataclass(frozen=True)
class Leg:
    """A step before the casting, and the way to the next."""

    uses: list[Use]
    travel: int
    slack: int  # how much longer the step and the way can take without any waiting


Trail = list[tuple[np.ndarray, np.ndarray]]  # for each leg, the cost by use and end, and by end alone


def priced_bound(shortest: HeadsAndTails) -> float:
    """A bound on the weighted waiting, earliness and tardiness, or 0 if the plan is not suited."""
    if not (horizon := _horizon(shortest)):
        return 0.0
    market = Market(shortest, horizon)
    prices = np.zeros((len(market.rows), horizon))
    best, direction = market.clear(prices)
    if direction.max() <= 0:
        return best
    hoped = 2 * market.mean_casting * shortest.plan.weights["tardiness"]  # the gain that a step aims at
    for done in range(ROUNDS):
        change = np.where(prices > 0, direction, np.maximum(direction, 0.0))
        trial = np.maximum(0.0, prices + hoped * change / max(np.square(change).sum(), 1.0))
        trial = np.round(trial / PRICE_GRAIN) * PRICE_GRAIN
        value, excess = market.clear(trial)
        direction += max(LEAST_SHARE, 1 / (done + 2)) * (excess - direction)
        hoped *= GROW if value > best else SHRINK
        if value > best:
            best, prices = value, trial
    return best


def _horizon(shortest: HeadsAndTails) -> int:
    """A time by which any cast can end with all its charges late, or 0 if the bound does not apply."""
    plan = shortest.plan
    charges = plan.charge.values()
    castings = [option for charge in charges for option in charge.steps[-1].options.values()]
    fixed = all(1 <= option.min_time == option.max_time == round(option.time) for option in castings)
    if not (fixed and plan.weights["tardiness"]) or "transfers" in plan.features():
        return 0
    horizon = 0.0
    for batch in shortest.batches():
        end = 0.0
        for name in batch.charges:
            casting = max(shortest.casting[name].values())
            end = max(end + casting, plan.charge[name].due or 0.0, shortest.earliest_end(name))
        horizon = max(horizon, end)
    horizon += 2 * max(option.time for option in castings) + _least_setup(plan)
    rows = sum(len(step.options) for charge in charges for step in charge.steps)
    return math.ceil(horizon) if rows * (horizon + ROW_OVERHEAD) <= MOST_CELLS else 0


def _least_setup(plan: Plan) -> int:
    return math.floor(min([*(cast.setup for cast in plan.cast.values()), *plan.setups.time], default=0))


def _recent_least(costs: np.ndarray, reach: int) -> np.ndarray:
    """The least of each entry and the `reach` entries before it. It overwrites `costs`."""
    covered = 0
    while shift := min(covered + 1, reach - covered):
        costs[shift:] = np.minimum(costs[shift:], costs[:-shift])
        covered += shift
    return costs


class Market:
    """Schedules each batch alone, against prices for the minutes before `horizon`."""

    def __init__(self, shortest: HeadsAndTails, horizon: int) -> None:
        self.plan = shortest.plan
        self.batches = shortest.batches()
        self.casting = {
            name: {m: int(time) for m, time in by.items()} for name, by in shortest.casting.items()
        }
        self.mean_casting = float(np.mean([min(by.values()) for by in self.casting.values()]))
        self.setup = _least_setup(self.plan)
        self.times = np.arange(horizon + 1.0)
        self.rows: dict[tuple[str, str], int] = {}
        self.legs = {name: self._legs(charge) for name, charge in self.plan.charge.items()}
        self.castings = {
            (batch, caster): self._casting(batch, caster)
            for batch in self.batches
            for caster in batch.casters
        }

    def _use(self, machine: str, length: float, kind: str = "machine") -> Use:
        own = self.plan.machine[machine]
        server = ("line", own.line) if own.line and kind == "machine" else (kind, machine)
        return Use(
            self.rows.setdefault(server, len(self.rows)), math.floor(own.available), math.floor(length)
        )

    def _legs(self, charge: Charge) -> list[Leg]:
        legs = []
        for index in range(len(charge.steps) - 1):
            options = self.plan.options(charge, index)
            travels = [travel for *_, travel in ways_on(self.plan, charge, index)]
            travel = math.floor(min(travels))
            stretch = max(option.max_time - math.floor(option.min_time) for option in options.values())
            slack = min(math.ceil(stretch + max(travels) - travel), len(self.times))
            legs.append(Leg([self._use(m, option.min_time) for m, option in options.items()], travel, slack))
        return legs

    def _casting(self, batch: Batch, caster: str) -> tuple[Use, np.ndarray]:
        """How the batch uses the caster, and its earliness and tardiness for each start that fits."""
        ends = np.cumsum([self.casting[name][caster] for name in batch.charges])
        if self.plan.charge[batch.charges[0]].cast is None:
            use = self._use(caster, ends[-1])
        else:  # a row of its own, as other work may use the caster during a setup
            use = self._use(caster, ends[-1] + self.setup, "casts")
        cost = np.zeros(len(self.times) - use.length)
        for name, end in zip(batch.charges, ends, strict=True):
            if (due := self.plan.charge[name].due) is not None:
                starts = self.times[: len(cost)]
                cost += self.plan.weights["earliness"] * np.maximum(0.0, math.floor(due) - end - starts)
                cost += self.plan.weights["tardiness"] * np.maximum(0.0, starts + end - math.ceil(due))
        return use, cost

    def clear(self, prices: np.ndarray) -> tuple[float, np.ndarray]:
        """The bound at these prices, and by how many charges each minute is overbooked."""
        paid = np.zeros((len(prices), len(self.times)))  # the price of all minutes before each time
        np.cumsum(prices, axis=1, out=paid[:, 1:])
        excess = np.full(prices.shape, -1.0)
        costs = sum(self._schedule(batch, paid, excess) for batch in self.batches)
        return float(costs - paid[:, -1].sum()), excess

    def _schedule(self, batch: Batch, paid: np.ndarray, excess: np.ndarray) -> float:
        """The batch's least cost. Its minutes are added to `excess`."""
        trails: dict[str, Trail] = {name: [] for name in batch.charges}
        ready = {name: self._ready(name, paid, trails[name]) for name in batch.charges}
        offers = []
        for caster in batch.casters:
            use, lateness = self.castings[batch, caster]
            cost = lateness + paid[use.row, use.length :] - paid[use.row, : -use.length]
            cost[: use.opens] = math.inf
            offset = 0
            for name in batch.charges:
                cost += ready[name][offset : offset + len(cost)]
                offset += self.casting[name][caster]
            cost[-1] = lateness[-1]  # stands for every later start, none of which can cost less
            offers.append((float(cost.min()), int(cost.argmin()), caster))
        least, start, caster = min(offers)
        use, lateness = self.castings[batch, caster]
        if start < len(lateness) - 1:
            excess[use.row, start : start + use.length] += 1
            for name in batch.charges:
                self._book(name, start, trails[name], excess)
                start += self.casting[name][caster]
        return least

    def _ready(self, name: str, paid: np.ndarray, trail: Trail) -> np.ndarray:
        """The least cost of bringing a charge to its caster, by the start of its casting."""
        count = len(self.times)
        waited = self.plan.weights["waiting"] * self.times
        ready = np.where(self.times < math.floor(self.plan.charge[name].release), math.inf, 0.0)
        for leg in self.legs[name]:
            by_use = np.full((len(leg.uses), count), math.inf)
            for cost, use in zip(by_use, leg.uses, strict=True):
                starts = slice(use.opens, max(0, count - use.length))
                ends = slice(use.opens + use.length, count)
                cost[ends] = ready[starts] + paid[use.row, ends] - paid[use.row, starts]
            trail.append((by_use, by_end := by_use.min(axis=0)))
            kept = np.minimum.accumulate(by_end - waited) + waited
            ready = np.concatenate([np.full(leg.travel, math.inf), _recent_least(kept, leg.slack)])[:count]
        return ready

    def _book(self, name: str, start: int, trail: Trail, excess: np.ndarray) -> None:
        """Follows the cheapest way back from a casting's start."""
        for leg, (by_use, by_end) in zip(reversed(self.legs[name]), reversed(trail), strict=True):
            latest = start - leg.travel
            waits = np.maximum(0.0, self.times[latest::-1] - leg.slack)
            end = int((by_end[: latest + 1] + self.plan.weights["waiting"] * waits).argmin())
            use = leg.uses[int(by_use[:, end].argmin())]
            start = end - use.length
            excess[use.row, start:end] += 1
