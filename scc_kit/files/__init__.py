"""Reads and writes plans and schedules."""

from pathlib import Path

from scc_kit.core.cells import Setting, TableData
from scc_kit.core.check import AnyPlan
from scc_kit.core.errors import nearest
from scc_kit.core.paths import DATA
from scc_kit.files import hong, text
from scc_kit.files.grid import key, refusal
from scc_kit.files.plans import ALL_TABLES, read_folder, read_workbook
from scc_kit.files.saving import save
from scc_kit.files.schedules import load_schedule

__all__ = ["examples", "load", "load_schedule", "save"]


def examples() -> list[str]:
    """The names of the built-in plans."""
    return sorted(path.name for path in (DATA / "plans").iterdir() if path.is_dir())


def load(source: str | Path, *, encoding: str | None = None, **changes: TableData | Setting) -> AnyPlan:
    """Reads a plan. A PlanWarning tells of anything that was guessed or not used.

    Args:
        source: A name from `examples()`, or the path of a workbook, a folder of CSV files, or the `_pt.csv`
            file of a Hong instance.
        encoding: The code page of CSV files that are not Unicode, such as "cp1252". By default it is guessed.
        **changes: Tables and settings to replace, as in `Plan.replace`. For a Hong instance, `setup` and
            `transport` may also be one number each, and `objective="authors"` gives the published problem.

    Raises:
        PlanError: The plan cannot be read. It lists every fault with its file, row and column.
    """
    if not isinstance(source, str | Path) and not hasattr(source, "__fspath__"):
        raise TypeError(f"Expected a path or an example's name, not a {type(source).__name__}.")
    path = Path(source).expanduser()
    if not path.exists() or source == "":
        if str(source) not in examples():
            hint = nearest(path.name, examples()) or f" The examples are: {', '.join(examples())}."
            raise refusal(repr(str(source)), f"there is no such file, folder or example.{hint}")
        path = DATA / "plans" / source
    if path.is_dir():
        return read_folder(path, encoding, changes)
    if path.name.lower().endswith(hong.SUFFIX):
        return hong.read_hong(path, encoding, changes)
    if path.suffix.lower() in (".xlsx", ".xlsm"):
        return read_workbook(path.name, text.read_bytes(path), changes)
    if key(path.stem) in ALL_TABLES and path.suffix.lower() in text.SUFFIXES:
        raise refusal(path.name, f"this is one table of a plan. Give its folder: {path.resolve().parent}")
    forms = "an .xlsx workbook, a folder of CSV files, or the _pt.csv file of a Hong instance"
    raise refusal(path.name, f"a plan is {forms}. Save this as one of them.")
