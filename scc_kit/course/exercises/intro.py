"""Checks for lessons 00 to 02."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, pairwise, product
from numbers import Real
from typing import Any

import numpy as np
from scipy.optimize import linprog

from scc_kit.core.check import check
from scc_kit.core.plan import Plan
from scc_kit.course.exercises import case_seed, exercise, require
from scc_kit.files import load
from scc_kit.timing.rush import rush
from scc_kit.timing.timetable import dispatch

Answer = Callable[..., Any]
Rule = tuple[str, str, float]


def _first_shift() -> Plan:
    plan = load("first-shift")
    assert isinstance(plan, Plan)
    return plan


def _orders() -> Iterator[list[str]]:
    """Every order of first-shift in which each caster gets its charges in turn."""
    charges = list(_first_shift().charge)
    first, second = charges[:5], charges[5:]
    for places in combinations(range(len(charges)), len(first)):
        ones, others = iter(first), iter(second)
        yield [next(ones if place in places else others) for place in range(len(charges))]


def _drawn(count: int, below: int) -> list[int]:
    return np.random.default_rng(case_seed(count)).choice(below, count, replace=False).tolist()


def _drawn_orders(count: int) -> list[list[str]]:
    orders = list(_orders())
    return [orders[at] for at in _drawn(count, len(orders))]


def _number(value: Any) -> float:
    require(isinstance(value, Real), f"Return one number, not a {type(value).__name__}.")
    return float(value)


@exercise("00.1")
def busy_minutes(answer: Answer) -> str:
    plan = _first_shift()
    plan = plan.replace(routes=plan.routes.assign(time=plan.routes.time + _drawn(6, 10)))
    schedule = rush(plan, list(plan.charge))
    for machine in plan.machine:
        rows = schedule[schedule.machine == machine]
        steps = zip(rows.charge, rows.step, strict=True)
        work = [plan.charge[charge].steps[step - 1].options[machine].time for charge, step in steps]
        got = _number(answer(schedule.copy(), machine))
        spans = ", ".join(f"{row.start:g} to {row.end:g}" for row in rows.sort_values("start").itertuples())
        hint = f"In my schedule {machine} works from {spans}. You return {got:g}."
        require(math.isclose(got, sum(work)), f"{hint} Count that machine alone, and none of its idle time.")
    return "Try it on each machine of the tour's schedule. The busiest stage is the bottleneck."


@exercise("00.2")
def with_setup(answer: Answer) -> str:
    plan = _first_shift()
    for minutes in (10, 45 + _drawn(1, 60)[0]):
        changed = answer(plan, minutes)
        require(isinstance(changed, Plan), "Return a plan. plan.replace(...) makes a new one.")
        require(changed.charges.equals(plan.charges), "Change the plan that you are given, not the tour's.")
        for setup in (cast.setup for cast in changed.cast.values()):
            require(
                setup == minutes, f"I asked for {minutes} minutes, but a setup in your plan takes {setup:g}."
            )
        require(changed.replace(casts=plan.casts) == plan, "Change the table of casts, and nothing else.")
    return "Now solve with_setup(plan, 60) and compare the makespans."


@exercise("01.1")
def shortest_order(order: Sequence[str]) -> str:
    plan = _first_shift()
    named = isinstance(order, list | tuple) and sorted(order) == sorted(plan.charge)
    require(named, f"Give a list that names each of {', '.join(plan.charge)} once.")
    for cast in plan.cast.values():
        given = [name for name in order if name in cast.charges]
        require(given == list(cast.charges), f"Cast {cast.name} is cast in a fixed order, unlike {given}.")
    table = dispatch(plan, order)
    require(table.feasible, f"{table} Keep the charges of a cast closer together.")
    if table.objective > min(dispatch(plan, other).objective for other in _orders()):
        casting = table.schedule[table.schedule.stage == "caster"]
        caster = casting.machine[casting.end.idxmax()]
        require(
            False, f"It ends at {table.objective:g}, and a better order exists. {caster} is the last to end."
        )
    return "No order of these charges ends earlier."


@exercise("01.2")
def minutes_of_breaks(answer: Answer) -> str:
    plan = _first_shift()
    for order in list(_orders())[::11] + _drawn_orders(6):
        schedule = rush(plan, order)
        breaks = check(plan, schedule).to_frame().query("rule == 'continuity'")
        got = _number(answer(schedule.sample(frac=1, random_state=0)))
        listed = " ".join(breaks.message) or "No cast breaks."
        require(
            math.isclose(got, (breaks.end - breaks.start).sum()),
            f"For rush(plan, {order}) you return {got:g}. {listed} "
            "A setup is no break, and the rows may come in any order.",
        )
    return "You have written one rule of the checker."


@exercise("01.3")
def converter_bound(answer: Answer) -> str:
    drawn = [(5 + count, 2 + count % 3, 30 + count, 20 + 3 * count) for count in _drawn(3, 12)]
    for charges, converters, minutes, tail in [(4, 2, 40, 70), (3, 2, 40, 70), (1, 3, 30, 50), *drawn]:
        # With a later machine for every charge, only the converters hold anything up.
        machines = [{"machine": f"CV{k}", "stage": "converter"} for k in range(converters)]
        machines += [{"machine": f"M{k}", "stage": "rest"} for k in range(charges)]
        routes = {
            "route": ["r", "r"],
            "step": [1, 2],
            "stage": ["converter", "rest"],
            "time": [minutes, tail],
        }
        plan = Plan(machines, routes, [{"charge": f"H{k}", "route": "r"} for k in range(charges)])
        best, got = dispatch(plan).objective, _number(answer(charges, converters, minutes, tail))
        call = f"converter_bound({charges}, {converters}, {minutes}, {tail}) is {got:g}"
        require(got <= best, f"{call}, but such a plant can finish sooner. That is no lower bound.")
        require(
            got == best,
            f"{call}. That is a bound, but a higher one holds. "
            "How much must the busiest converter do, and what follows?",
        )
    return "No higher bound follows from these four numbers."


@exercise("02.1")
def at_most(answer: Answer) -> str:
    for limit in (10, 15 + 5 * _drawn(1, 4)[0]):
        rule = answer("a", "b", limit)
        shaped = isinstance(rule, tuple | list) and len(rule) == 3 and {*rule[:2]} == {"a", "b"}
        require(shaped, "Return one rule (before, after, gap) on the two moments that you are given.")
        before, after, gap = rule
        for a, b in product(range(0, 40, 5), repeat=2):
            time = {"a": a, "b": b}
            allows = time[after] - time[before] >= gap
            verb = "allows" if allows else "forbids"
            require(
                allows == (b - a <= limit),
                f"With a limit of {limit}, your rule {verb} a at {a} with b at {b}.",
            )
    return "Every upper limit is an arrow that points backward."


def _networks() -> Iterator[tuple[list[Rule], float]]:
    """Rules that can be met, each with a time by which to meet them."""
    yield [("a", "b", 10)], 30
    yield [("a", "b", 10), ("b", "c", 5), ("a", "d", 2)], 20
    yield [("a", "b", 10), ("a", "c", 2), ("c", "a", -4)], 20
    rng = np.random.default_rng(case_seed(2))
    for _ in range(5):
        time = dict(zip("abcdef", rng.integers(0, 50, 6).tolist(), strict=True))
        pairs = [rng.choice(list(time), 2, replace=False).tolist() for _ in range(9)]
        yield [(a, b, time[b] - time[a] - int(rng.integers(8))) for a, b in pairs], 60


@exercise("02.2")
def latest(answer: Answer) -> str:
    for rules, horizon in _networks():
        moments = sorted({moment for rule in rules for moment in rule[:2]})
        time = answer(list(rules), horizon)
        require(
            isinstance(time, dict) and set(time) == set(moments), "Return a dict with every moment's time."
        )
        call = f"latest({rules}, {horizon}) is {time}"
        require(max(time.values()) <= horizon, f"{call}, which passes the horizon.")
        for before, after, gap in rules:
            require(time[after] - time[before] >= gap, f"{call}, which breaks {(before, after, gap)}.")
        matrix = [[(moment == a) - (moment == b) for moment in moments] for a, b, _ in rules]
        most = linprog([-1] * len(moments), matrix, [-gap for *_, gap in rules], bounds=(None, horizon)).x
        for moment, value in zip(moments, most, strict=True):
            require(time[moment] > value - 1e-6, f"{call}. That is valid, but {moment} could be later.")
    for size in (5, 120):  # a chain needs as many passes as it has links, if they come in the wrong order
        chain = [(f"m{a}", f"m{b}", 1) for a, b in pairwise(_drawn(size, size))]
        for links in chain, chain[::-1]:
            require(
                answer(list(links), size)[chain[0][0]] == 1,
                f"A chain of {size} moments comes out wrong. A pull can break a rule that you have already "
                "passed. How many passes can that take?",
            )
    return "A moment's latest time minus its earliest is its slack. On a critical path that is zero."


@exercise("02.3")
def least_limit(answer: Answer) -> str:
    plan = _first_shift()
    for order in list(_orders())[::28] + _drawn_orders(2):
        limit = _number(answer(plan, order))
        call = f"For the order {' '.join(order)} you return {limit:g}"
        require(limit >= 1, f"{call}, but refining alone takes longer.")
        at, below = (
            dispatch(plan.replace(charges=plan.charges.assign(max_sojourn=minutes)), order)
            for minutes in (limit, limit - 1)
        )
        require(at.feasible, f"{call}. {at}")
        require(not below.feasible, f"{call}, but {limit - 1:g} works too.")
    return "The lower this limit, the better the order copes with cooling."
