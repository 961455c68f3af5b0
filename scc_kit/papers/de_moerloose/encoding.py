"""The two lists of §4.1, and the way from them to a schedule: decode, then repair (§4.4)."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence

import numpy as np
import pandas as pd

from scc_kit.core.plan import Plan
from scc_kit.papers.de_moerloose.decoder import (
    EARLIEST,
    Placed,
    place_charges,
    repair_order,
    unchanged_charges,
)
from scc_kit.papers.de_moerloose.operators import round_robin
from scc_kit.search.run import CLOSE
from scc_kit.timing.arrays import last_op
from scc_kit.timing.engine import Times, optimal_times
from scc_kit.timing.frames import finished_schedule, operations, schedule_frame
from scc_kit.timing.shop import NONE, Shop, balanced_casters, shop_of

MARGIN = 10.0  # the paper names no value
OUTCOMES = ("fits", "too late", "waits too long")
ATTEMPT_COLUMNS = ["charge", "step", "machine", "opens", "closes", "outcome"]
NO_TRACE = np.empty((0, 5))
NOTHING = Placed(np.empty(0, np.int64), np.empty(0), np.empty(0), 0)

Repair = Callable[[Shop, np.ndarray, np.ndarray], Times]


class Decoder:
    """Turns a charge list (names) and a machine list (a machine's number for each operation) into times.

    Args:
        plan: A steel plan.
        margin: The longest that the decoder lets a charge wait on a machine (margin).
        repair: Solves the LP (22)-(35) for given machines and orders.
        ordered_casters: Keeps each caster's order, which the paper's decoder does not. A caster's places in
            the charge list go to its charges in casting order, and no casting fills a gap.

    Attributes:
        casters: Each caster's casts and their charges. A charge without a cast is a cast of its own.
        cast_of: Each charge's cast.
        caster_of: Each charge's caster, or None without a cast.
        choices: The machine list's genes: operations that share a machine, and the machines open to them.
    """

    def __init__(
        self,
        plan: Plan,
        margin: float = MARGIN,
        repair: Repair = optimal_times,
        ordered_casters: bool = False,
    ) -> None:
        if not isinstance(plan, Plan):
            raise TypeError(f"The decoder needs a steel plan, not {type(plan).__name__}.")
        is_number = isinstance(margin, int | float | np.number) and not isinstance(margin, bool)
        if not (is_number and 0 <= margin < math.inf):
            raise ValueError(f"margin must be a time of at least 0, not {margin!r}.")
        if not isinstance(ordered_casters, bool | np.bool_):
            raise ValueError(f"ordered_casters must be True or False, not {ordered_casters!r}.")
        self.plan: Plan = plan
        self.shop = shop_of(plan)
        self.margin = float(margin)
        self._repair = repair
        self.ordered_casters = bool(ordered_casters)
        self._number = {name: index for index, name in enumerate(plan.charge)}
        caster_of = balanced_casters(plan)
        casts = [[list(plan.cast[c].charges) for c in plan.cast if caster_of[c] == m] for m in plan.machine]
        loose = [[name] for name, charge in plan.charge.items() if charge.cast is None]
        self.casters = [own for own in (*casts, loose) if own]
        self.cast_of: dict[str, Hashable] = {name: c.cast or (name,) for name, c in plan.charge.items()}
        self.caster_of = {name: caster_of.get(c.cast or "") for name, c in plan.charge.items()}

        casting = {name: last_op(self.shop.first_op, number) for name, number in self._number.items()}
        self._castings = np.array([casting[name] for name in round_robin(casts)], np.int64)
        self._is_casting = np.isin(np.arange(len(self.shop.transfer)), self._castings)
        given = {casting[n]: caster for caster, own in enumerate(casts) for cast in own for n in cast}
        self._fixed, self.choices = _genes(self.shop, given)
        # A charge without a cast has no order to keep, so it forms a queue of its own.
        queues = [*(sum(own, []) for own in casts), *loose]
        place = {name: (queue, turn) for queue, own in enumerate(queues) for turn, name in enumerate(own)}
        self._queue, self._turn = np.array([place[name] for name in plan.charge]).T
        self._best: tuple[float, tuple[np.ndarray, ...], Placed] = math.inf, (), NOTHING

    def random_machines(self, rng: np.random.Generator) -> np.ndarray:
        """§4.2.2: every open machine is equally likely."""
        machines = self._fixed.copy()
        for (ops, options), draw in zip(self.choices, rng.random(len(self.choices)), strict=True):
            machines[ops] = options[int(draw * len(options))]
        return machines

    def earliest_machines(self) -> np.ndarray:
        """A machine list that leaves every choice to the decoder."""
        return self._fixed.copy()

    def machines_of(self, schedule: pd.DataFrame) -> np.ndarray:
        """The machine list that keeps a schedule's machines."""
        return self.numbered({(row.charge, row.step): row.machine for row in schedule.itertuples()})

    def named(self, machines: np.ndarray) -> dict[tuple[str, int], str]:
        """The machine list as {(charge, step): machine}, without the steps that are left to the decoder."""
        names = list(self.plan.machine)
        pairs = zip(operations(self.plan), machines, strict=True)
        return {(charge, step): names[on] for (charge, _, step), on in pairs if on != EARLIEST}

    def numbered(self, used: Mapping[tuple[str, int], str]) -> np.ndarray:
        """The machine list for a dict {(charge, step): machine}."""
        machines, names, labels = self._fixed.copy(), list(self.plan.machine), operations(self.plan)
        for op in (op for ops, _ in self.choices for op in ops):
            charge, _, step = labels[op]
            if (charge, step) not in used or used[charge, step] not in names:
                raise ValueError(f"No machine of the plan is given for step {step} of {charge}.")
            machines[op] = names.index(used[charge, step])
        return machines

    def machine_table(self, machines: np.ndarray) -> pd.DataFrame:
        """The machine list by name: a row a charge and a column a step. A dot is left to the decoder."""
        names = list(self.plan.machine)
        rows: dict[str, dict[int, str]] = {name: {} for name in self.plan.charge}
        for (charge, _, step), machine in zip(operations(self.plan), machines, strict=True):
            rows[charge][step] = "·" if machine == EARLIEST else names[machine]
        return pd.DataFrame.from_dict(rows, orient="index").fillna("").rename_axis(columns="step")

    def objective(self, charges: Sequence[str], machines: np.ndarray) -> float:
        """One evaluation. It is infinite if the repair finds no valid times.

        Args:
            charges: The charge list.
            machines: The machine list.
        """
        self._require(charges, machines, whole=True)
        return self.evaluate(charges, machines)

    def evaluate(self, charges: Sequence[str], machines: np.ndarray) -> float:
        """`objective` for a search, whose lists are known to be sound and are often close to its best."""
        lists = self._arrays(charges, machines)
        best, best_lists, earlier = self._best
        kept = unchanged_charges(self.shop.first_op, *lists, *best_lists) if best_lists else 0
        placed = place_charges(self.shop, *lists, self.margin, earlier, kept, NO_TRACE, self.ordered_casters)
        objective = self._repair(self.shop, *self._orders(placed)).objective
        if objective < best - CLOSE:
            self._best = objective, lists, placed
        return objective

    def decoded(self, charges: Sequence[str], machines: np.ndarray) -> pd.DataFrame:
        """The schedule before repair. A part of the charge list gives a part of the schedule.

        Args:
            charges: The charge list.
            machines: The machine list.
        """
        self._require(charges, machines, whole=False)
        machine, start, _, _ = self._place(charges, machines)
        machine[~np.isin(self.shop.charge_of, [self._number[name] for name in charges])] = NONE
        return schedule_frame(
            self.plan, machine, start, start + self.shop.time[np.arange(len(start)), machine]
        )

    def repaired(self, charges: Sequence[str], machines: np.ndarray) -> pd.DataFrame:
        """The schedule after the repair LP (22)-(35).

        Args:
            charges: The charge list.
            machines: The machine list.
        """
        self._require(charges, machines, whole=True)
        return finished_schedule(self.plan, *self._orders(self._place(charges, machines)))

    def attempts(self, charges: Sequence[str], machines: np.ndarray) -> pd.DataFrame:
        """Every slot that the decoder tries, in order. "waits too long" gives the stay that was refused.

        Args:
            charges: The charge list.
            machines: The machine list.
        """
        self._require(charges, machines, whole=False)
        trace = np.empty((self._place(charges, machines).attempts, 5))
        self._place(charges, machines, trace)
        labels, names = operations(self.plan), list(self.plan.machine)
        rows = [
            (*labels[int(op)][::2], names[int(machine)], opens, closes, OUTCOMES[int(outcome)])
            for op, machine, opens, closes, outcome in trace
        ]
        return pd.DataFrame(rows, columns=ATTEMPT_COLUMNS)

    def _place(self, charges: Sequence[str], machines: np.ndarray, trace: np.ndarray = NO_TRACE) -> Placed:
        lists = self._arrays(charges, machines)
        return place_charges(self.shop, *lists, self.margin, NOTHING, 0, trace, self.ordered_casters)

    def _arrays(self, charges: Sequence[str], machines: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        numbers = np.array([self._number[name] for name in charges], np.int64)
        if self.ordered_casters:
            queue = self._queue[numbers]
            numbers[np.argsort(queue, kind="stable")] = numbers[np.lexsort((self._turn[numbers], queue))]
        return numbers, np.array(machines, np.int64)

    def _orders(self, placed: Placed) -> tuple[np.ndarray, np.ndarray]:
        return placed.machine, repair_order(placed.start, placed.leave, self._is_casting, self._castings)

    def _require(self, charges: Sequence[str], machines: np.ndarray, whole: bool) -> None:
        """Compiled code does not check its indices, so lists from outside are checked here."""
        if unknown := [name for name in charges if name not in self._number]:
            raise ValueError(f"The plan has no charge {unknown[0]!r}.")
        if len(set(charges)) < len(charges) or (whole and len(charges) < len(self._number)):
            raise ValueError("The charge list must name each charge once.")
        if np.shape(machines) != self._fixed.shape:
            raise ValueError(
                f"The machine list needs an entry for each of the {len(self._fixed)} operations."
            )
        machines, expected = np.asarray(machines), self._fixed.copy()
        for ops, options in self.choices:
            if machines[ops[0]] in options:
                expected[ops] = machines[ops[0]]
        for op in np.flatnonzero(machines != expected):
            charge, _, step = operations(self.plan)[op]
            raise ValueError(f"The machine list gives step {step} of {charge} a machine that it cannot have.")


def _genes(shop: Shop, casters: dict[int, int]) -> tuple[np.ndarray, list[tuple[list[int], list[int]]]]:
    """The machine list's fixed entries, and its choices. Transfers have no gene (§4.1)."""
    groups: list[list[int]] = []
    for op in np.flatnonzero(~shop.transfer).tolist():
        if shop.same_machine[op]:
            groups[-1].append(op)
        else:
            groups.append([op])
    fixed, choices = np.full(len(shop.transfer), EARLIEST, np.int64), []
    for ops in groups:
        options = shop.options[shop.first_option[ops[0]] : shop.first_option[ops[0] + 1]].tolist()
        if ops[-1] in casters or len(options) == 1:
            fixed[ops] = casters.get(ops[-1], options[0])
        else:
            choices.append((ops, options))
    return fixed, choices
