"""Chromosomes of blocks: the encoding, NEH, the crossover and the mutation."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import accumulate, pairwise
from operator import ne
from typing import Any

import altair as alt
import numpy as np

from scc_kit.core.plan import Plan
from scc_kit.papers.touil import operators, variation
from scc_kit.papers.touil.encoding import Chromosome, Queue, cast_order, casts_by_caster, planned_chromosome
from scc_kit.papers.touil.evaluation import Evaluator
from scc_kit.papers.touil.fine import FineEvaluator
from scc_kit.papers.touil.neh import Insertion, insertions, positions, work
from scc_kit.views import Explorer, Genes, chromosomes, explore, gantt, palette, stack
from scc_kit.views.controls import Choice, Press, Slider, Steps, Toggle

Drawing = tuple[alt.LayerChart | alt.VConcatChart, str]
Turns = Callable[[Chromosome], Sequence[int]]
LocalSwap = Callable[[Queue, np.random.Generator], Queue]


def _edges(queue: Queue) -> list[int]:
    return [0, *accumulate(map(len, queue))]


def _genes_of(queue: Queue, block: int) -> range:
    return range(*_edges(queue)[block : block + 2])


def _row(name: str, queue: Queue, **options: Any) -> Genes:
    return Genes(name, cast_order([queue]), blocks=list(pairwise(_edges(queue))), **options)


def _chart(plan: Plan, *rows: Genes, **options: Any) -> alt.LayerChart:
    """Casts of one block share a colour, so that a block can be followed by eye."""
    by_block = palette.colours_for(block for queue in planned_chromosome(plan) for block in queue)
    colours = {cast: colour for block, colour in by_block.items() for cast in block}
    return chromosomes(*rows, colours=colours, first_position=None, **options)


def _note(evaluator: Evaluator, queue: Queue, rest: Chromosome) -> str:
    return f"makespan {evaluator.objective(cast_order([queue, *rest])):.6g}"


def draw_chromosome(
    evaluator: Evaluator, block: Sequence[str], shuffles: int, turns: Turns | None = None
) -> Drawing:
    """The plan's own chromosome or a random one, with one block picked out in the schedule."""
    plan, chromosome = evaluator.plan, planned_chromosome(evaluator.plan)
    until = 1.25 * evaluator.objective(cast_order(chromosome))
    if shuffles:
        chromosome = variation.shuffled(chromosome, np.random.default_rng(shuffles))
    rows = [
        _row(caster, queue, mask=[cast in block for cast in cast_order([queue])])
        for caster, queue in zip(casts_by_caster(plan), chromosome, strict=True)
    ]
    order = cast_order(chromosome)
    schedule = FineEvaluator(plan).schedule(order, turns(chromosome)) if turns else evaluator.schedule(order)
    castings = schedule[schedule.cast.isin(block)].groupby("charge").last()
    text = f"The block runs as {', '.join(cast for cast in order if cast in block)}, "
    text += f"and holds its caster from {castings.start.min():g} to {castings.end.max():g}."
    until = max(until, schedule.end.max())
    chart = gantt(plan, schedule, highlight=list(block), until=until, compact=True, legend=False)
    return stack(chromosomes(*rows, colours=palette.cast_colours(plan), first_position=None), chart), text


def chromosome_widget(plan: Plan, turns: Turns | None = None) -> Explorer:
    """Follows one block through shuffled chromosomes and their schedules.

    Args:
        plan: A plan whose casts are to be ordered.
        turns: Your own decoder. For a chromosome it lists the caster, 0 or 1, of each charge that the
            converters make. By default the quick judge decodes.
    """
    blocks = {" ".join(block): block for queue in planned_chromosome(plan) for block in queue}
    draw = partial(draw_chromosome, Evaluator(plan), turns=turns)
    return explore(draw, block=Choice(blocks, label="follow block"), shuffles=Press("Shuffle"))


