"""The regeneration GA (Figures 5, 7 and 8)."""

import math
from array import array
from collections.abc import Callable
from functools import partial
from operator import attrgetter

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from scc_kit.core.plan import Plan
from scc_kit.papers.sbihi import operators
from scc_kit.papers.sbihi.encoding import REFUSED, Encoding, Member, Order
from scc_kit.papers.sbihi.operators import MUTATIONS, Crossover, Mutation
from scc_kit.search.genetic import diversity, roulette
from scc_kit.search.method import Method, require_choice, require_functions, require_share, require_whole
from scc_kit.search.run import CLOSE, Run

KEPT, MUTATED = 1 / 4, 5 / 8  # a regeneration keeps the best quarter, and mutates up to five eighths
TRIES_FOR_A_NEW_MEMBER = 3

by_cost = attrgetter("cost")


def paper_fitness(objectives: np.ndarray) -> np.ndarray:
    """f of §5.1, for each of the makespans."""
    return 1 / (1 + objectives)


def relative_fitness(objectives: np.ndarray) -> np.ndarray:
    """Not the paper's: measured from the population's best, so that a few minutes matter."""
    return 1 / (1 + objectives - objectives.min())


class Breeder:
    """Makes members for one run, and offers every one of them to it."""

    def __init__(
        self,
        plan: Plan,
        run: Run,
        converter_grid: bool = False,
        start: str = "paced",
        repair: str = "respace",
    ) -> None:
        require_choice(("paced", "serial"), start=start)
        self.encoding = encoding = Encoding(plan, converter_grid, repair)
        self.run = run
        self.genes = len(plan.charge)
        self.newcomer = encoding.random_member if start == "paced" else encoding.serial_member
        self.crossover: Callable[..., Order] = operators.crossover
        self.mutations: list[Callable[..., Order]] = list(MUTATIONS.values())
        if any(len(cast.casters) > 1 for cast in plan.cast.values()):
            run.notes.append("Blank casters were chosen by balancing the load.")
        if plan.free_cast_order:
            run.notes.append("The casts keep their row order; 'sa-ga-tl' and 'best' search other orders.")
        first = encoding.order(encoding.first()) if start == "paced" else self.newcomer(run.rng).order
        self.first = self.judge(first)

    def use(self, crossover: Crossover | None, mutation: Mutation | None) -> None:
        """A reader's own operators get (k, c) genes, and what they return is checked."""
        order, genes = self.encoding.order, self.encoding.chromosome
        if crossover is not None:
            self.crossover = lambda first, second, cut: order(crossover(genes(first), genes(second), cut))
        if mutation is not None:
            self.mutations = [lambda child, i, j: order(mutation(genes(child), i, j))]

    def offer(self, member: Member) -> Member:
        if self.run.offer(member.objective, partial(self._schedule, member.order)):
            self.run.details["chromosome"] = self.encoding.chromosome(member.order)
        return member

    def _schedule(self, order: Order) -> pd.DataFrame:
        return self.encoding.schedule(self.encoding.chromosome(order))

    def judge(self, order: Order, repair: bool = True) -> Member:
        return self.offer(self.encoding.judge(order, repair))

    def mutate(self, order: Order) -> Order:
        kind, i, j = self.run.rng.random(3).tolist()
        return self.mutations[int(kind * len(self.mutations))](
            order, int(i * self.genes), int(j * self.genes)
        )

    def mutate_each_gene(self, order: Order, rate: float) -> Order:
        """§5.2.2: each gene has its own chance to move to a random position."""
        rng, (move,) = self.run.rng, self.mutations
        for gene in [order[i] for i in np.flatnonzero(rng.random(self.genes) < rate)]:
            order = move(order, order.index(gene), int(rng.random() * self.genes))
        return order

    def fill(self, members: list[Member], size: int) -> list[Member]:
        """Gener(), Figure 5. A tiny plan has too few chromosomes, so a repeat is accepted in the end."""
        present = {member.order for member in members}
        while len(members) < size and not self.run.stopped:
            for _ in range(TRIES_FOR_A_NEW_MEMBER):
                member = self.newcomer(self.run.rng)
                if member.order not in present:
                    break
            present.add(member.order)
            members.append(self.offer(member))
        return members

    def improve(self, member: Member, swaps: int) -> Member:
        """Find_Fittest(): swaps random neighbours, and keeps each swap that is valid and no worse."""
        for i in self.run.rng.integers(self.genes - 1, size=swaps).tolist() if self.genes > 1 else []:
            (caster, _), (other, _) = self.encoding.chromosome(member.order[i : i + 2])
            if (caster != other or caster == 0) and not self.run.stopped:
                neighbour = self.judge(operators.swap(member.order, i, i + 1), repair=False)
                member = min(neighbour, member, key=by_cost)
        return member

    def regenerate(self, members: list[Member]) -> list[Member]:
        """Regeneration(), Figure 8."""
        size, ranked = len(members), sorted(members, key=by_cost)
        members = ranked[: max(1, int(KEPT * size))]
        for member in ranked[len(members) : int(MUTATED * size)]:
            if not self.run.stopped:
                members.append(self.judge(self.mutate(member.order)))
        return self.fill(members, size)


