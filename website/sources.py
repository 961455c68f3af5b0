"""Gathers what Sphinx reads: `pages/` to build, and `files/` to copy into the site as they are."""

import re
from collections.abc import Iterable
from html import escape
from urllib.parse import quote

import nbformat

from website import home, links, reference
from website.contents import Course, Notebook, Page
from website.figures import Figure, figures_of
from website.frames import Recordings
from website.repository import Repository

Files = dict[str, str | bytes]
SOLUTIONS = "notebooks/solutions/index"


def gather(course: Course, widgets: dict[str, Recordings], repository: Repository | None) -> Files:
    pages = _linked_from([course.readme, *course.docs, *course.notebooks])
    copied: Files = {}
    for page in [course.readme, *course.docs]:
        pages[page.name] = links.for_site(page.prose, page) + _toctree(_below(page, course.docs))
    figures = {each.name: figures_of(each, widgets.get(each.name, {})) for each in course.notebooks}
    for notebook in course.notebooks:
        pages[notebook.name] = _notebook_page(notebook, figures[notebook.name], repository)
        copied[notebook.name] = notebook.path.read_bytes()
        for figure in figures[notebook.name].values():
            copied |= figure.files()
    pages[f"{SOLUTIONS}.md"] = "# Solutions\n" + _toctree(_solutions(course), hidden=False)
    pages["index.md"] = home.page(course, figures, repository) + _navigation(course)
    pages |= reference.pages()
    return _inside("pages", pages) | _inside("files", copied)


def _linked_from(pages: list[Page]) -> Files:
    """The other files that links lead to. A Markdown file among them is a page outside the navigation."""
    files: Files = {}
    known = {page.name for page in pages}
    waiting = list(pages)
    while waiting:
        page = waiting.pop()
        for name in links.linked_files(page) - known:
            known.add(name)
            if name.endswith(".md"):
                waiting.append(other := Page(page.root, name))
                files[name] = "---\norphan: true\n---\n" + links.for_site(other.prose, other)
            else:
                files[name] = (page.root / name).read_bytes()
    return files


def _inside(folder: str, files: Files) -> Files:
    return {f"{folder}/{name}": content for name, content in files.items()}


def _notebook_page(
    page: Notebook, figures: dict[tuple[int, int], Figure], repository: Repository | None
) -> str:
    notebook = page.read()
    for (index, place), figure in figures.items():
        shown = nbformat.v4.new_output("display_data", {"text/html": figure.html(page.top)})
        notebook.cells[index].outputs[place] = shown
    prose = [cell for cell in notebook.cells if cell.cell_type == "markdown"]
    for cell in prose:
        cell.source = links.for_site(cell.source, page)
    if prose:
        buttons = _buttons(page, figures.values(), repository)
        prose[0].source = re.sub(r"\A.*", lambda title: f"{title[0]}\n\n{buttons}\n", prose[0].source)
    return nbformat.writes(notebook)


def _buttons(page: Notebook, figures: Iterable[Figure], repository: Repository | None) -> str:
    buttons = {"Download the notebook": f'href="{quote(page.path.name)}" download'}
    if repository:
        buttons["Run on Binder"] = f'href="{escape(repository.binder(page.name))}"'
    if live := [figure for figure in figures if figure.recording]:
        buttons["Try a widget here"] = f'href="#{live[0].anchor}"'
    anchors = (f'<a class="scc-button" {target}>{text}</a>' for text, target in buttons.items())
    return f'<div class="scc-buttons">{" ".join(anchors)}</div>'


def _below(page: Page, docs: list[Page]) -> list[str]:
    """The pages of the folder that has a page's name, as docs/papers/ has that of docs/papers.md."""
    return [f"/{other.docname}" for other in docs if other.path.parent == page.path.with_suffix("")]


def _solutions(course: Course) -> list[str]:
    titles = {lesson.path.name: lesson.title for lesson in course.lessons}
    return [f"{titles.get(page.path.name, page.title)} </{page.docname}>" for page in course.solutions]


def _navigation(course: Course) -> str:
    nested = {entry for page in course.docs for entry in _below(page, course.docs)}
    manual = [page.docname for page in course.docs if f"/{page.docname}" not in nested]
    parts = {chapter.title: [lesson.docname for lesson in chapter.lessons] for chapter in course.chapters}
    parts["Assignments and solutions"] = [*(page.docname for page in course.assignments), SOLUTIONS]
    parts["Manual"] = [f"Overview <{course.readme.docname}>", *manual, reference.INDEX]
    return "".join(_toctree(entries, caption) for caption, entries in parts.items())


def _toctree(entries: list[str], caption: str = "", hidden: bool = True) -> str:
    if not entries:
        return ""
    options = [":maxdepth: 1", *[":hidden:"] * hidden, *[f':caption: "{caption}"'] * bool(caption)]
    return "\n".join(["", "", "```{toctree}", *options, "", *entries, "```", ""])
