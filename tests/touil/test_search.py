import math
from collections import Counter

import numpy as np
import pytest

import scc_kit as scc
from scc_kit.core.errors import UnsupportedPlan
from scc_kit.papers.touil import operators
from scc_kit.papers.touil.annealing import Annealing, Judge, Scored
from scc_kit.papers.touil.encoding import REFUSED
from scc_kit.papers.touil.plans import generate
from scc_kit.papers.touil.population import QueueBreeder
from scc_kit.papers.touil.tabu import TabuList
from scc_kit.search.run import Run
from tests.strategies import random_plan

both_methods = pytest.mark.parametrize("method", ["sa-ga-tl", "sa-tl"])
UNLIMITED = {"max_accepted": None, "max_rejected": None}
PLAN = generate(7, 6, charges=(1, 2))
BEST_KNOWN = 3847  # of order-large


@both_methods
def test_the_examples(method):
    assert scc.solve(scc.load("order-small"), method).objective == 370
    assert scc.solve(scc.load("order-large"), method).objective <= 1.05 * BEST_KNOWN


@both_methods
def test_a_seed_repeats_its_run(method):
    a, b, c = (scc.solve(PLAN, method, seed=seed).history.drop(columns="seconds") for seed in (1, 1, 2))
    assert a.equals(b) and not a.equals(c)


@both_methods
@pytest.mark.parametrize("budget", [1, 2, 10, 30, 75, 131])
def test_a_budget_is_spent_exactly(method, budget):
    result = scc.solve(PLAN, method, max_evaluations=budget, **UNLIMITED)
    assert result.evaluations == budget and result.objective <= result.details["planned"]


@both_methods
def test_each_stopping_rule_ends_a_run(method):
    def run(**parameters):
        result = scc.solve(PLAN, method, **parameters)
        return result.details["stopped_by"], result.history, result.details["temperatures"]

    reason, history, _ = run()
    assert reason == "accepted" and history.accepted.iloc[-2] < 50 <= history.accepted.iloc[-1]
    reason, history, _ = run(max_accepted=None, acceptance=operators.never_worse)
    assert reason == "rejected" and history.rejected.iloc[-2] < 25 <= history.rejected.iloc[-1]
    reason, history, (first, last) = run(cooling=0.2, epoch=2, **UNLIMITED)
    steps = [first * 0.2**k for k in range(20) if first * 0.2**k >= last]
    assert reason == "temperature" and history.temperature[1:].tolist() == pytest.approx(np.repeat(steps, 2))
    reason, history, (_, last) = run(cooling=None, max_evaluations=1000, **UNLIMITED)
    assert reason == "budget" and last < history.temperature.iloc[-1] < 2 * last


def test_restarts_follow_a_standstill_and_end_the_run():
    still = {"crossover_rate": 0, "mutation_rate": 0, "population": 2, **UNLIMITED}
    result = scc.solve(PLAN, "sa-ga-tl", patience=3, max_restarts=2, **still)
    assert result.details["stopped_by"] == "restarts"
    assert result.history.iteration[result.history.restarted].tolist() == [4, 8]


def breeder_and_members(size):
    judge = Judge(PLAN, Run(), "fast")
    breeder = QueueBreeder(judge, TabuList(size), operators.crossover, operators.mutation, True)
    return breeder, breeder.first_population(judge.start(3), size)


def test_parents_come_from_the_elite_of_a_first_population_without_repeats():
    breeder, members = breeder_and_members(20)
    assert len(set(members)) == 20
    couples = list(breeder.couples(members, 0.25))
    assert len(couples) == 10 and all(a != b and {a, b} <= set(sorted(members)[:5]) for a, b in couples)


def test_a_restart_keeps_a_fifth_and_splits_the_rest():
    breeder, members = breeder_and_members(20)
    after, blocks = breeder.restart(members), [set(queue) for queue in min(members).chromosome]
    assert after[:4] == sorted(members)[:4]
    shifted = [[set(queue) for queue in member.chromosome] == blocks for member in after[4:]]
    assert shifted == [True] * 8 + [False] * 8


