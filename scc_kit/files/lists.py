"""The lists that a shift is run from: one for each machine, one of the heats, and one of what has changed."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

import pandas as pd

from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.core.check import AnyPlan
from scc_kit.core.clock import Clock, plain
from scc_kit.core.plan import Plan
from scc_kit.core.report import TOLERANCE, Entry, entries
from scc_kit.core.result import Replanned

Line = dict[str, object]
_CHANGES = {
    "redone": "do it again",
    "machine": "another machine",
    "time": "another time",
    "added": "added",
    "dropped": "dropped",
}


def lateness(plan: AnyPlan | None, rows: Iterable[Entry]) -> dict[str, float]:
    """How long after its due time each charge that has one ends, whatever the plan's weights."""
    charges = plan.charge if isinstance(plan, Plan) else {}
    ends = {row.charge: row.end for row in sorted(rows, key=lambda row: row.step) if row.charge in charges}
    dues = {name: charges[name].due for name in ends}
    return {name: round(max(0.0, ends[name] - due), 4) for name, due in dues.items() if due is not None}


class Lists:
    """A schedule as the crew reads it. Without its plan, the lists hold only what the schedule says."""

    def __init__(self, schedule: pd.DataFrame, plan: AnyPlan | None, clock: Clock) -> None:
        self.plan = plan
        self.steel = plan if isinstance(plan, Plan) else None
        self.clock = clock
        self.unit = "" if plan is None else f" ({plan.time_unit})"
        self.heat, self.cast = ("order", "batch") if isinstance(plan, AluminiumPlan) else ("heat", "cast")
        self.own = pd.DataFrame() if plan is None else plan.own_columns
        rows = entries(schedule, clock)
        self.late = lateness(plan, rows)
        self.paths: dict[str, list[Entry]] = defaultdict(list)
        for row in sorted(rows, key=lambda row: row.step):
            self.paths[row.charge].append(row)

    def by_machine(self, repair: Replanned | None = None) -> pd.DataFrame:
        """Each machine's steps and stops in the order of time, and what a repair did to each step."""
        news = {} if repair is None else self._news(repair)
        lines: list[tuple[str, float, Line]] = []
        for path in self.paths.values():
            for before, row, after in zip([None, *path[:-1]], path, [*path[1:], None], strict=True):
                notes = [news.get((row.charge, row.step)), self._pace(row)]
                line = self._period(row.machine, row.start, row.end) | self._about(path)
                line |= {"step": row.step, "from": before and before.machine, "to": after and after.machine}
                line |= {f"waiting{self.unit}": before and self._wait(before, row)} | self._promise(
                    row.charge
                )
                lines.append((row.machine, row.start, line | {"attention": "; ".join(filter(None, notes))}))
        lines += self._stops()
        steps = {row.machine: row.step for path in self.paths.values() for row in path}
        machines = [
            *(self.steel.machine if self.steel else ()),
            *sorted(steps, key=lambda m: (steps[m], len(m), m)),
        ]
        place = {machine: index for index, machine in enumerate(dict.fromkeys(machines))}
        return self._table([line for *_, line in sorted(lines, key=lambda own: (place[own[0]], own[1]))])

    def by_heat(self) -> pd.DataFrame:
        """A row for each heat, in the order in which they start, with its way through the shop."""
        lines = []
        for path in sorted(self.paths.values(), key=lambda path: (path[0].start, path[-1].end)):
            charge = self.steel.charge.get(path[0].charge) if self.steel else None
            waits = [self._wait(before, after) for before, after in pairwise(path)]
            line = self._about(path) | {"release": self._moment(charge and charge.release or None)}
            line |= {
                "start": self._moment(path[0].start),
                "way": " → ".join(map(self._stop_on_the_way, path)),
            }
            line |= {"end": self._moment(path[-1].end)} | self._promise(path[0].charge)
            line |= {"deadline": self._moment(charge.deadline if charge else None)}
            total = None if self.plan is None else round(sum(wait or 0.0 for wait in waits), 4)
            lines.append(line | {f"waiting{self.unit}": total})
        return self._table(lines)

    def changes(self, repair: Replanned) -> pd.DataFrame:
        """What the crew must be told."""
        lines: list[Line] = []
        for row in repair.changes.to_dict("records"):
            line = {self.heat: row["charge"], "step": row["step"], "change": _CHANGES[row["change"]]}
            line |= {"machine": row["machine"]} | {end: self._moment(row[end]) for end in ("start", "end")}
            line |= {"was on": row["old_machine"], "old start": self._moment(row["old_start"])}
            line |= {"old end": self._moment(row["old_end"]), f"later by{self.unit}": round(row["shift"], 4)}
            lines.append(line)
        return pd.DataFrame(lines or [{"change": "none"}], dtype=object)

    def _moment(self, offset: float | None) -> object:
        if offset is None or pd.isna(offset):
            return None
        cell = self.clock.cell(offset)
        return round(offset, 4) if cell is None else cell

    def _period(self, machine: str, start: float, end: float) -> Line:
        return {"machine": machine, "start": self._moment(start), "end": self._moment(end)}

    def _about(self, path: list[Entry]) -> Line:
        name = path[0].charge
        if self.steel is None or (charge := self.steel.charge.get(name)) is None:
            return {self.heat: name, self.cast: path[-1].cast, "grade": None}
        return {
            self.heat: name,
            self.cast: charge.cast,
            "grade": None if charge.route == name else charge.route,
        }

    def _promise(self, name: str) -> Line:
        due = self.steel.charge[name].due if self.steel and name in self.late else None
        return {"due": self._moment(due), f"lateness{self.unit}": self.late.get(name)}

    def _wait(self, before: Entry, after: Entry) -> float | None:
        if self.plan is None:
            return None
        travel = 0.0
        if self.steel and before.machine in self.steel.machine and after.machine in self.steel.machine:
            travel = self.steel.transport_time(before.machine, after.machine)
        return round(max(0.0, after.start - before.end - travel), 4)

    def _pace(self, row: Entry) -> str | None:
        """Says so where a step does not take its standard time."""
        charge = self.steel.charge.get(row.charge) if self.steel else None
        step = next((step for step in charge.steps if step.number == row.step), None) if charge else None
        option = step.options.get(row.machine) if step else None
        if option is None or abs(row.end - row.start - option.time) <= TOLERANCE:
            return None
        return f"takes {plain(row.end - row.start)}, not {plain(option.time)}"

    def _stop_on_the_way(self, row: Entry) -> str:
        when = plain(row.start) if self.clock.cell(row.start) is None else f"{self.clock.at(row.start):%H:%M}"
        return f"{row.machine}\N{NO-BREAK SPACE}{when}"

    def _stops(self) -> Iterator[tuple[str, float, Line]]:
        for name, machine in self.steel.machine.items() if self.steel else ():
            for start, end in machine.downtime:
                yield name, start, self._period(name, start, end) | {"attention": "downtime"}

    def _news(self, repair: Replanned) -> dict[tuple[str, int], str]:
        news = {
            (row.charge, row.step): "done" if row.end <= repair.now + TOLERANCE else "running"
            for path in self.paths.values()
            for row in path
            if row.start < repair.now - TOLERANCE
        }
        for row in repair.changes.to_dict("records"):
            key = row["charge"], row["step"]
            if row["change"] in ("added", "redone"):
                news[key] = _CHANGES[row["change"]]
            elif row["change"] == "machine":
                news[key] = f"was on {row['old_machine']} at {self.clock.text(row['old_start'])}"
            elif abs(row["shift"]) > TOLERANCE:
                news[key] = f"was at {self.clock.text(row['old_start'])}"
            else:
                news[key] = f"was to end at {self.clock.text(row['old_end'])}"
        return news

    def _table(self, lines: list[Line]) -> pd.DataFrame:
        """The lines without the columns that say nothing, and with the user's own columns after them."""
        titles = dict.fromkeys(title for line in sorted(lines, key=len, reverse=True) for title in line)
        filled = [title for title in titles if any(line.get(title) not in (None, "") for line in lines)]
        table = pd.DataFrame(lines, columns=filled, dtype=object)
        if any(str(title).lower() == "grade" for title in self.own):
            table = table.rename(columns={"grade": "route"})
        for title, cells in self.own.items():
            while title in table:
                title = f"your {title}"
            table[title] = pd.Series([cells.get(line.get(self.heat)) for line in lines], dtype=object)
        return table
