"""The planning desk and the clock axis, in a real browser."""

import nbformat
import openpyxl

import scc_kit as scc
from scc_kit import views
from scc_kit.files.template import template_plan


def open_desk(lab):
    code = "from scc_kit.chapters.own_plant import PlanningDesk\nPlanningDesk(seconds=0.5)"
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    address = f"{lab.address}api/contents/desk.ipynb?token={lab.token}"
    assert lab.page.request.put(address, data={"type": "notebook", "content": notebook}).ok
    lab.open("desk.ipynb")
    lab.run_all()
    return lab.widgets()[0]


def upload(lab, desk, path):
    with lab.page.expect_file_chooser() as chooser:
        desk.get_by_role("button", name="Upload").click()
    chooser.value.set_files(path)


def test_the_desk_outlives_large_uploads_and_repairs_twice(lab, tmp_path):
    desk = open_desk(lab)
    for size, answer in (11 * 2**20, "too large: 11.6 MB"), (10_000_000, "damaged"):
        (tmp_path / "large.xlsx").write_bytes(b"x" * size)
        upload(lab, desk, tmp_path / "large.xlsx")
        desk.get_by_text(answer).wait_for()
    scc.save(template_plan(), tmp_path / "night.xlsx")
    upload(lab, desk, tmp_path / "night.xlsx")
    desk.get_by_text("Steel plan night").wait_for()
    desk.get_by_role("button", name="Solve").click()
    for count, time in (1, "23:30"), (2, "00:40"):
        desk.get_by_label("is down from").fill(time)
        desk.get_by_role("button", name="Replan").click()
        desk.get_by_text(f"is down from {time}").wait_for()
        with lab.page.expect_download() as download:
            desk.get_by_role("link", name=f"repair-{count}.xlsx").click()
    download.value.save_as(tmp_path / "repair.xlsx")
    assert openpyxl.load_workbook(tmp_path / "repair.xlsx")["changes"].oddHeader.left.text.endswith("00:40")
    assert lab.errors() == [] and lab.too_wide() == []
    lab.page.set_viewport_size({"width": 1366, "height": 1900})
    lab.page.wait_for_timeout(4000)
    lab.page.screenshot(path="/tmp/h-a.png")  # LOOK


def test_the_axis_keeps_the_plants_clock_in_any_zone_and_at_any_zoom(browser, tmp_path):
    plan = template_plan().replace(start="2027-03-13 23:00")  # the browser's clocks skip 02:00 in this night
    chart = views.gantt(plan, None, until="06:00")
    page = browser.new_page(timezone_id="America/St_Johns")
    page.goto(views.save_chart(chart, tmp_path / "chart.html").as_uri())
    labels = page.locator(".role-axis-label text")
    labels.first.wait_for()
    assert labels.all_text_contents()[:4] == ["23:00Sat 13 Mar", "00:00Sun 14 Mar", "01:00", "02:00"]
    page.locator("svg.marks").hover()
    page.keyboard.down("Control")
    page.mouse.wheel(0, -600)
    page.locator(".role-axis-label text", has_text="02:30").wait_for()
    page.close()
