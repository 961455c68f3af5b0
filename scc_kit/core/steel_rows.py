"""Builds the parts of a steel plan from typed rows, and finds the faults between tables."""

from collections import defaultdict
from dataclasses import replace
from datetime import datetime

from scc_kit.core.cells import Reader, Row, warn
from scc_kit.core.clock import as_text
from scc_kit.core.moments import TypedTime
from scc_kit.core.parts import Cast, Charge, Machine, Option, Step

Route = tuple[Step, ...]
Machines = dict[str, Machine]
Stages = dict[str, list[str]]  # the names of each one's machines


def build_machines(reader: Reader, rows: list[Row], downtime: list[Row]) -> dict[str, Machine]:
    named = reader.unique(rows, "machine")
    windows: dict[str, list[tuple[float, float]]] = defaultdict(list)
    for row in downtime:
        if not reader.known(row, "machine", named, "machines", "machine") or row.broken:
            continue
        if row["end"] < row["start"]:
            reader.fault(row, "end", _reversed(row))
        elif row["end"] > row["start"]:
            windows[row["machine"]].append((row["start"], row["end"]))
    return {
        name: Machine(
            name, row["stage"], row["available"], row["line"], row["blocking"], _merged(windows[name])
        )
        for name, row in named.items()
    }


def _reversed(row: Row) -> str:
    start, end = (row.typed.get(column, f"{row[column]:g}") for column in ("start", "end"))
    start, end = (as_text(own) if isinstance(own, datetime) else own for own in (start, end))
    fault = f"the end {end} is before the start {start}."
    if isinstance(end, TypedTime):  # on a clock, it would have been the next occurrence
        return f"{fault} If it is past midnight, add the setting start, such as 22:00, for clock times."
    if not row.typed and 1200 <= row["start"] < 2400 and max(row["start"] % 100, row["end"] % 100) < 60:
        return f"{fault} If these are clock times, write them as 23:30, in a plan with the setting start."
    return fault


def _merged(windows: list[tuple[float, float]]) -> tuple[tuple[float, float], ...]:
    merged: list[tuple[float, float]] = []
    for start, end in sorted(windows):
        if merged and start < merged[-1][1]:
            merged[-1] = (merged[-1][0], max(end, merged[-1][1]))
        else:
            merged.append((start, end))
    return tuple(merged)


