import json

import pandas as pd
import pytest

import scc_kit as scc
from scc_kit.cli import main
from tests.guo.brute import make_plan

PLAN = make_plan(
    [3, 4, 2, 5, 1], [2, 3, 1, 1, 2], [2, 2, 1, 1, 1], [("O1", "O3", 2)], casters=2, max_batch_weight=4
)
VALID = pd.DataFrame(
    [
        ("O1", "A", 1, "electrolysis", "Cell 1", 0, 3),
        ("O3", "B", 1, "electrolysis", "Cell 1", 5, 7),
        ("O5", "C", 1, "electrolysis", "Cell 1", 7, 8),
        ("O2", "A", 1, "electrolysis", "Cell 2", 0, 4),
        ("O4", "B", 1, "electrolysis", "Cell 2", 4, 9),
        ("O1", "A", 2, "casting", "Caster 1", 4, 9),
        ("O2", "A", 2, "casting", "Caster 1", 4, 9),
        ("O3", "B", 2, "casting", "Caster 1", 9, 11),
        ("O4", "B", 2, "casting", "Caster 1", 9, 11),
        ("O5", "C", 2, "casting", "Caster 2", 8, 10),
    ],
    columns=["charge", "cast", "step", "stage", "machine", "start", "end"],
)


def changed(rows, **values):
    schedule = VALID.copy()
    for column, value in values.items():
        schedule.loc[rows, column] = value
    return schedule


def broken_rules(schedule, plan=PLAN):
    return {violation.rule for violation in scc.check(plan, schedule).violations}


def test_a_schedule_made_by_hand_is_valid_in_any_row_order():
    for schedule in VALID, VALID[::-1]:
        report = scc.check(PLAN, schedule)
        assert report.ok and report.objective == 11


@pytest.mark.parametrize(
    ("rule", "schedule"),
    [
        ("available", changed([0], start=-1, end=2)),
        ("setup", changed([1], start=4, end=6)),
        ("overlap", changed([2], start=6, end=7)),
        ("overlap", changed([9], machine="Caster 1")),
        ("duration", changed([0], end=2)),
        ("duration", changed([9], end=11)),
        ("precedence", changed([9], start=7, end=9)),
        ("batch", changed([8], start=10, end=12)),
        ("batch", changed([6], machine="Caster 2")),
        ("batch", changed([9], cast=None)),
        ("machine", changed([2], machine="Cell 3")),
        ("machine", changed([9], machine="Cell 1")),
        ("missing", VALID.drop(2)),
        ("repeated", pd.concat([VALID, VALID[:1]])),
        ("unknown", pd.concat([VALID, VALID[:1].assign(charge="O9")])),
    ],
)
def test_one_fault_breaks_one_rule(rule, schedule):
    assert broken_rules(schedule) == {rule}


def test_only_one_batch_may_be_small():
    schedule = changed([4, 8], cast="D")
    schedule.loc[[7, 8], ["start", "end"]] = [[9, 10], [10, 11]]
    assert broken_rules(schedule) == {"batch_size"}


def test_a_batch_may_weigh_the_limit_and_no_more():
    heavier = PLAN.replace(orders=PLAN.orders.assign(weight=[2, 2.01, 1, 1, 1]))
    assert broken_rules(VALID, heavier) == {"batch_weight"}


def test_the_command_line_solves_draws_and_checks(tmp_path, capsys):
    out, chart = str(tmp_path / "schedule.csv"), tmp_path / "gantt.svg"
    assert main(["solve", "aluminium-small", "--method", "hypde", "--out", out, "--gantt", str(chart)]) == 0
    assert "Caster 2" in chart.read_text(encoding="utf-8")
    capsys.readouterr()
    assert main(["check", "aluminium-small", out, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["objective"] == 22
