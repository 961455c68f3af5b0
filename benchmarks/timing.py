"""The timing engine beside the same LP in HiGHS, and the time of its first compilation."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from statistics import median

import scc_kit as scc
from scc_kit.timing.engine import optimal_times
from scc_kit.timing.frames import choices_of
from scc_kit.timing.reference import TimingLP
from scc_kit.timing.shop import shop_of

FIRST_CALL = (
    "import time, scc_kit as scc; plan = scc.load('blocking-small'); dispatch = scc.dispatch; "
    "t = time.process_time(); dispatch(plan); print(time.process_time() - t)"
)


def milliseconds(call: Callable[[], object], repeats: int = 1) -> float:
    started = time.process_time()
    for _ in range(repeats):
        call()
    return 1000 * (time.process_time() - started) / repeats


def compare(label: str, plan: scc.Plan, schedule: object) -> None:
    shop, (machine, order, _) = shop_of(plan), choices_of(plan, schedule)
    lp = TimingLP(shop, machine, order)
    if abs(lp.solve().objective - optimal_times(shop, machine, order).objective) > 1e-6:
        raise SystemExit("The engine and HiGHS disagree.")
    engine = median(milliseconds(lambda: optimal_times(shop, machine, order), 100) for _ in range(9))
    highs = median(milliseconds(lp.loaded().run) for _ in range(9))  # without the time to build its model
    size = f"{(machine >= 0).sum()} operations"
    print(f"{label}, {size}: engine {engine:.2f} ms, HiGHS {highs:.1f} ms, {highs / engine:.0f}x (target 20)")


if __name__ == "__main__":
    large = scc.load("blocking-large")
    compare("blocking-large in row order", large, scc.dispatch(large).schedule)
    compare("blocking-large from best", large, scc.solve(large, max_evaluations=2000).schedule)
    with tempfile.TemporaryDirectory() as cache:
        seconds = subprocess.check_output(
            [sys.executable, "-c", FIRST_CALL], env=os.environ | {"NUMBA_CACHE_DIR": cache}
        )
    print(f"first compilation: {float(seconds):.1f} s (target 20)")
