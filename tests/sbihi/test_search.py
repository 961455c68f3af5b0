from itertools import permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import scc_kit as scc
from scc_kit.papers.sbihi import operators
from scc_kit.papers.sbihi.baselines import NEH, RANDOM_SEARCH
from scc_kit.papers.sbihi.encoding import REFUSED, Encoding
from scc_kit.papers.sbihi.plans import generate, generate_flow_shop
from scc_kit.papers.sbihi.search import RGA, Breeder, by_cost
from scc_kit.replications.sbihi.readings import SEEDS_WITH_ROOM
from scc_kit.search.run import Run
from tests.strategies import random_plan

SHORT = {"generations": 8, "population": 10}
PLANT = generate([[6, 5], [4, 4], [7]])


def test_the_small_example_is_solved():
    assert RGA(scc.load("dedicated-small"), **SHORT).objective == 358


def test_the_large_example_is_within_five_per_cent_whatever_the_seed():
    plan = scc.load("dedicated-large")
    # The first chromosome takes no random number, and a run never ends above it.
    first = RGA(plan, max_evaluations=1)
    assert first.evaluations == 1 and first.objective <= 1.05 * 2845
    assert 2845 <= scc.solve(plan, "rga", seed=3).objective < first.objective


def test_a_flow_shop_reaches_the_best_of_all_orders():
    plan = generate_flow_shop(5, 4, seed=2)
    makespans = [scc.dispatch(plan, order).objective for order in permutations(plan.charge)]
    assert RGA(plan, generations=20).objective == min(makespans) < makespans[0]


def test_neh_follows_its_definition():
    plan, order = generate_flow_shop(7, 5), []

    def makespan(names):
        return scc.dispatch(plan.replace(charges=[{"charge": name} for name in names])).objective

    for name in plan.routes.groupby("route", sort=False).time.sum().sort_values(ascending=False).index:
        order = min(([*order[:i], name, *order[i:]] for i in range(len(order) + 1)), key=makespan)
    assert NEH(plan).objective == makespan(order)
    with pytest.raises(scc.UnsupportedPlan, match="casts"):
        NEH(PLANT)


@settings(derandomize=True, deadline=None, max_examples=80)
@given(st.integers(0, 10**6))
def test_any_plan_is_refused_by_name_or_gets_an_honest_result(seed):
    plan = random_plan(seed, without=REFUSED if seed % 4 else ())
    if refused := plan.features() & set(REFUSED):
        with pytest.raises(scc.UnsupportedPlan, match=min(refused)):
            RGA(plan)
        return
    result = RGA(plan, generations=4, population=5, max_count=2, mutation_rate=0.5)
    if result.status in ("optimal", "feasible"):
        assert Encoding(plan).objective(result.details["chromosome"]) == pytest.approx(result.objective)
    else:
        assert plan.features() & {"deadlines", "sojourn limits"} and result.message


def test_a_seed_repeats_its_run():
    runs = [RGA(PLANT, seed=seed, **SHORT).history.drop(columns="seconds") for seed in (1, 1, 2)]
    assert runs[0].equals(runs[1]) and not runs[0].equals(runs[2])


@pytest.mark.parametrize("method", [RGA, RANDOM_SEARCH])
@pytest.mark.parametrize("budget", [1, 7, 73, 400])
def test_the_evaluation_budget_is_exact(method, budget):
    result = method(PLANT, max_evaluations=budget)
    assert result.evaluations == budget and scc.check(PLANT, result.schedule).ok


def test_a_tiny_time_limit_still_gives_a_schedule():
    assert RGA(scc.load("sbihi-50"), time_limit=1e-6).status == "feasible"


def test_regeneration_follows_max_count_stale_generations():
    history = RGA(PLANT, generations=40, population=10, max_count=5).history
    improved, stale = history.best.diff() < 0, 0
    assert history.regenerated.any() and history.best.is_monotonic_decreasing
    for better, regenerated in zip(improved[1:], history.regenerated[1:], strict=True):
        stale = 0 if better and not regenerated else stale + 1
        assert regenerated == (stale == 5)
        stale %= 5
    assert not RGA(PLANT, generations=40, population=10, max_count=None).history.regenerated.any()


def test_regeneration_keeps_a_quarter_and_mutates_three_eighths():
    breeder, mutated = Breeder(PLANT, Run(0)), []
    breeder.use(None, lambda genes, i, j: mutated.append(breeder.encoding.order(genes)) or genes)
    old = sorted(breeder.fill([], 16), key=by_cost)
    assert len({member.order for member in old}) == 16
    new = breeder.regenerate(list(old))
    assert len(new) == 16 and new[:4] == old[:4]
    assert mutated == [member.order for member in old[4:10]]


