"""The plan that a repair is valid for: casts cut where they break, and limits lifted just enough."""

from collections.abc import Iterator
from copy import copy
from itertools import count, pairwise, product
from string import ascii_lowercase

import pandas as pd

from scc_kit.core.check import check
from scc_kit.core.plan import Plan
from scc_kit.core.report import TOLERANCE, Entry, Violation, entries
from scc_kit.repair.past import option_of, step_of

Pieces = dict[str, list[Entry]]  # the castings of each unbroken run, by its name as a cast


def accepting(plan: Plan, violations: list[Violation]) -> Plan:
    """The same plan, with the checker silent on exactly these violations."""
    if (accepted := frozenset(map(str, violations))) != plan.accepted:
        plan = copy(plan)
        plan.accepted = accepted
    return plan


def castings_of(plan: Plan, rows: list[Entry]) -> dict[str, Entry]:
    """Each charge's last step."""
    return {row.charge: row for row in rows if row.step == plan.charge[row.charge].steps[-1].number}


def pieces_of(plan: Plan, rows: list[Entry]) -> dict[str, Pieces]:
    """By cast. The first piece keeps the cast's name, and the next ones add b, c and so on."""
    castings = castings_of(plan, rows)
    taken = set(plan.cast)
    pieces: dict[str, Pieces] = {}
    for name, cast in plan.cast.items():
        own = sorted((castings[charge] for charge in cast.charges), key=lambda row: round(row.start, 6))
        piece = [own[0]]
        pieces[name] = {name: piece}
        for before, after in pairwise(own):
            if before.machine != after.machine or after.start > before.end + TOLERANCE:
                taken.add(new := next(own for own in _later_names(name) if own not in taken))
                piece = pieces[name][new] = []
            piece.append(after)
    return pieces


def _later_names(cast: str) -> Iterator[str]:
    yield from (cast + letter for letter in ascii_lowercase[1:])
    yield from (f"{cast}-{number}" for number in count(len(ascii_lowercase) + 1))


def with_casts_as_run(plan: Plan, pieces: dict[str, Pieces]) -> Plan:
    """Each piece is a cast, with the setups of the cast that it came from."""
    casts = [
        {"cast": name, "caster": _caster(plan, cast, piece), "setup": plan.cast[cast].setup}
        for cast, own in pieces.items()
        for name, piece in own.items()
    ]
    turns = {
        cast: [(row.charge, name) for name, piece in own.items() for row in piece]
        for cast, own in pieces.items()
    }
    if all(
        turns[name] == [(charge, name) for charge in cast.charges]
        and cast.caster == _caster(plan, name, pieces[name][name])
        for name, cast in plan.cast.items()
    ):
        return plan
    in_turn = {cast: iter(own) for cast, own in turns.items()}
    order = [
        (name, None) if own.cast is None else next(in_turn[own.cast]) for name, own in plan.charge.items()
    ]
    charges = plan.charges.set_index("charge").loc[[name for name, _ in order]].reset_index()
    setups = [
        {"from": earlier, "to": later, "time": time}
        for before, after, time in plan.setups.itertuples(index=False)
        for earlier, later in product(pieces[before], pieces[after])
    ]
    charges["cast"] = pd.Series([cast for _, cast in order], dtype=object)
    return plan.replace(charges=charges, casts=pd.DataFrame(casts), setups=pd.DataFrame(setups))


def _caster(plan: Plan, cast: str, piece: list[Entry]) -> str | None:
    """A named caster gives way to the one that has cast it."""
    named = plan.cast[cast].caster
    return piece[0].machine if named and all(option_of(plan, row) for row in piece) else named


def with_limits_lifted(plan: Plan, schedule: pd.DataFrame, now: float) -> Plan:
    """Lifts what the tables can express without giving the future any more freedom."""
    amender = _Amender(plan, entries(schedule), now)
    for violation in check(plan, schedule).violations:
        if lift := getattr(amender, violation.rule, None):
            lift(violation)
    changed = {name: table for name, table in amender.tables.items() if not table.equals(plan.table(name))}
    return plan.replace(**changed) if changed else plan


