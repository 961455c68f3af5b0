"""One call that solves any Pyomo model and says plainly how it ended."""

import math
import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo

from scc_kit.core.base_plan import ShownAsText
from scc_kit.milp.solvers import glpk, highs, leaks, others
from scc_kit.milp.solvers.matrix import Answer, Ending, Matrix, free_variables, objective_of, to_matrix

BUILT_IN = {"glpk": glpk.solve, "highs": highs.solve}
WORDS = {"feasible": "stopped with a solution", "unknown": "stopped without a solution"}
SOLVED = ("optimal", "feasible", "inexact")
TOLERANCE_OPTIONS = {"integer_tolerance", *glpk.OPTION_NAMES.values(), *highs.OPTION_NAMES.values()}
MENDING_SECONDS = 1.0  # for the LP that mends a leak, even when the time is up
Backend = Callable[[Matrix, np.ndarray | None], Answer]


class Verdict(NamedTuple):
    """What a solver says about a model."""

    status: Ending
    bound: float | None = None
    nodes: int = 0
    note: str = ""


@dataclass(frozen=True, repr=False)
class Outcome(ShownAsText):
    """How a solve ended.

    Attributes:
        solver: The solver's name.
        status: "optimal", "infeasible" or "unbounded" if that is proved. Otherwise "feasible" or "unknown":
            stopped with a solution, or without one. "inexact" if the values break a constraint.
        objective: The solution's value. Without one it is the worst possible: infinity, when minimising.
        bound: A value that the solver has proved no solution to beat.
        seconds: The time on the clock, with the hand-over to the solver.
        cpu_seconds: The processor time that it took in this process.
        nodes: How many nodes GLPK or HiGHS made in its branch-and-bound tree.
        note: What was wrong with the solver's values, if anything, and what was done about it.
    """

    solver: str
    status: Ending  # "feasible" and "unknown" mean stopped, with and without a solution
    objective: float
    bound: float
    seconds: float
    cpu_seconds: float
    nodes: int = 0
    note: str = ""

    @property
    def has_solution(self) -> bool:
        """Whether the model's variables now hold values."""
        return self.status in SOLVED

    @property
    def gap(self) -> float:
        """The distance from the objective to the bound, as a share of the objective."""
        if not self.has_solution:
            return math.inf
        distance = abs(self.objective - self.bound)
        return distance and (distance / abs(self.objective) if self.objective else math.inf)

    def __repr__(self) -> str:
        parts = [WORDS.get(self.status, self.status)]
        if self.has_solution:
            parts.append(f"objective {self.objective:.6g}")
        if self.status in WORDS and math.isfinite(self.bound):
            parts += [f"bound {self.bound:.6g}"] + [f"gap {self.gap:.1%}"] * self.has_solution
        return f"{self.solver}: {', '.join(parts)}, in {self.seconds:.2f} s" + (
            self.note and f". {self.note}"
        )


def require_solver(solver: str) -> None:
    if solver not in BUILT_IN:
        others.find(solver)


