"""Files of each released format. Every later release must open them whole, so never write them again."""

import csv
from datetime import datetime, time
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import scc_kit as scc

STORED = Path(__file__).parent / "release-1.0"
FORMAT_2 = Path(__file__).parent / "format-2"
both_kinds = pytest.mark.parametrize("kind", ["steel", "aluminium"])


def means(text, value):
    if isinstance(value, bool):
        return text == ("yes" if value else "")
    return text == value if isinstance(value, str) else float(text) == value if text else pd.isna(value)


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def assert_holds(frame, path):
    for written, read in zip(rows_of(path), frame.to_dict("records"), strict=True):
        assert all(means(text, read[column]) for column, text in written.items()), (path.name, written, read)


@both_kinds
@pytest.mark.parametrize("suffix", ["", ".xlsx"])
def test_every_cell_of_a_plan_is_read(kind, suffix):
    plan = scc.load(STORED / f"{kind}{suffix}")
    tables = [path for path in (STORED / kind).iterdir() if path.stem != "settings"]
    assert len(tables) == {"steel": 7, "aluminium": 2}[kind]
    for path in tables:
        assert_holds(plan.table(path.stem), path)
    settings = {row["setting"]: row["value"] for row in rows_of(STORED / kind / "settings.csv")}
    assert settings["format"] == "1"
    assert all(means(text, plan.settings[name]) for name, text in settings.items())


@both_kinds
@pytest.mark.parametrize("file", ["schedule.csv", "result.xlsx"])
def test_a_schedule_still_has_the_figures_of_its_result(kind, file):
    plan = scc.load(STORED / kind)
    schedule = scc.load_schedule(STORED / f"{kind}-{file}", plan)
    assert_holds(schedule, STORED / f"{kind}-schedule.csv")
    summary = dict(openpyxl.load_workbook(STORED / f"{kind}-result.xlsx")["summary"].values)
    report = scc.check(plan, schedule)
    assert report.ok and summary["status"] == "optimal"
    assert report.objective == pytest.approx(summary["objective"])
    assert report.terms == pytest.approx({term: summary[term] for term in report.terms})


@pytest.mark.parametrize("suffix", ["", ".xlsx"])
def test_format_2_adds_only_its_start_and_release_times(suffix):
    steel = scc.load(FORMAT_2 / f"steel{suffix}")
    assert (steel.settings["format"], steel.start) == (2, datetime(2027, 3, 1, 23, 30))
    assert steel.charges.release.fillna(0).tolist() == [2.5, 0, 0, 0, 0]
    assert steel.replace(start=None, charges=steel.charges.assign(release=None)) == scc.load(STORED / "steel")
    aluminium = scc.load(FORMAT_2 / f"aluminium{suffix}")
    assert (aluminium.settings["format"], aluminium.start) == (2, time(22))
    assert aluminium.replace(start=None) == scc.load(STORED / "aluminium")


@both_kinds
@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_the_clock_times_of_a_schedule_still_agree_with_its_offsets(kind, suffix):
    plan = scc.load(FORMAT_2 / kind)
    schedule = scc.load_schedule(path := FORMAT_2 / f"{kind}-schedule.{suffix}", plan)
    assert_holds(schedule, STORED / f"{kind}-schedule.csv")
    assert scc.check(plan, schedule).ok
    with pytest.raises(scc.PlanError, match="start and start_at disagree"):
        scc.load_schedule(path, plan.replace(start="2027-03-01 21:00"))
