"""The first chromosome, by the insertion heuristic of Nawaz, Enscore and Ham (§4.2)."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from scc_kit.core.plan import Plan
from scc_kit.papers.touil.encoding import Block, Chromosome, cast_order
from scc_kit.papers.touil.evaluation import Evaluator


class Position(NamedTuple):
    """Trials compare by makespan. The other caster often sets that, so setups break the ties."""

    makespan: float
    setups: float
    position: int
    chromosome: Chromosome  # of the blocks so far


class Insertion(NamedTuple):
    caster: int
    block: Block
    trials: list[Position]


def work(plan: Plan, block: Block) -> float:
    """The standard time of every step of the block's charges.

    Args:
        plan: A plan whose casts are to be ordered.
        block: Some of its casts.
    """
    steps = (step for cast in block for name in plan.cast[cast].charges for step in plan.charge[name].steps)
    return sum(min(option.time for option in step.options.values()) for step in steps)


def positions(evaluator: Evaluator, placed: Chromosome, caster: int, block: Block) -> list[Position]:
    """Every place for a block among those that its caster already has."""
    trials = []
    for position in range(len(placed[caster]) + 1):
        queue = (*placed[caster][:position], block, *placed[caster][position:])
        chromosome = (*placed[:caster], queue, *placed[caster + 1 :])
        setups = sum(evaluator.plan.setup_time(*pair) for pair in pairwise(cast_order([queue])))
        trials.append(Position(evaluator.estimate(cast_order(chromosome)), setups, position, chromosome))
    return trials


def insertions(evaluator: Evaluator, planned: Chromosome) -> Iterator[Insertion]:
    """The block with the most work goes first. Each tries every place on its caster, and keeps the best.

    Args:
        evaluator: Judges the blocks placed so far.
        planned: The chromosome whose blocks are to be placed.
    """
    plan = evaluator.plan
    waiting = [(caster, block) for caster, queue in enumerate(planned) for block in queue]
    placed: Chromosome = ((),) * len(planned)
    for caster, block in sorted(waiting, key=lambda item: -work(plan, item[1])):
        trials = positions(evaluator, placed, caster, block)
        yield Insertion(caster, block, trials)
        placed = min(trials).chromosome
