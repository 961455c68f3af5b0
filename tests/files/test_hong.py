"""The instance here is our own, in the public format."""

import json

import pytest

import scc_kit as scc

PARTS = {
    "mc_env": {"CC": ["CC-1"], "RF": ["RF-1"], "EAF": ["EAF-1", "EAF-2"], "stage_seq": ["EAF", "RF", "CC"]},
    "cast": {"b": ["ch3"], "a": ["ch2", "ch1"], "cast_seq": ["a", "b"]},
    "duedate": {"ch1": 100, "ch2": 90, "ch3": 200},
}
TIMES = "ch_id,mc_id,pt\nch1,EAF-1,50\nch1,RF-1,20\nch1,CC-1,30\nch2,EAF-1,60\nch2,EAF-2,45\nch2,CC-1,35\n"
TIMES += "ch3,CC-1,25\nch3,EAF-2,40\n"
GIVEN = {"cast_order": "fixed", "setup": 10, "transport": 5, "waiting_weight": 0}


def instance(folder, times=TIMES, **parts):
    for name, content in (PARTS | parts).items():
        if content is not None:
            (folder / f"x_{name}.json").write_text(
                content if isinstance(content, str) else json.dumps(content)
            )
    (folder / "x_pt.csv").write_text(times)
    return folder / "x_pt.csv"


def test_the_assumptions_are_stated(tmp_path):
    with pytest.warns(scc.PlanWarning, match="cast_order=free, setup=40, transport=0, waiting_weight=0.1"):
        plan = scc.load(instance(tmp_path))
    assert plan.stages == ["EAF", "RF", "CC"]
    assert [(cast.charges, cast.caster) for cast in plan.cast.values()] == [
        (("ch2", "ch1"), None),
        (("ch3",), None),
    ]
    times = [
        {machine: own.time for machine, own in step.options.items()} for step in plan.charge["ch2"].steps
    ]
    assert times == [{"EAF-1": 60, "EAF-2": 45}, {"CC-1": 35}]
    assert (plan.charge["ch3"].due, plan.setup_time("a", "b"), plan.free_cast_order) == (200, 40, True)
    # The caster cannot start before 40, and then has 25 + 40 + 35 + 30 to do.
    assert scc.solve(plan, "milp").objective == pytest.approx(170)


def test_the_authors_objective_has_a_name_and_the_default_points_to_it(tmp_path):
    with pytest.warns(scc.PlanWarning, match="objective=authors"):
        scc.load(instance(tmp_path))
    plan = scc.load(instance(tmp_path), objective="authors", setup=20)
    assert plan.weights == {"makespan": 0, "waiting": 1.5, "deviation": 0, "earliness": 1, "tardiness": 1}
    assert (plan.setup_time("a", "b"), plan.transport_time("EAF-1", "CC-1"), plan.free_cast_order) == (
        20,
        10,
        True,
    )
    with pytest.raises(scc.PlanError, match="only named objective is 'authors'"):
        scc.load(instance(tmp_path), objective="makespan")


def test_each_assumption_can_be_overridden(tmp_path):
    plan = scc.load(instance(tmp_path), **GIVEN, tardiness_weight=2)
    assert (plan.setup_time("a", "b"), plan.transport_time("EAF-1", "CC-1"), plan.free_cast_order) == (
        10,
        5,
        False,
    )
    assert (plan.weights["waiting"], plan.weights["tardiness"]) == (0, 2)


@pytest.mark.parametrize(
    "changes, message",
    [
        ({"cast": None}, "x_cast.json: there is no such file"),
        ({"cast": '{"a": ["ch1"],\n}'}, "x_cast.json, row [12]: this is not valid JSON"),
        ({"cast": {"cast_seq": ["a"]}}, "'a' must be there"),
        ({"duedate": '{"ch1": 1, "ch1": 2}'}, "'ch1' is repeated"),
        ({"duedate": {"ch1": "soon"}}, "x_duedate.json.*'soon' is not a number"),
        ({"times": TIMES + "ch1,EAF-9,3\n"}, "x_pt.csv, row 10, column mc_id: there is no machine 'EAF-9'"),
        ({"times": TIMES.replace("ch3,CC-1,25\n", "")}, "ch3 has no time in the last stage, CC"),
    ],
)
def test_a_broken_instance_names_its_file(tmp_path, changes, message):
    with pytest.raises(scc.PlanError, match=message):
        scc.load(instance(tmp_path, **changes), **GIVEN)
