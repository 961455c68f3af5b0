"""Runs the annealing chains of `best` side by side, in short slices, and cools them over the run's budget."""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import cycle, islice
from typing import NamedTuple

import numpy as np

from scc_kit.best.annealing import anneal, new_chain
from scc_kit.best.moves import setups_vary, typical_time
from scc_kit.best.polish import Sequencing, movable, polish
from scc_kit.best.setups import shorten_setups
from scc_kit.core.plan import Plan
from scc_kit.search.run import CLOSE, Run
from scc_kit.search.start import decode, offer_genes, unhurried_genes
from scc_kit.timing.arrays import order_by_start
from scc_kit.timing.backward.genes import Genome, copied
from scc_kit.timing.frames import choices_of, finished_schedule
from scc_kit.timing.shop import shop_of

# First and last temperatures, as shares of what a typical casting time costs.
ANNEALING = 0.3, 0.005
POLISHING = 0.03, 0.001
MOVES_IN_A_COOLING = 3000  # for each charge; with more time than that, it is better to heat up again
POLISH_SHARE = 0.4  # of time and of moves, if every operation could change its machine
PRECISE_MOVES = 40  # for each charge; with fewer, the timing engine only judges the records
ORDERS = 6  # with short setups, tried as starts
SLICES = 60  # in a cooling, at least
RACE_SLICES = 10
SLICE_SECONDS = 0.04  # between two looks at the clock
SLOW_OFFER = 0.01  # seconds; where the engine takes longer to judge a record...
OFFER_SHARE = 0.05  # it gets only this share of the time
SLICE_WORK = 400_000  # operations placed in a slice, when the budget is in evaluations
OPERATIONS_A_SECOND = 5e6  # about what a core places
EXACT_FROM = (0.5, 0.0)  # the share of a cooling from which each chain calls the timing engine


class Heat(NamedTuple):
    """First and last temperatures of a cooling's two parts."""

    annealing: tuple[float, float]
    polishing: tuple[float, float]


class Round(NamedTuple):
    """A round of the race between starts."""

    share: float  # of the budget that is left
    moves: int  # for each charge, in one cooling
    heat: Heat
    survivors: int


RACE = (
    Round(0.4, 500, Heat((3.0, 0.1), (0.1, 0.003)), 12),
    Round(0.45, 1000, Heat((1.0, 0.03), (0.1, 0.003)), 4),
    Round(0.85, 1500, Heat((0.5, 0.02), (0.2, 0.01)), 1),
)
FEWEST_ENTRANTS = 6  # for each chain; with time for fewer, one long cooling is better
Outcome = tuple[float, Genome]  # the best objective of a chain's cooling, and its best genes


def _other_starts(plan: Plan, first: Genome, rng: np.random.Generator) -> Iterator[Genome]:
    shop = shop_of(plan)
    slowed = list(unhurried_genes(plan))
    if not setups_vary(shop):
        yield from slowed
        return
    reordered = copied(first)
    for _ in range(ORDERS):
        shorten_setups(shop, reordered, rng)
        for genes in reordered, *slowed:
            yield copied(genes._replace(sequence=reordered.sequence))


