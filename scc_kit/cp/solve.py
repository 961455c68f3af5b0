"""Gives a run to CP-SAT, and takes from it only what holds for the plan's true times."""

import math
import threading

import pandas as pd
from ortools.sat.python import cp_model

from scc_kit.core.check import AnyPlan, check
from scc_kit.core.errors import UnsupportedPlan
from scc_kit.core.plan import Plan
from scc_kit.core.report import entries
from scc_kit.cp.aluminium import AluminiumModel
from scc_kit.cp.steel import SteelModel
from scc_kit.search.run import Run
from scc_kit.timing.timetable import retime

SOLVER_SHARE = 0.97  # of the time left; the rest is for retiming and checking
HINT_SHARE = 0.25  # of the time left, at most, for working out the variables that a schedule does not give
POLL_SECONDS = 0.05


class _Listener(cp_model.CpSolverSolutionCallback):
    """Notes each solution for the run's history."""

    def __init__(self, run: Run, factor: float) -> None:
        super().__init__()
        self.run = run
        self.factor = factor
        self.found: list[tuple[float, float]] = []

    def on_solution_callback(self) -> None:
        self.found.append((self.run.seconds, self.objective_value / self.factor))
        if self.found[-1][1] <= self.run.bound:
            self.stop_search()


def improve(plan: AnyPlan, run: Run, start: pd.DataFrame | None, workers: int) -> None:
    built = SteelModel(plan, run.best) if isinstance(plan, Plan) else AluminiumModel(plan, run.best)
    if fault := built.model.validate():
        raise UnsupportedPlan(
            f"This plan's numbers are too large for cp-sat. Use method 'best'. ({fault[:80]})"
        )
    if start is not None:
        built.hint(entries(start))
        _complete_hint(built.model, run)
    solver, listener, before = _solver(run, SOLVER_SHARE, workers), _Listener(run, built.factor), run.best
    status = _solved(solver, built.model, run, listener)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        _offer(plan, run, built.schedule(solver))
    for count, (seconds, objective) in enumerate(listener.found[:-1] if built.exact else (), 1):
        run.log(count, seconds=seconds, best=min(before, objective))
    run.evaluations = max(run.evaluations, solver.num_conflicts)
    if not built.exact:
        run.notes.append(
            "Some numbers had to be rounded for CP-SAT, so its bound and its proofs are not used."
        )
    elif status == cp_model.INFEASIBLE and run.best == math.inf:
        run.bound = math.inf
        run.notes.append("CP-SAT proves that no schedule obeys every rule of the plan.")
    elif status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        run.bound = max(run.bound, solver.best_objective_bound / built.factor)


def _solver(run: Run, share: float, workers: int) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = workers
    solver.parameters.random_seed = int(run.rng.integers(2**31))
    solver.parameters.max_time_in_seconds = share * run.seconds_left
    solver.parameters.catch_sigint_signal = False
    if run.max_evaluations is not None:
        solver.parameters.max_number_of_conflicts = run.max_evaluations
    return solver


def _solved(
    solver: cp_model.CpSolver, model: cp_model.CpModel, run: Run, listener: _Listener | None = None
) -> cp_model.CpSolverStatus:
    """Solves in a thread, since Python hears Ctrl-C only while it is running."""
    status = []
    thread = threading.Thread(target=lambda: status.append(solver.solve(model, listener)))
    thread.start()
    try:
        while thread.is_alive():
            run.show_progress()
            if run.interrupted:
                solver.stop_search()
            thread.join(POLL_SECONDS)
    finally:
        solver.stop_search()
        thread.join()
    return status[0]


def _complete_hint(model: cp_model.CpModel, run: Run) -> None:
    """CP-SAT makes little of a hint that leaves some variables out."""
    solver = _solver(run, HINT_SHARE, 1)
    solver.parameters.fix_variables_to_their_hinted_value = True
    if _solved(solver, model, run) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        model.clear_hints()
        for index, value in enumerate(solver.response_proto.solution):
            model.add_hint(model.get_int_var_from_proto_index(index), value)


def _offer(plan: AnyPlan, run: Run, schedule: pd.DataFrame) -> None:
    """The engine turns rounded times into true ones, and improves those of a search that was cut short."""
    candidates = [schedule]
    if isinstance(plan, Plan) and (timed := retime(plan, schedule)).feasible:
        candidates.insert(0, timed.schedule)
    for candidate in candidates:
        if (report := check(plan, candidate)).ok:
            run.offer(report.objective, candidate.copy)
