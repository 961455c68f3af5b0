"""Saves plans and schedules."""

from collections.abc import Mapping
from datetime import datetime, time, timedelta
from pathlib import Path

import pandas as pd

from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.core.base_plan import Stamp
from scc_kit.core.check import AnyPlan
from scc_kit.core.clock import NO_CLOCK, Clock, as_text
from scc_kit.core.placing import JUST_BEFORE
from scc_kit.core.plan import Plan
from scc_kit.core.report import entries
from scc_kit.core.result import Result
from scc_kit.core.schema import CLOCK_COLUMNS, SCHEDULE_COLUMNS, SETTINGS, TABLES, Table
from scc_kit.files import text
from scc_kit.files.grid import key
from scc_kit.files.handover import handover_workbook
from scc_kit.files.plans import ALL_TABLES, files_in
from scc_kit.files.stamp import stamp_sheets, with_stamp
from scc_kit.files.writing import csv_bytes, workbook_bytes, write_folder, write_whole

SCHEDULE_SUFFIXES = (".csv", ".xlsx")


def save(item: AnyPlan | Result | pd.DataFrame, path: str | Path, plan: AnyPlan | None = None) -> None:
    """Writes a plan or a schedule, whole or not at all.

    Args:
        item: A plan, a result or a schedule table.
        path: For a plan, an .xlsx file or a folder for CSV files. For a schedule, a .csv file, or an .xlsx
            file that also gets a summary, and lists by machine and by heat to print.
        plan: The schedule's plan. It adds the verdict, the warnings, grades and due times to a workbook.
            With `start`, a schedule also gets start_at and end_at. A result needs no plan for that.
            The result of `replan` is saved with its own plan.
    """
    path = Path(path).expanduser()
    suffix = path.suffix.lower()
    if isinstance(item, Result):
        plan = getattr(item, "plan", plan)
    if isinstance(item, Plan | AluminiumPlan):
        if suffix == ".xlsx":
            write_whole(path, plan_workbook(item))
        elif path.is_file() or suffix in (*text.SUFFIXES, ".xls", ".xlsm", ".ods", ".json"):
            advice = f"Save it as an .xlsx file or a folder, not as {path}."
            raise ValueError(f"A plan has several tables. {advice}")
        else:
            _save_folder(item, path)
    elif not isinstance(item, Result | pd.DataFrame):
        raise TypeError(f"Expected a plan, a result or a schedule to save, not a {type(item).__name__}.")
    elif suffix not in SCHEDULE_SUFFIXES:
        raise ValueError(f"A schedule is saved as a .csv or .xlsx file, not as {path}.")
    elif suffix == ".csv":
        write_whole(path, schedule_csv(path.name, item, plan))
    else:
        write_whole(path, schedule_workbook(item, plan))


def saved_schedule(item: Result | pd.DataFrame, plan: AnyPlan | None) -> pd.DataFrame:
    """The table that is saved and read back: the schedule, its clock times and its stamp."""
    table = _schedule(item, plan)
    if (clock := _clock(item, plan)).start is not None:
        for column, clock_column in CLOCK_COLUMNS.items():
            table[clock_column] = pd.Series(map(clock.cell, table[column]), dtype=object)
    return with_stamp(table, _stamp(item, plan))


def _schedule(item: Result | pd.DataFrame, plan: AnyPlan | None) -> pd.DataFrame:
    if isinstance(item, Result) and item.schedule.empty:
        raise ValueError(f"There is no schedule to save: the result's status is {item.status}.")
    schedule = item.schedule if isinstance(item, Result) else item
    return pd.DataFrame(entries(schedule, _clock(item, plan)), columns=SCHEDULE_COLUMNS)


def _clock(item: Result | pd.DataFrame, plan: AnyPlan | None) -> Clock:
    schedule = item.schedule if isinstance(item, Result) else item
    return schedule.attrs.get("clock", NO_CLOCK) if plan is None else plan.clock


def _stamp(item: Result | pd.DataFrame, plan: AnyPlan | None) -> Stamp | None:
    schedule = item.schedule if isinstance(item, Result) else item
    return schedule.attrs.get("stamp") or (plan.stamp if plan else None)


