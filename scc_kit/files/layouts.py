"""Turns wide tables into the format's long ones: a column for each stage, and a grid of pairs."""

import re
from collections.abc import Collection, Mapping, Sequence
from itertools import product
from typing import NamedTuple

import pandas as pd

from scc_kit.core.cells import Row, as_name, is_blank, warn
from scc_kit.core.clock import SECONDS_IN
from scc_kit.core.errors import Problem, nearest
from scc_kit.core.schema import TABLES, Field, Table
from scc_kit.files.grid import HEADER_ROWS, Grid, cell_at, key
from scc_kit.files.headers import Title, read_titles, readings, unit_in
from scc_kit.files.notices import listed
from scc_kit.files.tables import best_header, frame_under, is_complete
from scc_kit.files.totals import is_total
from scc_kit.files.unused import is_remark, warn_of_columns

_ROUTES = TABLES["steel"]["routes"]
_NOTHING = re.compile(r"[-–—/]+|n/?a|none|skip", re.IGNORECASE)
_BOUND = re.compile(r"(?P<before>min|max)?(?P<place>.+?)(?:time)?(?P<after>min|max)?(?:time)?")


class _Place(NamedTuple):
    """What a column of wide routes gives: a time, or a limit of it, at a stage or on a machine."""

    stage: str
    machine: str | None
    column: str = "time"


def _slot(position: int) -> str:
    """A name for a column of times that no header can have."""
    return f"\0{position}"


def _time_title(text: str, position: int, unit: str | None) -> Title:
    return Title(text, Field(_slot(position), "time", "", required=True), unit)


def _is_nothing(cell: object) -> bool:
    return is_blank(cell) or bool(_NOTHING.fullmatch(as_name(cell)))


def stage_columns(cells: Sequence[object], stages: Mapping[str, str]) -> dict[int, tuple[_Place, str | None]]:
    """By position, the place and the unit of each header that names a stage or a machine."""
    places = {key(machine): _Place(stage, machine) for machine, stage in stages.items()}
    places |= {key(stage): _Place(stage, None) for stage in stages.values()}
    found: dict[int, tuple[_Place, str | None]] = {}
    for at, cell in enumerate(cells):
        earlier = [place for place, _ in found.values()]
        for word, unit in () if is_blank(cell) else readings(as_name(cell), "time"):
            if place := _place_of(word, places, earlier):
                found[at] = (place, unit)
                break
    return found


def _place_of(word: str, places: Mapping[str, _Place], earlier: Sequence[_Place]) -> _Place | None:
    """'ladle', 'ladle time', and after either of them 'ladle max' or, for a second visit, 'ladle 2'."""
    if word in places:
        return places[word]
    if (parts := _BOUND.fullmatch(word)) and (place := places.get(parts["place"])):
        if not (bound := parts["before"] or parts["after"]):
            return place
        return place._replace(column=f"{bound}_time") if place in earlier else None
    again = places.get(word.rstrip("0123456789"))
    names_machines = again and any(re.fullmatch(rf"{key(again.stage)}\d+", own) for own in places)
    return again if again and again.machine is None and not names_machines else None


def wide_routes(grid: Grid, stages: Mapping[str, str], time_unit: str) -> pd.DataFrame | None:
    """Routes with a row for each, and a column for each stage or machine. `stages` is by machine."""
    if not grid.rows or {"step", "time"} <= {title.name for title in best_header(grid, _ROUTES)[1]}:
        return None
    headers = [stage_columns(cells, stages) for _, cells in grid.rows[:HEADER_ROWS]]
    at = max(range(len(headers)), key=lambda own: len(headers[own]))
    titles = read_titles(grid.rows[at][1], Table("routes", _ROUTES.columns[:1]))
    first = min(headers[at], default=0)
    if first and not any(title.field for title in titles) and len(headers[at]) > 1:
        titles[first - 1] = Title(titles[first - 1].text, _ROUTES.columns[0])
    if not (headers[at] and any(title.field for title in titles)) or _has_numbers(grid, at, headers[at]):
        return None
    for position, (_, unit) in headers[at].items():
        titles[position] = _time_title(titles[position].text, position, unit)
    wide = frame_under(grid, at, titles)
    if list(wide.columns).count("route") != 1:
        return None
    long = _long_routes(wide, "route", headers[at], stages, time_unit)
    _warn_of_other_columns(wide, long, stages)
    return long


def _has_numbers(grid: Grid, at: int, places: Collection[int]) -> bool:
    """Whether the row is one of data, which names a stage beside its step and time."""
    others = [cell for position, cell in enumerate(grid.rows[at][1]) if position not in places]
    return any(as_name(cell)[:1].isdigit() for cell in others)


