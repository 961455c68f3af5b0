"""Lays out a sheet so that it is easy to read and safe to edit."""

from datetime import datetime, time
from typing import Any

from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from scc_kit.core.schema import MAX_CHARGES, Field, Table

WIDEST = 90  # characters
DATE = "yyyy-mm-dd"
_TEXT = "@"  # the number format that keeps 007 and 1-2 as they are typed
_BOLD = Font(name="Calibri", size=11, bold=True)
_NEEDED, _OPTIONAL = PatternFill("solid", fgColor="BDD7EE"), PatternFill("solid", fgColor="EDEDED")


def fill_sheet(sheet: Any, header: list[str], rows: list[list[Any]], table: Table | None) -> None:
    fields = {field.name: field for field in table.columns} if table else {}
    sheet.freeze_panes = "A2"
    for column, title in enumerate(header, 1):
        field, letter = fields.get(title), get_column_letter(column)
        top = sheet.cell(1, column, title)
        top.font, top.fill = _BOLD, _OPTIONAL if field and not field.required else _NEEDED
        longest = max(len(str(value)) for value in [title, *(row[column - 1] for row in rows)])
        sheet.column_dimensions[letter].width = min(WIDEST, max(10, longest + 3))
        if field:
            _explain(sheet, letter, field)
        has_seconds = any(getattr(row[column - 1], "second", 0) for row in rows)
        clock = "hh:mm:ss" if has_seconds else "hh:mm"
        for number, row in enumerate(rows, 2):
            if (value := row[column - 1]) is None:
                continue
            cell = sheet.cell(number, column)
            if isinstance(value, str):
                cell.value = printable(value)
                cell.data_type, cell.number_format = "s", _TEXT  # or =1+1 would be a formula
                if len(value) > WIDEST:
                    cell.alignment = Alignment(wrap_text=True, vertical="top")
            else:
                cell.value = value
                if isinstance(value, datetime | time):
                    cell.number_format = f"{DATE} {clock}" if isinstance(value, datetime) else clock


def printable(text: str) -> str:
    """The text without the control characters that a workbook cannot hold."""
    return ILLEGAL_CHARACTERS_RE.sub("?", text)


def _explain(sheet: Any, letter: str, field: Field) -> None:
    note = f"{field.meaning}{'' if field.required else ' Optional.'}"
    sheet[f"{letter}1"].comment = Comment(note, "scc_kit", width=280, height=90)
    if field.kind == "name" and field.name != "value":
        sheet.column_dimensions[letter].number_format = _TEXT
    if field.kind == "flag":
        choice = DataValidation(type="list", formula1='"yes,no"', allow_blank=True)
        choice.add(f"{letter}2:{letter}{MAX_CHARGES}")
        sheet.add_data_validation(choice)
