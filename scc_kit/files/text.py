"""Reads CSV files, whatever separates their cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Collection, Iterator
from itertools import islice
from pathlib import Path

from scc_kit.core.errors import Problem
from scc_kit.files.grid import HEADER_ROWS, MAX_BYTES, MAX_ROWS, Grid, NumberedRow, find_header, refusal

SUFFIXES = (".csv", ".tsv", ".txt")
_DELIMITERS = ",;\t|"


def read_bytes(path: Path) -> bytes:
    try:
        if not path.is_file():
            cause = "this is a folder, not a file." if path.is_dir() else "there is no such file."
            raise refusal(path, cause)
        if (size := path.stat().st_size) > MAX_BYTES:
            raise refusal(path.name, f"{size / 1e6:,.0f} MB is above the limit of {MAX_BYTES / 1e6:.0f} MB.")
        return path.read_bytes()
    except OSError as error:
        raise refusal(path, f"this file cannot be read: {error.strerror}.") from None


def read_grid(source: str, text: str, columns: Collection[str], most: int = MAX_ROWS) -> Grid:
    """Splits the text by the delimiter that reveals most of `columns`. It stops soon after `most` rows."""
    text = text.rstrip("\x1a")  # the end-of-file mark of old programs
    try:
        delimiter = max(_DELIMITERS, key=lambda mark: _columns_found(text[:100_000], mark, columns))
        rows = list(islice(_rows(text, delimiter), most + HEADER_ROWS + 1))
    except csv.Error as error:
        return Grid(source, [], problem=Problem(source, None, None, f"this is not a CSV table ({error})."))
    if (row := _open_quote(text, delimiter, rows)) is not None:
        problem = Problem(source, row, None, 'a quotation mark (") opens here and is not closed.')
        return Grid(source, [], problem=problem)
    return Grid(source, rows, delimiter)


def _rows(text: str, delimiter: str, strict: bool = False) -> Iterator[NumberedRow]:
    lines = io.StringIO(text, newline="")
    rows = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    return ((number, cells) for number, cells in enumerate(rows, 1) if any(map(str.strip, cells)))


def _columns_found(text: str, delimiter: str, columns: Collection[str]) -> tuple[int, int]:
    """How many columns a header names. If none, as in a grid of times, how many rows split alike."""
    rows = list(islice(_rows(text, delimiter), HEADER_ROWS))
    if found := find_header(rows, columns)[1]:
        return found, 0
    return 0, max(Counter(len(cells) for _, cells in rows if len(cells) > 1).values(), default=0)


def _open_quote(text: str, delimiter: str, rows: list[NumberedRow]) -> int | None:
    """The row of a stray quotation mark that has swallowed the rows after it."""
    if '"' not in text:
        return None
    spanning = [number for number, cells in rows if any(re.search("[\r\n]", cell) for cell in cells)]
    sound = 0
    try:
        for sound, _ in _rows(text, delimiter, strict=True) if spanning else ():  # noqa: B007
            pass
    except csv.Error:
        return next((number for number in spanning if number > sound), None)
    return None


def is_workbook(data: bytes) -> bool:
    """Whether a file is a zip archive, as .xlsx is, or an older Office file."""
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))