def draw_insertion(
    plan: Plan, steps: Sequence[Insertion], step: int, kept: Sequence[Chromosome] = ()
) -> Drawing:
    """Every place that one block tries. The places that lose are faded."""
    caster, block, trials = steps[step - 1]
    best = next(trial for trial in trials if trial.chromosome == kept[step - 1]) if kept else min(trials)
    names = list(casts_by_caster(plan))
    rows = [_row(names[k], queue) for k, queue in enumerate(best.chromosome) if queue and k != caster]
    for trial in trials:
        queue = trial.chromosome[caster]
        note = f"makespan {trial.makespan:.6g}" + f", setups {trial.setups:g}" * (not plan.setups.empty)
        mask, marks = [trial is best] * _edges(queue)[-1], _genes_of(queue, trial.position)
        rows.append(
            _row(f"{names[caster]}, place {trial.position + 1}", queue, note=note, mask=mask, marks=marks)
        )
    text = f"Block {' '.join(block)} has {work(plan, block):g} {plan.time_unit} of work. "
    if len(trials) == 1:
        text += f"It is the first on {names[caster]}, so there is nothing to choose."
    else:
        text += f"It takes place {best.position + 1} of {len(trials)}."
        if sum(trial.makespan == best.makespan for trial in trials) > 1:
            text += " Makespans tie" + ("." if plan.setups.empty else ", so the setups decide.")
    return _chart(plan, *rows), text


def _insertions_of(evaluator: Evaluator, kept: Sequence[Chromosome]) -> list[Insertion]:
    """The choices that lay behind a reader's own steps."""
    steps = []
    for before, after in pairwise([((),) * len(kept[0]), *kept]):
        new = [(k, block) for k, queue in enumerate(after) for block in queue if block not in before[k]]
        trials = positions(evaluator, before, *new[0]) if new else []
        if after not in [trial.chromosome for trial in trials]:
            raise ValueError(f"Each step of neh must insert one block, but {after} follows {before}.")
        steps.append(Insertion(*new[0], trials))
    return steps


def neh_widget(
    plan: Plan,
    step: int = 1,
    neh: Callable[[Chromosome], Iterable[Chromosome]] | None = None,
    judge: Evaluator | None = None,
) -> Explorer:
    """Steps through NEH's insertions.

    Args:
        plan: A plan whose casts are to be ordered.
        step: The insertion to show first.
        neh: Your own NEH. Given the plan's chromosome, it yields the blocks placed so far after each step.
        judge: Gives the makespans. By default the quick judge.
    """
    judge, planned = judge or Evaluator(plan), planned_chromosome(plan)
    kept = [tuple(map(tuple, placed)) for placed in neh(planned)] if neh else []
    steps = _insertions_of(judge, kept) if kept else list(insertions(judge, planned))
    control = Steps(range(1, len(steps) + 1), value=step, label="blocks placed", interval=1500)
    return explore(partial(draw_insertion, plan, steps, kept=kept), step=control)


def _local_swap(queue: Queue, rng: np.random.Generator) -> Queue:
    return operators.local_swap(queue, variation.swap_pairs(queue, rng))


def draw_crossover(
    evaluator: Evaluator,
    a: Chromosome,
    b: Chromosome,
    left: int,
    right: int,
    swap: bool,
    draws: int,
    crossover: variation.Crossover = operators.crossover,
    local_swap: LocalSwap = _local_swap,
) -> Drawing:
    """Both children on the first caster. The other casters keep parent A's order in every row."""
    (start, stop), rng = sorted((left, right)), np.random.default_rng(draws)
    parents = {"parent A": a[0], "parent B": b[0]}

    def row(name: str, queue: Queue, **options: Any) -> Genes:
        cuts = [_edges(queue)[start], _edges(queue)[stop]]
        return _row(name, queue, cuts=cuts, note=_note(evaluator, queue, a[1:]), **options)

    rows, moved = [row(name, queue, origins=name) for name, queue in parents.items()], 0
    for name, inner, outer in ("child 1", "parent A", "parent B"), ("child 2", "parent B", "parent A"):
        plain = variation.checked(crossover, "crossover")(parents[inner], parents[outer], start, stop)
        child = variation.checked(local_swap, "local_swap")(plain, rng) if swap else plain
        theirs = set(parents[outer]) - set(parents[inner][start:stop])
        origins = [outer if block in theirs else inner for block in plain for _ in block]
        in_place = sum(plain[k] == parents[inner][k] for k in range(start, stop))
        marks = [k for k, cast in enumerate(cast_order([child])) if cast != cast_order([plain])[k]]
        rows.append(row(name, child, origins=origins, marks=marks))
        moved += len(marks)
    text = f"Each child keeps {in_place} of one parent's {len(a[0])} blocks in place."
    text += f" The local swap then moves the {moved} outlined casts." * swap
    return _chart(evaluator.plan, *rows), text


