"""The workbook that is handed over: its lists, its warnings and its pages."""

import codecs
import io
from datetime import datetime, time

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import scc_kit as scc
from scc_kit.core.clock import NO_CLOCK
from scc_kit.files.lists import Lists
from scc_kit.files.saving import schedule_workbook
from scc_kit.files.template import template_plan, template_workbook
from tests.strategies import random_plan

SCHEDULE = pd.DataFrame(
    [
        ("007", 1, "CV1", 60, 100),
        ("007", 2, "CC1", 105, 140),
        ("Ø8", 1, "CV1", 20, 60),
        ("Ø8", 2, "CC1", 140, 170),
    ],
    columns=["charge", "step", "machine", "start", "end"],
)


def night(start="2027-03-01 22:00", **own):
    charges = {"charge": ["007", "Ø8"], "cast": "K1", "route": "S235", "due": [None, "00:35"]}
    return scc.Plan(
        machines={"machine": ["CV1", "CC1"], "stage": ["CV", "CC"]},
        routes={"route": "S235", "step": [1, 2], "stage": ["CV", "CC"], "time": [40, 30], "max_time": 40},
        charges=charges | own,
        transport=[{"from": "CV", "to": "CC", "time": 5}],
        downtime=[{"machine": "CV1", "start": "23:50", "end": "00:30"}],
        settings={"start": start},
        name="A & B",
    )


def book_of(item, plan):
    return openpyxl.load_workbook(io.BytesIO(schedule_workbook(item, plan)))


def records(sheet):
    """The filled cells of each row, by their headers."""
    header, *rows = sheet.values
    return [
        {title: cell for title, cell in zip(header, row, strict=True) if cell is not None} for row in rows
    ]


def test_each_heat_has_its_way_its_lateness_and_the_users_columns():
    first, second = records(
        book_of(SCHEDULE, night(tonnes=[150, 148.5], customer=["=x", "Müller"]))["by heat"]
    )
    assert first == {
        "heat": "Ø8",
        "cast": "K1",
        "grade": "S235",
        "start": datetime(2027, 3, 1, 22, 20),
        "way": "CV1\xa022:20 → CC1\xa000:20",
        "end": datetime(2027, 3, 2, 0, 50),
        "due": datetime(2027, 3, 2, 0, 35),
        "lateness (minutes)": 15,  # although the plan puts no weight on it
        "waiting (minutes)": 75,
        "tonnes": 148.5,
        "customer": "Müller",
    }
    assert (second["heat"], second["customer"], second["waiting (minutes)"]) == ("007", "=x", 0)
    assert "lateness (minutes)" not in second


def test_each_machine_has_its_page_in_the_order_of_time():
    sheet = book_of(SCHEDULE, night("22:00", tonnes=[150, 148]))["by machine"]
    shown = ("machine", "start", "heat", "from", "to", "tonnes", "attention")
    assert [tuple(map(row.get, shown)) for row in records(sheet)] == [
        ("CV1", time(22, 20), "Ø8", None, "CC1", 148, None),
        ("CV1", time(23, 0), "007", None, "CC1", 150, None),
        ("CV1", time(23, 50), None, None, None, None, "downtime"),
        ("CC1", time(23, 45), "007", "CV1", None, 150, "takes 35, not 30"),
        ("CC1", time(0, 20), "Ø8", "CV1", None, 148, None),
    ]
    assert [page.id for page in sheet.row_breaks.brk] == [4]
    assert (sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight, sheet.print_title_rows) == (
        1,
        0,
        "$1:$1",
    )


def test_a_column_of_the_users_never_takes_the_place_of_ours():
    (first, _) = records(book_of(SCHEDULE, night(grade=["a", "b"], end=["c", "d"]))["by heat"])
    assert (first["route"], first["grade"], first["your end"]) == ("S235", "b", "d")
    assert first["end"] == datetime(2027, 3, 2, 0, 50)


