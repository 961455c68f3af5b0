"""Writes tables as CSV files and workbooks, whole or not at all."""

import codecs
import csv
import io
import os
import shutil
import uuid
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from scc_kit.core.cells import Row, is_blank, warn
from scc_kit.core.schema import Table

if TYPE_CHECKING:
    from openpyxl import Workbook


def write_whole(path: Path, data: bytes) -> None:
    """Replaces the file in one step, so that a failure leaves the old one."""
    target = path.resolve()
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(data)
        if target.is_file():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        if draft.exists():
            draft.unlink()


def write_folder(folder: Path, files: Mapping[str, bytes], replaced: Iterable[Path]) -> None:
    """Swaps the files `replaced` for `files`, and undoes that if any step fails. Other files stay."""
    is_new, work = not folder.exists(), folder / f".{uuid.uuid4().hex}.part"
    (work / "old").mkdir(parents=True)
    moved: list[tuple[Path, Path]] = []
    try:
        for name, data in files.items():
            (work / name).write_bytes(data)
        moves = [(path, work / "old" / path.name) for path in replaced]
        for origin, target in moves + [(work / name, folder / name) for name in files]:
            os.replace(origin, target)
            moved.append((origin, target))
    except BaseException:
        for origin, target in reversed(moved):
            os.replace(target, origin)
        shutil.rmtree(folder if is_new else work)
        raise
    shutil.rmtree(work)


def _plain(cell: Any) -> Any:
    if is_blank(cell):
        return None
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    return int(cell) if isinstance(cell, float) and cell.is_integer() else cell


def _rows(frame: pd.DataFrame) -> list[list[Any]]:
    return [[_plain(cell) for cell in row] for row in frame.astype(object).to_numpy().tolist()]


def csv_bytes(name: str, frame: pd.DataFrame) -> bytes:
    """Names are written exactly, since programs read these files too.

    Excel takes a file for UTF-8 only if it starts with the mark that says so. Plain ASCII needs none.
    """
    rows, output = _rows(frame), io.StringIO()
    csv.writer(output, lineterminator="\n").writerows([frame.columns, *rows])
    names = (cell for row in rows for cell in row if isinstance(cell, str))
    if risky := next((cell for cell in names if cell.startswith(("=", "+", "-", "@"))), None):
        warn(Row(name), None, f"a spreadsheet would take '{risky}' for a formula. For one, save as .xlsx.")
    data = output.getvalue().encode()
    return data if data.isascii() else codecs.BOM_UTF8 + data


def workbook_bytes(sheets: Mapping[str, pd.DataFrame], tables: Mapping[str, Table] | None = None) -> bytes:
    """A workbook in which text stays text. The headers of `tables` explain themselves in a note."""
    return saved_bytes(new_workbook(sheets, tables))


def new_workbook(sheets: Mapping[str, pd.DataFrame], tables: Mapping[str, Table] | None) -> "Workbook":
    import openpyxl

    from scc_kit.files.sheets import fill_sheet

    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for title, frame in sheets.items():
        fill_sheet(workbook.create_sheet(title), list(frame.columns), _rows(frame), (tables or {}).get(title))
    workbook.calculation.fullCalcOnLoad = False
    return workbook


def saved_bytes(workbook: "Workbook") -> bytes:
    workbook.save(output := io.BytesIO())
    return output.getvalue()
