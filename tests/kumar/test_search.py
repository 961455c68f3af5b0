from itertools import permutations

import numpy as np
import pytest

import scc_kit as scc
from scc_kit.course.exercises.kumar.studies import OPTIMUM
from scc_kit.papers.kumar.decoding import Decoding
from scc_kit.papers.kumar.encoding import REFUSED, in_casting_order, planner_order
from scc_kit.papers.kumar.plans import generate
from scc_kit.papers.kumar.search import SKIP_GA
from scc_kit.replications.kumar.studies import TUNED
from scc_kit.search.evolution import evolve
from scc_kit.search.run import Run
from scc_kit.studies import stored
from tests.strategies import random_plan

SMALL = scc.load("skipping-small")


def test_the_loop_sorts_with_any_evaluation_and_never_loses_its_best():
    def disorder(chromosome):
        value = sum(abs(gene - at) for order in chromosome for at, gene in enumerate(order))
        run.offer(value, None)
        return value

    run = Run(seed=1)
    assert evolve(run, [range(8), range(4)], disorder, generations=150) == (
        0,
        (list(range(8)), list(range(4))),
    )
    assert len(run.history) == 151


def test_milp_proves_the_reference_optimum_and_the_ga_stays_above_it():
    exact = scc.solve(SMALL, "milp")
    assert (exact.status, exact.objective) == ("optimal", pytest.approx(OPTIMUM))
    assert SKIP_GA(SMALL, generations=20).objective >= OPTIMUM == 405.2


def test_the_ga_finds_the_best_order_of_a_tiny_plan():
    plan = generate(4, 1, 1, 5, seed=3)  # single machines leave no ties
    best = min(Decoding(plan, order).improved.objective for order in permutations(plan.charge))
    result = SKIP_GA(plan, generations=30)
    assert result.objective == pytest.approx(best)
    assert Decoding(plan, result.details["chromosome"]).improved.objective == pytest.approx(best)


def test_a_seed_repeats_a_run():
    first, second = (SKIP_GA(SMALL, seed=4, generations=5, encoding="all") for _ in range(2))
    assert first.schedule.equals(second.schedule)
    assert list(first.details["chromosome"]) == ["BOF", "LF", "RH"]


def test_the_lp_on_the_last_schedule_improves_the_same_search():
    none, last = (SKIP_GA(SMALL, generations=10, lp=lp) for lp in ("none", "last"))
    assert none.terms["deviation"] == 0
    assert last.objective == pytest.approx(scc.retime(SMALL, none.schedule).objective)
    assert last.objective < none.objective


def test_one_evaluation_from_the_planner_is_the_planners_order():
    plan = scc.load("skipping-large")
    result = SKIP_GA(plan, start="planner", max_evaluations=1)
    assert result.evaluations == 1
    assert result.objective == pytest.approx(Decoding(plan, planner_order(plan)).improved.objective)


def test_a_casting_start_keeps_each_casters_order_and_the_budget():
    backward = list(SMALL.charge)[::-1]
    assert in_casting_order(SMALL, backward) == ["H5", "H6", "H7", "H1", "H2", "H3", "H4"]
    results = [SKIP_GA(SMALL, seed=seed, start="casting", max_evaluations=1) for seed in range(5)]
    orders = {tuple(result.details["chromosome"]) for result in results}
    assert len(orders) > 1 and {result.evaluations for result in results} == {1}
    for order in orders:
        assert [i for i in order if i < "H5"] + [i for i in order if i >= "H5"] == list(SMALL.charge)


def test_machines_in_turn_alternate_along_each_order():
    result = SKIP_GA(SMALL, encoding="all", machines="turns", generations=2)
    machine = result.schedule.set_index(["charge", "stage"]).machine
    for stage, order in result.details["chromosome"].items():
        assert [machine[i, stage] for i in order] == [f"{stage}{1 + at % 2}" for at in range(len(order))]


@pytest.mark.parametrize("encoding", TUNED)
def test_the_tuned_parameters_won_on_plans_that_no_verdict_uses(encoding):
    runs = stored("kumar-tuning").query("encoding == @encoding")
    means = np.log(runs.set_index(list(TUNED[encoding])).objective).groupby(list(TUNED[encoding])).mean()
    assert means.idxmin() == tuple(TUNED[encoding].values())
    assert not set(runs.plan) & set(stored("kumar-tuned").plan)


@pytest.mark.parametrize("limit", [{"time_limit": 1e-9}, {"max_evaluations": 1}, {"max_evaluations": 77}])
def test_any_budget_gives_a_schedule(limit):
    result = SKIP_GA(SMALL, elites=0, **limit)
    assert result.status == "feasible"
    assert result.evaluations == limit.get("max_evaluations", result.evaluations)


@pytest.mark.parametrize("seed", range(120))
def test_odd_plans_get_a_valid_schedule(seed):
    plan = random_plan(seed, without=REFUSED)
    lp, encoding = ("every", "last", "none")[seed % 3], ("first", "all")[seed % 2]
    options = {"start": "casting", "machines": ("earliest", "turns")[seed % 2]} if seed % 5 == 0 else {}
    result = SKIP_GA(plan, generations=2, population=6, lp=lp, encoding=encoding, **options)
    if result.status in ("unknown", "infeasible"):
        assert plan.features() & {"deadlines", "sojourn limits"}
    else:
        assert scc.check(plan, result.schedule).objective == pytest.approx(result.history.best.iloc[-1])


def test_downtime_is_honoured_by_checker_chart_milp_and_ga():
    plan = generate(3, 2, 1, 2, seed=2)
    free = scc.solve(plan, "milp")
    busy = free.schedule.groupby("stage").first()
    plan = plan.replace(downtime=busy[["machine", "start", "end"]])
    assert {violation.rule for violation in scc.check(plan, free.schedule).violations} == {"downtime"}
    exact, found = scc.solve(plan, "milp"), SKIP_GA(plan, generations=5)
    assert exact.status == "optimal" and free.objective < exact.objective <= found.objective + 1e-6
    for schedule in exact.schedule, found.schedule:
        both = schedule.merge(plan.downtime, on="machine", suffixes=("", "_down"))
        assert ((both.end <= both.start_down + 1e-6) | (both.start >= both.end_down - 1e-6)).all()
    assert "downtime" in scc.gantt(plan, found.schedule).to_json()


def test_a_shared_line_is_refused_by_name():
    with pytest.raises(scc.UnsupportedPlan, match="lines.*'best'"):
        SKIP_GA(scc.load("blocking-small"))


def test_a_students_operators_are_used_and_checked():
    calls = []

    def swap(order, source, target):
        calls.append(source)
        order[source], order[target] = order[target], order[source]
        return order

    assert SKIP_GA(SMALL, generations=3, mutation=swap).status == "feasible" and calls
    with pytest.raises(ValueError, match="crossover must return one order with each gene"):
        SKIP_GA(SMALL, crossover=lambda first, second, cuts: first[:3] + second[3:])


@pytest.mark.parametrize(
    "bad",
    [
        {"encoding": "x"},
        {"lp": True},
        {"machines": "turns"},
        {"start": "sorted"},
        {"population": 1},
        {"elites": 50},
        {"mutation_rate": 2},
        {"mutation": 3},
    ],
)
def test_a_bad_parameter_is_named(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        SKIP_GA(SMALL, **bad)
