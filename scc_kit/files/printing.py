"""Sets a sheet up for paper."""

import math
import textwrap
from datetime import date, datetime, time

from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Border, Side
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet

from scc_kit.files.sheets import DATE, printable

PORTRAIT_WIDTH = 115  # characters that fit across a page, when shrunk a little
LANDSCAPE_WIDTH = 210  # when shrunk to two thirds, which is still legible
NARROWEST = 5  # characters; leaves room for an edit
HIGHEST_ROW = 409  # points; Excel allows no more
LONGEST_HEADING = 100  # a spreadsheet allows 255 characters for all three parts
_LEFT = Alignment(horizontal="left", vertical="center", wrap_text=True)
_RULED = Border(bottom=Side("thin", color="BBBBBB"))


def set_up_pages(sheet: Worksheet, heading: str, alert: str) -> None:
    """A4 pages that hold whole rows, each with the header row, a heading and its number."""
    width = sum(column.width for column in sheet.column_dimensions.values())
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
    sheet.page_setup.orientation = "landscape" if width > PORTRAIT_WIDTH else "portrait"
    sheet.page_setup.fitToWidth = max(1, math.ceil(width / LANDSCAPE_WIDTH))
    sheet.page_setup.fitToHeight = 0
    sheet.page_margins.left = sheet.page_margins.right = 0.5
    sheet.print_title_rows = "1:1"
    if width > LANDSCAPE_WIDTH:
        sheet.print_title_cols = "A:D"
    sheet.oddHeader.left.text = printable(heading)[:LONGEST_HEADING].replace("&", "&&")
    sheet.oddHeader.right.text = alert
    sheet.oddFooter.left.text = sheet.title
    sheet.oddFooter.right.text = "page &P of &N"


def shorten_dates(sheet: Worksheet) -> None:
    for cell in (cell for row in sheet.iter_rows(min_row=2) for cell in row):
        if isinstance(cell.value, datetime):
            cell.number_format = cell.number_format.replace(DATE, "d mmm")


def rule_rows(sheet: Worksheet, widest: int) -> None:
    """Ruled rows that are high enough for their text, in columns no wider than they need be."""
    lines = [1] * sheet.max_row
    for header, *cells in sheet.iter_cols():
        lengths = [_length(cell) for cell in cells]
        width = min(widest, max([NARROWEST, *lengths, *map(len, str(header.value).split())]))
        sheet.column_dimensions[header.column_letter].width = width * 1.1 + 2  # capitals and bold are wide
        for place, (cell, length) in enumerate(
            zip([header, *cells], [_length(header), *lengths], strict=True)
        ):
            cell.alignment = _LEFT
            cell.border = _RULED
            if length > width:
                lines[place] = max(lines[place], len(textwrap.wrap(str(cell.value), width)))
    for number, count in enumerate(lines, 1):
        sheet.row_dimensions[number].height = min(HIGHEST_ROW, 15 * count + 3)


def _length(cell: Cell) -> int:
    if cell.value is None:
        return 0
    return len(cell.number_format if isinstance(cell.value, date | time) else str(cell.value))


def break_pages_by_first_column(sheet: Worksheet) -> None:
    names = [cell.value for cell in sheet["A"]]
    for row in range(2, len(names)):
        if names[row] != names[row - 1]:
            sheet.row_breaks.append(Break(id=row))
