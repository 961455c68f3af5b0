"""Assignment A1: the converters draw their iron from a mixer that the blast furnace fills slowly."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import pairwise, permutations

from scc_kit.core.plan import Plan
from scc_kit.core.report import Entry
from scc_kit.course.exercises.assignments.enumeration import EPSILON, LEAST_COST, Gap, Times, optimum
from scc_kit.course.exercises.assignments.plant import Dice, Plant, Reading, machine_rows
from scc_kit.course.exercises.assignments.steps import register_steps

CONVERTING = 44
REFINING = {1: 22, 2: 32}  # by line


class IronPlant(Plant[Plan]):
    """A plant whose converters can outrun the supply of iron."""

    days = 5
    good = 0.15
    near = 0.001
    fault = "{charge} starts at {time} and leaves {value} t in the mixer."

    def _draw_rule(self, dice: Dice) -> None:
        self.capacity = dice.whole(340, 420, 5)
        self.rate = dice.whole(70, 80) / 10
        self.tonnes = dict(
            zip(dice.shuffled(["CC1", "CC2"]), [dice.whole(190, 220), dice.whole(250, 280)], strict=True)
        )
        self.limits = 0, math.inf
        self.rule = (
            f"The mixer holds {self.capacity} t, and is full at time 0. "
            f"It gains {self.rate} t a minute unless it is full.\n"
            f"As it starts on a converter, a charge for CC1 takes {self.tonnes['CC1']} t, "
            f"and one for CC2 {self.tonnes['CC2']} t."
        )

    def _draw_day(self, dice: Dice) -> tuple[Plan, float]:
        while True:  # two casters at full speed take far more iron than arrives, so this ends at once
            plan = _plan(dice)
            best = optimum(plan, partial(self._shortages, self._needs(plan)))
            if best >= (1 + LEAST_COST) * optimum(plan):
                return plan, best

    def _needs(self, plan: Plan) -> dict[str, int]:
        return {name: self.tonnes[cast.casters[0]] for cast in plan.cast.values() for name in cast.charges}

    def _read(self, plan: Plan, rows: list[Entry]) -> Iterator[Reading]:
        needs = self._needs(plan)
        level = float(self.capacity)
        clock = 0.0
        for row in rows:
            if row.step == 1:
                level = min(self.capacity, level + self.rate * (row.start - clock)) - needs[row.charge]
                clock = row.start
                yield Reading(clock, row.charge, level)

    def _shortages(self, needs: dict[str, int], times: Times) -> Iterator[list[Gap]]:
        """Charges that take more than a full mixer must span the time in which the rest arrives."""
        starts = sorted(((name, 0) for name in needs), key=times.__getitem__)
        for at, first in enumerate(starts):
            span = -self.capacity / self.rate
            for end, last in enumerate(starts[at:], at + 1):
                span += needs[last[0]] / self.rate
                if times[last] - times[first] < span - EPSILON:
                    yield [(a, b, span) for a, b in permutations(starts[at:end], 2)]
                    break


def _plan(dice: Dice) -> Plan:
    routes: list[dict[str, object]] = []
    casts: list[dict[str, object]] = []
    members = []
    for line in REFINING:
        for size in dice.shuffled([2, 3]):
            cast = f"K{len(casts) + 1}"
            casting = dice.whole(36, 50)
            routes += [
                {"route": cast, "step": 1, "stage": "CV", "time": CONVERTING},
                {"route": cast, "step": 2, "machine": f"RS{line}", "time": REFINING[line]},
                {"route": cast, "step": 3, "machine": f"CC{line}", "time": casting, "max_time": casting + 6},
            ]
            casts.append({"cast": cast, "caster": f"CC{line}", "setup": dice.whole(20, 40, 5)})
            members += [cast] * size
    return Plan(
        machines=machine_rows(CV=2, RS=2, CC=2),
        routes=routes,
        charges=[
            {"charge": f"H{n}", "cast": cast, "route": cast, "max_sojourn": 90}
            for n, cast in enumerate(members, 1)
        ],
        casts=casts,
        transport=[{"from": a, "to": b, "time": 15} for a, b in pairwise(["CV", "RS", "CC"])],
    )


register_steps(IronPlant, "A1.1", "A1.2", "A1.3")
