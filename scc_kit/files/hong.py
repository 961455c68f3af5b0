"""Reads the public instances of Hong, Moon, Lee, Lee and Pinedo (2022): four files with one stem."""

import json
from itertools import combinations
from numbers import Real
from pathlib import Path
from typing import Any

import pandas as pd

from scc_kit.core.cells import Reader, Row, as_name, warn
from scc_kit.core.plan import Plan
from scc_kit.core.schema import Field, Table
from scc_kit.files import text
from scc_kit.files.encoding import decode
from scc_kit.files.grid import refusal
from scc_kit.files.names import respell
from scc_kit.files.notices import keeps_warnings
from scc_kit.files.tables import read_table
from scc_kit.files.unused import warn_of_columns

SUFFIX = "_pt.csv"
ASSUMED = {"cast_order": "free", "setup": 40, "transport": 0, "waiting_weight": 0.1}
_COLUMNS = (
    Field("ch_id", "name", "The charge.", True),
    Field("mc_id", "name", "A machine that can take it.", True),
    Field("pt", "time", "Its processing time there.", True),
)
# The files do not state the authors' objective. These values give the optima that they published.
AUTHORS = {"cast_order": "free", "setup": 30, "transport": 10, "waiting_weight": 1.5}
AUTHORS |= {"makespan_weight": 0, "earliness_weight": 1, "tardiness_weight": 1}
_TIMES = Table("times", _COLUMNS, required=True)


@keeps_warnings
def read_hong(path: Path, encoding: str | None, changes: dict[str, Any]) -> Plan:
    """`changes` may give `objective`, a number for `setup` or `transport`, and what Plan.replace takes."""
    if "objective" in changes:
        if (named := changes["objective"]) != "authors":
            raise refusal(path.name, f"the only named objective is 'authors', not {named!r}.")
        changes = AUTHORS | {name: value for name, value in changes.items() if name != "objective"}
    stem = path.name[: -len(SUFFIX)]
    plant, casts, due = (f"{stem}_{part}.json" for part in ("mc_env", "cast", "duedate"))
    contents = {name: text.read_bytes(_beside(path, name)) for name in (path.name, plant, casts, due)}
    texts = decode(contents, encoding)
    stages = _groups(plant, texts[plant], "stage_seq")
    machines = [{"machine": name, "stage": stage} for stage, names in stages.items() for name in names]
    members = _groups(casts, texts[casts], "cast_seq")
    charges = [{"charge": name, "cast": cast} for cast, names in members.items() for name in names]
    reader = Reader()
    routes = _routes(reader, path.name, texts[path.name], stages, [row["charge"] for row in charges], stem)
    due_times = _due_times(reader, due, texts[due], {row["charge"] for row in charges}, casts)
    reader.finish()

    values, rest = dict(ASSUMED), dict(changes)
    for name in ASSUMED:
        if name in rest and (name != "transport" or isinstance(rest[name], Real | str)):
            values[name] = rest.pop(name)
    moves = combinations(stages, 2) if values["transport"] else ()
    plan = Plan(
        machines=_labelled(machines, plant),
        routes=routes,
        charges=_labelled([row | {"due": due_times.get(row["charge"])} for row in charges], casts),
        casts=_labelled([{"cast": cast, "setup": values["setup"]} for cast in members], casts),
        transport=[{"from": origin, "to": target, "time": values["transport"]} for origin, target in moves],
        settings={name: values[name] for name in ("cast_order", "waiting_weight")},
        name=stem,
    )
    if assumed := [f"{name}={value}" for name, value in ASSUMED.items() if name not in changes]:
        message = f"this format leaves some data out, so it was read with {', '.join(assumed)}."
        advice = "To compare with published results, set objective=authors."
        warn(Row(path.name), None, f"{message} You can set each. {advice}")
    return plan.replace(**rest) if rest else plan


def _beside(path: Path, name: str) -> Path:
    exact = path.with_name(name)
    alike = (own for own in path.parent.iterdir() if own.name.lower() == name.lower())
    return exact if exact.exists() else next(alike, exact)


def _labelled(rows: list[dict[str, Any]], source: str, labels: Any = None) -> pd.DataFrame:
    frame = pd.DataFrame(rows, index=labels or range(1, len(rows) + 1), dtype=object)
    frame.attrs["source"] = source
    return frame


def _mapping(source: str, content: str) -> dict[str, Any]:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for name, value in pairs:
            if as_name(name) in found:
                raise refusal(source, f"'{name}' is repeated.")
            found[as_name(name)] = value
        return found

    try:
        data = json.loads(content, object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        raise refusal(source, f"this is not valid JSON: {error.msg}.", error.lineno) from None
    except RecursionError:
        data = None
    if not isinstance(data, dict):
        raise refusal(source, "this must be one JSON object, with an entry for each name.")
    return data


def _groups(source: str, content: str, order: str) -> dict[str, list[str]]:
    """The members of each group, in the order that the entry `order` gives."""
    data = _mapping(source, content)

    def names(entry: str) -> list[str]:
        value = data.get(entry)
        if not (value and isinstance(value, list) and all(isinstance(v, str | int | float) for v in value)):
            raise refusal(source, f"'{entry}' must be there, as a list of one name or more.")
        return [as_name(name) for name in value]

    groups = {group: names(group) for group in names(order)}
    if len(groups) < len(data[order]):
        raise refusal(source, f"a name is repeated in '{order}'.")
    for entry in sorted(data.keys() - {order, *groups}):
        warn(Row(source), None, f"'{entry}' is not in '{order}', and is not used.")
    return groups


def _routes(
    reader: Reader, source: str, content: str, stages: dict[str, list[str]], charges: list[str], stem: str
) -> pd.DataFrame:
    """Each charge has its own route, with a step for each stage where it has a time."""
    step = {machine: number for number, names in enumerate(stages.values(), 1) for machine in names}
    frame = read_table(text.read_grid(source, content, _TIMES.column_names), _TIMES, "minutes")
    warn_of_columns(frame, _TIMES)
    respell(frame, "ch_id", charges)
    respell(frame, "mc_id", step)
    rows, known = reader.rows(_TIMES, frame), set(charges)
    for row in rows:
        reader.known(row, "ch_id", known, f"{stem}_cast.json", "charge")
        reader.known(row, "mc_id", step, f"{stem}_mc_env.json", "machine")
    if not reader.problems:
        cast = {row["ch_id"] for row in rows if step[row["mc_id"]] == len(stages)}
        for charge in sorted(known - cast):
            reader.fault(Row(source), None, f"{charge} has no time in the last stage, {list(stages)[-1]}.")
    routes = [
        {"route": row["ch_id"], "step": step.get(row["mc_id"]), "machine": row["mc_id"], "time": row["pt"]}
        for row in rows
    ]
    return _labelled(routes, source, [row.label for row in rows])


def _due_times(
    reader: Reader, source: str, content: str, charges: set[str], listed_in: str
) -> dict[str, float]:
    table = Table("due times", (Field("charge", "name", "", True), Field("due", "time", "")))
    given = [{"charge": charge, "due": time} for charge, time in _mapping(source, content).items()]
    rows = reader.rows(table, _labelled(given, source))
    known = [row for row in rows if reader.known(row, "charge", charges, listed_in, "charge")]
    return {row["charge"]: row["due"] for row in known}
