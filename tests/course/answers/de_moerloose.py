"""Lessons 12 to 14."""

import math
from itertools import combinations, permutations

import numpy as np
import pandas as pd
import pyomo.environ as pyo

from scc_kit.papers.de_moerloose.encoding import Decoder
from scc_kit.search.operators import swap
from tests.course.cases import right, wrong
from tests.de_moerloose.recursion import algorithm_3


def on_line(plan, schedule, line):
    return schedule[[plan.machine[name].line == line for name in schedule.machine]]


def until_the_next_step(plan, schedule, line):
    return sum(
        schedule.start[(schedule.charge == row.charge) & (schedule.step > row.step)].min() - row.start
        for row in on_line(plan, schedule, line).itertuples()
    )


def with_lines(line_of):
    def answer(plan):
        return plan.replace(machines=plan.machines.assign(line=[line_of(m) for m in plan.machine.values()]))

    return answer


def cleaning(pairs=permutations, big_m=500, since=lambda m, d, j: m.C[j, 3]):
    def rules(m, d, minutes):
        for j, other in pairs(d.plan.charge, 2):
            for k in "CV1", "CV2":
                apart = 2 - m.X[j, 3, k] - m.X[other, 1, k]
                yield since(m, d, j) + minutes <= m.S[other, 1] + big_m * (1 - m.Y[j, 3, other, 1] + apart)

    return rules


def cleaning_with_a_binary_of_its_own(m, d, minutes):
    pairs = list(combinations(d.plan.charge, 2))
    m.first = pyo.Var(pairs, within=pyo.Binary)
    return [
        m.S[b, 1] >= m.S[a, 4] + minutes - 1000 * (off + 2 - m.X[a, 1, k] - m.X[b, 1, k])
        for j, h in pairs
        for a, b, off in ((j, h, 1 - m.first[j, h]), (h, j, m.first[j, h]))
        for k in d.p[j, 1]
    ]


def slot_by(order=sorted, onwards=max, fits=lambda gap, length: gap >= length):
    def answer(busy, opens, length):
        for start, end in order(busy):
            if fits(start - opens, length):
                return opens, start
            opens = onwards(opens, end)
        return opens, math.inf

    return answer


def slot_from_candidates(busy, earliest, length):
    moments = [earliest, *(end for _, end in busy if end > earliest)]
    opens = min(at for at in moments if all(end <= at or start >= at + length for start, end in busy))
    return [opens, min((start for start, _ in busy if start > opens), default=np.inf)]


def redeal(charges, caster_of, rng):
    """Swaps two places of the sequence of casters, and deals each caster's charges again."""
    turns = swap([caster_of[name] for name in charges], *rng.integers(len(charges), size=2))
    queues = {own: iter([name for name in charges if caster_of[name] == own]) for own in turns}
    return [next(queues[own]) for own in turns]


def jumpers(group="caster", moment="max", only_the_last=False):
    def answer(plan, schedule):
        at = schedule.groupby("charge").start.agg(moment)
        queues = {}
        for cast in plan.cast.values():
            queues.setdefault(cast.caster if group == "caster" else cast.name, []).extend(cast.charges)
        ahead = [at[queue] if only_the_last else at[queue].cummax() for queue in queues.values()]
        return [name for own in ahead for name in own.index if at[name] < own.shift()[name]]

    return answer


def recursion(ordered, margin=10):
    def answer(plan, charges, machines):
        placed = algorithm_3(plan, charges, machines, margin, ordered)
        return pd.DataFrame(
            [(*op, *at) for op, at in placed.items()], columns=["charge", "step", "machine", "start"]
        )

    return answer


def repaired(plan, charges, machines):
    decoder = Decoder(plan)
    return decoder.repaired(charges, decoder.numbered(machines))


def wins_by(average, beats=np.less):
    def answer(runs, first, second):
        means = runs.groupby(["setting", "plan"]).objective.agg(average)
        return int(beats(means[first], means[second]).sum())

    return answer


CASES = [
    wrong("12.1", "until its next step starts", lambda *given: on_line(*given).eval("end - start").sum()),
    wrong("12.1", "and no longer", lambda *given: on_line(*given).end.max() - on_line(*given).start.min()),
    right("12.1", until_the_next_step),
    wrong("12.2", "still shares its line", lambda plan: plan),
    wrong("12.2", "should have no line", with_lines(lambda machine: machine.name)),
    wrong("12.2", "should have a line", with_lines(lambda machine: None)),
    right("12.2", with_lines(lambda machine: machine.line and f"{machine.line}-{machine.name}")),
    wrong("12.3", "not linear", lambda same, a, b, wagon: a * b <= (wagon if same else 1 - wagon)),
    wrong("12.3", "no value yet", lambda same, a, b, wagon: not (a and b) or wagon == same),
    wrong("12.3", "must forbid nothing", lambda same, a, b, wagon: wagon == int(same)),
    wrong("12.3", "goes by crane", lambda same, a, b, wagon: a + b - 1 <= wagon),
    right("12.3", lambda same, a, b, wagon: [a + b - wagon <= 1] if same else [a + b + wagon <= 2]),
    right("12.3", lambda same, a, b, wagon: a + b - 1 <= same * wagon + (1 - same) * (1 - wagon)),
    wrong("12.5", "too soon", cleaning(pairs=combinations)),
    wrong("12.5", "You forbid too much", cleaning(big_m=20)),
    wrong("12.5", "you let", cleaning(since=lambda m, d, j: m.C[j, 3] - m.W[j, 3])),
    right("12.5", cleaning_with_a_binary_of_its_own),
    wrong("13.1", "For busy", slot_by(order=list)),
    wrong("13.1", "cannot start then", slot_by(onwards=lambda opens, end: end)),
    wrong("13.1", "an earlier slot", slot_by(fits=lambda gap, length: gap > length)),
    right("13.1", slot_from_candidates),
    wrong("13.2", "is cast before", lambda charges, caster_of, rng: swap(charges, *rng.integers(9, size=2))),
    wrong("13.2", "new lists", lambda charges, caster_of, rng: charges),
    wrong("13.2", "needs the new list", lambda charges, caster_of, rng: rng.shuffle(charges)),
    right("13.2", redeal),
    wrong("13.4", "You miss", jumpers(group="cast")),
    wrong("13.4", "You miss", jumpers(only_the_last=True)),
    wrong("13.4", "You ", jumpers(moment="min")),
    right("13.4", jumpers()),
    wrong("13.5", "still puts castings into gaps", recursion(ordered=False)),
    wrong("13.5", "has the machine and start", repaired),
    right("13.5", recursion(ordered=True)),
    wrong("14.1", "the paper has", lambda objective, best: 100 * (objective - best) / best),
    wrong("14.1", "per cent", lambda objective, best: 1 - best / objective),
    right("14.1", lambda objective, best: round(100 - 100 * best / objective, 2)),
    wrong("14.2", "Average each plan", wins_by("min")),
    wrong("14.2", "Average each plan", wins_by("median")),
    wrong("14.2", "a tie is no win", wins_by("mean", np.less_equal)),
    right("14.2", wins_by("sum")),
]
