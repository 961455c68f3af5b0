"""The setting start: dates and clock times in plans, in messages and in saved schedules."""

import csv
import pickle
import warnings
from datetime import UTC, date, datetime, time, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import scc_kit as scc
from scc_kit.core.clock import Clock
from scc_kit.core.diagnosis import impossibilities
from scc_kit.timing.timetable import dispatch
from tests.strategies import random_plan

NIGHT = "2027-03-01 22:00"
SHOP = {
    "machines": "machine,stage\nEAF,melt\nLF1,ladle\nCC1,caster",
    "routes": "route,step,stage,time\nA,1,melt,40\nA,2,ladle,30\nA,3,caster,45",
    "charges": "charge,cast,route\nH1,K1,A\nH2,K1,A\nH3,K2,A",
    "casts": "cast,caster,setup\nK1,CC1,30\nK2,CC1,30",
}
OPENS_AT_22 = "machine,stage,available\nEAF,melt,22:00\nLF1,ladle,22:00\nCC1,caster,22:00"
PAST_MIDNIGHT = {"machines": OPENS_AT_22, "downtime": "machine,start,end\nCC1,00:15,01:30"}
FORMS = ["plan.xlsx", "folder"]
SCHEDULE_FORMS = ["s.csv", "s.xlsx"]
few_files = settings(max_examples=10, derandomize=True, deadline=None, phases=[Phase.generate])


def column(title, *cells):
    """The table charges, with one more column."""
    rows = zip(SHOP["charges"].splitlines(), [title, *cells, "", "", ""], strict=False)
    return {"charges": "\n".join(f'{row},"{cell}"' for row, cell in rows)}


def transport(title, cell):
    return {"transport": f"from,to,{title}\nmelt,ladle,{cell}"}


def folder(path, tables, start=None, unit="minutes"):
    own = f"setting,value\ntime_unit,{unit}\ntardiness_weight,1\n" + (f'start,"{start}"' if start else "")
    for name, text in (SHOP | tables | {"settings": own}).items():
        (path / f"{name}.csv").write_text(text, encoding="utf-8")
    return path


def workbook(path, tables, cell, value, number_format, start=None):
    """The plan as a workbook, with one cell, such as charges!D2, typed and formatted."""
    book = openpyxl.Workbook()
    for name, text in (SHOP | tables | {"settings": "setting,value\ntardiness_weight,1"}).items():
        sheet = book.create_sheet(name)
        for row in csv.reader(text.splitlines()):
            sheet.append([own or None for own in row])
    if start is not None:
        book["settings"].append(["start", start])
    title, place = cell.split("!")
    book[title][place] = value
    book[title][place].number_format = number_format
    book.remove(book.active)
    book.save(path / "plan.xlsx")
    return path / "plan.xlsx"


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    with warnings.catch_warnings(action="ignore"):
        return scc.load(folder(tmp_path_factory.mktemp("shop"), {}))


@pytest.fixture(autouse=True)
def a_weight_without_due_times_is_no_matter_here(unexpected_warnings_fail):
    warnings.filterwarnings("ignore", ".*tardiness_weight", scc.PlanWarning)


def with_due(plan, *dues, **changes):
    return plan.replace(charges=plan.charges.assign(due=pd.Series(dues, dtype=object)), **changes)


# Moments


@pytest.mark.parametrize(
    "due",
    [
        *["04:15", "4:15", "04:15:00", "4:15 AM", "4.15am", "4:15 a.m.", "4h15", "04:15 h", "04:15 +1d"],
        *["2027-03-02 04:15", "2027-03-02T04:15:00", "2027/3/2 4:15", "2 Mar 2027 04:15", "02-Mar-27 4.15"],
        *["Tue, March 2, 2027 4:15 AM", "375", "375 min", "6.25 h"],
    ],
)
def test_a_moment_in_a_file_is_read_however_it_is_spelt(tmp_path, due):
    assert scc.load(folder(tmp_path, column("due", due), NIGHT)).charge["H1"].due == 375


@pytest.mark.parametrize(
    "start", [NIGHT, datetime(2027, 3, 1, 22), pd.Timestamp(NIGHT), np.datetime64(NIGHT)]
)
@pytest.mark.parametrize(("unit", "offset"), [("minutes", 375), ("h", 6.25), ("seconds", 22_500)])
def test_a_moment_in_python_may_be_of_any_type(shop, start, unit, offset):
    for dues in [
        ("04:15", time(4, 15), offset),
        (datetime(2027, 3, 2, 4, 15), pd.Timestamp("2027-03-02 04:15"), timedelta(minutes=375)),
    ]:
        plan = with_due(shop, *dues, start=start, time_unit=unit)
        assert plan.charges.due.tolist() == [offset] * 3
        assert plan.start == datetime(2027, 3, 1, 22)
        assert pickle.loads(pickle.dumps(plan)) == plan


