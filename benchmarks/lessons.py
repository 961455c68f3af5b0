"""The time, peak memory and saved size of each lesson, on one core.

python benchmarks/lessons.py [NUMBER ...]

Run it twice on a new installation: the first run also compiles the kernels. It needs Linux or macOS.
"""

import ast
import os
import sys
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from scc_kit.core.paths import NOTEBOOKS

TARGETS = {"seconds": 60, "CPU seconds": 60, "peak MB": 1000, "saved kB": 1000}

# The last cell of each run: the kernel reports on itself and on the solvers and workers that it started.
USAGE = """
import resource, sys
usage = [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
unit = 1 if sys.platform == "darwin" else 1024
sum(part.ru_utime + part.ru_stime for part in usage), max(part.ru_maxrss for part in usage) * unit / 1e6
"""


def measure(lesson: Path) -> list[float]:
    notebook = nbformat.read(lesson, as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(USAGE))
    started = time.perf_counter()
    NotebookClient(notebook, extra_arguments=["--log-level=ERROR"]).execute(cwd=lesson.parent)
    seconds = time.perf_counter() - started
    cpu_seconds, megabytes = ast.literal_eval(notebook.cells[-1].outputs[0].data["text/plain"])
    return [seconds, cpu_seconds, megabytes, lesson.stat().st_size / 1000]


def main(numbers: list[str]) -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    lessons = [path for path in sorted(NOTEBOOKS.glob("*.ipynb")) if not numbers or path.name[:2] in numbers]
    print(f"{'':32}" + "".join(f"{name:>13}" for name in TARGETS))
    print(f"{'target':32}" + "".join(f"{target:13}" for target in TARGETS.values()))
    for lesson in lessons:
        values = measure(lesson)
        missed = [name for name, value in zip(TARGETS, values, strict=True) if value > TARGETS[name]]
        note = f"  missed: {', '.join(missed)}" if missed else ""
        print(f"{lesson.stem:32}" + "".join(f"{value:13.0f}" for value in values) + note, flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
