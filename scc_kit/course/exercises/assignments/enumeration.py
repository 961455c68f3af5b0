"""The optimum of a small plan, by trying every way out of every clash. It gives a value, and no schedule."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from itertools import pairwise, permutations

import numpy as np

from scc_kit.core.plan import Plan

Moment = tuple[str, int]  # the start of a charge's step, counted from 0; one past its last step is its end
Gap = tuple[Moment, Moment, float]  # the second moment is at least this long after the first
Times = Mapping[Moment, float]
Clashes = Callable[[Times], Iterator[list[Gap]]]  # for each clash, gaps of which any valid schedule has one
ZERO: Moment = ("", 0)
EPSILON = 1e-7
LEAST_COST = 0.02  # a day on which the rule adds less than this share to the optimum is drawn again


def optimum(plan: Plan, rule: Clashes | None = None) -> float:
    """The least makespan plus weighted tardiness, where the machines of a step are alike and free from 0."""
    gaps = list(_gaps(plan))
    place = {moment: at for at, moment in enumerate(dict.fromkeys([ZERO, *(gap[1] for gap in gaps)]))}
    ends = [((name, len(charge.steps)), charge.due) for name, charge in plan.charge.items()]
    pools: dict[tuple[str, ...], dict[Moment, float]] = defaultdict(dict)
    for name, charge in plan.charge.items():
        for index, step in enumerate(charge.steps[:-1]):
            pools[tuple(step.options)][name, index] = next(iter(step.options.values())).time

    def with_gap(longest: np.ndarray, first: Moment, second: Moment, gap: float) -> np.ndarray:
        return np.maximum(longest, longest[:, place[first], None] + gap + longest[place[second]])

    def search(longest: np.ndarray, best: float) -> float:
        times = dict(zip(place, longest[0].tolist(), strict=True))
        late = sum(max(0.0, times[end] - due) for end, due in ends if due is not None)
        cost = max(times.values()) + plan.weights["tardiness"] * late
        if cost >= best - EPSILON:
            return best
        clashes = [*rule(times)] if rule else []
        for machines, lengths in pools.items():
            clashes += overloads(times, lengths, dict.fromkeys(lengths, 1), len(machines))
        if not clashes:
            return cost
        possible = [
            [(a, b, gap) for a, b, gap in ways if longest[place[b], place[a]] + gap <= EPSILON]
            for ways in clashes
        ]
        ways = max(
            possible,
            key=lambda ways: min((times[a] + gap - times[b] for a, b, gap in ways), default=math.inf),
        )
        for first, second, gap in sorted(ways, key=lambda way: times[way[0]] + way[2] - times[way[1]]):
            if longest[place[second], place[first]] + gap <= EPSILON:
                best = search(with_gap(longest, first, second, gap), best)
                if longest[place[first], place[second]] >= gap - EPSILON:
                    break
                longest = with_gap(longest, second, first, 100 * EPSILON - gap)  # later ways exclude this one
        return best

    longest = np.where(np.eye(len(place)), 0.0, -np.inf)  # the longest path between each two moments
    for gap in gaps:
        longest = with_gap(longest, *gap)
    return round(search(longest, math.inf), 3)


def overloads(times: Times, lengths: Times, amounts: Times, limit: float) -> Iterator[list[Gap]]:
    """Where steps that run together take more than the limit, one of them must end before another starts."""
    running: list[Moment] = []
    for step in sorted(lengths, key=times.__getitem__):
        running = [
            step,
            *(other for other in running if times[other] + lengths[other] > times[step] + EPSILON),
        ]
        taken = 0.0
        for count, other in enumerate(running, 1):
            taken += amounts[other]
            if taken > limit:
                yield [(first, second, lengths[first]) for first, second in permutations(running[:count], 2)]
                break


def _gaps(plan: Plan) -> Iterator[Gap]:
    for name, charge in plan.charge.items():
        steps = [next(iter(step.options.items())) for step in charge.steps]
        last = len(steps) - 1
        yield ZERO, (name, 0), 0.0
        for index, ((machine, option), (following, _)) in enumerate(pairwise(steps)):
            yield (name, index), (name, index + 1), option.time + plan.transport_time(machine, following)
        yield (name, last), (name, last + 1), steps[last][1].min_time
        yield (name, last + 1), (name, last), -steps[last][1].max_time
        if charge.max_sojourn is not None:
            yield (name, last), (name, 0), -steps[0][1].time - charge.max_sojourn
    for caster in plan.machine:
        queue = [
            (cast.name, name) for cast in plan.cast.values() if cast.caster == caster for name in cast.charges
        ]
        for (cast, name), (next_cast, following) in pairwise(queue):
            end = name, len(plan.charge[name].steps)
            start = following, len(plan.charge[following].steps) - 1
            yield end, start, 0.0 if cast == next_cast else plan.setup_time(cast, next_cast)
            if cast == next_cast:
                yield start, end, 0.0
