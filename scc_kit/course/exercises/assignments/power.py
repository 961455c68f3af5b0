"""Assignment A3: the ladle furnaces and the degassers share one substation."""

from collections.abc import Iterator
from functools import partial
from itertools import combinations

from scc_kit.core.plan import Plan
from scc_kit.core.report import Entry
from scc_kit.course.exercises.assignments.enumeration import LEAST_COST, optimum, overloads
from scc_kit.course.exercises.assignments.plant import Dice, Plant, Reading, in_use, machine_rows
from scc_kit.course.exercises.assignments.steps import register_steps

TIMES = {"BOF": (20, 28), "LF": (35, 50), "RH": (35, 50), "CC": (30, 40)}
SKIPPED = ("", "", "LF", "LF", "RH", "RH")  # the stage that each charge leaves out


class PowerPlant(Plant[Plan]):
    """A plant that can run any two of its four refining machines at once, and seldom three."""

    days = 3
    good = 0.2
    near = 0.001
    fault = "The refining machines draw {value} MW at {time}, when {charge} starts or ends."

    def _draw_rule(self, dice: Dice) -> None:
        small = dice.whole(12, 18)
        large = small + dice.whole(2, 5)
        self.megawatts = dict(zip(dice.shuffled(["LF", "RH"]), [small, large], strict=True))
        self.supply = 2 * small + large + dice.whole(-2, 1)  # half of the plants can run one kind of three
        self.limits = 0, self.supply
        self.rule = (
            f"While it treats a charge, a ladle furnace (LF) draws {self.megawatts['LF']} MW "
            f"and a degasser (RH) {self.megawatts['RH']} MW.\n"
            f"Together they may never draw more than {self.supply} MW."
        )

    def _draw_day(self, dice: Dice) -> tuple[Plan, float]:
        while True:
            plan = _plan(dice)
            steps = [row for row in plan.routes.itertuples() if row.stage in self.megawatts]
            lengths = {(row.route, row.step - 1): row.time for row in steps}
            amounts = {(row.route, row.step - 1): self.megawatts[row.stage] for row in steps}
            best = optimum(plan, partial(overloads, lengths=lengths, amounts=amounts, limit=self.supply))
            if best >= (1 + LEAST_COST) * optimum(plan):
                return plan, best

    def _read(self, plan: Plan, rows: list[Entry]) -> Iterator[Reading]:
        draws = {name: self.megawatts.get(machine.stage) for name, machine in plan.machine.items()}
        return in_use(
            [(row.start, row.end, row.charge, draw) for row in rows if (draw := draws[row.machine])]
        )


def _plan(dice: Dice) -> Plan:
    routes = []
    charges = []
    urgent = dice.shuffled(["H3", "H6"])[0]  # the last charge of one cast
    for at, skipped in enumerate(dice.shuffled(SKIPPED)):
        name = f"H{at + 1}"
        for step, stage in enumerate((stage for stage in TIMES if stage != skipped), 1):
            time = dice.whole(*TIMES[stage])
            slowest = time + 8 if stage == "CC" else time
            routes.append({"route": name, "step": step, "stage": stage, "time": time, "max_time": slowest})
        due = dice.whole(160, 190, 5) if name == urgent else None
        charges.append({"charge": name, "cast": f"K{at // 3 + 1}", "due": due})
    return Plan(
        machines=machine_rows(**dict.fromkeys(TIMES, 2)),
        routes=routes,
        charges=charges,
        casts=[{"cast": f"K{n}", "caster": f"CC{n}"} for n in (1, 2)],
        transport=[{"from": a, "to": b, "time": 5} for a, b in combinations(TIMES, 2)],
        settings={"tardiness_weight": 1},
    )


register_steps(PowerPlant, "A3.1", "A3.2", "A3.3")
