"""Saves plans and schedules."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.core.base_plan import Stamp
from scc_kit.core.check import AnyPlan
from scc_kit.core.plan import Plan
from scc_kit.core.report import entries
from scc_kit.core.result import Result
from scc_kit.core.schema import SCHEDULE_COLUMNS, SCHEDULE_TABLE, SETTINGS, TABLES
from scc_kit.files import text
from scc_kit.files.grid import key
from scc_kit.files.plans import ALL_TABLES, files_in
from scc_kit.files.stamp import stamp_sheets, with_stamp
from scc_kit.files.summary import busy_times, summary
from scc_kit.files.writing import csv_bytes, workbook_bytes, write_folder, write_whole

SCHEDULE_SUFFIXES = (".csv", ".xlsx")


def save(item: AnyPlan | Result | pd.DataFrame, path: str | Path, plan: AnyPlan | None = None) -> None:
    """Writes a plan or a schedule, whole or not at all.

    Args:
        item: A plan, a result or a schedule table.
        path: For a plan, an .xlsx file or a folder for CSV files. For a schedule, a .csv file, or an .xlsx
            file that also gets a summary.
        plan: The schedule's plan. It adds the checker's verdict and the machines' loads to a workbook.
    """
    path = Path(path).expanduser()
    suffix = path.suffix.lower()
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
        write_whole(path, csv_bytes(path.name, with_stamp(_schedule(item), _stamp(item, plan))))
    else:
        write_whole(path, schedule_workbook(item, plan))


def _schedule(item: Result | pd.DataFrame) -> pd.DataFrame:
    if isinstance(item, Result) and item.schedule.empty:
        raise ValueError(f"There is no schedule to save: the result's status is {item.status}.")
    schedule = item.schedule if isinstance(item, Result) else item
    return pd.DataFrame(entries(schedule), columns=SCHEDULE_COLUMNS)


def _stamp(item: Result | pd.DataFrame, plan: AnyPlan | None) -> Stamp | None:
    schedule = item.schedule if isinstance(item, Result) else item
    return schedule.attrs.get("stamp") or (plan.stamp if plan else None)


def schedule_workbook(item: Result | pd.DataFrame, plan: AnyPlan | None) -> bytes:
    schedule = _schedule(item)
    sheets = {
        "schedule": with_stamp(schedule, _stamp(item, plan)),
        "summary": summary(schedule, item if isinstance(item, Result) else None, plan),
    }
    if plan is not None:
        sheets["load"] = busy_times(plan, schedule).round({"share of makespan": 3})
    return workbook_bytes(sheets, {"schedule": SCHEDULE_TABLE})


def plan_workbook(plan: AnyPlan, first_sheets: Mapping[str, pd.DataFrame] | None = None) -> bytes:
    """Every table with every column, so that there is a place for whatever the user wants to add."""
    settings = _settings(plan).assign(meaning=[field.meaning for field in SETTINGS[plan.kind].values()])
    sheets = {**(first_sheets or {}), **_tables(plan), "settings": settings, **stamp_sheets(plan.stamp)}
    return workbook_bytes(sheets, ALL_TABLES | TABLES[plan.kind])


def _tables(plan: AnyPlan) -> dict[str, pd.DataFrame]:
    """The plan's tables, with a flag blank where it is no."""
    tables = plan.tables
    for frame in tables.values():
        for column in frame.select_dtypes(bool):
            frame[column] = ["yes" if flag else None for flag in frame[column]]
    return tables


def _settings(plan: AnyPlan) -> pd.DataFrame:
    return pd.DataFrame(plan.settings.items(), columns=["setting", "value"], dtype=object)


def _save_folder(plan: AnyPlan, folder: Path) -> None:
    tables = {name: frame.dropna(axis=1, how="all") for name, frame in _tables(plan).items() if len(frame)}
    tables["settings"] = _settings(plan).dropna()
    files = {f"{name}.csv": csv_bytes(f"{name}.csv", frame) for name, frame in tables.items()}
    # A table left from an earlier plan would silently become part of this one.
    earlier = filter(Path.is_file, files_in(folder, text.SUFFIXES))
    write_folder(folder, files, [own for own in earlier if key(own.stem) in (*TABLES[plan.kind], "settings")])