def routes_on_charges(
    charges: pd.DataFrame, stages: Mapping[str, str], time_unit: str
) -> pd.DataFrame | None:
    """Each charge's own route, from a column for each stage. Those columns leave `charges`."""
    own = TABLES["steel"]["charges"].column_names
    places = stage_columns([None if header in own else header for header in charges.columns], stages)
    if not places or list(charges.columns).count("charge") != 1:
        return None
    wide = charges.copy()
    wide.columns = [_slot(at) if at in places else header for at, header in enumerate(charges.columns)]
    wide.attrs["units"] = {_slot(at): unit for at, (_, unit) in places.items() if unit}
    for header in {charges.columns[at] for at in places}:
        del charges[header]
    return _long_routes(wide, "charge", places, stages, time_unit)


def _long_routes(
    wide: pd.DataFrame,
    names: str,
    columns: Mapping[int, tuple[_Place, str | None]],
    stages: Mapping[str, str],
    time_unit: str,
) -> pd.DataFrame:
    places = {_slot(at): place for at, (place, _) in columns.items()}
    steps = _step_numbers(places)
    rows: dict[tuple[int, int, str | None], dict[str, object]] = {}
    for label, cells in zip(wide.index, wide[[names, *places]].to_numpy().tolist(), strict=True):
        for (header, place), cell in zip(places.items(), cells[1:], strict=True):
            if not _is_nothing(cell):
                start = {
                    "route": cells[0],
                    "step": steps[header],
                    "stage": place.stage,
                    "machine": place.machine,
                }
                rows.setdefault((label, steps[header], place.machine), start)[place.column] = cell
    visited = list(dict.fromkeys(place.stage for place in places.values()))
    if visited != [stage for stage in dict.fromkeys(stages.values()) if stage in visited]:
        message = (
            f"the steps follow the columns: {listed(visited)}. The machines are listed in another order."
        )
        warn(Row(wide.attrs["source"], wide.attrs["header_row"]), None, message)
    fields = ["route", "step", "stage", "machine", "time", "min_time", "max_time"]
    long = pd.DataFrame(list(rows.values()), [label for label, _, _ in rows], fields, dtype=object)
    return _with_one_unit(long, wide, places, time_unit)


def _step_numbers(places: Mapping[str, _Place]) -> dict[str, int]:
    """Neighbouring columns of one stage are alternatives in one step, until a name comes again."""
    numbers = {}
    steps: list[list[_Place]] = []
    for header, place in places.items():
        if place.column != "time":
            timed = place._replace(column="time")
            numbers[header] = max(number for number, step in enumerate(steps, 1) if timed in step)
            continue
        if not steps or place in steps[-1] or place.stage != steps[-1][0].stage:
            steps.append([])
        steps[-1].append(place)
        numbers[header] = len(steps)
    return numbers


def _with_one_unit(
    long: pd.DataFrame, wide: pd.DataFrame, headers: Collection[str], time_unit: str
) -> pd.DataFrame:
    """The wide table's times become one column, which can have only one unit."""
    units = [wide.attrs["units"].get(header) for header in headers]
    stated = next(filter(None, units), None)
    times = [name for name in ("time", "min_time", "max_time") if name in long]
    long.attrs = wide.attrs | {"units": dict.fromkeys(times, stated) if stated else {}, "listed": True}
    meant = [unit or time_unit.lower() for unit in units]
    if len({SECONDS_IN.get(unit, unit) for unit in meant}) > 1:
        message = f"these columns are in {listed(meant)}. Give them all one unit."
        long.attrs["problem"] = Problem(wide.attrs["source"], wide.attrs["header_row"], None, message)
        long.attrs["units"] = {}
    return long


def _warn_of_other_columns(wide: pd.DataFrame, long: pd.DataFrame, stages: Mapping[str, str]) -> None:
    """A slip in a stage's name would take that step out of every route."""
    others = wide.loc[:, [header not in wide.attrs["typed"] for header in wide.columns]]
    idle = set(stages.values()) - set(long["stage"])
    others.attrs["advice"] = {}
    for header, cells in others.items():
        message = f"no stage or machine is called '{header}'"
        if (hint := nearest(header, sorted(idle))) and any(re.match(r"\d", as_name(cell)) for cell in cells):
            place = (wide.attrs["source"], wide.attrs["header_row"], header)
            long.attrs["problem"] = Problem(*place, f"{message}.{hint}")
            return
        if not is_total(header) and all(_is_nothing(cell) or as_name(cell)[0].isdigit() for cell in cells):
            others.attrs["advice"][header] = f"It is not a step, since {message}."
    warn_of_columns(others, Table("routes", ()))


