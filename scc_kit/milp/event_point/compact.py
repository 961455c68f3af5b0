"""The paper's binaries and (1)-(8), with one time for each event point instead of one for each order at it.

The optimum is the same. The rows grow with the square of the orders instead of the cube, and a machine's
load needs no big-M, so the relaxation is far tighter.
"""

from collections.abc import Callable

import numpy as np
import pyomo.environ as pyo

from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.core.bounds.aluminium import aluminium_bounds, heads, shortest_setups, tails
from scc_kit.core.smelter import smelter_of, time_grain
from scc_kit.milp.event_point.counts import fewest_points
from scc_kit.milp.event_point.model import Rules, add, allocation_model, horizon


def compact_model(
    plan: AluminiumPlan,
    points: tuple[int, int] | None = None,
    ceiling: float | None = None,
    stopped: Callable[[], bool] = lambda: False,
) -> pyo.ConcreteModel:
    """A model with the optimum of the paper's, and far fewer rows.

    Args:
        plan: An aluminium plan.
        points: The event points on each cell and on each caster (|N1|, |N2|). By default the fewest.
        ceiling: The largest makespan to allow.
        stopped: Asked during the building. If it says so, TimeoutError is raised.
    """
    m = allocation_model(plan, points)
    ceiling = horizon(plan, points or fewest_points(plan)) if ceiling is None else ceiling
    m.MS.setlb(max(aluminium_bounds(plan).values()))
    m.MS.setub(ceiling)
    if (grain := time_grain(plan)) and ceiling < 1e4 * grain:  # lets the solver round its bound up
        m.grains = pyo.Var(within=pyo.NonNegativeIntegers)
        add(m, "whole", [grain * m.grains == m.MS])
    m.leaves = pyo.Var(m.I, within=pyo.NonNegativeReals)
    m.setup, m.end1 = (pyo.Var(m.E1, within=pyo.NonNegativeReals) for _ in range(2))
    m.start2, m.end2 = (pyo.Var(m.E2, within=pyo.NonNegativeReals) for _ in range(2))
    latest = ceiling - float(tails(smelter_of(plan))[1])  # for leaving a cell; it is also the big-M
    add(m, "cells", _cells(plan, m, latest), stopped)
    add(m, "casters", _casters(plan, m, latest), stopped)
    add(m, "alike", _alike(m), stopped)
    return m


def _cells(plan: AluminiumPlan, m: pyo.ConcreteModel, latest: float) -> Rules:
    smelter, names = smelter_of(plan), list(m.I)
    least, tail = shortest_setups(smelter.setup), float(tails(smelter)[1])

    def total(values: np.ndarray, j: int, n: int) -> pyo.Expression:
        return pyo.quicksum(value * m.w1[i, j, n] for i, value in zip(names, values.tolist(), strict=True))

    for j, n in m.E1:
        before = m.end1[j, n - 1] + m.setup[j, n] if n > 1 else 0
        yield m.end1[j, n] == before + total(smelter.electrolysis, j, n)
        if n > 1:
            yield m.setup[j, n] >= total(least, j, n)
        for i, setups in zip(names, smelter.setup, strict=True):
            big = max(0.0, latest - plan.order[i].electrolysis_time)
            yield m.leaves[i] >= m.end1[j, n] - big * (1 - m.w1[i, j, n])
            if n > 1 and setups.any():
                yield m.setup[j, n] >= total(setups, j, n) - float(setups.max()) * (1 - m.w1[i, j, n - 1])
    for j in m.J1:
        yield m.end1[j, len(m.N1)] + tail <= m.MS
    quickest = float(smelter.electrolysis.min())
    for i, setup in zip(names, least.tolist(), strict=True):
        ahead = sum((setup + (n - 1) * quickest) * m.w1[i, j, n] for j, n in m.E1 if n > 1)
        yield m.leaves[i] >= plan.order[i].electrolysis_time + ahead


def _casters(plan: AluminiumPlan, m: pyo.ConcreteModel, latest: float) -> Rules:
    smelter = smelter_of(plan)
    head, short = heads(smelter), -len(m.I) % smelter.batch_size
    for j, n in m.E2:
        soonest = float(head[j * smelter.batch_size - short])  # the jth caster to start needs j batches
        yield m.start2[j, n] >= soonest
        big = max(0.0, latest - soonest)
        yield m.end2[j, n] == m.start2[j, n] + sum(plan.order[i].casting_time * m.w2[i, j, n] for i in m.I)
        yield m.end2[j, n] <= (m.start2[j, n + 1] if n < len(m.N2) else m.MS)
        for i in m.I:
            yield m.start2[j, n] >= m.leaves[i] - big * (1 - m.w2[i, j, n])


def _alike(m: pyo.ConcreteModel) -> Rules:
    """Machines are alike and all are used, so number cells by first order and casters by first start."""
    first = {j: sum(number * m.w1[i, j, 1] for number, i in enumerate(m.I, 1)) for j in m.J1}
    for j in m.J1:
        yield first[j] >= first.get(j - 1, 0) + 1
    for j in m.J2:
        yield m.idle2[j, 1] == 0
        if j > 1:
            yield m.start2[j, 1] >= m.start2[j - 1, 1]