@settings(max_examples=100, deadline=None, derandomize=True)
@given(start=st.integers(0, 1439), typed=st.integers(0, 1439), after=st.none() | st.integers(-3000, 3000))
def test_a_clock_time_is_the_one_that_a_ticking_clock_reaches_first(start, typed, after):
    minute = 0 if after is None else after + 1
    while (start + minute) % 1440 != typed:
        minute += 1
    assert Clock(time(*divmod(start, 60))).offset(time(*divmod(typed, 60)), after) == minute


@pytest.mark.parametrize(
    ("ends", "window"),
    [
        ("23:30,00:30", (90, 150)),
        ("23:30,23:30", (90, 1530)),
        ("23:00,24:00", (60, 120)),
        ("1500,01:00", (1500, 1620)),
    ],
)
def test_a_downtime_ends_at_the_first_such_time_after_it_starts(tmp_path, ends, window):
    plan = scc.load(folder(tmp_path, {"downtime": f"machine,start,end\nLF1,{ends}"}, "22:00"))
    assert plan.machine["LF1"].downtime == (window,)


@pytest.mark.parametrize(
    ("tables", "start", "cause"),
    [
        (column("due", "02/03/2027 04:15"), NIGHT, "2 March or 3 February"),
        (column("due", "02.03.2027 04:15"), NIGHT, "could be swapped"),
        (column("due", "02/03/2027 4:15", "13/03/2027 4:15", "03/14/2027 4:15"), NIGHT, "could be swapped"),
        ({}, "01/03/2027 22:00", "start: .* could be swapped"),
        (column("due", "2027-03-02T04:15Z"), NIGHT, "time zone"),
        (column("due", "2027-03-02 04:15+01:00"), NIGHT, "time zone"),
        (column("due", "04:15 CET"), NIGHT, "time zone"),
        ({}, "2027-03-01 22:00 UTC", "start: .* time zone"),
        (column("due", "2027-02-30 04:15"), NIGHT, "not a date of the calendar"),
        (column("due", "2027-03-02"), NIGHT, "no time of day"),
        (column("due", "26:00"), NIGHT, "not a time of day"),
        (column("due", "13:00 pm"), NIGHT, "not a time of day"),
        (column("due", "6h"), NIGHT, "clock time or a duration"),
        (column("due", "2027-03-02 04:15"), "22:00", "Give start its date"),
        (column("due", "1798099200"), None, "a date.*setting start"),
        (column("deadline", "2027-03-01 21:00"), NIGHT, "before the plan's start"),
        (column("max_sojourn", "2027-03-02 04:15"), NIGHT, "a duration belongs here"),
        ({}, "2200", "start: '2200' is not a date"),
        (
            {"downtime": "machine,start,end\nLF1,2027-03-02 04:00,2027-03-02 03:00"},
            NIGHT,
            "end 2027-03-02 03:00 is",
        ),
        (
            {"downtime": "machine,start,end\nLF1,23:30,00:30"},
            None,
            "00:30 is before the start 23:30.*setting start",
        ),
        ({"downtime": "machine,start,end\nLF1,2330,30"}, None, "If these are clock times"),
        (
            column("due", "2026-12-24 08:00", "24.12.2026 09:00"),
            None,
            "^charges.csv, row 2.* a date.*setting start",
        ),
        (column("due", "6:30 PM"), None, "a clock time.*setting start"),
        (column("due", "6h30"), None, "a clock time.*setting start"),
    ],
)
def test_a_moment_in_doubt_is_refused_with_its_cause(tmp_path, tables, start, cause):
    with pytest.raises(scc.PlanError, match=cause):
        scc.load(folder(tmp_path, tables, start))


def test_a_unix_timestamp_is_read_in_utc_with_one_warning(tmp_path):
    with pytest.warns(scc.PlanWarning, match="Unix timestamp, 2026-12-24 08:00 in UTC") as caught:
        plan = scc.load(folder(tmp_path, column("due", "1798099200", "1798102800"), "2026-12-24 06:00"))
    assert list(plan.tables["charges"]["due"][:2]) == [120, 180]
    assert sum("Unix" in str(warning.message) for warning in caught) == 1


