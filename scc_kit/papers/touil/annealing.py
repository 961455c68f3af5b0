"""What SA-GA-TL and SA-TL share: the start, the temperature, the Metropolis rule and the stopping rules."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from numbers import Real
from typing import NamedTuple

import numpy as np

from scc_kit.core.plan import Plan
from scc_kit.papers.touil.encoding import Chromosome, cast_order, chromosome_count, planned_chromosome
from scc_kit.papers.touil.evaluation import Evaluator
from scc_kit.papers.touil.fine import FineEvaluator
from scc_kit.papers.touil.neh import insertions
from scc_kit.papers.touil.variation import shuffled
from scc_kit.search.method import require_choice, require_functions, require_whole
from scc_kit.search.run import CLOSE, Run

SAMPLE = 20
FIRST_CHANCE, LAST_CHANCE = 0.99, 0.01  # of the sample's largest worsening, and of its smallest
MOST_CACHED = 100_000
Acceptance = Callable[[float, float], float]


class Scored(NamedTuple):
    objective: float
    chromosome: Chromosome


class Judge:
    """Evaluates chromosomes for one run, and offers each to it. A repeat is looked up, but still counts."""

    def __init__(self, plan: Plan, run: Run, evaluation: str) -> None:
        require_choice(("fast", "milp", "fine"), evaluation=evaluation)
        self.evaluator = FineEvaluator(plan) if evaluation == "fine" else Evaluator(plan)
        self.run, self.exact = run, evaluation == "milp"
        self.known: dict[Chromosome, float] = {}
        run.details["decoded"] = 0
        if any(len(cast.casters) > 1 for cast in plan.cast.values()):
            run.notes.append("Blank casters were chosen by balancing the load.")

    def __call__(self, chromosome: Chromosome) -> Scored:
        if chromosome in self.known:
            self.run.evaluations += 1
            return Scored(self.known[chromosome], chromosome)
        order = cast_order(chromosome)
        if self.exact:
            objective, make_schedule, proved = self.evaluator.exact(order, self.run)
            if not proved and (note := "The MILP ran out of time on some order.") not in self.run.notes:
                self.run.notes.append(note)
        else:
            objective, make_schedule = (
                self.evaluator.objective(order),
                partial(self.evaluator.schedule, order),
            )
        if self.run.offer(objective, make_schedule):
            self.run.details["chromosome"] = chromosome
        if len(self.known) >= MOST_CACHED:
            self.known.clear()
        self.known[chromosome] = objective
        self.run.details["decoded"] += 1
        return Scored(objective, chromosome)

    def start(self, block_size: int) -> Scored | None:
        """NEH's chromosome, or None if there is nothing to search. The plan's own order is tried first."""
        plan, run = self.evaluator.plan, self.run
        chromosome = planned_chromosome(plan, block_size)
        run.details["planned"] = self(chromosome).objective
        if not plan.free_cast_order:
            run.notes.append("The order of casts is fixed. Set cast_order to free to search other orders.")
        if not plan.free_cast_order or chromosome_count(chromosome) == 1:
            run.details["stopped_by"] = "one order"
            return None
        for insertion in insertions(self.evaluator, chromosome):
            chromosome = min(insertion.trials).chromosome
            if run.stopped:
                run.details["stopped_by"] = "budget"
                return None
        first = self(chromosome)
        run.details["neh"] = first.objective
        return first

    def sample(self, like: Chromosome) -> list[float]:
        return [self(shuffled(like, self.run.rng)).objective for _ in range(SAMPLE) if not self.run.stopped]


def temperatures(sample: Sequence[float]) -> tuple[float, float]:
    """The first and the last temperature, from the largest and the smallest difference in a sample."""
    steps = np.diff(np.sort([objective for objective in sample if objective < math.inf]))
    steps = steps[steps > CLOSE]
    largest, smallest = (steps.sum(), steps.min()) if len(steps) else (1.0, 1.0)
    return float(-largest / math.log(FIRST_CHANCE)), float(-smallest / math.log(LAST_CHANCE))


class Annealing:
    """`limits` has the most of each outcome that a run may count, or None for no limit."""

    def __init__(
        self, run: Run, cooling: float | None, epoch: int, acceptance: Acceptance, **limits: int | None
    ) -> None:
        require_whole(1, epoch=epoch, **{f"max_{name}": n for name, n in limits.items() if n is not None})
        require_functions(acceptance=acceptance)
        if cooling is None and run.max_evaluations is None and run.time_limit is None:
            raise ValueError("cooling=None cools over the budget, so give max_evaluations or time_limit.")
        if cooling is not None and not (isinstance(cooling, Real) and 0 < cooling < 1):
            raise ValueError(f"cooling must be above 0 and below 1, or None, not {cooling!r}.")
        self.run, self.cooling, self.epoch, self.acceptance = run, cooling, epoch, acceptance
        self.limits, self.counts = limits, dict.fromkeys(["improved", *limits], 0)
        self.first = self.last = self.temperature = 1.0

    def heat(self, sample: Sequence[float]) -> None:
        self.first, self.last = self.run.details["temperatures"] = temperatures(sample)
        self.run.details["sample"] = list(sample)
        self.temperature = self.first

    def iterations(self) -> Iterator[int]:
        """The two loops of Algorithm 6 as one: it counts and cools until a stopping rule is met."""
        self.run.details["stopped_by"] = "budget"
        self.run.show_progress()  # brings share_done up to date
        for iteration in self.run.iterations():
            if self.cooling:
                self.temperature = self.first * self.cooling ** ((iteration - 1) // self.epoch)
            else:
                self.temperature = self.first * (self.last / self.first) ** self.run.share_done
            met = [name for name, most in self.limits.items() if most and self.counts[name] >= most]
            if met or (self.cooling and self.temperature < self.last):
                self.run.details["stopped_by"] = met[0] if met else "temperature"
                return
            yield iteration

    def accepts(self, old: Sequence[Scored], new: Sequence[Scored]) -> bool:
        """Algorithm 4: all the new members move on, or none does."""
        pairs = [(before.objective, after.objective) for before, after in zip(old, new, strict=True)]
        changes = [0.0 if after == before else after - before for before, after in pairs]  # both may be inf
        if all(change < 0 for change in changes):
            outcome = "improved"
        elif all(self.acceptance(change, self.temperature) > self.run.rng.random() for change in changes):
            outcome = "accepted"
        else:
            outcome = "rejected"
        self.counts[outcome] += 1
        return outcome != "rejected"

    def log(self, iteration: int, **columns: float) -> None:
        self.run.log(iteration, temperature=self.temperature, **self.counts, **columns)
