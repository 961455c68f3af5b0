from itertools import pairwise

import pytest

import scc_kit as scc
from scc_kit.papers.de_moerloose.example import figure3_plan, figure3_schedule
from scc_kit.papers.de_moerloose.plans import REFINING_SHARES, describe, generate
from scc_kit.replications.de_moerloose.plants import INVESTMENTS, invest, skipping_plan, table9_plan
from scc_kit.studies import reported

PUBLISHED = reported("de_moerloose", "table5").merge(reported("de_moerloose", "table10"))


@pytest.mark.parametrize("row", list(PUBLISHED.itertuples()), ids=lambda row: str(row.instance))
def test_each_plan_follows_tables_5_and_10(row):
    plan = generate(row.instance)
    groups = describe(plan)
    assert (len(plan.cast), len(plan.charge)) == (row.casts, row.charges)
    assert len(plan.machine) + 1 == row.machines  # the paper counts its artificial machine
    assert groups.operations["refining"] == row.refining_operations
    # Some rows have fewer than four converter steps a charge, and our charges all have four.
    assert groups.operations.sum() == pytest.approx(row.operations, rel=0.025)
    for group in "converter", "refining":
        assert groups["mean"][group] == pytest.approx(getattr(row, f"{group}_mean"), abs=0.01)
        assert groups["min"][group] >= getattr(row, f"{group}_min")
        assert groups["max"][group] <= getattr(row, f"{group}_max")
    for stage, share in REFINING_SHARES.items():
        assert (plan.routes.stage == stage).sum() == pytest.approx(share * row.refining_operations, abs=1)


@pytest.mark.parametrize("row", list(PUBLISHED.itertuples()), ids=lambda row: str(row.instance))
def test_a_plan_by_grade_has_a_route_a_cast_and_follows_the_tables_too(row):
    plan = generate(row.instance, by_grade=True)
    assert (len(plan.cast), len(plan.charge)) == (row.casts, row.charges)
    assert (plan.charges.groupby("cast").route.nunique() == 1).all()
    steps = plan.routes.set_index("route").loc[plan.charges.route]
    refining = steps[steps.stage.isin(REFINING_SHARES)]
    half_a_cast = max(len(cast.charges) for cast in plan.cast.values()) / 2
    assert len(refining) == pytest.approx(
        row.refining_operations, abs=half_a_cast
    )  # a step counts for a cast
    assert len(steps) == describe(plan).operations.sum() == pytest.approx(row.operations, rel=0.025)
    assert refining.time.mean() == pytest.approx(row.refining_mean, abs=0.015)
    assert steps.time[steps.stage.isin(["CV", "PM"])].mean() == pytest.approx(row.converter_mean, abs=0.015)
    assert (refining.time.min(), refining.time.max()) == (row.refining_min, row.refining_max)
    assert refining.stage.value_counts(normalize=True).to_dict() == pytest.approx(REFINING_SHARES, abs=0.05)
    for _, route in plan.routes[plan.routes.stage.isin(REFINING_SHARES)].groupby("route"):
        assert all(before != after for before, after in pairwise(route.stage))


@pytest.mark.parametrize(("casts", "charges"), [(1, 1), (1, 9), (2, 15), (3, 3), (8, 8), (9, 100)])
def test_a_plan_by_grade_can_have_any_size(casts, charges):
    plan = generate(3, casts=casts, charges=charges, by_grade=True)
    assert (plan.routes.route.nunique(), len(plan.charge)) == (casts, charges)


def test_the_seed_decides_the_plan():
    assert generate(2, charges=6) == generate(2, charges=6) != generate(2, charges=6, seed=1)


def test_end_cranes_add_two_moves_to_each_charge():
    assert len(generate(charges=5, end_cranes=True).routes) == len(generate(charges=5).routes) + 10


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"instance": 21}, "between 1 and 20"),
        ({"charges": 0}, "charges"),
        ({"casts": 3, "charges": 2}, "3 casts"),
    ],
)
def test_a_bad_size_is_named(options, message):
    with pytest.raises(ValueError, match=message):
        generate(**options)


def test_figure_3_is_valid_and_only_its_fourth_charge_waits():
    plan, schedule = figure3_plan(), figure3_schedule()
    report = scc.check(plan, schedule)
    assert report.ok and report.terms["waiting"] == 1
    h4 = schedule[schedule.charge == "H4"].set_index("machine")
    assert (h4.end["RH2"], h4.start["CRANE3"]) == (12, 13)


def test_the_wait_in_figure_3_is_for_crane_3():
    schedule = figure3_schedule()
    schedule.loc[(schedule.charge == "H4") & (schedule.machine == "CRANE3"), ["start", "end"]] -= 1
    assert [violation.rule for violation in scc.check(figure3_plan(), schedule).violations] == ["overlap"]


def test_each_investment_changes_one_thing():
    plan = generate(charges=4)
    same, crane, oxygen, faster, furnace = (invest(plan, name) for name in INVESTMENTS)
    assert same == plan
    assert set(crane.machine) - set(plan.machine) == {"CRANE3"}
    assert plan.features() - oxygen.features() == {"resources"}
    casting = faster.charge["H1"].steps[-1].options["CC1"]
    assert (casting.min_time, casting.max_time) == (31.5, 38.5)
    assert not any(furnace.same_line("LF2", other) for other in plan.machine)
    assert plan.features() - invest(plan, "buffers").features() == {"blocking"}
    wagons = invest(plan, "a wagon for each machine")
    assert plan.same_line("RH1", "AF1") and not wagons.same_line("RH1", "AF1")
    with pytest.raises(ValueError, match="investment"):
        invest(plan, "fourth crane")


def test_the_stage_skipping_plans_weigh_only_makespan_and_waiting():
    plan = skipping_plan(4, 2, 3)
    assert len(plan.stages) == 4 and {len(cast.charges) for cast in plan.cast.values()} == {3}
    assert {term for term, weight in plan.weights.items() if weight} == {"makespan", "waiting"}
    assert {term: w for term, w in table9_plan(4, 2, 3, 1).weights.items() if w} == {
        "makespan": 10,
        "waiting": 1,
    }
