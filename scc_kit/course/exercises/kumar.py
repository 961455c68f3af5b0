"""The checks of lessons 09 to 11."""

from collections.abc import Callable, Sequence
from itertools import pairwise, product
from typing import Any

import numpy as np
import pyomo.environ as pyo

from scc_kit.core.plan import Plan
from scc_kit.course.exercises import exercise, require
from scc_kit.files import load
from scc_kit.papers.kumar.decoding import Decoding
from scc_kit.papers.kumar.encoding import planner_order


def _linear_rules(answer: Callable[..., Any], variables: int, *data: Any) -> Callable[..., bool]:
    """Gives the answer Pyomo variables, and returns a test of whether its rules allow some values."""
    model = pyo.ConcreteModel()
    model.value = pyo.Var(range(variables))
    rules = answer(*model.value.values(), *data)
    require(isinstance(rules, list | tuple), "Return a list of constraints.")
    model.rules = pyo.ConstraintList()
    for rule in rules:
        require(
            model.rules.add(rule).body.polynomial_degree() in (0, 1), "One of your constraints is not linear."
        )

    def allows(*values: float) -> bool:
        model.value.set_values(dict(enumerate(values)))
        return all(min(rule.lslack(), rule.uslack()) > -1e-9 for rule in model.rules.values())

    return allows


@exercise("09.1")
def either_of_two(answer: Callable[..., Any]) -> None:
    allows = _linear_rules(answer, 3)
    for a, b, z in product((0, 1), (0, 1), (0, 1, 0.5, 0.25, 0.75)):
        right = z == (a or b)
        require(
            allows(a, b, z) == right,
            f"With a = {a} and b = {b}, you {'forbid' if right else 'allow'} z = {z}.",
        )


@exercise("09.2")
def clear_of_a_window(answer: Callable[..., Any]) -> str:
    for opens, closes in (100, 160), (40, 50):
        allows = _linear_rules(answer, 4, opens, closes, 1000)
        for x, start, length in product((1, 0), range(0, 200, 10), (30, 80)):
            right = not x or start + length <= opens or start >= closes
            require(
                any(allows(start, start + length, x, after) for after in (0, 1)) == right,
                f"With downtime from {opens} to {closes} and x = {x}, you {'forbid' if right else 'allow'} "
                f"an operation from {start} to {start + length}.",
            )
    return "A window costs one more binary for each operation that could meet it."


@exercise("10.1")
def close_the_breaks(answer: Callable[..., Sequence[float]]) -> None:
    rng = np.random.default_rng(0)
    for count in (1, 2, 3, 5, 7):
        times = rng.integers(40, 60, count).tolist()
        starts = np.cumsum([100, *(time + int(rng.integers(0, 30)) for time in times[:-1])]).tolist()
        closed = list(answer(list(starts), list(times)))
        case = f"For starts {starts} and times {times} you return {closed}"
        require(len(closed) == count, f"{case}, which is not one start for each charge.")
        require(closed[-1] == starts[-1], f"{case}, but the last charge must stay where it is.")
        gaps = [after - before for before, after in pairwise(closed)]
        require(np.allclose(gaps, times[:-1]), f"{case}, but each charge must end as the next one starts.")


@exercise("10.2")
def beat_the_planner(answer: Sequence[str]) -> str:
    plan = load("skipping-small")
    assert isinstance(plan, Plan)
    yours, planners = (Decoding(plan, order).improved.objective for order in (answer, planner_order(plan)))
    require(
        yours < planners - 1e-6, f"Your order gives {yours:g} after the LP, and the planner's {planners:g}."
    )
    return f"Your order gives {yours:g} against the planner's {planners:g}."


@exercise("10.3")
def a_short_shift(answer: Callable[..., Sequence[int]]) -> None:
    order = [3, 8, 1, 6, 0, 9, 4, 7, 2, 5]
    for source, target in product(range(len(order)), repeat=2):
        moved, gene = list(answer(list(order), source, target)), order[source]
        case = f"For {order} from {source} towards {target} you return {moved}"
        require(sorted(moved) == sorted(order), f"{case}, which does not hold each gene once.")
        others = [[other for other in genes if other != gene] for genes in (order, moved)]
        require(others[0] == others[1], f"{case}, but the other genes must keep their order.")
        nearest = min(range(source - 3, source + 4), key=lambda place: abs(place - target))
        require(
            moved.index(gene) == nearest, f"{case}, but gene {gene} must get as near as three places allow."
        )


@exercise("11.1")
def the_existing_objective(answer: Callable[[float, float], float]) -> None:
    for existing, found in (200, 100), (1000, 950), (400, 500):
        rpi = 100 * (existing - found) / existing
        got = answer(found, rpi)
        require(
            np.isclose(got, existing),
            f"For Z* = {found} and RPI = {rpi:g} you return {got}. Put it into (37).",
        )


@exercise("11.2")
def the_front(answer: Callable[..., Any]) -> None:
    rng = np.random.default_rng(1)
    cases = [[(300, 50), (300, 60)], [(300, 50), (310, 45), (320, 0)]]
    cases += [[(300 + a, b) for a, b in rng.integers(0, 9, (count, 2)).tolist()] for count in (4, 8, 12)]
    for points in cases:
        kept = {tuple(point) for point in answer(list(points))}
        require(kept <= set(points), f"For {points} you return a point that is not among them.")
        for point in points:
            beaten = any(other != point and np.less_equal(other, point).all() for other in points)
            fault = "keep" if beaten else "drop"
            require(
                (point in kept) != beaten,
                f"For {points} you {fault} {point}. Does another point dominate it?",
            )


@exercise("11.3")
def a_free_hour(answer: Callable[..., Any]) -> str:
    from scc_kit.methods import solve

    plan = load("skipping-small")
    changed = answer(plan)
    require(isinstance(changed, Plan), "Return a plan, as plan.replace(downtime=...) does.")
    require(changed.replace(downtime=None) == plan, "Change nothing but the downtime.")
    windows = changed.machine["BOF1"].downtime
    require(
        any(end - start >= 60 and end <= 300 for start, end in windows),
        "BOF1 needs a window of 60 minutes that is over by minute 300.",
    )
    without, within = (solve(own, "milp", progress=False).objective for own in (plan, changed))
    require(within <= without + 1e-4, f"That window raises the optimum from {without:g} to {within:g}.")
    return "That hour of maintenance costs nothing."
