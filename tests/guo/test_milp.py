import math
from importlib import import_module
from itertools import permutations

import pytest

import scc_kit as scc
from scc_kit.milp import event_point, model_size, solve_model
from scc_kit.milp.event_point.compact import compact_model
from scc_kit.milp.event_point.counts import fewest_points, most_points, safe_points
from scc_kit.milp.event_point.model import (
    allocation_model,
    event_point_model,
    model_schedule,
    printed_bounds,
    solved_schedule,
)
from scc_kit.papers.guo.plans import SIZES, generate, instance
from scc_kit.search.run import Run
from scc_kit.studies import reported
from tests.guo.brute import make_plan, optimum, tiny_plan

PRINTED = {row.instance: row for table in ("table2", "table4") for row in reported("guo", table).itertuples()}
# The best schedule has all four short orders in one cell.
UNEVEN = make_plan(
    [15, 15, 3, 3, 3, 3],
    [2] * 6,
    setups=[(f"O{a}", f"O{b}", 1) for a, b in permutations(range(1, 7), 2)],
    cells=3,
    batch_size=3,
)


@pytest.fixture
def poor_start(monkeypatch):
    """Leaves the work to the solver: the annealing would already find these plans' optima."""
    monkeypatch.setattr("scc_kit.methods.exact.START_MOVES", 1)


@pytest.mark.parametrize("number", SIZES)
def test_variable_counts_match_tables_2_and_4(number):
    orders, cells, casters = SIZES[number]
    model = allocation_model(
        make_plan([1] * orders, [1] * orders, cells=cells, casters=casters, batch_size=3)
    )
    binaries = model_size(model).binaries
    variables = binaries + 2 * (len(model.w1) + len(model.w2)) + len(model.E2) + 1
    if number == 14:  # the paper repeats row 13
        assert binaries == 1008 and PRINTED[14].binaries == PRINTED[13].binaries
    else:
        assert (binaries, variables + 1) == (PRINTED[number].binaries, PRINTED[number].continuous)


@pytest.mark.parametrize("number", [1, 2])
def test_the_whole_model_has_the_printed_size(number):
    size, row = model_size(event_point_model(instance(number), bounds="none")), PRINTED[number]
    assert (size.binaries, size.variables + 1) == (row.binaries, row.continuous)
    assert size.constraints == pytest.approx(row.constraints, abs=1)


@pytest.mark.parametrize("seed", range(14))
def test_both_models_have_the_optimum_of_brute_force(seed):
    plan = tiny_plan(seed, most=4)
    expected, points = optimum(plan), safe_points(plan)
    for model in compact_model(plan, points), (papers := event_point_model(plan, points, "none")):
        outcome = solve_model(model, "glpk")
        assert outcome.objective == pytest.approx(expected, abs=1e-4)
        if outcome.has_solution:
            report = scc.check(plan, solved_schedule(plan, model))
            assert report.ok and report.objective == pytest.approx(expected)
    if expected < math.inf:
        assert model_schedule(papers).end.max() == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("seed", range(100, 130))
def test_milp_proves_the_optimum_of_brute_force(seed, poor_start):
    plan = tiny_plan(seed, most=5)
    expected, result = optimum(plan), scc.solve(plan, "milp", solver=("highs", "glpk")[seed % 2])
    assert result.objective == pytest.approx(expected)
    assert result.status == ("optimal" if expected < math.inf else "infeasible")


def test_milp_proves_22_on_the_small_example(poor_start):
    result = scc.solve(scc.load("aluminium-small"), "milp")
    assert (result.status, result.objective, result.bound) == ("optimal", 22, 22)


@pytest.mark.parametrize("path", ["milp.event_point", "search.exact"])
def test_prove_anneals_a_first_schedule_for_a_run_without_one(path):
    run = Run()
    import_module(f"scc_kit.{path}").prove(instance(5), run, seconds=1e-6)  # no time for the solver
    assert run.evaluations == 20_000 and scc.check(instance(5), run.make_schedule()).objective == run.best


def test_the_procedure_goes_past_a_plateau():
    assert (fewest_points(UNEVEN), most_points(UNEVEN)) == ((2, 2), (4, 2))
    table = event_point.try_event_points(UNEVEN, build=compact_model)
    assert table.makespan.tolist() == [25, 25, optimum(UNEVEN)]
    assert table.chosen.tolist() == [False, False, True]


def test_too_few_event_points_give_no_proof(poor_start, monkeypatch):
    assert scc.solve(UNEVEN, "milp").objective == 23
    monkeypatch.setattr(event_point, "MOST_TERMS", 6 * 6 * 3 * 2)  # room for two points on a cell
    result = scc.solve(UNEVEN, "milp")
    assert result.status == "feasible" and result.bound <= 23 < result.objective
    assert "too large" in result.message


def test_a_large_plan_is_refused_with_advice():
    with pytest.raises(scc.UnsupportedPlan, match="Use method 'best'"):
        scc.solve(make_plan([1] * 130, [1] * 130), "milp")


def test_rule_18_as_printed_cuts_off_the_optimum():
    plan = make_plan([1, 5], [6, 1], casters=2, batch_size=1)
    assert solve_model(event_point_model(plan, printed_18=True)).objective == pytest.approx(5 + 6)
    assert solve_model(event_point_model(plan)).objective == pytest.approx(optimum(plan)) == 7


def test_the_printed_bounds_can_exceed_a_valid_schedule():
    plan = generate(6, 3, 2, seed=2)
    assert printed_bounds(plan)["(26)"] == 26 > optimum(plan)
    plan = make_plan([3] * 9, [6, 6, 6, 5, 5, 5, 4, 4, 4], cells=3, casters=3, batch_size=3)
    assert printed_bounds(plan)["(27)"] == 9 + 15 > scc.solve(plan, max_evaluations=5000).objective


def test_an_unsolved_model_has_no_schedule():
    with pytest.raises(ValueError, match="Solve it first"):
        model_schedule(event_point_model(make_plan([1], [1])))
