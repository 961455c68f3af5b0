"""SA-GA-TL's speed and quality, and the response of its widgets. Times are CPU time."""

import statistics
from functools import partial

import numpy as np
from stopwatch import report_frames, seconds

import scc_kit as scc
from scc_kit.papers.touil.encoding import planned_chromosome
from scc_kit.papers.touil.evaluation import Evaluator
from scc_kit.papers.touil.fine import FineEvaluator
from scc_kit.papers.touil.plans import generate
from scc_kit.papers.touil.variation import shuffled
from scc_kit.replications.touil.studies import budget
from scc_kit.views import touil as show

BEST_KNOWN = 3847  # of order-large
SEEDS = range(10)


def main() -> None:
    large, largest = scc.load("order-large"), generate(15, 15)
    for size in 3, 1:
        found = [scc.solve(large, "sa-ga-tl", seed=seed, block_size=size).objective for seed in SEEDS]
        mean, worst = (value / BEST_KNOWN - 1 for value in (statistics.mean(found), max(found)))
        print(f"order-large, blocks of {size}: mean {mean:+.1%}, worst {worst:+.1%} (target +5%)")
    taken = statistics.median(seconds(partial(scc.solve, largest, "sa-ga-tl", seed=seed)) for seed in SEEDS)
    print(f"15×15 casts, {len(largest.charge)} charges, the paper's settings: {taken:.2f} s (target 10 s)")
    print(f"The same with 10,000 evaluations: {seconds(partial(scc.solve, largest, **budget(10_000))):.1f} s")
    for kind in Evaluator, FineEvaluator:
        judge = partial(kind(largest).objective, list(largest.cast))
        print(f"{kind.__name__}: {1000 * statistics.median(seconds(judge) for _ in range(200)):.2f} ms")

    plan = generate(12, 11, charges=(1, 3))
    planned = planned_chromosome(plan)
    widgets = {
        "reorder": show.reorder_widget(scc.load("order-small")),
        "chromosome": show.chromosome_widget(plan),
        "NEH": show.neh_widget(plan),
        "crossover": show.crossover_widget(plan, planned, shuffled(planned, np.random.default_rng(0))),
        "mutation": show.mutation_widget(plan, planned),
        "tabu": show.tabu_widget(),
        "acceptance": show.acceptance_widget(20_000, 0.2),
        "replay": show.replay_widget(scc.solve(large, **budget(5000, population=20))),
    }
    report_frames(widgets, 8)


if __name__ == "__main__":
    main()
