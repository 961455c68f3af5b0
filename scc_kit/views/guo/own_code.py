"""Turns what the reader's own decoder and loop return into what the widgets draw."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.core.schema import SCHEDULE_COLUMNS
from scc_kit.core.smelter import Smelter, smelter_of
from scc_kit.papers.guo.decoder import Decoded, decode
from scc_kit.papers.guo.operators import form

Cast = tuple[Sequence[int], int, float, float]  # a batch's orders, its caster from 0, its start and its end
Decoder = Callable[[Smelter, list[int]], tuple[Mapping[int, float], Sequence[Cast]]]
Generation = tuple[Sequence[Sequence[int]], Sequence[float]]  # the individuals and their makespans


def decoded_by(decoder: Decoder | None, plan: AluminiumPlan, individual: ArrayLike) -> Decoded:
    """The decoder's own times, right or wrong, so that a chart can mark its faults. None is the package's."""
    if decoder is None:
        return decode(plan, individual)
    smelter = smelter_of(plan)
    names = list(plan.order)
    release, casts = decoder(smelter, np.ravel(individual).tolist())
    if sorted(order for batch, *_ in casts for order in batch) != list(range(len(names))):
        raise ValueError(
            f"The decoder must cast each order once, but its batches are {[c[0] for c in casts]}."
        )
    cell = {order: k for k, row in enumerate(form(np.ravel(individual), smelter.cells), 1) for order in row}
    rows = []
    for number, (batch, caster, start, end) in enumerate(casts, 1):
        for order in batch:
            made = (release[order] - smelter.electrolysis[order], release[order])
            rows.append((names[order], f"B{number}", 1, "electrolysis", f"Cell {cell[order]}", *made))
            rows.append((names[order], f"B{number}", 2, "casting", f"Caster {caster + 1}", start, end))
    schedule = pd.DataFrame(rows, columns=SCHEDULE_COLUMNS)
    batches = [np.array(batch) for batch, *_ in casts]
    overweight = sum(max(0.0, smelter.weight[batch].sum() - smelter.max_weight) for batch in batches)
    times = np.array([release[order] for order in range(len(names))])
    return Decoded(times, batches, schedule["end"].max(), overweight, schedule)


def history_of(generations: Sequence[Generation]) -> pd.DataFrame:
    """The columns of `hypde`'s history that a replay draws."""
    rows = []
    for iteration, (population, costs) in enumerate(generations):
        best = np.array(population)[np.argmin(costs)]
        rows.append((iteration, min(costs), np.mean(costs), (np.array(population) != best).mean(), best))
    return pd.DataFrame(rows, columns=["iteration", "best", "mean", "diversity", "individual"])