def build_routes(reader: Reader, rows: list[Row], machines: Machines) -> dict[str, Route]:
    """The steps of each route. A route with a fault has none, so that it causes no further faults."""
    stages: Stages = defaultdict(list)
    for machine in machines.values():
        stages[machine.stage].append(machine.name)
    stages.pop(None, None)  # type: ignore[call-overload]
    grouped: dict[str, dict[int, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for row in rows:
        _check_route_row(reader, row, machines, stages)
        if row["route"] is not None:
            grouped[row["route"]][row["step"]].append(row)
    routes: dict[str, Route] = dict.fromkeys(grouped, ())
    for name, by_step in grouped.items():
        if not reader.unreadable & {"machines"} and not any(r.broken for rs in by_step.values() for r in rs):
            steps = [_build_step(reader, by_step[number], stages) for number in sorted(by_step)]
            if _steps_connect(reader, steps, by_step):
                routes[name] = _narrowed(steps)
    return routes


def _check_route_row(reader: Reader, row: Row, machines: Machines, stages: Stages) -> None:
    if row["stage"] is None and row["machine"] is None and not row.faulty & {"stage", "machine"}:
        reader.fault(row, "stage", "a step needs a stage or a machine.")
    has_stage = reader.known(row, "stage", stages, "machines", "stage")
    if reader.known(row, "machine", machines, "machines", "machine") and has_stage:
        stage = machines[row["machine"]].stage
        if stage not in (None, row["stage"]):
            reader.fault(row, "machine", f"{row['machine']} is in stage {stage}, not in {row['stage']}.")
    time, least, most = row["time"], row["min_time"], row["max_time"]
    if least is not None and most is not None and least > most:
        reader.fault(row, "min_time", f"min_time {least:g} is above max_time {most:g}.")
    elif time is not None and least is not None and least > time:
        reader.fault(row, "min_time", f"min_time {least:g} is above the time {time:g}.")
    elif time is not None and most is not None and most < time:
        reader.fault(row, "max_time", f"max_time {most:g} is below the time {time:g}.")


def _build_step(reader: Reader, rows: list[Row], stages: Stages) -> Step:
    options: dict[str, Option] = {}
    seen: dict[tuple[str, str], Row] = {}
    for row in sorted(rows, key=lambda row: row["machine"] is not None):
        column = "stage" if row["machine"] is None else "machine"
        if (first := seen.setdefault((column, row[column]), row)) is not row:
            message = f"step {row['step']} on {row[column]} is repeated from row {first.label}."
            reader.fault(row, column, message)
        least = row["time"] if row["min_time"] is None else row["min_time"]
        most = row["time"] if row["max_time"] is None else row["max_time"]
        for machine in stages[row["stage"]] if column == "stage" else [row["machine"]]:
            options[machine] = Option(row["time"], least, most, row["resource"])
    flags = {flag: any(row[flag] for row in rows) for flag in ("same_machine", "transfer")}
    for row in rows:
        for flag in flags:
            if flags[flag] and not row[flag]:
                warn(row, flag, "another row of this step says yes, which holds for the whole step.")
    return Step(rows[0]["step"], options, **flags)


def _steps_connect(reader: Reader, steps: list[Step], rows: dict[int, list[Row]]) -> bool:
    faults = len(reader.problems)
    reachable: set[str] = set()
    for index, step in enumerate(steps):
        row, after_transfer = rows[step.number][0], index > 0 and steps[index - 1].transfer
        if step.transfer and (index in (0, len(steps) - 1) or after_transfer):
            reader.fault(row, "transfer", "a transfer needs an ordinary step before it and after it.")
        if step.same_machine and (index == 0 or step.transfer or after_transfer):
            message = "only an ordinary step that follows another can keep its machine."
            reader.fault(row, "same_machine", message)
        elif step.same_machine and not reachable & set(step.options):
            reader.fault(row, "same_machine", "no machine can do both this step and the one before it.")
        reachable = (reachable & set(step.options) if step.same_machine else set()) or set(step.options)
    return len(reader.problems) == faults


def _narrowed(steps: list[Step]) -> Route:
    """Steps tied by `same_machine` keep only the machines that can do all of them."""
    tied = [index for index, step in enumerate(steps) if step.same_machine]
    for index in tied + tied[::-1]:
        common = [machine for machine in steps[index - 1].options if machine in steps[index].options]
        for at in (index - 1, index):
            steps[at] = replace(steps[at], options={name: steps[at].options[name] for name in common})
    return tuple(steps)


def build_charges(
    reader: Reader, rows: list[Row], routes: dict[str, Route], machines: Machines
) -> dict[str, Charge]:
    charges = {}
    for name, row in reader.unique(rows, "charge").items():
        column = "charge" if row["route"] is None and "route" not in row.faulty else "route"
        reader.known(row, column, routes, "routes", "route")
        steps = routes.get(row[column], ())
        stages = [{machines[machine].stage for machine in step.options} for step in steps]
        later = (index for index, step in enumerate(steps) if stages[index] != stages[0] or step.transfer)
        first_stage = next(later, len(steps))
        limits = (row["due"], row["deadline"], row["max_sojourn"])
        release = row["release"] or 0.0
        charges[name] = Charge(name, row["cast"], row[column], steps, *limits, first_stage - 1, release)
    return charges


def build_casts(
    reader: Reader, rows: list[Row], charge_rows: list[Row], charges: dict[str, Charge], machines: Machines
) -> dict[str, Cast]:
    """Without a casts table, the casts are those that the charges name."""
    named = reader.unique(rows, "cast")
    members: dict[str, list[Row]] = {name: [] for name in named}
    for row in charge_rows:
        if row["cast"] is not None and (not rows or reader.known(row, "cast", named, "casts", "cast")):
            members.setdefault(row["cast"], []).append(row)
    casts = {}
    for name, own_rows in members.items():
        row = named.get(name) or own_rows[0]
        if not own_rows and "charges" not in reader.unreadable:
            reader.fault(row, "cast", f"cast '{name}' has no charges.")
        own = [charges[own_row["charge"]] for own_row in own_rows if own_row["charge"] in charges]
        caster, routed = row.get("caster"), [charge for charge in own if charge.steps]
        usable = [m for m in machines if all(m in charge.steps[-1].options for charge in routed)]
        if caster is not None:
            if reader.known(row, "caster", machines, "machines", "machine") and caster not in usable:
                charge = next(charge for charge in routed if caster not in charge.steps[-1].options)
                message = f"route {charge.route} of charge {charge.name} cannot end on {caster}."
                reader.fault(row, "caster", message)
            usable = [caster]
        elif machines and not usable:
            reader.fault(row, "cast", f"no one machine can cast all the charges of '{name}'.")
        casts[name] = Cast(name, caster, tuple(usable), row.get("setup", 0.0), tuple(c.name for c in own))
    return casts
