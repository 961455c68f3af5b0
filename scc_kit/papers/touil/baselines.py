"""What a search of blocks must beat: random chromosomes, and rules that need no search at all."""

from collections.abc import Callable
from functools import cache
from itertools import pairwise, permutations
from statistics import fmean

from scc_kit.core.plan import Plan
from scc_kit.papers.touil.annealing import Judge
from scc_kit.papers.touil.encoding import REFUSED, Block, Chromosome, Queue, planned_chromosome
from scc_kit.papers.touil.variation import shuffled
from scc_kit.search.method import Method, require_whole
from scc_kit.search.run import Run


def fast_against_slow(plan: Plan) -> Chromosome:
    """One caster runs its fast casts first and the next its slow ones, so the converters' load is even."""

    def casting_time(*casts: str) -> float:
        castings = (plan.charge[name].steps[-1] for cast in casts for name in plan.cast[cast].charges)
        return fmean(min(option.time for option in step.options.values()) for step in castings)

    def arranged(queue: Queue, reverse: bool) -> Queue:
        blocks = sorted(queue, key=lambda block: casting_time(*block), reverse=reverse)
        return tuple(tuple(sorted(block, key=casting_time, reverse=reverse)) for block in blocks)

    return tuple(arranged(queue, k % 2 == 1) for k, queue in enumerate(planned_chromosome(plan)))


def least_setups(plan: Plan) -> Chromosome:
    """Each caster's blocks in the order with the least setup time. The work doubles with each block."""

    @cache
    def cheapest(after: Block, blocks: Queue) -> tuple[float, Queue]:
        options = []
        for place, block in enumerate(blocks):
            for casts in permutations(block):
                setups, rest = cheapest(casts[-1:], blocks[:place] + blocks[place + 1 :])
                setups += sum(plan.setup_time(*pair) for pair in pairwise(after + casts))
                options.append((setups, (casts, *rest)))
        return min(options, default=(0.0, ()))

    return tuple(cheapest((), queue)[1] for queue in planned_chromosome(plan))


def simple_rule(
    plan: Plan, run: Run, rule: Callable[[Plan], Chromosome] = fast_against_slow, evaluation: str = "fast"
) -> None:
    """Judges the one chromosome of a rule.

    Args:
        rule: Makes a chromosome from the plan.
        evaluation: As in `sa_ga_tl`.
    """
    Judge(plan, run, evaluation)(rule(plan))


def random_search(plan: Plan, run: Run, samples: int = 250, evaluation: str = "fast") -> None:
    """The plan's own order, and then random chromosomes with its blocks.

    Args:
        samples: How many chromosomes to judge in all.
        evaluation: As in `sa_ga_tl`.
    """
    require_whole(1, samples=samples)
    judge, planned = Judge(plan, run, evaluation), planned_chromosome(plan)
    judge(planned)
    for step in run.iterations(samples - 1):
        judge(shuffled(planned, run.rng))
        run.log(step)


SIMPLE_RULE = Method("simple rule", simple_rule, refuses=REFUSED)
RANDOM_SEARCH = Method("random search", random_search, refuses=REFUSED)
