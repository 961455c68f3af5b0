import numpy as np
import pytest

import scc_kit as scc
from scc_kit.chapters.guo import aluminium_bounds, plans
from scc_kit.course.exercises.guo import model as checks
from scc_kit.replications.guo.studies import FEW_CELLS, READINGS, REDRAWN, VARIANTS
from tests.guo.brute import optimum


def test_the_verdicts_plans_share_no_data_and_differ_in_their_bottleneck():
    made = {label: make() for label, make in (REDRAWN | FEW_CELLS).items()}
    assert len({tuple(plan.orders.electrolysis_time) for plan in made.values()}) == 36
    bounds = {label: aluminium_bounds(plan) for label, plan in made.items()}
    assert {label for label, own in bounds.items() if own["cell load"] > own["caster load"]} == set(FEW_CELLS)


def test_the_other_repair_keeps_the_last_copy():
    target, mutant, mask = np.arange(5), np.array([4, 3, 1, 0, 2]), np.array([1, 1, 0, 0, 0], bool)
    assert READINGS["other repair"]["crossover"](target, mutant, mask).tolist() == [1, 0, 2, 3, 4]


def test_the_shuffle_replaces_the_pointers_and_nothing_else():
    def means(method, **options):
        return scc.solve(plans.instance(3), method, generations=10, **options).history["mean"].tolist()

    shuffling = VARIANTS["shuffle for pointers"]["method"]
    assert means(shuffling) != means("hypde")
    assert means(shuffling, switch=0, swap_share=1) == means("hypde", switch=0, swap_share=1)


@pytest.mark.parametrize("seed", range(6))
def test_the_check_of_hot_metal_finds_the_optimum_of_brute_force_without_a_limit(seed):
    plan = plans.generate(4, 2, 1 + seed % 2, seed, batch_size=2)
    assert checks._least_makespan(plan, checks.LONGEST, True) == optimum(plan)