def pair_grid(grid: Grid, table: Table, names: Collection[str], time_unit: str) -> pd.DataFrame | None:
    """Times in a grid, from the name of each row to that of each column.

    `attrs["gaps"]` has the pairs without a time where one might be expected.
    """
    if not grid.rows or is_complete(best_header(grid, table)[1], table):
        return None
    corners = product(range(min(len(grid.rows) - 1, HEADER_ROWS)), range(4))
    corner = next((own for own in corners if _is_corner(grid, *own, set(names))), None)
    if corner is None:
        return None
    at, side = corner
    texts = ["" if is_blank(cell) else as_name(cell) for cell in grid.rows[at][1]]
    unit = _unit_around(grid, at, side)
    titles = [_time_title(text, n, unit) if text and n > side else Title("") for n, text in enumerate(texts)]
    for position, text in enumerate(texts):
        if position > side and text not in names and (is_total(text) or is_remark(text)):
            titles[position] = Title("note")
            if is_total(text):
                warn(Row(grid.source), text, "this is a column of totals, and is not used.")
    titles[:side] = [Title("note")] * side  # such as the word From beside the grid
    titles[side] = Title(texts[side], table.columns[0])
    wide = frame_under(grid, at, titles)
    targets = {title.name: title.text for title in titles[side + 1 :] if title.field}
    long, gaps = _long_pairs(wide, targets)
    if _is_transposed(grid, at, side):
        long.columns = ["to", "from", "time"]
        gaps = [pair[::-1] for pair in gaps]
    long = _with_one_unit(long, wide, targets, time_unit)
    long.attrs["gaps"] = frozenset(gaps)
    return long


def _is_corner(grid: Grid, at: int, side: int, known: set[str]) -> bool:
    """Whether most cells to the right of this one are names, and most of those below it."""
    cells = grid.rows[at][1]
    tops = [as_name(cell) for cell in cells[side + 1 :] if not (is_blank(cell) or is_total(cell))]
    below = (cell_at(own, side) for _, own in grid.rows[at + 1 : at + 1 + HEADER_ROWS])
    sides = [as_name(cell) for cell in below if not (is_blank(cell) or is_total(cell))] if tops else []
    if not sides or any(as_name(cell) in known for cell in cells[: side + 1]):
        return False
    names = {*map(key, known), *(set(map(key, tops)) & set(map(key, sides)))}
    return all(2 * sum(key(name) in names for name in own) >= len(own) for own in (tops, sides))


def _unit_around(grid: Grid, at: int, side: int) -> str | None:
    """The unit in the grid's corner, or in a title above it."""
    cells = [*grid.rows[at][1][: side + 1], *(cell for _, own in grid.rows[:at] for cell in own)]
    texts = [as_name(cell) for cell in cells if not is_blank(cell)]
    stated = (
        unit for text in texts for _, unit in readings(text, "time") if re.search(r"\(|\[| in |^\w+$", text)
    )
    return unit_in(cell_at(grid.rows[at][1], side), "time") or next(filter(None, stated), None)


def _is_transposed(grid: Grid, at: int, side: int) -> bool:
    number, cells = grid.rows[at]
    corner = as_name(cell_at(cells, side) or "").lower()
    above = grid.rows[at - 1][1][side + 1 :] if at else ()
    transposed = bool(re.match(r"to ?[\\/] ?from\b", corner)) or "from" in map(key, above)
    if transposed or re.match(r"to\b", corner):
        way = "its column to its row" if transposed else "its row to its column"
        warn(Row(grid.source, number), None, f"each time of this grid was read as from {way}.")
    return transposed


def _long_pairs(wide: pd.DataFrame, targets: Mapping[str, str]) -> tuple[pd.DataFrame, list[tuple[str, str]]]:
    rows = []
    labels = []
    empty = {}
    for label, (origin, *cells) in zip(wide.index, wide[["from", *targets]].to_numpy().tolist(), strict=True):
        for target, cell in zip(targets.values(), cells, strict=True):
            pair = (as_name(origin), target)
            if pair[0] == target and (_is_nothing(cell) or key(cell).strip("0") in ("", "e", "x")):
                continue
            if _is_nothing(cell):
                empty[pair] = not is_blank(cell)
            else:
                rows.append((origin, target, cell))
                labels.append(label)
    given = {(as_name(origin), target) for origin, target, _ in rows}
    gaps = [pair for pair, is_dash in empty.items() if is_dash or pair[::-1] in given]
    return pd.DataFrame(rows, labels, ["from", "to", "time"], dtype=object), gaps
