"""Runs the annealing chains of `best` side by side, in short slices, and cools them over the run's budget."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from scc_kit.core.plan import Plan
from scc_kit.search.annealing import anneal, new_chain
from scc_kit.search.construct import offer_genes
from scc_kit.search.genes import Genes, copied
from scc_kit.search.run import CLOSE, Run
from scc_kit.timing.shop import shop_of

HOT, COLD = 0.1, 0.005  # temperatures, as shares of the mean casting time
MOVES_IN_A_COOLING = 8000  # for each charge; with more time than that, it is better to heat up again
SLICES = 60  # in a cooling, at least
SLICE_SECONDS = 0.04  # between two looks at the clock
SLICE_WORK = 400_000  # operations placed in a slice, when the budget is in evaluations
EXACT_FROM = (0.5, 0.0)  # the share of a cooling from which each chain calls the timing engine


class Annealer:
    def __init__(self, plan: Plan, run: Run, genes: Genes, chains: int) -> None:
        self.plan, self.run, self.shop = plan, run, shop_of(plan)
        self.genes, self.objective = genes, run.best  # the best so far; each cooling starts from them
        self.scale = float(self.shop.time[self.shop.first_op[1:] - 1].min(axis=1).mean()) or 1.0
        self.generators = run.rng.spawn(chains)
        self.coolings = 0
        self.strictness = 1.0

    def cool_to_the_end(self) -> None:
        while not (self.run.stopped or self.run.proved):
            self.cool(1.0, MOVES_IN_A_COOLING * len(self.plan.charge))

    def nearest_miss(self) -> Genes:
        return self.genes

    def cool(self, share: float, moves: int) -> None:
        """Cools once, over `moves` moves of each chain or `share` of the budget that is left."""
        run, count = self.run, len(self.generators)
        if run.max_evaluations is not None:
            moves = min(moves, math.ceil(share * (run.max_evaluations - run.evaluations) / count))
        started, seconds = run.seconds, share * run.seconds_left
        chains = [new_chain(self.shop, self.genes) for _ in range(count)]
        records = [math.inf] * count
        exact_from = [EXACT_FROM[(index + self.coolings + 1) % len(EXACT_FROM)] for index in range(count)]
        done, cooled, size = 0, 0.0, 1
        with ThreadPoolExecutor(count) as pool:
            while cooled < 1 and not (run.stopped or run.proved):
                temperature = self.scale * self.shop.weights.max() * HOT * (COLD / HOT) ** cooled
                began = run.seconds
                slices = [
                    (self.shop, chain, size, temperature, cooled >= since, self.scale, self.strictness, rng)
                    for chain, since, rng in zip(chains, exact_from, self.generators, strict=True)
                ]
                # The first slice may compile the kernel, which only one thread should do.
                spread = pool.map if done and count > 1 else map
                outcomes = list(spread(lambda arguments: anneal(*arguments), slices))
                for index, (score, _) in enumerate(outcomes):
                    if score < records[index] - CLOSE:
                        records[index] = score
                        self._offer(chains[index].record)
                if run.best == math.inf:
                    self.genes = copied(chains[int(np.argmin(records))].genes)
                run.evaluations += size * count
                done += size
                cooled = max(done / moves, (run.seconds - started) / seconds if seconds else 1.0)
                if run.best < run.history[-1]["best"] - CLOSE or cooled >= 1:
                    run.log(len(run.history), temperature=temperature)
                run.show_progress()
                if run.max_evaluations is None:
                    size = min(4 * size, round(size * SLICE_SECONDS / max(run.seconds - began, 1e-6)))
                else:
                    size = SLICE_WORK // len(self.shop.charge_of)
                size = max(1, min(size, max(moves // SLICES, 20), moves - done))
        self.coolings += 1

    def _offer(self, genes: Genes) -> None:
        evaluations = self.run.evaluations
        objective = offer_genes(self.plan, self.run, genes)
        self.run.evaluations = evaluations  # the chain has counted it
        if objective < self.objective:
            self.genes, self.objective = copied(genes), objective
