"""Generated plans in the sizes of the paper's experiments."""

from collections.abc import Sequence

import numpy as np

from scc_kit.core.plan import Plan
from scc_kit.search.method import require_share, require_whole

CONVERTER_TIME, TRANSFER_TIME, SETUP_TIME = 44, 15, 30  # read from Tables 11 and 12
AVAILABLE_EVERY = 15
MEAN_CASTING = (28.0, 60.0)  # about the fastest and slowest casters of Tables 11 to 15
SPREAD = 0.25  # of standard casting times about their caster's mean
PAPER_LOAD = 0.97  # in Tables 11 and 12: converter work per converter, over the busiest caster's work

# The three plants of Tables 5 to 7, by their number of casters
TWO = [[14, 21], [5, 5, 5]]
THREE = [[15, 15, 19], [7, 10, 8], [5, 7, 12]]
FOUR = [[5, 5, 8], [6, 4], [5, 4, 5], [6, 6, 7]]


def size_label(casts: Sequence[Sequence[int]]) -> str:
    """The paper's notation: (14,21)×(5,5,5) is two casters, with two casts and three."""
    return "×".join(f"({','.join(map(str, sizes))})" for sizes in casts)


def generate(
    casts: Sequence[Sequence[int]] = ((14, 21), (5, 5, 5)),
    converters: int | None = None,
    load: float = PAPER_LOAD,
    adjustable: float = 0.1,
    seed: int = 0,
) -> Plan:
    """A generated plant like the paper's, with a refining stand for each caster.

    Casters with more charges cast faster, so that each has about the work of a converter divided by `load`,
    as far as a mean casting time of 28 to 60 allows.

    Args:
        casts: For each caster, the number of charges in each cast.
        converters: How many (m1). By default one for each caster, and one fewer from four casters up, as
            in Tables 11 to 16.
        load: A converter's work as a share of a caster's.
        adjustable: The share by which a casting time may vary.
        seed: Of the casting times.
    """
    if not len(casts) or not all(isinstance(sizes, Sequence) and len(sizes) for sizes in casts):
        raise ValueError(
            f"casts must list the cast sizes of each caster, as in [[3, 2], [4]], not {casts!r}."
        )
    for size in (size for sizes in casts for size in sizes):
        require_whole(1, **{"A cast's size": size})
    converters = len(casts) - (len(casts) > 3) if converters is None else converters
    require_whole(1, converters=converters)
    require_share(adjustable=adjustable)
    if not 0 < load < np.inf:
        raise ValueError(f"load must be a positive number, not {load!r}.")
    rng = np.random.default_rng(seed)
    span = sum(map(sum, casts)) * CONVERTER_TIME / converters / load
    machines = [
        {"machine": f"CV{i + 1}", "stage": "CV", "available": i * AVAILABLE_EVERY} for i in range(converters)
    ]
    machines += [
        {"machine": f"{stage}{k + 1}", "stage": stage} for stage in ("RS", "CC") for k in range(len(casts))
    ]
    routes: list[dict[str, object]] = []
    charges: list[dict[str, object]] = []
    cast_rows: list[dict[str, object]] = []
    for k, sizes in enumerate(casts, 1):
        mean = float(np.clip((span - SETUP_TIME * (len(sizes) - 1)) / sum(sizes), *MEAN_CASTING))
        refining, sojourn = (22, 90) if mean < 40 else (32, 110)  # the two lines of Tables 11 and 12
        for size in sizes:
            cast_rows.append({"cast": f"K{len(cast_rows) + 1}", "caster": f"CC{k}", "setup": SETUP_TIME})
            for time in np.rint(mean * rng.uniform(1 - SPREAD, 1 + SPREAD, size)).tolist():
                name = f"H{len(charges) + 1}"
                charges.append({"charge": name, "cast": cast_rows[-1]["cast"], "max_sojourn": sojourn})
                limits = {
                    "min_time": round(time * (1 - adjustable)),
                    "max_time": round(time * (1 + adjustable)),
                }
                routes += [
                    {"route": name, "step": 1, "stage": "CV", "time": CONVERTER_TIME},
                    {"route": name, "step": 2, "machine": f"RS{k}", "time": refining},
                    {"route": name, "step": 3, "machine": f"CC{k}", "time": time, **limits},
                ]
    transport = [{"from": a, "to": b, "time": TRANSFER_TIME} for a, b in (("CV", "RS"), ("RS", "CC"))]
    return Plan(
        machines, routes, charges, cast_rows, transport=transport, name=f"{size_label(casts)} #{seed}"
    )


def generate_flow_shop(jobs: int = 60, machines: int = 8, seed: int = 0) -> Plan:
    """A hybrid flow shop in Table 10's form: three stages share `machines` as evenly as they can.

    A stage's machines are identical. Times are whole numbers from 1 to 99, scaled by the stage's share of
    the machines, so that no stage is the obvious bottleneck.

    Args:
        jobs: How many jobs (N).
        machines: How many machines in all (m).
        seed: Of the times.
    """
    require_whole(1, jobs=jobs)
    require_whole(3, machines=machines)
    rng = np.random.default_rng(seed)
    counts = {stage: len(part) for stage, part in zip("ABC", np.array_split(range(machines), 3), strict=True)}
    rows = [{"machine": f"{stage}{i + 1}", "stage": stage} for stage in counts for i in range(counts[stage])]
    routes = [
        {
            "route": f"H{job + 1}",
            "step": step,
            "stage": stage,
            "time": round(rng.integers(1, 100) * count / counts["C"]),
        }
        for job in range(jobs)
        for step, (stage, count) in enumerate(counts.items(), 1)
    ]
    charges = [{"charge": f"H{job + 1}"} for job in range(jobs)]
    return Plan(rows, routes, charges, name=f"{jobs}×3×{machines} #{seed}")


def figure_4_plan() -> Plan:
    """A generated plan with the ten charges of the paper's Figure 4, which gives no times."""
    plan = generate([[4], [3], [3]])
    return plan.replace(charges=plan.charges.assign(max_sojourn=90), name="Figure 4")
