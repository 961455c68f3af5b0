"""HYPDE's speed, `best` against it at equal time, and the response of chapter 5's widgets."""

import statistics
from functools import partial

import numpy as np
from stopwatch import report_frames, seconds

import scc_kit as scc
from scc_kit.papers.guo.plans import SIZES, generate, instance
from scc_kit.views import guo as show

SEEDS = range(5)
FRESH = 100  # the first seed of plans that no study or tuning has used


def at_equal_time() -> None:
    """`best` gets the seconds that HYPDE took on the same plan, by the clock on the wall."""
    families = {
        "the paper's 20 sizes": [instance(number, FRESH + number) for number in SIZES],
        "5 with few cells": [generate(12 * k, k + 1, k + 1, FRESH) for k in range(1, 6)],
        "5 with tight weights": [generate(12 * k + 1, 6, 2, FRESH, 3, 5.5) for k in range(1, 6)],
    }
    for name, plans in families.items():
        ratios = []
        for seed, plan in enumerate(plans):
            hypde = scc.solve(plan, "hypde", seed=seed)
            ratios.append(scc.solve(plan, seed=seed, time_limit=hypde.runtime).objective / hypde.objective)
        better, equal, worse = (int((np.sign(np.array(ratios) - 1) == sign).sum()) for sign in (-1, 0, 1))
        score = f"{better} better, {equal} equal, {worse} worse"
        print(f"best against hypde, {name}: {score}; mean {np.mean(ratios) - 1:+.1%}")


def main() -> None:
    for method in "hypde", "best":  # loads the kernels
        scc.solve(instance(1), method, max_evaluations=100)
    scc.solve(scc.load("aluminium-small"), "milp")  # loads Pyomo
    large = instance(10)
    taken = statistics.median(seconds(partial(scc.solve, large, "hypde", seed=seed)) for seed in SEEDS)
    print(f"200 generations of 50 on 60 orders: {taken:.2f} CPU-s")
    for name in "aluminium-small", "aluminium-large":
        results = [scc.solve(scc.load(name), seed=seed) for seed in SEEDS]
        found = ", ".join(sorted({f"{result.objective:g} {result.status}" for result in results}))
        print(f"best on {name}: {found}, within {max(r.runtime for r in results):.2f} s")
    at_equal_time()

    plan, (base, first, second) = generate(9, 3, 2), np.random.default_rng(0).random((3, 9)).argsort()
    widgets = {
        "bound": show.bound_widget(plan, 30, "bound"),
        "decoding": show.decoding_widget(plan, base),
        "pointer": show.pointer_widget(plan, base, first, second),
        "swap": show.swap_widget(plan, base, 0, 4),
        "crossover": show.crossover_widget(plan, base, first),
        "replay": show.replay_widget(instance(13), scc.solve(instance(13), "hypde")),
    }
    report_frames(widgets, 6)


if __name__ == "__main__":
    main()
