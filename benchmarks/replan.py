"""Repairs of 72 charges in 5 s, against the best repair known and pushing later. It needs two quiet cores.

The best known is the best of all the runs here, one of which is long. Harm is limits lifted, then breaks.
"""

import argparse
import json

import numpy as np
import pandas as pd

import scc_kit as scc
from scc_kit.core.result import Replanned
from scc_kit.papers.kumar.plans import generate

SHARE_ALLOWED = 0.03


def breakdown(number: int) -> tuple[scc.Plan, pd.DataFrame, float]:
    """A machine of each stage in turn stops for 30 to 90 minutes, in the first half of the shift."""
    rng = np.random.default_rng(number)
    plan = generate(4, 4, 3, 6, seed=8100 + number) if number % 2 else scc.load("skipping-large")
    schedule = scc.solve(plan, max_evaluations=10_000).schedule
    now = round(rng.uniform(0.15, 0.5) * schedule.end.max())
    stages = list(plan.machines.stage.unique())
    ahead = schedule[(schedule.stage == stages[number // 2 % len(stages)]) & (schedule.end > now)]
    stop = {"machine": ahead.machine[ahead.start.idxmin()], "start": now, "end": now + rng.integers(30, 91)}
    return plan.replace(downtime=[stop]), schedule, now


def rank(repair: Replanned) -> tuple[int, int, float]:
    breaks = int((repair.harms.harm == "broken cast").sum())
    return len(repair.harms) - breaks, breaks, round(repair.objective, 4)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=8)
    parser.add_argument("--seeds", type=int, default=2)
    parser.add_argument("--long", type=float, default=30, help="seconds of the long run")
    options = parser.parse_args()
    rows = []
    for number in range(options.cases):
        case = breakdown(number)
        pushed = rank(scc.push_later(*case))
        repairs = [scc.replan(*case, time_limit=5, seed=seed) for seed in range(options.seeds)]
        known = min(rank(scc.replan(*case, time_limit=options.long, seed=99)), *map(rank, repairs))
        for repair in repairs:
            own = rank(repair)
            above = own[2] / known[2] - 1
            row = {"case": number, "charges": len(case[0].charge), "replan": own, "known": known}
            row |= {"pushed": pushed, "above": round(100 * above, 2), "seconds": round(repair.runtime, 2)}
            row |= {"saved": round(100 * (1 - own[2] / pushed[2]), 1), "worse than pushing": own > pushed}
            rows.append(row | {"near the best": own[:2] == known[:2] and above <= SHARE_ALLOWED})
            print(json.dumps(rows[-1]), flush=True)
    figures = pd.DataFrame(rows)[["above", "saved", "seconds", "near the best", "worse than pushing"]]
    print(figures.astype(float).agg(["mean", "min", "max"]).round(2))


if __name__ == "__main__":
    main()
