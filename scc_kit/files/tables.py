"""Finds a table in a grid of raw cells: its header, its columns and its numbers."""

import re
from collections import Counter
from itertools import pairwise
from typing import Any

import pandas as pd

from scc_kit.core.cells import Row, Unreadable, as_name, is_blank, warn
from scc_kit.core.errors import Problem
from scc_kit.core.schema import Table
from scc_kit.files.grid import MAX_ROWS, Grid, NumberedRow, find_header, key, refusal
from scc_kit.files.values import is_time_unit, read_values

_WITH_UNIT = re.compile(r"(.+?)[ _]*(?:[(\[](?:in )?(\w+)\.?[)\]]|[ _](?:in[ _])?([a-z]+))")
_WEIGHT_UNITS = ("t", "kg", "tonnes", "tons")


def read_table(grid: Grid, table: Table, time_unit: str, most: int = MAX_ROWS) -> pd.DataFrame:
    """The table's cells, labelled for core.cells.Reader, which types them and reports their faults."""
    frame = find_table(grid, table, most)
    read_values(frame, table, time_unit)
    return frame


def find_table(grid: Grid, table: Table, most: int = MAX_ROWS) -> pd.DataFrame:
    """The table's raw cells, under the names of its columns."""
    if grid.problem or not grid.rows:
        return _frame(grid, problem=grid.problem)
    at, found = find_header(grid.rows, table.column_names)
    (number, header), body = grid.rows[at], grid.rows[at + 1 :]
    if not found:
        needed = ", ".join(field.name for field in table.columns if field.required)
        message = f"no row is a header. One must name the columns, such as: {needed}."
        return _frame(grid, problem=Problem(grid.source, None, None, message))
    body = [row for row in body if row[1] != header or len(header) == 1]  # without repeats of the header
    if len(body) > most:
        raise refusal(grid.source, f"this table is above the limit of {most:,} rows.")
    titles = [_title(cell, table) for cell in header]
    names = [name for name, _ in titles]
    used = [at for at, name in enumerate(names) if name in table.column_names]
    _warn_of_strays(grid, body, names)
    # A row with nothing in the table's own columns is a remark beside it.
    body = [row for row in body if any(at < len(row[1]) and not is_blank(row[1][at]) for at in used)]
    columns = [[cells[at] if at < len(cells) else None for _, cells in body] for at in range(len(names))]
    _mark_long_rows(grid, body, len(header), columns[used[-1]])
    kept = [at for at, name in enumerate(names) if name]
    frame = _frame(grid, {at: columns[at] for at in kept}, [label for label, _ in body])
    frame.columns = [names[at] for at in kept]
    frame.attrs.update(header_row=number, units={name: unit for name, unit in titles if unit})
    return frame


def _frame(grid: Grid, data: Any = None, labels: Any = None, problem: Problem | None = None) -> pd.DataFrame:
    frame = pd.DataFrame(data, index=labels, dtype=object)
    frame.attrs.update(source=grid.source, problem=problem, delimiter=grid.delimiter, units={})
    return frame


def _title(cell: Any, table: Table) -> tuple[str, str | None]:
    """A header's column and unit: 'Min Time (h)' is min_time, in h. Any other header stays as it is."""
    text = "" if is_blank(cell) else as_name(cell)
    fields = {key(field.name): field for field in table.columns}
    if key(text) in fields:
        return fields[key(text)].name, None
    if (parts := _WITH_UNIT.fullmatch(text.lower())) and (field := fields.get(key(parts[1]))):
        unit = parts[2] or parts[3]
        is_bound = text.lower().replace("_", " ") == "time min"  # more likely min_time than minutes
        is_unit = (
            is_time_unit(unit) if field.kind == "time" else field.kind == "number" and unit in _WEIGHT_UNITS
        )
        if is_unit and not is_bound:
            return field.name, unit
    return text, None


def _warn_of_strays(grid: Grid, body: list[NumberedRow], names: list[str]) -> None:
    width = None if grid.delimiter is None else len(names)  # in a CSV file, cells past the header are a fault
    for number, cells in body:
        for at, cell in enumerate(cells[:width]):
            if (at >= len(names) or not names[at]) and not is_blank(cell):
                message = f"'{cell}' is in a column without a header, and is not used."
                warn(Row(grid.source, number), None, message)
                return


def _mark_long_rows(grid: Grid, body: list[NumberedRow], width: int, last_column: list[Any]) -> None:
    """An unquoted 7,5 in a file of commas moves every later cell one column to the right."""
    if grid.delimiter is None or not body:
        return
    usual = max(width, Counter(len(cells) for _, cells in body).most_common(1)[0][0])
    for at, (_, cells) in enumerate(body):
        if len(cells) <= width:
            continue
        split_number = grid.delimiter == "," and any(a.isdigit() and b.isdigit() for a, b in pairwise(cells))
        if any(map(str.strip, cells[width:])) or (len(cells) > usual and split_number):
            last_column[at] = Unreadable(
                f"this row has {len(cells)} cells, but the header has {width}. "
                f"Put quotation marks around a name or number that holds {grid.delimiter!r}."
            )