def test_python_refuses_zones_and_a_unit_that_no_clock_has(shop):
    with pytest.raises(scc.PlanError, match="time zone"):
        with_due(shop, pd.Timestamp("2027-03-02 04:15", tz=UTC), start=NIGHT)
    with pytest.raises(scc.PlanError, match="not 'shifts'"):
        shop.replace(start=NIGHT, time_unit="shifts")


@pytest.mark.parametrize(
    ("tables", "start"),
    [
        (column("due", "02/03/2027 04:15", "13/03/2027 04:15"), "01/03/2027 22:00"),
        (column("due", "3/2/27 4:15 AM", "3/13/27 4:15 AM"), NIGHT),
        (column("due", "01.03.2027 04:15"), "28.02.2027 22:00"),
        (column("due", "03/03/2027 04:15"), "2027-03-02 22:00"),
        (column("due (dd/mm/yyyy hh:mm)", "02/03/2027 04:15"), NIGHT),
    ],
)
def test_the_file_may_settle_the_order_of_day_and_month(tmp_path, tables, start):
    assert scc.load(folder(tmp_path, tables, start)).charge["H1"].due == 375


def test_what_began_before_the_start_counts_from_it(tmp_path):
    tables = column("release", "2027-03-01 20:00") | {
        "downtime": "machine,start,end\nLF1,2027-03-01 21:00,23:00"
    }
    with pytest.warns(scc.PlanWarning, match="is before the plan's start, 2027-03-01 22:00") as told:
        plan = scc.load(folder(tmp_path, tables, NIGHT))
    assert sum("before" in str(own.message) for own in told) == 2
    assert (plan.charge["H1"].release, plan.machine["LF1"].downtime) == (0, ((0, 60),))


def test_a_new_start_keeps_clock_times_and_moves_numbers(shop):
    plan = with_due(shop, "04:15", "2027-03-02 04:15", 375, start=NIGHT).replace(waiting_weight=1)
    plan = plan.replace(charges=plan.charges.assign(max_sojourn=90))
    assert plan.replace(start="2027-03-01 23:00").charges.due.tolist() == [315, 315, 375]
    assert plan.replace(time_unit="hours").charges.due.tolist() == [6.25, 6.25, 375]
    assert plan.replace(start=None) == with_due(shop, 375, 375, 375, waiting_weight=1).replace(
        charges=plan.charges
    )


def test_a_night_past_midnight_is_warned_of_and_mended_by_start(tmp_path):
    with pytest.warns(scc.PlanWarning, match="downtime.csv, row 2.*'00:15' to '01:30'.*setting start"):
        plan = scc.load(folder(tmp_path, PAST_MIDNIGHT))
    mended = plan.replace(start="22:00")
    assert not any("midnight" in warning for warning in mended.warnings)
    assert mended == scc.load(tmp_path, start="22:00") == scc.load(folder(tmp_path, PAST_MIDNIGHT, "22:00"))
    assert scc.solve(mended, "milp").terms["makespan"] == 375


def test_load_takes_the_start_that_the_dates_need(tmp_path):
    folder(tmp_path, column("deadline", "2027-03-02 04:15"))
    assert scc.load(tmp_path, start=NIGHT).charge["H1"].deadline == 375
    (tmp_path / "settings.csv").unlink()
    assert scc.load(tmp_path, start=pd.Timestamp(NIGHT)).charge["H1"].deadline == 375


# Times that may not mean what was read


@pytest.mark.parametrize(
    ("tables", "start", "doubt"),
    [
        (column("due", "23:30", "00:15", "01:00"), None, "'00:15'.*past midnight"),
        (column("release", "22:30", "00:15"), None, "past midnight"),
        (column("due", "03:00") | {"machines": OPENS_AT_22.replace("22", "14")}, None, "past midnight"),
        (column("release", "0650"), None, "650 minutes.*write 06:50"),
        (column("release", "0650"), "06:00", "write 06:50"),
        (column("due", "2230 hrs"), None, "write 22:30"),
        (column("due", "2330", "130"), "22:00", "write 23:30"),
        ({"machines": OPENS_AT_22.replace(":", "")}, None, "write 22:00"),
        (column("due", "6.30", "7.45"), None, "6.3 minutes.*write 06:30"),
        (column("due", "6,3"), "06:00", "write 06:30"),
        (column("due", "06.00"), None, "write 06:00"),
        (column("due", "46448.25"), None, "serial number for the date 2027-03-02 06:00"),
        (column("due", "46448"), NIGHT, "serial number"),
        (column("due", "0.270833"), None, "holds 06:30"),
        (column("due (hh:mm)", "90"), None, "though the header says hh:mm"),
        (column("release", "21:30"), NIGHT, "read as 2027-03-02 21:30"),
        ({"downtime": "machine,start,end\nLF1,21:00,23:00"}, "22:00", "first occurrence after 22:00"),
        (transport("time", "4:30"), None, r"270 minutes.*\(m:ss\)"),
        ({"routes": SHOP["routes"].replace("40", "4:30")}, None, "270 minutes"),
        (column("max_sojourn", "75:00"), None, "75 hours"),
    ],
)
def test_a_time_in_doubt_is_warned_of(tmp_path, tables, start, doubt):
    with pytest.warns(scc.PlanWarning, match=doubt):
        scc.load(folder(tmp_path, tables, start))


