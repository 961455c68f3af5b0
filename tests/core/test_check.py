"""Each rule is broken on its own in a schedule that was worked out on paper."""

import pandas as pd
import pytest

import scc_kit as scc

MACHINES = [
    {"machine": "CV1", "stage": "CV", "blocking": "yes"},
    {"machine": "CV2", "stage": "CV", "available": 2},
    {"machine": "RH1", "stage": "RH", "line": "L1"},
    {"machine": "LF1", "stage": "LF", "line": "L1"},
    {"machine": "LF2", "stage": "LF"},
    {"machine": "CR1", "stage": "CR"},
    {"machine": "CC1", "stage": "CC"},
    {"machine": "CC2", "stage": "CC"},
]
ROUTES = [
    {"route": "r", "step": 1, "stage": "CV", "time": 4, "resource": "oxygen"},
    {"route": "r", "step": 2, "stage": "CV", "time": 2, "same_machine": "yes"},
    {"route": "r", "step": 3, "stage": "RH", "time": 3},
    {"route": "r", "step": 4, "stage": "CR", "time": 1, "transfer": "yes"},
    {"route": "r", "step": 5, "stage": "LF", "time": 3},
    {"route": "r", "step": 6, "stage": "CC", "time": 10, "min_time": 9, "max_time": 12},
]
CHARGES = [
    {"charge": "A", "cast": "K1", "route": "r", "due": 30},
    {"charge": "B", "cast": "K1", "route": "r", "max_sojourn": 15},
    {"charge": "C", "cast": "K2", "route": "r", "due": 45, "deadline": 60},
]
PLAN = scc.Plan(
    MACHINES,
    ROUTES,
    CHARGES,
    casts=[{"cast": "K1", "caster": "CC1"}, {"cast": "K2", "setup": 5}],
    transport=[{"from": "CV", "to": "RH", "time": 1}, {"from": "CV2", "to": "RH", "time": 2}],
    settings={"waiting_weight": 0.5, "deviation_weight": 2, "earliness_weight": 0.1, "tardiness_weight": 3},
)
ROWS = {
    "A": [(1, "CV1", 0, 4), (2, "CV1", 4, 6), (3, "RH1", 8, 11), (5, "LF1", 11, 14), (6, "CC1", 14, 25)],
    "B": [(1, "CV2", 6, 10), (2, "CV2", 10, 12), (3, "RH1", 14, 17), (4, "CR1", 17, 18), (5, "LF2", 18, 21)]
    + [(6, "CC1", 25, 35)],
    "C": [(1, "CV1", 27, 31), (2, "CV1", 31, 33), (3, "RH1", 34, 37), (5, "LF1", 37, 40), (6, "CC1", 40, 50)],
}


def schedule(**changes):
    """`B3=("RH1", 1, 4)` replaces or adds a row, and `B3=None` drops it."""
    rows = {f"{charge}{step}": rest for charge, own in ROWS.items() for step, *rest in own} | changes
    kept = [(key[0], int(key[1:]), *row) for key, row in rows.items() if row]
    return pd.DataFrame(kept, columns=["charge", "step", "machine", "start", "end"])


def rules(plan, table):
    return sorted(violation.rule for violation in scc.check(plan, table).violations)


def test_terms_of_a_valid_schedule():
    report = scc.check(PLAN, schedule())
    assert report.ok
    assert report.terms == {"makespan": 50, "waiting": 5, "deviation": 1, "earliness": 5, "tardiness": 5}
    assert report.objective == 50 + 2.5 + 2 + 0.5 + 15


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"B5": None}, ["missing"]),
        ({"B4": None}, ["missing"]),
        ({"A9": ("CC1", 90, 91)}, ["unknown"]),
        ({"Z1": ("CC1", 90, 91)}, ["unknown"]),
        ({"C3": ("RH1", 33, 36), "C4": ("CR1", 36, 37)}, ["precedence", "transfer"]),
        ({"C2": ("CV2", 31, 33)}, ["precedence", "same_machine"]),
        ({"B5": ("CC2", 18, 21)}, ["machine"]),
        ({"B5": ("LF2", 18, 22)}, ["duration"]),
        ({"C6": ("CC1", 40, 48)}, ["duration"]),
        ({"B1": ("CV2", 1, 5)}, ["available", "resource"]),
        ({"B1": ("CV2", 3, 7)}, ["resource"]),
        ({"B1": ("CV1", 6, 10), "B2": ("CV1", 10, 12)}, ["overlap"]),  # A still blocks it
        ({"B1": ("CV1", 7, 11), "B2": ("CV1", 11, 13)}, []),
        ({"B1": ("CV2", 4, 8), "B2": ("CV2", 8, 10), "B3": ("RH1", 12, 15)}, ["line"]),
        ({"B6": ("CC1", 26, 35)}, ["continuity"]),
        ({"B6": ("CC1", 24, 34)}, ["continuity", "overlap"]),
        ({"B6": ("CC2", 25, 35)}, ["caster"]),
        ({"B6": ("CC1", 25, 36)}, ["setup"]),
        ({"B6": ("CC1", 25, 36), "C6": ("CC2", 40, 50)}, []),
        ({"C6": ("CC1", 51, 61)}, ["deadline"]),
        (
            {"B1": ("CV2", 4, 8), "B2": ("CV2", 8, 10), "A6": ("CC1", 14, 26), "B6": ("CC1", 26, 35)},
            ["sojourn"],
        ),
    ],
)
def test_each_fault_is_named(changes, expected):
    assert rules(PLAN, schedule(**changes)) == expected


def test_a_repeated_row():
    assert rules(PLAN, pd.concat([schedule(), schedule().head(1)])) == ["repeated"]


def test_cast_order_counts_only_when_fixed():
    turned = PLAN.replace(casts=PLAN.casts[::-1])
    assert rules(turned, schedule()) == ["cast_order"]
    assert rules(turned.replace(cast_order="free"), schedule()) == []


def test_a_listed_setup_overrides_the_casts_own():
    assert rules(PLAN.replace(setups=[{"from": "K1", "to": "K2", "time": 6}]), schedule()) == ["setup"]
    assert rules(PLAN.replace(setups=[{"from": "K2", "to": "K1", "time": 6}]), schedule()) == []


@pytest.mark.parametrize(
    ("start", "end", "expected"), [(6.5, 20, ["downtime"]), (7, 27, []), (7, 28, ["downtime"])]
)
def test_downtime_counts_while_a_charge_blocks(start, end, expected):
    assert (
        rules(PLAN.replace(downtime=[{"machine": "CV1", "start": start, "end": end}]), schedule()) == expected
    )


def test_a_violation_names_charges_machine_and_times():
    (violation,) = scc.check(PLAN, schedule(B6=("CC1", 26, 35))).violations
    assert violation == "Cast K1 breaks on CC1: A ends at 25 and B starts at 26."
    assert (violation.charges, violation.machine, violation.start, violation.end) == (
        ("A", "B"),
        "CC1",
        25,
        26,
    )


def test_an_unreadable_time_is_bad_input():
    with pytest.raises(scc.PlanError, match="row 0, column start"):
        scc.check(PLAN, schedule(A1=("CV1", "soon", 4)))
