"""Lesson 20: any crossover or move, seen gene by gene, and a study's paired differences."""

import math
from typing import Any

import altair as alt
import pandas as pd

from scc_kit.papers.sbihi.encoding import Encoding
from scc_kit.papers.sbihi.operators import Chromosome
from scc_kit.papers.sbihi.workbench import Operator, try_once
from scc_kit.studies import paired
from scc_kit.views import palette
from scc_kit.views.chromosome import Genes, chromosomes
from scc_kit.views.controls import Slider
from scc_kit.views.explore import Explorer, explore
from scc_kit.views.layers import chart_of, heading, layer, name, number


def draw_operator(
    encoding: Encoding, operator: Operator, parents: tuple[Chromosome, ...], choices: tuple[int, ...]
) -> tuple[alt.LayerChart, str]:
    """The parents, the child with each gene's origin, and the child after repair if it needs one."""

    def row(title: str, genes: Chromosome, **options: Any) -> Genes:
        objective = encoding.objective(genes)
        note = f"makespan {objective:.6g}" if objective < math.inf else "not valid"
        casts = [encoding.plan.charge[encoding.genes[gene]].cast for gene in genes]
        return Genes(title, genes, casts, note=note, **options)

    named = dict(zip(["parent A", "parent B"], parents, strict=True)) if len(parents) == 2 else {}
    rows = [row(title, genes, origins=title, cuts=choices) for title, genes in named.items()]
    rows = rows or [row("parent", parents[0], marks=choices)]
    trial = try_once(encoding, operator, parents, choices)
    words = f"The search could not use this child. {trial.fault}"
    if trial.fault and trial.child:
        repeats = [at for at, gene in enumerate(trial.child) if trial.child.count(gene) > 1]
        rows.append(row("child", trial.child, faults=repeats))
    elif not trial.fault:
        origins = [
            next((title for title, genes in named.items() if genes[at] == gene), "new place")
            for at, gene in enumerate(trial.child)
        ]
        moved = [at for at, gene in enumerate(trial.child) if gene != parents[0][at]]
        rows.append(row("child", trial.child, **({"origins": origins} if named else {"marks": moved})))
        words = (
            "The child is a copy of a parent." if trial.child in parents else "The child is new and valid."
        )
        if not encoding.is_valid(trial.child):
            rows.append(row("repaired", encoding.repair(trial.child)))
            words = "The child is not valid, so the search would repair it."
    colours = palette.cast_colours(encoding.plan)
    return chromosomes(*rows, colours=colours, legend="cast", first_position=0), words


def operator_widget(encoding: Encoding, operator: Operator, *parents: Chromosome) -> Explorer:
    """Shows an operator's child gene by gene, with sliders for its random choices.

    Args:
        encoding: Of a small plan.
        operator: A crossover `operator(first, second, cut)`, or a move `operator(parent, i, j)`.
        *parents: Two chromosomes for a crossover, or one for a move.
    """
    if len(parents) not in (1, 2):
        raise ValueError(f"Give two parents for a crossover or one for a move, not {len(parents)}.")
    parents = tuple(encoding.chromosome(encoding.order(parent)) for parent in parents)
    size = len(encoding.genes)
    controls: dict[str, Any] = {"i": Slider(range(size), size // 4), "j": Slider(range(size), size // 2)}
    if len(parents) == 2:
        controls = {"cut": Slider(range(1, max(2, size)), max(1, size // 2))}
    return explore(lambda **own: draw_operator(encoding, operator, parents, tuple(own.values())), **controls)


def paired_differences(table: pd.DataFrame, baseline: str, title: str | None = None) -> alt.LayerChart:
    """Each setting of a study minus the baseline: a dot for each plan, and the mean with its interval.

    Args:
        table: A study's table.
        baseline: The setting that the others are measured against.
        title: The chart's heading.
    """
    others = [setting for setting in table.setting.unique() if setting != baseline]
    if not others:
        raise ValueError(f"The table has no setting to compare with {baseline!r}.")
    tests = [paired(table, setting, baseline, on="plan") for setting in others]
    means = table.pivot_table("objective", "plan", "setting", sort=False)
    dots = [
        # Equal differences would hide each other, so each plan has its own height.
        {"setting": setting, "plan": plan, "minutes": minutes, "lift": -6 - 18 * place / len(means)}
        for setting in others
        for place, (plan, minutes) in enumerate((means[setting] - means[baseline]).items())
    ]
    bars = [{"setting": t.first, "minutes": t.difference, "low": t.low, "high": t.high} for t in tests]
    axis = f"minutes longer than {baseline} (left of the line is better)"
    x = number("minutes", title=axis, scale={"padding": 12}, axis={"tickCount": 8})
    y = name("setting", title=None, scale={"domain": others, "type": "band"})
    dot = {"filled": True, "opacity": 0.8, "yOffset": {"expr": "datum.lift + 6"}}
    mean = {"color": palette.INK, "yOffset": 12}
    tips = [name("plan"), number("minutes")]
    layers = [
        layer("rule", [{"minutes": 0}], {"color": palette.MUTED}, x=x),
        layer("point", dots, dot, x=x, y=y, tooltip=tips),
        layer("rule", bars, mean | {"strokeWidth": 2}, x=x | {"field": "low"}, x2={"field": "high"}, y=y),
        layer("point", bars, mean | {"shape": "square", "filled": True, "size": 60, "opacity": 1}, x=x, y=y),
    ]
    note = "A dot for each plan. In black: the mean, with its 95 % interval."
    return chart_of(layers, 620, height=56 * len(others), **heading(title, note))
