"""Widgets that show an individual as a matrix, above the schedule that it decodes to."""

from collections.abc import Iterable, Sequence

import altair as alt
import numpy as np

from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.core.bounds import lower_bound
from scc_kit.core.result import Result
from scc_kit.papers.guo.decoder import Decoded, decode
from scc_kit.papers.guo.operators import form
from scc_kit.views import palette
from scc_kit.views.chromosome import Genes, chromosomes
from scc_kit.views.controls import Press, Reorder, Steps
from scc_kit.views.explore import Explorer, explore
from scc_kit.views.gantt import gantt
from scc_kit.views.guo.own_code import Decoder, Generation, decoded_by, history_of
from scc_kit.views.layers import stack
from scc_kit.views.runs import replay

Frame = tuple[alt.TopLevelMixin, str]  # a widget's chart and its caption
MATRIX, TIMED, SORTED, BATCHED = range(4)  # the decoding widget's first steps; then one for each batch


def names(plan: AluminiumPlan, orders: Iterable[int]) -> list[str]:
    known = list(plan.order)
    return [known[order] for order in orders]


def batch_colours(plan: AluminiumPlan, decoded: Decoded) -> dict[str, str]:
    """Each order in its batch's colour, as in the Gantt chart."""
    colours = palette.colours_for(range(len(decoded.batches)))
    return {name: colours[k] for k, batch in enumerate(decoded.batches) for name in names(plan, batch)}


def coloured(plan: AluminiumPlan, rows: list[Genes], decoded: Decoded | None) -> alt.LayerChart:
    """Rows of orders, in their batches' colours if those are known."""
    return chromosomes(rows, colours=batch_colours(plan, decoded) if decoded else {}, first_position=None)


def matrix(plan: AluminiumPlan, individual: np.ndarray, marked: Sequence[int] = ()) -> list[Genes]:
    """A row for each cell, with the `marked` orders outlined."""
    return [
        Genes(f"Cell {cell}", names(plan, row), marks=np.flatnonzero(np.isin(row, marked)), joined=cell > 1)
        for cell, row in enumerate(form(individual, plan.cells), 1)
    ]


def decoding_widget(
    plan: AluminiumPlan, individual: np.ndarray, start: int = MATRIX, decoder: Decoder | None = None
) -> Explorer:
    """The decoder's three steps, the last one batch by batch.

    Args:
        plan: An aluminium plan.
        individual: The individual to show first.
        start: The step to show first.
        decoder: Your own, in place of the package's. `decoder(smelter, individual)` returns each order's
            release time, and for each batch (orders, caster, start, end).
    """
    first = decoded_by(decoder, plan, individual)

    def draw(step: int, shuffles: int) -> Frame:
        own = np.random.default_rng(shuffles).permutation(individual) if shuffles else individual
        decoded = decoded_by(decoder, plan, own)
        step = min(step, BATCHED + len(decoded.batches))
        cast = max(0, step - BATCHED)
        rows = matrix(plan, own)
        schedule = decoded.schedule
        if step >= SORTED:
            rows += _line(plan, decoded, step >= BATCHED)
        poured = schedule["cast"].isin([f"B{number + 1}" for number in range(cast)])
        shown = schedule[((schedule["step"] == 1) & (step >= TIMED)) | poured]
        genes = coloured(plan, rows, decoded if step >= BATCHED else None)
        if step < BATCHED:
            shown = shown.assign(cast=None)
        until = max(1.2 * first.makespan, decoded.makespan)
        chart = gantt(plan, shown, until=until, partial=cast < len(decoded.batches), legend="marks")
        return stack(genes, chart), _step_in_words(plan, decoded, step)

    last = BATCHED + len(first.batches)
    steps = Steps(range(last + 1), min(start, last), interval=1200)
    return explore(draw, step=steps, shuffles=Press("Another individual"))


