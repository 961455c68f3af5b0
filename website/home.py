"""The first page. Its counts, questions and pictures come from the lessons, and its lead from the README."""

import re
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markdown_it import MarkdownIt

from website.contents import Course, Notebook
from website.figures import Figure
from website.repository import Repository

Figures = dict[str, dict[tuple[int, int], Figure]]  # by notebook


def page(course: Course, figures: Figures, repository: Repository | None) -> str:
    templates = FileSystemLoader(Path(__file__).parent / "templates")
    jinja = Environment(loader=templates, autoescape=True, undefined=StrictUndefined)
    jinja.filters["markdown"] = MarkdownIt().renderInline
    tour = course.lessons[0]
    html = jinja.get_template("home.html").render(
        course=course,
        lead=course.readme.find(r"\A# .+\s+((?:.+\n)+)"),
        tour=tour,
        widget=next((figure for figure in figures[tour.name].values() if figure.recording), None),
        exercises=sum(map(_count_exercises, course.lessons)),
        covers={name: _cover(list(shown.values())) for name, shown in figures.items()},
        binder=repository.binder(tour.name) if repository else None,
    )
    settings = "---\nhtml_theme.sidebar_secondary.remove: true\n---\n"
    return f"{settings}# Teach scheduling with a steel plant\n\n````{{raw}} html\n{html}\n````\n"


def _count_exercises(lesson: Notebook) -> int:
    return len(re.findall(r"^### Exercise ", lesson.prose, re.MULTILINE))


def _cover(figures: list[Figure]) -> Figure | None:
    """A live widget, or else the picture with the most in it, among those that fit a card."""

    def merit(figure: Figure) -> tuple[bool, bool, int]:
        width, height = figure.size
        return bool(figure.recording), 1.3 < width / height < 3, len(figure.png)

    return max(figures, key=merit, default=None)
