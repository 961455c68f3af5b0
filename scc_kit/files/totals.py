"""Takes the rows of totals out of a plan's tables."""

import math
import re
from collections.abc import Mapping

import pandas as pd

from scc_kit.core.cells import Row, as_name, is_blank, warn
from scc_kit.core.schema import Table
from scc_kit.files.names import names_in

_WORD = (
    r"(?:grand |sub[- ]?|sous[- ]|running )?tota(?:l|ls|le|al|ux)|sum|summe|summa|suma|somme|soma"
    r"|average|avg|mean|count|overall|gesamt(?:summe|ergebnis)?|zwischensumme|insgesamt|razem|celkem|toplam"
    r"|итого?|всего|σ|∑|合计|合計|总计|総計|總計|小计|小計|합계|소계"
)
_LABEL = re.compile(rf"[\W_]*?(?:(?:{_WORD})(?:[\W_].*)?|.+[ _](?:sub)?(?:total|sum|ergebnis)\W*)")
# The columns by which a row belongs to the plan, and those that must then hold the same name.
_LINKS = {
    "machines": ("machine stage", "routes.machine routes.stage"),
    "routes": ("route", "charges.route charges.charge"),
    "charges": ("charge route", "routes.route"),
    "casts": ("cast", "charges.cast"),
    "setups": ("from", "charges.cast orders.order"),
    "transport": ("from", "machines.machine machines.stage"),
    "downtime": ("machine", "machines.machine"),
}


def is_total(cell: object) -> bool:
    """Whether a cell says 'Total', 'Grand total:', 'K1 Total', 'Summe' or the like."""
    return isinstance(cell, str) and bool(_LABEL.fullmatch(as_name(cell).lower()))


def drop_totals(tables: dict[str, pd.DataFrame], specs: Mapping[str, Table]) -> None:
    """Takes out each row with such a label that is no part of the plan, and says what was done."""
    for name, table in specs.items():  # orders and charges come before the tables that refer to them
        if (frame := tables.get(name)) is None or not frame.columns.is_unique:
            continue
        labels = _labels(frame)
        totals = [row for row in labels if not _is_record(tables, table, row, labels)]
        if totals:
            tables[name] = frame.drop(index=totals)
        for row, label in labels.items():
            noun = table.columns[0].name
            if row in totals:
                warn(Row(frame.attrs["source"], row), None, f"'{label}' is a row of totals, and is not used.")
            elif name in ("machines", "charges", "orders") and label == frame.at[row, noun]:
                warn(Row(frame.attrs["source"], row), noun, f"'{label}' was read as one more {noun}.")


def _labels(frame: pd.DataFrame) -> dict[int, str]:
    """The rows whose first filled cell is the label of a total."""
    filled = ((cell for cell in cells if not is_blank(cell)) for cells in frame.to_numpy().tolist())
    firsts = zip(frame.index.tolist(), (next(cells, None) for cells in filled), strict=True)
    labels = {row: str(cell) for row, cell in firsts if is_total(cell)}
    if {"step", "stage"} <= set(frame.columns):  # a route's own total has its label after the route's name
        seconds = (stage if is_blank(step) else step for step, stage in frame[["step", "stage"]].to_numpy())
        labels |= {row: str(cell) for row, cell in zip(frame.index, seconds, strict=True) if is_total(cell)}
    return labels


def _is_record(tables: Mapping[str, pd.DataFrame], table: Table, row: int, labels: Mapping[int, str]) -> bool:
    frame = tables[table.name]
    cells = frame.loc[[row]].iloc[0]
    if any(is_blank(cells.get(field.name)) for field in table.columns if field.required):
        return False
    if is_total(cells.get("step")):
        return False
    if table.name == "orders":
        return not _adds_up(frame, row, labels)
    if table.name not in _LINKS:
        return True
    own, others = _LINKS[table.name]
    if table.name == "routes" and labels[row] in names_in(tables, "charges.charge"):
        others = "charges.route"  # a charge of this name is a total too
    return not names_in(tables, others).isdisjoint(as_name(cells.get(column)) for column in own.split())


def _adds_up(orders: pd.DataFrame, row: int, labels: Mapping[int, str]) -> bool:
    """Whether the row's time is the sum of the others, or of those since the total before it."""
    times = pd.to_numeric(orders["electrolysis_time"].map(str), errors="coerce")
    others = times.drop(index=list(labels))
    previous = max((other for other in labels if other < row), default=0)
    sums = (others.sum(), others.loc[previous:row].sum())
    return any(math.isclose(times[row], total, abs_tol=1e-6) for total in sums)
