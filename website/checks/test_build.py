"""The build, on a small course of its own."""

import json
from pathlib import Path

import altair as alt
import nbformat
import pytest
from nbformat.v4 import new_markdown_cell, new_notebook

from scc_kit import views
from website import frames, reference, scripts, sources
from website.__main__ import run_sphinx, write_files
from website.contents import read_course
from website.repository import Repository, configured_address


def notebook(*texts: str) -> str:
    return nbformat.writes(new_notebook(cells=list(map(new_markdown_cell, texts))))


SMALL: sources.Files = {
    "README.md": "# Kit\n\nThe lead.\n",
    "docs/new.md": "# New\n\n[a](../notebooks/31-other.ipynb#Why-not,-then?) [b](../data) [c](../a.py)\n",
    "docs/papers.md": "# Papers\n",
    "docs/papers/sixth.md": "# The sixth paper\n",
    "data/plan.csv": "",
    "a.py": "",
    "notebooks/00-tour.ipynb": notebook("# 00 · Tour"),
    "notebooks/30-sixth-model.ipynb": notebook("# 30 · Model"),
    "notebooks/31-other.ipynb": notebook("# 31 · Other\n`f[0](x#Y)`", "## Why not, then?"),
    "notebooks/solutions/.ipynb_checkpoints/31-other.ipynb": "",
}


def build(root: Path, changes: sources.Files, monkeypatch: pytest.MonkeyPatch) -> int:
    monkeypatch.setattr(reference, "pages", lambda: {f"{reference.INDEX}.md": "# API"})
    write_files(SMALL | changes, root)
    write_files(
        sources.gather(read_course(root), {}, Repository.at("https://github.com/a/b")), root / "stage"
    )
    return run_sphinx(root / "stage", root / "site")


def test_new_pages_are_found_by_their_place(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    assert build(tmp_path, {}, monkeypatch) == 0
    titles = [chapter.title for chapter in read_course(tmp_path).chapters]
    assert titles == ["Start here", "The sixth paper", "Put it to work"]
    doc = (tmp_path / "site/docs/new.html").read_text(encoding="utf-8")
    assert 'href="../notebooks/31-other.html#why-not-then"' in doc
    lesson = (tmp_path / "site/notebooks/31-other.html").read_text(encoding="utf-8")
    assert "f[0](x#Y)" in lesson
    assert 'href="../docs/new.html"' in lesson
    assert "mybinder.org/v2/gh/a/b/HEAD?urlpath=lab%2Ftree%2Fnotebooks%2F31-other.ipynb" in lesson


def test_a_broken_link_fails_the_build(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch, capfd: pytest.CaptureFixture[str]
) -> None:
    broken = "# Doc\n\n[a](gone.md) [b](../notebooks/31-other.ipynb#No-such-heading)\n"
    assert build(tmp_path, {"docs/new.md": broken}, monkeypatch) != 0
    warnings = capfd.readouterr().err
    assert "gone" in warnings and "no-such-heading" in warnings


def test_without_an_address_there_is_no_binder_button(tmp_path: Path) -> None:
    write_files(SMALL, tmp_path)
    files = sources.gather(read_course(tmp_path), {}, None)
    assert "Download the notebook" in str(files["pages/notebooks/00-tour.ipynb"])
    assert not any("mybinder" in str(content) for content in files.values())


def test_the_address_comes_from_pyproject(tmp_path: Path) -> None:
    (tmp_path / "pyproject.toml").write_text('[project.urls]\nRepository = "https://example.org/a/b/c.git"')
    link = Repository.at(configured_address(tmp_path) or "").binder("x.ipynb")
    assert link.startswith("https://mybinder.org/v2/git/https%3A%2F%2Fexample.org%2Fa%2Fb%2Fc/HEAD?")


@pytest.mark.parametrize(
    "address",
    [
        "a/b",
        "git@github.com:a/b",
        "https://github.com/a",
        "https://github.com/a/b/tree/main",
        "https://me:pw@example.org/a",
    ],
)
def test_an_address_that_would_give_a_bad_link_is_refused(address: str) -> None:
    with pytest.raises(ValueError, match="repository"):
        Repository.at(address)


def test_each_frame_is_the_widgets_own_for_that_setting() -> None:
    def draw(size: int, bold: bool, presses: int) -> tuple[alt.Chart, str]:
        return alt.Chart(title=f"size {size}").mark_point(), f"{size} {bold} {presses}"

    widget = views.explore(draw, size=views.Slider([5, 7, 9], 7), bold=True, presses=views.Press(value=3))
    recording = json.loads(frames.record(widget))
    assert [(control["first"], control["count"]) for control in recording["controls"]] == [
        (1, 3),
        (1, 2),
        (0, 6),
    ]
    assert len(recording["frames"]) == 36
    frame = recording["frames"]["2,0,1"]
    assert frame["caption"] == "9 False 4"
    chart = {key: recording["parts"][part] for key, part in frame["chart"].items()}
    assert chart == widget.frame(size=9, bold=False, presses=4)[0]


def test_without_npm_the_build_says_what_is_lost(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch, capsys: pytest.CaptureFixture[str]
) -> None:
    monkeypatch.setenv("PATH", str(tmp_path))
    assert list(scripts.gather(tmp_path)) == ["files/_static/vega.js"]
    assert "Install Node.js" in capsys.readouterr().err
