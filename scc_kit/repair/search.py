"""The search for a repair: first less harm, then less cost, and last less change."""

import math
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from statistics import fmean

import numpy as np
from joblib import cpu_count

from scc_kit.best.polish import movable
from scc_kit.best.search import MILP_SECONDS, MOST_CHAINS
from scc_kit.repair import moves
from scc_kit.repair.bound import least_objective
from scc_kit.repair.judge import EXCESS, Judge
from scc_kit.repair.moves import Chain, anneal
from scc_kit.repair.network import Prices
from scc_kit.repair.pins import BREAK, Draft, copied
from scc_kit.repair.unavoidable import Harm
from scc_kit.search.run import CLOSE, Run
from scc_kit.timing.shop import NONE

# First and last temperatures, as shares of what a typical casting time costs.
MENDING = 0.3, 0.03
IMPROVING = 0.03, 0.001
CALMING = 0.3, 0.02  # of what it costs as a change
PENALTY = 3.0  # the score of a unit of gap in a cast, in units of all the weights
# Shares of the budget that is left, and the most moves for each open operation.
QUICK = 0.08, 30
MEND = 0.08, 60
COOL = 1.0, 1500
CALM = 1.0, 100
HARM_SHARE = 0.4  # of the whole budget
MILP_SHARE = 0.4  # of the time left
CALM_SHARE = 0.1
SLICES = 30  # in a cooling, at least
SLICE_SECONDS = 0.04  # between two looks at the clock
SLICE_MOVES = 200  # when the budget is in evaluations


