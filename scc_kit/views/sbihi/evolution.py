"""The roulette wheel, and a run of the RGA generation by generation."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial

import altair as alt
import numpy as np
import pandas as pd

from scc_kit.core.bounds import lower_bound
from scc_kit.core.plan import Plan
from scc_kit.core.result import Result
from scc_kit.papers.sbihi.encoding import Encoding
from scc_kit.papers.sbihi.operators import Chromosome
from scc_kit.papers.sbihi.search import paper_fitness, relative_fitness
from scc_kit.search.genetic import roulette
from scc_kit.views import Choice, Explorer, Slider, Steps, explore, gantt, palette, replay, stack
from scc_kit.views.layers import chart_of, heading, layer, name, number, pixels
from scc_kit.views.summaries import require_columns

Fitness = Callable[[np.ndarray], np.ndarray]
FITNESS: dict[str, Fitness] = {
    "the paper's: 1 / (1 + makespan)": paper_fitness,
    "relative: 1 / (1 + makespan − best)": relative_fitness,
}
RADIUS, WIDTH, HEIGHT = 105, 420, 290


def draw_wheel(makespans: Sequence[float], fitness: Fitness, spin: float) -> tuple[alt.LayerChart, str]:
    """A slice for each member, best first and clockwise from the top, and a pointer at the spin."""
    ranked = np.sort(np.asarray(makespans, dtype=float))
    widths = np.asarray(fitness(ranked), dtype=float)
    shares = widths / widths.sum()
    picked, edges = int(roulette(shares, [spin])[0]), math.tau * np.cumsum([0, *shares])

    def point(angle: float, radius: float) -> tuple[float, float]:
        return WIDTH / 2 + radius * math.sin(angle), HEIGHT / 2 - radius * math.cos(angle)

    slices, labels = [], []
    for index, (makespan, share) in enumerate(zip(ranked.tolist(), shares.tolist(), strict=True)):
        fill = palette.PAPER if index == picked else palette.CASTS[0]
        text = f"{makespan:.6g}: {share:.1%}"
        slices.append({"from": edges[index], "to": edges[index + 1], "fill": fill, "member": text})
        if share > 0.03 or index == picked:  # narrower slices keep their tooltip
            x, y = point(edges[index : index + 2].mean(), RADIUS + 14)
            labels.append({"x": x, "y": y, "text": text})
    arc = {"outerRadius": RADIUS, "stroke": palette.WHITE, "fill": {"expr": "datum.fill"}}
    angles = {"theta": number("from", scale=None, stack=None), "theta2": {"field": "to"}}
    side = {"align": {"expr": f"datum.x < {WIDTH / 2} ? 'right' : 'left'"}}
    needle = dict(
        zip(("x", "y", "x2", "y2"), (*point(0, 0), *point(math.tau * spin, RADIUS + 5)), strict=True)
    )
    place = {"x": pixels("x"), "y": pixels("y")}
    layers = [
        layer("arc", slices, arc, **angles, tooltip=[name("member")]),
        layer("text", labels, side, **place, text=name("text")),
        layer("rule", [needle], {"strokeWidth": 3}, **place, x2={"field": "x2"}, y2={"field": "y2"}),
    ]
    text = (
        f"The spin picks the member with makespan {ranked[picked]:.6g}. "
        f"The best member is {shares[0] / shares[-1]:.2f} times as likely to be picked as the worst."
    )
    return chart_of(layers, WIDTH, height=HEIGHT, **heading("Makespan and chance of each member")), text


def wheel_widget(makespans: Sequence[float], fitness: Mapping[str, Fitness] = FITNESS) -> Explorer:
    """A roulette wheel to spin.

    Args:
        makespans: One for each member.
        fitness: Your own functions from an array of makespans to the slices' widths, by name.
    """
    spins = Slider((np.arange(100) / 100).tolist(), value=0.3)
    return explore(partial(draw_wheel, makespans), spin=spins, fitness=Choice(dict(fitness)))


def _generations(result: Result | pd.DataFrame) -> pd.DataFrame:
    if isinstance(result, pd.DataFrame):
        require_columns(result, "iteration", "best", "mean", "diversity", "regenerated", "chromosome")
        return result
    if "best_by_generation" not in result.details:
        raise ValueError("The replay needs a result of method 'rga' that ran at least its first population.")
    best = result.details["best_by_generation"]
    return result.history.head(len(best)).assign(chromosome=pd.Series(best, dtype=object))


def draw_replay(
    plan: Plan,
    result: Result | pd.DataFrame,
    schedule_of: Callable[[Chromosome], pd.DataFrame],
    generation: int,
) -> tuple[alt.VConcatChart, str]:
    """The run as far as a generation, above its best schedule until then."""
    history = _generations(result)
    row = history.iloc[generation]
    bound = lower_bound(plan) if isinstance(result, pd.DataFrame) else result.bound
    curves = replay(
        history, row.iteration, events=["regenerated"], bound=bound, x_title="generation", y_title="makespan"
    )
    text = f"Generation {row.iteration}: best {row['best']:.6g}, mean {row['mean']:.6g}, "
    text += f"diversity {row.diversity:.2f}."
    text += " The population has just been regenerated." * bool(row.regenerated)
    if row.chromosome is None:
        return stack(curves), text
    until = 1.02 * history.best[np.isfinite(history.best)].max()
    chart = gantt(plan, schedule_of(row.chromosome), until=until, compact=True, legend=False)
    return stack(curves, chart), text


def replay_widget(plan: Plan, result: Result | pd.DataFrame) -> Explorer:
    """A run, generation by generation.

    Args:
        plan: The plan that was searched.
        result: A result of "rga". Or your own search's history, with a row for each generation and the
            columns iteration, best, mean, diversity, regenerated and chromosome (the best so far).
    """
    generations = range(len(_generations(result)))
    draw = partial(draw_replay, plan, result, cache(Encoding(plan).schedule))
    return explore(draw, generation=Steps(generations, value=generations[-1], interval=300))
