import math
from itertools import groupby

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import scc_kit as scc
from scc_kit.papers.sbihi import decoder
from scc_kit.papers.sbihi.encoding import REFUSED, Encoding
from scc_kit.papers.sbihi.operators import FIGURE_4, renumber
from scc_kit.papers.sbihi.plans import figure_4_plan, generate
from scc_kit.papers.sbihi.plant import plant_of
from scc_kit.timing.engine import optimal_times
from scc_kit.timing.shop import shop_of
from tests.strategies import random_plan


def shuffled(encoding, rng):
    genes = list(encoding.genes)
    return [genes[index] for index in rng.permutation(len(genes))]


def engine_objective(encoding, chromosome):
    order, shop = np.array(encoding.order(chromosome), np.int64), shop_of(encoding.plan)
    machine = decoder.earliest(plant_of(encoding.plan), order)[0]
    operations = [op for charge in order for op in range(shop.first_op[charge], shop.first_op[charge + 1])]
    return optimal_times(shop, machine, np.array(operations)).objective


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.integers(0, 10**6), st.integers(1, 9))
def test_the_decoder_equals_the_timing_engine(seed, charges):
    encoding = Encoding(random_plan(seed, charges, without=REFUSED))
    rng = np.random.default_rng(seed)
    for chromosome in encoding.first(), renumber(shuffled(encoding, rng)), renumber(shuffled(encoding, rng)):
        assert encoding.objective(chromosome) == pytest.approx(engine_objective(encoding, chromosome))


def test_it_equals_dispatch_on_valid_and_invalid_chromosomes():
    plan, rng, valid = generate([[4, 3], [3, 3]]), np.random.default_rng(0), []
    encoding = Encoding(plan)
    for _ in range(80):
        chromosome = renumber(shuffled(encoding, rng))
        expected = scc.dispatch(plan, [encoding.genes[gene] for gene in chromosome]).objective
        assert encoding.objective(chromosome) == pytest.approx(expected)
        valid.append(expected < math.inf)
    assert any(valid) and not all(valid)


@pytest.mark.parametrize("name", ["sbihi-50", "dedicated-large", "order-large", "overloaded"])
def test_repair_makes_any_shuffle_valid_and_then_leaves_it_alone(name):
    plan = generate([[12, 12]] * 4, converters=2, load=3) if name == "overloaded" else scc.load(name)
    encoding, rng = Encoding(plan), np.random.default_rng(0)
    for _ in range(20):
        chromosome = shuffled(encoding, rng)
        repaired = encoding.repair(chromosome)
        assert not encoding.is_valid(chromosome) and encoding.is_valid(repaired)
        assert encoding.repair(repaired) == repaired
    report = scc.check(plan, encoding.schedule(repaired))
    assert report.ok and report.objective == pytest.approx(encoding.objective(repaired))


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.integers(0, 10**6))
def test_the_weak_repair_and_start_keep_every_rule(seed):
    plan, rng = generate([[4, 3], [3, 3], [5]], seed=seed % 3), np.random.default_rng(seed)
    encoding = Encoding(plan, repair="delay")
    shuffle = renumber(shuffled(encoding, rng))
    repaired = encoding.repair(shuffle)
    assert engine_objective(encoding, repaired) == encoding.objective(repaired) < math.inf
    assert (repaired == shuffle) == encoding.is_valid(shuffle)
    serial = encoding.serial_member(rng)
    casts = [plan.charge[encoding.genes[gene]].cast for gene in encoding.chromosome(serial.order)]
    assert not serial.repaired and len(list(groupby(casts))) == len(plan.cast)


def test_the_weak_repair_starts_the_later_cast_behind_the_conflict():
    encoding = Encoding(generate([[2], [6]], converters=1, load=1.5), repair="delay")
    hole = ((1, 1), *[(2, c) for c in range(1, 7)], (1, 2))
    assert not encoding.is_valid(hole)
    assert encoding.repair(hole) == tuple(sorted(hole))


def test_repair_begins_by_renumbering():
    encoding, rng = Encoding(figure_4_plan()), np.random.default_rng(0)
    for chromosome in (shuffled(encoding, rng) for _ in range(30)):
        assert encoding.repair(chromosome) == encoding.repair(renumber(chromosome))


def test_every_prefix_of_figure_4_keeps_the_rules():
    encoding = Encoding(figure_4_plan())
    for genes in range(1, 11):
        schedule = encoding.earliest(FIGURE_4[:genes])
        assert set(schedule.charge) == {encoding.genes[gene] for gene in FIGURE_4[:genes]}
        assert {v.rule for v in scc.check(encoding.plan, schedule).violations} <= {"missing"}
    assert schedule.end.max() == encoding.objective(FIGURE_4)


@pytest.mark.parametrize(
    ("chromosome", "message"),
    [
        (FIGURE_4[1:], r"lacks gene \(1, 1\)"),
        ((*FIGURE_4, (1, 1)), r"repeats gene \(1, 1\)"),
        (((9, 9), *FIGURE_4[1:]), "not a gene"),
    ],
)
def test_a_broken_chromosome_is_invalid_and_cannot_be_repaired(chromosome, message):
    encoding = Encoding(figure_4_plan())
    assert not encoding.is_valid(chromosome)
    with pytest.raises(ValueError, match=message):
        encoding.repair(chromosome)


def test_bad_input_is_named():
    encoding = Encoding(figure_4_plan())
    assert encoding.is_valid([list(gene) for gene in FIGURE_4]) and encoding.is_valid(np.array(FIGURE_4))
    with pytest.raises(ValueError, match="pairs"):
        encoding.is_valid(None)
    with pytest.raises(ValueError, match="Repair it"):
        encoding.schedule(FIGURE_4[::-1])
    with pytest.raises(ValueError, match="casting order"):
        encoding.earliest([(1, 2)])
    with pytest.raises(scc.UnsupportedPlan, match="blocking"):
        Encoding(scc.load("blocking-small"))
    with pytest.raises(TypeError, match="steel plan"):
        Encoding(scc.load("aluminium-small"))
