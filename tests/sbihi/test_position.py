import math
from itertools import permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import scc_kit as scc
from scc_kit.milp import model_size, solve_model
from scc_kit.milp.position import position_data, position_model, position_schedule
from scc_kit.papers.sbihi.encoding import Encoding
from scc_kit.papers.sbihi.operators import renumber
from scc_kit.papers.sbihi.plans import generate, generate_flow_shop


def optimum(plan, grid, solver="glpk"):
    model = position_model(plan, converter_grid=grid)
    outcome = solve_model(model, solver)
    if outcome.status == "infeasible":
        return math.inf
    report = scc.check(plan, position_schedule(plan, model))
    assert outcome.status == "optimal" and report.ok
    assert report.objective == pytest.approx(outcome.objective)
    return outcome.objective


@settings(derandomize=True, deadline=None, max_examples=15)
@given(st.integers(0, 99), st.integers(1, 3), st.sampled_from([65, 80, 110]), st.sampled_from([None, 300]))
def test_the_model_equals_the_best_of_all_chromosomes(seed, converters, sojourn, deadline):
    plan = generate([[2, 1], [3]], converters, seed=seed)
    plan = plan.replace(charges=plan.charges.assign(max_sojourn=sojourn, deadline=deadline))
    chromosomes = set(map(renumber, permutations(Encoding(plan).genes)))
    for grid in False, True:
        assert optimum(plan, grid) == pytest.approx(min(map(Encoding(plan, grid).objective, chromosomes)))


@pytest.mark.parametrize("solver", ["glpk", "highs"])
def test_the_grid_rules_out_the_small_example(solver):
    plan = scc.load("dedicated-small")
    assert optimum(plan, False, solver) == pytest.approx(358)
    assert optimum(plan, True, solver) == math.inf


def test_the_rga_keeps_the_grid_when_asked():
    plan = generate([[3, 2], [2, 2]], load=0.8, seed=1)
    result = scc.solve(plan, "rga", converter_grid=True, generations=20)
    assert sorted(result.schedule.query("step == 1").start) == list(position_data(plan).grid.values())
    assert result.objective == pytest.approx(optimum(plan, True))
    assert result.objective > scc.solve(plan, "milp").objective
    stuck = scc.solve(scc.load("dedicated-small"), "rga", converter_grid=True, generations=2)
    assert stuck.status == "unknown" and "converter_grid=False" in stuck.message


def test_late_machines_and_pair_setups_are_kept():
    plan = generate([[2, 1], [2]])
    machines = plan.machines.assign(available=[0, 15, 90, 0, 0, 170])
    varied = plan.replace(machines=machines, setups=[{"from": "K1", "to": "K2", "time": 70}])
    assert optimum(plan, False) < optimum(varied, False) == pytest.approx(scc.solve(varied, "milp").objective)


@pytest.mark.parametrize(("charges", "converters"), [(58, 3), (50, 4)])
def test_positions_add_up_where_the_printed_formula_does_not(charges, converters):
    assert (converters - 1) * ((charges + 1) // converters) + charges // converters != charges
    assert len(position_data(generate([[charges]], converters)).positions) == charges


def test_it_has_a_binary_for_each_charge_and_position():
    assert model_size(position_model(generate([[5], [5], [5]]), True)).binaries == 15 * 15


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        (scc.load("order-small"), "free cast order"),
        (scc.load("aluminium-small"), "steel plan"),
        (generate_flow_shop(3, 3), "without a cast"),
        (generate([[2]]).replace(waiting_weight=1), "only objective"),
        (generate([[2]]).replace(downtime=[{"machine": "CV1", "start": 0, "end": 9}]), "downtime"),
        (generate([[2]], 2).replace(transport=[{"from": "CV1", "to": "RS", "time": 9}]), "equal transport"),
    ],
)
def test_other_plants_are_refused_with_the_reason(plan, message):
    with pytest.raises(scc.UnsupportedPlan, match=message):
        position_model(plan)


def test_an_unsolved_model_has_no_schedule():
    plan = generate([[2]])
    with pytest.raises(ValueError, match="Solve"):
        position_schedule(plan, position_model(plan))