@pytest.mark.parametrize(("unit", "chances"), [("child", 1), ("gene", len(PLANT.charge))])
def test_the_mutation_rate_applies_to_each_child_or_each_gene(unit, chances):
    calls, quiet = [], {"max_count": None, "swaps": 0, "generations": 20}

    def count(genes, i, j):
        calls.append(i)
        return genes

    scc.solve(PLANT, "rga", mutation_per=unit, mutation_rate=0.1, mutation=count, **quiet)
    expected = 0.1 * chances * 20 * 50
    assert abs(len(calls) - expected) < 4 * expected**0.5
    assert len(set(calls)) > len(PLANT.charge) / 2


def test_each_gene_is_moved_once_however_the_others_have_moved():
    breeder, moved = Breeder(PLANT, Run(0)), []
    breeder.mutations = [lambda order, i, j: moved.append(order[i]) or operators.shift(order, i, j)]
    breeder.mutate_each_gene(breeder.first.order, 1.0)
    assert tuple(moved) == breeder.first.order


def test_the_mutation_of_each_gene_is_a_shift():
    default = RGA(PLANT, mutation_per="gene", **SHORT).history["mean"]
    assert default.equals(RGA(PLANT, mutation_per="gene", mutation=operators.shift, **SHORT).history["mean"])
    assert not default.equals(RGA(PLANT, **SHORT).history["mean"])


def test_a_serial_start_is_weak_and_only_respacing_cures_it_quickly():
    paced = RGA(PLANT, **SHORT).objective
    respaced, delayed = (
        RGA(PLANT, start="serial", repair=way, generations=8) for way in ("respace", "delay")
    )
    assert respaced.history.best[0] == delayed.history.best[0] > 1.3 * paced
    assert respaced.objective < 1.1 * paced < delayed.objective
    assert RANDOM_SEARCH(PLANT, start="serial", samples=200).objective > 1.3 * paced


def test_the_weak_repair_also_takes_the_paced_start():
    result = RGA(PLANT, repair="delay", mutation_per="gene", max_count=2, **SHORT)
    assert result.history.repaired.any() and result.objective <= result.history.best[0]


def test_the_plans_with_room_follow_their_stated_rule():
    def has_room(plan):
        encoding = Encoding(plan)
        return encoding.objective(encoding.first()) >= 1.03 * scc.lower_bound(plan)

    for size, seeds in SEEDS_WITH_ROOM:
        assert tuple(seed for seed in range(seeds[-1] + 1) if has_room(generate(size, seed=seed))) == seeds


def test_local_search_improves_the_fittest():
    breeder = Breeder(generate_flow_shop(12, 3), Run(0))
    assert breeder.improve(breeder.first, 50).objective < breeder.first.objective


def test_a_readers_operators_get_genes_and_steer_the_run():
    seen = []

    def crossover(first, second, cut):
        seen.append(first)
        return list(operators.crossover(first, second, cut))

    own, default = RGA(PLANT, crossover=crossover, **SHORT), RGA(PLANT, **SHORT)
    assert own.history["mean"].equals(default.history["mean"])
    assert seen and all(map(Encoding(PLANT).is_valid, seen))
    reversing = RGA(PLANT, mutation=lambda genes, i, j: genes[::-1], mutation_rate=1, **SHORT)
    assert (reversing.history.repaired[1:] == 1).all()


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"crossover": lambda a, b, cut: a[:cut]}, "lacks gene"),
        ({"mutation": lambda genes, i, j: None, "mutation_rate": 1}, "pairs"),
        ({"mutation": "shift"}, "mutation must be a function"),
        ({"fitness": lambda makespans: -makespans}, "fitness must return"),
        ({"mutation_per": "genes"}, "mutation_per must be one of child, gene"),
        ({"start": "weak"}, "start must be one of"),
        ({"repair": True}, "repair must be one of"),
        ({"population": 0}, "population"),
        ({"max_count": 0}, "max_count"),
        ({"crossover_rate": 2}, "crossover_rate"),
        ({"converter_grid": "no"}, "converter_grid"),
    ],
)
def test_bad_parameters_are_named(parameters, message):
    with pytest.raises(ValueError, match=message):
        RGA(PLANT, **parameters)


def test_the_search_meets_a_deadline_that_the_first_chromosome_misses():
    charges, encoding = PLANT.charges, Encoding(PLANT)
    soonest = encoding.earliest(encoding.first()).query("charge == 'H26'").end.max()
    charges.loc[charges.charge == "H26", "deadline"] = soonest - 5
    plan = PLANT.replace(charges=charges)
    assert RGA(plan, max_evaluations=1).status == "unknown"
    assert RGA(plan, generations=20).status in ("feasible", "optimal")


def test_choices_made_for_the_user_are_stated():
    assert "row order" in RGA(scc.load("order-small"), **SHORT).message
    assert (
        "balancing" in RGA(PLANT.replace(casts=None, routes=PLANT.routes.pipe(_any_caster)), **SHORT).message
    )


def _any_caster(routes):
    routes.loc[routes.step == 3, ["stage", "machine"]] = "CC", None
    return routes
