import pandas as pd
import pytest

import scc_kit as scc
from scc_kit.papers.kumar.plans import generate, route_table, with_fixed_times, without_skipping
from scc_kit.replications.kumar.model_claims import earliness_under, tightest_sojourn
from scc_kit.replications.kumar.weights import front, supported, sweep_weight


@pytest.mark.parametrize("seed", range(6))
def test_a_generated_plan_keeps_to_its_ranges(seed):
    plan = generate(seed=seed)
    routes, casting = plan.routes, plan.routes.stage == "CC"
    assert 3 <= len(plan.stages) <= 7
    for values, low, high in [
        (plan.machines.stage.value_counts(), 3, 5),
        (plan.casts.caster.value_counts(), 2, 4),
        (plan.charges.cast.value_counts(), 5, 7),
        (routes.time[~casting], 20, 50),
        (routes.time[casting], 40, 60),
        (routes.time - routes.min_time, 1, 10),
        (routes.max_time - routes.time, 1, 10),
        (plan.transport.time, 5, 20),
        (plan.machines.available, 0, 20),
    ]:
        assert values.between(low, high).all()
    skipped = route_table(plan).isna().any()
    assert skipped.any() and not skipped[["BOF", "CC"]].any()


def test_sizes_are_as_asked_and_a_seed_repeats():
    plan = generate(machines=[3, 2, 6], casts=2, charges=5, downtime=3, seed=1)
    assert (len(plan.machine), len(plan.cast), len(plan.charge), len(plan.downtime)) == (11, 12, 60, 3)
    assert generate(seed=1) == generate(seed=1) != generate(seed=2)
    assert len(generate(9, 1, 1, 1).stages) == 9


@pytest.mark.parametrize(
    "bad", [{"stages": 1}, {"casts": 0}, {"skipping": 2}, {"machines": [2, 2], "stages": 3}]
)
def test_a_bad_size_is_named(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        generate(**bad)


def test_by_grade_gives_a_cast_one_route_and_changes_no_time():
    mixed, graded = (route_table(generate(5, 2, 3, 4, by_grade=flag, seed=1)) for flag in (False, True))
    first_of_its_cast = mixed.notna().to_numpy()[::4].repeat(4, axis=0)
    assert (graded.notna() == first_of_its_cast).all(axis=None) and not graded.equals(mixed)
    assert (graded - mixed).abs().max(axis=None) == 0


def test_the_plan_of_lesson_09_has_one_route_in_a_cast():
    plan = scc.load("skipping-grades")
    visits = route_table(plan).notna()
    assert [len(visits.loc[list(cast.charges)].drop_duplicates()) for cast in plan.cast.values()] == [1, 1, 1]


def two_charges(**settings):
    """One converter makes a charge in 50 to 60 minutes, and the caster takes 40 to 45."""
    return scc.Plan(
        machines=[{"machine": "BOF1", "stage": "BOF"}, {"machine": "CC1", "stage": "CC"}],
        routes=[
            {"route": "R", "step": 1, "stage": "BOF", "time": 60, "min_time": 50, "max_time": 60},
            {"route": "R", "step": 2, "stage": "CC", "time": 40, "min_time": 40, "max_time": 45},
        ],
        charges=[
            {"charge": "A", "cast": "K", "route": "R"},
            {"charge": "B", "cast": "K", "route": "R", "due": 200},
        ],
        settings=settings,
    )


def test_the_first_ladle_must_wait_for_what_the_converter_is_slower():
    limits = {row["adjustable"]: row["limit"] for row in tightest_sojourn(two_charges(), 0, 1)}
    assert limits == {"none": 60 - 40, "casting": 60 - 45, "all": 50 - 45}


def test_the_printed_term_hurries_and_the_described_one_waits():
    plan = two_charges(deviation_weight=2)
    found = [earliness_under(plan, 0, term, 3)["earliness"] for term in ("as printed", "as described")]
    assert found == pytest.approx([200 - (50 + 50 + 40), 0])


def test_the_variants_change_one_thing():
    plan = scc.load("skipping-small")
    times, filled = route_table(plan), route_table(without_skipping(plan))
    assert filled.equals(times.fillna(times.mean().round()))
    assert with_fixed_times(plan).charge["H1"].steps[0].options["BOF1"].min_time == 27


def test_a_heavier_weight_never_raises_its_own_term():
    rows = sweep_weight(generate(4, 2, 2, 3, seed=1), 0, "waiting", (0, 1, 16), generations=3)
    assert rows[0]["waiting"] >= rows[1]["waiting"] >= rows[2]["waiting"] != rows[0]["waiting"]


def test_weighted_sums_find_supported_points_of_the_front():
    plan = generate(3, (2, 1, 2), 1, 3, skipping=0, seed=0)
    points = pd.DataFrame(front(plan, 0, step=15))
    assert (
        len(points) > 1 and points.makespan.is_monotonic_decreasing and points.waiting.is_monotonic_increasing
    )
    (found,) = front(plan, 0, weights=[1])
    assert found["makespan"] + found["waiting"] <= (points.makespan + points.waiting).min() + 1e-6
    dented = pd.DataFrame({"makespan": [0, 1, 2, 4], "waiting": [8, 7, 2, 0]})
    assert supported(dented).tolist() == [True, False, True, True]
