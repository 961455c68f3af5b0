"""Finds a table in a grid of raw cells: its header, its units and its rows."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import pandas as pd

from scc_kit.core.cells import Row, Unreadable, as_name, is_blank, warn
from scc_kit.core.errors import Problem
from scc_kit.core.schema import Table
from scc_kit.files.grid import HEADER_ROWS, MAX_ROWS, Grid, NumberedRow, cell_at, find_header, key, refusal
from scc_kit.files.headers import Title, read_titles, says_nothing, unit_in
from scc_kit.files.notices import quoted
from scc_kit.files.totals import drop_totals
from scc_kit.files.unused import is_remark, warn_of_marks, warn_of_rows
from scc_kit.files.values import read_values


def column_names(table: Table) -> list[str]:
    return table.column_names


def read_table(grid: Grid, table: Table, time_unit: str, most: int = MAX_ROWS) -> pd.DataFrame:
    """The table's cells, labelled for core.cells.Reader, which types them and reports their faults."""
    frame = find_table(grid, table, most)
    read_values(frame, table, time_unit)
    drop_totals(tables := {table.name: frame}, {table.name: table})
    return tables[table.name]


def find_table(grid: Grid, table: Table, most: int = MAX_ROWS) -> pd.DataFrame:
    """The table's raw cells, under the names of its columns."""
    if grid.problem or not grid.rows:
        return empty_frame(grid, grid.problem)
    at, titles = best_header(grid, table)
    if not any(title.field for title in titles):
        needed = ", ".join(field.name for field in table.columns if field.required)
        message = f"no row is a header. One must name the columns, such as: {needed}."
        return empty_frame(grid, Problem(grid.source, None, None, message))
    return frame_under(grid, at, titles, most)


def best_header(grid: Grid, table: Table) -> tuple[int, list[Title]]:
    """The position and the titles of the row that names most of the table's columns."""
    at, _ = find_header(grid.rows, table.column_names)
    titles = read_titles(grid.rows[at][1], table)
    if is_complete(titles, table) and (len(_named(titles)) > 1 or len(grid.rows[at][1]) == 1):
        return at, titles
    candidates = [(at, titles)]
    candidates += enumerate(read_titles(cells, table) for _, cells in grid.rows[:HEADER_ROWS])
    return max(candidates, key=lambda candidate: len(_named(candidate[1])))


def is_complete(titles: Sequence[Title], table: Table) -> bool:
    return {field.name for field in table.columns if field.required} <= _named(titles)


def _named(titles: Sequence[Title]) -> set[str]:
    return {title.name for title in titles if title.field}


def frame_under(grid: Grid, at: int, titles: list[Title], most: int = MAX_ROWS) -> pd.DataFrame:
    """The rows under the header at this position. `attrs` has each column's unit and its header as typed."""
    number, header = grid.rows[at]
    body = [row for row in grid.rows[at + 1 :] if row[1] != header or len(header) == 1]  # a repeated header
    if body and _is_row_of_units(body[0][1], titles):
        units = body[0][1]
        titles = [_with_unit(title, cell_at(units, place)) for place, title in enumerate(titles)]
        body = [row for row in body if row[1] != units]
    if len(body) > most:
        raise refusal(grid.source, f"this table is above the limit of {most:,} rows.")
    titles = _without_misfits(titles, body)
    used = [place for place, title in enumerate(titles) if title.field]
    _warn_of_strays(grid, body, titles)
    body = _records(grid, body, titles)
    _warn_of_rows_above(grid, at, body, used)
    warn_of_marks(grid, number, body, titles)
    columns = {place: [cell_at(cells, place) for _, cells in body] for place in range(len(titles))}
    _mark_long_rows(grid, body, len(header), columns[used[-1]])
    kept = {place: title for place, title in enumerate(titles) if title.name}
    frame = pd.DataFrame({place: columns[place] for place in kept}, [row[0] for row in body], dtype=object)
    frame.columns = [title.name for title in kept.values()]
    frame.attrs = empty_frame(grid).attrs | {"header_row": number}
    frame.attrs["units"] = {title.name: title.unit for title in titles if title.unit}
    frame.attrs["typed"] = {title.name: title.text for title in titles if title.field}
    return frame