class _Amender:
    """It has a method for each rule of the checker that it can lift."""

    def __init__(self, plan: Plan, rows: list[Entry], now: float) -> None:
        self.plan = plan
        self.rows = rows
        self.now = now
        self.tables = plan.tables
        self.castings = castings_of(plan, rows)

    def _set(self, table: str, name: str | None, column: str, value: object) -> None:
        frame = self.tables[table]
        frame.loc[frame.iloc[:, 0] == name, column] = value

    def _append(self, table: str, rows: pd.DataFrame) -> None:
        self.tables[table] = pd.DataFrame([*self.tables[table].to_dict("records"), *rows.to_dict("records")])

    def _path(self, violation: Violation) -> list[Entry]:
        return [row for row in self.rows if row.charge == violation.charges[0]]

    def sojourn(self, violation: Violation) -> None:
        charge = self.plan.charge[violation.charges[0]]
        path = self._path(violation)
        tapped = next(row for row in path if row.step == charge.steps[charge.first_stage_end].number)
        self._set("charges", charge.name, "max_sojourn", round(path[-1].start - tapped.end, 9))

    def deadline(self, violation: Violation) -> None:
        self._set("charges", violation.charges[0], "deadline", violation.end)

    def release(self, violation: Violation) -> None:
        self._set("charges", violation.charges[0], "release", max(0.0, self._path(violation)[0].start))

    def available(self, violation: Violation) -> None:
        if self.plan.machine[violation.machine or ""].available <= self.now:
            first = min(row.start for row in self.rows if row.machine == violation.machine)
            self._set("machines", violation.machine, "available", max(0.0, first))

    def duration(self, violation: Violation) -> None:
        """The charge gets a route of its own, with a row for that machine."""
        row = next(
            own for own in self._path(violation) if (own.start, own.end) == (violation.start, violation.end)
        )
        if (option := option_of(self.plan, row)) is None:
            return
        route = self._own_route(row.charge)
        step = step_of(self.plan, row)
        length = max(0.0, round(row.end - row.start, 9))
        new = {"route": route, "step": row.step, "stage": None, "machine": row.machine} | vars(option)
        new |= {"min_time": min(option.min_time, length), "max_time": max(option.max_time, length)}
        new |= {"same_machine": step.same_machine, "transfer": step.transfer}
        routes = self.tables["routes"]
        is_old = (
            (routes["route"] == route) & (routes["step"] == row.step) & (routes["machine"] == row.machine)
        )
        self.tables["routes"] = routes[~is_old]
        self._append("routes", pd.DataFrame([new]))

    def _own_route(self, name: str) -> str:
        charges = self.tables["charges"]
        in_use = charges["route"].fillna(charges["charge"])
        route = in_use[charges["charge"] == name].item()
        if (in_use == route).sum() == 1:
            return route
        routes = self.tables["routes"]
        own = f"{route} for {name}"
        while own in set(routes["route"]):
            own += "'"
        self._append("routes", routes[routes["route"] == route].assign(route=own))
        self._set("charges", name, "route", own)
        return own

    def downtime(self, violation: Violation) -> None:
        """The machine was not down while it was in use."""
        since, until = violation.start or 0.0, violation.end or 0.0
        if until > self.now + TOLERANCE:
            return
        windows = []
        for machine, opens, closes in self.tables["downtime"].itertuples(index=False):
            is_met = machine == violation.machine and opens <= until and closes >= since
            parts = [(opens, since), (until, closes)] if is_met else [(opens, closes)]
            windows += [(machine, start, end) for start, end in parts if end > start]
        self.tables["downtime"] = pd.DataFrame(windows, columns=self.tables["downtime"].columns)

    def setup(self, violation: Violation) -> None:
        before, after = (self.castings[name] for name in violation.charges)
        pair = {"from": self.plan.charge[before.charge].cast, "to": self.plan.charge[after.charge].cast}
        if after.start < self.now:
            setups = self.tables["setups"]
            self.tables["setups"] = setups[(setups["from"] != pair["from"]) | (setups["to"] != pair["to"])]
            self._append(
                "setups", pd.DataFrame([pair | {"time": max(0.0, round(after.start - before.end, 9))}])
            )

    def cast_order(self, violation: Violation) -> None:
        firsts = {name: self.castings[cast.charges[0]] for name, cast in self.plan.cast.items()}
        casts = [self.plan.cast[name] for name in sorted(firsts, key=lambda name: firsts[name][-2:])]
        rows = [(cast.name, cast.caster, cast.setup) for cast in casts]
        self.tables["casts"] = pd.DataFrame(rows, columns=self.tables["casts"].columns)
