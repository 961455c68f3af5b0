"""Solves a Matrix with GLPK, through the library in the swiglpk wheel.

GLPK ends the whole process on a bad argument, so every argument is checked here first.
"""

import math
import re
from collections.abc import Callable, Mapping
from numbers import Real
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import swiglpk as glp

from scc_kit.milp.solvers.matrix import Answer, Matrix

OPTION_NAMES = {"integer_tolerance": "tol_int"}
SHARES = ("tol_int", "tol_obj", "mip_gap")
SWITCHES = ("presolve", "gmi_cuts", "mir_cuts", "cov_cuts", "clq_cuts", "fp_heur")
CHOICES = {"br_tech": range(1, 6), "bt_tech": range(1, 5), "pp_tech": range(3)}
CHOICES |= dict.fromkeys(SWITCHES, range(2))
LONGEST_NODE = 5  # times the relaxation's time, kept back: GLPK looks at the clock only between nodes
# A line of the log, which alone has the bound: "+ 310: mip = 3.6e+02 >= 3.1e+02 13.9% (open; closed)".
PROGRESS = re.compile(r">=\s+(tree is empty|\S+).*\((\d+); (\d+)\)")


def solve(
    matrix: Matrix, seconds_left: Callable[[], float], start: np.ndarray | None, options: Mapping[str, Any]
) -> Answer:
    settings = _settings(options)
    log: list[str] = []
    problem = glp.glp_create_prob()
    hook = log.append  # swiglpk keeps no reference of its own
    glp.glp_term_hook(hook)
    was_printing = glp.glp_term_out(glp.GLP_ON)
    try:
        _fill(problem, matrix)
        before = seconds_left()
        relaxed = _relaxation(problem, matrix, before)
        if not matrix.integer.any() or relaxed.status in ("infeasible", "unbounded"):
            return relaxed
        if relaxed.status != "optimal":
            return Answer("unknown")
        seconds = seconds_left()
        relaxing = before - seconds if seconds < math.inf else 0.0
        if start is None and seconds <= LONGEST_NODE * relaxing:
            return Answer("unknown", None, relaxed.bound)
        if start is not None:
            _load_start(problem, matrix, start)
            settings.use_sol, settings.presolve = glp.GLP_ON, glp.GLP_OFF  # presolving would lose the start
        elif seconds < 10 * relaxing:  # presolving solves the relaxation again, outside GLPK's own limit
            settings.presolve = glp.GLP_OFF
        settings.tm_lim = _milliseconds(seconds - LONGEST_NODE * relaxing)
        glp.glp_intopt(problem, settings)
        return _answer(problem, "".join(log), relaxed.bound)
    finally:
        glp.glp_term_out(was_printing)
        glp.glp_term_hook(None)
        glp.glp_delete_prob(problem)


def _settings(options: Mapping[str, Any]) -> Any:
    settings = glp.glp_iocp()
    glp.glp_init_iocp(settings)
    settings.presolve = glp.GLP_ON
    for given, value in options.items():
        name = OPTION_NAMES.get(given, given)
        if name in SHARES and isinstance(value, Real) and 0 < float(value) < 1:
            setattr(settings, name, float(value))
        elif value in CHOICES.get(name, ()):
            setattr(settings, name, int(value))
        else:
            raise ValueError(
                f"GLPK does not take the option {given}={value!r}. It takes a number between 0 and 1 for "
                f"{', '.join(SHARES)}, and its own codes for {', '.join(CHOICES)}."
            )
    return settings


def _milliseconds(seconds: float) -> int:
    return int(min(max(1, 1000 * seconds), 2**31 - 1))


def _bounds(low: float, high: float) -> tuple[int, float, float]:
    if low == -math.inf:
        return (glp.GLP_FR, 0.0, 0.0) if high == math.inf else (glp.GLP_UP, 0.0, high)
    if high == math.inf:
        return glp.GLP_LO, low, 0.0
    return (glp.GLP_FX if low == high else glp.GLP_DB), low, high


