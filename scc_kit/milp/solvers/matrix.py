"""A linear Pyomo model as the arrays that GLPK and HiGHS take."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn
from scipy.sparse import csr_array

Ending = Literal["optimal", "feasible", "inexact", "unknown", "infeasible", "unbounded"]
FEASIBLE_WITHIN = 1e-6
# GLPK ends the process when it scales a far larger or smaller number. The upper limits are HiGHS's.
LARGEST_FACTOR = 1e15
LARGEST_COST = 1e20
NEGLIGIBLE = 1e-30


class Answer(NamedTuple):
    """What a solver says about a Matrix."""

    status: Ending
    values: np.ndarray | None = None
    bound: float = -math.inf  # on cost @ x
    nodes: int = 0
    duals: np.ndarray | None = None
    note: str = ""


class ModelSize(NamedTuple):
    """What `model_size` counts.

    Attributes:
        variables: Those that are not fixed.
        binaries: The binary and other integer variables among them.
        constraints: The active ones.
    """

    variables: int
    binaries: int
    constraints: int


@dataclass(frozen=True)
class Matrix:
    """Minimise cost @ x, with row_low <= rows @ x <= row_high and low <= x <= high.

    The model's own objective is sign * (cost @ x) + offset.
    """

    variables: list[Any]
    constraints: list[Any]
    cost: np.ndarray
    sign: int
    offset: float
    low: np.ndarray
    high: np.ndarray
    integer: np.ndarray
    rows: csr_array
    row_low: np.ndarray
    row_high: np.ndarray

    def rounded(self, values: np.ndarray) -> np.ndarray:
        return np.where(self.integer, values.round(), values) + 0.0

    def allows(self, values: np.ndarray) -> bool:
        sums, whole = self.rows @ values, values[self.integer]
        excesses = [self.low - values, values - self.high, self.row_low - sums, sums - self.row_high]
        return bool((np.concatenate([*excesses, abs(whole - whole.round())]) <= FEASIBLE_WITHIN).all())


def model_size(model: pyo.ConcreteModel) -> ModelSize:
    """Counts the variables that are not fixed, the integer ones among them, and the active constraints."""
    variables = free_variables(model)
    constraints = sum(1 for _ in model.component_data_objects(pyo.Constraint, active=True))
    return ModelSize(len(variables), sum(variable.is_integer() for variable in variables), constraints)


def free_variables(model: pyo.ConcreteModel) -> list[Any]:
    return [variable for variable in model.component_data_objects(pyo.Var) if not variable.fixed]


def objective_of(model: pyo.ConcreteModel) -> Any:
    """The one active objective, or None."""
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) > 1:
        names = ", ".join(objective.name for objective in objectives)
        raise ValueError(f"The model has several active objectives ({names}). Deactivate all but one.")
    return objectives[0] if objectives else None


def to_matrix(model: pyo.ConcreteModel, stopped: Callable[[], bool]) -> Matrix | None:
    """None if `stopped` says so before the arrays are complete."""
    for kind in model.collect_ctypes(active=True):
        if kind.__name__ in ("SOSConstraint", "LogicalConstraint", "Disjunction"):
            raise ValueError(f"The model has a {kind.__name__}. Transform it to linear constraints first.")
    variables, objective = free_variables(model), objective_of(model)
    column = {id(variable): index for index, variable in enumerate(variables)}
    constraints = list(model.component_data_objects(pyo.Constraint, active=True))
    starts, columns, factors = [0], [], []
    row_bounds = np.empty((len(constraints), 2))
    for index, constraint in enumerate(constraints):
        if index % 500 == 499 and stopped():
            return None
        own_columns, own_factors, constant = _linear(constraint, constraint.body, column, LARGEST_FACTOR)
        columns += own_columns
        factors += own_factors
        starts.append(len(columns))
        row_bounds[index] = [limit - constant for limit in _limits(constraint)]
    cost, sign, offset = np.zeros(len(variables)), 1, 0.0
    if objective is not None:
        own_columns, own_factors, offset = _linear(objective, objective.expr, column, LARGEST_COST)
        sign = int(objective.sense)
        cost[own_columns] = sign * np.array(own_factors)
    bounds = np.array([_limits(variable) for variable in variables], dtype=float).reshape(-1, 2)
    integer = np.array([variable.is_integer() for variable in variables], dtype=bool)
    rows = csr_array((factors, columns, starts), shape=(len(constraints), len(variables)), dtype=float)
    rows.data[abs(rows.data) < NEGLIGIBLE] = 0.0
    rows.eliminate_zeros()
    low = np.where(integer, np.ceil(bounds[:, 0] - FEASIBLE_WITHIN), bounds[:, 0])
    high = np.where(integer, np.floor(bounds[:, 1] + FEASIBLE_WITHIN), bounds[:, 1])
    return Matrix(variables, constraints, cost, sign, offset, low, high, integer, rows, *row_bounds.T)


def _limits(part: Any) -> tuple[float, float]:
    low, high = part.lb, part.ub
    return -math.inf if low is None else low, math.inf if high is None else high


def _linear(
    owner: Any, expression: Any, column: dict[int, int], limit: float
) -> tuple[list[int], list[float], float]:
    terms = generate_standard_repn(expression, quadratic=False)
    if not terms.is_linear():
        raise ValueError(f"{owner.name} is not linear: it multiplies variables, or takes a function of one.")
    if not math.isfinite(terms.constant + sum(terms.linear_coefs)):
        raise ValueError(f"{owner.name} has a coefficient that is infinite or not a number.")
    if (largest := max(map(abs, terms.linear_coefs), default=0.0)) >= limit:
        raise ValueError(
            f"{owner.name} has a coefficient of size {largest:g}, and the solvers need less than {limit:g}. "
            "If it is a big-M, take it from a horizon."
        )
    try:
        columns = [column[id(variable)] for variable in terms.linear_vars]
    except KeyError:
        raise ValueError(f"{owner.name} uses a variable that was replaced or is in another model.") from None
    return columns, list(terms.linear_coefs), float(terms.constant)
