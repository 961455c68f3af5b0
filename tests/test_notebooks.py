"""The form of every saved lesson and solution. nbval runs them; these tests only read them."""

import json
import re

import pytest

from tests.saved_notebooks import (
    ASSIGNMENTS,
    LESSONS,
    SOLUTIONS,
    cells,
    exercise_numbers,
    name_of,
    prose,
    read,
)

every_notebook = pytest.mark.parametrize("path", LESSONS + SOLUTIONS + ASSIGNMENTS, ids=name_of)
every_lesson = pytest.mark.parametrize("path", LESSONS, ids=name_of)
MACHINE_PATH = re.compile(r"(?<![\w.])/(home|Users|tmp|work|root|usr|opt|var)/|site-packages|\b[A-Z]:\\\\\w")
PICTURE_AS_TEXT = re.compile(r"alt\.\w*Chart\(|<VegaLite|\w*(Box|Chart|Slider|Output|Widget|interactive)\(")


def outputs(path):
    return [output for cell in cells(path, "code") for output in cell["outputs"]]


def test_the_lessons_are_numbered_without_a_gap():
    assert [path.name[:2] for path in LESSONS] == [f"{number:02}" for number in range(len(LESSONS))]


@every_notebook
def test_it_was_run_from_top_to_bottom(path):
    counts = [cell["execution_count"] for cell in cells(path, "code")]
    assert counts == list(range(1, len(counts) + 1))
    assert "start_lesson()" in cells(path, "code")[0]["source"]


@every_notebook
def test_it_shows_no_error_or_warning(path):
    assert [
        out for out in outputs(path) if out["output_type"] == "error" or out.get("name") == "stderr"
    ] == []


@every_notebook
def test_every_chart_and_widget_left_a_picture(path):
    for data in (output.get("data", {}) for output in outputs(path)):
        text = "".join(data.get("text/plain", ""))
        if any("vega" in kind for kind in data) or PICTURE_AS_TEXT.match(text):
            assert "image/png" in data, text
        assert "<script" not in "".join(data.get("text/html", "")), (
            "a script needs trust, and often a network"
        )


@every_notebook
def test_it_keeps_no_widget_state_or_timing(path):
    notebook = read(path)
    assert "widgets" not in notebook["metadata"]
    assert not any("execution" in cell["metadata"] for cell in notebook["cells"])
    # A view without its state would show "model not found" in place of the picture.
    assert not any("widget-view" in kind for output in outputs(path) for kind in output.get("data", {}))


@every_notebook
def test_it_names_no_path_of_a_machine(path):
    notebook = read(path)
    for cell in notebook["cells"]:
        for output in cell.get("outputs", []):
            output.get("data", {}).pop("image/png", None)
    assert MACHINE_PATH.search(json.dumps(notebook)) is None


@every_notebook
def test_it_is_under_a_megabyte(path):
    assert path.stat().st_size < 1_000_000


@every_notebook
def test_its_cells_are_short(path):
    lengths = [len(cell["source"].splitlines()) for cell in cells(path, "code")]
    assert max(lengths) <= 25
    assert path in SOLUTIONS or sum(length < 12 for length in lengths) > len(lengths) / 2


@every_notebook
def test_its_links_resolve(path):
    text = re.sub(r"```.*?```|`.*?`|\$\$.*?\$\$|\$[^\n]*?\$", "", prose(path), flags=re.S)
    broken = []
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", text):
        file, _, anchor = link.partition("#")
        target = path.parent / file if file else path
        if not target.exists():
            broken.append(link)
        elif anchor and target.suffix == ".ipynb":
            headings = re.findall(r"^#+ (.*)", prose(target), re.M)
            broken += [link] * (anchor not in [heading.replace(" ", "-") for heading in headings])
    assert broken == []


@every_lesson
def test_it_opens_with_its_aims_and_ends_with_the_way_on(path):
    first, *_, last = (cell["source"] for cell in cells(path, "markdown"))
    assert first.startswith(f"# {path.name[:2]} · ")
    assert "After this lesson you can" in first
    assert "**Time:**" in first
    assert "## Summary" in prose(path)
    assert f"(solutions/{path.name})" in last
    assert path == LESSONS[-1] or f"]({int(path.name[:2]) + 1:02}-" in last


@every_lesson
def test_it_has_a_picture_and_three_exercises(path):
    numbers = exercise_numbers(path)
    assert len(numbers) >= 3
    assert numbers == [f"{path.name[:2]}.{count}" for count in range(1, len(numbers) + 1)]
    assert any("image/png" in output.get("data", {}) for output in outputs(path))
