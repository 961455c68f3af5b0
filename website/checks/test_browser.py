"""Does on the built site what a reader does."""

from pathlib import Path

import pytest
from playwright.sync_api import Browser, Locator, Page, expect

from website.__main__ import SITE
from website.contents import ROOT, read_course

COURSE = read_course(ROOT)
HEURISTICS = [lesson.docname for lesson in COURSE.lessons if lesson.part == "heuristic"]
MODEL = "notebooks/03-sbihi-model.html"
Crawl = dict[str, list[str]]


@pytest.fixture(scope="module")
def crawl(chromium: Browser, address: str) -> Crawl:
    with chromium.new_page() as page:
        page.goto(f"{address}search.html")
        return page.evaluate(Path(__file__).with_name("crawl.js").read_text(), address)


def drawn(figure: Locator) -> Locator:
    figure.scroll_into_view_if_needed()
    expect(figure.locator("svg.marks")).to_be_visible()
    return figure.locator("svg.marks")


def test_every_link_and_anchor_resolves(crawl: Crawl) -> None:
    assert crawl["faults"] == []


def test_every_notebook_and_doc_is_reached_from_the_first_page(crawl: Crawl) -> None:
    pages = {f"{page.docname}.html" for page in [*COURSE.notebooks, *COURSE.docs]}
    downloads = {notebook.name for notebook in COURSE.notebooks}
    assert (pages | downloads) - set(crawl["files"]) == set()


def test_every_formula_is_typeset(page: Page, crawl: Crawl) -> None:
    page.goto(MODEL)
    expect(page.locator("div.math mjx-container svg").first).to_be_visible()
    faulty = """formulas => formulas.filter(formula => {
        const typeset = MathJax.tex2svg(formula.slice(2, -2), {display: formula[1] == '['});
        return typeset.querySelector('[data-mjx-error], [fill=red]');
    })"""
    wrong = [r"\(\frac{1}\)", r"\(\nosuchmacro\)"]
    assert page.evaluate(faulty, crawl["formulas"] + wrong) == wrong


@pytest.mark.parametrize(
    ("words", "target"),
    [
        ("roulette wheel", "04-sbihi-heuristic"),
        ("gradebook", "docs/instructors"),
        ("lower_bound", "api/scc_kit"),
    ],
)
def test_search_finds_a_lesson_a_doc_and_a_call(page: Page, words: str, target: str) -> None:
    page.goto("docs/glossary.html")
    page.locator(".search-button-field:visible").click()
    page.locator("input[type=search]:visible").fill(words)
    page.keyboard.press("Enter")
    page.wait_for_url("**/search.html?*")
    expect(page.locator(f"#search-results a[href*='{target}.html']").first).to_be_visible()


def test_a_chart_answers_the_pointer(page: Page) -> None:
    page.goto("notebooks/00-tour.html")
    chart = drawn(page.locator("#solve-it .scc-figure").first)
    chart.locator(".mark-rect path[aria-label*='charge: H10;']").first.hover(force=True)
    expect(page.locator("#vg-tooltip-element")).to_contain_text("H10")


def move(control: Locator) -> None:
    """Gives one control of a widget another value."""
    if (slider := control.locator("[type=range]")).count():
        slider.press("End" if slider.input_value() == "0" else "Home")
    elif (menu := control.locator("select")).count():
        menu.select_option(index=menu.evaluate("menu => (menu.selectedIndex + 1) % menu.length"))
    else:
        control.locator("button, [type=checkbox]").click()


@pytest.mark.parametrize("name", ["index", *HEURISTICS])
def test_every_control_of_a_live_widget_works(page: Page, name: str) -> None:
    page.goto(f"{name}.html")
    widgets = page.locator("[data-frames]").all()
    assert widgets
    for widget in widgets:
        first = drawn(widget).screenshot()
        for control in widget.locator(".controls > *").all():
            setting = widget.get_attribute("data-setting") or ""
            move(control)
            expect(widget).not_to_have_attribute("data-setting", setting)
        assert drawn(widget).screenshot() != first


def test_a_widget_plays_to_its_end_when_opened_from_disk(page: Page) -> None:
    page.goto((SITE / "notebooks/04-sbihi-heuristic.html").as_uri())
    page.get_by_text("Try a widget here").click()
    widget = page.locator("[data-frames]").first
    slider = widget.locator("[type=range]")
    slider.press("End")
    expect(widget).to_have_attribute("data-setting", slider.input_value())
    last = widget.locator(".words").inner_text()
    widget.get_by_role("button", name="Back").click()
    expect(widget.locator(".words")).not_to_have_text(last)
    widget.get_by_role("button", name="Play").click()
    expect(widget.locator(".words")).to_have_text(last)
    expect(widget.get_by_role("button", name="Play")).to_be_visible()


def test_a_lesson_downloads_as_it_is_saved_and_hides_its_hints(page: Page) -> None:
    page.goto("notebooks/00-tour.html")
    with page.expect_download() as download:
        page.get_by_text("Download the notebook").click()
    assert download.value.path().read_bytes() == COURSE.lessons[0].path.read_bytes()
    hint = page.locator("article details").first
    expect(hint.locator("code").first).to_be_hidden()
    hint.locator("summary").click()
    expect(hint.locator("code").first).to_be_visible()


@pytest.mark.parametrize(
    "name", ["index.html", f"{HEURISTICS[0]}.html", "docs/calls.html", "api/scc_kit.html"]
)
def test_a_page_fits_a_phone_and_its_menu_opens(page: Page, name: str) -> None:
    page.set_viewport_size({"width": 360, "height": 740})
    page.goto(name)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.locator(".primary-toggle:visible").click()
    expect(page.locator("a:visible", has_text="The melt shop").first).to_be_in_viewport()
