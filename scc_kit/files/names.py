"""Mends names that a spreadsheet took for numbers, and warns of names that may be slips."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator

import pandas as pd

from scc_kit.core.cells import Row, Unreadable, as_name, is_blank, warn
from scc_kit.core.errors import nearest

Place = tuple[pd.DataFrame, str]  # a table and one of its columns

# For each kind of name: the columns that define it, and those that refer to it.
_USES = (
    ("machines.machine machines.stage", "routes.machine routes.stage casts.caster downtime.machine"),
    ("machines.machine machines.stage", "transport.from transport.to"),
    ("routes.route", "charges.route"),
    ("casts.cast", "charges.cast"),
    ("charges.cast orders.order", "setups.from setups.to"),
)
_FREE_NAMES = "machines.stage machines.line routes.resource charges.cast"  # nothing lists the valid ones
_WHOLE = re.compile(r"0*(\d+?)(?:[.,]0+)?")


def reconcile(tables: dict[str, pd.DataFrame]) -> None:
    """Gives a name one spelling across a plan's tables, in place."""

    def places(columns: str) -> list[Place]:
        pairs = (column.split(".") for column in columns.split())
        return [(tables[table], column) for table, column in pairs if table in tables]

    for defining, referring in _USES:
        _reconcile(places(defining), places(referring))
    if not any(_names(places("charges.route"))):  # each charge follows the route of its own name
        _reconcile(places("routes.route"), places("charges.charge"))
    for frame, column in places(_FREE_NAMES):
        _warn_of_lookalikes(frame, column)
    if {"machines", "routes"} <= tables.keys():
        _warn_of_idle_stages(tables["machines"], tables["routes"])
    for frame, column in places("machines.machine orders.order"):
        for label, name in list(_cells(frame, column))[-1:]:
            if name.lower().rstrip(":") in ("total", "totals", "sum"):
                warn(Row(frame.attrs["source"], label), column, f"'{name}' was read as one more {column}.")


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
    for label, name in _cells(frame, column) if by_value else ():
        whole = _WHOLE.fullmatch(name)
        if whole and len(matches := by_value[whole[1]]) == 1 and name != matches[0]:
            if not changes and re.split("[.,]", name)[0] != re.split("[.,]", matches[0])[0]:
                message = f"'{name}' was read as '{matches[0]}', since spreadsheets drop leading zeros."
                warn(Row(frame.attrs["source"], label), column, message)
            changes[name] = matches[0]
    _rename(frame, column, changes)


def _rename(frame: pd.DataFrame, column: str, changes: dict[str, str]) -> None:
    for label, name in _cells(frame, column) if changes else ():
        if name in changes:
            frame.at[label, column] = changes[name]


def _warn_of_lookalikes(frame: pd.DataFrame, column: str) -> None:
    first: dict[str, str] = {}
    for label, name in _cells(frame, column):
        if (other := first.setdefault(_looks(name), name)) != name:
            message = f"'{name}' and '{other}' are two different names. Did you mean '{other}'?"
            warn(Row(frame.attrs["source"], label), column, message)
            return


def _looks(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold().replace(" ", "").rstrip(".,;")


def _warn_of_idle_stages(machines: pd.DataFrame, routes: pd.DataFrame) -> None:
    """A slip in a machine's stage makes a new stage, and the machine would stand idle unnoticed."""
    used, named = set(_names([(routes, "stage")])), set(_names([(routes, "machine")]))
    machine = dict(_cells(machines, "machine"))
    for label, stage in _cells(machines, "stage"):
        unlike = [other for other in used if re.sub(r"\d", "", other) != re.sub(r"\d", "", stage)]
        is_idle = stage not in used and machine.get(label) not in named
        if is_idle and _looks(stage) not in map(_looks, used) and (hint := nearest(stage, sorted(unlike))):
            warn(Row(machines.attrs["source"], label), "stage", f"no route uses the stage '{stage}'.{hint}")


def _names(places: list[Place]) -> Iterator[str]:
    return (name for frame, column in places for _, name in _cells(frame, column))


def _cells(frame: pd.DataFrame, column: str) -> Iterator[tuple[int, str]]:
    if list(frame.columns).count(column) == 1:
        for label, cell in zip(frame.index.tolist(), frame[column].tolist(), strict=True):
            if not is_blank(cell) and not isinstance(cell, Unreadable):
                yield label, as_name(cell)
