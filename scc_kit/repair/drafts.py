"""From the rows of a schedule to a draft, whatever the rows lack, and from times back to rows."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise

import numpy as np
import pandas as pd

from scc_kit.core.report import TOLERANCE, Entry
from scc_kit.core.schema import SCHEDULE_COLUMNS
from scc_kit.repair.past import Key
from scc_kit.repair.pins import BREAK, KINDS, Draft, Pins
from scc_kit.repair.remainder import Remainder
from scc_kit.repair.times import AFTER_DOWNTIME, IN_TURN, Timed
from scc_kit.timing.frames import choices_at
from scc_kit.timing.shop import NONE, Shop, last_ops


def keys_of(remainder: Remainder) -> list[Key]:
    """The charge and step of each operation."""
    return [(name, step.number) for name, job in remainder.jobs.items() for step in job.steps]


def gaps_in(remainder: Remainder, rows: Mapping[Key, Entry]) -> set[str]:
    """The charges before which these rows break a cast."""
    gaps = set()
    for names in remainder.casts.values():
        castings = [rows.get((name, remainder.jobs[name].steps[-1].number)) for name in names]
        for before, after in pairwise(castings):
            if before and after and (before.machine != after.machine or after.start > before.end + TOLERANCE):
                gaps.add(after.charge)
    return gaps


class Sketch:
    """Machines and rough times: those of the rows where the plan allows, and a guess for the rest."""

    def __init__(self, remainder: Remainder, shop: Shop, pins: Pins, rows: Mapping[Key, Entry]) -> None:
        self.remainder = remainder
        self.shop = shop
        self.pins = pins
        self.number = {name: index for index, name in enumerate(remainder.jobs)}
        machines = {name: index for index, name in enumerate(remainder.plan.machine)}
        self.machine = np.full(len(shop.charge_of), NONE, np.int64)
        self.start = pins.pinned.copy()
        self.length = np.where(np.isnan(pins.pinned), shop.time.min(axis=1), 0.0)
        for op, key in enumerate(keys_of(remainder)):
            if not np.isnan(pins.pinned[op]):
                self.machine[op] = shop.options[shop.first_option[op]]
            elif (row := rows.get(key)) is not None:
                self.start[op] = max(0.0, row.start)
                self.length[op] = row.end - row.start
                if row.machine in machines and shop.time[op, machines[row.machine]] < np.inf:
                    self.machine[op] = machines[row.machine]

    def draft(self, breaks: set[str]) -> Draft:
        """Completes the sketch, with casts broken before these charges. Call it once."""
        pieces = [[self.number[name] for name in piece] for piece in self.remainder.pieces(breaks)]
        self._line_up(pieces)
        for first, stop in pairwise(self.shop.first_op):
            self._time_steps(first, stop)
            self._choose_machines(first, stop)
        order = choices_at(self.shop, self.machine, self.start, self.start + self.length).order
        keys = np.empty(len(order))
        keys[order] = np.maximum.accumulate(self.start[order]) + IN_TURN * np.arange(len(order))
        lifted = np.zeros((KINDS, len(self.number)), bool)
        lifted[BREAK] = self.pins.broken | [name in breaks for name in self.number]
        return Draft(self.machine, keys + AFTER_DOWNTIME, lifted)

    def _line_up(self, pieces: list[list[int]]) -> None:
        """Gives each piece a caster, and moves charges later until every caster has a possible order."""
        shop = self.shop
        castings = last_ops(shop)
        free: dict[int, float] = defaultdict(float)
        for piece in self._in_turn(pieces):
            ops = castings[piece]
            allowed = np.flatnonzero(np.isfinite(shop.time[ops]).all(axis=0)).tolist()
            told = [here for here in self.machine[ops] if here in allowed]
            caster = told[0] if told else min(allowed, key=free.__getitem__)
            self.machine[ops] = caster
            if (before := self.pins.follows[piece[0]]) != NONE:
                free[caster] = max(free[caster], self.start[castings[before]] + TOLERANCE)
            for charge, op in zip(piece, ops, strict=True):
                steps = slice(shop.first_op[charge], op + 1)
                if np.isnan(self.start[op]):
                    self.start[op] = max(
                        free[caster], self.remainder.past.now + self.length[steps][:-1].sum()
                    )
                elif np.isnan(self.pins.pinned[op]) and self.start[op] < free[caster] - TOLERANCE:
                    self.start[steps] += free[caster] - self.start[op]
                free[caster] = self.start[op] + self.length[op]

    def _in_turn(self, pieces: list[list[int]]) -> list[list[int]]:
        heads = last_ops(self.shop)[[piece[0] for piece in pieces]]
        is_open = np.isnan(self.pins.pinned[heads])
        turn = np.zeros(len(pieces))
        for index, piece in enumerate(pieces if self.shop.free_cast_order else []):
            told = self.start[last_ops(self.shop)[piece]]
            turn[index] = told[~np.isnan(told)].min(initial=np.inf)
            if self.pins.follows[piece[0]] != NONE:
                turn[index] = max(turn[index], turn[index - 1])
        return [pieces[index] for index in np.lexsort((turn, is_open))]

    def _time_steps(self, first: int, stop: int) -> None:
        """A step without a row ends as the next starts. A new charge without a cast starts now."""
        if np.isnan(self.start[stop - 1]):
            known = np.nan_to_num(self.start[first:stop]).max()
            self.start[stop - 1] = max(known, self.remainder.past.now) + self.length[first : stop - 1].sum()
        for op in range(stop - 2, first - 1, -1):
            if np.isnan(self.start[op]):
                self.length[op] *= not self.shop.transfer[op]
                self.start[op] = max(0.0, self.start[op + 1] - self.length[op])

    def _choose_machines(self, first: int, stop: int) -> None:
        shop = self.shop
        machine = self.machine
        heads = [op for op in range(first, stop) if not shop.same_machine[op]]
        for head, end in pairwise([*heads, stop]):
            if not shop.transfer[head]:
                given = machine[head:end][machine[head:end] != NONE]
                machine[head:end] = given[-1] if len(given) else self._least_busy(head)
        for op in range(first, stop):
            if shop.transfer[op] and NONE != shop.line[machine[op - 1]] == shop.line[machine[op + 1]]:
                machine[op] = NONE
            elif machine[op] == NONE:
                machine[op] = self._least_busy(op)

    def _least_busy(self, op: int) -> int:
        def room(here: int) -> float:
            return np.nanmin(np.abs(self.start[self.machine == here] - self.start[op]), initial=np.inf)

        return max(self.shop.options[self.shop.first_option[op] : self.shop.first_option[op + 1]], key=room)


def drafts_from(remainder: Remainder, shop: Shop, pins: Pins, rows: Mapping[Key, Entry]) -> Iterator[Draft]:
    """The rows with whole casts and, if they have gaps, also with those as breaks."""
    yield Sketch(remainder, shop, pins, rows).draft(set())
    if gaps := gaps_in(remainder, rows) - remainder.broken:
        yield Sketch(remainder, shop, pins, rows).draft(gaps)


def one_by_one(shop: Shop, draft: Draft) -> Draft:
    """No charge overtakes another. Such an order always has times, once enough limits are lifted."""
    turn = np.argsort(np.argsort(draft.start[last_ops(shop)], kind="stable"))
    order = np.argsort(turn[shop.charge_of], kind="stable")
    start = np.empty(len(order))
    start[order] = IN_TURN * np.arange(len(order))
    return draft._replace(start=start)


def open_rows(remainder: Remainder, machine: np.ndarray, times: Timed) -> dict[Key, Entry]:
    """A row for each operation that takes place. That of an anchor starts where it is pinned."""
    names = list(remainder.plan.machine)
    starts, ends = ((np.round(own, 9) + 0.0).tolist() for own in (times.start, times.end))
    return {
        (charge, step): Entry(charge, None, step, None, names[machine[op]], starts[op], ends[op])
        for op, (charge, step) in enumerate(keys_of(remainder))
        if machine[op] != NONE
    }


def whole_schedule(remainder: Remainder, machine: np.ndarray, times: Timed) -> pd.DataFrame:
    """The facts and the open steps, in the plan's order."""
    plan = remainder.plan
    now = remainder.past.now
    rows = open_rows(remainder, machine, times)
    rows = {key: row._replace(start=max(row.start, now)) for key, row in rows.items()}
    for row in (row for path in remainder.past.facts.values() for row in path):
        end = remainder.anchors.settled_ends.get(row)
        rows[row.charge, row.step] = row._replace(end=rows[row.charge, row.step].end if end is None else end)
    table = [
        own._replace(cast=charge.cast, stage=plan.machine[own.machine].stage)
        for name, charge in plan.charge.items()
        for step in charge.steps
        if (own := rows.get((name, step.number)))
    ]
    return pd.DataFrame(table, columns=SCHEDULE_COLUMNS)
