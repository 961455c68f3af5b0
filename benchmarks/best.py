"""`best` on generated plans, at its default of 10 s. Run it on a quiet machine with two cores.

python benchmarks/best.py examples     the built-in plans and two fresh ones, over five seeds
python benchmarks/best.py size         1,000 charges
"""

import resource
import sys
import time
from collections.abc import Callable
from functools import partial
from multiprocessing import get_context

import scc_kit as scc
from scc_kit.papers.de_moerloose import plans as de_moerloose
from scc_kit.papers.kumar import plans as kumar
from scc_kit.papers.touil import plans as touil

SEEDS = range(5)
FRESH = (9001, 9002)  # seeds of plans like skipping-large that nothing was tuned on
LARGE = {
    "Touil": partial(touil.generate, 30, 30),
    "Kumar": partial(kumar.generate, 5, 5, 10, 20),
    "De Moerloose": partial(de_moerloose.generate, casts=160, charges=1000),
}


def examples() -> None:
    plans = {name: scc.load(name) for name in scc.examples() if name.endswith(("-small", "-large"))}
    plans |= {f"fresh {seed}": kumar.generate(5, 4, 3, 6, seed=seed) for seed in FRESH}
    for name, plan in plans.items():
        results = [scc.solve(plan, seed=seed) for seed in SEEDS]
        values = [result.objective for result in results]
        print(
            f"{name}: {min(values):g} to {max(values):g} ({max(values) / min(values) - 1:.2%} apart),"
            f" bound {max(result.bound for result in results):g},"
            f" {sum(result.status == 'optimal' for result in results)} proved,"
            f" at most {max(result.runtime for result in results):.1f} s",
            flush=True,
        )


def _one_large(family: str, make: Callable[[], scc.Plan]) -> None:
    plan = make()
    started = time.perf_counter()
    result = scc.solve(plan)
    seconds = time.perf_counter() - started
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{family}, {len(plan.charge)} charges: gap {result.gap:.1%}, {seconds:.1f} s, {megabytes:.0f} MB")


def size() -> None:
    for family, make in LARGE.items():
        process = get_context("spawn").Process(target=_one_large, args=(family, make))
        process.start()
        process.join()


if __name__ == "__main__":
    parts = {"examples": examples, "size": size}
    for name in sys.argv[1:] or parts:
        parts[name]()
