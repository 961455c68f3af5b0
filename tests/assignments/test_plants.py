"""The plants' data, rules and optima, each against something that shares no code with it."""

import math

import pytest

import scc_kit as scc
from scc_kit.chapters.assignments import CruciblePlant, IronPlant, LadlePlant, PowerPlant, ServicePlant
from scc_kit.course.exercises.assignments.enumeration import optimum
from scc_kit.course.exercises.assignments.plant import Dice
from tests.assignments.answers import a1, a2, a3, a4, a5
from tests.assignments.worked import ASSIGNMENTS

KINDS = [kind for kind, _ in ASSIGNMENTS.values()]


@pytest.mark.parametrize("kind", KINDS)
def test_a_plant_follows_from_the_student_and_the_course(kind):
    plant = kind("Élève 7", "autumn")
    assert plant.rule == kind("eleve_7", "autumn").rule
    assert len({kind(number, "autumn").rule for number in range(60)}) >= 35
    assert len({kind("Élève 7", f"term {number}").rule for number in range(60)}) >= 35


def test_work_that_was_set_is_marked_on_the_same_plans():
    assert [kind("Student 1", "autumn").optimum(1) for kind in KINDS] == [396.205, 2943, 283, 1182, 1915]


@pytest.mark.parametrize("kind", [IronPlant, PowerPlant])
def test_without_the_rule_enumeration_agrees_with_the_kits_milp(kind):
    plant = kind("Student 2", "autumn")
    result = scc.solve(plant.plan(), "milp")
    assert result.status == "optimal"
    assert optimum(plant.plan()) == pytest.approx(result.objective)
    assert plant.optimum() >= 1.02 * result.objective


@pytest.mark.parametrize(("kind", "model", "students"), [(IronPlant, a1.best, 4), (PowerPlant, a3.best, 1)])
def test_with_the_rule_enumeration_agrees_with_the_worked_model(kind, model, students):
    for plant in (kind(number, "autumn") for number in range(students)):
        report = plant.check(plant.plan(), model(plant, plant.plan()))
        assert report.ok and report.objective == pytest.approx(plant.optimum(), abs=1e-3)


def planted_orders(plant, monkeypatch):
    """The plan of day 0, and each list that was shuffled for it, before and after."""
    shuffles = []
    shuffled = Dice.shuffled

    def watched(dice, items):
        shuffles.append((items, shuffled(dice, items)))
        return shuffles[-1][1]

    with monkeypatch.context() as patch:
        patch.setattr(Dice, "shuffled", watched)
        return plant.plan(), shuffles


def assert_optimal(plant, plan, schedule, bound):
    report = plant.check(plan, schedule)
    assert report.ok and report.objective == plant.optimum() == pytest.approx(bound)


@pytest.mark.parametrize("student", range(8))
def test_a_planted_schedule_is_valid_and_meets_a_lower_bound(student, monkeypatch):
    plant = ServicePlant(student, "autumn")
    plan, [(_, order), *_] = planted_orders(plant, monkeypatch)
    services = math.ceil(len(plan.charge) / plant.interval) - 1
    casting = plan.charges.merge(plan.routes.query("step == 3"), on="route").time.sum()
    pauses = services * plant.service + (len(order) - 1 - services) * plan.setups.time.min()
    schedule = a2.schedule(plan, order, a2.pauses(plant, plan)(order))
    assert_optimal(plant, plan, schedule, 44 + 15 + 22 + 15 + casting + pauses)

    plant = LadlePlant(student, "autumn")
    plan, [(before, after)] = planted_orders(plant, monkeypatch)
    order = [f"H{list(map(id, after)).index(id(times)) + 1}" for times in before]
    assert_optimal(plant, plan, a4.schedule(plan, a4.decoder(plant, plan), order), scc.lower_bound(plan))

    plant = CruciblePlant(student, "autumn")
    plan, [(_, order)] = planted_orders(plant, monkeypatch)
    cells = (plan.orders.electrolysis_time.sum() + (len(order) - 3) * plan.setups.time.min()) / 3
    bound = cells + plant.treatment + plan.orders.casting_time.nsmallest(3).sum()
    assert_optimal(plant, plan, a5.schedule(a5.decoder(plant, plan), order), bound)


def test_the_mixer_fills_and_overflows():
    plant = IronPlant("Student 1", "autumn")
    plan = plant.plan()
    plant.capacity, plant.rate, plant.tonnes = 400, 5, {"CC1": 200, "CC2": 250}
    starts = {"H1": 10, "H6": 20, "H2": 50, "H7": 500}
    rows = [{"charge": c, "step": 1, "machine": "CV1", "start": t, "end": t + 44} for c, t in starts.items()]
    readings = plant.readings(plan, rows)
    assert list(readings.value) == [200, 0, -50, 150]
    assert list(readings.broken) == [False, False, True, False]


@pytest.mark.parametrize(("third_starts", "peak"), [(40, 35), (39.9, 50)])
def test_a_step_that_ends_frees_its_power_at_once(third_starts, peak):
    plant = PowerPlant("Student 1", "autumn")
    plan = plant.plan()
    plant.megawatts = {"LF": 15, "RH": 20}
    steps = [("H1", "LF1", 0), ("H2", "RH1", 10), ("H3", "LF2", third_starts), ("H4", "BOF1", 20)]
    rows = [{"charge": c, "step": 2, "machine": m, "start": t, "end": t + 40} for c, m, t in steps]
    assert plant.readings(plan, rows).value.max() == peak
