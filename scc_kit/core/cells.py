"""Turns DataFrames into typed rows, and collects every fault with its place."""

import math
import re
import unicodedata
import warnings
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from typing import Any, TypeAlias

import pandas as pd

from scc_kit.core.errors import PlanError, PlanWarning, Problem, nearest
from scc_kit.core.moments import TypedTime, has_date, looks_like_moment, unix_time
from scc_kit.core.schema import FORMAT_VERSION, MAX_NAME, MAX_NUMBER, SETTINGS_TABLE, Field, Table

TableData: TypeAlias = pd.DataFrame | Sequence[Mapping[str, object]] | Mapping[str, object]  # rows or columns
Setting = str | float | datetime | time | None

_YES = ("yes", "y", "true", "x", "1", "1.0", "ja", "wahr", "oui", "vrai", "si", "sí", "verdadero")
_NO = ("no", "n", "false", "0", "0.0", "nein", "falsch", "non", "faux", "falso")
_FLAGS = dict.fromkeys(_YES, True) | dict.fromkeys(_NO, False)
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff]")
_REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks", "meaning", "name")
_OTHER_WORDS = {
    "sequence": "cast",
    "grade": "route",
    "tonnes": "weight",
    "mass": "weight",
}
_SUGGESTIONS = 50  # finding the nearest name is slow, and nobody reads thousands of them


class Row(dict[str, Any]):
    """A table row that remembers where it came from. A cell that could not be read is None."""

    typed: Mapping[str, Any] = {}  # by column: its moments that are not plain numbers, for core.placing

    def __init__(self, source: str, label: Hashable | None = None) -> None:
        self.source, self.label = source, label
        self.faulty: set[str | None] = set()  # columns

    @property
    def broken(self) -> bool:
        return bool(self.faulty)


@dataclass(frozen=True)
class Unreadable:
    """Stands for a cell of a file that has no certain value, so that it is reported with the other faults."""

    cause: str
    shown: object = None  # what to pass on, where the cell is not used


def is_blank(cell: object) -> bool:
    if isinstance(cell, str):
        return not as_name(cell)
    return cell is None or cell is pd.NA or cell is pd.NaT or (isinstance(cell, float) and math.isnan(cell))


