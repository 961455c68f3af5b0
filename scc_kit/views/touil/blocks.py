"""Chromosomes of blocks: the encoding, NEH, the crossover and the mutation."""

from collections.abc import Sequence
from functools import partial
from itertools import accumulate, pairwise
from typing import Any

import altair as alt
import numpy as np

from scc_kit.core.plan import Plan
from scc_kit.papers.touil import operators, variation
from scc_kit.papers.touil.encoding import Chromosome, Queue, cast_order, casts_by_caster, planned_chromosome
from scc_kit.papers.touil.evaluation import Evaluator
from scc_kit.papers.touil.neh import Insertion, insertions, work
from scc_kit.views import Explorer, Genes, chromosomes, explore, gantt, palette, stack
from scc_kit.views.controls import Choice, Press, Slider, Steps, Toggle

Drawing = tuple[alt.LayerChart | alt.VConcatChart, str]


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


def draw_chromosome(evaluator: Evaluator, block: Sequence[str], shuffles: int) -> Drawing:
    """The plan's own chromosome or a random one, with one block picked out in the schedule."""
    plan, chromosome = evaluator.plan, planned_chromosome(evaluator.plan)
    until = 1.25 * evaluator.objective(cast_order(chromosome))
    if shuffles:
        chromosome = variation.shuffled(chromosome, np.random.default_rng(shuffles))
    rows = [
        _row(caster, queue, mask=[cast in block for cast in cast_order([queue])])
        for caster, queue in zip(casts_by_caster(plan), chromosome, strict=True)
    ]
    schedule = evaluator.schedule(order := cast_order(chromosome))
    castings = schedule[schedule.cast.isin(block)].groupby("charge").last()
    text = f"The block runs as {', '.join(cast for cast in order if cast in block)}, "
    text += f"and holds its caster from {castings.start.min():g} to {castings.end.max():g}."
    until = max(until, schedule.end.max())
    chart = gantt(plan, schedule, highlight=list(block), until=until, compact=True, legend=False)
    return stack(chromosomes(*rows, colours=palette.cast_colours(plan), first_position=None), chart), text


def chromosome_widget(plan: Plan) -> Explorer:
    """Follows one block of the plan through shuffled chromosomes and their schedules."""
    blocks = {" ".join(block): block for queue in planned_chromosome(plan) for block in queue}
    draw = partial(draw_chromosome, Evaluator(plan))
    return explore(draw, block=Choice(blocks, label="follow block"), shuffles=Press("Shuffle"))


def draw_insertion(plan: Plan, steps: Sequence[Insertion], step: int) -> Drawing:
    """Every place that one block tries. The places that lose are faded."""
    caster, block, trials = steps[step - 1]
    best, names = min(trials), list(casts_by_caster(plan))
    rows = [_row(names[k], queue) for k, queue in enumerate(best.chromosome) if queue and k != caster]
    for trial in trials:
        queue = trial.chromosome[caster]
        note = f"makespan {trial.makespan:.6g}, setups {trial.setups:g}"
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
            text += " Makespans tie, so the setups decide."
    return _chart(plan, *rows), text


def neh_widget(plan: Plan, step: int = 1) -> Explorer:
    """Steps through NEH's insertions.

    Args:
        plan: A plan whose casts are to be ordered.
        step: The insertion to show first.
    """
    steps = list(insertions(Evaluator(plan), planned_chromosome(plan)))
    control = Steps(range(1, len(steps) + 1), value=step, label="blocks placed", interval=1500)
    return explore(partial(draw_insertion, plan, steps), step=control)


def draw_crossover(
    evaluator: Evaluator, a: Chromosome, b: Chromosome, left: int, right: int, swap: bool, draws: int
) -> Drawing:
    """Both children on the first caster. The other casters keep parent A's order in every row."""
    (start, stop), rng = sorted((left, right)), np.random.default_rng(draws)
    parents = {"parent A": a[0], "parent B": b[0]}

    def row(name: str, queue: Queue, **options: Any) -> Genes:
        cuts = [_edges(queue)[start], _edges(queue)[stop]]
        return _row(name, queue, cuts=cuts, note=_note(evaluator, queue, a[1:]), **options)

    rows, moved = [row(name, queue, origins=name) for name, queue in parents.items()], 0
    for name, inner, outer in ("child 1", "parent A", "parent B"), ("child 2", "parent B", "parent A"):
        plain = operators.crossover(parents[inner], parents[outer], start, stop)
        child = operators.local_swap(plain, variation.swap_pairs(plain, rng)) if swap else plain
        origins = [inner if start <= k < stop else outer for k, block in enumerate(child) for _ in block]
        marks = [k for k, cast in enumerate(cast_order([child])) if cast != cast_order([plain])[k]]
        rows.append(row(name, child, origins=origins, marks=marks))
        moved += len(marks)
    text = f"Each child keeps {stop - start} of one parent's {len(a[0])} blocks in place."
    text += f" The local swap then moves the {moved} outlined casts." * swap
    return _chart(evaluator.plan, *rows), text


def crossover_widget(plan: Plan, a: Chromosome, b: Chromosome) -> Explorer:
    """Crosses two parents on the first caster, at cuts that the reader moves.

    Args:
        plan: A plan whose casts are to be ordered.
        a: One parent's chromosome.
        b: The other's.
    """
    cuts = range(len(a[0]) + 1)
    return explore(
        partial(draw_crossover, Evaluator(plan), a, b),
        left=Slider(cuts, value=1, label="one cut, after block"),
        right=Slider(cuts, value=max(1, len(a[0]) - 1), label="other cut, after block"),
        swap=Toggle(True, "local swap"),
        draws=Press("Swap other casts"),
    )


def draw_mutation(evaluator: Evaluator, parent: Chromosome, i: int, j: int) -> Drawing:
    """Block i of the first caster moves to place j, both counted from 1."""
    before, after = parent[0], operators.mutation(parent[0], i - 1, j - 1)
    source, target = _genes_of(before, i - 1), _genes_of(after, j - 1)
    rows = [
        _row(name, queue, marks=marks, note=_note(evaluator, queue, parent[1:]))
        for name, queue, marks in (("parent", before, source), ("mutant", after, target))
    ]

    def listed(queue: Queue, other: Queue) -> str:
        own = [pair for pair in pairwise(cast_order([queue])) if pair not in pairwise(cast_order([other]))]
        return ", ".join(f"{a}→{b} ({evaluator.plan.setup_time(a, b):g})" for a, b in own)

    text = f"Setups that go: {listed(before, after)}. Setups that come: {listed(after, before)}."
    arrow = (0, source[len(source) // 2]), (1, target[len(target) // 2])
    return _chart(evaluator.plan, *rows, arrows=[arrow]), text if i != j else "The block stays where it is."


def mutation_widget(plan: Plan, parent: Chromosome) -> Explorer:
    """Moves a block of the first caster.

    Args:
        plan: A plan whose casts are to be ordered.
        parent: The chromosome to change.
    """
    places = range(1, len(parent[0]) + 1)
    return explore(
        partial(draw_mutation, Evaluator(plan), parent),
        i=Slider(places, label="take block"),
        j=Slider(places, value=max(1, len(places) - 1), label="to place"),
    )
