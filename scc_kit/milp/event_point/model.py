"""The event-point MILP (1)-(30) of Guo, Tang, Liu and Zhao (2020), a function for each family of constraints.

`w1[i, j, n]` puts order i at event point n of cell j, and `w2` does so for casters. Machines and event
points count from 1. The paper's v is `idle1` and `idle2`.
"""

from collections.abc import Callable, Iterable
from itertools import permutations, product

import numpy as np
import pandas as pd
import pyomo.environ as pyo
from pyomo.core.expr import RelationalExpression

from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.core.bounds.aluminium import aluminium_bounds, shortest_setups
from scc_kit.core.schema import SCHEDULE_COLUMNS
from scc_kit.core.smelter import earliest_schedule, smelter_of
from scc_kit.milp.event_point.counts import Points, fewest_points
from scc_kit.search.method import require_choice, require_whole

Rules = Iterable[RelationalExpression]


def event_point_model(
    plan: AluminiumPlan,
    points: tuple[int, int] | None = None,
    bounds: str = "valid",
    printed_18: bool = False,
) -> pyo.ConcreteModel:
    """The paper's model. Its families of constraints are named by their numbers, `c1` to `c24`.

    Args:
        plan: An aluminium plan.
        points: The event points on each cell and on each caster (|N1|, |N2|). By default the fewest.
        bounds: "none", "printed" for (25)-(30), or "valid" for the kit's own.
        printed_18: Keeps (18) as printed. It then also ties an order to batches that it is not in, which
            can cut off the optimum.
    """
    require_choice(("none", "printed", "valid"), bounds=bounds)
    m = allocation_model(plan, points)
    m.Ts1, m.Tf1 = (pyo.Var(m.I, m.E1, within=pyo.NonNegativeReals) for _ in range(2))
    m.Ts2, m.Tf2 = (pyo.Var(m.I, m.E2, within=pyo.NonNegativeReals) for _ in range(2))
    m.pTotal = pyo.Var(m.E2, within=pyo.NonNegativeReals)
    big = horizon(plan, Points(len(m.N1), len(m.N2)))
    _durations(plan, m)
    _batch_times(m, big)
    _sequences(plan, m, big)
    _stages(m, 0.0 if printed_18 else big)
    _makespan(m)
    if bounds == "printed":
        add(m, "c25", (order.electrolysis_time + order.casting_time <= m.MS for order in plan.order.values()))
        add(m, "c26_27", (printed_bounds(plan)[number] <= m.MS for number in ("(26)", "(27)")))
    elif bounds == "valid":
        add(m, "bounds", (bound <= m.MS for bound in aluminium_bounds(plan).values()))
    return m


def allocation_model(plan: AluminiumPlan, points: tuple[int, int] | None = None) -> pyo.ConcreteModel:
    """The binaries with (1)-(8), and the makespan as the objective. There are no times yet."""
    cell_points, caster_points = points or fewest_points(plan)
    require_whole(1, cell_points=cell_points, caster_points=caster_points)
    smelter, m = smelter_of(plan), pyo.ConcreteModel()
    m.I = pyo.Set(initialize=list(plan.order))
    m.J1, m.J2 = pyo.RangeSet(smelter.cells), pyo.RangeSet(smelter.casters)
    m.N1, m.N2 = pyo.RangeSet(cell_points), pyo.RangeSet(caster_points)
    m.E1, m.E2 = (pyo.Set(initialize=list(product(*sets))) for sets in ((m.J1, m.N1), (m.J2, m.N2)))
    m.w1, m.idle1 = pyo.Var(m.I, m.E1, within=pyo.Binary), pyo.Var(m.E1, within=pyo.Binary)
    m.w2, m.idle2 = pyo.Var(m.I, m.E2, within=pyo.Binary), pyo.Var(m.E2, within=pyo.Binary)
    m.MS = pyo.Var(within=pyo.NonNegativeReals)
    m.makespan = pyo.Objective(expr=m.MS)
    add(m, "c1", (sum(m.w1[i, e] for e in m.E1) == 1 for i in m.I))
    add(m, "c2", (sum(m.w1[i, e] for i in m.I) + m.idle1[e] == 1 for e in m.E1))
    add(m, "c3", (m.idle1[j, n - 1] <= m.idle1[j, n] for j, n in m.E1 if n > 1))
    _batches(plan, m)
    return m


