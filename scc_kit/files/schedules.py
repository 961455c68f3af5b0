"""Reads a schedule from a CSV file or a workbook, also one that was edited by hand."""

from pathlib import Path

import pandas as pd

from scc_kit.core.cells import as_frame
from scc_kit.core.check import AnyPlan, require_plan
from scc_kit.core.plan import Plan
from scc_kit.core.report import entries
from scc_kit.core.schema import SCHEDULE_COLUMNS, SCHEDULE_TABLE
from scc_kit.files import text
from scc_kit.files.encoding import decode
from scc_kit.files.grid import Grid, find_header, key, refusal
from scc_kit.files.names import respell
from scc_kit.files.stamp import stamp_of_columns
from scc_kit.files.tables import read_table


def load_schedule(
    path: str | Path, plan: AnyPlan | None = None, *, encoding: str | None = None
) -> pd.DataFrame:
    """Reads a schedule table, also one that was edited in a spreadsheet. `check` says whether it is valid.

    Args:
        path: A .csv or .xlsx file with the columns charge, step, machine, start and end.
        plan: The schedule's plan. It gives the unit of a time such as 0:35, and the spelling of names.
        encoding: The code page of a CSV file that is not Unicode. By default it is guessed.
    """
    if plan is not None:
        require_plan(plan)
    path = Path(path).expanduser()
    grid = _grid(path.name, text.read_bytes(path), encoding)
    if not grid.rows and not grid.problem:
        columns = ", ".join(SCHEDULE_COLUMNS)
        raise refusal(grid.source, f"this is empty. A schedule has the columns {columns}.")
    frame = read_table(grid, SCHEDULE_TABLE, "minutes" if plan is None else plan.time_unit)
    if isinstance(plan, Plan):
        respell(frame, "charge", plan.charge)
        respell(frame, "cast", plan.cast)
        respell(frame, "stage", plan.stages)
        respell(frame, "machine", plan.machine)
    elif plan is not None:
        respell(frame, "charge", plan.order)
    schedule = as_frame(SCHEDULE_TABLE, [row._asdict() for row in entries(frame)])
    if stamp := stamp_of_columns(frame):
        schedule.attrs["stamp"] = stamp
    return schedule


def _grid(name: str, data: bytes, encoding: str | None) -> Grid:
    if not (text.is_workbook(data) or name.lower().endswith(".xlsx")):
        return text.read_grid(name, decode({name: data}, encoding)[name], SCHEDULE_COLUMNS)
    from scc_kit.files.workbook import Workbook

    workbook = Workbook(name, data)
    titles = [title for title in workbook.sheets if key(title) == "schedule"] or [
        title
        for title in workbook.sheets
        if find_header(workbook.grid(title, most=0).rows, ["charge", "machine", "start", "end"])[1] >= 3
    ]
    if len(titles) != 1:
        raise refusal(name, f"name one sheet 'schedule'. The sheets are: {', '.join(workbook.sheets)}.")
    return workbook.grid(titles[0])