@pytest.mark.parametrize(
    ("tables", "offsets"),
    [
        (column("due", "2:00", "9:30", "26:00"), [120, 570, 1560]),
        (column("due", "600", "650", "1500"), [600, 650, 1500]),
        (column("due", "6.3", "130.45", "50000"), [6.3, 130.45, 50_000]),
        (column("due", "7.5", "12.25", "20"), [7.5, 12.25, 20]),
        (column("due", "23:00") | {"downtime": "machine,start,end\nLF1,00:15,01:30"}, [1380]),
        (column("due (hh:mm)", "1:00"), [60]),
        (column("due (hhmm)", "0650", "710"), [410, 430]),
        (column("due (hh.mm)", "6.3", "7.45"), [390, 465]),
        (column("due (m:ss)", "90:30"), [90.5]),
    ],
)
def test_a_clear_time_is_read_in_silence(tmp_path, tables, offsets):
    assert scc.load(folder(tmp_path, tables)).charges.due.dropna().tolist() == offsets


@pytest.mark.parametrize(
    ("title", "cell", "unit", "length"),
    [
        ("time (m:ss)", "4:30", "minutes", 4.5),
        ("time [mm:ss]", "04:30", "seconds", 270),
        ("time (h:mm)", "4:30", "minutes", 270),
        ("time (h:mm)", "0:05", "seconds", 300),
        ("time", "0:04:30", "minutes", 4.5),
        ("time", "0:05", "minutes", 5),
    ],
)
def test_a_header_says_how_a_duration_is_written(tmp_path, title, cell, unit, length):
    plan = scc.load(folder(tmp_path, transport(title, cell), unit=unit))
    assert plan.transport_time("EAF", "LF1") == length


@pytest.mark.parametrize(
    ("value", "number_format", "start", "due"),
    [
        (datetime(2027, 3, 2, 4, 15), "dd/mm/yy hh:mm", datetime(2027, 3, 1, 22), 375),
        (time(4, 15), "h:mm AM/PM", time(22), 375),
        (time(4, 15), "[h]:mm", "22:00", 375),
        (28.25 / 24, "hh:mm", time(22), 375),
        (time(4, 15), "h:mm", None, 255),
        (timedelta(hours=48), "[h]:mm", None, 2880),
        (timedelta(hours=50), "d hh:mm", None, 3000),
    ],
)
def test_a_cell_formatted_as_a_time_is_read_as_it_shows(tmp_path, value, number_format, start, due):
    path = workbook(tmp_path, column("due"), "charges!D2", value, number_format, start)
    assert scc.load(path).charge["H1"].due == due


@pytest.mark.parametrize(
    ("cell", "value", "number_format", "cause"),
    [
        ("charges!D2", 150, "yyyy-mm-dd", r"number 150, but is formatted as a date \(yyyy-mm-dd\)"),
        ("charges!D2", 150, "dd.mm.yyyy hh:mm", "number 150"),
        ("charges!D2", 1500, "hh:mm", "formatted as a time"),
        ("routes!D2", 7.5, "h:mm", "number 7.5"),
        ("charges!D2", date(2027, 3, 2), "d-mmm", "no time of day"),
        ("charges!B2", date(2027, 1, 2), "d-mmm", "Format a name as text"),
    ],
)
def test_a_number_or_a_name_in_a_date_cell_is_refused(tmp_path, cell, value, number_format, cause):
    with pytest.raises(scc.PlanError, match=cause):
        scc.load(workbook(tmp_path, column("due"), cell, value, number_format, NIGHT))


