"""Assignment A5: liquid aluminium must be treated before it is cast, and cannot wait long."""

from collections.abc import Iterator
from itertools import pairwise, permutations

from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.core.report import Entry
from scc_kit.course.exercises.assignments.plant import Dice, Plant, Reading
from scc_kit.course.exercises.assignments.steps import register_steps

CELLS = 3  # and orders in a batch
BATCHES = 6
SHORTEST_SETUP = 30
LONGEST_SETUP = 120
SHORTEST_CASTING = 30


class CruciblePlant(Plant[AluminiumPlan]):
    """A smelter whose cells must finish the orders of a batch at nearly the same time."""

    days = 5
    good = 0.14
    near = 0.05
    fault = "{charge} is cast at {time}, after {value} minutes in its crucible."

    def _draw_rule(self, dice: Dice) -> None:
        self.treatment = dice.whole(10, 25)
        self.longest_wait = self.treatment + dice.whole(45, 60)
        self.limits = self.treatment, self.longest_wait
        self.rule = (
            f"A batch must start at least {self.treatment} and at most {self.longest_wait} minutes "
            "after each of its orders leaves its cell."
        )

    def _draw_day(self, dice: Dice) -> tuple[AluminiumPlan, float]:
        """Plants cells that never idle, have the shortest setups, and end together in the shortest batch."""
        names = [f"O{n + 1}" for n in range(CELLS * BATCHES)]
        hidden = dice.shuffled(names)
        setup = {pair: dice.whole(SHORTEST_SETUP, LONGEST_SETUP, 10) for pair in permutations(names, 2)}
        for cell in range(CELLS):
            setup |= dict.fromkeys(pairwise(hidden[cell::CELLS]), SHORTEST_SETUP)
        lengths = [dice.whole(150, 420) for _ in range(BATCHES)]
        free = [0] * CELLS
        times = {}
        for place, name in enumerate(hidden):
            batch, cell = divmod(place, CELLS)
            end = sum(lengths[: batch + 1])
            casting = SHORTEST_CASTING
            if batch < BATCHES - 1:
                end -= dice.whole(0, self.longest_wait - self.treatment)
                casting = dice.whole(SHORTEST_CASTING, lengths[batch + 1] // CELLS)
            times[name] = {"electrolysis_time": end - free[cell], "casting_time": casting}
            free[cell] = end + SHORTEST_SETUP
        plan = AluminiumPlan(
            orders=[{"order": name, **times[name]} for name in names],
            setups=[{"from": a, "to": b, "time": time} for (a, b), time in setup.items()],
            settings={"cells": CELLS, "casters": 1, "batch_size": CELLS, "time_unit": "minutes"},
        )
        return plan, sum(lengths) + self.treatment + CELLS * SHORTEST_CASTING

    def _read(self, plan: AluminiumPlan, rows: list[Entry]) -> Iterator[Reading]:
        tapped = {row.charge: row.end for row in rows if row.step == 1}
        return (
            Reading(row.start, row.charge, row.start - tapped[row.charge]) for row in rows if row.step == 2
        )


register_steps(CruciblePlant, "A5.1", "A5.2", "A5.3")
