"""What a repair tells the planner: what moved, what harm it does, and whether that harm is necessary."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import pandas as pd

from scc_kit.core.base_plan import counted
from scc_kit.core.report import TOLERANCE, Entry, Violation
from scc_kit.repair.amend import Pieces
from scc_kit.repair.judge import Judge, Repair
from scc_kit.repair.past import option_of
from scc_kit.repair.pins import ASIDE, BREAK, DEADLINE, LEAVE, SOJOURN
from scc_kit.repair.unavoidable import Harm

CHANGE_COLUMNS = [
    "charge",
    "step",
    "change",
    "old_machine",
    "machine",
    "old_start",
    "start",
    "old_end",
    "end",
]
FACT = "fact"
LIMITS = {"sojourn": (SOJOURN, "reheating"), "deadline": (DEADLINE, "missed deadline")}
NAMES_SHOWN = 8
SENTENCES_SHOWN = 8


class HarmRow(NamedTuple):
    harm: str
    cast: str | None
    charge: str
    amount: float
    proved: bool
    message: str


class Account:
    def __init__(self, judge: Judge, repair: Repair, least: Harm, rows: list[Entry]) -> None:
        self.judge = judge
        self.repair = repair
        self.least = least
        self.plan = judge.remainder.plan
        self.past = judge.remainder.past
        self.rows = {(row.charge, row.step): row for row in rows}
        self.number = {name: index for index, name in enumerate(judge.remainder.jobs)}
        self.at = self.plan.clock.text

    def changes(self) -> pd.DataFrame:
        table = []
        for key in {**self.rows, **self.past.told}:
            old = self.past.told.get(key)
            new = self.rows.get(key)
            if change := self._change(old, new):
                sides = [(None, math.nan, math.nan) if row is None else row[-3:] for row in (old, new)]
                table.append((*key, change, *(cell for pair in zip(*sides, strict=True) for cell in pair)))
        frame = pd.DataFrame(table, columns=CHANGE_COLUMNS)
        frame = frame.astype({"step": int} | dict.fromkeys(CHANGE_COLUMNS[-4:], float))
        frame["shift"] = (frame["start"] - frame["old_start"]).round(9)
        return frame.sort_values(["start", "old_start"], kind="stable", ignore_index=True)

    def _change(self, old: Entry | None, new: Entry | None) -> str | None:
        if old is None or new is None:
            return "added" if old is None else "dropped"
        if self.past.lost.get(old.charge) == old:
            return "redone"
        if old.machine != new.machine:
            return "machine"
        return "time" if max(abs(old.start - new.start), abs(old.end - new.end)) > TOLERANCE else None

    def harms(self, pieces: dict[str, Pieces], violations: list[Violation]) -> list[HarmRow]:
        """`violations` are those of the plan with its casts as they are run."""
        harms = [harm for cast, own in pieces.items() for harm in self._breaks(cast, own)]
        stranded: dict[str, list[Violation]] = {}
        for violation in violations:
            name = violation.charges[0]
            if violation.rule in LIMITS and self._is_lifted(LIMITS[violation.rule][0], name):
                harms.append(self._missed_limit(violation))
            elif holder := self._stranded_in(violation):
                stranded.setdefault(holder, []).append(violation)
            else:
                self._require_fact(violation)
                harms.append(self._row(FACT, name, math.nan, True, str(violation)))
        harms += [self._nowhere_to_wait(name, own) for name, own in stranded.items()]
        return sorted(harms, key=lambda row: row.harm == FACT)

    def _row(self, harm: str, charge: str, amount: float, proved: bool, message: str) -> HarmRow:
        return HarmRow(harm, self.plan.charge[charge].cast, charge, round(amount, 9), proved, message)

    def _is_lifted(self, kind: int, name: str) -> bool:
        return name in self.number and bool(self.repair.draft.lifted[kind, self.number[name]])

    def _is_proved(self, kind: int, name: str) -> bool:
        harm = self.repair.harm
        if name not in self.number or self.judge.unavoidable.lifted[kind, self.number[name]]:
            return True
        if kind == BREAK:
            return harm <= self.least or harm.breaks <= self.judge.unavoidable.breaks
        return harm.limits <= self.least.limits

    def _breaks(self, cast: str, pieces: Pieces) -> Iterator[HarmRow]:
        first = pieces[cast][0]
        if (lost := self.past.lost.get(first.charge)) and lost.step == first.step:
            again = f"and starts again on {first.machine} at {self.at(first.start)}"
            message = f"Cast {cast} breaks in its first charge, {first.charge}, {again}."
            yield self._row("broken cast", first.charge, first.start - lost.start, True, message)
        for (_, earlier), (name, later) in pairwise(pieces.items()):
            before = earlier[-1]
            after = later[0]
            gap = after.start - before.end
            where = f"after {before.charge} at {self.at(before.end)}"
            rest = f"as {name} on {after.machine} from {self.at(after.start)}"
            if self.past.has_started(after):
                yield self._row(
                    FACT, after.charge, gap, True, f"Cast {cast} broke {where}, and went on {rest}."
                )
            else:
                message = f"Cast {cast} breaks {where}, and goes on with {after.charge} {rest}."
                yield self._row(
                    "broken cast", after.charge, gap, self._is_proved(BREAK, after.charge), message
                )
        started = [row for piece in pieces.values() for row in piece]
        if [row.charge for row in started] != list(self.plan.cast[cast].charges):
            order = _names([row.charge for row in started])
            yield self._row(
                FACT, first.charge, math.nan, True, f"Cast {cast} has to run in the order {order}."
            )
        if self.plan.cast[cast].caster not in (None, first.machine):
            message = f"Cast {cast} is on {first.machine}, not on {self.plan.cast[cast].caster}."
            yield self._row(FACT, first.charge, math.nan, True, message)

    def _missed_limit(self, violation: Violation) -> HarmRow:
        kind, harm = LIMITS[violation.rule]
        charge = self.plan.charge[violation.charges[0]]
        span = self.plan.clock.span
        if kind == SOJOURN:
            amount = (violation.end or 0.0) - (violation.start or 0.0)
            limit = span(charge.max_sojourn or 0.0)
            message = f"needs reheating: its sojourn is {span(amount)} above its limit of {limit}"
        else:
            amount = (violation.end or 0.0) - (charge.deadline or 0.0)
            message = f"misses its deadline of {self.at(charge.deadline or 0.0)} by {span(amount)}"
        return self._row(
            harm, charge.name, amount, self._is_proved(kind, charge.name), f"{charge.name} {message}."
        )

    def _stranded_in(self, violation: Violation) -> str | None:
        """The charge whose wait on a blocking machine causes the violation, if a repair allowed that."""
        for name in violation.charges[:1] if violation.rule in ("overlap", "line", "downtime") else ():
            if self._is_lifted(LEAVE, name) or self._is_lifted(ASIDE, name):
                anchor = self.judge.remainder.anchors.by_charge[name]
                if (violation.end or 0.0) > anchor.earliest_end + TOLERANCE:
                    return name
        return None

    def _nowhere_to_wait(self, name: str, violations: list[Violation]) -> HarmRow:
        anchor = self.judge.remainder.anchors.by_charge[name]
        after = next(row for row in self.rows.values() if row.charge == name and row.step > anchor.row.step)
        since = max(anchor.earliest_end, min(violation.start or 0.0 for violation in violations))
        until = after.start - self.plan.transport_time(anchor.row.machine, after.machine)
        cause = "is down" if violations[0].rule == "downtime" else f"is needed for {violations[0].charges[1]}"
        message = (
            f"{name} has nowhere to wait from {self.at(since)} to {self.at(until)}: "
            f"{anchor.row.machine} {cause}, and its next step cannot start before {self.at(after.start)}."
        )
        kind = LEAVE if self._is_lifted(LEAVE, name) else ASIDE
        return self._row("nowhere to wait", name, until - since, self._is_proved(kind, name), message)

    def _require_fact(self, violation: Violation) -> None:
        """Only the past may break a rule that the repair has not lifted."""
        has_facts = violation.charges[0] in self.past.facts
        follows_from_facts = has_facts and violation.rule not in ("continuity", "setup", "precedence")
        is_past = violation.start is not None and violation.start < self.past.now
        if not (is_past or follows_from_facts or violation.rule == "cast_order"):
            raise RuntimeError(f"replan made a schedule that the checker refuses. {violation}")

    def message(self, changes: pd.DataFrame, harms: list[HarmRow], proofs: bool) -> str:
        facts = [row.message for row in harms if row.harm == FACT]
        chosen = [row for row in harms if row.harm != FACT]
        sentences = [self._moved(changes), *self._redone(), *self._taken_off(), *self._slower()]
        sentences += _at_most([row.message for row in chosen])
        sentences += [self._proof(chosen)] if chosen and proofs else []
        sentences += ["The past breaks a rule, and is taken as fact:", *_at_most(facts)] if facts else []
        return " ".join(sentences)

    def _moved(self, changes: pd.DataFrame) -> str:
        counts = changes["change"].value_counts()
        words = {"time": "retimed", "machine": "on another machine", "added": "added", "dropped": "dropped"}
        parts = [f"{counts[change]} {word}" for change, word in words.items() if change in counts]
        since = f"From {self.at(self.past.now)}"
        if not len(changes):
            return f"{since}, nothing changes."
        return (
            f"{since}, there are changes to {counted(len(changes), 'step')}"
            + f": {', '.join(parts)}" * bool(parts)
            + "."
        )

    def _redone(self) -> Iterator[str]:
        for lost in self.past.lost.values():
            new = self.rows.get((lost.charge, lost.step))
            again = (
                f"is done again on {new.machine} from {self.at(new.start)}" if new else "is no longer needed"
            )
            yield f"{lost.charge} step {lost.step} is interrupted on {lost.machine}, and {again}."

    def _taken_off(self) -> Iterator[str]:
        told = self.past.told.values()
        if names := [
            row.charge for row in told if row.charge not in self.plan.charge and self.past.has_started(row)
        ]:
            yield f"Dropped after starting, and so taken off every machine: {_names(names)}."

    def _slower(self) -> Iterator[str]:
        names = []
        for name, charge in self.plan.charge.items():
            new = self.rows[name, charge.steps[-1].number]
            old = self.past.told.get((name, new.step))
            option = option_of(self.plan, new)
            if charge.cast and option and new.end > self.past.now + TOLERANCE:
                usual = max(option.time, 0.0 if old is None else old.end - old.start)
                names += [name] * (new.end - new.start > usual + TOLERANCE)
        if names:
            yield f"Casting is slower for {_names(names)}, within max_time."

    def _proof(self, harms: list[HarmRow]) -> str:
        if all(row.proved for row in harms):
            return "This is proved necessary: no repair does less harm."
        if any(self.least) or any(row.proved for row in harms):
            return "No repair keeps every rule, but one with less harm may exist: that is not proved."
        return "This is not proved necessary: a repair that keeps every rule may exist."


def _names(names: list[str]) -> str:
    names = list(dict.fromkeys(names))
    return ", ".join(names[:NAMES_SHOWN]) + f" and {len(names) - NAMES_SHOWN} more" * (
        len(names) > NAMES_SHOWN
    )


def _at_most(sentences: list[str]) -> list[str]:
    more = len(sentences) - SENTENCES_SHOWN
    return sentences[:SENTENCES_SHOWN] + [f"There are {more} more in the table of harms."] * (more > 0)
