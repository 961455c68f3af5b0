"""Reads a plan from a folder of CSV files or from a workbook."""

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.core.cells import Reader, Row, did_you_mean, warn
from scc_kit.core.check import AnyPlan
from scc_kit.core.errors import PlanError, Problem
from scc_kit.core.plan import Plan
from scc_kit.core.schema import MAX_CHARGES, MAX_MACHINES, SETTINGS, SETTINGS_TABLE, TABLES, Table
from scc_kit.files import heats, layouts, stamp, text
from scc_kit.files.effects import warn_of_idle_data
from scc_kit.files.encoding import decode
from scc_kit.files.grid import MAX_ROWS, Grid
from scc_kit.files.headers import header_words, read_titles
from scc_kit.files.names import names_in, reconcile, stages_of
from scc_kit.files.notices import keeps_warnings
from scc_kit.files.slips import warn_of_slips
from scc_kit.files.sources import ALL_TABLES, find_sources, meant_table, warn_of_others
from scc_kit.files.tables import find_table
from scc_kit.files.totals import drop_totals
from scc_kit.files.unused import warn_of_columns
from scc_kit.files.values import read_plan_values, read_settings, with_start

__all__ = ["ALL_TABLES", "files_in", "read_folder", "read_workbook"]

_MOST_ROWS = {"charges": MAX_CHARGES, "casts": MAX_CHARGES, "orders": MAX_CHARGES, "machines": MAX_MACHINES}
_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")
_OTHER_SUFFIXES = (".txt", ".json", ".xml", ".yaml", ".numbers")  # only of note under a table's name


def files_in(folder: Path, suffixes: Collection[str]) -> list[Path]:
    """Those with these suffixes, but for hidden ones and a spreadsheet's locks."""
    paths = sorted(folder.iterdir()) if folder.is_dir() else []
    return [own for own in paths if own.suffix.lower() in suffixes and not own.name.startswith((".", "~$"))]


@keeps_warnings
def read_folder(folder: Path, encoding: str | None, changes: Mapping[str, Any] | None = None) -> AnyPlan:
    """`changes` are what `Plan.replace` takes."""
    stems = {path.name: path.stem for path in files_in(folder, text.SUFFIXES)}
    sources = find_sources(folder.name, stems, "file")
    others = files_in(folder, _TABLE_SUFFIXES)
    others += [path for path in files_in(folder, _OTHER_SUFFIXES) if meant_table(path.stem, sources)]
    warn_of_others(
        {own.name: own.stem for own in others if own.name not in sources.values()}, sources, ".csv"
    )
    texts = decode({name: text.read_bytes(folder / name) for name in sources.values()}, encoding)
    for name in (name for name, content in texts.items() if not content.strip()):
        warn(Row(name), None, "this file is empty.")
    grids = {
        table: text.read_grid(name, texts[name], header_words(ALL_TABLES[table]), _most(table))
        for table, name in sources.items()
    }
    return _plan(grids, folder.resolve().name, changes or {})


@keeps_warnings
def read_workbook(name: str, data: bytes, changes: Mapping[str, Any] | None = None) -> AnyPlan:
    """`changes` are what `Plan.replace` takes."""
    from scc_kit.files.workbook import Workbook

    workbook = Workbook(name, data)
    sources = find_sources(name, {title: title for title in workbook.sheets}, "sheet")
    others = [title for title in workbook.sheets if title not in sources.values()]
    filled = [title for title in others if workbook.grid(title, most=0).rows]
    warn_of_others({f"sheet {title}": title for title in filled}, sources)
    grids = {table: workbook.grid(title, _most(table), with_marks=True) for table, title in sources.items()}
    owner = stamp.stamp_of_sheet(workbook.grid(stamp.SHEET, most=0)) if stamp.SHEET in filled else None
    return _plan(grids, Path(name).stem, changes or {}).stamped(owner)


def _most(table: str) -> int:
    return _MOST_ROWS.get(table, MAX_ROWS)


