"""The tabu list, the Metropolis rule, and a run of SA-GA-TL generation by generation."""

import math
from collections.abc import Callable, Collection
from functools import partial

import altair as alt
import numpy as np
import pandas as pd

from scc_kit.core.base_plan import counted
from scc_kit.core.result import Result
from scc_kit.papers.touil.annealing import Acceptance
from scc_kit.papers.touil.encoding import Chromosome, cast_order
from scc_kit.papers.touil.operators import metropolis
from scc_kit.papers.touil.tabu import TabuList
from scc_kit.papers.touil.variation import perturbed
from scc_kit.views import Explorer, Genes, Slider, Steps, chromosomes, explore, palette, replay, stack
from scc_kit.views.layers import chart_of, coloured, heading, layer, legend_below, number

Fresh = Callable[[Callable[[], Chromosome], Collection[Chromosome]], Chromosome]
MOST_DRAWS = 1000
ONE_BLOCK: Chromosome = ((("K1", "K2", "K3"),),)
OUTCOMES = {"improved": "#009e73", "accepted": "#56b4e9", "rejected": palette.SETUP}


def draw_tabu(step: int, length: int, fresh: Fresh | None = None) -> tuple[alt.LayerChart, str]:
    """A walk among the six orders of one block, and its tabu list before and after one step."""
    rng, tabu, current = np.random.default_rng(3), TabuList(length), ONE_BLOCK
    proposed: list[Chromosome] = []

    def propose() -> Chromosome:
        if len(proposed) == MOST_DRAWS:
            raise ValueError(f"fresh has drawn {MOST_DRAWS} times. If all are tabu, it must give up.")
        proposed.append(perturbed(current, rng))
        return proposed[-1]

    tabu.add(current)
    seen = {current}
    for _ in range(step):
        proposed.clear()
        before, listed = current, list(tabu.entries)
        current = fresh(propose, tabu.entries) if fresh else tabu.fresh(propose)
        tabu.add(current)
        seen.add(current)
    rows = [Genes("from", cast_order(before))]
    for refused in dict.fromkeys(proposed[:-1]):
        rows.append(Genes("tried", cast_order(refused), mask=[False] * 3, note="tabu"))
    rows.append(Genes("to", cast_order(current), marks=range(3)))
    for place, entry in enumerate(dict.fromkeys([*listed, *tabu.entries]), 1):
        note = "enters" if entry not in listed else "expires" if entry not in tabu.entries else ""
        label, mask = "tabu list" if place == 1 else "", [note != "expires"] * 3
        rows.append(Genes(label, cast_order(entry), note=note, mask=mask, joined=place > 1))
    text = f"Step {step} took {counted(len(proposed), 'draw')}. "
    text += "None was free, so the last one stands. " * (current in listed)
    return chromosomes(*rows, first_position=None), text + f"The walk has seen {len(seen)} of the 6 orders."


def tabu_widget(fresh: Fresh | None = None) -> Explorer:
    """Steps through a walk among the six orders of one block, with tabu lists of several lengths.

    Args:
        fresh: Your own `fresh(make, tabu)`, which calls `make()` until the result is not in `tabu`.
    """
    length = Slider(range(7), value=3, label="length of the list")
    return explore(
        partial(draw_tabu, fresh=fresh), step=Steps(range(1, 16), value=5, interval=1500), length=length
    )


