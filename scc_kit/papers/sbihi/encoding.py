"""Chromosomes of (k, c) genes for one plan (§5.1): making, judging, repairing and decoding them."""

import math
import struct
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from scc_kit.core.errors import UnsupportedPlan
from scc_kit.core.plan import Plan
from scc_kit.papers.sbihi import decoder
from scc_kit.papers.sbihi.operators import Chromosome, Gene
from scc_kit.papers.sbihi.plant import plant_of, queues
from scc_kit.search.method import require_choice
from scc_kit.timing.engine import optimal_times
from scc_kit.timing.frames import finished_schedule, schedule_frame
from scc_kit.timing.shop import MAKESPAN_TERM, last_ops, shop_of

REFUSED = ("lines", "blocking", "resources", "release times")
MISSED = 1e12  # a chromosome that misses a deadline or the grid ranks behind every valid one
REMEMBERED_GENES = 2_000_000

Order = tuple[int, ...]  # a chromosome as charge numbers


class Member(NamedTuple):
    """A judged chromosome. `objective` is infinite unless it is valid; `cost` also ranks near misses."""

    cost: float
    objective: float
    order: Order
    repaired: bool


class Encoding:
    """The chromosomes of one plan. `genes` maps each gene (k, c) to its charge's name.

    Casters count in row order, leaving out unused ones.

    Args:
        plan: A steel plan without lines, blocking or resources.
        converter_grid: Count a chromosome as valid only if no converter idles, as in (4.5).
        repair: "respace" moves each gene to where its caster needs it. "delay" only starts casts later,
            which is far weaker.
    """

    def __init__(self, plan: Plan, converter_grid: bool = False, repair: str = "respace") -> None:
        require_choice(("respace", "delay"), repair=repair)
        if not isinstance(plan, Plan):
            raise TypeError(f"These chromosomes need a steel plan, not {type(plan).__name__}.")
        if not isinstance(converter_grid, bool | np.bool_):
            raise ValueError(f"converter_grid must be True or False, not {converter_grid!r}.")
        if features := sorted(plan.features() & set(REFUSED)):
            raise UnsupportedPlan(f"These chromosomes cannot describe a plan with {', '.join(features)}.")
        self.plan, self._shop = plan, shop_of(plan)
        self._plant = plant_of(plan)._replace(grid=bool(converter_grid))
        self._respaces = repair == "respace"
        self._needs_engine = bool(
            np.delete(self._shop.weights, MAKESPAN_TERM).any() or len(self._shop.windows)
        )
        if converter_grid and self._needs_engine:
            raise UnsupportedPlan("converter_grid needs a plan with no downtime and only a makespan weight.")
        loose = [charge.name for charge in plan.charge.values() if charge.cast is None]
        self.genes: dict[Gene, str] = {
            (k, c): name
            for k, names in enumerate([loose, *queues(plan).values()])
            for c, name in enumerate(names, 1)
        }
        number = {name: index for index, name in enumerate(plan.charge)}
        self._number = {gene: number[name] for gene, name in self.genes.items()}
        self._gene = sorted(self._number, key=self._number.__getitem__)
        self._in_order = np.array(list(self._number.values()), np.int64)
        self._queues = [np.array([number[name] for name in names]) for names in queues(plan).values()]
        self._makespan_weight = plan.weights["makespan"]
        self._pack = struct.Struct(f"{len(number)}q").pack  # faster than np.array
        self._judged: dict[Order, Member] = {}

    def first(self) -> Chromosome:
        """chromosome(1): every caster runs flat out, and charges are made in the order they are needed.

        Charges without a cast come by deadline, then by due date. The result is repaired.
        """
        shop = self._shop
        urgency = np.lexsort((np.nan_to_num(shop.due, nan=math.inf), shop.deadline))
        spread = np.argsort(urgency) * self._plant.pace
        return self.chromosome(self._by_casting_time(self._plant.fastest, 0 * spread, spread).order)

    def random(self, rng: np.random.Generator) -> Chromosome:
        """Gener(): as `first`, with a random speed and a random delay for each cast."""
        return self.chromosome(self.random_member(rng).order)

    def random_member(self, rng: np.random.Generator) -> Member:
        """`random`, already judged."""
        plant = self._plant
        speed, pause, place = rng.random((3, len(self._gene)))
        casting = plant.fastest + speed[plant.opener] * (plant.slowest - plant.fastest)
        opens = plant.opener == np.arange(len(place))
        return self._by_casting_time(casting, opens * pause * plant.slowest, place * plant.pace * len(place))

    def serial_member(self, rng: np.random.Generator) -> Member:
        """A weak Gener(): the converters make one whole cast at a time, for the casters in a random order."""
        opener, place = self._plant.opener, rng.random(len(self._gene))
        for queue in self._queues:
            openers = queue[opener[queue] == queue]
            place[openers] = np.sort(place[openers])
        return self._in_order_of(place[opener])

    def is_valid(self, chromosome: Sequence[Gene]) -> bool:
        """Whether it holds every gene once, in casting order, and has a timetable that keeps every rule."""
        return self.objective(chromosome) < math.inf

    def objective(self, chromosome: Sequence[Gene]) -> float:
        """The objective of the chromosome as it stands: infinite if it is not valid."""
        genes = _as_tuple(chromosome)
        return math.inf if self._fault(genes) else self.judge(self.order(genes), repair=False).objective

    def repair(self, chromosome: Sequence[Gene]) -> Chromosome:
        """Renumbers, respaces and delays casts, as far as needed to resolve a conflict of rules."""
        return self.chromosome(self.judge(self.order(chromosome)).order)

    def schedule(self, chromosome: Sequence[Gene]) -> pd.DataFrame:
        """The schedule of a valid chromosome."""
        if self.judge(self.order(chromosome), repair=False).objective == math.inf:
            raise ValueError("This chromosome has no valid timetable. Repair it first.")
        if self._plant.grid:
            return self.earliest(chromosome)
        order = np.array(self.order(chromosome), np.int64)
        return finished_schedule(self.plan, decoder.earliest(self._plant, order)[0], self._operations(order))

    def earliest(self, prefix: Sequence[Gene]) -> pd.DataFrame:
        """The earliest times of a valid chromosome's first genes, before downtime and other terms count."""
        genes = _as_tuple(prefix)
        order = np.array([self._number.get(gene, decoder.NONE) for gene in genes], np.int64)
        if decoder.NONE in order or not decoder.in_casting_order(self._plant.before, order):
            raise ValueError("These are not the first genes of a chromosome in casting order.")
        machine, _, time, conflict, _ = decoder.earliest(self._plant, order)
        if conflict != decoder.NONE:
            raise ValueError("These genes have no valid timetable.")
        end = time[: len(machine)]
        start = end - self._shop.min_time[np.arange(len(machine)), machine]
        start[last_ops(self._shop)] = time[len(machine) :]
        return schedule_frame(self.plan, machine, start, end)

    def order(self, chromosome: Sequence[Gene]) -> Order:
        """The chromosome as charge numbers. Raises ValueError unless it holds every gene once."""
        if fault := self._fault(genes := _as_tuple(chromosome)):
            raise ValueError(fault)
        return tuple(map(self._number.__getitem__, genes))

    def chromosome(self, order: Order) -> Chromosome:
        """The genes of these charge numbers."""
        return tuple(map(self._gene.__getitem__, order))

    def judge(self, order: Order, repair: bool = True) -> Member:
        """Decodes a chromosome, or recalls what it gave before.

        Args:
            order: The chromosome as charge numbers.
            repair: Whether to repair it if it is not valid.
        """
        member = self._judged.get(order)
        if member is not None and (repair or not member.repaired):
            return member
        charges = np.frombuffer(self._pack(*order), np.int64).copy()
        if decoder.in_casting_order(self._plant.before, charges):
            member = self._member(charges, repair, order)
        elif repair:
            positions = np.argsort(charges)
            for queue in self._queues:  # `renumber`, on charge numbers
                charges[np.sort(positions[queue])] = queue
            member = self.judge(tuple(charges.tolist()))._replace(repaired=True)
        else:
            member = Member(math.inf, math.inf, order, False)
        if repair or member.cost < math.inf:
            if len(self._judged) * len(order) > REMEMBERED_GENES:
                self._judged.clear()
            self._judged[order] = member
        return member

    def _member(self, charges: np.ndarray, repair: bool, order: Order | None = None) -> Member:
        mend = repair and self._respaces
        charges, machine, makespan, excess, repaired = decoder.evaluate(self._plant, charges, mend)
        if repair and not mend and makespan == math.inf:
            decoder.delay_casts(self._plant, charges)
            return self._member(charges, repair=False)._replace(repaired=True)
        if repaired or order is None:
            order = tuple(charges.tolist())
        if makespan == math.inf:
            return Member(math.inf, math.inf, order, repaired)
        if excess > decoder.SLIGHT:
            return Member(MISSED * (1 + excess), math.inf, order, repaired)
        objective = self._makespan_weight * makespan
        if self._needs_engine:
            objective = optimal_times(self._shop, machine, self._operations(charges)).objective
        return Member(objective, objective, order, repaired)

    def _by_casting_time(self, casting: np.ndarray, delay: np.ndarray, loose: np.ndarray) -> Member:
        key, plant = loose.copy(), self._plant
        for charges in self._queues:
            key[charges] = np.cumsum((casting + plant.setup + delay)[charges])
            key[charges] = np.maximum.accumulate(key[charges] - casting[charges])  # against rounding
        return self._in_order_of(key)

    def _in_order_of(self, key: np.ndarray) -> Member:
        return self._member(self._in_order[np.argsort(key[self._in_order], kind="stable")], True)

    def _operations(self, order: np.ndarray) -> np.ndarray:
        return np.argsort(np.argsort(order)[self._shop.charge_of], kind="stable")

    def _fault(self, genes: Chromosome) -> str | None:
        if unknown := [gene for gene in genes if gene not in self.genes]:
            return f"The chromosome holds {unknown[0]!r}, which is not a gene of this plan."
        if missing := sorted(self.genes.keys() - set(genes)):
            return f"The chromosome lacks gene {missing[0]}."
        if len(genes) > len(self.genes):
            return f"The chromosome repeats gene {next(gene for gene in genes if genes.count(gene) > 1)}."
        return None


def _as_tuple(chromosome: Sequence[Gene]) -> Chromosome:
    try:
        genes = tuple((k, c) for k, c in chromosome)
        hash(genes)
    except (TypeError, ValueError):
        raise ValueError(f"A chromosome is a sequence of (k, c) pairs, not {chromosome!r:.80}.") from None
    return genes
