import pytest

import scc_kit as scc
from scc_kit.papers.sbihi.plans import PAPER_LOAD, generate, generate_flow_shop
from scc_kit.papers.sbihi.tables import paper_layout, published_schedule
from scc_kit.studies import find_study, reported


def load_of(plan):
    work = plan.routes.groupby("step").time.sum()[1] / (plan.machines.stage == "CV").sum()
    casting = plan.routes.query("step == 3").groupby("machine").time.sum()
    setups = plan.casts.groupby("caster").setup.apply(lambda own: own.iloc[1:].sum())
    return work / (casting + setups).max()


def test_generated_plans_are_loaded_like_the_papers():
    assert load_of(scc.load("sbihi-50")) == pytest.approx(PAPER_LOAD, abs=0.015)
    assert sum(load_of(generate(seed=seed)) for seed in range(10)) / 10 == pytest.approx(PAPER_LOAD, abs=0.03)


def test_sizes_and_seeds():
    plan = generate([[3, 2], [4]], seed=1)
    assert [(cast.caster, len(cast.charges)) for cast in plan.cast.values()] == [
        ("CC1", 3),
        ("CC1", 2),
        ("CC2", 4),
    ]
    assert plan == generate([[3, 2], [4]], seed=1) != generate([[3, 2], [4]], seed=2)
    assert generate_flow_shop(6, 8).machines.stage.value_counts().tolist() == [3, 3, 2]


@pytest.mark.parametrize(
    "bad",
    [{"casts": []}, {"casts": [3, 2]}, {"casts": [[0]]}, {"converters": 0}, {"load": 0}, {"adjustable": 2}],
)
def test_bad_sizes_are_named(bad):
    with pytest.raises(ValueError, match=next(iter(bad))[:4]):
        generate(**bad)


def test_the_rebuilt_plant_gives_back_the_printed_sojourns_and_completions():
    printed = reported("sbihi", "schedule").set_index("charge")
    ours = paper_layout(scc.load("sbihi-50"), published_schedule()).droplevel(["caster", "cast"])
    assert ours.sojourn.to_dict() == pytest.approx(printed.sojourn.to_dict())
    assert set((printed.completion - ours.completion).round(3)) == {0, 30}


def test_the_published_schedule_overloads_the_converters_but_its_order_is_good():
    plan, schedule = scc.load("sbihi-50"), published_schedule()
    report = scc.check(plan, schedule)
    assert report.objective == pytest.approx(1225.1561)
    assert {violation.rule for violation in report.violations} == {"overlap", "continuity", "setup"}
    converting = schedule.query("step == 1").sort_values("start")
    assert max(((converting.start <= t) & (t < converting.end)).sum() for t in converting.start) == 4
    assert scc.dispatch(plan, converting.charge).objective == pytest.approx(1225.8)


@pytest.mark.parametrize(
    ("study", "table"),
    [("solvers", "solver"), *((name, name) for name in ("population", "generations", "flow-shop", "sizes"))],
)
def test_the_studies_have_the_papers_sizes(study, table):
    assert set(find_study(f"sbihi-{study}").plans) == set(reported("sbihi", table).plan)


def test_table_17_adds_up_but_for_row_12():
    sizes, study = reported("sbihi", "sizes"), find_study("sbihi-sizes")
    assert [row.row for row in sizes.itertuples() if len(study.plan(row.plan).charge) != row.charges] == [12]
