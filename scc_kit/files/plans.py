"""Reads a plan from a folder of CSV files or from a workbook."""

from collections.abc import Collection, Iterable
from pathlib import Path

from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.core.cells import Reader, Row, did_you_mean, warn
from scc_kit.core.check import AnyPlan
from scc_kit.core.errors import PlanError, Problem
from scc_kit.core.plan import Plan
from scc_kit.core.schema import MAX_CHARGES, MAX_MACHINES, SETTINGS, SETTINGS_TABLE, TABLES
from scc_kit.files import stamp, text
from scc_kit.files.encoding import decode
from scc_kit.files.grid import MAX_ROWS, Grid, key, refusal
from scc_kit.files.names import reconcile
from scc_kit.files.tables import find_table
from scc_kit.files.values import read_plan_values, read_settings

ALL_TABLES = {**TABLES["aluminium"], **TABLES["steel"], "settings": SETTINGS_TABLE}
_MOST_ROWS = {"charges": MAX_CHARGES, "casts": MAX_CHARGES, "orders": MAX_CHARGES, "machines": MAX_MACHINES}
_NOT_TABLES = ("about", "readme", "notes", "help", "info", "instructions", "schedule", "summary")


def files_in(folder: Path, suffixes: Collection[str]) -> list[Path]:
    """Those with these suffixes, but for hidden ones and a spreadsheet's locks."""
    paths = sorted(folder.iterdir()) if folder.is_dir() else []
    return [own for own in paths if own.suffix.lower() in suffixes and not own.name.startswith((".", "~$"))]


def read_folder(folder: Path, encoding: str | None) -> AnyPlan:
    stems = {path.name: path.stem for path in files_in(folder, (*text.SUFFIXES, ".xlsx", ".xls", ".ods"))}
    readable = [name for name in stems if name.lower().endswith(text.SUFFIXES)]
    sources = _sources(folder.name, {name: stems[name] for name in readable}, "file")
    others = {name: stem for name, stem in stems.items() if name not in sources.values()}
    _warn_of_unused(others, sources, suffix=".csv")
    texts = decode({name: text.read_bytes(folder / name) for name in sources.values()}, encoding)
    for name in (name for name, content in texts.items() if not content.strip()):
        warn(Row(name), None, "this file is empty.")
    grids = {
        table: text.read_grid(name, texts[name], ALL_TABLES[table].column_names, _most(table))
        for table, name in sources.items()
    }
    return _plan(grids, folder.resolve().name)


def read_workbook(name: str, data: bytes) -> AnyPlan:
    from scc_kit.files.workbook import Workbook

    workbook = Workbook(name, data)
    sources = _sources(name, {title: title for title in workbook.sheets}, "sheet")
    others = [title for title in workbook.sheets if title not in sources.values()]
    filled = {title: title for title in others if workbook.grid(title, most=0).rows}
    _warn_of_unused(filled, sources, prefix="sheet ")
    grids = {table: workbook.grid(title, _most(table)) for table, title in sources.items()}
    owner = stamp.stamp_of_sheet(workbook.grid(stamp.SHEET, most=0)) if stamp.SHEET in filled else None
    return _plan(grids, Path(name).stem).stamped(owner)


def _most(table: str) -> int:
    return _MOST_ROWS.get(table, MAX_ROWS)


def _sources(plan: str, titles: dict[str, str], noun: str) -> dict[str, str]:
    """The file or sheet of each table that is there."""
    sources: dict[str, str] = {}
    for source, title in titles.items():
        if key(title) in ALL_TABLES and sources.setdefault(key(title), source) != source:
            both = f"'{sources[key(title)]}' and '{source}'"
            raise refusal(plan, f"the {noun}s {both} are both the table {key(title)}. Remove one.")
    if not sources:
        found = f" Its {noun}s are: {', '.join(list(titles)[:10])}." if titles else ""
        needed = {"sheet": "machines, routes and charges", "file": "machines.csv, routes.csv, charges.csv"}
        raise refusal(plan, f"this is not a plan. A steel plan has the {noun}s {needed[noun]}.{found}")
    return sources


def _warn_of_unused(titles: dict[str, str], used: Iterable[str], prefix: str = "", suffix: str = "") -> None:
    absent = [table for table in ALL_TABLES if table not in used]
    for source, title in titles.items():
        hint = did_you_mean(title, absent) or did_you_mean(title, ALL_TABLES)
        if key(title) not in _NOT_TABLES and (hint or source.lower().endswith(suffix)):
            hint = hint.replace("'?", f"{suffix}'?")
            warn(Row(prefix + source), None, f"this is not a table of the plan, and is not used.{hint}")


def _plan(grids: dict[str, Grid], name: str) -> AnyPlan:
    grid = grids.pop("settings", Grid("settings", []))
    settings = find_table(grid, SETTINGS_TABLE)
    given = read_settings(settings)
    only_orders = "orders" in grids and not grids.keys() & {"machines", "routes", "charges"}
    kind = given.get("kind", "aluminium" if only_orders else "steel").lower()
    if kind not in TABLES:
        Reader().settings({"format": SETTINGS["steel"]["format"]}, settings[settings["setting"] == "format"])
        row = settings.index[settings["setting"] == "kind"][0]
        message = f"kind: '{given['kind']}' is not steel or aluminium.{did_you_mean(kind, TABLES)}"
        raise PlanError([Problem(grid.source, int(row), "value", message)])
    tables = {}
    for table, own in grids.items():
        if table in TABLES[kind]:
            tables[table] = find_table(own, TABLES[kind][table], _most(table))
        elif len(own.rows) > 1:
            warn(Row(own.source), None, f"this is not a table of {kind} plans, and is not used.")
    read_plan_values(tables, TABLES[kind], settings, given)
    reconcile(tables)
    return (Plan if kind == "steel" else AluminiumPlan)(**tables, settings=settings, name=name)
