"""Lessons 18 to 20."""

import math
from itertools import pairwise

from scipy.stats import binom

from scc_kit.papers.sbihi.operators import crossover
from tests.course.cases import right, wrong


def late(change):
    def with_late_machine(plan, machine, minutes):
        rows = plan.machines.to_dict("records")
        for row in rows:
            row["available"] = change(
                plan.machine[row["machine"]].available, row["machine"] == machine, minutes
            )
        return plan.replace(machines=rows)

    return with_late_machine


def waiting(travel=True, ordered=True):
    def waiting_by_charge(plan, schedule):
        found = dict.fromkeys(plan.charge, 0.0)
        rows = schedule.sort_values("start") if ordered else schedule
        for charge in found:
            for a, b in pairwise(rows[rows.charge == charge].itertuples()):
                found[charge] += b.start - a.end - travel * plan.transport_time(a.machine, b.machine)
        return found

    return waiting_by_charge


def among_starts(busy, by, length):
    ends = [by, *(since for since, _ in busy if since <= by)]
    return max(end for end in ends if all(until <= end - length or end <= since for since, until in busy))


def unsorted(busy, by, length):
    for since, until in busy:
        by = since if since < by and by - length < until else by
    return by


def shares(base):
    def share_within(table, percent):
        return {
            method: sum(row.objective <= (1 + percent / 100) * base(table, row) for row in rows.itertuples())
            / len(rows)
            for method, rows in table.groupby("method")
        }

    return share_within


def first_time(reached):
    def time_to_gap(history, bound, gap):
        return next((row.seconds for row in history.itertuples() if reached(row.best, bound, gap)), math.inf)

    return time_to_gap


def bubbled(genes, i, j):
    genes, movers = list(genes), [gene for gene in genes[i:] if gene[0] == genes[i][0]]
    for _ in range(1 + j % 3):
        for at in range(len(genes) - 2, -1, -1):
            if genes[at] in movers and genes[at + 1] not in movers:
                genes[at : at + 2] = genes[at + 1], genes[at]
    return genes


def blend(first, second, cut):
    return sorted(first, key=lambda gene: cut * first.index(gene) + (len(first) - cut) * second.index(gene))


def window(first, second, cut):
    middle = first[max(0, cut - 3) : cut + 3]
    inner = (gene for gene in second if gene in middle)
    return [next(inner) if gene in middle else gene for gene in first]


def one_tail(wins, losses):
    return binom.cdf(min(wins, losses), wins + losses, 0.5)


CASES = [
    wrong("18.1", "was available at", late(lambda was, chosen, minutes: minutes if chosen else was)),
    wrong("18.1", "was available at", late(lambda was, chosen, minutes: was + minutes)),
    right("18.1", late(lambda was, chosen, minutes: was + chosen * minutes)),
    wrong("18.2", "Travel is not waiting", waiting(travel=False)),
    wrong("18.2", "reverse order", waiting(ordered=False)),
    right("18.2", waiting()),
    wrong("19.1", "also fits if it ends later", lambda busy, by, length: min([by, *(a for a, _ in busy)])),
    wrong("19.1", "overlaps", unsorted),
    right("19.1", among_starts),
    wrong("19.2", "on its own plan", shares(lambda table, row: table.objective.min())),
    wrong(
        "19.2",
        "best run",
        shares(lambda t, row: t.objective[(t.plan == row.plan) & (t.method == row.method)].min()),
    ),
    right("19.2", shares(lambda table, row: table.objective[table.plan == row.plan].min())),
    wrong("19.3", "not of the bound", first_time(lambda best, bound, gap: best / bound - 1 <= gap)),
    wrong("19.3", "sooner", first_time(lambda best, bound, gap: 100 * (1 - bound / best) <= gap)),
    right("19.3", first_time(lambda best, bound, gap: best * (1 - gap) <= bound)),
    wrong("20.1", "lets 0 of the other genes pass", lambda genes, i, j: genes),
    wrong("20.1", "out of order", lambda genes, i, j: genes[::-1]),
    right("20.1", bubbled),
    wrong("20.2", "Mix more", lambda first, second, cut: first),
    wrong("20.2", "lacks gene", lambda first, second, cut: first[:cut] + second[cut:]),
    wrong("20.2", "Both parents have", lambda first, second, cut: sorted(first)),
    wrong("20.2", "Invent another", crossover),
    wrong("20.2", "parents exchanged", lambda first, second, cut: crossover(second, first, cut)),
    wrong("20.2", "another cut", lambda first, second, cut: crossover(first, second, len(first) - cut)),
    wrong("20.2", "lesson's blend", lambda first, second, cut: blend(second, first, cut), blend),
    right("20.2", window, blend),
    wrong("20.3", "the other way round", one_tail),
    wrong("20.3", "counted twice", lambda wins, losses: 2 * one_tail(wins, losses)),
    right("20.3", lambda wins, losses: min(1.0, 2 * one_tail(wins, losses))),
]
