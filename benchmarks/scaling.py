"""How loading, checking and one decoding grow with the plan, and how soon an oversized one is refused."""

import math
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

import scc_kit as scc
from scc_kit.core.schema import MAX_CHARGES
from scc_kit.papers.sbihi.encoding import Encoding
from scc_kit.papers.sbihi.plans import generate
from scc_kit.search.start import decode
from scc_kit.timing.backward.genes import first_genes
from scc_kit.timing.shop import shop_of

SIZES = (100, 300, 1000)
CAST = 10  # charges


def milliseconds(call: Callable[[], object]) -> float:
    """The least CPU time of a call, after one that may compile."""
    call()
    times: list[float] = []
    while len(times) < 3 or sum(times) < 0.3:
        started = time.process_time()
        call()
        times.append(time.process_time() - started)
    return 1000 * min(times)


def plan_of(charges: int) -> scc.Plan:
    """Two casters, and a route of its own for each charge."""
    return generate([[CAST] * (charges // CAST // 2)] * 2)


def measure(charges: int, folder: Path) -> dict[str, float]:
    plan = plan_of(charges)
    scc.save(plan, folder / "plan")
    scc.save(plan, folder / "plan.xlsx")
    shop, genes, encoding = shop_of(plan), first_genes(plan), Encoding(plan)
    schedule = encoding.schedule(first := encoding.first())
    order = np.array(encoding.order(first))
    calls = {
        "load a CSV folder": lambda: scc.load(folder / "plan"),
        "load a workbook": lambda: scc.load(folder / "plan.xlsx"),
        "check": lambda: scc.check(plan, schedule),
        "one decoding of rga": lambda: encoding._member(order, repair=False),  # past its cache
        "one decoding of best": lambda: decode(shop, genes),
    }
    return {name: milliseconds(call) for name, call in calls.items()}


def refusal(call: Callable[[], object]) -> float:
    def refused() -> None:
        try:
            call()
        except ValueError as error:
            if "limit" in str(error):
                return
            raise
        raise SystemExit("An oversized plan was accepted.")

    return milliseconds(refused)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        table = pd.DataFrame({size: measure(size, folder) for size in SIZES})
        table["exponent"] = np.log(table[SIZES[-1]] / table[SIZES[0]]) / math.log(SIZES[-1] / SIZES[0])
        print(f"CPU milliseconds by charges. An exponent of 1 is linear.\n{table.round(3)}")
        large = plan_of(SIZES[-1])
        print(f"milp refuses {SIZES[-1]} charges in {refusal(lambda: scc.solve(large, 'milp')):.0f} ms")
        rows = 200 * MAX_CHARGES
        (folder / "plan/charges.csv").write_text("charge\n" + "".join(f"H{row}\n" for row in range(rows)))
        print(f"load refuses {rows} charges in {refusal(lambda: scc.load(folder / 'plan')):.0f} ms")
