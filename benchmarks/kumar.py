"""skip-ga's speed on 72 charges, and the response of its widgets. Times are CPU time."""

import statistics
from functools import partial

from stopwatch import report_frames, seconds

import scc_kit as scc
from scc_kit.papers.kumar.plans import generate
from scc_kit.views import kumar as show

SEEDS = range(3)


def main() -> None:
    large = scc.load("skipping-large")
    scc.solve(large, "skip-ga", generations=1)  # loads the compiled code
    for encoding in "first", "all":
        taken = statistics.median(
            seconds(partial(scc.solve, large, "skip-ga", seed=seed, encoding=encoding)) for seed in SEEDS
        )
        print(f"400 generations of 50 on 72 charges, encoding '{encoding}': {taken:.1f} s")

    plan = scc.load("skipping-small")
    assert isinstance(plan, scc.Plan)
    order = list(plan.charge)
    widgets = {
        "first stage": show.first_stage_widget(plan),
        "every stage": show.stages_widget(plan),
        "decoder": show.decoder_widget(plan, order),
        "LP": show.lp_widget(plan, {"by name": order, "reversed": order[::-1]}),
        "crossover": show.crossover_widget(plan, order, order[::-1], (2, 4)),
        "shift": show.shift_widget(plan, order, 4, 7),
        "weights": show.weights_widget(generate(4, 2, 2, 4, seed=1)),
    }
    report_frames(widgets, 8)


if __name__ == "__main__":
    main()
