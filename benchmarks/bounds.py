"""How tight and how quick the lower bound is: `python benchmarks/bounds.py [FOLDER]`.

FOLDER holds the public instances of Hong et al. (2022), which the kit does not ship.
"""

import sys
import time
from pathlib import Path

import pandas as pd

import scc_kit as scc
from scc_kit.core.bounds import shortest_times
from scc_kit.core.bounds.due import due_date_bound
from scc_kit.papers.de_moerloose import plans as de_moerloose
from scc_kit.papers.kumar import plans as kumar
from scc_kit.studies import reported


def timed_bound(plan: scc.Plan) -> dict[str, float]:
    started = time.process_time()
    return {"lower_bound": scc.lower_bound(plan), "seconds": time.process_time() - started}


def hong(folder: Path) -> None:
    rows = []
    for published in reported("published", "hong").to_dict("records"):
        plan = scc.load(folder / f"{published['instance']}_pt.csv", objective="authors")
        rows.append(published | timed_bound(plan) | {"due.py": due_date_bound(shortest_times(plan), 0.0)})
    table = pd.DataFrame(rows)
    if (table["lower_bound"] > table["objective"] + 1e-6).any():
        raise SystemExit("A bound is above a published schedule.")
    gaps = 100 * (1 - table[["due.py", "lower_bound", "bound"]].div(table["objective"], axis=0))
    proved = table["bound"] == table["objective"]
    medians = {f"{proved.sum()} proved": gaps[proved].median(), f"all {len(table)}": gaps.median()}
    print(f"Median gap (%)\n{pd.DataFrame(medians).T.round(1)}")
    print(f"Median CPU time: {table['seconds'].median():.2f} s")


if __name__ == "__main__":
    scc.lower_bound(scc.load("skipping-small"))  # imports the LP solver
    if sys.argv[1:]:
        hong(Path(sys.argv[1]))
    for large in kumar.generate(5, 5, 10, 20), de_moerloose.generate(casts=160, charges=1000):
        print(f"{large!r}: {timed_bound(large)['seconds']:.2f} s")
