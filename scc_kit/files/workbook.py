"""Reads the sheets of an .xlsx workbook as their author saw them."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import takewhile
from typing import Any

import openpyxl
from openpyxl.utils import range_boundaries

from scc_kit.core.cells import Row, Unreadable, is_blank, warn
from scc_kit.core.errors import PlanError
from scc_kit.files import marks
from scc_kit.files.grid import HEADER_ROWS, MAX_BYTES, MAX_ROWS, Grid, Marks, cell_at, refusal
from scc_kit.files.values import dated

MAX_COLUMNS = 256
_NO_VALUE = "this formula has no saved value. Open the workbook in a spreadsheet and save it again."
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_NOT_CALCULATED = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)""")


class Workbook:
    """Reads a sheet only when asked, so that sheets that are not part of the plan cost nothing."""

    def __init__(self, name: str, data: bytes) -> None:
        self.name, self._data = name, data
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            raise refusal(name, "this is an old .xls workbook, or has a password. Save it as plain .xlsx.")
        with self._reading():
            self._archive = zipfile.ZipFile(io.BytesIO(data))
            if (size := sum(part.file_size for part in self._archive.infolist())) > MAX_BYTES:
                sizes = f"{size / 1e6:,.0f} MB, above the limit of {MAX_BYTES / 1e6:.0f} MB"
                raise refusal(name, f"this workbook unpacks to {sizes}.")
            self._values = self._open(data_only=True)
            self.sheets: list[str] = [sheet.title for sheet in self._values.worksheets]

    def grid(self, title: str, most: int = MAX_ROWS, with_marks: bool = False) -> Grid:
        """The rows of a sheet. It stops soon after `most` of them."""
        with self._reading():
            sheet, rows = self._values[title], {}
            xml = self._archive.read(sheet._worksheet_path)  # the streaming reader skips merged cells
            formulas = self._formulas(title) if _FORMULA.search(xml) else set()
            # Programs that cannot calculate store 0 for each formula, and ask the spreadsheet to do it.
            stale = bool(formulas and _NOT_CALCULATED.search(self._archive.read("xl/workbook.xml")))
            for number, cells in _numbered(sheet):
                values = [_value(cell, (number, at) in formulas, stale) for at, cell in enumerate(cells)]
                if not all(map(is_blank, values)):
                    rows[number] = values[:MAX_COLUMNS]
                if len(rows) > most + HEADER_ROWS:
                    break
            for merged in _MERGED.findall(xml):
                _fill_down(rows, merged.decode())
            grid = Grid(f"sheet {title.strip()}", list(rows.items()))
            if with_marks:
                grid.marks = self._marks(sheet, xml, max(rows, default=0))
        if with_marks and any(not is_blank(cell_at(cells, MAX_COLUMNS - 1)) for cells in rows.values()):
            warn(Row(grid.source), None, f"only the first {MAX_COLUMNS} columns of a sheet are used.")
        return grid

    def _marks(self, sheet: Any, xml: bytes, last_row: int) -> Marks:
        struck = marks.partly_struck(xml, self._part("sharedStrings.xml"))
        if marks.has_strike(self._part("styles.xml")):
            for number, cells in takewhile(lambda row: row[0] <= last_row, _numbered(sheet)):
                filled = (at for at, cell in enumerate(cells) if cell.value is not None)
                struck |= {(number, at) for at in filled if cells[at].font.strike}
        hidden = sheet.sheet_state != "visible"
        return Marks(hidden, marks.hidden_rows(xml), marks.hidden_columns(xml, MAX_COLUMNS), struck)

    def _part(self, name: str) -> bytes:
        paths = (path for path in self._archive.namelist() if path.lower().endswith(f"/{name.lower()}"))
        return next(map(self._archive.read, paths), b"")

    def _formulas(self, title: str) -> set[tuple[int, int]]:
        rows = _numbered(self._open(data_only=False)[title])
        return {(row, at) for row, cells in rows for at, cell in enumerate(cells) if cell.data_type == "f"}

    def _open(self, data_only: bool) -> Any:
        return openpyxl.load_workbook(io.BytesIO(self._data), read_only=True, data_only=data_only)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", module="openpyxl")  # styles and extensions that it skips
                yield
        except PlanError:
            raise
        except Exception as error:  # a damaged file can fail anywhere in the library
            message = f"this is not an .xlsx workbook, or it is damaged ({error}). Save it again as .xlsx."
            raise refusal(self.name, message) from None


def _numbered(sheet: Any) -> Iterator[tuple[int, Any]]:
    sheet.reset_dimensions()  # some programs state a wrong size
    return ((number, cells[:MAX_COLUMNS]) for number, cells in enumerate(sheet.iter_rows(), 1) if cells)


def _value(cell: Any, is_formula: bool, stale: bool) -> Any:
    value = cell.value
    if is_formula and ((value is None and cell.data_type == "n") or (stale and value == 0)):
        return Unreadable(_NO_VALUE)
    if value is None:
        return None
    if cell.data_type == "e":
        return Unreadable(f"this cell holds the error {value}.")
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return dated(value, cell.number_format)
    if type(value) in (int, float) and re.fullmatch("00+", cell.number_format) and value == int(value):
        return f"{int(value):0{len(cell.number_format)}d}"  # 7 shown as 007
    return value


def _fill_down(rows: dict[int, list[Any]], merged: str) -> None:
    """A cell merged over several rows, such as the cast of some charges, counts in each."""
    column, top, _, bottom = range_boundaries(merged)
    if len(rows.get(top, ())) >= column:
        for number in range(top + 1, min(bottom, next(reversed(rows))) + 1):
            if number in rows:
                rows[number] += [None] * (column - len(rows[number]))
                rows[number][column - 1] = rows[top][column - 1]
