"""A file or a sheet as rows of raw cells, and the search for its header."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from scc_kit.core.cells import as_name
from scc_kit.core.errors import PlanError, Problem

MAX_BYTES = 64_000_000  # of a CSV file, or of a workbook once unpacked
MAX_ROWS = 1_000_000
HEADER_ROWS = 50  # how far down a header is looked for

NumberedRow = tuple[int, Sequence[Any]]


@dataclass(frozen=True)
class Marks:
    """What a sheet hides or strikes through. Columns count from 0."""

    hidden: bool = False
    hidden_rows: Collection[int] = ()
    hidden_columns: Collection[int] = ()
    struck: Collection[tuple[int, int]] = ()  # by row and column


@dataclass
class Grid:
    """`rows` leaves out the empty rows, and numbers the others as their file does."""

    source: str
    rows: list[NumberedRow]
    delimiter: str | None = None  # None for a sheet
    problem: Problem | None = None  # why there are no rows
    marks: Marks = Marks()


def cell_at(cells: Sequence[Any], position: int) -> Any:
    return cells[position] if position < len(cells) else None


def refusal(source: object, message: str, row: int | None = None) -> PlanError:
    return PlanError([Problem(str(source), row, None, message)])


def key(word: Any) -> str:
    """A header, sheet name or setting without its letter case, spacing and punctuation."""
    return _bare(as_name(word))


@lru_cache(maxsize=4096)
def _bare(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.lower())


def find_header(rows: Sequence[NumberedRow], columns: Iterable[str]) -> tuple[int, int]:
    """The position in `rows` of the first row that names most of the columns, and how many it names."""
    wanted = {key(column) for column in columns}
    counts = [len(wanted.intersection(map(key, cells))) for _, cells in rows[:HEADER_ROWS]] or [0]
    return counts.index(max(counts)), max(counts)