class Search:
    """`least_harm`, `least_cost` and `least_objective` are the bounds that it has proved."""

    def __init__(self, judge: Judge, run: Run) -> None:
        self.judge = judge
        self.run = run
        self.by_clock = run.max_evaluations is None
        self.generators = run.rng.spawn(min(MOST_CHAINS, cpu_count()) if self.by_clock else 1)
        self.least_harm = Harm(0, judge.unavoidable.breaks)
        self.least_cost = 0.0
        self.is_open = np.isnan(judge.pins.pinned)
        last_steps = (charge.steps[-1].options.values() for charge in judge.remainder.plan.charge.values())
        self.scale = fmean(min(option.time for option in options) for options in last_steps) or 1.0
        self._bounds: dict[bytes, float] = {}

    @property
    def least_objective(self) -> float:
        """Among the repairs that break casts where the best one does."""
        judge = self.judge
        broken = judge.best.draft.lifted[BREAK]
        if broken.tobytes() not in self._bounds:
            breaks = {name for name, is_broken in zip(judge.remainder.jobs, broken, strict=True) if is_broken}
            self._bounds[broken.tobytes()] = least_objective(judge.remainder, judge.unavoidable, breaks)
        return max(self._bounds[broken.tobytes()], 0.0 if judge.strict.change else self.least_cost)

    @property
    def is_proved(self) -> bool:
        best = self.judge.best
        if best.harm > self.least_harm:
            return False
        bound = self.least_cost if any(best.harm) else max(self.least_cost, self.least_objective)
        return best.cost <= bound + CLOSE * max(1.0, bound)

    def go(self) -> None:
        self.log("pushing later")
        if not self.is_open.any():  # the engine has timed what is still running
            self.least_cost = self.judge.best.cost
            return
        self._mend(tries=2)
        self._improve(*QUICK)
        self._prove_harm()
        self._mend()
        self._prove_cost()
        while self._spent() < 1 - CALM_SHARE and not (self.is_proved or self.run.stopped):
            self._improve(1 - CALM_SHARE / (1 - self._spent()), COOL[1])
        self._calm()

    def _spent(self) -> float:
        run = self.run
        return max(
            run.seconds / (run.time_limit or math.inf), run.evaluations / (run.max_evaluations or math.inf)
        )

    def log(self, phase: str) -> None:
        best = self.judge.best
        self.run.best = best.times.objective
        self.run.log(len(self.run.history), phase=phase, **best.harm._asdict())

    def _mend(self, tries: int = sys.maxsize) -> None:
        """Holds the best repair to rules that it has given up, and anneals the excess away."""
        judge = self.judge
        for attempt in range(tries):
            if judge.best.harm <= self.least_harm or self._spent() > HARM_SHARE or self.run.stopped:
                return
            drafts = [self._stricter(attempt + index, rng) for index, rng in enumerate(self.generators)]
            self._cool("mending", drafts, judge.lenient, np.array(MENDING) * judge.weight, *MEND)

    def _stricter(self, attempt: int, rng: np.random.Generator) -> Draft:
        judge = self.judge
        draft = copied(judge.best.draft)
        chosen = np.argwhere(draft.lifted & ~judge.unavoidable.lifted)
        if attempt:
            worst = chosen[chosen[:, 0] != BREAK] if judge.best.harm.limits > self.least_harm.limits else []
            chosen = rng.choice(worst if len(worst) and rng.random() < 0.7 else chosen, 1)
        draft.lifted[tuple(chosen.T)] = False
        return judge.joined(draft)

    def _improve(self, share: float, most: int) -> None:
        judge = self.judge
        if not self.is_proved:
            drafts = [judge.best.draft] * len(self.generators)
            self._cool("improving", drafts, judge.strict, np.array(IMPROVING) * judge.weight, share, most)

    def _calm(self) -> None:
        """Undoes the changes that gain nothing."""
        judge = self.judge
        if judge.tidy(judge.best).change > CLOSE:
            prices = judge.strict._replace(tie_break=judge.tie_break)
            drafts = [judge.best.draft] * len(self.generators)
            self._cool("calming", drafts, prices, np.array(CALMING) * judge.tie_break, *CALM)

    def _solver_seconds(self) -> float:
        seconds = MILP_SHARE * self.run.seconds_left if self.by_clock and not self.run.stopped else 0.0
        return seconds if seconds >= MILP_SECONDS or "pyomo" in sys.modules else 0.0

    def _prove_harm(self) -> None:
        if self.judge.best.harm > self.least_harm and (seconds := self._solver_seconds() / 2):
            from scc_kit.repair.proofs import Prover

            self.least_harm = Prover(self.judge, self.run, seconds).least_harm(self.least_harm)
            self.log("proving")

    def _prove_cost(self) -> None:
        if not self.is_proved and len(self.is_open) < 400 and (seconds := self._solver_seconds()):
            from scc_kit.repair.proofs import Prover

            self.least_cost = Prover(self.judge, self.run, seconds).least_cost()
            self.log("proving")

    def _chain(self, draft: Draft, prices: Prices) -> Chain:
        judge = self.judge
        shop = judge.shop
        free = movable(shop) & self.is_open
        has_choice = self.is_open & (np.diff(shop.first_option) > 1)
        odds = np.zeros(len(moves.MOVES))
        odds[moves.POLISH] = 6.0 * free.sum() / self.is_open.sum()
        odds[moves.REROUTE] = 0.3 + 2.0 * (has_choice & ~free).sum() / self.is_open.sum()
        odds[[moves.STEP, moves.CHARGE, moves.TRADE]] = 0.7
        odds[moves.CAST] = 0.4 * (shop.cast_of != NONE).any()
        odds[moves.MOVE_BREAK] = 0.2 * (draft.lifted[BREAK] & ~judge.pins.broken).any()
        odds[moves.RESTORE] = 8.0 if prices.tie_break else 2.0 if prices.change else 0.1
        penalty = PENALTY * judge.lenient.excess / EXCESS
        scores = np.full(2, np.inf)
        return Chain(
            copied(draft), copied(draft), scores, free, np.cumsum(odds / odds.sum()), self.scale, penalty
        )

    def _cool(
        self, phase: str, drafts: list[Draft], prices: Prices, heat: np.ndarray, share: float, most: int
    ) -> None:
        """Anneals each draft on a core, for `share` of the budget that is left, and offers the records."""
        run = self.run
        chains = [self._chain(draft, prices) for draft in drafts]
        hot, cold = heat * self.scale
        total = most * int(self.is_open.sum())
        if run.max_evaluations is not None:
            total = min(total, math.ceil(share * (run.max_evaluations - run.evaluations)))
        started = run.seconds
        seconds = share * run.seconds_left
        done = 0
        cooled = 0.0
        size = 1
        with ThreadPoolExecutor(len(chains)) as pool:
            while cooled < 1 and not run.stopped:
                began = run.seconds
                work = partial(self._anneal, prices, size, hot * (cold / hot) ** cooled)
                # The first slice may compile the kernel, which only one thread should do.
                list((pool.map if done else map)(work, chains, self.generators))
                run.evaluations += size * len(chains)
                run.show_progress()
                done += size
                cooled = max(done / total, (run.seconds - started) / seconds if seconds else 1.0)
                if self._has_arrived(phase, chains):
                    break
                by_clock = min(4 * size, round(size * SLICE_SECONDS / max(run.seconds - began, 1e-6)))
                size = by_clock if self.by_clock else SLICE_MOVES
                size = max(1, min(size, max(total // SLICES, 20), total - done))
        for chain in chains:
            self.judge.offer(chain.record)
        self.log(phase)

    def _anneal(
        self, prices: Prices, size: int, temperature: float, chain: Chain, rng: np.random.Generator
    ) -> None:
        anneal(self.judge.shop, self.judge.pins, chain, prices, size, temperature, rng)

    def _has_arrived(self, phase: str, chains: list[Chain]) -> bool:
        least = min(chain.scores[0] for chain in chains)
        if phase == "mending":
            return least < math.inf
        return phase == "improving" and least <= self.least_objective + CLOSE
