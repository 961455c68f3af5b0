"""Lessons 00 to 02."""

from itertools import count, pairwise

import scc_kit as scc
from tests.course.cases import right, wrong


def span(schedule, machine):
    rows = schedule[schedule.machine == machine]
    return rows.end.max() - rows.start.min()


def looped(schedule, machine):
    return sum(row.end - row.start for row in schedule.itertuples() if row.machine == machine)


def setups_of(casts):
    def with_setup(plan, minutes):
        table = plan.casts
        table.loc[table.cast.isin(casts), "setup"] = minutes
        return plan.replace(casts=table)

    return with_setup


def pauses(key, ordered=True):
    def minutes_of_breaks(schedule):
        castings = schedule[schedule.stage == "caster"]
        groups = (castings.sort_values("start") if ordered else castings).groupby(key)
        return sum(b.start - a.end for _, rows in groups for a, b in pairwise(rows.itertuples()))

    return minutes_of_breaks


def pulled(passes, arrange=list):
    def latest(rules, horizon):
        time = {moment: horizon for rule in rules for moment in rule[:2]}
        for before, after, gap in arrange(rules) * passes:
            time[before] = min(time[before], time[after] - gap)
        return time

    return latest


def until_still(rules, horizon):
    time = {moment: horizon for rule in rules for moment in rule[:2]}
    while broken := [(a, b, gap) for a, b, gap in rules if time[b] - time[a] < gap]:
        before, after, gap = broken[-1]
        time[before] = time[after] - gap
    return time


def scanned(step, offset=0):
    def least_limit(plan, order):
        def works(limit):
            return scc.dispatch(plan.replace(charges=plan.charges.assign(max_sojourn=limit)), order).feasible

        coarse = next(limit for limit in count(20, 20) if works(limit))
        return offset + next(limit for limit in count(coarse, -step) if not works(limit - step))

    return least_limit


CASES = [
    wrong("00.1", "none of its idle time", span),
    wrong("00.1", "that machine alone", lambda schedule, machine: (schedule.end - schedule.start).sum()),
    right("00.1", looped),
    wrong("00.2", "a setup in your plan takes 30", lambda plan, minutes: plan),
    wrong("00.2", "a setup in your plan takes 30", setups_of(["C"])),
    wrong("00.2", "Return a plan", lambda plan, minutes: plan.casts.assign(setup=minutes)),
    right("00.2", setups_of(["A", "B", "C"])),
    wrong("01.1", "ends at 260", ["A1", "B1", "A2", "B2", "A3", "C1", "A4", "A5"]),
    wrong("01.1", "fixed order", ["A2", "A1", "A3", "A4", "A5", "B1", "B2", "C1"]),
    right("01.1", ("B1", "A1", "B2", "A2", "A3", "A4", "A5", "C1")),
    wrong("01.2", "A setup is no break", pauses("machine")),
    wrong("01.2", "any order", pauses("cast", ordered=False)),
    right("01.2", pauses("cast")),
    wrong("01.3", "a higher one", lambda n, converters, minutes, tail: n * minutes / converters + tail),
    wrong("01.3", "no lower bound", lambda n, converters, minutes, tail: n * minutes + tail),
    wrong("01.3", "no lower bound", lambda n, machines, minutes, tail: (n // machines + 1) * minutes + tail),
    right("01.3", lambda n, converters, minutes, tail: -(-n // converters) * minutes + float(tail)),
    wrong("02.1", "your rule forbids", lambda first, second, limit: (first, second, limit)),
    wrong("02.1", "your rule", lambda first, second, limit: (first, second, -limit)),
    right("02.1", lambda first, second, limit: [second, first, -1.0 * limit]),
    wrong("02.2", "breaks", pulled(0)),
    wrong("02.2", "pass", pulled(2)),
    wrong("02.2", "How many passes", pulled(10)),
    wrong("02.2", "How many passes", pulled(10, lambda rules: rules[::-1])),
    right("02.2", until_still),
    wrong("02.3", "298 works too", lambda plan, order: 299),
    wrong("02.3", "you return", scanned(1, offset=-1)),
    right("02.3", scanned(1)),
]