class Annealer:
    def __init__(self, plan: Plan, run: Run, genes: Genome, chains: int) -> None:
        self.plan = plan
        self.run = run
        self.shop = shop_of(plan)
        self.first = genes
        self.genes = genes  # the best so far; each cooling starts from them
        self.objective = run.best
        self.scale = typical_time(self.shop)
        self.movable = movable(self.shop)
        self.generators = run.rng.spawn(chains)
        self.coolings = 0
        self.is_racing = False
        others = _other_starts(plan, genes, run.rng)
        while not (run.stopped or run.proved) and (other := next(others, None)) is not None:
            self._offer(other)

    def cool_to_the_end(self) -> None:
        needed = FEWEST_ENTRANTS * RACE[0].moves * len(self.plan.charge)
        if self.objective < math.inf and self._affordable(RACE[0].share, needed) >= needed:
            self._race()
        while not (self.run.stopped or self.run.proved):
            self.cool(1.0, MOVES_IN_A_COOLING * len(self.plan.charge))

    def _race(self) -> None:
        """Many short, hot coolings, and then longer ones from the best of them.

        Which cast goes first is settled early in a cooling, and no later move can undo it.
        """
        run = self.run
        field = [self.first]
        self.is_racing = True
        for share, moves, heat, survivors in RACE:
            outcomes: list[Outcome] = []
            entrants = cycle(field)
            until = run.seconds + share * run.seconds_left
            most = share * ((run.max_evaluations or math.inf) - run.evaluations) + run.evaluations
            while run.seconds < until and run.evaluations < most and not (run.stopped or run.proved):
                starts = list(islice(entrants, len(self.generators)))
                outcomes += self._cool(starts, 1.0, moves * len(self.plan.charge), heat)
            distinct = {round(objective, 6): genes for objective, genes in outcomes}
            field = [distinct[objective] for objective in sorted(distinct)[:survivors]] or field
        self.is_racing = False

    def cool(self, share: float, moves: int) -> None:
        """Anneals and polishes, for `moves` moves of each chain or `share` of the budget that is left."""
        self._cool([self.genes] * len(self.generators), share, moves, None)

    def _cool(self, starts: list[Genome], share: float, moves: int, heat: Heat | None) -> list[Outcome]:
        precise = self._affordable(share, moves) >= PRECISE_MOVES * len(self.plan.charge)
        polishing = POLISH_SHARE * self.movable.mean() if precise and self.run.best < math.inf else 0.0
        budget = share * (1 - polishing), math.ceil(moves * (1 - polishing))
        heat = heat or self._heat_for(*budget)
        outcomes = self._anneal(starts, *budget, heat.annealing, precise)
        if polishing:
            left = share * polishing / (1 - share * (1 - polishing))
            outcomes = self._polish(outcomes, left, math.ceil(moves * polishing), heat.polishing)
        self.coolings += 1
        return outcomes

    def _heat_for(self, share: float, moves: int) -> Heat:
        """With few moves for each charge, there would be no time to mend what a hot start breaks."""
        budget = self._affordable(share, moves) / (MOVES_IN_A_COOLING * len(self.plan.charge))
        return Heat((max(ANNEALING[0] * math.sqrt(budget), ANNEALING[1]), ANNEALING[1]), POLISHING)

    def _anneal(
        self, starts: list[Genome], share: float, moves: int, temperatures: Sequence[float], precise: bool
    ) -> list[Outcome]:
        chains = [new_chain(self.shop, genes) for genes in starts]
        found = [(math.inf, genes) for genes in starts]

        def work(index: int, size: int, temperature: float, cooled: float) -> float:
            turn = (index + self.coolings + 1) % len(EXACT_FROM)
            exact = precise and (self.is_racing or cooled >= EXACT_FROM[turn])
            rng = self.generators[index]
            return anneal(self.shop, chains[index], size, temperature, exact, self.scale, rng)

        run = self.run
        waiting: dict[int, Genome] = {}
        next_offer = 0.0
        for index, _ in self._records("annealing", work, temperatures, share, moves):
            waiting[index] = copied(chains[index].record)
            if (began := run.seconds) >= next_offer or run.max_evaluations is not None:
                found[index] = self._offer(waiting[index]), waiting.pop(index)
                if (seconds := run.seconds - began) > SLOW_OFFER:
                    next_offer = began + seconds / OFFER_SHARE
        for index, record in waiting.items():
            found[index] = self._offer(record), record
        if self.objective == math.inf:  # carry on from a near miss
            self.genes = copied(chains[self.coolings % len(chains)].genes)
        return found

    def _offer(self, genes: Genome) -> float:
        objective = offer_genes(self.plan, self.run, genes, evaluations=0)
        if objective <= self.objective and objective < math.inf:
            self.genes = genes
            self.objective = objective
        return objective

    def _polish(
        self, annealed: list[Outcome], share: float, moves: int, temperatures: Sequence[float]
    ) -> list[Outcome]:
        found = list(annealed)
        drafts = [self._draft(genes) for _, genes in annealed]
        records = [Sequencing(draft.machine.copy(), draft.start.copy()) for draft in drafts]

        def work(index: int, size: int, temperature: float, cooled: float) -> float:
            state = self.movable, drafts[index], records[index]
            return polish(self.shop, *state, size, temperature, self.scale, self.generators[index])

        for index, objective in self._records("polishing", work, temperatures, share, moves):
            self._offer_sequencing(records[index], objective)
            found[index] = min(objective, annealed[index][0]), annealed[index][1]
        return found

    def _offer_sequencing(self, record: Sequencing, objective: float) -> None:
        machine, start = (array.copy() for array in record)
        finish = partial(finished_schedule, self.plan, machine, order_by_start(start), start)
        self.run.offer(objective, finish, evaluations=0)

    def _draft(self, genes: Genome) -> Sequencing:
        if self.objective == math.inf and self.run.make_schedule:  # the only schedule is not the decoder's
            machine, _, start = choices_of(self.plan, self.run.make_schedule())
            return Sequencing(machine, np.asarray(start))
        placed, start, _ = decode(self.shop, genes)
        return Sequencing(placed.machine, start + 1e-3)

    def _affordable(self, share: float, moves: int) -> float:
        """How many of its `moves` a chain is likely to make within `share` of the budget that is left."""
        run = self.run
        if run.max_evaluations is not None:
            left = run.max_evaluations - run.evaluations
            return min(moves, math.ceil(share * left / len(self.generators)))
        return min(moves, share * run.seconds_left * OPERATIONS_A_SECOND / len(self.shop.charge_of))

    def _records(
        self, phase: str, work: Callable[..., float], temperatures: Sequence[float], share: float, moves: int
    ) -> Iterator[tuple[int, float]]:
        """Calls `work` for each chain and slice. Yields a chain's number and score at each new record."""
        run = self.run
        count = len(self.generators)
        if run.max_evaluations is not None:
            moves = int(self._affordable(share, moves))
        hot, cold = np.array(temperatures) * self.scale * (self.shop.weights.max() or 1.0)
        started = run.seconds
        seconds = share * run.seconds_left
        records = [math.inf] * count
        done = 0
        cooled = 0.0
        size = 1
        slices = RACE_SLICES if self.is_racing else SLICES
        with ThreadPoolExecutor(count) as pool:
            while cooled < 1 and not (run.stopped or run.proved):
                began = run.seconds
                temperature = hot * (cold / hot) ** cooled
                # The first slice may compile the kernel, which only one thread should do.
                spread = pool.map if done and count > 1 else map
                a_slice = partial(work, size=size, temperature=temperature, cooled=cooled)
                for index, score in enumerate(list(spread(a_slice, range(count)))):
                    if score < records[index] - CLOSE:
                        records[index] = score
                        yield index, score
                run.evaluations += size * count
                done += size
                cooled = max(done / moves, (run.seconds - started) / seconds if seconds else 1.0)
                if run.best < run.history[-1]["best"] - CLOSE or cooled >= 1:
                    run.log(len(run.history), phase=phase, temperature=temperature)
                run.show_progress()
                if run.max_evaluations is None:
                    size = min(4 * size, round(size * SLICE_SECONDS / max(run.seconds - began, 1e-6)))
                else:
                    size = SLICE_WORK // len(self.shop.charge_of)
                size = max(1, min(size, max(moves // slices, 20), moves - done))
