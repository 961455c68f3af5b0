"""Chromosomes of (k, c) genes: decoding, crossover, mutation and repair."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import altair as alt
import pandas as pd

from scc_kit.core.schema import SCHEDULE_COLUMNS
from scc_kit.papers.sbihi.encoding import Encoding
from scc_kit.papers.sbihi.operators import (
    MUTATIONS,
    Chromosome,
    Crossover,
    Gene,
    Mutation,
    crossover,
    renumber,
)
from scc_kit.views import Choice, Explorer, Genes, Slider, Steps, chromosomes, explore, gantt, palette, stack

Drawing = tuple[alt.LayerChart | alt.VConcatChart, str]
Times = Mapping[tuple[Gene, str], float]
Decode = Callable[[Chromosome], tuple[Mapping[Gene, str], Times | None, object]]
Repair = Callable[[Chromosome], Sequence[Gene]]


def _row(encoding: Encoding, name: str, chromosome: Chromosome, **options: Any) -> Genes:
    objective = encoding.objective(chromosome)
    note = f"makespan {objective:.6g}" if objective < math.inf else "not valid"
    casts = [encoding.plan.charge[encoding.genes[gene]].cast for gene in chromosome]
    return Genes(name, chromosome, casts, **{"note": note, **options})


def _chart(encoding: Encoding, *rows: Genes, **options: Any) -> alt.LayerChart:
    return chromosomes(*rows, colours=palette.cast_colours(encoding.plan), **options)


def _changed(before: Chromosome, after: Chromosome) -> list[int]:
    return [position for position, gene in enumerate(after) if gene != before[position]]


def _whole(encoding: Encoding, genes: Sequence[Gene]) -> Chromosome:
    """What a reader's function returned, or a ValueError that names the gene it lost or repeated."""
    return encoding.chromosome(encoding.order(genes))


def show_chromosomes(encoding: Encoding, named: Mapping[str, Chromosome]) -> alt.LayerChart:
    """A row for each chromosome, in the colours of its casts, with its makespan.

    Args:
        encoding: The plan's chromosomes.
        named: The chromosomes, by the words to put beside them.
    """
    return _chart(encoding, *(_row(encoding, name, genes) for name, genes in named.items()), legend="cast")


def _decoded(encoding: Encoding, decode: Decode | None, genes: Chromosome) -> pd.DataFrame:
    if decode is None:
        return encoding.earliest(genes)
    converter, time, _ = decode(genes)
    if time is None:
        raise ValueError(f"Your decoder finds no timetable for the genes {genes}.")
    rows = []
    for gene in genes:
        charge = encoding.plan.charge[encoding.genes[gene]]
        for step, stage in zip(charge.steps, ("CV", "RS", "CC"), strict=True):
            machine = converter[gene] if stage == "CV" else next(iter(step.options))
            start = time[gene, stage]
            end = time[gene, "end"] if stage == "CC" else start + step.options[machine].time
            rows.append((charge.name, charge.cast, step.number, stage, machine, start, end))
    return pd.DataFrame(rows, columns=SCHEDULE_COLUMNS)


def draw_decoding(
    encoding: Encoding, chromosome: Chromosome, genes: int, decode: Decode | None = None
) -> Drawing:
    """The earliest times of the first so many genes."""
    whole, schedule, before = (_decoded(encoding, decode, chromosome[:n]) for n in (None, genes, genes - 1))
    gene = chromosome[genes - 1]
    steps = schedule[schedule.charge == encoding.genes[gene]].to_dict("records")
    text = f"Gene {gene} is charge {encoding.genes[gene]}. It takes "
    text += ", then ".join(f"{step['machine']} at {step['start']:g}" for step in steps) + "."
    both = schedule.merge(before, on=["charge", "step"], suffixes=("", "_before"))
    if moved := list(both.charge[both.end > both.end_before].unique()):
        text += f" To keep every rule, it holds back or slows {', '.join(moved)}."
    mask = [position < genes for position in range(len(chromosome))]
    row = _row(encoding, "genes", chromosome, mask=mask, marks=[genes - 1], note="")
    chart = gantt(encoding.plan, schedule, partial=True, until=1.03 * whole.end.max(), compact=True)
    return stack(_chart(encoding, row), chart), text


def decoding_widget(
    encoding: Encoding, chromosome: Chromosome, start: int = 1, decode: Decode | None = None
) -> Explorer:
    """Decodes a chromosome one gene at a time. The checker marks in red any rule that is broken.

    Args:
        encoding: The plan's chromosomes.
        chromosome: A valid one.
        start: How many genes are decoded at first.
        decode: Your own decoder, as in lesson 04. `decode(genes)` gives each gene's converter, the times of
            the moments (gene, "CV"), (gene, "RS"), (gene, "CC") and (gene, "end"), and the genes in conflict.
    """
    steps = Steps(range(1, len(chromosome) + 1), value=start, label="genes decoded", interval=1200)
    return explore(partial(draw_decoding, encoding, chromosome, decode=decode), genes=steps)


