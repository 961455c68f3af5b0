"""Turns the raw cells of a file's tables into numbers and times."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import date, datetime

import pandas as pd

from scc_kit.core.cells import Setting, Unreadable, as_name, is_blank
from scc_kit.core.clock import SECONDS_IN
from scc_kit.core.errors import Problem
from scc_kit.core.moments import ClockTime, parse_moment
from scc_kit.core.schema import SETTINGS, SETTINGS_TABLE, Field, Table
from scc_kit.files import doubts
from scc_kit.files.grid import key
from scc_kit.files.notations import is_time_unit, notation_of, read_times
from scc_kit.files.numbers import Numbers
from scc_kit.files.sheet_times import SheetTime, dated

__all__ = ["dated", "is_time_unit", "read_plan_values", "read_settings", "read_values", "with_start"]

_NUMERIC = ("time", "number", "whole")


def with_start(settings: pd.DataFrame, start: Setting) -> pd.DataFrame:
    """The raw settings, with this `start` in place of the file's. None leaves them as they are."""
    if start is None or settings.attrs["problem"] or (len(settings) and not _has_columns(settings)):
        return settings
    own = settings.reindex(columns=SETTINGS_TABLE.column_names)
    kept = own[[key(name) != "start" for name in own["setting"]]] if len(own) else own
    rows = [*kept.to_numpy().tolist(), ["start", start]]
    changed = pd.DataFrame(rows, pd.Index([*kept.index, None], dtype=object), own.columns, dtype=object)
    changed.attrs = settings.attrs
    return changed


def _has_columns(settings: pd.DataFrame) -> bool:
    return [list(settings.columns).count(column) for column in ("setting", "value")] == [1, 1]


def read_settings(settings: pd.DataFrame) -> dict[str, str]:
    """Spells the settings' names and numbers in the standard way, in place. Returns their values as text."""
    if not _has_columns(settings):
        return {}
    fields = {key(name): field for own in SETTINGS.values() for name, field in own.items()}
    numbers = Numbers(settings["value"], settings.attrs["delimiter"], "")
    names = settings["setting"].tolist()
    values = settings["value"].tolist()
    given = {}
    for at, name in enumerate(names):
        if field := fields.get(key(name)):
            if field.name == "kind" and key(values[at]) == "aluminum":
                values[at] = "aluminium"
            names[at] = field.name
            values[at] = _cell(values[at], field, numbers, settings.attrs["units"].get(field.name))
            if not is_blank(values[at]):
                given[field.name] = as_name(values[at])
    _put(settings, "setting", names)
    _put(settings, "value", values)
    return given


def read_plan_values(
    tables: Mapping[str, pd.DataFrame],
    specs: Mapping[str, Table],
    settings: pd.DataFrame,
    given: Mapping[str, str],
) -> None:
    """Reads the numbers and times of all a plan's tables, in place, and warns of those in doubt."""
    time_unit = given.get("time_unit", "minutes")
    columns = [own for name, frame in tables.items() for own in read_values(frame, specs[name], time_unit)]
    moments = [column for column in columns if column.field.moment]
    doubted = [column for column in moments if doubts.warn_of_column(column)]
    if not doubted:
        doubts.warn_of_clock_numbers(moments, _time_of_day(given.get("start")))
    if "start" not in given:
        doubts.warn_of_midnight(moments)


def _time_of_day(start: str | None) -> ClockTime | None:
    with suppress(ValueError):
        moment = parse_moment(start, day_first=True)
        if isinstance(moment, date):
            moment = parse_moment(moment.time()) if isinstance(moment, datetime) else ClockTime(0)
        return moment if isinstance(moment, ClockTime) else None
    return None


def read_values(frame: pd.DataFrame, table: Table, time_unit: str) -> list[doubts.TimeColumn]:
    """Reads the cells of one table, in place, and warns of durations in doubt. Returns its time columns."""
    titles = list(frame.columns)
    fields = [field for field in table.columns if titles.count(field.name) == 1]
    numeric = (cell for field in fields if field.kind in _NUMERIC for cell in frame[field.name].tolist())
    numbers = Numbers(numeric, frame.attrs["delimiter"], time_unit)
    columns = []
    for field in fields:
        unit = frame.attrs["units"].get(field.name)
        cells = frame[field.name].tolist()
        if unit in SECONDS_IN and SECONDS_IN[unit] != numbers.unit_seconds:
            message = f"this column is in {unit}, but the plan's time_unit is {time_unit}. Make them agree."
            frame.attrs["problem"] = Problem(
                frame.attrs["source"], frame.attrs["header_row"], field.name, message
            )
            return []
        if field.kind != "time":
            _put(frame, field.name, [_cell(cell, field, numbers, unit) for cell in cells])
            continue
        times = read_times(cells, numbers, notation_of(unit), field.moment)
        _put(frame, field.name, [own.value if field.moment else _undated(own.value) for own in times])
        labels = frame.index.tolist()
        columns.append(
            doubts.TimeColumn(frame.attrs["source"], table.name, field, unit, time_unit, labels, times)
        )
        if not field.moment:
            doubts.warn_of_column(columns[-1])
    for at in (at for at, title in enumerate(titles) if title not in table.column_names):
        own = [cell.plain if isinstance(cell, SheetTime) else cell for cell in frame.iloc[:, at].tolist()]
        frame.isetitem(at, pd.Series(own, index=frame.index, dtype=object))
    return columns


def _cell(cell: object, field: Field, numbers: Numbers, unit: str | None) -> object:
    """A cell of any kind but `time`."""
    if field.kind == "date":
        if isinstance(cell, SheetTime):
            return cell.text
        value = read_times([cell], numbers, notation_of(unit), is_moment=True)[0].value
        return value if notation_of(unit) else cell
    if field.kind in _NUMERIC:
        cell = numbers.read(cell.length if isinstance(cell, SheetTime) else cell, False)
    return _undated(cell)


def _undated(cell: object) -> object:
    if isinstance(cell, date):
        advice = "Format a name as text, and a number or a duration as a number."
        return Unreadable(f"the spreadsheet holds the date {cell:%Y-%m-%d} here. {advice}")
    return cell


def _put(frame: pd.DataFrame, column: str, cells: list[object]) -> None:
    frame[column] = pd.Series(cells, index=frame.index, dtype=object)
