"""Assignment A4: a shop without buffers has only a few ladles, and each must be cleaned after use."""

from collections.abc import Iterator
from itertools import accumulate

from scc_kit.core.plan import Plan
from scc_kit.core.report import Entry
from scc_kit.course.exercises.assignments.plant import Dice, Plant, Reading, in_use, machine_rows
from scc_kit.course.exercises.assignments.steps import register_steps

CHARGES = 20
LADLES = 3
SHORTEST_STEP = 10


class LadlePlant(Plant[Plan]):
    """A plant whose converter must wait whenever no ladle is clean."""

    days = 5
    good = 0.05
    near = 0.005
    fault = "{value} ladles are in use at {time}, when {charge} takes or returns one."

    def _draw_rule(self, dice: Dice) -> None:
        self.preheating = dice.whole(5, 15)
        self.cleaning = dice.whole(15, 30)
        self.limits = 0, LADLES
        self.rule = (
            f"The shop has {LADLES} ladles. "
            f"A charge takes one {self.preheating} minutes before its refining starts,\n"
            f"and returns it {self.cleaning} minutes after its casting ends."
        )

    def _draw_day(self, dice: Dice) -> tuple[Plan, float]:
        """Plants an order in which the converter never waits, and the last charge needs least after it."""
        converting = [dice.whole(25, 85) for _ in range(CHARGES)]
        taps = list(accumulate(converting))
        turnaround = self.preheating + self.cleaning
        returns = [tap - turnaround for tap in taps[LADLES:]]
        shortest = min(end - tap for end, tap in zip(returns, taps, strict=False))
        ends = returns + [tap + shortest for tap in taps[-LADLES:]]
        times = []
        for at, (tap, end) in enumerate(zip(taps, ends, strict=True)):
            # Each charge has the machines of the charge two places before it, and hands them on likewise.
            earliest = max(tap + SHORTEST_STEP, ends[at - 2] if at >= 2 else 0)
            latest = min([end - SHORTEST_STEP, *taps[at + 2 : at + 3]])
            if earliest > latest:
                return self._draw_day(dice)
            casting_starts = dice.whole(earliest, latest)
            times.append({"CV": converting[at], "LF": casting_starts - tap, "PIT": end - casting_starts})
        plan = Plan(
            machines=[row | {"blocking": "yes"} for row in machine_rows(CV=1, LF=2, PIT=2)],
            routes=[
                {"route": f"H{n}", "step": step, "stage": stage, "time": route[stage]}
                for n, route in enumerate(dice.shuffled(times), 1)
                for step, stage in enumerate(route, 1)
            ],
            charges=[{"charge": f"H{n + 1}"} for n in range(CHARGES)],
        )
        return plan, ends[-1]

    def _read(self, plan: Plan, rows: list[Entry]) -> Iterator[Reading]:
        taken = {row.charge: row.start - self.preheating for row in rows if row.step == 2}
        return in_use(
            [(taken[row.charge], row.end + self.cleaning, row.charge, 1) for row in rows if row.step == 3]
        )


register_steps(LadlePlant, "A4.1", "A4.2", "A4.3")
