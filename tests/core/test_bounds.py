"""Bounds and proofs on cases worked out on paper. The MILP's tests hold them to proved optima."""

import pytest

import scc_kit as scc
from scc_kit.core.diagnosis import impossibilities


def shop(count, converters=1, casting=10, charge=None, melt=None, **more):
    machines = [{"machine": f"CV{n}", "stage": "CV"} for n in range(converters)]
    machines += [{"machine": "RH", "stage": "RH", "line": "L"}, {"machine": "CC", "stage": "CC"}]
    routes = [
        {"route": "r", "step": 1, "stage": "CV", "time": 20} | (melt or {}),
        {"route": "r", "step": 2, "stage": "RH", "time": 5},
        {"route": "r", "step": 3, "stage": "CC", "time": casting},
    ]
    charges = [{"charge": f"H{n}", "cast": "K", "route": "r"} | (charge or {}) for n in range(count)]
    return scc.Plan(machines, routes, charges, **more)


@pytest.mark.parametrize(
    ("plan", "kind", "bound"),
    [
        (shop(4), "stage", 4 * 20 + 5 + 10),
        (shop(4, converters=4, casting=30), "caster", 20 + 5 + 4 * 30),
        (shop(4, converters=4, melt={"resource": "oxygen"}), "resource", 4 * 20 + 5 + 10),
        (shop(4, converters=4, casting=1), "stage", 20 + 4 * 5 + 1),
        (shop(4, downtime=[{"machine": "CV0", "start": 40, "end": 70}]), "downtime", 4 * 20 + 30 + 5 + 10),
        (shop(2, 2, downtime=[{"machine": "CC", "start": 40, "end": 70}]), "downtime", 70 + 2 * 10),
    ],
)
def test_the_bottleneck_gives_the_optimum(plan, kind, bound):
    strongest = scc.bound_table(plan).iloc[0]
    assert (strongest["kind"], strongest["bound"]) == (kind, bound)
    assert scc.lower_bound(plan) == bound == scc.dispatch(plan).objective


@pytest.mark.parametrize("release", [50, 50.5])
def test_nothing_starts_before_its_release(release):
    assert scc.lower_bound(shop(4, charge={"release": release})) == release + 4 * 20 + 5 + 10
    late = shop(1, charge={"release": release, "due": 80}, settings={"tardiness_weight": 2})
    assert scc.lower_bound(late) == release + 35 + 2 * (release + 35 - 80)
    assert impossibilities(shop(1, charge={"release": release, "deadline": 84}))


@pytest.mark.parametrize(("weight", "bound"), [(0, 25), (0.5, 30), (1, 35), (4, 35)])
def test_a_shortened_step_pays_for_its_deviation(weight, bound):
    plan = shop(1, melt={"min_time": 10}, settings={"deviation_weight": weight})
    assert scc.lower_bound(plan) == bound == scc.dispatch(plan).objective


@pytest.mark.parametrize(
    ("name", "optimum"),
    [("dedicated-small", 358), ("order-small", 370), ("skipping-small", 405.2), ("blocking-small", 157.15)],
)
def test_the_bound_is_near_a_known_optimum_and_not_above(name, optimum):
    assert 0.94 * optimum <= scc.lower_bound(scc.load(name)) <= optimum


@pytest.mark.parametrize(
    ("impossible", "possible", "words"),
    [
        (shop(1, charge={"max_sojourn": 4}), shop(1, charge={"max_sojourn": 5}), "takes at least 5"),
        (shop(1, charge={"deadline": 34}), shop(1, charge={"deadline": 35}), "cannot end before 35"),
        (shop(4, charge={"max_sojourn": 34}), shop(4, charge={"max_sojourn": 35}), "cannot feed cast K"),
        (shop(4, charge={"deadline": 94}), shop(4, charge={"deadline": 95}), "more than stage CV can do"),
    ],
)
def test_a_proof_holds_up_to_the_edge(impossible, possible, words):
    result = scc.solve(impossible)
    assert result.status == "infeasible"
    assert words in result.message
    assert not impossibilities(possible)
    assert scc.dispatch(possible).feasible
