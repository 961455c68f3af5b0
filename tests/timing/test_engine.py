"""The engine against the same LP in HiGHS, and against the checker."""

import math
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import scc_kit as scc
from scc_kit.search.start import decode
from scc_kit.timing.arrays import order_by_start
from scc_kit.timing.backward.genes import first_genes
from scc_kit.timing.engine import optimal_times, tidy_times
from scc_kit.timing.frames import schedule_frame
from scc_kit.timing.reference import TimingLP, highs_times
from scc_kit.timing.shop import NONE, shop_of
from tests.strategies import random_plan

seeded = settings(derandomize=True, deadline=None, max_examples=150)


def some_choices(plan, seed):
    """Machines and an order from backward placement, with times shaken so that some orders conflict."""
    shop, genes, rng = shop_of(plan), first_genes(plan), np.random.default_rng(seed)
    genes.pause[:] = rng.uniform(0, 40, len(genes.pause))
    placed, start, _ = decode(shop, genes)
    return placed.machine, order_by_start(start + rng.uniform(0, rng.choice([0, 0, 3, 12]), len(start)))


@seeded
@given(st.integers(0, 10**6), st.integers(1, 12))
def test_equal_to_highs_and_valid(seed, charges):
    plan = random_plan(seed, charges, without=["downtime"], share=0.5)
    shop, choices = shop_of(plan), some_choices(plan, seed)
    expected = highs_times(shop, *choices).objective
    for engine in optimal_times, tidy_times:
        objective, start, end = engine(shop, *choices)
        assert objective == pytest.approx(expected, abs=1e-6)
        if objective < math.inf:
            report = scc.check(plan, schedule_frame(plan, choices[0], start, end))
            assert report.ok
            assert report.objective == pytest.approx(objective, abs=1e-6)


@pytest.mark.parametrize("name", ["skipping-large", "blocking-large", "dedicated-large"])
def test_equal_to_highs_on_large_plans(name):
    plan = scc.load(name).replace(waiting_weight=0.3)
    placed, start, _ = decode(shop_of(plan), first_genes(plan))
    choices = shop_of(plan), placed.machine, order_by_start(start)
    assert optimal_times(*choices).objective == pytest.approx(highs_times(*choices).objective)


@settings(seeded, max_examples=60)
@given(st.integers(0, 10**6))
def test_downtime_equals_the_best_side_for_every_operation(seed):
    plan = random_plan(seed, 3, without=["downtime", "weights", "due", "zero times"])
    machine, order = some_choices(plan, seed)
    chosen = int(np.random.default_rng(seed).choice(machine[machine != NONE]))
    opens = 10 + seed % 50
    down = plan.replace(downtime=[{"machine": list(plan.machine)[chosen], "start": opens, "end": opens + 9}])
    ops, optima = np.flatnonzero(machine == chosen), []
    for sides in product([False, True], repeat=len(ops)):
        lp = TimingLP(shop_of(plan), machine, order)
        for op, after in zip(ops, sides, strict=True):
            leaves, offset = lp.leaves[op]
            lp.require(*(({2 * op: 1.0}, opens + 9) if after else ({leaves: 1.0}, -math.inf, opens - offset)))
        optima.append(lp.solve().objective)
    assert optimal_times(shop_of(down), machine, order).objective == pytest.approx(min(optima))
