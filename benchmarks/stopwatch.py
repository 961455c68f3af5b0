"""CPU time of a call and of a widget's frames, for the chapters' benchmarks."""

import statistics
import time
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from scc_kit.views import Explorer, sweep


def timed(action: Callable[[], Any]) -> tuple[float, Any]:
    started = time.process_time()
    outcome = action()
    return time.process_time() - started, outcome


def seconds(action: Callable[[], object]) -> float:
    return timed(action)[0]


def report_frames(widgets: Mapping[str, Explorer], frames: int) -> None:
    for name, widget in widgets.items():
        taken = statistics.median(
            seconds(partial(widget.frame, **values)) for values, *_ in sweep(widget, frames)
        )
        print(f"{name} widget, drawing a frame: {1000 * taken:.0f} ms (target 200 ms)")