def add(m: pyo.ConcreteModel, name: str, rules: Rules, stopped: Callable[[], bool] = lambda: False) -> None:
    """Adds a family of constraints. Raises TimeoutError if `stopped` says so on the way."""
    m.add_component(name, family := pyo.ConstraintList())
    for rule in rules:
        if stopped():
            raise TimeoutError
        family.add(rule)


def horizon(plan: AluminiumPlan, points: tuple[int, int]) -> float:
    """H: a full cell of the slowest orders and setups, and then a full caster of the slowest orders."""
    smelter = smelter_of(plan)
    in_cell = np.sort(smelter.electrolysis + smelter.setup.max(axis=1))[-points[0] :]
    return float(in_cell.sum() + np.sort(smelter.casting)[-points[1] * smelter.batch_size :].sum())


def _batches(plan: AluminiumPlan, m: pyo.ConcreteModel) -> None:
    size = smelter_of(plan).batch_size
    members = {e: sum(m.w2[i, e] for i in m.I) for e in m.E2}
    if short := -len(m.I) % size:  # not in the paper: one batch is smaller
        m.small = pyo.Var(m.E2, within=pyo.Binary)
        add(m, "one_small", [sum(m.small.values()) == 1])
    lacking = {e: short * m.small[e] if short else 0 for e in m.E2}
    add(m, "c4", (sum(m.w2[i, e] for e in m.E2) == 1 for i in m.I))
    add(m, "c5", (members[e] == size * (1 - m.idle2[e]) - lacking[e] for e in m.E2))
    add(m, "c6", (members[e] + m.idle2[e] >= 1 for e in m.E2))
    add(m, "c7", (m.idle2[j, n - 1] <= m.idle2[j, n] for j, n in m.E2 if n > 1))
    if plan.max_batch_weight < sum(order.weight for order in plan.order.values()):
        weights = (sum(plan.order[i].weight * m.w2[i, e] for i in m.I) for e in m.E2)
        add(m, "c8", (weight <= plan.max_batch_weight for weight in weights))


def _durations(plan: AluminiumPlan, m: pyo.ConcreteModel) -> None:
    p1 = {i: order.electrolysis_time for i, order in plan.order.items()}
    add(m, "c9", (m.Tf1[i, e] == m.Ts1[i, e] + p1[i] * m.w1[i, e] for i in m.I for e in m.E1))
    add(m, "c10", (m.pTotal[e] == sum(plan.order[i].casting_time * m.w2[i, e] for i in m.I) for e in m.E2))
    add(m, "c11", (m.Tf2[i, e] == m.Ts2[i, e] + m.pTotal[e] for i in m.I for e in m.E2))


def _batch_times(m: pyo.ConcreteModel, big: float) -> None:
    pairs = [(i, k, e, big * (2 - m.w2[i, e] - m.w2[k, e])) for i, k in permutations(m.I, 2) for e in m.E2]
    add(m, "c12", (m.Ts2[i, e] >= m.Ts2[k, e] - off for i, k, e, off in pairs))
    add(m, "c13", (m.Ts2[i, e] <= m.Ts2[k, e] + off for i, k, e, off in pairs))
    add(m, "c14", (m.Tf2[i, e] >= m.Tf2[k, e] - off for i, k, e, off in pairs))
    add(m, "c15", (m.Tf2[i, e] <= m.Tf2[k, e] + off for i, k, e, off in pairs))


def _sequences(plan: AluminiumPlan, m: pyo.ConcreteModel, big: float) -> None:
    def follows(w: pyo.Var, start: pyo.Var, end: pyo.Var, at: pyo.Set, gap: Callable[..., float]) -> Rules:
        for (i, k), (j, n) in product(permutations(m.I, 2), at):
            if n > 1:
                yield start[k, j, n] >= end[i, j, n - 1] + gap(i, k) - big * (2 - w[k, j, n] - w[i, j, n - 1])

    add(m, "c16", follows(m.w1, m.Ts1, m.Tf1, m.E1, lambda i, k: 0))
    add(m, "c17", follows(m.w2, m.Ts2, m.Tf2, m.E2, lambda i, k: 0))
    add(m, "c19", follows(m.w1, m.Ts1, m.Tf1, m.E1, plan.setup_time))


