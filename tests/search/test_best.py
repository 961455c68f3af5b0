import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import scc_kit as scc
from scc_kit.best import search as best
from scc_kit.best.annealing import anneal, new_chain
from scc_kit.best.moves import typical_time
from scc_kit.best.rescue import cast_by_cast
from scc_kit.course.contest import equal_time
from scc_kit.files.template import night_shift
from scc_kit.search.run import Run
from scc_kit.search.start import decode
from scc_kit.timing.backward.genes import first_genes
from scc_kit.timing.backward.placement import real_times
from scc_kit.timing.frames import schedule_frame
from scc_kit.timing.shop import shop_of
from scc_kit.views.backward import pause_widget, placing_widget
from scc_kit.views.explore import sweep
from tests.strategies import random_plan

OPTIMA = {
    "dedicated-small": 358,
    "order-small": 370,
    "skipping-small": 405.2,
    "blocking-small": 157.15,
    "aluminium-small": 22,
    "dedicated-large": 2845,
    "order-large": 3812,  # the lower bound
}


@pytest.mark.parametrize("name", OPTIMA)
def test_it_proves_the_known_optima(name):
    result = scc.solve(scc.load(name), time_limit=120)
    assert (result.status, result.objective) == ("optimal", pytest.approx(OPTIMA[name]))


@pytest.mark.parametrize("name", OPTIMA)
def test_the_search_alone_reaches_them(name):
    assert scc.solve(scc.load(name), max_evaluations=30_000).objective == pytest.approx(OPTIMA[name])


def test_it_stops_at_the_bound():
    assert scc.solve(scc.load("dedicated-large"), max_evaluations=10**6).evaluations < 10**5


@settings(max_examples=80, deadline=None, derandomize=True)
@given(st.integers(0, 10**6))
def test_a_placement_without_excess_passes_the_checker(seed):
    plan = random_plan(seed, charges=6, without=["zero times"])
    shop = shop_of(plan)
    chain = new_chain(shop, first_genes(plan))
    least = anneal(shop, chain, 200, 5.0, False, typical_time(shop), np.random.default_rng(seed))
    placed, start, end = decode(shop, chain.record)  # from nothing, where the chain reused earlier placements
    report = scc.check(plan, schedule_frame(plan, placed.machine, start, end))
    excess = real_times(shop, chain.record, placed, start, end)
    assert report.ok or excess > 1e-6, report
    assert least == pytest.approx(report.objective + shop.weights.sum() * excess, abs=1e-3)
    assert sorted(chain.genes.sequence) == list(range(len(chain.genes.sequence)))


def two_casts(converter):
    """One converter feeds casts of 2 and 4 charges. Casting takes 30, and a charge may wait 25."""
    return scc.Plan(
        machines={"machine": ["CV", "CC"], "stage": ["CV", "CC"]},
        routes={"route": ["r", "r"], "step": [1, 2], "machine": ["CV", "CC"], "time": [converter, 30]},
        charges=[{"charge": f"H{n}", "cast": "AB"[n > 1], "route": "r", "max_sojourn": 25} for n in range(6)],
        casts=[{"cast": "A"}, {"cast": "B", "setup": 15}],
        downtime=[{"machine": "CC", "start": 50, "end": 90}],
    )


def test_casts_that_can_each_run_alone_make_a_schedule():
    plan, run = two_casts(converter=35), Run(time_limit=120)
    cast_by_cast(plan, run, best.search, 120)
    report = scc.check(plan, run.make_schedule())
    assert report.ok and report.objective == run.best


def test_a_cast_that_cannot_run_alone_is_named():
    run = Run(time_limit=120)
    cast_by_cast(two_casts(converter=40), run, best.search, 120)  # the first of four would wait 30
    assert run.bound == math.inf
    assert run.notes[0].startswith("Cast B has no valid schedule")


def test_without_a_proof_the_status_is_unknown_and_the_nearest_rules_are_named():
    plan = scc.load("first-shift")
    plan = plan.replace(charges=plan.charges.assign(deadline=249))  # the optimum is 250
    result = scc.solve(plan, max_evaluations=500)
    assert result.status == "unknown"
    assert "deadline" in result.message
    assert scc.solve(plan, time_limit=120).status == "infeasible"


def test_a_method_that_ends_early_starts_again(monkeypatch):
    ticks = iter(range(10**9))
    monkeypatch.setattr("scc_kit.search.run.clock", lambda: next(ticks) / 1000)
    plan = scc.load("sbihi-50")
    row = equal_time(plan, 0, "rga", 1.0, generations=2, population=6)
    assert row["starts"] > 1
    assert scc.lower_bound(plan) <= row["objective"] < math.inf


def test_the_placing_widget_adds_one_charge_at_a_time():
    plan = scc.load("first-shift")
    named = {caption.split()[0] for _, _, caption in sweep(placing_widget(plan))}
    assert len(named) > 2 and named <= set(plan.charge)


def test_the_engine_never_makes_a_placement_worse():
    plan = scc.load("skipping-small")
    for _, _, caption in sweep(pause_widget(plan)):
        placed, timed = (float(sentence.split()[-1].rstrip(".")) for sentence in caption.split(". "))
        assert OPTIMA["skipping-small"] <= timed + 1e-6 and (timed <= placed + 1e-6)


def test_a_race_of_starts_keeps_to_its_budget_and_finds_the_optimum():
    plan = night_shift()
    plan = plan.replace(casts=plan.casts.assign(caster=None))
    result = scc.solve(plan, max_evaluations=100_000)
    assert result.evaluations == pytest.approx(100_000, abs=1)
    assert result.objective <= 462.5  # proved by the MILP with the casters fixed
