"""Chromosomes of (k, c) genes for one plan (§5.1): making, judging, repairing and decoding them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from scc_kit.core.errors import UnsupportedPlan
from scc_kit.core.plan import Plan
from scc_kit.papers.sbihi import decoder
from scc_kit.papers.sbihi.operators import Chromosome, Gene, renumber
from scc_kit.papers.sbihi.plant import plant_of, queues
from scc_kit.timing.engine import optimal_times
from scc_kit.timing.frames import finished_schedule, schedule_frame
from scc_kit.timing.shop import shop_of

REFUSED = ("lines", "blocking", "resources")
MISSED = 1e12  # a chromosome that misses a deadline or the grid ranks behind every valid one
REMEMBERED_GENES = 2_000_000


class Member(NamedTuple):
    """A judged chromosome. `objective` is infinite unless it is valid; `cost` also ranks near misses."""

    cost: float
    objective: float
    chromosome: Chromosome
    order: np.ndarray
    repaired: bool


class Encoding:
    """`genes` maps each gene to its charge's name. Casters count in row order, leaving out unused ones."""

    def __init__(self, plan: Plan, converter_grid: bool = False) -> None:
        if features := sorted(plan.features() & set(REFUSED)):
            raise UnsupportedPlan(f"These chromosomes cannot describe a plan with {', '.join(features)}.")
        self.plan, self._shop = plan, shop_of(plan)
        self._plant = plant_of(plan)._replace(grid=bool(converter_grid))
        self._needs_engine = bool(self._shop.weights[1:].any() or len(self._shop.windows))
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
        self._judged: dict[Chromosome, Member] = {}

    def first(self) -> Chromosome:
        """chromosome(1): every caster runs flat out, and charges are made in the order they are needed.

        Charges without a cast come by deadline, then by due date. The result is repaired.
        """
        shop = self._shop
        urgency = np.lexsort((np.nan_to_num(shop.due, nan=math.inf), shop.deadline))
        spread = np.argsort(urgency) * self._plant.pace
        return self._by_casting_time(self._plant.fastest, np.zeros(len(spread)), spread).chromosome

    def random(self, rng: np.random.Generator) -> Chromosome:
        """Gener(): as `first`, with a random speed and a random delay for each cast."""
        return self.random_member(rng).chromosome

    def random_member(self, rng: np.random.Generator) -> Member:
        plant = self._plant
        speed, pause, place = rng.random((3, len(self._gene)))
        casting = plant.fastest + speed[plant.opener] * (plant.slowest - plant.fastest)
        opens = plant.opener == np.arange(len(place))
        return self._by_casting_time(casting, opens * pause * plant.slowest, place * plant.pace * len(place))

    def is_valid(self, chromosome: Sequence[Gene]) -> bool:
        """Whether it holds every gene once, in casting order, and has a timetable that keeps every rule."""
        return self.objective(chromosome) < math.inf

    def objective(self, chromosome: Sequence[Gene]) -> float:
        """The objective of the chromosome as it stands: infinite if it is not valid."""
        genes = _as_tuple(chromosome)
        return math.inf if self._fault(genes) else self.judge(genes, repair=False).objective

    def repair(self, chromosome: Sequence[Gene]) -> Chromosome:
        """A valid chromosome is kept. Any other is renumbered, respaced, and has casts delayed until it fits."""
        return self.judge(chromosome).chromosome

    def schedule(self, chromosome: Sequence[Gene]) -> pd.DataFrame:
        """The schedule of a valid chromosome."""
        genes = _as_tuple(chromosome)
        if (member := self.judge(genes, repair=False)).objective == math.inf:
            raise ValueError("This chromosome has no valid timetable. Repair it first.")
        if self._plant.grid:
            return self.earliest(genes)
        machine = decoder.earliest(self._plant, member.order)[0]
        return finished_schedule(self.plan, machine, self._operations(member.order))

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
        start[self._shop.first_op[1:] - 1] = time[len(machine) :]
        return schedule_frame(self.plan, machine, start, end)

    def checked(self, chromosome: Sequence[Gene]) -> Chromosome:
        """The chromosome as a tuple. Raises ValueError unless it holds every gene once."""
        if fault := self._fault(genes := _as_tuple(chromosome)):
            raise ValueError(fault)
        return genes

    def judge(self, chromosome: Sequence[Gene], repair: bool = True) -> Member:
        """The chromosome with its objective. Raises ValueError unless it holds every gene once."""
        try:
            member = self._judged.get(chromosome)  # type: ignore[arg-type]
        except TypeError:  # a list, or lists for genes
            return self.judge(_as_tuple(chromosome), repair)
        if member is None or (member.repaired and not repair):
            genes = chromosome if isinstance(chromosome, tuple) else _as_tuple(chromosome)
            member = self._judge(genes, repair)
            if repair:
                if len(self._judged) * len(genes) > REMEMBERED_GENES:
                    self._judged.clear()
                self._judged[genes] = member
        return member

    def _judge(self, genes: Chromosome, repair: bool) -> Member:
        try:
            order = np.fromiter(map(self._number.__getitem__, genes), np.int64, len(genes))
        except KeyError:
            raise ValueError(self._fault(genes)) from None
        if len(order) == len(self._gene) and decoder.in_casting_order(self._plant.before, order):
            return self._member(order, repair, genes)
        if fault := self._fault(genes):
            raise ValueError(fault)
        if repair:
            return self._judge(renumber(genes), True)._replace(repaired=True)
        return Member(math.inf, math.inf, genes, order, False)

    def _member(self, order: np.ndarray, repair: bool, genes: Chromosome | None = None) -> Member:
        order, machine, makespan, excess, repaired = decoder.evaluate(self._plant, order, repair)
        if repaired or genes is None:
            genes = tuple(map(self._gene.__getitem__, order.tolist()))
        if makespan == math.inf:
            return Member(math.inf, math.inf, genes, order, repaired)
        objective = float(self._shop.weights[0]) * makespan
        if excess > decoder.SLIGHT:
            return Member(MISSED * (1 + excess), math.inf, genes, order, repaired)
        if self._needs_engine:
            objective = optimal_times(self._shop, machine, self._operations(order)).objective
        return Member(objective, objective, genes, order, repaired)

    def _by_casting_time(self, casting: np.ndarray, delay: np.ndarray, loose: np.ndarray) -> Member:
        key, plant = loose.copy(), self._plant
        for charges in self._queues:
            key[charges] = np.cumsum((casting + plant.setup + delay)[charges])
            key[charges] = np.maximum.accumulate(key[charges] - casting[charges])  # against rounding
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