def schedule_csv(name: str, item: Result | pd.DataFrame, plan: AnyPlan | None) -> bytes:
    return _csv(name, saved_schedule(item, plan))


def schedule_workbook(item: Result | pd.DataFrame, plan: AnyPlan | None) -> bytes:
    result = item if isinstance(item, Result) else None
    saved = saved_schedule(item, plan)
    return handover_workbook(saved, _schedule(item, plan), result, plan, _clock(item, plan))


def plan_workbook(plan: AnyPlan, first_sheets: Mapping[str, pd.DataFrame] | None = None) -> bytes:
    """Every table with every column, so that there is a place for whatever the user wants to add."""
    settings = _settings(plan)
    settings["meaning"] = [SETTINGS[plan.kind][name].meaning for name in settings["setting"]]
    sheets = {**(first_sheets or {}), **_tables(plan), "settings": settings, **stamp_sheets(plan.stamp)}
    return workbook_bytes(sheets, ALL_TABLES | TABLES[plan.kind])


def _tables(plan: AnyPlan) -> dict[str, pd.DataFrame]:
    """The plan's tables and own columns, with moments on the clock, and a flag blank where it is no."""
    tables = plan.tables
    for name, frame in tables.items():
        if plan.start is not None:
            _put_on_the_clock(frame, TABLES[plan.kind][name], plan.clock)
        for column in frame.select_dtypes(bool):
            frame[column] = ["yes" if flag else None for flag in frame[column]]
    if plan.settings["format"] == 1:  # release 1.0 opens the file, and would ignore what is typed here
        tables[plan.work] = tables[plan.work].drop(columns="release", errors="ignore")
    tables[plan.work] = tables[plan.work].join(plan.own_columns.reset_index(drop=True))
    return tables


def _put_on_the_clock(frame: pd.DataFrame, table: Table, clock: Clock) -> None:
    durations = frame["end"] - frame["start"] if "end" in frame else None
    for field in (field for field in table.columns if field.moment):
        offsets = (None if pd.isna(own) or own == field.default else own for own in frame[field.name])
        lengths = durations if durations is not None and field.name == "end" else [None] * len(frame)
        cells = [_moment(offset, length, clock) for offset, length in zip(offsets, lengths, strict=True)]
        frame[field.name] = pd.Series(cells, dtype=object)


def _moment(offset: float | None, length: float | None, clock: Clock) -> datetime | time | str | float | None:
    """A moment as a planner reads it, or as its offset where only that is exact.

    A bare clock time gets its day where reading it back would be in doubt: late in the first 24 hours, or at
    the end of a downtime without `length`.
    """
    if offset is None or (cell := clock.cell(offset)) is None:
        return offset
    moment = clock.at(offset)
    if clock.offset(clock.in_full(moment)) != offset:
        return offset
    is_in_doubt = length == 0 or moment >= clock.origin + timedelta(days=1) - JUST_BEFORE
    return clock.in_full(moment) if isinstance(cell, time) and is_in_doubt else cell


def _settings(plan: AnyPlan) -> pd.DataFrame:
    settings = plan.settings
    if settings["format"] == 1:
        del settings["start"]  # release 1.0 would warn of it
    return pd.DataFrame(settings.items(), columns=["setting", "value"], dtype=object)


def _csv(name: str, frame: pd.DataFrame) -> bytes:
    texts = {
        title: pd.Series(
            [as_text(own) if isinstance(own, datetime | time) else own for own in cells], dtype=object
        )
        for title, cells in frame.items()
    }
    return csv_bytes(name, pd.DataFrame(texts))


def _save_folder(plan: AnyPlan, folder: Path) -> None:
    tables = {name: frame.dropna(axis=1, how="all") for name, frame in _tables(plan).items() if len(frame)}
    tables["settings"] = _settings(plan).dropna()
    files = {f"{name}.csv": _csv(f"{name}.csv", frame) for name, frame in tables.items()}
    # A table left from an earlier plan would silently become part of this one.
    earlier = filter(Path.is_file, files_in(folder, text.SUFFIXES))
    write_folder(folder, files, [own for own in earlier if key(own.stem) in (*TABLES[plan.kind], "settings")])
