"""Chromosomes of (k, c) genes: decoding, crossover, mutation and repair."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any

import altair as alt

from scc_kit.papers.sbihi.encoding import Encoding
from scc_kit.papers.sbihi.operators import MUTATIONS, Chromosome, crossover, renumber
from scc_kit.views import Choice, Explorer, Genes, Slider, Steps, chromosomes, explore, gantt, palette, stack

Drawing = tuple[alt.LayerChart | alt.VConcatChart, str]


def _row(encoding: Encoding, name: str, chromosome: Chromosome, **options: Any) -> Genes:
    objective = encoding.objective(chromosome)
    note = f"makespan {objective:.6g}" if objective < math.inf else "not valid"
    casts = [encoding.plan.charge[encoding.genes[gene]].cast for gene in chromosome]
    return Genes(name, chromosome, casts, **{"note": note, **options})


def _chart(encoding: Encoding, *rows: Genes, **options: Any) -> alt.LayerChart:
    return chromosomes(*rows, colours=palette.cast_colours(encoding.plan), **options)


def _changed(before: Chromosome, after: Chromosome) -> list[int]:
    return [position for position, gene in enumerate(after) if gene != before[position]]


def show_chromosomes(encoding: Encoding, named: Mapping[str, Chromosome]) -> alt.LayerChart:
    """A row for each chromosome, in the colours of its casts, with its makespan."""
    return _chart(encoding, *(_row(encoding, name, genes) for name, genes in named.items()), legend="cast")


def draw_decoding(encoding: Encoding, chromosome: Chromosome, genes: int) -> Drawing:
    """The earliest times of the first so many genes."""
    gene, until = chromosome[genes - 1], 1.03 * encoding.earliest(chromosome).end.max()
    charge, schedule = encoding.genes[gene], encoding.earliest(chromosome[:genes])
    steps = schedule[schedule.charge == charge].to_dict("records")
    text = f"Gene {gene} is charge {charge}. It takes "
    text += ", then ".join(f"{step['machine']} at {step['start']:g}" for step in steps) + "."
    before = encoding.earliest(chromosome[: genes - 1])
    both = schedule.merge(before, on=["charge", "step"], suffixes=("", "_before"))
    if moved := list(both.charge[both.end > both.end_before].unique()):
        text += f" To keep every rule, it holds back or slows {', '.join(moved)}."
    mask = [position < genes for position in range(len(chromosome))]
    row = _row(encoding, "genes", chromosome, mask=mask, marks=[genes - 1], note="")
    chart = gantt(encoding.plan, schedule, partial=True, until=until, compact=True)
    return stack(_chart(encoding, row), chart), text


def decoding_widget(encoding: Encoding, chromosome: Chromosome, start: int = 1) -> Explorer:
    steps = Steps(range(1, len(chromosome) + 1), value=start, label="genes decoded", interval=1200)
    return explore(partial(draw_decoding, encoding, chromosome), genes=steps)


def draw_crossover(encoding: Encoding, a: Chromosome, b: Chromosome, cut: int) -> Drawing:
    """Both children of a cut, with the parent that placed each gene."""
    parents, tail = {"parent A": a, "parent B": b}, len(a) - cut
    rows = [_row(encoding, name, genes, origins=name, cuts=[cut]) for name, genes in parents.items()]
    sentences = []
    for name, head, rest in ("child 1", "parent A", "parent B"), ("child 2", "parent B", "parent A"):
        child = crossover(parents[head], parents[rest], cut)
        rows.append(_row(encoding, name, child, origins=[head] * cut + [rest] * tail, cuts=[cut]))
        if twin := next((parent for parent, genes in parents.items() if genes == child), None):
            finding = f"is a copy of {twin}"
        elif not encoding.is_valid(child):
            finding = (
                f"has no timetable; repaired, it ends at {encoding.objective(encoding.repair(child)):.6g}"
            )
        elif encoding.objective(child) < min(map(encoding.objective, parents.values())):
            finding = "beats both parents"
        else:
            finding = "is new, but does not beat the better parent"
        sentences.append(f"{name.capitalize()} {finding}.")
    return _chart(encoding, *rows), " ".join(sentences)


def crossover_widget(encoding: Encoding, a: Chromosome, b: Chromosome, cut: int = 1) -> Explorer:
    slider = Slider(range(1, len(a)), value=cut, label="cut after gene")
    return explore(partial(draw_crossover, encoding, a, b), cut=slider)


def draw_mutation(encoding: Encoding, chromosome: Chromosome, kind: str, i: int, j: int) -> Drawing:
    """A mutation at positions counted from 1, and both stages of its repair."""
    mutant = MUTATIONS[kind](chromosome, i - 1, j - 1)
    renumbered, repaired = renumber(mutant), encoding.repair(mutant)
    rows = [
        _row(encoding, "parent", chromosome, marks=[i - 1]),
        _row(encoding, kind, mutant, faults=_changed(mutant, renumbered)),
        _row(encoding, "renumbered", renumbered, marks=_changed(mutant, renumbered)),
        _row(encoding, "repaired", repaired, marks=_changed(renumbered, repaired)),
    ]
    sentences = []
    if mutant != renumbered:
        sentences.append("The red genes are out of casting order, so they are renumbered.")
    if renumbered != repaired:
        sentences.append("No timetable keeps the casts whole and the steel hot, so genes are respaced.")
    if repaired == chromosome:
        sentences.append("The result is the parent again.")
    arrow = (0, i - 1), (1, mutant.index(chromosome[i - 1]))
    parts: list[Any] = [_chart(encoding, *rows, arrows=[arrow])]
    if encoding.is_valid(repaired):
        until = 1.12 * encoding.objective(chromosome)
        schedule = encoding.schedule(repaired)
        parts.append(gantt(encoding.plan, schedule, until=max(until, schedule.end.max()), compact=True))
    return stack(*parts), " ".join(sentences) or "The mutant is valid, and needs no repair."


def mutation_widget(encoding: Encoding, chromosome: Chromosome, i: int = 1, j: int = 2) -> Explorer:
    positions = range(1, len(chromosome) + 1)
    return explore(
        partial(draw_mutation, encoding, chromosome),
        i=Slider(positions, value=i, label="position i"),
        j=Slider(positions, value=j, label="position j"),
        kind=Choice(list(MUTATIONS), value="shift", label="mutation"),
    )
