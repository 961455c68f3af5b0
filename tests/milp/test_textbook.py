"""`pyo.SolverFactory("glpk")` after `start_lesson()`, without GLPK's program and against it."""

import shutil

import pyomo.environ as pyo
import pytest
from pyomo.common import Executable
from pyomo.common.errors import ApplicationError

from scc_kit.milp.solvers.textbook import provide_glpk
from tests.milp.test_solve_model import knapsack, market_split

GLPSOL = shutil.which("glpsol")
needs_glpsol = pytest.mark.skipif(not GLPSOL, reason="The comparison needs GLPK's program glpsol on the path")


@pytest.fixture(autouse=True)
def no_glpsol():
    provide_glpk()
    Executable("glpsol").disable()
    yield
    if GLPSOL:
        Executable("glpsol").set_path(GLPSOL)


def product_mix(labour=18):
    """By hand: 2 doors and 6 windows earn 36, and an hour more of glass or labour earns 1.5 or 1."""
    model = pyo.ConcreteModel()
    model.make = make = pyo.Var(["door", "window", "gate"], domain=pyo.NonNegativeReals)
    model.frames = pyo.Constraint(expr=make["door"] <= 4)
    model.glass = pyo.Constraint(expr=(1, 2 * make["window"], 12))
    model.labour = pyo.Constraint(expr=3 * make["door"] + 2 * make["window"] + 4 * make["gate"] <= labour)
    model.profit = pyo.Objective(expr=3 * make["door"] + 5 * make["window"] + make["gate"], sense="maximize")
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    model.rc = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return model


def unbounded():
    model = product_mix()
    model.labour.deactivate()
    return model


def odd_knapsack():
    model = knapsack()
    model.odd = pyo.Constraint(expr=2 * sum(model.take.values()) == 3)
    return model


def hard_knapsack():
    weights = [20 + 17 * item % 41 for item in range(20)]
    return knapsack([weight + 10 for weight in weights], weights, 301)


def all_that_pyomo_reports(model, options, **solver):
    results = pyo.SolverFactory("glpk", **solver).solve(model, options=options)
    suffixes = {
        (suffix.name, part.name): value
        for suffix in model.component_objects(pyo.Suffix)
        for part, value in suffix.items()
    }
    values = {variable.name: variable.value for variable in model.component_data_objects(pyo.Var)}
    nodes = results.solver.statistics.branch_and_bound.number_of_created_subproblems
    ending = results.solver.status, results.solver.termination_condition
    return ending, str(results.problem), nodes, values, suffixes


def test_an_lp_has_its_values_duals_and_reduced_costs(capfd):
    model = product_mix()
    solver = pyo.SolverFactory("glpk")
    assert solver.available() and solver.version() >= (5, 0)
    pyo.assert_optimal_termination(solver.solve(model))
    assert model.make.extract_values() == {"door": 2, "window": 6, "gate": 0}
    assert [model.dual[row] for row in (model.frames, model.glass, model.labour)] == [0, 1.5, 1]
    assert model.rc[model.make["gate"]] == -3
    assert capfd.readouterr() == ("", "")


def test_tee_shows_the_log(capfd):
    model = knapsack()
    pyo.SolverFactory("glpk").solve(model, tee=True)
    assert pyo.value(model.worth) == 28
    assert "INTEGER OPTIMAL SOLUTION FOUND" in capfd.readouterr().out


@pytest.mark.parametrize("limit", [{"timelimit": 1}, {"options": {"tmlim": 0.1}}])
def test_a_time_limit_stops_the_search(limit, monkeypatch):
    monkeypatch.setattr("pyomo.opt.solver.shellcmd.SUBPROCESS_TIMEOUT_ABS_ADJUST", 300)  # for a busy machine
    results = pyo.SolverFactory("glpk").solve(market_split(slack=False), **limit)
    assert results.solver.termination_condition == "maxTimeLimit"


@pytest.mark.parametrize("option", [{"speed": 11}, {"tmlim": -1}, {"mipgap": "small"}])
def test_a_bad_option_is_named(option, caplog):
    with pytest.raises(ApplicationError):
        pyo.SolverFactory("glpk").solve(knapsack(), options=option)
    assert f"--{next(iter(option))}" in caplog.text.split("error:")[-1]


def test_reports_are_written(tmp_path):
    files = {name: tmp_path / f"{name} file.txt" for name in ("ranges", "output", "log", "wlp")}
    pyo.SolverFactory("glpk").solve(product_mix(), options=files)
    words = ["SENSITIVITY ANALYSIS REPORT", "OPTIMAL", "OPTIMAL LP SOLUTION FOUND", "Maximize"]
    assert all(word in file.read_text() for word, file in zip(words, files.values(), strict=True))


@needs_glpsol
@pytest.mark.parametrize(
    ("build", "options"),
    [
        (product_mix, {}),
        (product_mix, {"nopresol": "", "dual": "", "xcheck": ""}),
        (product_mix, {"exact": ""}),
        (lambda: product_mix(labour=0), {}),
        (unbounded, {}),
        (odd_knapsack, {}),
        (hard_knapsack, {}),
        (hard_knapsack, {"mipgap": 0.05}),
        (hard_knapsack, {"cuts": "", "pcost": "", "dfs": ""}),
        (hard_knapsack, {"nointopt": ""}),
        (hard_knapsack, {"nomip": ""}),
    ],
)
def test_everything_agrees_with_the_real_glpsol(build, options):
    real = all_that_pyomo_reports(build(), options, executable=GLPSOL)
    assert all_that_pyomo_reports(build(), options) == real


@needs_glpsol
def test_the_real_glpsol_is_preferred():
    assert pyo.SolverFactory("glpk").executable().endswith("glpsol.py")
    Executable("glpsol").set_path(GLPSOL)
    assert pyo.SolverFactory("glpk").executable() == Executable("glpsol").path()


def test_a_model_can_travel_as_an_mps_file():
    model = knapsack()
    model.worth.set_sense("minimize")
    model.worth.expr = -model.worth.expr
    pyo.SolverFactory("glpk", solver_io="mps").solve(
        model, skip_objective_sense=True
    )  # which GLPK cannot read
    assert pyo.value(model.worth) == -28