def test_a_couple_is_accepted_with_the_product_of_its_chances():
    annealing = Annealing(Run(), 0.9, 1, operators.metropolis, accepted=None, rejected=None)
    annealing.temperature, parents = 10, [Scored(100, ())] * 2
    share = np.mean([annealing.accepts(parents, [Scored(105, ()), Scored(110, ())]) for _ in range(4000)])
    assert share == pytest.approx(math.exp(-1.5), abs=0.02)
    assert annealing.accepts(parents, [Scored(99, ())] * 2) and annealing.counts["improved"] == 1
    assert not annealing.accepts(parents, [Scored(1, ()), Scored(math.inf, ())])


@both_methods
def test_a_plan_with_every_order_tabu_still_ends(method):
    result = scc.solve(generate(2, 1, charges=(1, 1)), method)
    assert result.details["decoded"] == 2 and result.history.tabu_hits.iloc[-1] > 100


@both_methods
def test_a_fixed_order_is_kept(method):
    result = scc.solve(scc.load("order-small").replace(cast_order="fixed"), method)
    assert result.objective == 430 and "fixed" in result.message


def test_the_milp_evaluation_reaches_the_optimum():
    plan = generate(2, 2, charges=(1, 2), converter_time=70, seed=1)
    assert scc.solve(plan, "sa-tl", evaluation="milp").objective == scc.solve(plan, "milp").objective


def test_own_operators_are_used():
    calls = Counter()

    def keep(name):
        return lambda queue, *choices: calls.update([name]) or list(queue)

    scc.solve(PLAN, "sa-ga-tl", crossover=keep("crossover"), mutation=keep("mutation"))
    scc.solve(PLAN, "sa-tl", move=keep("move"))
    assert set(calls) == {"crossover", "mutation", "move"}


@pytest.mark.parametrize(
    ("method", "parameters", "cause"),
    [
        ("sa-ga-tl", {"population": 1}, "population"),
        ("sa-ga-tl", {"selected": 2}, "selected"),
        ("sa-ga-tl", {"max_restarts": 0}, "max_restarts"),
        ("sa-ga-tl", {"crossover": "ox"}, "crossover must be a function"),
        ("sa-ga-tl", {"mutation": lambda queue, i, j: queue[1:]}, "mutation must return the blocks"),
        ("sa-ga-tl", {"crossover": lambda *given: None}, "crossover must return the blocks"),
        ("sa-tl", {"move": lambda chromosome, rng: None}, "a queue for each"),
        ("sa-tl", {"cooling": 1}, "cooling must"),
        ("sa-tl", {"cooling": None}, "give max_evaluations"),
        ("sa-tl", {"block_size": 0}, "block_size"),
        ("sa-tl", {"evaluation": "cplex"}, "fast, milp"),
    ],
)
def test_a_bad_parameter_is_named(method, parameters, cause):
    with pytest.raises(ValueError, match=cause):
        scc.solve(PLAN, method, **parameters)


@both_methods
def test_any_plan_gets_a_checked_schedule_or_a_reason(method):
    outcomes, foreign = Counter(), ("lines", "blocking", "resources", "same_machine", "transfers", "no cast")
    for seed in range(120):
        plan = random_plan(seed, charges=1 + seed % 12, without=foreign if seed % 4 else (), share=0.5)
        if refused := plan.features() & set(REFUSED):
            with pytest.raises(UnsupportedPlan, match=min(refused)):
                scc.solve(plan, method)
            outcomes["refused"] += 1
            continue
        result = scc.solve(plan, method, seed=seed, max_evaluations=90)
        outcomes[result.status] += 1
        if result.status in ("unknown", "infeasible"):
            assert result.message and plan.features() & {"deadlines", "sojourn limits", "downtime"}
        else:
            assert scc.check(plan, result.schedule).objective == pytest.approx(result.objective)
    assert outcomes["refused"] > 20 and outcomes["feasible"] + outcomes["optimal"] > 5 * outcomes["unknown"]