def _stages(m: pyo.ConcreteModel, big: float) -> None:
    places = product(m.I, m.E1, m.E2)
    add(m, "c18", (m.Ts2[i, f] >= m.Tf1[i, e] - big * (1 - m.w2[i, f]) for i, e, f in places))


def _makespan(m: pyo.ConcreteModel) -> None:
    for name, times in {"c20": m.Ts1, "c21": m.Tf1, "c22": m.Ts2, "c23": m.Tf2}.items():
        add(m, name, (time <= m.MS for time in times.values()))
    add(m, "c24", (m.Ts1[i, j, 1] == 0 for i in m.I for j in m.J1))


def printed_bounds(plan: AluminiumPlan) -> dict[str, float]:
    """(25)-(27) as printed. They can exceed the optimum, so the kit never reports them as a bound.

    MinP1 is (29) for three cells, three casters and batches of three. Elsewhere it is (30), read as the
    time in which enough orders for one batch leave different cells.
    """
    smelter = smelter_of(plan)
    p1, p2, setup = smelter.electrolysis, smelter.casting, smelter.setup
    min_p2 = np.sort(p2)[: smelter.batch_size].sum()  # (28)
    min_p1 = np.sort(p1)[smelter.batch_size - 1]  # (30)
    if plan.cells == plan.casters == smelter.batch_size == 3:  # (29)
        min_p1 = min(
            p1[a] + setup[a, b] + p1[b] + setup[b, c] + p1[c] for a, b, c in permutations(range(len(p1)), 3)
        )
    return {
        "(25)": float((p1 + p2).max()),
        "(26)": float((p1 + shortest_setups(setup.T)).sum() / plan.cells + min_p2),
        "(27)": float(min_p1 + p2.sum() / plan.casters),
    }


def model_schedule(m: pyo.ConcreteModel) -> pd.DataFrame:
    """The schedule with the model's own times, right or wrong. A time that no rule mentions is 0."""
    batch = {i: f"B{(n - 1) * len(m.J2) + j}" for i, j, n in _chosen(m.w2)}
    rows = []
    for step, stage, machine, w, start, end in (
        (1, "electrolysis", "Cell", m.w1, m.Ts1, m.Tf1),
        (2, "casting", "Caster", m.w2, m.Ts2, m.Tf2),
    ):
        for i, j, n in _chosen(w):
            times = (round(time[i, j, n].value or 0.0, 6) + 0.0 for time in (start, end))
            rows.append((i, batch[i], step, stage, f"{machine} {j}", *times))
    return pd.DataFrame(rows, columns=SCHEDULE_COLUMNS)


def solved_schedule(plan: AluminiumPlan, m: pyo.ConcreteModel) -> pd.DataFrame:
    """The binaries' schedule, timed afresh, so that a solver's rounding cannot reach it.

    Args:
        plan: The plan that the model was built from.
        m: A solved model with the binaries `w1` and `w2`.
    """
    number = {name: index for index, name in enumerate(plan.order)}
    queues = [[number[i] for i, j, _ in _chosen(m.w1) if j == cell] for cell in m.J1]
    batches: dict[tuple[int, int], list[int]] = {}
    for i, j, n in _chosen(m.w2):
        batches.setdefault((j, n), []).append(number[i])
    return earliest_schedule(plan, queues, batches.values(), [j - 1 for j, _ in batches])


def _chosen(w: pyo.Var) -> list[tuple[str, int, int]]:
    """The (order, machine, event point) whose binary is 1, by event point."""
    if any(binary.value is None for binary in w.values()):
        raise ValueError("The model holds no solution. Solve it first, and look at the outcome's status.")
    return sorted((key for key, binary in w.items() if binary.value > 0.5), key=lambda key: (key[2], key[1]))
