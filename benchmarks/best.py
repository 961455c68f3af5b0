"""The targets of `best`, over five seeds at its default of 10 s. Run it on a quiet machine with two cores.

python benchmarks/best.py references [FOLDER]   FOLDER holds the public instances of Hong et al. (2022)
python benchmarks/best.py papers
python benchmarks/best.py size
"""

import resource
import sys
import time
import warnings
from collections.abc import Callable
from functools import partial
from multiprocessing import get_context
from pathlib import Path

from joblib import Parallel, delayed

import scc_kit as scc
from scc_kit.best.search import DEFAULT_SECONDS
from scc_kit.course.contest import FAMILIES, HOME, equal_time
from scc_kit.papers.de_moerloose import plans as de_moerloose
from scc_kit.papers.kumar import plans as kumar
from scc_kit.papers.touil import plans as touil

SEEDS = range(5)
# The best known values, from CP-SAT and a prototype of backward placement. blocking-large's is cut by 10 %.
TARGETS = {
    "dedicated-small": 358,
    "order-small": 370,
    "skipping-small": 405.2,
    "blocking-small": 157.15,
    "aluminium-small": 22,
    "dedicated-large": 2845,
    "order-large": 3847,
    "skipping-large": 1285,
    "blocking-large": 0.9 * 1987.2,
    "aluminium-large": 78,
}
PUBLIC_TARGETS = {"sm00": 274, "me00": 333, "pr00": 509.75}
LARGE = {
    "Touil": partial(touil.generate, 30, 30),
    "Kumar": partial(kumar.generate, 5, 5, 10, 20),
    "De Moerloose": partial(de_moerloose.generate, casts=160, charges=1000),
}


def span(values: list[float]) -> str:
    return f"{min(values):g}" if max(values) - min(values) < 1e-6 else f"{min(values):g} to {max(values):g}"


def references(folder: str | None = None) -> None:
    public = {str(Path(folder, f"{name}_pt.csv")): value for name, value in PUBLIC_TARGETS.items() if folder}
    for source, target in (TARGETS | public).items():
        with warnings.catch_warnings(action="ignore", category=scc.PlanWarning):
            plan = scc.load(source)
        results = [scc.solve(plan, seed=seed) for seed in SEEDS]
        values = [result.objective for result in results]
        verdict = "met" if max(values) <= target + 1e-6 else "MISSED"
        print(
            f"{plan.name}: {span(values)}, target {target:g} {verdict},"
            f" bound {max(result.bound for result in results):g},"
            f" {sum(result.status == 'optimal' for result in results)} proved,"
            f" at most {max(result.runtime for result in results):.1f} s",
            flush=True,
        )


def papers() -> None:
    """A paper's method uses one core, so two of its seeds run side by side."""
    for family, makers in FAMILIES.items():
        plan = makers[3](seed=2900)
        ours = [scc.solve(plan, seed=seed).objective for seed in SEEDS]
        rows = Parallel(2)(delayed(equal_time)(plan, seed, HOME[family], DEFAULT_SECONDS) for seed in SEEDS)
        theirs = [row["objective"] for row in rows]
        lost = sum(a > b + 1e-6 for a, b in zip(ours, theirs, strict=True))
        print(
            f"{family}, {plan!r}: best {span(ours)}, {HOME[family]} {span(theirs)},"
            f" bound {scc.lower_bound(plan):g}, best is worse on {lost} of {len(ours)} seeds",
            flush=True,
        )


def _one_large(family: str, make: Callable[[], scc.Plan]) -> None:
    plan, started = make(), time.perf_counter()
    result = scc.solve(plan)
    seconds, megabytes = (
        time.perf_counter() - started,
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
    )
    print(
        f"{family}, {len(plan.charge)} charges: {result.status}, gap {result.gap:.1%},"
        f" {seconds:.1f} s (target 60), {megabytes:.0f} MB (target 1000)"
    )


def size() -> None:
    for family, make in LARGE.items():
        process = get_context("spawn").Process(target=_one_large, args=(family, make))
        process.start()
        process.join()


if __name__ == "__main__":
    parts: dict[str, Callable[..., None]] = {"references": references, "papers": papers, "size": size}
    if sys.argv[1:]:
        parts[sys.argv[1]](*sys.argv[2:])
    else:
        for part in parts.values():
            part()
