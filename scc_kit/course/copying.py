"""Copies the course to a student's own folder."""

import re
from collections.abc import Iterator
from pathlib import Path

from scc_kit.core.paths import COURSE
from scc_kit.files.writing import write_whole

PARTS = ("notebooks", "docs", "data/plans")
NO_SOLUTIONS = ".no-solutions"  # this file keeps a later `scc-kit lab` from adding them
_SOLUTIONS_LINK = re.compile(rb"\[Solutions\]\(solutions/[^)]*\)(?: (?:\xc2\xb7|\\u00b7) )?")
_OTHER_LINK = re.compile(rb"\[([^\]\n]*)\]\(solutions/[^)]*\)")


def copy_course(folder: Path, solutions: bool = True) -> tuple[int, int]:
    """Adds the files that the folder lacks. Returns how many were copied, and how many were there."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file. The course needs a folder.")
    if any(folder.resolve().is_relative_to(COURSE / part) for part in PARTS):
        raise ValueError(f"{folder} is inside the course itself. Choose another folder.")
    if not solutions:
        if any((folder / "notebooks" / "solutions").glob("*.ipynb")):
            raise ValueError(f"{folder} already holds the solutions. Choose a new folder.")
        write_whole(folder / NO_SOLUTIONS, b"This copy of the course leaves out the worked solutions.\n")
    solutions = not (folder / NO_SOLUTIONS).exists()
    wanted = [path for path in _course_files() if solutions or "solutions" not in path.parts]
    missing = [path for path in wanted if not (folder / path).exists()]
    for path in missing:
        content = (COURSE / path).read_bytes()
        if not solutions and path.suffix == ".ipynb":
            content = without_solution_links(content)
        write_whole(folder / path, content)
    return len(missing), len(wanted) - len(missing)


def without_solution_links(notebook: bytes) -> bytes:
    return _OTHER_LINK.sub(rb"\1", _SOLUTIONS_LINK.sub(b"", notebook))


def _course_files() -> Iterator[Path]:
    for part in PARTS:
        for path in sorted((COURSE / part).rglob("*")):
            inside = path.relative_to(COURSE)
            if path.is_file() and not any(name.startswith((".", "__")) for name in inside.parts):
                yield inside
