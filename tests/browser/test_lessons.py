"""Lessons in a real browser without a network. SCC_KIT_LESSONS="02 20" picks others."""

import os

import pandas as pd
import pytest

import scc_kit as scc

LESSONS = os.environ.get("SCC_KIT_LESSONS", "01 04 10").split()


def move_every_widget(lab):
    widgets = lab.widgets()
    assert widgets
    for widget in widgets:
        before = lab.picture(widget)
        assert lab.move_a_control(widget)
        assert lab.picture(widget, other_than=before) != before
    assert lab.errors() == []
    assert lab.too_wide() == []


@pytest.mark.parametrize("number", LESSONS)
def test_a_lesson_runs_and_its_widgets_answer(lab, number):
    lab.run_lesson(number)
    move_every_widget(lab)


def test_the_tour_runs_and_its_gantt_chart_has_tooltips_and_zooms(lab):
    lab.run_lesson("00")
    move_every_widget(lab)
    cell = lab.page.locator(".jp-CodeCell", has_text="Fifty charges, scheduled")
    before = lab.picture(cell)
    cell.locator("canvas").hover(position={"x": 350, "y": 60})  # a converter, which hardly rests
    assert "CV1" in lab.page.locator("#vg-tooltip-element.visible").inner_text()
    lab.page.keyboard.down("Control")
    lab.page.mouse.wheel(0, -600)
    assert lab.picture(cell, other_than=before) != before


def test_a_workbook_is_uploaded_and_its_schedule_downloaded(lab, tmp_path):
    plan = scc.load("first-shift")
    scc.save(plan, tmp_path / "night.xlsx")
    lab.run_lesson("18")
    (desk,) = (cell for cell in lab.widgets() if "Upload" in cell.inner_text())
    template = lab.picture(desk)
    with lab.page.expect_file_chooser() as chooser:
        desk.get_by_role("button", name="Upload").click()
    chooser.value.set_files(tmp_path / "night.xlsx")
    desk.get_by_text("Steel plan night: 8 charges").wait_for()
    lab.picture(desk, other_than=template)
    desk.get_by_role("button", name="Solve").click()
    with lab.page.expect_download() as download:
        desk.get_by_role("link", name="schedule.csv").click()
    assert scc.check(plan, pd.read_csv(download.value.path())).ok
    assert lab.errors() == []
