"""The checks of lesson 13."""

import math
from collections.abc import Callable, Iterable, Iterator
from itertools import combinations, pairwise

import numpy as np
import pandas as pd

from scc_kit.core.plan import Plan
from scc_kit.course.exercises import Wrong, case_seed, exercise, require
from scc_kit.papers.de_moerloose.encoding import Decoder
from scc_kit.papers.de_moerloose.operators import round_robin, xu_order
from scc_kit.papers.de_moerloose.plans import generate
from scc_kit.papers.de_moerloose.search import first_list

Bookings = list[tuple[int, int]]
# A gap that fits exactly, a booking inside another, and one that is over before the search begins.
TRAPS = [([(6, 9), (0, 2), (3, 4)], 1, 2), ([(0, 9), (2, 4), (12, 13)], 0, 3), ([(0, 2), (9, 11)], 5, 2)]


def _calendars(rng: np.random.Generator) -> Iterator[tuple[Bookings, int, int]]:
    yield from TRAPS
    for count in [0, 1, 1, *[2] * 10, *[5] * 60]:
        busy = [(int(start), int(start + rng.integers(1, 6))) for start in rng.integers(0, 25, count)]
        yield busy, int(rng.integers(0, 12)), int(rng.integers(1, 5))


@exercise("13.1")
def earliest_slot(answer: Callable[..., tuple[float, float]]) -> None:
    for tick in 1, 0.25:
        for busy, earliest, length in _calendars(np.random.default_rng(case_seed(0))):
            case = [(start * tick, end * tick) for start, end in busy], earliest * tick, length * tick
            given = "For busy={}, earliest={}, length={}".format(*case)
            got = answer(*case)
            given += f" you return {got}"
            require(
                isinstance(got, tuple | list) and len(got) == 2, f"{given}, but a slot is (opens, closes)."
            )
            taken = {moment for start, end in busy for moment in range(start, end)}
            fits = [start for start in range(earliest, 40) if taken.isdisjoint(range(start, start + length))]
            require(got[0] / tick in fits, f"{given}, but the step cannot start then.")
            require(got[0] / tick == fits[0], f"{given}, but there is an earlier slot.")
            closes = min((moment for moment in taken if moment > fits[0]), default=math.inf) * tick
            require(got[1] == closes, f"{given}, but the slot closes when the next booking starts, or never.")


@exercise("13.2")
def a_move_that_keeps_the_casting_order(answer: Callable[..., list[str]]) -> str:
    casters = [[["H1", "H2", "H3"], ["H4", "H5"]], [["H6", "H7"], ["H8", "H9"]]]
    caster_of = {charge: f"CC{n}" for n, casts in enumerate(casters, 1) for cast in casts for charge in cast}
    rng = np.random.default_rng(case_seed(0))
    mixed = ["H6", "H1", "H2", "H7", "H3", "H8", "H4", "H9", "H5"]
    for charges in round_robin(casters), mixed, xu_order(casters, rng.random(9).tolist()):
        seen = set()
        for _ in range(300):
            moved = answer(list(charges), dict(caster_of), rng)
            given = f"From {charges} you return {moved}"
            require(
                isinstance(moved, list | tuple | np.ndarray), f"{given}, but the search needs the new list."
            )
            moved = list(moved)
            require(sorted(moved) == sorted(charges), f"{given}, which does not hold each charge once.")
            for first, second in (pair for casts in casters for pair in pairwise(sum(casts, []))):
                require(
                    moved.index(first) < moved.index(second), f"{given}, but {first} is cast before {second}."
                )
            seen.add(tuple(moved))
        if charges is mixed:  # the cast operator has three neighbours here, one for each cast but the first
            require(
                len(seen - {tuple(mixed)}) > 3, f"From {mixed} your move should reach four or more new lists."
            )
    return 'Now race it: scc.solve(day, "two-stage", operator=my_move).'


@exercise("13.4")
def cast_out_of_turn(answer: Callable[[Plan, pd.DataFrame], Iterable[str]]) -> str:
    decoder = Decoder(generate(1, casts=4, charges=12, by_grade=True, seed=case_seed(1)))
    rng = np.random.default_rng(case_seed(1))
    cases = [(decoder.decoded, "round-robin"), (decoder.decoded, "random"), (decoder.repaired, "random")]
    for schedule_of, start in cases * 5:
        schedule = schedule_of(first_list(decoder, start, rng), decoder.random_machines(rng))
        cast_at = schedule.groupby("charge").start.max()
        pairs = [pair for casts in decoder.casters for pair in combinations(sum(casts, []), 2)]
        overtaken = {later: earlier for earlier, later in pairs if cast_at[later] < cast_at[earlier]}
        got = answer(decoder.plan, schedule.copy())
        require(
            isinstance(got, Iterable) and not isinstance(got, str), "Return a set or list of charge names."
        )
        named = set(got)
        for charge in sorted(overtaken.keys() - named):
            raise Wrong(
                f"You miss {charge}: it passes {overtaken[charge]}, which is ahead of it on their caster."
            )
        for charge in sorted(named - overtaken.keys(), key=str):
            raise Wrong(f"You name {charge}, but its casting passes nobody who is ahead of it on its caster.")
    return "Now try it on the decoded day. The repair must hold each of these back, at its tower."


@exercise("13.5")
def a_decoder_that_keeps_the_order(answer: Callable[..., pd.DataFrame]) -> str:
    def starts(schedule: pd.DataFrame) -> dict[tuple[str, int], tuple[str, float]]:
        return {(row.charge, row.step): (row.machine, row.start) for row in schedule.itertuples()}

    rng = np.random.default_rng(case_seed(2))
    # On the first case, the published decoder puts a casting into a gap. The others are drawn.
    cases = [
        (0, "round-robin", np.random.default_rng(0)),
        *[(case_seed(2), start, rng) for start in ("round-robin", "xu")],
    ]
    for seed, start, draws in cases:
        plan = generate(1, casts=4, charges=12, by_grade=True, seed=seed)
        published, ordered = Decoder(plan), Decoder(plan, ordered_casters=True)
        for _ in range(2):
            lists = first_list(ordered, start, draws), ordered.random_machines(draws)
            schedule = answer(plan, list(lists[0]), ordered.named(lists[1]))
            require(isinstance(schedule, pd.DataFrame), "Return the decoded schedule, as `decode` does.")
            got, wanted = starts(schedule), starts(ordered.decoded(*lists))
            require(
                got == wanted or got != starts(published.decoded(*lists)),
                "Your decoder still puts castings into gaps, as the published one does.",
            )
            for charge, step in sorted(wanted, key=lambda op: (lists[0].index(op[0]), -op[1])):
                require(
                    got.get((charge, step)) == wanted[charge, step],
                    f"Step {step} of {charge} has the machine and start {got.get((charge, step))}, and not "
                    f"{wanted[charge, step]}. Close only the casters' gaps, and add no setup.",
                )
            require(len(got) == len(wanted), "A transfer by wagon gets no row, as in `decode`.")
    return "Now measure the cure, with your own climber and then with the package's."
