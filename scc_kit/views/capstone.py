"""Lesson 20: any crossover or move, seen gene by gene."""

import math
from typing import Any

import altair as alt

from scc_kit.course.workbench import Operator, try_once
from scc_kit.papers.sbihi.encoding import Encoding
from scc_kit.papers.sbihi.operators import Chromosome
from scc_kit.views import palette
from scc_kit.views.chromosome import Genes, chromosomes
from scc_kit.views.controls import Slider
from scc_kit.views.explore import Explorer, explore


def draw_operator(
    encoding: Encoding, operator: Operator, parents: tuple[Chromosome, ...], choices: tuple[int, ...]
) -> tuple[alt.LayerChart, str]:
    """The parents, the child with each gene's origin, and the child after repair if it needs one."""

    def row(name: str, genes: Chromosome, **options: Any) -> Genes:
        objective = encoding.objective(genes)
        note = f"makespan {objective:.6g}" if objective < math.inf else "not valid"
        casts = [encoding.plan.charge[encoding.genes[gene]].cast for gene in genes]
        return Genes(name, genes, casts, note=note, **options)

    names = ["parent A", "parent B"] if len(parents) == 2 else ["parent"]
    marked = {"cuts": choices} if len(parents) == 2 else {"marks": choices}
    rows = [row(name, genes, origins=name, **marked) for name, genes in zip(names, parents, strict=True)]
    trial = try_once(encoding, operator, parents, choices)
    words = f"There is no child. {trial.fault}"
    if not trial.fault:
        origins = [
            next((name for name, genes in zip(names, parents, strict=True) if genes[at] == gene), "new place")
            for at, gene in enumerate(trial.child)
        ]
        rows.append(row("child", trial.child, origins=origins))
        words = (
            "The child is a copy of a parent." if trial.child in parents else "The child is new and valid."
        )
        if not encoding.is_valid(trial.child):
            rows.append(row("repaired", encoding.repair(trial.child)))
            words = "The child has no timetable, so the search would repair it."
    colours = palette.cast_colours(encoding.plan)
    return chromosomes(*rows, colours=colours, legend="cast", first_position=0), words


def operator_widget(encoding: Encoding, operator: Operator, *parents: Chromosome) -> Explorer:
    """With two parents it calls `operator(first, second, cut)`, and with one `operator(parent, i, j)`."""
    if len(parents) not in (1, 2):
        raise ValueError(f"Give two parents for a crossover or one for a move, not {len(parents)}.")
    parents = tuple(encoding.chromosome(encoding.order(parent)) for parent in parents)
    size = len(encoding.genes)
    controls: dict[str, Any] = {"i": Slider(range(size), size // 4), "j": Slider(range(size), size // 2)}
    if len(parents) == 2:
        controls = {"cut": Slider(range(1, max(2, size)), max(1, size // 2))}
    return explore(lambda **own: draw_operator(encoding, operator, parents, tuple(own.values())), **controls)