def draw_crossover(
    encoding: Encoding, a: Chromosome, b: Chromosome, cut: int, crossover: Crossover = crossover
) -> Drawing:
    """Both children of a cut, with the parent that placed each gene."""
    parents = {"parent A": a, "parent B": b}
    rows = [_row(encoding, name, genes, origins=name, cuts=[cut]) for name, genes in parents.items()]
    sentences = []
    for name, head, rest in ("child 1", "parent A", "parent B"), ("child 2", "parent B", "parent A"):
        child = _whole(encoding, crossover(parents[head], parents[rest], cut))
        origins = [head if at < cut and gene == parents[head][at] else rest for at, gene in enumerate(child)]
        rows.append(_row(encoding, name, child, origins=origins, cuts=[cut]))
        if twin := next((parent for parent, genes in parents.items() if genes == child), None):
            finding = f"is a copy of {twin}"
        elif not encoding.is_valid(child):
            finding = f"is not valid; repaired, it ends at {encoding.objective(encoding.repair(child)):.6g}"
        elif encoding.objective(child) < min(map(encoding.objective, parents.values())):
            finding = "beats both parents"
        else:
            finding = "is new, but does not beat the better parent"
        sentences.append(f"{name.capitalize()} {finding}.")
    return _chart(encoding, *rows), " ".join(sentences)


def crossover_widget(
    encoding: Encoding, a: Chromosome, b: Chromosome, cut: int = 1, crossover: Crossover = crossover
) -> Explorer:
    """Two parents and their two children, for any cut.

    Args:
        encoding: The plan's chromosomes.
        a: One parent.
        b: The other.
        cut: The number of genes before the cut, at first.
        crossover: Your own `crossover(first, second, cut)`, in place of the paper's.
    """
    slider = Slider(range(1, len(a)), value=cut, label="cut after gene")
    return explore(partial(draw_crossover, encoding, a, b, crossover=crossover), cut=slider)


def draw_mutation(
    encoding: Encoding,
    chromosome: Chromosome,
    kind: str,
    i: int,
    j: int,
    mutations: Mapping[str, Mutation] = MUTATIONS,
    repair: Repair | None = None,
) -> Drawing:
    """A mutation at positions counted from 1, and both stages of its repair."""
    mutant = _whole(encoding, mutations[kind](chromosome, i - 1, j - 1))
    renumbered = renumber(mutant)
    repaired = _whole(encoding, (repair or encoding.repair)(mutant))
    rows = [
        _row(encoding, "parent", chromosome, marks=[i - 1]),
        _row(encoding, kind, mutant, faults=_changed(mutant, renumbered)),
        _row(encoding, "renumbered", renumbered, marks=_changed(mutant, renumbered)),
        _row(encoding, "repaired", repaired, marks=_changed(renumbered, repaired)),
    ]
    sentences = []
    if mutant != renumbered:
        sentences.append("The red genes are out of casting order, so they are renumbered.")
    if not encoding.is_valid(renumbered):
        sentences.append("No timetable keeps the casts whole and the steel hot, so genes are respaced.")
    if repaired == chromosome:
        sentences.append("The result is the parent again.")
    genes = _chart(encoding, *rows, arrows=[((0, i - 1), (1, mutant.index(chromosome[i - 1])))])
    if not encoding.is_valid(repaired):
        return genes, " ".join([*sentences, "The repair has failed: the result is not valid."])
    schedule = encoding.schedule(repaired)
    until = max(1.12 * encoding.objective(chromosome), schedule.end.max())
    chart = stack(genes, gantt(encoding.plan, schedule, until=until, compact=True))
    return chart, " ".join(sentences) or "The mutant is valid, and needs no repair."


def mutation_widget(
    encoding: Encoding,
    chromosome: Chromosome,
    i: int = 1,
    j: int = 2,
    mutations: Mapping[str, Mutation] = MUTATIONS,
    repair: Repair | None = None,
) -> Explorer:
    """A mutation of a chromosome, its repair, and the schedule that results.

    Args:
        encoding: The plan's chromosomes.
        chromosome: A valid one.
        i: The first position at the start, counted from 1.
        j: The second.
        mutations: Your own functions `mutation(chromosome, i, j)`, by name. The last is shown first.
        repair: Your own `repair(chromosome)`, in place of the kit's.
    """
    positions = range(1, len(chromosome) + 1)
    return explore(
        partial(draw_mutation, encoding, chromosome, mutations=mutations, repair=repair),
        i=Slider(positions, value=i, label="position i"),
        j=Slider(positions, value=j, label="position j"),
        kind=Choice(list(mutations), value=list(mutations)[-1], label="mutation"),
    )
