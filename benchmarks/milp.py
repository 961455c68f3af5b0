"""How fast `milp` proves the small examples, and whether it keeps its time limit and its memory."""

import resource
import sys
import time

import scc_kit as scc
from scc_kit.milp.precedence import MOST_ENTRIES
from scc_kit.milp.precedence.layout import estimated_size
from scc_kit.papers.kumar.plans import generate

OPTIMA = {"dedicated-small": 358, "order-small": 370, "skipping-small": 405.2, "blocking-small": 157.15}
LIMIT = 10


def largest_plan() -> scc.Plan:
    charges = 1
    while estimated_size(generate(4, 3, 4, charges + 1)).entries <= MOST_ENTRIES:
        charges += 1
    return generate(4, 3, 4, charges)


def main() -> None:
    scc.solve(scc.load("skipping-small"), "milp", time_limit=0.5)  # loads the kernels
    for name, optimum in OPTIMA.items():
        started = time.process_time()
        result = scc.solve(scc.load(name), "milp", progress=False)
        cpu = time.process_time() - started
        print(f"{name}: {result.status} {result.objective:g} in {cpu:.1f} CPU-s (target: {optimum} in 5 s)")
    for plan in scc.load("order-large"), scc.load("blocking-large"), largest_plan():
        for solver in "highs", "glpk":
            try:
                result = scc.solve(plan, "milp", solver=solver, time_limit=LIMIT, progress=False)
            except scc.UnsupportedPlan:
                print(f"{plan.name}: refused")
                break
            size = f"{plan.name} ({estimated_size(plan).entries:,} entries)"
            print(f"{size}, {solver}: {result.runtime:.1f} s (target: {LIMIT} s), gap {result.gap:.1%}")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    print(f"peak memory: {peak:.0f} MB (target: 1000 MB)")


if __name__ == "__main__":
    main()