def _fill(problem: Any, matrix: Matrix) -> None:
    glp.glp_add_cols(problem, len(matrix.cost))
    columns = zip(matrix.cost.tolist(), matrix.low.tolist(), matrix.high.tolist(), strict=True)
    for number, (cost, low, high) in enumerate(columns, 1):
        glp.glp_set_obj_coef(problem, number, cost)
        glp.glp_set_col_bnds(problem, number, *_bounds(low, high))
        glp.glp_set_col_kind(problem, number, glp.GLP_IV if matrix.integer[number - 1] else glp.GLP_CV)
    if matrix.constraints:
        glp.glp_add_rows(problem, len(matrix.constraints))
    for number, bounds in enumerate(map(_bounds, matrix.row_low.tolist(), matrix.row_high.tolist()), 1):
        glp.glp_set_row_bnds(problem, number, *bounds)
    entries = matrix.rows.tocoo()
    size = entries.nnz + 1  # GLPK counts from 1
    rows, cols, factors = glp.intArray(size), glp.intArray(size), glp.doubleArray(size)
    listed = zip((entries.row + 1).tolist(), (entries.col + 1).tolist(), entries.data.tolist(), strict=True)
    for number, entry in enumerate(listed, 1):
        rows[number], cols[number], factors[number] = entry
    glp.glp_load_matrix(problem, entries.nnz, rows, cols, factors)


def _relaxation(problem: Any, matrix: Matrix, seconds: float) -> Answer:
    settings = glp.glp_smcp()
    glp.glp_init_smcp(settings)
    settings.tm_lim, settings.meth = _milliseconds(seconds), glp.GLP_DUALP
    glp.glp_scale_prob(problem, glp.GLP_SF_AUTO)
    glp.glp_simplex(problem, settings)
    status = glp.glp_get_status(problem)
    if status == glp.GLP_UNBND or glp.glp_get_dual_stat(problem) == glp.GLP_NOFEAS:
        return Answer("unbounded")
    if status not in (glp.GLP_OPT, glp.GLP_FEAS):
        return Answer("infeasible" if status == glp.GLP_NOFEAS else "unknown")
    values = _read(glp.glp_get_col_prim, problem, len(matrix.cost))
    if status == glp.GLP_FEAS:
        return Answer("feasible", values)
    duals = _read(glp.glp_get_row_dual, problem, len(matrix.constraints))
    return Answer("optimal", values, glp.glp_get_obj_val(problem), duals=duals)


def _read(getter: Callable[[Any, int], float], problem: Any, count: int) -> np.ndarray:
    return np.array([getter(problem, number) for number in range(1, count + 1)])


def _load_start(problem: Any, matrix: Matrix, start: np.ndarray) -> None:
    """GLPK takes a first solution only from a file."""
    lines = [f"s mip {len(matrix.constraints)} {len(start)} f {float(matrix.cost @ start)!r}"]
    lines += [f"i {number} {value:.12f}" for number, value in enumerate(matrix.rows @ start, 1)]
    lines += [f"j {number} {value:.12f}" for number, value in enumerate(start, 1)]
    with TemporaryDirectory() as folder:
        path = Path(folder, "start.txt")
        path.write_text("\n".join([*lines, "e o f", ""]))
        glp.glp_read_mip(problem, str(path))


def _answer(problem: Any, log: str, bound: float) -> Answer:
    nodes = 0
    for logged, still_open, closed in PROGRESS.findall(log):
        nodes = int(still_open) + int(closed)
        if logged != "tree is empty":
            bound = max(bound, float(logged))
    status = glp.glp_mip_status(problem)
    if status not in (glp.GLP_OPT, glp.GLP_FEAS):
        return Answer("infeasible" if status == glp.GLP_NOFEAS else "unknown", None, bound, nodes)
    values = _read(glp.glp_mip_col_val, problem, glp.glp_get_num_cols(problem))
    return Answer("optimal" if status == glp.GLP_OPT else "feasible", values, bound, nodes)
