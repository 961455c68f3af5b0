import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import scc_kit as scc
from scc_kit.papers.de_moerloose.encoding import Decoder
from scc_kit.papers.de_moerloose.plans import generate
from scc_kit.papers.de_moerloose.search import charge_operator, first_list, machine_operator
from scc_kit.search.run import Run
from scc_kit.timing.reference import highs_times
from tests.strategies import random_plan

PLAN = generate(1, casts=4, charges=12)


def test_the_search_is_figure_4():
    """Against a plain climber that remembers no neighbour and decodes every list afresh."""
    plan, rng = generate(3, casts=3, charges=6), Run(5).rng
    decoder = Decoder(plan)
    machines = decoder.random_machines(rng)
    charges = first_list(decoder, "round-robin", rng)
    cast, machine = charge_operator(decoder, "cast", charges), machine_operator(decoder)
    best, history = decoder.objective(charges, machines), []
    for _ in range(60):
        for move in range(6):
            new = (charges, machine(machines, rng)) if move else (cast(charges, rng), machines)
            if (objective := Decoder(plan).objective(*new)) < best - 1e-6:
                best, (charges, machines) = objective, new
        history.append(best)
    result = scc.solve(plan, "two-stage", seed=5, iterations=60)
    assert result.history.best.tolist()[1:] == pytest.approx(history)
    moves = result.details["moves"]
    assert moves.tried.to_dict() == {"cast": 60, "machine": 300} and result.evaluations == 361
    assert moves.decoded.sum() < 360
    assert moves.gain.sum() == pytest.approx(result.details["initial"] - result.objective)


def test_highs_as_the_repair_gives_the_same_search():
    ours, theirs = (
        scc.solve(PLAN, "two-stage", iterations=8, **own) for own in ({}, {"repair": highs_times})
    )
    assert ours.history.best.tolist() == pytest.approx(theirs.history.best.tolist())


@pytest.mark.parametrize(
    "setting",
    [{}, {"start": "xu"}, {"start": "random"}, {"operator": "shift"}, {"operator": "swap"}, {"stages": 1}],
    ids=str,
)
def test_every_variant_improves_and_repeats(setting):
    first, again = (scc.solve(PLAN, "two-stage", seed=1, iterations=30, **setting) for _ in range(2))
    assert first.objective < first.details["initial"]
    assert first.evaluations == 181
    assert first.schedule.equals(again.schedule)


def test_it_comes_within_a_tenth_of_the_optimum_of_the_small_example():
    best = min(
        scc.solve(scc.load("blocking-small"), "two-stage", seed=s, iterations=100).objective for s in range(5)
    )
    assert 157.15 - 1e-6 <= best < 157.15 * 1.1


def test_a_stage_skipping_plan_needs_no_machine_list():
    plan = scc.load("skipping-small")
    assert list(scc.solve(plan, "two-stage", iterations=20).details["moves"].index) == ["cast"]
    assert "machine" in scc.solve(plan, "two-stage", iterations=20, machines="list").details["moves"].index


def test_a_students_operator_takes_the_place_of_the_cast_operator():
    def reverse_a_pair(charges, rng):
        at = rng.integers(len(charges) - 1)
        charges[at : at + 2] = charges[at + 1], charges[at]
        return charges

    result = scc.solve(
        PLAN, "two-stage", seed=1, iterations=40, start="random", operator=reverse_a_pair, cm=0
    )
    assert result.details["moves"].improved["reverse_a_pair"] > 0
    with pytest.raises(ValueError, match="each charge once"):
        scc.solve(PLAN, "two-stage", operator=lambda charges, rng: charges[1:])


def test_an_operator_may_also_take_the_casters():
    seen = {}

    def look(charges, caster_of, rng):
        seen.update(caster_of)
        return charges

    scc.solve(PLAN, "two-stage", iterations=1, operator=look)
    assert seen == {name: PLAN.cast[charge.cast].caster for name, charge in PLAN.charge.items()}


def test_ordered_casters_waits_less_on_a_day():
    day = generate(1, by_grade=True)
    published, ordered = (
        scc.solve(day, "two-stage", iterations=5, ordered_casters=on) for on in (False, True)
    )
    assert ordered.terms["waiting"] < published.terms["waiting"]


@pytest.mark.parametrize("machines", ["earliest", "list"])
def test_long_ga_improves_and_keeps_a_good_start(machines):
    own = {"generations": 8, "population": 10, "machines": machines}
    history = scc.solve(PLAN, "long-ga", **own).history
    assert history.best.iloc[-1] < history.best.iloc[0]
    start = scc.solve(PLAN, "two-stage", iterations=0, machines=machines).objective
    assert scc.solve(PLAN, "long-ga", start="round-robin", **own).objective <= start
    all_seeded = scc.solve(PLAN, "long-ga", start="round-robin", seeded=10, **own).history.iloc[0]
    assert (all_seeded.best, all_seeded.distinct) == (pytest.approx(start), 1)


@pytest.mark.parametrize("method", ["two-stage", "long-ga"])
def test_budgets(method):
    assert scc.solve(PLAN, method, max_evaluations=17).evaluations == 17
    assert scc.solve(PLAN, method, time_limit=1e-9).status == "feasible"


@settings(derandomize=True, deadline=None, max_examples=80)
@given(
    st.integers(0, 10**6), st.sampled_from(["two-stage", "long-ga"]), st.sampled_from(["list", "earliest"])
)
def test_any_plan_gets_a_valid_schedule_or_none(seed, method, machines):
    plan = random_plan(seed)
    result = scc.solve(plan, method, seed=seed, max_evaluations=40, machines=machines)
    if math.isfinite(result.objective):
        assert scc.check(plan, result.schedule).objective == pytest.approx(
            result.history.best.iloc[-1], abs=1e-5
        )
    else:
        assert result.message


@pytest.mark.parametrize(
    "setting",
    [
        {"cs": -1},
        {"start": "best"},
        {"operator": "flip"},
        {"stages": 3},
        {"margin": "5"},
        {"machines": "any"},
        {"ordered_casters": "no"},
    ],
    ids=str,
)
def test_a_bad_parameter_is_named(setting):
    with pytest.raises(ValueError, match=next(iter(setting))):
        scc.solve(PLAN, "two-stage", **setting)
