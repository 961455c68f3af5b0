"""Checks for lesson 03."""

from collections.abc import Callable, Sequence
from itertools import pairwise, permutations, product

import numpy as np
import pyomo.environ as pyo

from scc_kit.core.plan import Plan
from scc_kit.course.exercises import case_seed, exercise, require
from scc_kit.milp import solve_model
from scc_kit.milp.position import CV, PositionData, position_data, position_model
from scc_kit.papers.sbihi.encoding import Encoding
from scc_kit.papers.sbihi.plans import generate

SLIGHT = 1e-6
Order = tuple[str, ...]  # the charge at each position


@exercise("03.1")
def positions_on_each_converter(answer: Callable[[list[int], int, int], Sequence[int]]) -> str:
    rng = np.random.default_rng(case_seed(3))
    cases = [([0, 15], 44, 9), ([0, 15, 30], 44, 58), ([0] * 4, 44, 50), ([100, 0], 40, 6), ([0, 400], 44, 3)]
    cases += [(rng.integers(150, size=3).tolist(), *rng.integers(10, 60, 2).tolist()) for _ in range(5)]
    for available, p1, charges in cases:
        counts = list(answer(list(available), p1, charges))
        given = f"For available={available}, p1={p1} and {charges} charges you return {counts}"
        require(len(counts) == len(available), f"{given}, but each converter needs one count.")
        require(
            all(n >= 0 and n == int(n) for n in counts), f"{given}, but counts are whole and not negative."
        )
        require(sum(counts) == charges, f"{given}. That is {sum(counts)} positions.")
        free = [start + p1 * count for start, count in zip(available, counts, strict=True)]
        latest = max(end - p1 for end, count in zip(free, counts, strict=True) if count)
        require(
            latest <= min(free),
            f"{given}. A position starts at {latest}, while one at {min(free)} is unused.",
        )
    return "Your counts add up even where the printed formula does not."


def _out_of_order(data: PositionData, order: Order) -> list[tuple[str, str]]:
    return [(c, following) for c, following in data.pairs if order.index(c) > order.index(following)]


def _seat(model: pyo.ConcreteModel, data: PositionData, order: Order) -> None:
    for c, s in product(data.charges, data.positions):
        model.y[c, s].fix(int(order[s - 1] == c))
        model.x[c, CV].value = data.grid[order.index(c) + 1]


@exercise("03.2")
def compact_casting_order(answer: Callable[[pyo.ConcreteModel, PositionData], object]) -> str:
    drawn = [[size] for size in np.random.default_rng(case_seed(3)).permutation([1, 2, 3]).tolist()]
    together = generate([[2], [1]])
    together = together.replace(machines=together.machines.assign(available=0))
    for plan in *map(generate, ([[2], [1]], [[2, 1], [2]], drawn)), together:
        data, model = position_data(plan), position_model(plan, converter_grid=True)
        for constraint in list(model.component_objects(pyo.Constraint)):
            model.del_component(constraint)
        answer(model, data)
        added = list(model.component_data_objects(pyo.Constraint, active=True))
        require(added, "The model has no new constraint. Assign yours to it, as in model.compact = ...")
        require(
            len(added) <= len(data.pairs), f"You add {len(added)} constraints for {len(data.pairs)} pairs."
        )
        _require_linear(model)
        for order in permutations(data.charges):
            _seat(model, data, order)
            allowed = all(min(rule.lslack(), rule.uslack()) >= -SLIGHT for rule in added)
            broken, shown = _out_of_order(data, order), f"the order {', '.join(order)}"
            twins = " Two positions may start at the same time." * (plan is together)
            hint = f"You forbid {shown}, which keeps each caster's charges in order.{twins}"
            require(allowed or broken, hint)
            for c, following in broken:
                at_once = model.x[c, CV].value == model.x[following, CV].value  # then either seating will do
                require(at_once or not allowed, f"You allow {shown}, but {c} must come before {following}.")
    return "The model is smaller now, but its LP relaxation can be weaker."


def _require_linear(model: pyo.ConcreteModel) -> None:
    for rule in model.component_data_objects(pyo.Constraint, active=True):
        hint = f"{rule.name} is not linear. A MILP may add variables up, but not multiply them together."
        require(rule.body.polynomial_degree() in (0, 1), hint)


