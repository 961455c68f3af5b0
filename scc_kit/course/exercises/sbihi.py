"""Checks for lessons 03 to 05."""

from collections.abc import Callable
from itertools import permutations, product
from typing import Any

import numpy as np
import pandas as pd
import pyomo.environ as pyo

from scc_kit.core.plan import Plan
from scc_kit.course.exercises import exercise, require
from scc_kit.course.exercises.fair_study import NEXT_STEP, require_fair
from scc_kit.milp import solve_model
from scc_kit.milp.position import position_data, position_model
from scc_kit.papers.sbihi.operators import FIGURE_4, renumber
from scc_kit.papers.sbihi.plans import generate
from scc_kit.studies import Study, reported

SLIGHT = 1e-6


@exercise("03.1")
def positions_on_each_converter(answer: Callable[..., Any]) -> str:
    for available, p1, charges in (
        ([0, 15], 44, 9),
        ([0, 15, 30], 44, 58),
        ([0] * 4, 44, 50),
        ([100, 0], 40, 6),
    ):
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


def _holds(constraint: Any) -> bool:
    return min(constraint.lslack(), constraint.uslack()) >= -SLIGHT


@exercise("03.2")
def compact_casting_order(answer: Callable[..., Any]) -> str:
    for casts in [[2], [1]], [[2, 1], [2]]:
        plan = generate(casts)
        data, model = position_data(plan), position_model(plan, converter_grid=True)
        for constraint in list(model.component_objects(pyo.Constraint)):
            model.del_component(constraint)
        answer(model, data)
        added = list(model.component_data_objects(pyo.Constraint))
        require(added, "The model has no new constraint. Assign yours to it, as in model.compact = ...")
        require(
            len(added) <= len(data.pairs), f"You add {len(added)} constraints for {len(data.pairs)} pairs."
        )
        for order in permutations(data.charges):
            for c, s in product(data.charges, data.positions):
                model.y[c, s].value = int(order[s - 1] == c)
                model.x[c, 1].value = data.grid[order.index(c) + 1]
            broken = [pair for pair in data.pairs if order.index(pair[0]) > order.index(pair[1])]
            allowed, shown = all(map(_holds, added)), f"the order {', '.join(order)}"
            require(allowed or broken, f"You forbid {shown}, which keeps each caster's charges in order.")
            for c, following in broken:
                require(not allowed, f"You allow {shown}, but {c} must come before {following}.")
    return "The model is smaller now, but its LP relaxation can be weaker."


def _fits_the_grid(plan: Plan, limit: float) -> bool:
    limited = plan.replace(charges=plan.charges.assign(max_sojourn=max(limit, 0)))
    return solve_model(position_model(limited, converter_grid=True), "glpk").has_solution


@exercise("03.3")
def least_sojourn_limit(answer: Callable[..., Any]) -> None:
    for casts, load in ([[3], [2]], 0.9), ([[2, 2], [3]], 0.55):
        plan = generate(casts, load=load)
        limit = float(answer(plan))
        given = f"For generate({casts}, load={load}) you return {limit:g}"
        require(_fits_the_grid(plan, limit + 0.01), f"{given}, but no schedule on the grid keeps that limit.")
        require(not _fits_the_grid(plan, limit - 0.1), f"{given}, but a schedule keeps {limit - 0.1:g} too.")


@exercise("04.1")
def casting_order(answer: Callable[..., Any]) -> None:
    small = permutations([(1, 1), (1, 2), (2, 1), (2, 2), (2, 3)])
    for chromosome in [FIGURE_4, *small]:
        said = answer(chromosome)
        require(isinstance(said, bool | np.bool_), f"Return True or False, not {said!r}.")
        hint = (
            "Genes of different casters may come in any order." if not said else "Follow one caster's genes."
        )
        require(said == (renumber(chromosome) == chromosome), f"For {chromosome} you return {said}. {hint}")


