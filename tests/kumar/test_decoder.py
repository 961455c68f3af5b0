"""The compiled decoder against a worked example, a plain transcription of the paper, and HiGHS."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import scc_kit as scc
from scc_kit.papers.kumar.decoding import Decoding, stage_orders
from scc_kit.papers.kumar.encoding import planner_order
from scc_kit.papers.kumar.plans import generate
from scc_kit.timing.frames import choices_of
from scc_kit.timing.reference import highs_times
from scc_kit.timing.shop import shop_of

quick = settings(derandomize=True, deadline=None, max_examples=25)


def one_line(**changes):
    """B skips refining. Nothing takes time to travel."""
    routes = {
        "A": {"BOF": 10, "LF": 20, "CC": 5},
        "B": {"BOF": 10, "CC": 5},
        "C": {"BOF": 10, "LF": 20, "CC": 5},
    }
    return scc.Plan(
        machines=[{"machine": stage + "1", "stage": stage} for stage in ("CC", "LF", "BOF")],
        routes=[
            {"route": name, "step": step, "stage": stage, "time": time}
            for name, route in routes.items()
            for step, (stage, time) in enumerate(route.items(), 1)
        ],
        charges=[{"charge": name, "cast": "K"} for name in routes],
    ).replace(**changes)


def starts(schedule, stage):
    return schedule[schedule.stage == stage].set_index("charge").start.to_dict()


def test_a_worked_example_breaks_and_is_closed_from_its_end():
    decoding = Decoding(one_line(), "ABC")
    assert starts(decoding.with_breaks, "LF") == {"A": 10, "C": 30}
    assert starts(decoding.with_breaks, "CC") == {"A": 30, "B": 35, "C": 50}
    assert starts(decoding.schedule, "CC") == {"A": 40, "B": 45, "C": 50}


def test_the_second_encoding_sets_the_order_of_a_later_stage():
    decoding = Decoding(one_line(), {"BOF": "ABC", "LF": "CA"})
    assert starts(decoding.schedule, "LF") == {"C": 30, "A": 50}


def test_a_step_waits_for_downtime_and_a_whole_cast_moves_behind_it():
    windows = [{"machine": "LF1", "start": 35, "end": 40}, {"machine": "CC1", "start": 52, "end": 53}]
    schedule = Decoding(one_line(downtime=windows), "ABC").schedule
    assert starts(schedule, "LF") == {"A": 10, "C": 40}
    assert starts(schedule, "CC") == {"A": 53, "B": 58, "C": 63}


def test_ties_between_machines_fall_both_ways():
    plan = scc.load("skipping-small")
    plan = plan.replace(machines=plan.machines.assign(available=0))
    assert {Decoding(plan, list(plan.charge), seed).schedule.machine[0] for seed in range(12)} == {
        "BOF1",
        "BOF2",
    }


def as_printed(plan, orders):
    """Steps 1-9 in plain Python. `orders` has the order of the first stage, or of every stage."""
    time = plan.routes.set_index(["route", "stage"]).time
    mu, tau, at, found = {m: own.available for m, own in plan.machine.items()}, {}, {}, {}

    def on(i, m):
        return max(mu[m], tau[i] + plan.transport_time(at[i], m) if i in at else 0)

    for h in plan.stages[:-1]:
        machines = [m for m in plan.machine if plan.machine[m].stage == h]
        visitors = [i for i in orders["BOF"] if (i, h) in time]
        for i in (
            orders[h] if h in orders else sorted(visitors, key=lambda i: min(on(i, m) for m in machines))
        ):
            best = sorted((on(i, m), m) for m in machines)
            if len(best) > 1 and best[1][0] - best[0][0] < 1e-7:
                return None
            found[i, h], at[i] = best[0]
            mu[at[i]] = tau[i] = found[i, h] + time[i, h]
    for cast in plan.cast.values():
        for i in cast.charges:
            found[i, "CC"] = on(i, cast.caster)
            mu[cast.caster] = found[i, "CC"] + time[i, "CC"]
        mu[cast.caster] += cast.setup
        for later, i in zip(cast.charges[::-1], cast.charges[-2::-1], strict=False):
            found[i, "CC"] = found[later, "CC"] - time[i, "CC"]
    return found


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("every_stage", [False, True])
def test_the_decoder_is_the_papers(seed, every_stage):
    rng, plan = np.random.default_rng(seed), generate(5, 2, 2, 3, seed=seed)
    machines, transport = plan.machines, plan.transport  # fractions leave no ties to chance
    plan = plan.replace(
        machines=machines.assign(available=machines.available + rng.random(len(machines))),
        transport=transport.assign(time=transport.time + rng.random(len(transport))),
    )
    orders = {h: rng.permutation(own).tolist() for h, own in stage_orders(plan, list(plan.charge)).items()}
    expected = as_printed(plan, orders if every_stage else {"BOF": orders["BOF"]})
    schedule = Decoding(plan, orders if every_stage else orders["BOF"]).schedule
    assert schedule.set_index(["charge", "stage"]).start.to_dict() == pytest.approx(expected)


@quick
@given(st.integers(0, 10**6), st.integers(0, 8))
def test_every_order_is_valid_and_the_lp_never_harms(seed, windows):
    plan = generate(4, 2, 2, 3, downtime=windows, seed=seed)
    decoding = Decoding(plan, np.random.default_rng(seed).permutation(list(plan.charge)).tolist(), seed)
    before, after = scc.check(plan, decoding.schedule), scc.check(plan, decoding.improved.schedule)
    assert before.ok and after.ok and before.terms["deviation"] == 0
    assert after.objective == pytest.approx(decoding.improved.objective)
    assert after.objective <= before.objective + 1e-6


@pytest.mark.parametrize("seed", range(4))
def test_p2_has_the_optimum_that_highs_finds(seed):
    plan = generate(4, 2, 2, 3, seed=seed)
    decoding = Decoding(plan, list(plan.charge))
    machine, order, _ = choices_of(plan, decoding.schedule)
    assert decoding.improved.objective == pytest.approx(highs_times(shop_of(plan), machine, order).objective)


def test_the_planner_sends_first_what_is_needed_first():
    assert planner_order(one_line()) == ["A", "C", "B"]  # needed at 0 - 30, 10 - 30 and 5 - 10


@pytest.mark.parametrize("chromosome", ["AB", "ABB", "ABX", {"BOF": "ABC"}, {"BOF": "ABC", "LF": "ABC"}])
def test_a_wrong_chromosome_is_refused(chromosome):
    with pytest.raises(ValueError, match="must name each|needs an order"):
        Decoding(one_line(), chromosome)