def _fits_the_grid(plan: Plan, limit: float) -> bool:
    limited = plan.replace(charges=plan.charges.assign(max_sojourn=max(limit, 0)))
    return solve_model(position_model(limited, converter_grid=True), "glpk").has_solution


@exercise("03.3")
def least_sojourn_limit(answer: Callable[[Plan], float]) -> None:
    for casts, load, seed in ([[3], [2]], 0.9, 0), ([[2, 2], [3]], 0.55, 0), ([[3], [3]], 0.7, case_seed(3)):
        plan = generate(casts, load=load, seed=seed)
        limit = float(answer(plan))
        given = f"For generate({casts}, load={load}, seed={seed}) you return {limit:g}"
        require(np.isfinite(limit), f"{given}. Are the plan's own limits still switched on?")
        require(_fits_the_grid(plan, limit + 0.01), f"{given}, but no schedule on the grid keeps that limit.")
        require(not _fits_the_grid(plan, limit - 0.1), f"{given}, but a schedule keeps {limit - 0.1:g} too.")


def _spoiled(data: PositionData, order: Order, dirty: list[str], clean: list[str]) -> str:
    """Where a clean charge directly follows a dirty one, in words, or "" if none does."""
    for converter in dict.fromkeys(data.converter.values()):
        for before, after in pairwise(c for s, c in enumerate(order, 1) if data.converter[s] == converter):
            if before in dirty and after in clean:
                return f"{after} directly follows {before} on {converter}"
    return ""


def _biting_case(
    casts: list[list[int]], last_start: int, rng: np.random.Generator
) -> tuple[Plan, list[str], list[str], dict[Order, float]]:
    """A plan, its dirty and clean charges, and every order's makespan. The rule forbids each best order."""
    while True:
        plan = generate(casts, seed=int(rng.integers(10**6)))
        machines = plan.machines
        machines.loc[machines.machine == f"CV{len(casts)}", "available"] = last_start
        plan = plan.replace(machines=machines, charges=plan.charges.assign(max_sojourn=10_000))
        data, encoding = position_data(plan), Encoding(plan, converter_grid=True)
        gene = {name: gene for gene, name in encoding.genes.items()}
        orders = [order for order in permutations(data.charges) if not _out_of_order(data, order)]
        makespan = {order: encoding.objective([gene[c] for c in order]) for order in orders}
        for _ in range(20):
            drawn = rng.permutation(data.charges).tolist()
            dirty, clean = sorted(drawn[:2]), sorted(drawn[2:4])
            kept = [makespan[order] for order in orders if not _spoiled(data, order, dirty, clean)]
            if len(kept) >= len(orders) / 4 and min(kept) > min(makespan.values()):
                return plan, dirty, clean, makespan


@exercise("03.5")
def no_carry_over(answer: Callable[[pyo.ConcreteModel, PositionData, list[str], list[str]], object]) -> str:
    rng = np.random.default_rng(case_seed(3))
    # The third converter of the second plant starts late, so its positions do not simply take turns.
    for casts, last_start in ([[2, 2], [3]], 15), ([[3], [2], [1]], 70):
        plan, dirty, clean, makespan = _biting_case(casts, last_start, rng)
        data, model = position_data(plan), position_model(plan, converter_grid=True)
        answer(model, data, list(dirty), list(clean))
        _require_linear(model)
        given = f"With dirty={dirty}, clean={clean} and positions on {', '.join(data.converter.values())}"
        optimum = solve_model(model, "glpk").objective
        pinned = {(c, s): model.y[c, s].value for c, s in model.y if model.y[c, s].fixed}
        for order in sorted(makespan, key=makespan.__getitem__):
            _seat(model, data, order)
            allowed = all(model.y[at].value == value for at, value in pinned.items())
            allowed = allowed and solve_model(model, "glpk").has_solution
            fault, shown = _spoiled(data, order, dirty, clean), f"the order {', '.join(order)}"
            require(not (allowed and fault), f"{given}, you allow {shown}, in which {fault}.")
            require(allowed or fault, f"{given}, you forbid {shown}, which keeps the rule.")
        best = min(minutes for order, minutes in makespan.items() if not _spoiled(data, order, dirty, clean))
        hint = f"{given}, your optimum is {optimum:g}, not {best:g}. Leave the times and the objective alone."
        require(abs(optimum - best) < 1e-4, hint)
    return f"On the last plan tried, the rule raises the optimum from {min(makespan.values()):g} to {best:g}."
