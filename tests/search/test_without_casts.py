"""`best` on flow shops and job shops."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import scc_kit as scc
from scc_kit.best import flow_shop as flow
from scc_kit.best.trades import trade_jobs
from scc_kit.timing.frames import finished_schedule


def flow_plan(times, counts):
    machines = [
        {"machine": f"M{s}-{m}", "stage": f"S{s}"} for s, count in enumerate(counts) for m in range(count)
    ]
    routes = [
        {"route": f"J{job}", "step": s + 1, "stage": f"S{s}", "time": time}
        for job, row in enumerate(times)
        for s, time in enumerate(row)
    ]
    return scc.Plan(machines, routes, [{"charge": f"J{job}"} for job in range(len(times))])


def simulated(times, counts, order):
    ready = dict.fromkeys(order, 0)
    for stage, count in enumerate(counts):
        free, order = [0] * count, sorted(order, key=ready.get)
        for job in order:
            machine = free.index(min(free))
            ready[job] = free[machine] = max(free[machine], ready[job]) + times[job][stage]
    return max(ready.values())


def textbook_neh(times, counts):
    order = []
    for job in sorted(range(len(times)), key=lambda job: -sum(times[job])):
        options = [[*order[:place], job, *order[place:]] for place in range(len(order) + 1)]
        order = min(options, key=lambda option: simulated(times, counts, option))
    return order


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.booleans())
def test_neh_is_the_textbooks_and_its_schedule_is_no_longer(seed, mirrored):
    rng = np.random.default_rng(seed)
    counts = rng.integers(1, 4, rng.integers(1, 5)).tolist()
    times = rng.integers(1, 20, (rng.integers(1, 9), len(counts))).tolist()
    plan, way = flow_plan(times, counts), -1 if mirrored else 1
    stages, seen = flow.stages_of(plan), ([row[::way] for row in times], counts[::way])
    shop = flow.flow_shop(plan, stages, mirrored)
    order = flow.neh(shop)
    assert order.tolist() == textbook_neh(*seen)
    choices = flow.choices_for(plan, stages, flow.lineups_for(shop, order), mirrored)
    report = scc.check(plan, finished_schedule(plan, *choices))
    assert report.ok and report.objective == simulated(*seen, order.tolist())


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.booleans())
def test_trades_reach_the_milps_optimum_and_report_it_truly(seed, mirrored):
    rng = np.random.default_rng(seed)
    counts = rng.integers(1, 3, rng.integers(1, 4)).tolist()
    plan = flow_plan(rng.integers(0, 20, (rng.integers(1, 6), len(counts))).tolist(), counts)
    stages = flow.stages_of(plan)
    shop = flow.flow_shop(plan, stages, mirrored)
    draft, record = (flow.lineups_for(shop, np.arange(len(plan.charge))) for _ in range(2))
    makespan = trade_jobs(shop.time, shop.machines, draft, record, 2000, 1.0, 3.0, rng)
    report = scc.check(plan, finished_schedule(plan, *flow.choices_for(plan, stages, record, mirrored)))
    assert report.ok and report.objective == makespan == pytest.approx(scc.solve(plan, "milp").objective)


def test_best_starts_from_neh_and_improves_on_it():
    times, counts = np.random.default_rng(1).integers(1, 100, (25, 4)).tolist(), [3] * 4
    plan, to_beat = flow_plan(times, counts), simulated(times, counts, textbook_neh(times, counts))
    assert scc.solve(plan, max_evaluations=1).objective <= to_beat
    assert scc.solve(plan, max_evaluations=20_000).objective < to_beat


@pytest.mark.parametrize("seed", range(3))
def test_a_small_blocking_job_shop_reaches_the_milps_optimum(seed):
    rng = np.random.default_rng(seed)
    plan = scc.Plan(
        [{"machine": f"M{m}", "stage": f"S{m}", "blocking": "yes"} for m in range(4)],
        [
            {"route": f"J{job}", "step": step, "machine": f"M{m}", "time": int(rng.integers(5, 60))}
            for job in range(5)
            for step, m in enumerate(rng.permutation(4), 1)
        ],
        [{"charge": f"J{job}"} for job in range(5)],
    )
    assert scc.solve(plan, max_evaluations=60_000).objective == scc.solve(plan, "milp").objective
