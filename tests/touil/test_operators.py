from itertools import pairwise, permutations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from scc_kit.papers.touil import operators, variation
from scc_kit.papers.touil.annealing import temperatures
from scc_kit.papers.touil.encoding import cast_order, chromosome_count, in_blocks, planned_chromosome
from scc_kit.papers.touil.evaluation import Evaluator
from scc_kit.papers.touil.neh import insertions, work
from scc_kit.papers.touil.plans import generate
from scc_kit.papers.touil.tabu import TRIES, TabuList


def queue(text):
    return tuple(map(tuple, text.split()))


def test_worked_examples():
    first, second = queue("abc def ghi jk"), queue("kj ihg cab fed")
    assert in_blocks("abcdefghijk") == first
    assert operators.crossover(first, second, 1, 3) == queue("kj def ghi cab")
    assert operators.crossover(second, first, 1, 3) == queue("def ihg cab jk")
    assert operators.local_swap(first, [(0, 2), (1, 1), (0, 1), (1, 0)]) == queue("cba def hgi kj")
    assert operators.mutation(first, 0, 2) == queue("def ghi abc jk")
    assert operators.perturb(first, 0, 3, 0, 0, 1) == queue("kj def ghi abc")


@given(st.lists(st.integers(1, 11), min_size=1, max_size=4), st.integers(1, 4), st.integers(0, 999))
def test_every_operator_keeps_the_blocks(counts, size, seed):
    rng = np.random.default_rng(seed)
    start = tuple(in_blocks([f"{k}.{n}" for n in range(count)], size) for k, count in enumerate(counts))
    a, b = variation.shuffled(start, rng), variation.shuffled(start, rng)
    children = variation.crossed((a, b), rng, operators.crossover, True)
    mutant = variation.mutated(a, rng, operators.mutation)
    for made in a, mutant, variation.perturbed(a, rng), variation.nudged(a, rng), *children:
        assert [set(map(frozenset, own)) for own in made] == [set(map(frozenset, own)) for own in start]
        assert len(cast_order(made)) == sum(counts)


@pytest.mark.parametrize("move", [variation.perturbed, variation.nudged, variation.shuffled])
def test_a_walk_reaches_every_chromosome(move):
    current, rng, seen = (queue("abc d"), queue("ef g")), np.random.default_rng(0), set()
    for _ in range(2000):
        seen.add(current := move(current, rng))
    assert len(seen) == chromosome_count(current) == 48


def test_the_tabu_list_forgets_the_oldest_and_gives_up_in_the_end():
    tabu = TabuList(2)
    for entry in "abbc":
        tabu.add(entry)
    assert tabu.fresh(next, iter("bca")) == "a" and tabu.hits == 2
    assert tabu.fresh(lambda: "b") == "b" and tabu.hits == 2 + TRIES
    assert tabu.fresh_group(next, iter(["xb", "xy"])) == "xy"


def test_temperatures_give_the_papers_chances():
    first, last = temperatures([400, 370, np.inf, 400, 445, 374])
    assert operators.metropolis(75, first) == pytest.approx(0.99)
    assert operators.metropolis(4, last) == pytest.approx(0.01)
    assert temperatures([5, 5]) == temperatures([]) and temperatures([])[1] > 0


def test_neh_on_one_caster_is_cheapest_insertion_by_setups():
    """With fast converters and equal leads, the makespan is a constant plus the setups."""
    plan = generate(11, charges=(1, 3), converter_time=5)
    placed = []
    for block in sorted(in_blocks(list(plan.cast)), key=lambda block: -work(plan, block)):
        tries = [[*placed[:k], block, *placed[k:]] for k in range(len(placed) + 1)]
        placed = min(tries, key=lambda own: sum(plan.setup_time(*pair) for pair in pairwise(sum(own, ()))))
    *_, last = insertions(Evaluator(plan), planned_chromosome(plan))
    assert min(last.trials).chromosome == (tuple(placed),)


def test_the_count_of_chromosomes_matches_a_listing():
    orders = {
        own for blocks in permutations(queue("abc def gh")) for own in product(*map(permutations, blocks))
    }
    assert chromosome_count((queue("abc def gh"),)) == len(orders)
