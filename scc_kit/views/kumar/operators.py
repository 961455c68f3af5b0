"""Widgets for SB2OX and the shift mutation."""

from collections.abc import Callable, Sequence
from itertools import groupby

import altair as alt

from scc_kit.core.plan import Plan
from scc_kit.papers.kumar.decoding import Decoding
from scc_kit.search.operators import sb2ox, shared_blocks, shift
from scc_kit.views import palette
from scc_kit.views.chromosome import Arrow, Genes, chromosomes
from scc_kit.views.controls import Slider
from scc_kit.views.explore import Explorer, explore
from scc_kit.views.gantt import gantt
from scc_kit.views.layers import stack

Operator = Callable[..., Sequence[str]]


def crossover_widget(
    plan: Plan,
    first: Sequence[str],
    second: Sequence[str],
    cuts: tuple[int, int],
    crossover: Operator = sb2ox,
) -> Explorer:
    """Two parents with their shared blocks framed, and both children with the origin of each gene.

    Args:
        plan: The plan, for the charges' colours.
        first: Parent A.
        second: Parent B.
        cuts: The two cuts to begin with.
        crossover: Your own operator. `crossover(first, second, cuts)` returns one child.
    """
    shared = shared_blocks(first, second)
    runs = [[at for _, at in run] for _, run in groupby(enumerate(shared), lambda pair: pair[1] - pair[0])]
    blocks = [(run[0], run[-1] + 1, "shared block") for run in runs]

    def draw(first_cut: int, second_cut: int) -> tuple[alt.TopLevelMixin, str]:
        low, high = sorted((first_cut, second_cut))
        parents = {"parent A": first, "parent B": second}
        rows = [
            Genes(label, order, origins=label, cuts=(low, high), blocks=blocks)
            for label, order in parents.items()
        ]
        for own, other in ("parent A", "parent B"), ("parent B", "parent A"):
            child = list(crossover(list(parents[own]), list(parents[other]), (low, high)))
            origins = [other] * len(child)
            for at in *range(low, high), *shared:
                if child[at : at + 1] == [parents[own][at]]:
                    origins[at] = "both" if at in shared else own
            rows.append(Genes(own.replace("parent", "child"), child, origins=origins, cuts=(low, high)))
        filled = [gene for at, gene in enumerate(rows[2].labels) if at not in (*shared, *range(low, high))]
        words = f"Child A takes {', '.join(filled) or 'nothing'} in parent B's order. The rest stays put."
        if list(rows[2].labels) != (published := sb2ox(first, second, (low, high))):
            words = f"Child A is not that of SB2OX, which is {', '.join(published)}."
        return chromosomes(*rows, colours=palette.charge_colours(plan)), words

    places = range(len(first) + 1)
    return explore(draw, first_cut=Slider(places, cuts[0]), second_cut=Slider(places, cuts[1]))


def shift_widget(
    plan: Plan, order: Sequence[str], source: int, target: int, mutation: Operator = shift
) -> Explorer:
    """One shift, with positions counted from 1, and the schedule that it leads to.

    Args:
        plan: The plan.
        order: The order of the first stage.
        source: The position of the gene that moves.
        target: Its position afterwards.
        mutation: Your own operator. `mutation(order, source, target)` counts positions from 0.
    """
    before = Decoding(plan, order).improved.objective

    def draw(source: int, target: int) -> tuple[alt.VConcatChart, str]:
        moved = list(mutation(list(order), source - 1, target - 1))
        after = Decoding(plan, moved).improved
        target = moved.index(order[source - 1]) + 1
        genes = chromosomes(
            Genes("before", order, marks=[source - 1], note=f"objective {before:g}"),
            Genes("after", moved, marks=[target - 1], note=f"objective {after.objective:g}"),
            colours=palette.charge_colours(plan),
            arrows=[Arrow((0, source - 1), (1, target - 1))],
        )
        chart = gantt(plan, after.schedule, compact=True, highlight=[order[source - 1]])
        return stack(genes, chart), f"{order[source - 1]} moves from position {source} to {target}."

    places = range(1, len(order) + 1)
    return explore(draw, source=Slider(places, source, "from"), target=Slider(places, target, "to"))
