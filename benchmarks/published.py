"""`best` and `cp-sat` against published results, in one run. It needs a quiet machine with two cores.

FOLDER holds hong/ (the authors' files), and flow-shops/ and blocking-job-shops/ (a plan folder for each
instance). The kit does not ship them; data/reported/published/ names their sources.
"""

import argparse
import json
from pathlib import Path

import pandas as pd

import scc_kit as scc
from scc_kit.best import flow_shop as flow
from scc_kit.studies import reported

SETS = ("hong", "flow-shops", "blocking-job-shops")


def load(folder: Path, name: str) -> scc.Plan:
    if folder.name == "hong":
        return scc.load(folder / f"{name}_pt.csv", objective="authors")
    return scc.load(folder / name)


def longest_wait(plan: scc.Plan, schedule: pd.DataFrame) -> float:
    """Hong's model may limit each wait, so a result that beats theirs must show its own."""
    steps = schedule.sort_values(["charge", "step"])
    moves = steps.join(steps.groupby("charge").shift().add_suffix("_before")).dropna(subset="end_before")
    waits = (
        m.start - m.end_before - plan.transport_time(m.machine_before, m.machine) for m in moves.itertuples()
    )
    return max(waits, default=0.0)


def runs(plan: scc.Plan, seeds: int, seconds: float, peer: bool) -> list[dict]:
    rows = []
    for method, seed in [("best", seed) for seed in range(seeds)] + [("cp-sat", 0)] * peer:
        result = scc.solve(plan, method, seed=seed, time_limit=seconds)
        wait = longest_wait(plan, result.schedule) if len(result.schedule) else None
        rows.append({"method": method, "objective": result.objective, "status": result.status, "wait": wait})
    if stages := flow.stages_of(plan):
        shop = flow.flow_shop(plan, stages, mirrored=False)
        rows.append({"method": "NEH", "objective": flow.makespan_of(shop, flow.neh(shop))})
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--sets", nargs="+", choices=SETS, default=SETS)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--no-cp-sat", action="store_true")
    options = parser.parse_args()
    for name in options.sets:
        rows = []
        for instance, published in reported("published", name).set_index("instance").objective.items():
            plan = load(options.folder / name, instance)
            for row in runs(plan, options.seeds, options.seconds, not options.no_cp_sat):
                rows.append(
                    {"instance": instance, "above": round(100 * (row["objective"] / published - 1), 2), **row}
                )
                print(json.dumps(rows[-1]), flush=True)
        print(f"\n{name}: per cent above the published value")
        print(pd.DataFrame(rows).groupby("method").above.agg(["mean", "min", "max"]).round(2), flush=True)


if __name__ == "__main__":
    main()
