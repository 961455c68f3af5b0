"""Writes and reads whose a personal plan is: in a sheet of the plan, and in two columns of its schedule."""

from collections.abc import Iterable

import pandas as pd

from scc_kit.core.base_plan import Stamp
from scc_kit.core.cells import as_name, is_blank
from scc_kit.files.grid import Grid, key

SHEET = "about"  # release 1.0 passes over a sheet of this name without a warning


def stamp_sheets(stamp: Stamp | None) -> dict[str, pd.DataFrame]:
    if stamp is None:
        return {}
    return {SHEET: pd.DataFrame(stamp._asdict().items(), columns=["personal plan", "value"])}


def stamp_of_sheet(grid: Grid) -> Stamp | None:
    """None for a sheet of that name that is the user's own."""
    values = {key(cells[0]): _first(cells[1:2]) for _, cells in grid.rows}
    if "personalplan" in values and values.get("student"):
        return Stamp(values["student"], values.get("course", ""))
    return None


def with_stamp(schedule: pd.DataFrame, stamp: Stamp | None) -> pd.DataFrame:
    return schedule if stamp is None else schedule.assign(**stamp._asdict())


def stamp_of_columns(table: pd.DataFrame) -> Stamp | None:
    columns = {key(title): cells for title, cells in table.items()}
    if "course" in columns and (student := _first(columns.get("student", []))):
        return Stamp(student, _first(columns["course"]))
    return None


def _first(cells: Iterable[object]) -> str:
    return next((as_name(cell) for cell in cells if not is_blank(cell)), "")
