"""Reads a schedule from a CSV file or a workbook, also one that was edited by hand."""

from pathlib import Path

import pandas as pd

from scc_kit.core.cells import as_frame
from scc_kit.core.check import AnyPlan, require_plan
from scc_kit.core.clock import NO_CLOCK, Clock
from scc_kit.core.paired_times import read_paired
from scc_kit.core.plan import Plan
from scc_kit.core.report import entries, has_clock_columns
from scc_kit.core.schema import SAVED_SCHEDULE_TABLE, SCHEDULE_COLUMNS, SCHEDULE_TABLE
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
        path: A .csv or .xlsx file with the columns charge, step, machine, start and end. Where it also has
            start_at and end_at, the two pairs must agree, and a blank in one is filled from the other.
        plan: The schedule's plan. It gives the unit of a time such as 0:35, the `start` from which clock
            times count, and the spelling of names.
        encoding: The code page of a CSV file that is not Unicode. By default it is guessed.

    Raises:
        PlanError: The file cannot be read, or start and start_at, or end and end_at, disagree.
    """
    if plan is not None:
        require_plan(plan)
    path = Path(path).expanduser()
    grid = _grid(path.name, text.read_bytes(path), encoding)
    if not grid.rows and not grid.problem:
        columns = ", ".join(SCHEDULE_COLUMNS)
        raise refusal(grid.source, f"this is empty. A schedule has the columns {columns}.")
    clock = NO_CLOCK if plan is None else plan.clock
    frame = read_table(grid, SAVED_SCHEDULE_TABLE, clock.time_unit)
    if isinstance(plan, Plan):
        respell(frame, "charge", plan.charge)
        respell(frame, "cast", plan.cast)
        respell(frame, "stage", plan.stages)
        respell(frame, "machine", plan.machine)
    elif plan is not None:
        respell(frame, "charge", plan.order)
    schedule = _typed(frame, clock)
    if stamp := stamp_of_columns(frame):
        schedule.attrs["stamp"] = stamp
    return schedule


def _typed(frame: pd.DataFrame, clock: Clock) -> pd.DataFrame:
    """The schedule with offsets alone. It remembers its clock, so that saving it again loses nothing."""
    if has_clock_columns(frame):
        rows, own = read_paired(frame, clock)
        schedule = as_frame(SCHEDULE_TABLE, rows)
    else:
        own = clock
        schedule = as_frame(SCHEDULE_TABLE, [row._asdict() for row in entries(frame, clock)])
    if own.start is not None:
        schedule.attrs["clock"] = own
    if own != clock:
        schedule.attrs["implied_clock"] = own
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
