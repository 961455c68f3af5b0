"""The checks of lessons 12 to 14."""

import math
from collections.abc import Callable
from itertools import pairwise, product
from typing import Any

import numpy as np
import pandas as pd

from scc_kit.core.check.steel import machine_holds
from scc_kit.core.plan import Plan
from scc_kit.core.report import entries
from scc_kit.course.exercises import exercise, require
from scc_kit.papers.de_moerloose.encoding import Decoder
from scc_kit.papers.de_moerloose.example import figure3_plan, figure3_schedule
from scc_kit.papers.de_moerloose.operators import round_robin, xu_order
from scc_kit.papers.de_moerloose.plans import generate
from scc_kit.studies import paired, reported


def _near(value: Any, expected: float) -> bool:
    return isinstance(value, int | float | np.number) and math.isclose(float(value), expected, abs_tol=1e-6)


@exercise("12.1")
def time_on_a_line(answer: Callable[..., float]) -> None:
    decoder = Decoder(generate(1, casts=2, charges=6))
    lists = round_robin(decoder.casters), decoder.random_machines(np.random.default_rng(0))
    for plan, schedule in (figure3_plan(), figure3_schedule()), (decoder.plan, decoder.repaired(*lists)):
        holds = [hold for _, own in schedule.groupby("charge") for hold in machine_holds(plan, entries(own))]
        for line in ("L1", "L2"):
            held = sum(hold.end - hold.start for hold in holds if plan.machine[hold.machine].line == line)
            got = answer(plan, schedule.copy(), line)
            require(
                _near(got, held),
                f"For line {line} of {plan.name} you return {got}, but the Gantt chart shows otherwise. "
                "A finished charge holds the line until its next step starts.",
            )


@exercise("12.2")
def a_line_for_each_machine(answer: Callable[[Plan], Plan]) -> str:
    for plan in figure3_plan(), generate(1, charges=2):
        new = answer(plan)
        require(isinstance(new, Plan), f"Return a plan, not a {type(new).__name__}.")
        require(list(new.machine) == list(plan.machine), "Keep the same machines, in the same order.")
        for name, machine in new.machine.items():
            had_line = plan.machine[name].line is not None
            require(bool(machine.line) == had_line, f"{name} should have {'a' if had_line else 'no'} line.")
            shared = [other for other in new.machine if other != name and new.same_line(name, other)]
            require(not shared, f"{name} still shares its line with {', '.join(shared)}.")
        restored = new.replace(machines=new.machines.assign(line=plan.machines.line))
        require(restored == plan, "Change nothing but the lines.")
    return "Now solve it. No machine blocks another any more, but almost every transfer needs a crane."


@exercise("12.3")
def crane_or_wagon(answer: Callable[..., bool]) -> None:
    for same_line, before, after, wagon in product((True, False), (1, 0), (1, 0), (1, 0)):
        given = f"same_line={same_line}, before={before}, after={after}, wagon={wagon}"
        got = bool(answer(same_line, before, after, wagon))
        if before and after:
            way = "by wagon" if same_line else "by crane"
            require(got == (wagon == same_line), f"For {given} you return {got}, but this move goes {way}.")
        else:
            require(got, f"For {given} you return False, but a pair that is not chosen must forbid nothing.")


@exercise("13.1")
def earliest_slot(answer: Callable[..., tuple[float, float]]) -> None:
    rng = np.random.default_rng(0)
    for bookings in [0, 1, 1, *[2] * 10, *[5] * 40]:
        busy = [(int(start), int(start + rng.integers(1, 6))) for start in rng.integers(0, 25, bookings)]
        earliest, length = int(rng.integers(0, 12)), int(rng.integers(1, 5))
        got = answer(list(busy), earliest, length)
        given = f"For busy={busy}, earliest={earliest}, length={length} you return {got}"
        require(isinstance(got, tuple | list) and len(got) == 2, f"{given}, but a slot is (opens, closes).")
        taken = {moment for start, end in busy for moment in range(start, end)}
        fits = [start for start in range(earliest, 40) if taken.isdisjoint(range(start, start + length))]
        require(got[0] in fits, f"{given}, but the step cannot start then.")
        require(got[0] == fits[0], f"{given}, but there is an earlier slot.")
        closes = min((moment for moment in taken if moment > got[0]), default=math.inf)
        require(got[1] == closes, f"{given}, but the slot closes when the next booking starts, or never.")


@exercise("13.2")
def a_move_that_keeps_the_casting_order(answer: Callable[..., list[str]]) -> str:
    casters = [[["H1", "H2", "H3"], ["H4", "H5"]], [["H6", "H7"], ["H8", "H9"]]]
    caster_of = {charge: f"CC{n}" for n, casts in enumerate(casters, 1) for cast in casts for charge in cast}
    rng = np.random.default_rng(0)
    for charges in round_robin(casters), xu_order(casters, rng.random(9).tolist()):
        seen = set()
        for _ in range(60):
            moved = list(answer(list(charges), dict(caster_of), rng))
            given = f"From {charges} you return {moved}"
            require(sorted(moved) == sorted(charges), f"{given}, which does not hold each charge once.")
            for first, second in (pair for casts in casters for pair in pairwise(sum(casts, []))):
                require(
                    moved.index(first) < moved.index(second), f"{given}, but {first} is cast before {second}."
                )
            seen.add(tuple(moved))
        require(len(seen - {tuple(charges)}) > 1, f"From {charges} your move should reach several new lists.")
    return "Now race it: the solutions show how to hand it to the search."


@exercise("14.1")
def gap_as_in_the_paper(answer: Callable[[float, float], float]) -> str:
    for table in "table7", "table8":
        rows = reported("de_moerloose", table).dropna(subset="objective")
        for row in rows.itertuples():
            got = answer(row.objective, best := rows.objective.min())
            require(
                isinstance(got, int | float | np.number) and abs(got - row.gap_percent) < 0.006,
                f"For {row.objective} against {best} you return {got}, but the paper has {row.gap_percent}.",
            )
    return "That is how much the best method saves, and not how much more the other one costs."


@exercise("14.2")
def plans_won(answer: Callable[..., int]) -> None:
    rng = np.random.default_rng(0)
    for plans, seeds in (2, 1), (4, 1), (6, 3), (9, 2), (12, 4):
        runs = pd.DataFrame(product(range(plans), "ABC", range(seeds)), columns=["plan", "setting", "seed"])
        runs["objective"] = rng.integers(10, 14, len(runs)).astype(float)
        for first, second in ("A", "B"), ("C", "A"):
            got = answer(runs.sample(frac=1, random_state=0), first, second)
            require(
                _near(got, paired(runs, first, second, on="plan").wins),
                f"On {plans} plans with {seeds} seeds each you count {got} wins for {first} over {second}. "
                "Average each plan's seeds first. Lower is better, and a tie is no win.",
            )
