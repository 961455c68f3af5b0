"""A lesson of each chapter, in a real browser without a network.

SCC_KIT_LESSONS="02 20" picks other lessons. SCC_KIT_SCREENSHOTS=folder saves every picture in both themes.
"""

import os
from pathlib import Path

import pytest

LESSONS = os.environ.get("SCC_KIT_LESSONS", "00 01 04 07 10 13 16").split()


@pytest.mark.parametrize("number", LESSONS)
def test_a_lesson_runs_and_its_widgets_answer(lab, number):
    lab.open(number)
    lab.run_all()
    assert lab.errors() == []
    assert lab.cells_not_run() == []
    lab.page.locator(".jp-CodeCell .jupyter-widgets").first.wait_for()
    moved = 0
    for widget in lab.widgets():
        before = lab.picture(widget)
        if lab.move_a_control(widget):
            assert lab.picture(widget, other_than=before) != before
            moved += 1
    assert moved
    assert lab.errors() == []
    if folder := os.environ.get("SCC_KIT_SCREENSHOTS"):
        save_screenshots(lab, Path(folder) / number)


def save_screenshots(lab, folder):
    outputs = lab.page.locator(".jp-Cell-outputWrapper:has(canvas, svg.marks, img)").all()
    for theme in ("Dark", "Light"):
        lab.command("apputils:change-theme", theme=f"JupyterLab {theme}")
        lab.page.wait_for_selector(f"body[data-jp-theme-name='JupyterLab {theme}']")
        lab.page.wait_for_selector("#jupyterlab-splash", state="detached")
        for index, output in enumerate(outputs):
            output.screenshot(path=folder / f"{index:02}-{theme.lower()}.png")