def _wheel(fitness: Callable[[np.ndarray], ArrayLike], members: list[Member]) -> np.ndarray:
    """The width of each member's slice. One without a timetable has none."""
    costs, widths = np.array([member.cost for member in members]), np.zeros(len(members))
    if (timed := np.isfinite(costs)).any():
        values = np.asarray(fitness(costs[timed]), dtype=float)
        if values.shape != (timed.sum(),) or not (np.isfinite(values) & (values >= 0)).all():
            raise ValueError("fitness must return a finite number of at least 0 for each objective.")
        widths[timed] = values
    return widths


def _log(run: Run, generation: int, members: list[Member], repaired: float, regenerated: bool) -> None:
    valid = [member.objective for member in members if member.objective < math.inf] or [math.inf]
    run.details.setdefault("best_by_generation", []).append(run.details.get("chromosome"))
    run.log(
        generation,
        fittest=min(valid),
        mean=sum(valid) / len(valid),
        diversity=diversity([array("h", member.order) for member in members]),
        repaired=repaired,
        regenerated=regenerated,
    )


def rga(
    plan: Plan,
    run: Run,
    generations: int = 150,
    population: int = 50,
    crossover_rate: float = 0.8,
    mutation_rate: float = 0.03,
    max_count: int | None = 25,
    swaps: int = 20,
    converter_grid: bool = False,
    crossover: Crossover | None = None,
    mutation: Mutation | None = None,
    fitness: Callable[[np.ndarray], ArrayLike] = paper_fitness,
    mutation_per: str = "child",
    start: str = "paced",
    repair: str = "respace",
) -> None:
    """Figure 7, with the defaults of Table 9.

    Args:
        generations: How many generations to breed (G).
        population: The members of a generation (size).
        crossover_rate: The chance that a child has two parents (π_χ).
        mutation_rate: The chance of a mutation (π_μ), for each child or for each gene.
        max_count: The generations without a new best that trigger a regeneration (maxCount). None gives
            the plain GA.
        swaps: The neighbours that the local search, Find_Fittest(), tries in each generation.
        converter_grid: Accept only schedules in which no converter idles, as in (4.5).
        crossover: `crossover(first, second, cut)`, in place of the paper's.
        mutation: `mutation(chromosome, i, j)`, in place of the paper's.
        fitness: `fitness(objectives)` gives the width of each member's slice of the wheel (f).
        mutation_per: "child" gives each child one chance of an exchange, a swap or a shift, as in Figure 7.
            "gene" gives each of its genes a chance of a shift, as in §5.2.2.
        start: How the first population and a regeneration's newcomers are made. "paced" follows the
            casters' speed. "serial" makes one whole cast at a time, which is far weaker.
        repair: "respace" moves each gene to where its caster needs it. "delay" only starts casts later,
            which is far weaker.
    """
    require_whole(0, generations=generations, swaps=swaps)
    require_whole(1, population=population, max_count=1 if max_count is None else max_count)
    require_share(crossover_rate=crossover_rate, mutation_rate=mutation_rate)
    require_choice(("child", "gene"), mutation_per=mutation_per)
    own = {"crossover": crossover, "mutation": mutation}  # None stands for the paper's
    require_functions(fitness=fitness, **{name: given for name, given in own.items() if given is not None})

    breeder, rng = Breeder(plan, run, converter_grid, start, repair), run.rng
    if mutation_per == "gene":
        breeder.mutations = [operators.shift]
    breeder.use(crossover, mutation)
    members = breeder.fill([breeder.first], population)  # Gener()
    record, counter = min(members, key=by_cost).cost, 0
    _log(run, 0, members, 0.0, False)
    for generation in run.iterations(generations):
        parents = roulette(_wheel(fitness, members), rng.random((population, 2))).tolist()
        cuts = rng.integers(1, max(2, breeder.genes), population).tolist()
        chances = rng.random((population, 2)).tolist()
        children = []
        for (first, second), cut, (to_cross, to_mutate) in zip(parents, cuts, chances, strict=True):
            child = members[first].order
            if to_cross < crossover_rate:
                child = breeder.crossover(child, members[second].order, cut)
            if mutation_per == "gene":
                child = breeder.mutate_each_gene(child, mutation_rate)
            elif to_mutate < mutation_rate:
                child = breeder.mutate(child)
            children.append(breeder.judge(child))  # Repair() and Eval()
            if run.stopped:
                break
        members = sorted(children, key=by_cost)
        repaired = sum(member.repaired for member in members) / len(members)
        members[0] = breeder.improve(members[0], swaps)  # Find_Fittest()
        counter = 0 if members[0].cost < record - CLOSE else counter + 1
        if regenerated := counter == max_count:
            members, counter = breeder.regenerate(members), 0
        record = min(record, min(members, key=by_cost).cost)
        _log(run, generation, members, repaired, regenerated)
    if run.best == math.inf:
        other = "converter_grid=False" if converter_grid else "method 'best' or 'milp'"
        run.notes.append(f"No chromosome that was tried keeps every rule. Try {other}.")


RGA = Method("rga", rga, refuses=REFUSED)