def crossover_widget(
    plan: Plan,
    a: Chromosome,
    b: Chromosome,
    crossover: variation.Crossover = operators.crossover,
    local_swap: LocalSwap = _local_swap,
    judge: Evaluator | None = None,
) -> Explorer:
    """Crosses two parents on the first caster, at cuts that the reader moves.

    Args:
        plan: A plan whose casts are to be ordered.
        a: One parent's chromosome.
        b: The other's.
        crossover: Your own `crossover(first, second, start, stop)`.
        local_swap: Your own `local_swap(queue, rng)`.
        judge: Gives the makespans. By default the quick judge.
    """
    cuts = range(len(a[0]) + 1)
    return explore(
        partial(draw_crossover, judge or Evaluator(plan), a, b, crossover=crossover, local_swap=local_swap),
        left=Slider(cuts, value=1, label="one cut, after block"),
        right=Slider(cuts, value=max(1, len(a[0]) - 1), label="other cut, after block"),
        swap=Toggle(True, "local swap"),
        draws=Press("Swap other casts"),
    )


def draw_mutation(
    evaluator: Evaluator,
    parent: Chromosome,
    i: int,
    j: int,
    mutation: variation.Mutation = operators.mutation,
) -> Drawing:
    """Block i of the first caster moves to place j, both counted from 1."""
    before, after = parent[0], variation.checked(mutation, "mutation")(parent[0], i - 1, j - 1)
    landed = next(place for place, block in enumerate(after) if before[i - 1][0] in block)
    source, target = _genes_of(before, i - 1), _genes_of(after, landed)
    rows = [
        _row(name, queue, marks=marks, note=_note(evaluator, queue, parent[1:]))
        for name, queue, marks in (("parent", before, source), ("mutant", after, target))
    ]

    def listed(queue: Queue, other: Queue) -> str:
        own = [pair for pair in pairwise(cast_order([queue])) if pair not in pairwise(cast_order([other]))]
        return ", ".join(f"{a}→{b} ({evaluator.plan.setup_time(a, b):g})" for a, b in own)

    text = f"Setups that go: {listed(before, after)}. Setups that come: {listed(after, before)}."
    if evaluator.plan.setups.empty:
        moved = sum(map(ne, cast_order([before]), cast_order([after])))
        text = f"{moved} of the caster's {_edges(after)[-1]} casts have a new position."
    arrow = (0, source[len(source) // 2]), (1, target[len(target) // 2])
    return _chart(
        evaluator.plan, *rows, arrows=[arrow]
    ), text if before != after else "The block stays where it is."


def mutation_widget(
    plan: Plan,
    parent: Chromosome,
    mutation: variation.Mutation = operators.mutation,
    judge: Evaluator | None = None,
) -> Explorer:
    """Moves a block of the first caster.

    Args:
        plan: A plan whose casts are to be ordered.
        parent: The chromosome to change.
        mutation: Your own `mutation(queue, i, j)`.
        judge: Gives the makespans. By default the quick judge.
    """
    places = range(1, len(parent[0]) + 1)
    return explore(
        partial(draw_mutation, judge or Evaluator(plan), parent, mutation=mutation),
        i=Slider(places, label="take block"),
        j=Slider(places, value=max(1, len(places) - 1), label="to place"),
    )