def empty_frame(grid: Grid, problem: Problem | None = None) -> pd.DataFrame:
    frame = pd.DataFrame(dtype=object)
    frame.attrs.update(source=grid.source, problem=problem, delimiter=grid.delimiter, units={}, typed={})
    return frame


def _is_row_of_units(cells: Sequence[object], titles: Sequence[Title]) -> bool:
    """It states a unit or a dash somewhere, and holds no name or number in any of the table's columns."""
    for cell, title in zip(cells, titles, strict=False):
        if title.field and not (says_nothing(cell) or unit_in(cell, title.field.kind)):
            is_label = key(cell) in (key(title.text), "unit", "units") or as_name(cell).startswith(("(", "["))
            if not is_label or title.field.kind in ("time", "number"):
                return False
    is_dashes = all(is_blank(cell) or not key(cell) for cell in cells)
    return is_dashes or any(unit_in(cell, kind) for cell in cells for kind in ("time", "number"))


def _with_unit(title: Title, cell: object) -> Title:
    return title._replace(unit=title.field and unit_in(cell, title.field.kind) or title.unit)


def _without_misfits(titles: list[Title], body: list[NumberedRow]) -> list[Title]:
    """A column such as 'Changeover' that holds yes and no is not the time that its header suggests."""
    fitting = []
    for place, title in enumerate(titles):
        field = title.field
        if field and field.kind == "time" and not field.required and key(field.name) != key(title.text):
            texts = [as_name(cell) for _, cells in body if not is_blank(cell := cell_at(cells, place))]
            if texts and not any(re.search(r"\d", text) for text in texts):
                title = Title(title.text)
        fitting.append(title)
    return fitting


def _records(grid: Grid, body: list[NumberedRow], titles: Sequence[Title]) -> list[NumberedRow]:
    """The rows that have something in the table's own columns."""
    records = []
    others = []
    for number, cells in body:
        filled = (
            title for title, cell in zip(titles, cells, strict=False) if title.field and not is_blank(cell)
        )
        if any(filled):
            records.append((number, cells))
        elif any(
            t.text and not (is_remark(t.text) or is_blank(c)) for t, c in zip(titles, cells, strict=False)
        ):
            others.append((number, cells))
    warn_of_rows(grid.source, others, "not used, for want of anything in the table's own columns.")
    return records


def _warn_of_rows_above(grid: Grid, at: int, body: list[NumberedRow], used: list[int]) -> None:
    """Sorting a whole sheet can leave rows above its header, where they would pass for titles."""
    if not at or len(used) < 2:
        return
    below = [_texts(cells, used) for _, cells in body[:HEADER_ROWS]]
    alike = [row for row in grid.rows[:at] if any(_is_like(_texts(row[1], used), own) for own in below)]
    warn_of_rows(grid.source, alike, f"above the header in row {grid.rows[at][0]}, and so not used.")


def _texts(cells: Sequence[object], positions: list[int]) -> list[str]:
    return ["" if is_blank(cell := cell_at(cells, place)) else as_name(cell) for place in positions]


def _is_like(first: list[str], second: list[str]) -> bool:
    """Whether two rows fill the same cells, and share a name or differ only in a number somewhere."""
    pairs = [(a, b) for a, b in zip(first, second, strict=True) if a or b]
    is_filled_alike = len(pairs) > 1 and all(a and b for a, b in pairs) and not pairs[0][0].endswith(":")
    return is_filled_alike and any(re.sub(r"\d+", "0", a) == re.sub(r"\d+", "0", b) for a, b in pairs)


def _warn_of_strays(grid: Grid, body: list[NumberedRow], titles: Sequence[Title]) -> None:
    width = (
        None if grid.delimiter is None else len(titles)
    )  # in a CSV file, cells past the header are a fault
    known = {place for place, title in enumerate(titles) if title.name}
    strays: dict[int, tuple[int, object]] = {}  # the first of each column
    for number, cells in body:
        for place, cell in enumerate(cells[:width]):
            if place not in known and place not in strays and not is_blank(cell):
                strays[place] = (number, cell)
    if strays:
        (number, cell), *others = strays.values()
        more = f" Nor are the other columns without one, which begin {quoted(c for _, c in others)}."
        message = f"'{cell}' is in a column without a header, and is not used.{more if others else ''}"
        warn(Row(grid.source, number), None, message)


def _mark_long_rows(grid: Grid, body: list[NumberedRow], width: int, last_column: list[object]) -> None:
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