def as_name(cell: object) -> str:
    """Names are text. A numeric column with blanks holds 7 as 7.0, which still names '7'."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    name = str(cell)
    if not (name.isascii() and name.isprintable()):  # names that look the same are the same
        name = unicodedata.normalize("NFC", re.sub(r"\r\n|\s", " ", _INVISIBLE.sub("", name)))
    return name.strip()


def convert(cell: Any, field: Field, signed: bool = False) -> Any:
    """The typed value of a cell that is not blank. Raises ValueError with the cause."""
    if isinstance(cell, Unreadable) and field.kind != "date":
        raise ValueError(cell.cause)
    if field.kind == "name":
        name = as_name(cell)
        if len(name) > MAX_NAME:
            raise ValueError(f"'{name[:20]}...' is longer than the limit of {MAX_NAME} characters.")
        if not name.isprintable() and re.search("[\x00-\x1f\ud800-\udfff\ufffd-\uffff]", name):
            raise ValueError(f"{name!r} holds a control character or a damaged one. Type the name again.")
        if field.choices and name.lower() not in field.choices:
            raise ValueError(f"'{name}' is not one of: {', '.join(field.choices)}.")
        return name.lower() if field.choices else name
    if field.kind == "date":
        return cell  # how to read it may depend on the other dates
    if field.kind == "flag":
        if (flag := _FLAGS.get(as_name(cell).lower())) is None:
            raise ValueError(f"'{cell}' is not yes or no.")
        return flag
    try:
        number = math.nan if isinstance(cell, bool) or "_" in str(cell) else float(cell)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number):
        if has_date(cell):
            belongs = "a duration" if field.kind == "time" else "a number"
            raise ValueError(f"'{cell}' is a date, but {belongs} belongs here.")
        raise ValueError(f"'{cell}' is not a number.")
    if number < 0 and not signed:
        raise ValueError(f"{number:g} is negative.")
    if abs(number) > MAX_NUMBER:
        raise ValueError(f"{number:g} is above the limit of {MAX_NUMBER:,.0f}. Use a larger unit.")
    if field.kind == "whole" and not number.is_integer():
        raise ValueError(f"{number:g} is not a whole number.")
    return int(number) if field.kind == "whole" else number


class Reader:
    """Reads the tables of one plan, so that all their faults are reported together.

    A DataFrame's index labels its rows in messages, and `attrs["source"]` names its file or sheet.
    `attrs["problem"]` says why that file or sheet could not be read. With `attrs["listed"]`, its unused
    columns were warned of already.
    """

    def __init__(self) -> None:
        self.problems: list[Problem] = []
        self.unreadable: set[str] = set()
        self.setting_rows: dict[str, Row] = {}

    def fault(self, row: Row, column: str | None, message: str) -> None:
        row.faulty.add(column)
        self.problems.append(Problem(row.source, row.label, column, message))

    def finish(self) -> None:
        if self.problems:
            rank = list(dict.fromkeys(problem.table for problem in self.problems)).index
            self.problems.sort(key=lambda p: (rank(p.table), p.row if isinstance(p.row, int) else -1))
            raise PlanError(self.problems)

    def rows(self, table: Table, data: TableData | None, signed: bool = False) -> list[Row]:
        """The typed rows of `data`: a DataFrame, or anything that makes one."""
        frame = data if isinstance(data, pd.DataFrame) else pd.DataFrame(data)
        whole = Row(frame.attrs.get("source", table.name))
        if problem := frame.attrs.get("problem"):
            self.problems.append(problem)
            self.unreadable.add(table.name)
            return []
        if not len(frame) and not table.required:
            return []
        if not self._has_columns(table, frame, whole):
            self.unreadable.add(table.name)
            return []
        rows = [Row(whole.source, label) for label in frame.index.tolist()]
        for field in table.columns:
            cells = frame[field.name].tolist() if field.name in frame else [None] * len(rows)
            for row, cell in zip(rows, cells, strict=True):
                is_value = table is SETTINGS_TABLE and field.name == "value"  # typed later, by its setting
                if field.moment and _is_on_a_clock(cell):
                    row.typed = {**row.typed, field.name: cell}
                    row[field.name] = None
                else:
                    row[field.name] = cell if is_value else self._cell(row, field.name, cell, field, signed)
        return rows

    def settings(self, fields: Mapping[str, Field], data: TableData | None) -> dict[str, Any]:
        """Every setting's value, from a mapping or a (setting, value) table."""
        if isinstance(data, Mapping):
            data = pd.DataFrame(list(data.items()), columns=["setting", "value"], index=[None] * len(data))
        self.setting_rows = self.unique(self.rows(SETTINGS_TABLE, data), "setting")
        for name, row in self.setting_rows.items():
            if name not in fields:
                hint = did_you_mean(name, fields)
                warn(row, "setting", f"'{name}' is not a setting, and is not used.{hint}")
        values: dict[str, Any] = {}
        for name, field in fields.items():
            row = self.setting_rows.setdefault(name, Row("settings"))
            values[name] = field.default
            if "settings" not in self.unreadable:
                values[name] = self._cell(row, "value", row.get("value"), field, prefix=f"{name}: ")
        if values["format"] not in (None, *range(1, FORMAT_VERSION + 1)):
            message = f"format {values['format']} is not format 1 or {FORMAT_VERSION}, which this kit reads."
            advice = " The plan needs a newer scc_kit." if values["format"] > FORMAT_VERSION else ""
            self.problems.clear()  # the other faults may be features of that format
            self.fault(self.setting_rows["format"], "value", message + advice)
            self.finish()
        return values

    def unique(self, rows: Iterable[Row], *columns: str) -> dict[Any, Row]:
        """The rows by their key, with a fault for each repeated one."""
        found: dict[Any, Row] = {}
        for row in rows:
            parts = tuple(row[column] for column in columns)
            key = parts if len(parts) > 1 else parts[0]
            if key in found:
                message = f"'{' to '.join(parts)}' is repeated from row {found[key].label}."
                self.fault(row, columns[-1], message)
            elif None not in parts:
                found[key] = row
        return found

    def known(self, row: Row, column: str, names: Collection[str], table: str, noun: str) -> bool:
        """Whether the cell holds one of `names`. Any other name is a fault."""
        name = row[column]
        if name is not None and name not in names and table not in self.unreadable:
            hint = nearest(name, names) if len(self.problems) < _SUGGESTIONS else ""
            self.fault(row, column, f"there is no {noun} '{name}' in {table}.{hint}")
        return name in names

    def pairs(self, rows: list[Row], names: Collection[str], table: str, noun: str) -> dict[Any, float]:
        """The times of a (from, to, time) table."""
        for row in rows:
            self.known(row, "from", names, table, noun)
            self.known(row, "to", names, table, noun)
        return {pair: row["time"] for pair, row in self.unique(rows, "from", "to").items()}

    def _cell(
        self, row: Row, column: str, cell: Any, field: Field, signed: bool = False, prefix: str = ""
    ) -> Any:
        if is_blank(cell):
            if field.required:
                self.fault(row, column, f"{prefix}a value is missing.")
            return field.default
        try:
            return convert(cell, field, signed)
        except ValueError as error:
            self.fault(row, column, f"{prefix}{error}")
            return None

    def _has_columns(self, table: Table, frame: pd.DataFrame, whole: Row) -> bool:
        if not len(frame):
            self.fault(whole, None, "this table is needed, but is missing or has no rows.")
            return False
        extra = [str(column) for column in frame.columns if column not in table.column_names]
        for field in table.columns:
            if field.name not in frame and field.required:
                self.fault(whole, field.name, f"this column is missing.{did_you_mean(field.name, extra)}")
            elif list(frame.columns).count(field.name) > 1:
                self.fault(whole, field.name, "this column appears twice.")
        absent = [field.name for field in table.columns if field.name not in frame and not field.required]
        for column in [] if frame.attrs.get("listed") else extra:
            if column.lower() not in _REMARKS and (hint := did_you_mean(column, absent)):
                warn(whole, column, f"this column is not used.{hint}")
        return not whole.broken