def draw_acceptance(
    first: float,
    last: float,
    cooling: float,
    epochs: int,
    worsening: float,
    acceptance: Acceptance = metropolis,
) -> tuple[alt.LayerChart, str]:
    """The chance of a worsening over the whole range of temperatures, and after so many epochs."""
    now = first * cooling**epochs
    curve = [{"T": t, "chance": acceptance(worsening, t)} for t in np.geomspace(first, last, 120).tolist()]
    point = [{"T": now, "chance": (chance := acceptance(worsening, now))}]
    scale = {"type": "log", "domain": [last, first], "reverse": True, "nice": False}
    ticks = [10.0**power for power in range(math.ceil(math.log10(last)), math.floor(math.log10(first)) + 1)]
    x = number("T", scale=scale, title="temperature, as it falls", axis={"values": ticks, "format": "~f"})
    y = number("chance", scale={"domain": [0, 1]}, title="chance of acceptance", axis={"format": "%"})
    layers = [
        layer("line", curve, {"color": palette.OURS}, x=x, y=y),
        layer("circle", point, {"size": 140, "opacity": 1, "color": palette.INK}, x=x, y=y),
    ]
    text = f"After {counted(epochs, 'epoch')} the temperature is {now:.5g}. "
    text += f"A candidate that is worse by {worsening:g} is accepted with a chance of {chance:.1%}."
    return chart_of(layers, height=200, **heading(f"A candidate that is worse by {worsening:g}")), text


def acceptance_widget(
    first: float, last: float, cooling: float = 0.98, acceptance: Acceptance = metropolis
) -> Explorer:
    """The chance of accepting a worse candidate, as the temperature falls.

    Args:
        first: The first temperature (T0).
        last: The last (Tf).
        cooling: The ratio of one temperature to the one before (α).
        acceptance: Your own rule, which gives the chance for a worsening and a temperature.
    """
    epochs = range(0, int(math.log(last / first, cooling)) + 1, 5)
    return explore(
        partial(draw_acceptance, first, last, cooling, acceptance=acceptance),
        epochs=Steps(epochs, label="epochs done", interval=150),
        worsening=Slider([1, 2, 5, 10, 20, 50, 100, 200], value=50, label="worse by"),
    )


def _outcomes(history: pd.DataFrame) -> pd.DataFrame:
    """The history counts from the start of the run. This counts in each generation."""
    return history[list(OUTCOMES)].diff().fillna(0).astype(int)


def _outcome_chart(history: pd.DataFrame, generation: int) -> alt.LayerChart:
    counts, rows = _outcomes(history), []
    most = int(counts.sum(axis=1).max())
    for at, own in enumerate(counts.to_numpy()[1 : generation + 1].tolist(), 1):
        for outcome, count, top in zip(OUTCOMES, own, np.cumsum(own).tolist(), strict=True):
            rows.append({"from": at - 1, "to": at, "low": top - count, "top": top, "couples": outcome})
    span = {"domain": [0, len(history) - 1], "nice": False}
    x = number("from", scale=span, title="generation", axis={"tickMinStep": 1})
    y = number("low", scale={"domain": [0, most]}, title="couples", axis={"minExtent": 40})
    colour = coloured("couples", OUTCOMES, legend_below(OUTCOMES))
    bars = layer("rect", rows, {}, x=x, x2={"field": "to"}, y=y, y2={"field": "top"}, color=colour)
    return chart_of([bars], height=90)


def draw_replay(result: Result, generation: int) -> tuple[alt.VConcatChart, str]:
    history = result.history
    row, counts = history.iloc[generation], _outcomes(history).iloc[generation]
    curves = replay(
        history, generation, lower=None, events=["restarted"], x_title="generation", y_title="makespan"
    )
    text = f"Generation {generation}, at temperature {row.temperature:.5g}: "
    text += f"best {row.best:.6g}, mean {row['mean']:.6g}. "
    text += f"Couples: {', '.join(f'{counts[outcome]} {outcome}' for outcome in OUTCOMES)}."
    text += " The population has just been restarted." * bool(row.restarted)
    return stack(curves, _outcome_chart(history, generation)), text


def replay_widget(result: Result) -> Explorer:
    """Plays a result of `sa-ga-tl` generation by generation."""
    if "restarted" not in result.history:
        raise ValueError("The replay needs a result of method 'sa-ga-tl' that made its first population.")
    generations = range(result.history.restarted.count())
    draw = partial(draw_replay, result)
    return explore(draw, generation=Steps(generations, value=generations[-1], interval=200))
