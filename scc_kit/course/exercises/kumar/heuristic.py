"""The checks of lesson 10."""

from collections.abc import Callable, Sequence
from itertools import pairwise, product

import numpy as np

from scc_kit.core.plan import Plan
from scc_kit.course.exercises import case_seed, exercise, require
from scc_kit.files import load
from scc_kit.papers.kumar.decoding import Decoding
from scc_kit.papers.kumar.encoding import planner_order
from scc_kit.papers.kumar.plans import generate
from scc_kit.papers.kumar.search import SKIP_GA
from scc_kit.search.operators import sb2ox, shift

TIE_SEEDS = range(100)  # the exercise names them, so that the reader can compute the same mean


@exercise("10.1")
def close_the_breaks(answer: Callable[..., Sequence[float]]) -> None:
    rng = np.random.default_rng(case_seed(10))
    for count in (1, 2, 3, 5, 7):
        times = rng.integers(40, 60, count).tolist()
        starts = np.cumsum([100, *(time + int(rng.integers(0, 30)) for time in times[:-1])]).tolist()
        closed = list(answer(list(starts), list(times)))
        case = f"For starts {starts} and times {times} you return {closed}"
        require(len(closed) == count, f"{case}, which is not one start for each charge.")
        require(closed[-1] == starts[-1], f"{case}, but the last charge must stay where it is.")
        gaps = [after - before for before, after in pairwise(closed)]
        require(np.allclose(gaps, times[:-1]), f"{case}, but each charge must end as the next one starts.")


@exercise("10.2")
def beat_the_planner(answer: Sequence[str]) -> str:
    plan = load("skipping-small")
    assert isinstance(plan, Plan)
    yours, planners = (
        np.array([Decoding(plan, order, seed).improved.objective for seed in TIE_SEEDS])
        for order in (answer, planner_order(plan))
    )
    means = f"Over the seeds, your order averages {yours.mean():.1f} and the planner's {planners.mean():.1f}."
    require(yours.mean() < planners.mean() - 1e-6, f"{means} One seed alone can be luck.")
    won, lost = int((yours < planners - 1e-6).sum()), int((planners < yours - 1e-6).sum())
    require(
        won >= lost, f"{means} But the planner's wins on {lost} seeds and yours on {won}. Win more often."
    )
    return means


@exercise("10.3")
def a_short_shift(answer: Callable[..., Sequence[int]]) -> None:
    order = np.random.default_rng(case_seed(10)).permutation(10).tolist()
    for source, target in product(range(len(order)), repeat=2):
        moved = list(answer(list(order), source, target))
        gene = order[source]
        case = f"For {order} from {source} towards {target} you return {moved}"
        require(sorted(moved) == sorted(order), f"{case}, which does not hold each gene once.")
        others = [[other for other in genes if other != gene] for genes in (order, moved)]
        require(others[0] == others[1], f"{case}, but the other genes must keep their order.")
        nearest = min(range(source - 3, source + 4), key=lambda place: abs(place - target))
        require(
            moved.index(gene) == nearest, f"{case}, but gene {gene} must get as near as three places allow."
        )


@exercise("10.5")
def keep_the_casting_order(answer: Callable[..., Sequence[str]]) -> str:
    rng = np.random.default_rng(case_seed(10))
    cases = [(["H2", "H3", "H4", "H1"], {"CC1": ["H1", "H2"], "CC2": ["H4", "H3"]})]
    for sizes in (3, 4), (5, 2, 5), (6,):
        charges = iter(f"H{number + 1}" for number in rng.permutation(sum(sizes)))
        casting = {f"CC{at}": [next(charges) for _ in range(size)] for at, size in enumerate(sizes, 1)}
        cases.append(([f"H{number + 1}" for number in rng.permutation(sum(sizes))], casting))
    for order, casting in cases:
        given = {caster: list(queue) for caster, queue in casting.items()}
        repaired = list(answer(list(order), given))
        case = f"For {order} and {casting} you return {repaired}"
        require(given == casting, "You change `casting`, which the next call needs too. Work on a copy.")
        require(sorted(repaired) == sorted(order), f"{case}, which does not hold each charge once.")
        for caster, queue in casting.items():
            own = [charge for charge in repaired if charge in queue]
            require(own == queue, f"{case}, but {caster} casts its charges in the order {queue}.")
            places = [[charge in queue for charge in genes] for genes in (order, repaired)]
            require(
                places[0] == places[1], f"{case}, but {caster} must keep the places that its charges had."
            )
    return _race_with(answer)


def _race_with(repair: Callable[..., Sequence[str]]) -> str:
    day = generate(4, 3, 2, 5, by_grade=True, seed=1)
    names = list(day.charge)
    casting: dict[str, list[str]] = {}
    for cast in day.cast.values():
        casting.setdefault(str(cast.caster), []).extend(cast.charges)

    def repaired(operator: Callable[..., Sequence[int]]) -> Callable[..., list[int]]:
        return lambda *genes: [names.index(i) for i in repair([names[g] for g in operator(*genes)], casting)]

    plain = SKIP_GA(day, max_evaluations=400).objective
    yours = SKIP_GA(day, max_evaluations=400, crossover=repaired(sb2ox), mutation=repaired(shift)).objective
    return f"On 30 charges, 400 evaluations reach {yours:g} with your repair, and {plain:g} without."
