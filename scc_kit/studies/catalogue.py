"""The course's studies. Each chapter's module is imported only when it is needed."""

from collections.abc import Mapping
from importlib import import_module

from scc_kit.core.errors import nearest
from scc_kit.core.paths import PACKAGE
from scc_kit.studies.study import Study

# The module that lists each chapter's STUDIES. A new folder in replications/ is found by itself.
CHAPTERS = {
    path.parent.name.replace("_", "-"): f"scc_kit.replications.{path.parent.name}.studies"
    for path in sorted(PACKAGE.glob("replications/*/studies.py"))
} | {"methods": "scc_kit.course.contest"}


def chapter_studies(chapter: str) -> dict[str, Study]:
    declared = import_module(CHAPTERS[chapter]).STUDIES
    return {study.name: study for study in (declared.values() if isinstance(declared, Mapping) else declared)}


def all_studies() -> dict[str, Study]:
    """Every study of the course, by name."""
    return {name: study for chapter in CHAPTERS for name, study in chapter_studies(chapter).items()}


def chapter_of(name: str) -> str:
    """A study's name begins with its chapter's, so that chapter is tried first."""
    for chapter in sorted(CHAPTERS, key=lambda chapter: not name.replace("_", "-").startswith(chapter)):
        if name in chapter_studies(chapter):
            return chapter
    known = list(all_studies())
    raise ValueError(
        f"There is no study '{name}'.{nearest(name, known)} The studies are: {', '.join(known)}."
    )


def find_study(name: str) -> Study:
    """The course's study of this name."""
    return chapter_studies(chapter_of(name))[name]


def select(name: str | None) -> list[Study]:
    """All studies, a chapter's, or one."""
    if name is None:
        return list(all_studies().values())
    chapter = name.replace("_", "-")
    return list(chapter_studies(chapter).values()) if chapter in CHAPTERS else [find_study(name)]