def test_every_page_tells_of_violations_and_of_warnings(tmp_path):
    scc.save(night(tonnes=[150, 148]), tmp_path / "plan")
    with pytest.warns(scc.PlanWarning) as caught:
        plan = scc.load(tmp_path / "plan")
    book = book_of(SCHEDULE, plan)
    assert [row["warning"] for row in records(book["warnings"])] == [str(own.message) for own in caught]
    assert dict(book["summary"].values)["late"] == "Ø8 by 15 minutes"
    assert all("warning" in sheet.oddHeader.right.text for sheet in book)
    broken = book_of(SCHEDULE.head(3), night())
    assert "warnings" not in broken and all("NOT VALID" in sheet.oddHeader.right.text for sheet in broken)


def test_the_workbook_reads_back_in_silence(tmp_path, recwarn):
    scc.save(SCHEDULE, tmp_path / "s.xlsx", plan := night(tonnes=[150, 148]))
    for given_plan in plan, None:
        assert scc.check(plan, scc.load_schedule(tmp_path / "s.xlsx", given_plan)).terms["makespan"] == 170
    assert not recwarn.list


def test_the_lists_need_no_plan_and_no_known_names():
    assert [row["heat"] for row in records(book_of(SCHEDULE, None)["by heat"])] == ["Ø8", "007"]
    strange = SCHEDULE.replace({"CC1": "CC9", "007": "new"})
    assert [row["machine"] for row in records(book_of(strange, night())["by machine"])][-2:] == ["CC9", "CC9"]


def test_an_aluminium_order_waits_for_its_batch():
    plan = template_plan("aluminium")
    result = scc.solve(plan, "hypde", max_evaluations=20)
    times = result.schedule.pivot(index="charge", columns="step", values=["start", "end"])
    waits = {row["order"]: row["waiting (hours)"] for row in records(book_of(result, plan)["by order"])}
    assert waits == pytest.approx((times["start", 2] - times["end", 1]).to_dict()) and any(waits.values())


@settings(derandomize=True, deadline=None, max_examples=25)
@given(st.integers(0, 10_000), st.randoms(use_true_random=False))
def test_the_lists_add_up_to_the_checkers_terms(seed, random):
    plan = random_plan(seed)
    schedule = pd.DataFrame(
        {"charge": name, "step": step.number, "machine": random.choice(list(step.options))}
        | {"start": (start := random.randrange(90)), "end": start + random.randrange(10)}
        for name, charge in plan.charge.items()
        for step in charge.steps
    )
    terms, lists = scc.check(plan, schedule).terms, Lists(schedule, plan, NO_CLOCK)
    heats, machines = lists.by_heat(), lists.by_machine()
    assert machines["heat"].count() == len(schedule)
    for table, column, term in [
        (heats, "waiting", "waiting"),
        (machines, "waiting", "waiting"),
        (heats, "lateness", "tardiness"),
    ]:
        assert pd.Series(table.get(f"{column} (minutes)", [])).sum() == pytest.approx(terms[term])


def test_only_a_csv_file_with_accents_starts_with_the_mark_that_excel_needs(tmp_path):
    scc.save(SCHEDULE, tmp_path / "accents.csv")
    scc.save(SCHEDULE.head(2), tmp_path / "plain.csv")
    assert (tmp_path / "accents.csv").read_bytes().startswith(codecs.BOM_UTF8 + b"charge,")
    assert (tmp_path / "plain.csv").read_bytes().startswith(b"charge,")
    assert set(scc.load_schedule(tmp_path / "accents.csv")["charge"]) == {"007", "Ø8"}


def test_the_template_has_a_place_for_start_and_release(tmp_path):
    book = openpyxl.load_workbook(io.BytesIO(template_workbook(template_plan())))
    assert {row["setting"]: row.get("value") for row in records(book["settings"])}["start"] == time(22)
    release = next(cell for cell in book["charges"][1] if cell.value == "release")
    release.offset(row=1).value = time(0, 45)
    book.save(tmp_path / "mine.xlsx")
    plan = scc.load(tmp_path / "mine.xlsx")
    assert plan.charge["H1"].release == 165 and not plan.warnings