def test_a_time_cell_in_doubt_is_warned_of(tmp_path):
    with pytest.warns(scc.PlanWarning, match="150 was read as 150 days"):
        scc.load(workbook(tmp_path, column("due"), "charges!D2", 150, "[h]:mm"))
    with pytest.warns(scc.PlanWarning, match="270 minutes"):
        scc.load(workbook(tmp_path, transport("time", ""), "transport!C2", time(4, 30), "h:mm:ss"))
    with pytest.warns(scc.PlanWarning, match="clock time 18:30.*no start"):
        scc.load(workbook(tmp_path, column("due"), "charges!D2", time(18, 30), "h:mm AM/PM"))


@pytest.mark.parametrize(("value", "number_format"), [(time(4, 30), "h:mm"), (time(0, 4, 30), "mm:ss")])
def test_a_header_of_minutes_and_seconds_holds_for_time_cells(tmp_path, value, number_format):
    path = workbook(tmp_path, transport("time (m:ss)", ""), "transport!C2", value, number_format)
    assert scc.load(path).transport_time("EAF", "LF1") == 4.5


# Messages


def test_violations_and_reasons_speak_in_clock_times(shop):
    schedule = dispatch(shop).schedule
    plan = shop.replace(start=NIGHT, charges=shop.charges.assign(release="23:00", deadline="00:30"))
    report = scc.check(plan, schedule)
    assert report.violations[0] == "H1 starts on EAF at 22:00, before its release at 23:00."
    assert (report.violations[0].rule, report.violations[0].start) == ("release", 0)
    assert "H3 ends on CC1 at 01:55, after its deadline of 00:30." in report.violations
    assert "It ends at 01:55." in repr(report)
    reason = "H1 has a release at 23:00 and a deadline of 00:30, but cannot end before 00:55."
    assert impossibilities(plan)[0] == reason
    assert "H1 starts on EAF at 23:00 at the earliest" in repr(dispatch(plan))


def test_a_time_after_the_first_day_shows_its_day():
    assert Clock(datetime(2027, 3, 1, 22)).text(1500.5) == "2027-03-02 23:00:30"
    assert [Clock(time(22)).text(offset) for offset in (1439, 1440, -1)] == [
        "21:59",
        "22:00 +1d",
        "21:59 +0d",
    ]
    assert Clock().text(375) == "375"


# Saving


@few_files
@given(
    seed=st.integers(0, 10**6),
    start=st.times() | st.datetimes(datetime(2020, 1, 1), datetime(2040, 1, 1)),
    unit=st.sampled_from(["seconds", "minutes", "hours", "days"]),
    form=st.sampled_from(FORMS),
)
def test_a_plan_with_a_start_survives_the_round_trip(tmp_path_factory, seed, start, unit, form):
    plan = random_plan(seed).replace(start=start, time_unit=unit)
    scc.save(plan, path := tmp_path_factory.mktemp("plan") / form)
    with warnings.catch_warnings(action="ignore"):  # a random plan has parts without effect
        assert (loaded := scc.load(path)) == plan
    assert not [warning for warning in loaded.warnings if "clock" in warning or "occurrence" in warning]


@few_files
@given(
    starts=st.lists(st.floats(0, 5000).map(lambda own: round(own, 6)), min_size=9, max_size=9),
    start=st.times() | st.datetimes(datetime(2020, 1, 1), datetime(2040, 1, 1)),
    unit=st.sampled_from(["seconds", "minutes", "hours"]),
    form=st.sampled_from(SCHEDULE_FORMS),
)
def test_a_schedule_on_the_clock_survives_the_round_trip(tmp_path_factory, shop, starts, start, unit, form):
    plan = shop.replace(start=start, time_unit=unit)
    schedule = dispatch(shop).schedule.assign(start=starts, end=np.add(starts, [0, 1 / 3, 40] * 3).round(6))
    scc.save(schedule, path := tmp_path_factory.mktemp("schedule") / form, plan)
    for loaded in scc.load_schedule(path, plan), scc.load_schedule(path):
        assert loaded.to_dict("records") == schedule.to_dict("records")


def test_only_a_plan_with_start_or_release_is_saved_as_format_2(tmp_path, shop):
    released = shop.replace(charges=shop.charges.assign(release=30))
    for plan, version in (shop.replace(format=2), 1), (released, 2), (shop.replace(start="22:00"), 2):
        scc.save(plan, tmp_path / "plan.xlsx")
        book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
        saved = {row[0]: row[1] for row in book["settings"].values}
        assert saved["format"] == version
        assert ("start" in saved) == ("release" in next(book["charges"].values)) == (version == 2)


