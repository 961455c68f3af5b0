"""Solves a model with any other solver that Pyomo finds, such as CBC, Gurobi or CPLEX."""

import logging
import math
from collections.abc import Mapping
from typing import Any

import pyomo.environ as pyo
from pyomo.common.log import LoggingIntercept

from scc_kit.core.errors import nearest
from scc_kit.milp.solvers.matrix import Ending

THREAD_OPTIONS = {"cbc": "threads", "gurobi": "Threads", "cplex": "threads", "xpress": "threads"}


def find(name: str) -> Any:
    with LoggingIntercept(module="pyomo", level=logging.WARNING):
        if name in pyo.SolverFactory and (solver := pyo.SolverFactory(name)).available(exception_flag=False):
            return solver
    hint = nearest(str(name), ["glpk", "highs"])
    raise ValueError(f"Pyomo cannot find the solver '{name}'.{hint} 'glpk' and 'highs' come with the kit.")


def solve(
    model: pyo.ConcreteModel, name: str, seconds: float, warm_start: bool, options: Mapping[str, Any]
) -> tuple[Ending, float | None]:
    """The status and the bound, if the solver gives one. A solution is loaded into the model."""
    if "integer_tolerance" in options:
        raise ValueError(f"integer_tolerance is for glpk and highs. Give {name} its own option in options=.")
    solver = find(name)
    threads = {option: 1 for family, option in THREAD_OPTIONS.items() if family in name}
    arguments: dict[str, Any] = {"load_solutions": False, "options": {**threads, **options}}
    if seconds < math.inf:
        arguments["timelimit"] = max(1, int(seconds))  # several solvers take only whole seconds
    if warm_start and getattr(solver, "warm_start_capable", lambda: False)():
        arguments["warmstart"] = True
    results = solver.solve(model, **arguments)
    endings, ending = pyo.TerminationCondition, results.solver.termination_condition
    if ending in (endings.infeasible, endings.unbounded):
        return ("infeasible" if ending == endings.infeasible else "unbounded"), None
    maximises = results.problem.sense == pyo.maximize
    bound = results.problem.upper_bound if maximises else results.problem.lower_bound
    bound = bound if isinstance(bound, int | float) and math.isfinite(bound) else None
    # CBC returns its relaxation's values under this ending.
    if len(results.solution) == 0 or ending == endings.intermediateNonInteger:
        return "unknown", bound
    with LoggingIntercept(module="pyomo", level=logging.WARNING):
        model.solutions.load_from(results)
    return ("optimal" if ending == endings.optimal else "feasible"), bound
