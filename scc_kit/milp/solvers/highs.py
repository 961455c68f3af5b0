"""Solves a Matrix with HiGHS."""

import math
import signal
import threading
from collections.abc import Callable, Mapping
from typing import Any

import highspy
import numpy as np

from scc_kit.milp.solvers.matrix import Answer, Matrix

DEFAULTS = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}
OPTION_NAMES = {"integer_tolerance": "mip_feasibility_tolerance"}


def solve(
    matrix: Matrix, seconds_left: Callable[[], float], start: np.ndarray | None, options: Mapping[str, Any]
) -> Answer:
    highs = highspy.Highs()
    for name, value in {**DEFAULTS, **options}.items():
        if highs.setOptionValue(OPTION_NAMES.get(name, name), value) != highspy.HighsStatus.kOk:
            raise ValueError(f"HiGHS does not take the option {name}={value!r}.")
    if _load(highs, matrix) == highspy.HighsStatus.kError:
        raise ValueError("HiGHS refuses the model. Is a coefficient, such as a big-M, above 1e15?")
    if start is not None:
        solution = highspy.HighsSolution()
        solution.col_value = start.tolist()
        highs.setSolution(solution)
    _run(highs, seconds_left)
    return _answer(highs, matrix)


def _run(highs: Any, seconds_left: Callable[[], float]) -> None:
    """HiGHS swallows what its callbacks raise, Ctrl-C included, so that is kept and raised afterwards."""
    raised: list[BaseException] = []

    def ask_whether_to_stop(event: Any) -> None:
        try:
            if raised or seconds_left() <= 0:
                event.interrupt()
        except BaseException as error:
            raised.append(error)

    highs.cbMipInterrupt.subscribe(ask_whether_to_stop)
    highs.setOptionValue("time_limit", seconds_left())
    highspy.Highs.resetGlobalScheduler(True)  # HiGHS refuses a thread count that differs from its last run's
    is_main = threading.current_thread() is threading.main_thread()
    if listens := is_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, lambda *_: raised.append(KeyboardInterrupt()))
    try:
        highs.run()
    finally:
        if listens:
            signal.signal(signal.SIGINT, signal.default_int_handler)
    if raised:
        raise raised[0]


def _load(highs: Any, matrix: Matrix) -> highspy.HighsStatus:
    rows = matrix.rows
    shape = len(matrix.cost), len(matrix.row_low), rows.nnz, highspy.MatrixFormat.kRowwise
    objective = highspy.ObjSense.kMinimize, 0.0, matrix.cost
    bounds = matrix.low, matrix.high, matrix.row_low, matrix.row_high
    return highs.passModel(*shape, *objective, *bounds, rows.indptr, rows.indices, rows.data, matrix.integer)


def _answer(highs: Any, matrix: Matrix) -> Answer:
    endings, ending, info = highspy.HighsModelStatus, highs.getModelStatus(), highs.getInfo()
    nodes, is_mip = max(0, info.mip_node_count), matrix.integer.any()
    if ending == endings.kInfeasible:
        return Answer("infeasible", nodes=nodes)
    if ending in (endings.kUnbounded, endings.kUnboundedOrInfeasible):
        return Answer("unbounded")
    stopped = ending in (endings.kOptimal, endings.kTimeLimit, endings.kInterrupt, endings.kSolutionLimit)
    bound = info.mip_dual_bound if is_mip and stopped else -math.inf
    if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return Answer("unknown", bound=bound, nodes=nodes)
    solution = highs.getSolution()
    values = np.array(solution.col_value)
    if ending == endings.kOptimal and not is_mip:
        return Answer("optimal", values, duals=np.array(solution.row_dual))
    closed = math.isclose(bound, info.objective_function_value, rel_tol=1e-6, abs_tol=1e-5)
    return Answer("optimal" if closed and ending == endings.kOptimal else "feasible", values, bound, nodes)
