import pickle

import pytest

import scc_kit as scc

PLAN = scc.load("dedicated-small")


def changed(table, row, column, value):
    frame = PLAN.tables[table].astype(object)
    frame.loc[row, column] = value
    return {table: frame}


@pytest.mark.parametrize(
    ("table", "row", "column", "value"),
    [
        ("machines", 1, "available", -1),
        ("machines", 1, "blocking", "perhaps"),
        ("routes", 2, "time", None),
        ("routes", 2, "time", "long"),
        ("routes", 2, "max_time", 1),
        ("routes", 0, "stage", "BOF"),
        ("charges", 1, "charge", "H1"),
        ("charges", 3, "route", "grade9"),
        ("charges", 0, "cast", "K9"),
        ("casts", 0, "caster", "CV1"),
        ("transport", 1, "to", "Mars"),
    ],
)
def test_bad_data_is_refused_with_its_place(table, row, column, value):
    with pytest.raises(scc.PlanError) as error:
        PLAN.replace(**changed(table, row, column, value))
    assert [(p.table, p.row, p.column) for p in error.value.problems] == [(table, row, column)]


def test_replace_leaves_the_original_alone():
    other = PLAN.replace(charges=PLAN.charges.assign(max_sojourn=70), waiting_weight=0.2)
    assert (other.charge["H1"].max_sojourn, other.weights["waiting"]) == (70, 0.2)
    assert (PLAN.charge["H1"].max_sojourn, PLAN.weights["waiting"]) == (90, 0)
    assert other != PLAN
    assert pickle.loads(pickle.dumps(other)) == other


def test_replace_suggests_the_nearest_name():
    with pytest.raises(TypeError, match="waiting_weight"):
        PLAN.replace(wating_weight=1)


@pytest.mark.parametrize(
    "mistake",
    [
        {"max_sojourn": 80},
        {"charges": {"max_sojourn": 80}},
        {"charges": PLAN.charges.max_sojourn},
        {"charges": 80},
    ],
)
def test_replace_shows_the_call_that_changes_a_column(mistake):
    with pytest.raises((TypeError, scc.PlanError)) as error:
        PLAN.replace(**mistake)
    call = str(error.value).rpartition(": ")[2].replace("...", "80")
    assert {charge.max_sojourn for charge in eval(call, {"plan": PLAN}).charge.values()} == {80}


def test_replace_names_every_table_with_that_column():
    with pytest.raises(TypeError, match=r"routes\.assign\(time=5.*setups\.assign.*transport\.assign"):
        PLAN.replace(time=5)
    with pytest.raises(TypeError, match=r"orders=plan\.orders\.assign\(weight=2\)"):
        scc.load("aluminium-small").replace(weight=2)


def test_replace_takes_a_table_under_a_columns_name_for_a_slip():
    with pytest.raises(TypeError, match="Did you mean 'charges'"):
        PLAN.replace(charge=PLAN.charges)


def test_the_most_specific_transport_counts():
    pairs = [("CV", "RS", 4), ("CV", "RS1", 3), ("CV1", "RS", 2), ("CV1", "RS2", 1), ("CV", "CV", 9)]
    plan = PLAN.replace(transport=[{"from": a, "to": b, "time": time} for a, b, time in pairs])
    trips = [("CV1", "RS2"), ("CV1", "RS1"), ("CV2", "RS1"), ("CV2", "RS2"), ("RS1", "CC1"), ("CV1", "CV1")]
    assert [plan.transport_time(*trip) for trip in trips] == [1, 2, 3, 4, 0, 0]


def test_a_machine_row_wins_over_its_stage():
    routes = [*PLAN.routes.to_dict("records"), {"route": "grade1", "step": 1, "machine": "CV2", "time": 50}]
    options = PLAN.replace(routes=routes).charge["H1"].steps[0].options
    assert {machine: option.time for machine, option in options.items()} == {"CV1": 44, "CV2": 50}