def _line(plan: AluminiumPlan, decoded: Decoded, batched: bool) -> list[Genes]:
    line = np.concatenate(decoded.batches)
    if not batched:
        line = line[decoded.release[line].argsort(kind="stable")]
    edges = np.cumsum([0, *map(len, decoded.batches)]).tolist()
    blocks = [(edges[k], edges[k + 1], f"B{k + 1}") for k in range(len(edges) - 1)] if batched else []
    times = Genes("released at", [f"{t:g}" for t in decoded.release[line]], [None] * len(line), joined=True)
    return [Genes("in line", names(plan, line), blocks=blocks), times]


def _step_in_words(plan: AluminiumPlan, decoded: Decoded, step: int) -> str:
    if step <= BATCHED:
        return (
            "Each row of the matrix is one cell's queue.",
            "Step 1: each cell works through its row, with a setup between two orders.",
            "Step 2.1: the orders line up by the time at which they leave their cells.",
            "Step 2.2: the line is cut into batches.",
        )[step]
    number, schedule = step - BATCHED, decoded.schedule
    row = schedule[(schedule["cast"] == f"B{number}") & (schedule["step"] == 2)].iloc[0]
    ready = decoded.release[decoded.batches[number - 1]].max()
    words = f"Step 3: B{number} is ready at {ready:g}. {row['machine']}"
    words += f" casts it from {row['start']:g} to {row['end']:g}."
    return words + f" The makespan is {decoded.makespan:g}." * (number == len(decoded.batches))


def bound_widget(plan: AluminiumPlan, bound: float, label: str) -> Explorer:
    """The reader orders the queues, and tries to end before a line that claims to be a lower bound.

    Args:
        plan: An aluminium plan.
        bound: Where to draw the line.
        label: The words on it.
    """
    number = {name: index for index, name in enumerate(plan.order)}
    until = 1.15 * max(bound, decode(plan, np.arange(len(number))).makespan)

    def draw(orders: Sequence[str]) -> Frame:
        decoded = decode(plan, np.array([number[name] for name in orders]))
        end = max(until, decoded.makespan)
        chart = gantt(plan, decoded.schedule, until=end, bound=bound, bound_label=label)
        beaten = decoded.makespan < bound and not decoded.overweight
        verdict = "is below the line, so the line is no bound" if beaten else "does not beat the line"
        return chart, f"The list {list(orders)} gives {decoded.makespan:g}, which {verdict}."

    return explore(draw, orders=Reorder(plan.order))


def replay_widget(
    plan: AluminiumPlan,
    result: Result | Sequence[Generation],
    every: int = 10,
    decoder: Decoder | None = None,
    switch: int | None = None,
) -> Explorer:
    """A run of HYPDE with its switch of strategy marked, and the best schedule of each generation.

    Args:
        plan: The plan that was solved.
        result: A result of `hypde`, or from your own loop a list of (population, makespans).
        every: The generations between two frames.
        decoder: Your own, in place of the package's. `decoder(smelter, individual)` returns each order's
            release time, and for each batch (orders, caster, start, end).
        switch: The generation to mark in a run of your own. A result knows its switch.
    """
    history = result.history if isinstance(result, Result) else history_of(result)
    history = history.set_index("iteration", drop=False)
    if "strategy" in history:
        switch = next(iter(history.index[history["strategy"] == "hybrid"]), None)
    events = {} if switch is None else {"switch of strategy": [switch]}
    bound = lower_bound(plan)
    last = int(history.index[-1])
    until = 1.02 * decoded_by(decoder, plan, history["individual"][0]).makespan

    def draw(generation: int) -> Frame:
        row = history.loc[generation]
        run = replay(
            history, generation, events=events, bound=bound, x_title="generation", y_title="makespan"
        )
        schedule = decoded_by(decoder, plan, row["individual"]).schedule
        chart = gantt(plan, schedule, until=until, compact=True, waiting=False, legend=False)
        strategy = f" ({row['strategy']})" if "strategy" in row else ""
        words = f"Generation {generation}{strategy}: best {row['best']:g}, mean {row['mean']:.1f}"
        return stack(run, chart), f"{words}, diversity {row['diversity']:.2f}."

    return explore(draw, generation=Steps([*range(0, last, every), last], last))
