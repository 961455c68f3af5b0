"""Turns the raw cells of a file's tables into numbers and times."""

import datetime
import re
from collections.abc import Mapping

import pandas as pd

from scc_kit.core.cells import Row, Unreadable, as_name, is_blank, warn
from scc_kit.core.errors import Problem
from scc_kit.core.schema import SETTINGS, Table
from scc_kit.files.grid import key
from scc_kit.files.numbers import SECONDS_IN, Numbers

_DURATIONS = ("time", "min_time", "max_time", "setup", "max_sojourn")


def is_time_unit(text: str) -> bool:
    """Whether a header's bracket, or a cell in a row of units, says how times are written."""
    return text in SECONDS_IN


def dated(value: datetime.date | datetime.time | datetime.timedelta, number_format: str) -> object:
    """A workbook's cell that is formatted as a date or a time."""
    from openpyxl.utils.datetime import to_excel

    if isinstance(value, datetime.time) or (isinstance(value, datetime.datetime) and value.year == 1900):
        return datetime.timedelta(days=to_excel(value))  # a duration of a day or more shows as a date in 1900
    if isinstance(value, datetime.date):
        return Unreadable(
            f"the spreadsheet holds the date {value:%Y-%m-%d} here. "
            "Format a name as text, and give a time as a number from the start of the plan."
        )
    return value


def read_settings(settings: pd.DataFrame) -> dict[str, str]:
    """Spells the settings' names and numbers in the standard way, in place. Returns their values as text."""
    if [list(settings.columns).count(column) for column in ("setting", "value")] != [1, 1]:
        return {}
    fields = {key(name): field for own in SETTINGS.values() for name, field in own.items()}
    numbers = Numbers(settings["value"], settings.attrs["delimiter"], "")
    given = {}
    for label, name, value in zip(settings.index, settings["setting"], settings["value"], strict=True):
        if field := fields.get(key(name)):
            if field.name == "kind" and key(value) == "aluminum":
                value = "aluminium"
            settings.at[label, "setting"] = field.name
            settings.at[label, "value"] = value if field.kind == "name" else numbers.read(value, False)
            if not is_blank(value):
                given[field.name] = as_name(value)
    return given


def read_plan_values(
    tables: Mapping[str, pd.DataFrame],
    specs: Mapping[str, Table],
    settings: pd.DataFrame,
    given: Mapping[str, str],
) -> None:
    """Reads the numbers and times of all a plan's tables, in place."""
    for name, frame in tables.items():
        read_values(frame, specs[name], given.get("time_unit", "minutes"))


def read_values(frame: pd.DataFrame, table: Table, time_unit: str) -> None:
    """Reads the numbers and times of one table, in place."""
    source, titles = frame.attrs["source"], list(frame.columns)
    kinds = {f.name: f.kind for f in table.columns if f.kind in ("time", "number", "whole")}
    columns = {name: frame[name].tolist() for name in kinds if titles.count(name) == 1}
    numbers = Numbers((cell for own in columns.values() for cell in own), frame.attrs["delimiter"], time_unit)
    for name, cells in columns.items():
        unit = frame.attrs["units"].get(name)
        if unit in SECONDS_IN and SECONDS_IN[unit] != numbers.unit_seconds:
            message = f"this column is in {unit}, but the plan's time_unit is {time_unit}. Make them agree."
            frame.attrs["problem"] = Problem(source, frame.attrs["header_row"], name, message)
            return
        if name in _DURATIONS and numbers.unit_seconds == 60:
            _warn_of_long_clock_time(frame, name)
        read = [numbers.read(cell, kinds[name] == "time") for cell in cells]
        frame[name] = pd.Series(read, index=frame.index, dtype=object)


def _warn_of_long_clock_time(frame: pd.DataFrame, column: str) -> None:
    for number, cell in zip(frame.index.tolist(), frame[column].tolist(), strict=True):
        hours = int(cell.total_seconds() / 3600) if hasattr(cell, "total_seconds") else 0
        if isinstance(cell, str) and (clock := re.match(r"\s*(\d{1,6}):\d\d", cell)):
            hours = int(clock[1])
        if hours >= 10:
            message = f"this time was read as {hours} hours. For {hours} minutes, write a plain number."
            warn(Row(frame.attrs["source"], number), column, message)
            return
