"""`skip-ga`: the genetic algorithm, with the decoder of steps 1-9 and the linear programme P2."""

import math
from functools import partial
from itertools import chain

import numpy as np

from scc_kit.core.plan import Plan
from scc_kit.core.report import TOLERANCE
from scc_kit.papers.kumar import encoding as encodings
from scc_kit.papers.kumar.decoder import StagePlacement, decode, excess
from scc_kit.search import evolution
from scc_kit.search.evolution import Chromosome, Crossover, Mutation
from scc_kit.search.method import Method, require_choice, require_whole
from scc_kit.search.operators import sb2ox, shift
from scc_kit.search.run import Run
from scc_kit.timing.engine import objective_of, optimal_times
from scc_kit.timing.frames import Choices, finished_schedule, schedule_frame
from scc_kit.timing.shop import shop_of

INVALID = 1e12  # ranks a chromosome that misses a hard limit behind every valid one


def skip_ga(
    plan: Plan,
    run: Run,
    *,
    encoding: str = "first",
    lp: str = "every",
    start: str = "random",
    machines: str = "earliest",
    generations: int = evolution.GENERATIONS,
    population: int = evolution.POPULATION,
    crossover_rate: float = evolution.CROSSOVER_RATE,
    mutation_rate: float = evolution.MUTATION_RATE,
    elites: int = evolution.ELITES,
    tournament: int = evolution.TOURNAMENT,
    crossover: Crossover = sb2ox,
    mutation: Mutation = shift,
) -> None:
    """The genetic algorithm of Kumar et al. The paper gives no parameters, and the defaults are not tuned.

    Args:
        plan: The plan.
        run: The budget and the random numbers.
        encoding: JBA. "first" orders the charges for the first stage, and "all" for every stage.
        lp: Which decoded schedules P2 improves: "every" one, the "last" best one, or "none".
        start: The first population. "random" orders ignore the casting order, so on a large plan they are
            very poor. "casting" orders are random, but keep it. "planner" adds the planner's order to
            random ones, and is the best choice for a real shift.
        machines: "earliest" is step 5's rule. The text after step 9 drops it for `encoding="all"`, and
            names no other: "turns" deals each stage's order out to its machines in turn.
        generations: When to stop.
        population: The chromosomes in a generation.
        crossover_rate: CP, the chance that two parents are crossed.
        mutation_rate: MP, the chance that a child is mutated.
        elites: How many of the best pass unchanged into the next generation.
        tournament: How many members compete to be a parent.
        crossover: `crossover(first, second, cuts)` returns one child.
        mutation: `mutation(order, source, target)` returns the changed order.
    """
    require_choice(encodings.ENCODINGS, encoding=encoding)
    require_choice(("every", "last", "none"), lp=lp)
    require_choice(("random", "casting", "planner"), start=start)
    require_choice(("earliest", "turns"), machines=machines)
    require_whole(2, population=population)
    if machines == "turns" and encoding != "all":
        raise ValueError("machines='turns' needs an order for every stage: give encoding='all' too.")
    shop = shop_of(plan)
    stages = encodings.stages_of(plan)
    has_limits = bool(plan.features() & {"deadlines", "sojourn limits"})
    fittest: tuple[float, StagePlacement] | None = None

    def improve(decoded: StagePlacement, evaluations: int = 1) -> float:
        choices = choices_from(decoded)
        objective = optimal_times(shop, *choices).objective
        run.offer(objective, partial(finished_schedule, plan, *choices), evaluations)
        return objective

    def evaluate(chromosome: Chromosome) -> float:
        nonlocal fittest
        genes = np.fromiter(chain(*chromosome), np.int64)
        layout = encodings.machines_in_turn(plan, chromosome) if machines == "turns" else stages.layout
        decoded = decode(shop, layout, genes, encoding == "all", run.rng.random(len(shop.charge_of)))
        missed = excess(shop, decoded) if has_limits else 0.0
        if lp == "every":
            objective = improve(decoded)
        else:
            times = decoded.machine, decoded.start, decoded.end
            objective = objective_of(shop, *times) if missed < TOLERANCE / 10 else math.inf
            run.offer(objective, partial(schedule_frame, plan, *times))
        fitness = objective if objective < math.inf else INVALID + missed
        if fittest is None or fitness < fittest[0]:
            fittest = fitness, decoded
        return fitness

    # A random order hardly ever meets hard limits, which the paper does not have.
    orders = [encodings.planner_order(plan)] if start == "planner" or has_limits else []
    if start == "casting":
        shuffled = (run.rng.permutation(list(plan.charge)).tolist() for _ in range(population))
        orders += [encodings.in_casting_order(plan, order) for order in shuffled]
    _, chromosome = evolution.evolve(
        run,
        encodings.genes_of(plan, encoding),
        evaluate,
        generations=generations,
        population=population,
        crossover_rate=crossover_rate,
        mutation_rate=mutation_rate,
        elites=elites,
        tournament=tournament,
        crossover=crossover,
        mutation=mutation,
        starters=[encodings.chromosome_of(plan, order, encoding) for order in orders],
    )
    if lp == "last" and fittest is not None:
        improve(fittest[1], evaluations=0)
    best = encodings.named_orders(plan, chromosome)
    run.details["chromosome"] = dict(zip(stages.names, best, strict=False)) if encoding == "all" else best[0]
    if plan.free_cast_order:
        run.notes.append("skip-ga keeps the casts in row order; method 'best' also chooses their order.")
    if run.best == math.inf:
        run.notes.append("No order that it tried meets the deadlines and sojourn limits. Try method 'best'.")


def choices_from(decoded: StagePlacement) -> Choices:
    """What P2 keeps of a decoded schedule: its machines, its orders and its side of each downtime."""
    by_time = decoded.placed[decoded.start[decoded.placed].argsort(kind="stable")]
    return Choices(decoded.machine, by_time, decoded.start + TOLERANCE)


SKIP_GA = Method("skip-ga", skip_ga, refuses=encodings.REFUSED)