def test_a_saved_plan_shows_its_moments_and_keeps_the_own_columns(tmp_path, shop):
    plan = with_due(shop, 375, 1500, 0.001, start=NIGHT)
    plan = plan.replace(charges=plan.charges.assign(note=["rush", None, None])).replace(waiting_weight=1)
    scc.save(plan, tmp_path)
    saved = (tmp_path / "charges.csv").read_text(encoding="utf-8-sig").splitlines()
    assert saved[1:] == ["H1,K1,A,2027-03-02 04:15,rush", "H2,K1,A,2027-03-02 23:00,", "H3,K2,A,0.001,"]
    assert scc.load(tmp_path).own_columns.to_dict() == {"note": {"H1": "rush", "H2": None, "H3": None}}


@pytest.mark.parametrize(("example", "method"), [("aluminium-small", "hypde"), (None, "rga")])
def test_a_result_is_saved_with_its_clock_times(tmp_path, shop, example, method):
    plan = (scc.load(example) if example else shop).replace(start=NIGHT, time_unit="minutes")
    result = scc.solve(plan, method, max_evaluations=50)
    expected = pd.Timestamp(NIGHT) + pd.to_timedelta(result.schedule.end, unit="min").dt.round("s")
    scc.save(result, tmp_path / "s.csv")
    scc.save(result, tmp_path / "s.xlsx")
    assert (
        pd.to_datetime(pd.read_csv(tmp_path / "s.csv").end_at, format="mixed").tolist() == expected.tolist()
    )
    assert pd.read_excel(tmp_path / "s.xlsx", "schedule").end_at.tolist() == expected.tolist()


@pytest.fixture(params=[NIGHT, "22:00"])
def saved(request, tmp_path, shop):
    """A plan, its saved schedule as a table of text, and a call that reads an edit of that table."""
    plan = shop.replace(start=request.param)
    scc.save(dispatch(plan).schedule, path := tmp_path / "s.csv", plan)

    def read(table, own=plan):
        table.to_csv(path, index=False)
        return scc.load_schedule(path, own)

    return plan, pd.read_csv(path, dtype=str), read


@pytest.mark.parametrize(
    "edit", [("start", "5"), ("end", "1480"), ("end_at", "22:45"), ("start_at", "22:00:20")]
)
def test_an_edit_of_one_pair_alone_is_refused(saved, edit):
    plan, table, read = saved
    table.loc[0, edit[0]] = edit[1]
    for attempt in lambda: read(table), lambda: read(table, None), lambda: scc.check(plan, table):
        with pytest.raises(scc.PlanError, match=r"^[^\n]*row [02].* and (start|end)_at disagree"):
            attempt()


def test_a_cleared_cell_or_column_is_filled_from_the_other(saved):
    plan, table, read = saved
    assert read(table.drop(columns=["start", "end"])).equals(read(table))
    table.loc[0, ["start", "start_at", "end", "end_at"]] = [None, "22:05", "45", None]
    assert read(table).loc[0, ["start", "end"]].tolist() == [5, 45]


def test_an_edit_of_less_than_a_minute_is_warned_of(saved):
    _, table, read = saved
    table.loc[0, "start"] = "0.5"
    with pytest.warns(scc.PlanWarning, match="start 0.5 is 22:00:30, but start_at is 22:00"):
        assert read(table).start[0] == 0.5


def test_a_shift_of_all_offsets_shows_once_the_plan_is_known(saved):
    plan, table, read = saved
    schedule = read(table.assign(start=table.start.astype(int) + 10, end=table.end.astype(int) + 10), None)
    with pytest.warns(scc.PlanWarning, match="from .*21:50, but the plan counts minutes from .*22:00"):
        scc.check(plan, schedule)


@pytest.mark.parametrize("form", ["%d/%m/%Y %H:%M", "%m/%d/%y %I:%M %p"])
def test_the_offsets_settle_dates_that_a_spreadsheet_respelt(tmp_path, shop, form):
    plan = shop.replace(start=NIGHT)
    scc.save(schedule := dispatch(plan).schedule, path := tmp_path / "s.csv", plan)
    pd.read_csv(path, parse_dates=["start_at", "end_at"]).to_csv(path, index=False, date_format=form)
    for loaded in scc.load_schedule(path, plan), scc.load_schedule(path):
        assert scc.check(plan, loaded).terms == scc.check(plan, schedule).terms
