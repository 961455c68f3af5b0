"""Mends names that a spreadsheet took for numbers, and looks up the names in a plan's tables."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

import pandas as pd

from scc_kit.core.cells import Row, Unreadable, as_name, is_blank, warn

Place = tuple[pd.DataFrame, str]  # a table and one of its columns

# For each kind of name: the columns that define it, and those that refer to it.
_USES = (
    ("machines.machine machines.stage", "routes.machine routes.stage casts.caster downtime.machine"),
    ("machines.machine machines.stage", "transport.from transport.to"),
    ("routes.route", "charges.route"),
    ("casts.cast", "charges.cast"),
    ("charges.cast orders.order", "setups.from setups.to"),
)
_WHOLE = re.compile(r"0*(\d+?)(?:[.,]0+)?")


def reconcile(tables: dict[str, pd.DataFrame]) -> None:
    """Gives a name one spelling across a plan's tables, in place."""
    for defining, referring in _USES:
        _reconcile(places(tables, defining), places(tables, referring))
    if not names_in(tables, "charges.route"):  # each charge follows the route of its own name
        _reconcile(places(tables, "routes.route"), places(tables, "charges.charge"))


def _reconcile(defining: list[Place], referring: list[Place]) -> None:
    defined, used = set(_names(defining)), set(_names(referring))
    floats = {name: re.split("[.,]", name)[0] for name in defined if _WHOLE.fullmatch(name)}
    plain = {name: short for name, short in floats.items() if short in used - defined}
    for frame, column in defining + referring:
        _rename(frame, column, plain)
    for frame, column in referring:
        respell(frame, column, {plain.get(name, name) for name in defined})


def respell(frame: pd.DataFrame, column: str, known: Iterable[str]) -> None:
    """Reads an unknown 7 or 7.0 as the one known name with that value, such as 007."""
    by_value: dict[str, list[str]] = defaultdict(list)
    for name in known:
        if whole := _WHOLE.fullmatch(name):
            by_value[whole[1]].append(name)
    changes: dict[str, str] = {}
    for label, name in cells_of(frame, column) if by_value else ():
        whole = _WHOLE.fullmatch(name)
        if whole and len(matches := by_value[whole[1]]) == 1 and name != matches[0]:
            if not changes and re.split("[.,]", name)[0] != re.split("[.,]", matches[0])[0]:
                message = f"'{name}' was read as '{matches[0]}', since spreadsheets drop leading zeros."
                warn(Row(frame.attrs["source"], label), column, message)
            changes[name] = matches[0]
    _rename(frame, column, changes)


def _rename(frame: pd.DataFrame, column: str, changes: dict[str, str]) -> None:
    if changes and any(name in changes for _, name in cells_of(frame, column)):
        cells = [cell if is_blank(cell) else changes.get(as_name(cell), cell) for cell in frame[column]]
        frame[column] = pd.Series(cells, frame.index, dtype=object)


def places(tables: Mapping[str, pd.DataFrame], columns: str) -> list[Place]:
    """Those of the columns, written as in 'charges.cast casts.cast', whose tables are there."""
    pairs = (column.split(".") for column in columns.split())
    return [(tables[table], column) for table, column in pairs if table in tables]


def names_in(tables: Mapping[str, pd.DataFrame], columns: str) -> set[str]:
    return set(_names(places(tables, columns)))


def stages_of(tables: Mapping[str, pd.DataFrame]) -> dict[str, str]:
    """Each machine's stage, in row order."""
    machines = tables.get("machines", pd.DataFrame())
    stages = dict(cells_of(machines, "stage"))
    return {name: stages[label] for label, name in cells_of(machines, "machine") if label in stages}


def _names(columns: list[Place]) -> Iterator[str]:
    return (name for frame, column in columns for _, name in cells_of(frame, column))


def cells_of(frame: pd.DataFrame, column: str) -> Iterator[tuple[int, str]]:
    """The row and the name of each cell that holds one."""
    if list(frame.columns).count(column) == 1:
        for label, cell in zip(frame.index.tolist(), frame[column].tolist(), strict=True):
            if not is_blank(cell) and not isinstance(cell, Unreadable):
                yield label, as_name(cell)