def _is_on_a_clock(cell: object) -> bool:
    if isinstance(cell, float | int) or is_blank(cell):
        return unix_time(cell) is not None
    return isinstance(cell, TypedTime | timedelta) or looks_like_moment(cell) or unix_time(cell) is not None


def did_you_mean(word: str, known: Collection[str]) -> str:
    """Like `nearest`, but 'Due date' also suggests 'due', and 'sequence' suggests 'cast'."""
    parts = [_OTHER_WORDS.get(part, part) for part in re.findall(r"[^\W_]+", word.lower())]
    sharing = (name for name in known if name in parts or [name.lower().split("_")[0]] == parts)
    return nearest(word, known) or next((f" Did you mean '{name}'?" for name in sharing), "")


def warn(row: Row, column: str | None, message: str) -> None:
    warnings.warn(str(Problem(row.source, row.label, column, message)), PlanWarning, stacklevel=2)


def as_frame(table: Table, rows: Sequence[Mapping[str, object]]) -> pd.DataFrame:
    """Typed rows as a DataFrame with every column of the table. A blank is None or NaN."""
    dtypes = {"name": object, "flag": bool, "time": float, "number": float, "whole": int}
    return pd.DataFrame(
        {f.name: pd.Series([row[f.name] for row in rows], dtype=dtypes[f.kind]) for f in table.columns}
    )
