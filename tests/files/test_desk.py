"""The planning desk of lesson 18, driven through its widgets."""

import base64
import datetime
import re

import openpyxl
import pytest

import scc_kit as scc
from scc_kit import views
from scc_kit.course import desk as desk_module
from scc_kit.course import desk_repairs
from scc_kit.course.desk import PlanningDesk
from scc_kit.course.upload import MOST_BYTES
from scc_kit.course.what_if import what_ifs, with_faster_stage, with_twin
from scc_kit.files.saving import plan_workbook
from scc_kit.files.template import night_shift, template_plan
from tests.files.shop import CLEAN, edited


@pytest.fixture
def desk(monkeypatch):
    def quickly(plan, method, time_limit, progress):
        return scc.solve(plan, method, max_evaluations=100, progress=progress)

    def repair_quickly(plan, schedule, now, time_limit, change_price):
        return scc.replan(plan, schedule, now, change_price=change_price, max_evaluations=100)

    monkeypatch.setattr(desk_module, "solve", quickly)
    monkeypatch.setattr(desk_repairs, "replan", repair_quickly)
    monkeypatch.setattr("scc_kit.views.screen.picture", lambda spec: ({}, {}))  # it is most of the time
    return PlanningDesk()


def upload(desk, **files):
    about = {"type": "", "size": 0, "last_modified": datetime.datetime.now(datetime.UTC)}
    desk.upload.value = [about | {"name": name, "content": memoryview(data)} for name, data in files.items()]


def upload_tables(desk, **tables):
    upload(desk, **{f"{name}.csv": text.encode() for name, text in (CLEAN | tables).items()})


def download(html, name, folder):
    content = re.search(rf'download="{name}" href="[^",]*,([^"]*)"', html)[1]
    (folder / name).write_bytes(base64.b64decode(content))
    return folder / name


def shown(desk):
    (widget,) = desk.screen.children
    return widget


@pytest.mark.parametrize("kind", ["steel", "aluminium"])
def test_from_the_template_to_a_checked_schedule(desk, tmp_path, kind):
    template = download(desk.templates.value, f"{kind}-plan.xlsx", tmp_path)
    upload(desk, **{"mine.xlsx": template.read_bytes()})
    assert desk.plan == template_plan(kind) and "plan mine" in desk.report.value
    assert desk.result is None and "download" not in desk.downloads.value
    assert {"steel": "LF1", "aluminium": "each cell"}[kind] in str(shown(desk).spec)
    assert ("hypde" in desk.method.options) == (kind == "aluminium") != ("rga" in desk.method.options)
    desk.button.click()
    for name in ("schedule.xlsx", "schedule.csv"):
        report = scc.check(desk.plan, scc.load_schedule(download(desk.downloads.value, name, tmp_path)))
        assert report.ok and report.objective == pytest.approx(desk.result.objective)


def test_every_what_if_is_drawn_beside_the_plan(desk):
    _, *changed = views.sweep(shown(desk))
    assert len(changed) == len(what_ifs(desk.plan))
    assert all(re.match(r"With the change: Objective.*\nAs planned: Objective", text) for *_, text in changed)


def test_the_download_is_the_schedule_on_show(desk, tmp_path):
    shown(desk).set(what_if="one more machine like LF1")
    schedule = scc.load_schedule(download(desk.downloads.value, "what-if-schedule.csv", tmp_path))
    assert scc.check(with_twin(desk.plan, "LF1"), schedule).ok and "LF1-2" in set(schedule["machine"])


def test_a_bad_upload_lists_its_problems_as_text_and_can_be_mended(desk, clean):
    upload_tables(desk, **edited("charges", "NA,7", "NA,<b>"), **edited("casts", "setup", "set_upp"))
    assert desk.plan is None and desk.button.disabled and not desk.screen.children
    assert "charges.csv, row 3, column cast" in desk.report.value and "Did you mean" in desk.report.value
    assert "&lt;b&gt;" in desk.report.value and "<b>" not in desk.report.value
    upload_tables(desk)
    assert desk.plan == clean and not desk.button.disabled


@pytest.mark.parametrize(
    "names, cause",
    [(["a.xlsx"], "damaged"), (["a.xlsx", "b.xlsx"], "one plan at a time"), (["a.pdf"], "a plan is an")],
)
def test_an_upload_that_is_no_plan(desk, names, cause):
    upload(desk, **dict.fromkeys(names, b"text"))
    assert cause in desk.report.value and desk.plan is None


@pytest.mark.parametrize(("size", "cause"), [(MOST_BYTES + 1, "too large: 10.1 MB"), (5, "could not read")])
def test_an_upload_that_the_browser_did_not_send(desk, size, cause):
    desk.upload._receive(None, {"files": [{"name": "big.xlsx", "size": size}]}, [])
    assert cause in desk.report.value and "big.xlsx" in desk.report.value
    assert desk.plan is None and "download" not in desk.downloads.value


