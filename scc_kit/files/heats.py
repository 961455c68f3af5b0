"""Reads what a list of heats says beyond its own table: grades, sequences, casters and the user's columns."""

import re
from collections import defaultdict
from itertools import groupby

import pandas as pd

from scc_kit.core.cells import as_name, is_blank
from scc_kit.core.schema import TABLES, Table
from scc_kit.files.grid import key
from scc_kit.files.headers import other_words
from scc_kit.files.names import cells_of, names_in, respell, stages_of
from scc_kit.files.notices import quoted

Tables = dict[str, pd.DataFrame]
_CASTER = TABLES["steel"]["casts"].columns[1]


def settle_headers(tables: Tables) -> None:
    """Takes back 'Grade' for route and 'Sequence' for cast where the data shows another meaning."""
    charges = tables["charges"]
    typed = {name: text for name, text in charges.attrs["typed"].items() if key(text) != name}
    has_own_routes = names_in(tables, "charges.charge") <= names_in(tables, "routes.route")
    mistaken = {"route": has_own_routes, "cast": _counts_heats(tables)}
    charges.columns = [typed.get(name, name) if mistaken.get(name) else name for name in charges.columns]


def _counts_heats(tables: Tables) -> bool:
    """1, 2, 3 and 1, 2, 1, 2 are positions, unless the table casts has those names."""
    numbers = [name for _, name in cells_of(tables["charges"], "cast")]
    if names_in(tables, "casts.cast") or not all(map(str.isdigit, numbers)):
        return False
    runs = [name for name, _ in groupby(numbers)]
    return len(runs) == len(numbers) == len(tables["charges"]) > 1


def move_casters(tables: Tables) -> None:
    """Gives each cast the caster that its heats name. If one cannot have it, the column is not used."""
    charges = tables["charges"]
    words = [word for word in other_words("casts", _CASTER) if not word.startswith("machine")]
    header = next((own for own in charges.columns if key(own) in words), None)
    if header is None or not charges.columns.is_unique:
        return
    respell(charges, header, stages_of(tables))
    cast_of = dict(cells_of(charges, "cast"))
    wanted: dict[str | None, dict[str, int]] = defaultdict(dict)  # by cast: each caster, and its first row
    for label, caster in cells_of(charges, header):
        wanted[cast_of.get(label)].setdefault(caster, label)
    if obstacle := _obstacle(tables, wanted):
        charges.attrs["advice"] = {header: f"A caster belongs in casts, and {obstacle}."}
    elif wanted:
        _set_casters(tables, {cast: next(iter(casters)) for cast, casters in wanted.items()})
        del charges[header]


def _obstacle(tables: Tables, wanted: dict[str | None, dict[str, int]]) -> str | None:
    casts = tables.get("casts", pd.DataFrame())
    given = dict(cells_of(casts, "caster"))
    fixed = {cast: given[label] for label, cast in cells_of(casts, "cast") if label in given}
    machines = stages_of(tables)
    for cast, casters in wanted.items():
        (caster, row), *others = casters.items()
        if cast is None:
            return f"the charge in row {row} is in no cast"
        if others:
            return f"the charges of '{cast}' name different ones: {quoted(casters)}"
        if caster not in machines:
            return f"'{caster}' in row {row} is not a machine"
        if fixed.get(cast, caster) != caster:
            return f"there '{cast}' has '{fixed[cast]}', not '{caster}' as in row {row}"
    return None


def _set_casters(tables: Tables, casters: dict[str | None, str]) -> None:
    casts = tables.get("casts")
    if casts is None or not (len(casts) or casts.attrs["problem"]):
        rows: dict[str, int] = {}
        for label, cast in cells_of(tables["charges"], "cast"):
            rows.setdefault(cast, label)
        casts = pd.DataFrame({"cast": list(rows)}, list(rows.values()), dtype=object)
        casts.attrs = tables["charges"].attrs | {"listed": True}
        tables["casts"] = casts
    if "cast" in casts and casts.columns.is_unique:
        before = casts["caster"] if "caster" in casts else [None] * len(casts)
        cells = [casters.get(as_name(cast), own) for cast, own in zip(casts["cast"], before, strict=True)]
        casts["caster"] = pd.Series(cells, casts.index, dtype=object)


def type_own_columns(frame: pd.DataFrame, table: Table) -> None:
    """Makes numbers of the user's own columns in a CSV file, where they hold only numbers."""
    for at, header in enumerate(frame.columns):
        if header in table.column_names or frame.attrs["delimiter"] is None:
            continue
        cells = [None if is_blank(cell) else cell for cell in frame.iloc[:, at]]
        numbers = [_number(cell, frame.attrs["delimiter"]) for cell in cells]
        if not any(isinstance(cell, str) for cell in numbers):
            frame.isetitem(at, pd.Series(numbers, frame.index, dtype=object))


def _number(cell: object, delimiter: str | None) -> object:
    """Only where nothing is lost or guessed: 007, 1.200 and a long order number stay text."""
    text = as_name(cell).replace(",", ".") if delimiter == ";" else as_name(cell)
    if not isinstance(cell, str) or not re.fullmatch(r"-?(0|[1-9]\d{0,8})(\.\d{1,2})?", text):
        return cell
    return float(text) if "." in text else int(text)
