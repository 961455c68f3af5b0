"""The two-stage search beside the same loop with HiGHS as its repair, and its widgets. Times are CPU time.

HiGHS runs only the first iterations, unless --full is given.
"""

import argparse
import statistics
from functools import partial

import numpy as np
from stopwatch import report_frames, timed

import scc_kit as scc
from scc_kit.papers.de_moerloose.encoding import Decoder
from scc_kit.papers.de_moerloose.operators import round_robin
from scc_kit.papers.de_moerloose.plans import generate
from scc_kit.timing.reference import highs_times
from scc_kit.views import de_moerloose as show

ITERATIONS, SHORT, SEEDS = 2000, 100, range(3)


def search_speed(plan: scc.Plan | scc.AluminiumPlan) -> None:
    runs = [timed(partial(scc.solve, plan, "two-stage", seed=seed, iterations=ITERATIONS)) for seed in SEEDS]
    seconds = sorted(taken for taken, _ in runs)
    decoded = statistics.median(result.details["moves"].decoded.sum() for _, result in runs)
    print(
        f"{plan.name}, {len(runs[0][1].schedule)} operations performed, {ITERATIONS} iterations: "
        f"{statistics.median(seconds):.1f} s, from {seconds[0]:.1f} to {seconds[-1]:.1f}; "
        f"{decoded:.0f} of {runs[0][1].evaluations} evaluations decoded"
    )


def against_highs(plan: scc.Plan, iterations: int) -> None:
    search = partial(scc.solve, plan, "two-stage", seed=0, iterations=iterations)
    (engine, ours), (highs, theirs) = timed(search), timed(partial(search, repair=highs_times))
    if not np.allclose(ours.history.best, theirs.history.best):
        raise SystemExit("The engine and HiGHS lead the search different ways.")
    print(
        f"{plan.name}, {iterations} iterations along the same path: engine {engine:.2f} s, "
        f"HiGHS {highs:.1f} s with building its LP, {highs / engine:.0f} times"
    )


def widget_speed() -> None:
    plan = generate(1, casts=2, charges=6)
    decoder = Decoder(plan)
    lists = round_robin(decoder.casters), decoder.random_machines(np.random.default_rng(2))
    widgets = {
        "lists": show.lists_widget(plan, *lists),
        "starts": show.starts_widget(generate(1, casts=4, charges=16)),
        "operators": show.operators_widget(generate(1, casts=3, charges=15)),
        "decoder": show.decoder_widget(plan, *lists, margins=[0, 20]),
        "repair": show.repair_widget(generate(2, casts=3, charges=8)),
    }
    report_frames(widgets, 6)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--full", action="store_true", help=f"give HiGHS all {ITERATIONS} iterations")
    iterations = ITERATIONS if parser.parse_args().full else SHORT
    typical = generate(4)  # 915 operations, the nearest to the mean of Table 5
    scc.solve(typical, "two-stage", iterations=1)  # loads the compiled code
    search_speed(typical)
    search_speed(scc.load("blocking-large"))
    against_highs(typical, iterations)
    widget_speed()


if __name__ == "__main__":
    main()