def test_a_file_beside_the_notebook_with_its_warnings_and_its_clock(desk, tmp_path):
    scc.save(night_shift(), tmp_path / "night.xlsx")
    desk = PlanningDesk(tmp_path / "night.xlsx")
    assert desk.report.value.count("tonnes") == 1 and "from 2027-03-01 22:00" in desk.report.value
    assert "Late: 41" in shown(desk).text
    book = openpyxl.load_workbook(download(desk.downloads.value, "schedule.xlsx", tmp_path))
    assert "tonnes" in book["warnings"]["A2"].value
    assert ",2027-03-02 0" in download(desk.downloads.value, "schedule.csv", tmp_path).read_text()


def break_down(desk, machine, time, length):
    repairs = desk.repairs
    repairs.machine.value, repairs.time.value, repairs.length.value = machine, time, length
    repairs.button.click()
    return repairs


def test_a_second_breakdown_builds_on_the_first_repair(desk, tmp_path):
    break_down(desk, "LF1", "23:30", 50)
    repairs = break_down(desk, "CV1", "00:10", 20)
    first, second = repairs.done
    assert "1. LF1 is down from 23:30 to 00:20" in repairs.report.value
    assert f"from {first.objective:.6g} to {second.objective:.6g}" in repairs.report.value
    assert [second.plan.machine[name].downtime for name in ("LF1", "CV1")] == [((90, 140),), ((130, 150),)]
    assert scc.check_past(second.plan, first.schedule, second.schedule, 130) == []
    assert "now 00:10" in str(repairs.screen.children[0].spec)

    plan = scc.load(download(repairs.downloads.value, "plan-2.xlsx", tmp_path))
    assert scc.check(plan, scc.load_schedule(download(repairs.downloads.value, "repair-2.xlsx", tmp_path))).ok

    repairs.undo.click()
    assert repairs.done == [first] and "CV1 is down" not in repairs.report.value
    book = openpyxl.load_workbook(download(repairs.downloads.value, "repair-1.xlsx", tmp_path))
    both = desk.result.schedule.merge(first.schedule, on=["charge", "step"])
    moved = both.query("machine_x != machine_y or start_x != start_y or end_x != end_y")
    assert {row[:2] for row in list(book["changes"].values)[1:]} == set(
        zip(moved.charge, moved.step, strict=True)
    )
    assert "replanned at 23:30" in book["by machine"].oddHeader.left.text and len(moved)


def test_a_breakdown_that_cannot_be_meant_changes_nothing(desk):
    (first,) = break_down(desk, "CV1", "23:30", 10).done
    for time, length, cause in [
        ("0130", 30, "is not a clock time"),
        ("", 30, "is not a clock time"),
        ("23:00", 30, "from the last breakdown, at 23:30"),
        ("21:00", 30, "until the last heat ends"),
        ("23:45", 0, "more than 0 minutes"),
    ]:
        repairs = break_down(desk, "CV2", time, length)
        assert cause in repairs.report.value and repairs.done == [first]


def test_another_plan_forgets_the_repairs_and_aluminium_has_none(desk):
    repairs = break_down(desk, "CV1", "23:30", 10)
    desk.example.value = "aluminium-small"
    desk.button.click()
    assert (repairs.done, repairs.downloads.value, repairs.layout.display) == ([], "", "none")


def test_an_impossible_plan_says_why_and_offers_no_schedule(desk):
    plan = template_plan()
    upload(desk, **{"a.xlsx": plan_workbook(plan.replace(charges=plan.charges.assign(max_sojourn=10)))})
    assert "Impossible: H1 has a sojourn limit of 10" in desk.report.value
    desk.button.click()
    assert shown(desk).text.startswith("No schedule (infeasible)") and "download" not in desk.downloads.value
    shown(desk).set(what_if="no sojourn limits")
    assert "what-if-schedule.xlsx" in desk.downloads.value


@pytest.mark.parametrize("name", [name for name in scc.examples() if name.endswith("small")])
def test_each_what_if_gives_another_plan(name):
    plan = scc.load(name)
    changed = [change() for change in what_ifs(plan).values()]
    assert changed and plan not in changed


def test_a_twin_has_the_times_and_distances_of_its_machine():
    plan = scc.load("dedicated-small")
    machine = next(iter(plan.machine))
    larger = with_twin(plan, machine)
    for charge in larger.charge.values():
        assert charge.steps[0].options[f"{machine}-2"] == plan.charge[charge.name].steps[0].options[machine]
    for other in plan.machine.keys() - {machine}:
        assert larger.transport_time(f"{machine}-2", other) == plan.transport_time(machine, other)


def test_a_faster_stage_changes_only_its_own_times():
    steps = with_faster_stage(template_plan(), "caster").charge["H1"].steps
    assert [(own.time, own.max_time) for step in steps for own in list(step.options.values())[:1]] == [
        (40, 40),
        (30, 30),
        (31.5, 40.5),
    ]
