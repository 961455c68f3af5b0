"""The RGA's speed and quality on 98 charges, and the response of its widgets. Times are CPU time."""

import statistics
from functools import partial

import numpy as np
from stopwatch import report_frames, seconds

import scc_kit as scc
from scc_kit.papers.sbihi.encoding import Encoding
from scc_kit.papers.sbihi.operators import FIGURE_4
from scc_kit.papers.sbihi.plans import FOUR, THREE, figure_4_plan, generate
from scc_kit.views import sbihi as show

OPTIMUM = 2845  # of dedicated-large
SEEDS = range(5)


def main() -> None:
    large = scc.load("dedicated-large")
    worst = max(scc.solve(large, "rga", seed=seed).objective for seed in SEEDS)
    print(f"dedicated-large, worst seed: {worst / OPTIMUM - 1:.2%} above the optimum (target 5%)")
    for plan in large, generate(THREE):
        taken = statistics.median(seconds(partial(scc.solve, plan, "rga", seed=seed)) for seed in SEEDS)
        print(f"150 generations of 50 on {plan.name}, 98 charges: {taken:.2f} s (target 1 s)")

    encoding, plant = Encoding(figure_4_plan()), generate(FOUR)
    widgets = {
        "grid": show.grid_widget(generate([[3, 2], [2, 2]], load=0.8, seed=1), range(70, 141, 10), 110),
        "decoding": show.decoding_widget(encoding, FIGURE_4),
        "crossover": show.crossover_widget(encoding, FIGURE_4, encoding.random(np.random.default_rng(6))),
        "mutation": show.mutation_widget(encoding, FIGURE_4),
        "wheel": show.wheel_widget(range(1050, 1130, 10)),
        "replay": show.replay_widget(plant, scc.solve(plant, "rga", seed=1)),
    }
    report_frames(widgets, 8)


if __name__ == "__main__":
    main()