@exercise("04.2")
def shift_that_keeps_the_order(answer: Callable[..., Any]) -> str:
    for i, j in product(range(len(FIGURE_4)), repeat=2):
        child, gene = tuple(answer(FIGURE_4, i, j)), FIGURE_4[i]
        given = f"For Figure 4 with i={i} and j={j} you return {child}"
        require(sorted(child) == sorted(FIGURE_4), f"{given}, which does not hold every gene once.")
        others = [other for other in FIGURE_4 if other != gene]
        require([other for other in child if other != gene] == others, f"{given}, but only {gene} may move.")
        require(renumber(child) == child, f"{given}: {gene} has passed a gene of its own caster.")
        place = child.index(gene)
        require(min(i, j) <= place <= max(i, j), f"{given}, but {gene} must end between i and j.")
        blocked = place == j or child[place + (1 if j > place else -1)][0] == gene[0]
        require(blocked, f"{given}, but {gene} could move closer to j.")
    return "Try it in a run: scc.solve(plant, 'rga', mutation=gentle_shift, mutation_rate=0.3)."


@exercise("04.3")
def fitness_by_rank(answer: Callable[..., Any]) -> str:
    for values in [1210.0, 1200.0, 1250.0], [1033.0, 1031.0, 1090.0, 1031.0, 1032.0]:
        makespans = np.array(values)
        widths = np.asarray(answer(makespans.copy()), dtype=float)
        given = f"For {values} you return {widths.round(4).tolist()}"
        require(widths.shape == makespans.shape, f"{given}, but each member needs one number.")
        require((widths > 0).all(), f"{given}, but every member must keep some chance.")
        for a, b in permutations(range(len(values)), 2):
            require(
                values[a] >= values[b] or widths[a] > widths[b],
                f"{given}: {values[a]} must beat {values[b]}.",
            )
            require(
                values[a] != values[b] or widths[a] == widths[b], f"{given}, but equals need equal slices."
            )
        require(widths.max() >= 2 * widths.min(), f"{given}: the best is not twice as likely as the worst.")
        other = np.asarray(answer((makespans - 1000) ** 2), dtype=float)
        same = np.allclose(other / other.sum(), widths / widths.sum())
        require(same, f"{given}, but other makespans in the same order give other chances.")
    return "Try it in a run: scc.solve(plant, 'rga', fitness=by_rank)."


@exercise("05.1")
def error_column(answer: Callable[..., Any]) -> str:
    for plan, rows in reported("sbihi", "population").groupby("plan"):
        worse = rows.assign(best=rows.best + rows.population)  # a second, worse run for each size
        runs = pd.concat([worse, rows]).rename(columns={"best": "objective"})[["population", "objective"]]
        errors = pd.Series(answer(runs.reset_index(drop=True)))
        require(
            sorted(errors.index) == list(rows.population),
            "Return a Series with one value for each population.",
        )
        for size, printed in zip(rows.population, rows.error_percent, strict=True):
            given = f"With the best runs printed for {plan}, you get {errors[size]:.3f} at size {size}"
            hint = "Take the best run of each size, not the mean, and give per cent of the overall best."
            require(abs(errors[size] - printed) < 0.002, f"{given}, unlike the printed column. {hint}")
    return "You have reproduced the error columns of Tables 5 to 7."


@exercise("05.2")
def fair_study_of_swaps(study: Study) -> str:
    require(isinstance(study, Study), "Pass a Study, not its table.")
    settings = list(study.settings.values())
    require(all(own.get("method") == "rga" for own in settings), "Every setting needs method='rga'.")
    efforts = {own.get("swaps", 20) for own in settings}
    require(len(efforts) >= 3 and 0 in efforts, "Try at least three values of swaps, with 0 among them.")
    shared = require_fair(study, "swaps")
    children = shared.get("generations", 150) * shared.get("population", 50)
    hint = f"Without swaps, a run may end after {children} children. Allow more generations."
    require(children >= shared["max_evaluations"], hint)
    return NEXT_STEP
