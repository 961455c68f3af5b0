"""Assignment A2: the caster must stop for a service after so many charges."""

from collections.abc import Iterator
from itertools import pairwise, permutations

from scc_kit.core.plan import Plan
from scc_kit.core.report import Entry
from scc_kit.course.exercises.assignments.plant import SLACK, Dice, Plant, Reading, machine_rows
from scc_kit.course.exercises.assignments.steps import register_steps

CONVERTING = 44
REFINING = 22
TRANSPORT = 15
SHORTEST_SETUP = 20
LONGEST_SETUP = 90
RUNS = 5  # between services, in the planted schedule
CASTS_IN_A_RUN = 4


class ServicePlant(Plant[Plan]):
    """A plant whose caster needs a long stop now and then."""

    days = 5
    good = 0.1
    near = 0.015
    fault = "{charge} starts casting at {time}, as charge {value} since the last service."

    def _draw_rule(self, dice: Dice) -> None:
        self.interval = dice.whole(9, 14)
        self.service = dice.whole(100, 140)
        self.limits = 0, self.interval
        self.rule = (
            f"The caster may cast at most {self.interval} charges between services, "
            "and starts freshly serviced.\n"
            f"A service is a pause of at least {self.service} minutes. The setup is done within it."
        )

    def _draw_day(self, dice: Dice) -> tuple[Plan, float]:
        """Plants full runs with the shortest setups. No schedule has fewer services, or shorter pauses."""
        count = RUNS * CASTS_IN_A_RUN
        names = [f"K{n + 1}" for n in range(count)]
        hidden = dice.shuffled(names)
        setup = {pair: dice.whole(SHORTEST_SETUP, LONGEST_SETUP, 10) for pair in permutations(names, 2)}
        size: dict[str, int] = {}
        for at in range(0, count, CASTS_IN_A_RUN):
            run = hidden[at : at + CASTS_IN_A_RUN]
            cuts = sorted([0, *dice.shuffled(range(1, self.interval))[: len(run) - 1], self.interval])
            size |= {cast: end - start for cast, (start, end) in zip(run, pairwise(cuts), strict=True)}
            setup |= dict.fromkeys(pairwise(run), SHORTEST_SETUP)
        # A longer run gets faster casts, so that pauses are the same share of the day in every plant.
        casting = {cast: round(dice.whole(360, 480) / self.interval) for cast in names}
        members = [cast for cast in names for _ in range(size[cast])]
        plan = Plan(
            machines=machine_rows(CV=2, RS=1, CC=1),
            routes=[
                {"route": cast, "step": step, "stage": stage, "time": time}
                for cast in names
                for step, stage, time in [
                    (1, "CV", CONVERTING),
                    (2, "RS", REFINING),
                    (3, "CC", casting[cast]),
                ]
            ],
            charges=[
                {"charge": f"H{n}", "cast": cast, "route": cast, "max_sojourn": 90}
                for n, cast in enumerate(members, 1)
            ],
            casts=[{"cast": cast, "caster": "CC1"} for cast in names],
            setups=[{"from": a, "to": b, "time": time} for (a, b), time in setup.items()],
            transport=[{"from": a, "to": b, "time": TRANSPORT} for a, b in pairwise(["CV", "RS", "CC"])],
            settings={"cast_order": "free"},
        )
        pauses = (RUNS - 1) * self.service + (count - RUNS) * SHORTEST_SETUP
        return plan, CONVERTING + REFINING + 2 * TRANSPORT + sum(casting[cast] for cast in members) + pauses

    def _read(self, plan: Plan, rows: list[Entry]) -> Iterator[Reading]:
        count = 0
        free = 0.0
        for row in rows:
            if row.step == 3:
                count = 1 if row.start - free >= self.service - SLACK else count + 1
                free = row.end
                yield Reading(row.start, row.charge, count)


register_steps(ServicePlant, "A2.1", "A2.2", "A2.3")
