import os
import warnings

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import scc_kit as scc
from scc_kit.core.schema import TABLES
from scc_kit.files import load_schedule
from scc_kit.files.template import template_plan, template_workbook
from tests.strategies import random_plan

FORMS = ["plan.xlsx", "folder"]
SCHEDULE = pd.DataFrame(
    [
        (charge, cast, step, stage, machine, start + shift, end + shift)
        for charge, cast, shift in [("007", "7", 0), ("NA", "7", 35), ("H3", "K2", 160)]
        for step, stage, machine, start, end in [
            (1, "CV", "CV1", 2.5, 37.5),
            (2, "LF", "Öfen", 42.5, 63.0),
            (3, "CC", "CC1", 63.0, 98.0),
        ]
    ],
    columns=["charge", "cast", "step", "stage", "machine", "start", "end"],
)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", [name for name in scc.examples() if "large" not in name])
def test_an_example_survives_the_round_trip(tmp_path, name, form):
    scc.save(plan := scc.load(name), tmp_path / form)
    assert scc.load(tmp_path / form) == plan


def test_each_plan_replaces_the_last_one_in_a_folder(tmp_path):
    (tmp_path / "notes.md").write_text("mine")
    for seed in range(15):
        scc.save(plan := random_plan(seed), tmp_path)
        with warnings.catch_warnings(action="ignore"):  # a random plan has parts without effect
            assert scc.load(tmp_path) == plan
    assert (tmp_path / "notes.md").read_text() == "mine"


AWKWARD = st.sampled_from(
    ["=1+1", "<b>", "007", "7.0", "NA", "TRUE", "#N/A", "1,5", 'a"b', "a;b", "0:35", "炉"]
)


@settings(derandomize=True, deadline=None, max_examples=20)
@given(
    st.lists(
        AWKWARD | st.text(st.characters(categories=["L", "N", "P", "S"], max_codepoint=0x4FF), min_size=1),
        min_size=1,
        max_size=5,
        unique=True,
    ),
    st.integers(0, 10**7).map(lambda thousandths: thousandths / 1000),
)
def test_any_names_and_numbers_survive(tmp_path_factory, names, time):
    orders = {"order": names, "electrolysis_time": time, "casting_time": 1.125}
    plan = scc.AluminiumPlan(orders, settings={"cells": 1, "casters": 1, "batch_size": 1})
    for form in FORMS:
        with warnings.catch_warnings(action="ignore", category=scc.PlanWarning):  # about =1+1 in a CSV file
            scc.save(plan, path := tmp_path_factory.mktemp("names") / form)
            assert scc.load(path) == plan


@pytest.mark.parametrize("kind", TABLES)
def test_the_template_works_and_explains_every_column(tmp_path, kind):
    (path := tmp_path / "template.xlsx").write_bytes(template_workbook(template_plan(kind)))
    assert (
        scc.solve(scc.load(path), "rga" if kind == "steel" else "hypde", max_evaluations=200).objective < 1000
    )
    book = openpyxl.load_workbook(path)
    for table in TABLES[kind].values():
        explained = {cell.value: cell.comment.text for cell in book[table.name][1]}
        assert all(field.meaning in explained[field.name] for field in table.columns)


@pytest.mark.parametrize("name", ["s.csv", "s.xlsx"])
def test_a_schedule_survives_the_round_trip(tmp_path, clean, name):
    scc.save(SCHEDULE, tmp_path / name, clean)
    assert load_schedule(tmp_path / name, clean).to_dict("records") == SCHEDULE.to_dict("records")


def test_a_workbook_has_a_summary_and_can_be_edited_and_checked(tmp_path, clean):
    scc.save(SCHEDULE, tmp_path / "s.xlsx", clean)
    book = openpyxl.load_workbook(tmp_path / "s.xlsx")
    summary = dict(book["summary"].values)
    assert [summary[item] for item in ("valid", "makespan", "objective")] == ["yes", 258, 258]
    assert list(book["load"].values)[3] == ("CC1", "CC", 3, 105, 0.407)
    book["schedule"]["G4"] = "1:35"
    book.save(tmp_path / "s.xlsx")
    (violation,) = scc.check(clean, load_schedule(tmp_path / "s.xlsx", clean)).violations
    assert "007 ends at 95" in violation


def test_a_schedule_that_lost_its_leading_zeros(tmp_path, clean):
    (tmp_path / "s.csv").write_text(
        SCHEDULE.to_csv(sep=";", decimal=",", index=False).replace("007", "7"), "utf-16"
    )
    with pytest.warns(scc.PlanWarning, match="'7' was read as '007'"):
        assert scc.check(clean, load_schedule(tmp_path / "s.csv", clean)).ok


def test_a_name_is_never_a_formula(tmp_path):
    schedule = SCHEDULE.replace({"NA": "=1+1"})
    scc.save(schedule, tmp_path / "s.xlsx")
    cell = openpyxl.load_workbook(tmp_path / "s.xlsx")["schedule"]["A5"]
    assert (cell.value, cell.data_type, cell.number_format) == ("=1+1", "s", "@")
    with pytest.warns(scc.PlanWarning, match="would take '=1\\+1' for a formula"):
        scc.save(schedule, tmp_path / "s.csv")


@pytest.mark.parametrize("form, failing", [("plan.xlsx", 1), *[("folder", call) for call in (1, 4, 9)]])
def test_a_failed_write_leaves_the_old_files(tmp_path, clean, monkeypatch, form, failing):
    scc.save(clean, tmp_path / form)
    before, calls, replace = sorted(tmp_path.rglob("*")), [], os.replace

    def unreliable(origin, target):
        calls.append(target)
        if len(calls) == failing:
            raise OSError(28, "No space left on device")
        replace(origin, target)

    monkeypatch.setattr(os, "replace", unreliable)
    with pytest.raises(OSError, match="No space"):
        scc.save(template_plan(), tmp_path / form)
    assert sorted(tmp_path.rglob("*")) == before
    assert scc.load(tmp_path / form) == clean


def test_a_form_that_cannot_hold_the_item_is_refused(tmp_path, clean):
    with pytest.raises(ValueError, match="several tables"):
        scc.save(clean, tmp_path / "plan.csv")
    with pytest.raises(ValueError, match=".csv or .xlsx"):
        scc.save(SCHEDULE, tmp_path / "s.json")
    assert not list(tmp_path.iterdir())