def _plan(grids: dict[str, Grid], name: str, changes: Mapping[str, Any]) -> AnyPlan:
    settings = _find_settings(grids.pop("settings", Grid("settings", [])))
    settings = with_start(settings, changes.get("start"))
    given = read_settings(settings)
    kind = _kind(grids, settings, given)
    for table, grid in grids.items():
        if table not in TABLES[kind] and len(grid.rows) > 1:
            warn(Row(grid.source), None, f"this is not a table of {kind} plans, and is not used.")
    tables = _find_tables(grids, kind, given.get("time_unit", "minutes"))
    read_plan_values(tables, TABLES[kind], settings, given)
    _tidy(tables, kind)
    plan = (Plan if kind == "steel" else AluminiumPlan)(**tables, settings=settings, name=name)
    # A given start is in the settings already, where the file's other dates may settle its day and month.
    rest = {name: value for name, value in changes.items() if name != "start" or value is None}
    plan = plan.replace(**rest) if rest else plan
    from_file = {title: frame for title, frame in tables.items() if title not in changes}
    warn_of_idle_data(plan, from_file | {"settings": settings})
    return plan


def _find_settings(grid: Grid) -> pd.DataFrame:
    """A setting's name may state a unit, as a header may."""
    settings = find_table(grid, SETTINGS_TABLE)
    if list(settings.columns).count("setting") == 1:
        known = SETTINGS["aluminium"] | SETTINGS["steel"]
        names = settings["setting"].tolist()
        titles = read_titles(names, Table("", tuple(known.values())))
        names = [title.name if title.field else name for title, name in zip(titles, names, strict=True)]
        settings["setting"] = pd.Series(names, settings.index, dtype=object)
        settings.attrs["units"] = {title.name: title.unit for title in titles if title.unit}
    if _has_needed_columns(settings, SETTINGS_TABLE):
        warn_of_columns(settings, SETTINGS_TABLE)
    return settings


def _kind(grids: Mapping[str, Grid], settings: pd.DataFrame, given: Mapping[str, str]) -> str:
    only_orders = "orders" in grids and not grids.keys() & {"machines", "routes", "charges"}
    kind = given.get("kind", "aluminium" if only_orders else "steel").lower()
    if kind not in TABLES:
        Reader().settings({"format": SETTINGS["steel"]["format"]}, settings[settings["setting"] == "format"])
        row = settings.index[settings["setting"] == "kind"][0]
        message = f"kind: '{given['kind']}' is not steel or aluminium.{did_you_mean(kind, TABLES)}"
        raise PlanError([Problem(settings.attrs["source"], int(row), "value", message)])
    return kind


def _find_tables(grids: Mapping[str, Grid], kind: str, time_unit: str) -> dict[str, pd.DataFrame]:
    """Each table in its long form. A wide one is known by the names that the tables before it give."""
    tables: dict[str, pd.DataFrame] = {}
    for name, table in TABLES[kind].items():
        if (grid := grids.get(name)) is None:
            continue
        wide = None
        if name == "routes":
            wide = layouts.wide_routes(grid, stages_of(tables), time_unit)
        elif name in ("setups", "transport"):
            known = "machines.machine machines.stage" if name == "transport" else "charges.cast orders.order"
            wide = layouts.pair_grid(grid, table, names_in(tables, known), time_unit)
        tables[name] = find_table(grid, table, _most(name)) if wide is None else wide
    if "charges" in tables and not len(tables.get("routes", ())):
        routes = layouts.routes_on_charges(tables["charges"], stages_of(tables), time_unit)
        tables |= {} if routes is None else {"routes": routes}
    return tables


def _tidy(tables: dict[str, pd.DataFrame], kind: str) -> None:
    """Settles what depends on other tables, in place, and warns of what is left unused or in doubt."""
    drop_totals(tables, TABLES[kind])
    if "charges" in tables:
        heats.settle_headers(tables)
    reconcile(tables)
    if "charges" in tables:
        heats.move_casters(tables)
    warn_of_slips(tables)
    for name, frame in tables.items():
        table = TABLES[kind][name]
        heats.type_own_columns(frame, table)
        if _has_needed_columns(frame, table) and not frame.attrs.get("listed"):
            warn_of_columns(frame, table)


def _has_needed_columns(frame: pd.DataFrame, table: Table) -> bool:
    """Without them the table is refused, and that message already suggests the unused ones."""
    return all(field.name in frame for field in table.columns if field.required)
