"""Finds the course's pages by their place, and sorts the lessons into chapters."""

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import nbformat
from nbformat import NotebookNode

ROOT = Path(__file__).resolve().parent.parent
CHAPTER_LESSON = re.compile(r"\d+-(?P<paper>.+)-(?P<part>model|heuristic|studies)")


@dataclass(frozen=True)
class Page:
    """A Markdown file. `name` is its path in the repository."""

    root: Path
    name: str

    @property
    def path(self) -> Path:
        return self.root / self.name

    @property
    def docname(self) -> str:
        return self.name.removesuffix(self.path.suffix)

    @property
    def top(self) -> str:
        """The way from this page to the top of the site."""
        return "../" * self.name.count("/")

    @cached_property
    def prose(self) -> str:
        return self.path.read_text(encoding="utf-8")

    @property
    def title(self) -> str:
        return self.find(r"^# (.+)") or self.path.stem

    def find(self, pattern: str) -> str:
        """The first group of the first match in the prose, or an empty text."""
        match = re.search(pattern, self.prose, re.MULTILINE)
        return match[1] if match else ""


class Notebook(Page):
    def read(self) -> NotebookNode:
        return nbformat.read(self.path, as_version=4)

    @cached_property
    def cells(self) -> list[NotebookNode]:
        return self.read().cells

    @cached_property
    def prose(self) -> str:
        return "\n\n".join(cell.source for cell in self.cells if cell.cell_type == "markdown")

    @property
    def question(self) -> str:
        return self.find(r"\A# .+\s+\*\*(.+?)\*\*")

    @property
    def time(self) -> str:
        return self.find(r"\*\*Time:\*\* (\d+ \w+)")

    @property
    def paper(self) -> str:
        match = CHAPTER_LESSON.fullmatch(self.path.stem)
        return match["paper"] if match else ""

    @property
    def part(self) -> str:
        match = CHAPTER_LESSON.fullmatch(self.path.stem)
        return match["part"] if match else ""


@dataclass(frozen=True)
class Chapter:
    title: str
    lessons: list[Notebook]


@dataclass(frozen=True)
class Course:
    readme: Page
    lessons: list[Notebook]
    assignments: list[Notebook]
    solutions: list[Notebook]
    docs: list[Page]

    @property
    def notebooks(self) -> list[Notebook]:
        return self.lessons + self.assignments + self.solutions

    @property
    def papers(self) -> list[str]:
        return list(dict.fromkeys(lesson.paper for lesson in self.lessons if lesson.paper))

    @property
    def chapters(self) -> list[Chapter]:
        """A chapter for each paper, between the lessons that come before the papers and all the others."""
        chapters: dict[str, list[Notebook]] = {}
        general = "Start here"
        for lesson in self.lessons:
            if lesson.paper:
                general = "Put it to work"
            chapters.setdefault(self._title_of(lesson.paper) if lesson.paper else general, []).append(lesson)
        return [Chapter(title, lessons) for title, lessons in chapters.items()]

    def _title_of(self, paper: str) -> str:
        titles = {page.name: page.title for page in self.docs}
        return titles.get(f"docs/papers/{paper}.md", paper.replace("-", " ").title())


def read_course(root: Path) -> Course:
    def names(pattern: str) -> list[str]:
        found = (path.relative_to(root).as_posix() for path in root.glob(pattern))
        return sorted(name for name in found if "/." not in name)  # not Jupyter's checkpoints

    def notebooks(pattern: str) -> list[Notebook]:
        return [Notebook(root, name) for name in names(f"notebooks/{pattern}.ipynb")]

    readme = Page(root, "README.md")
    listed = re.findall(r"\]\((docs/[^)#]+)", readme.prose.rpartition("\n## Documentation")[2])
    docs = sorted(
        names("docs/**/*.md"), key=lambda name: listed.index(name) if name in listed else len(listed)
    )
    return Course(
        readme=readme,
        lessons=notebooks("[0-9]*"),
        assignments=notebooks("assignments/*"),
        solutions=notebooks("solutions/*"),
        docs=[Page(root, name) for name in docs],
    )
