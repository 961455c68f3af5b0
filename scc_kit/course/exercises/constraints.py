"""The checks of lesson 21. Each pins some intervals down, and asks whether the reader's rule allows that."""

from collections.abc import Callable
from itertools import product

import numpy as np
from ortools.sat.python import cp_model

from scc_kit.course.exercises import case_seed, exercise, require

Step = tuple[int, int, bool]  # start, end, and whether it is on this machine


def _allows(rule: Callable[..., object], steps: list[Step], *arguments: object) -> bool:
    model, intervals = cp_model.CpModel(), []
    for since, until, present in steps:
        start, end, on = model.new_int_var(0, 500, ""), model.new_int_var(0, 500, ""), model.new_bool_var("")
        intervals.append(model.new_optional_interval_var(start, until - since, end, on, ""))
        for variable, value in (start, since), (end, until), (on, present):
            model.add(variable == value)
    rule(model, intervals, *arguments)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    status = solver.solve(model)
    require(status != cp_model.MODEL_INVALID, f"CP-SAT refuses the model: {model.validate()}")
    return status != cp_model.INFEASIBLE


@exercise("21.1")
def downtime(rule: Callable[..., object]) -> str:
    since, length = np.random.default_rng(case_seed(0)).integers(40, 90, 2).tolist()
    until = since + length
    for start, present in product((since - 30, since - 29, since + 5, until - 1, until), (True, False)):
        allowed = _allows(rule, [(0, 5, True), (start, start + 30, present)], since, until)
        where = "on this machine" if present else "that is on another machine, so that its interval is absent"
        require(
            allowed == (not present or start + 30 <= since or until <= start),
            f"With a stop from {since} to {until}, you {'allow' if allowed else 'forbid'} a step "
            f"from {start} to {start + 30} {where}.",
        )
    return "One interval does what took a binary and two big-Ms for each operation in lesson 09."


@exercise("21.2")
def power(rule: Callable[..., object]) -> str:
    rng = np.random.default_rng(case_seed(0))
    cases = [([(0, 30, True)] * 3, [4, 4, 4], limit) for limit in (11, 12)]
    cases += [([(0, 30, True), (30, 60, True), (20, 40, False)], [9, 9, 9], 10)]
    for _ in range(20):
        steps = [(start, start + 30, True) for start in (10 * rng.integers(7, size=4)).tolist()]
        cases.append((steps, rng.integers(2, 9, 4).tolist(), int(rng.integers(10, 20))))
    for steps, needs, limit in cases:
        running = [(a, b, need) for (a, b, present), need in zip(steps, needs, strict=True) if present]
        peak = max(sum(need for a, b, need in running if a <= moment < b) for moment, _, _ in running)
        allowed = _allows(rule, steps, list(needs), limit)
        require(
            allowed == (peak <= limit),
            f"The steps (start, end, need) {running} draw {peak} at their peak. "
            f"With a limit of {limit}, you {'allow' if allowed else 'forbid'} them.",
        )
    return "Add it to the lesson's model for the ladle furnaces, and see what a weak supply costs."