def solve_model(
    model: pyo.ConcreteModel,
    solver: str = "glpk",
    time_limit: float | None = None,
    *,
    warm_start: bool = False,
    integer_tolerance: float | None = None,
    options: Mapping[str, Any] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Outcome:
    """Solves a Pyomo model silently on one thread.

    The variables then hold the solution, or None if there is none, so that old values cannot mislead.
    The values are checked against the constraints. If a big-M has leaked, the model is solved again more
    strictly, and the outcome's `note` says so.
    A linear programme with a Suffix called `dual` gets its dual values.

    Args:
        model: A ConcreteModel. GLPK and HiGHS need a linear one.
        solver: "glpk", "highs", or the name of any other solver that Pyomo finds.
        time_limit: Seconds. By default there is none.
        warm_start: Begin from the variables' present values. The integer ones are enough, and a bad start
            is ignored.
        integer_tolerance: How far from a whole number still counts as one, for GLPK and HiGHS. If you
            give it, a leak is not mended, and the status is "inexact".
        options: The solver's own options, under its own names.
        stop: Is asked now and then whether to give up. GLPK cannot ask once it has begun.
    """
    if not isinstance(model, pyo.Block) or not model.is_constructed():
        raise TypeError(f"Expected a Pyomo ConcreteModel, not a {type(model).__name__}.")
    if time_limit is not None and not (isinstance(time_limit, Real) and time_limit > 0):
        raise ValueError(f"time_limit must be a positive number of seconds, not {time_limit!r}.")
    # Beside the main thread, as on a Dask worker, other threads may be solving too.
    cpu_clock = (
        time.process_time if threading.current_thread() is threading.main_thread() else time.thread_time
    )
    started = time.perf_counter()
    cpu_started = cpu_clock()
    deadline = started + (time_limit or math.inf)
    tolerance = {} if integer_tolerance is None else {"integer_tolerance": integer_tolerance}
    settings = dict(options or {}) | tolerance

    def seconds_left() -> float:
        return 0.0 if stop is not None and stop() else max(0.0, deadline - time.perf_counter())

    objective = objective_of(model)
    if solver in BUILT_IN:
        status, bound, nodes, note = _solve_built_in(model, solver, seconds_left, warm_start, settings)
    else:
        status, bound, nodes, note = _solve_other(model, solver, seconds_left(), warm_start, settings)
    worst = math.inf * (1 if objective is None else int(objective.sense))
    if status in SOLVED:
        value = 0.0 if objective is None else round(float(pyo.value(objective)), 9) + 0.0
    else:
        value = worst
        for variable in free_variables(model):
            variable.set_value(None)
    if status in ("optimal", "infeasible"):
        bound = value
    elif bound is None or status == "unbounded":
        bound = -worst
    bound = min(bound, value) if worst > 0 else max(bound, value)
    seconds = time.perf_counter() - started
    return Outcome(solver, status, value, bound, seconds, cpu_clock() - cpu_started, nodes, note)


def _solve_other(
    model: pyo.ConcreteModel, solver: str, seconds: float, warm_start: bool, options: Mapping[str, Any]
) -> Verdict:
    verdict = Verdict(*others.solve(model, solver, seconds, warm_start, options))
    try:
        matrix = to_matrix(model, lambda: False) if verdict.status in SOLVED else None
    except ValueError:  # only a linear model can be checked
        return verdict
    if matrix is None or not leaks.breach(matrix, values := _present_values(matrix)):
        return verdict
    return verdict._replace(status="inexact", note=leaks.inexact(matrix, Answer("feasible", values)).note)


def _solve_built_in(
    model: pyo.ConcreteModel,
    solver: str,
    seconds_left: Callable[[], float],
    warm_start: bool,
    options: Mapping[str, Any],
) -> Verdict:
    if (matrix := to_matrix(model, lambda: seconds_left() == 0)) is None:
        return Verdict("unknown")
    backend = partial(_run, solver, seconds_left, options)
    start = _completed_start(matrix, backend) if warm_start and matrix.integer.any() else None
    answer = backend(matrix, start)
    if answer.status == "unbounded":  # a solver may mean "unbounded, if there is any solution at all"
        probe = backend(replace(matrix, cost=np.zeros_like(matrix.cost)), None)
        answer = answer if probe.values is not None else Answer(probe.status)
    if leaks.breach(matrix, answer.values):
        answer = _after_a_leak(matrix, answer, solver, seconds_left, options)
    if answer.status == "unknown" and start is not None and not leaks.breach(matrix, start):
        answer = answer._replace(status="feasible", values=start)
    _load(model, matrix, answer)
    return Verdict(answer.status, matrix.sign * answer.bound + matrix.offset, answer.nodes, answer.note)


def _run(
    solver: str,
    seconds_left: Callable[[], float],
    options: Mapping[str, Any],
    matrix: Matrix,
    start: np.ndarray | None,
) -> Answer:
    if (matrix.low > matrix.high).any() or (matrix.row_low > matrix.row_high).any():
        return Answer("infeasible")
    if not matrix.variables:
        return Answer("optimal", np.empty(0)) if matrix.allows(np.empty(0)) else Answer("infeasible")
    return BUILT_IN[solver](matrix, seconds_left, start, options) if seconds_left() else Answer("unknown")


def _after_a_leak(
    matrix: Matrix, answer: Answer, solver: str, seconds_left: Callable[[], float], options: Mapping[str, Any]
) -> Answer:
    """A tolerance that the caller chose stands, and so do the values that it gave."""
    if TOLERANCE_OPTIONS & options.keys() or not matrix.integer.any():
        return leaks.inexact(matrix, answer)
    strict = {**options, "integer_tolerance": leaks.STRICT_TOLERANCE}
    return leaks.mended(
        matrix,
        answer,
        solve_lp=partial(_run, solver, lambda: max(seconds_left(), MENDING_SECONDS), {}, start=None),
        solve_strictly=partial(_run, solver, seconds_left, strict, matrix),
    )


def _load(model: pyo.ConcreteModel, matrix: Matrix, answer: Answer) -> None:
    if answer.values is not None:
        for variable, value in zip(matrix.variables, matrix.rounded(answer.values).tolist(), strict=True):
            variable.set_value(value, skip_validation=True)
    if isinstance(duals := model.component("dual"), pyo.Suffix):
        duals.clear()
        if answer.duals is not None:
            duals.update(zip(matrix.constraints, (matrix.sign * answer.duals + 0.0).tolist(), strict=True))


def _present_values(matrix: Matrix) -> np.ndarray:
    return np.array([variable.value for variable in matrix.variables], dtype=float)


def _completed_start(matrix: Matrix, backend: Backend) -> np.ndarray | None:
    """The variables' present values if they are a solution, or else one that keeps their integer values."""
    values = _present_values(matrix)
    if not matrix.allows(values):
        given = matrix.integer & ~np.isnan(values)
        if not given.any():
            return None
        low = np.where(given, np.maximum(matrix.low, values.round()), matrix.low)
        high = np.where(given, np.minimum(matrix.high, values.round()), matrix.high)
        rest = backend(replace(matrix, low=low, high=high, integer=matrix.integer & ~given), None)
        if rest.values is None:
            return None
        values = rest.values
    return matrix.rounded(values)
