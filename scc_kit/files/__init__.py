"""Reads and writes plans and schedules."""

from pathlib import Path

import pandas as pd

from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.core.check import AnyPlan
from scc_kit.core.paths import DATA
from scc_kit.core.plan import Plan
from scc_kit.core.schema import TABLES


def examples() -> list[str]:
    """The names of the built-in plans."""
    return sorted(path.name for path in (DATA / "plans").iterdir() if path.is_dir())


def load(source: str | Path) -> AnyPlan:
    """The plan in a folder of CSV files, or the built-in plan of that name."""
    folder = Path(source) if Path(source).exists() else DATA / "plans" / source
    tables = {path.stem: pd.read_csv(path, dtype=str, keep_default_na=False) for path in folder.glob("*.csv")}
    kind = "aluminium" if "orders" in tables else "steel"
    known = {name: table for name, table in tables.items() if name in (*TABLES[kind], "settings")}
    return (Plan if kind == "steel" else AluminiumPlan)(**known, name=folder.name)
