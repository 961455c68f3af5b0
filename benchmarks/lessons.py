"""The time, peak memory and saved size of each lesson on one core, and its slowest widget.

python benchmarks/lessons.py [NUMBER ...]
python benchmarks/lessons.py --tests        times the whole test command on two cores instead

Run it twice on a new installation: the first run also compiles the kernels. It needs Linux or macOS.
"""

import argparse
import ast
import os
import subprocess
import sys
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from scc_kit.core.paths import NOTEBOOKS

TARGETS = {"seconds": 60, "CPU seconds": 60, "peak MB": 1000, "saved kB": 1000, "widget ms": 200}
TEST_MINUTES = 15

# Two cells added to each run. The kernel reports on itself and on the solvers and workers that it started.
USAGE = """
import resource, sys, time
usage = [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
megabytes = max(part.ru_maxrss for part in usage) * (1 if sys.platform == "darwin" else 1024) / 1e6
time.time(), sum(part.ru_utime + part.ru_stime for part in usage), megabytes
"""
# The kernel's share of one move of a control. benchmarks/widgets.py adds the browser's.
SLOWEST_WIDGET = """
from scc_kit.views import Explorer, sweep
def milliseconds(widget):
    started = time.process_time()
    frames = len(sweep(widget, most=6))
    return 1000 * (time.process_time() - started) / frames
max([0, *(milliseconds(shown) for shown in list(Out.values()) if isinstance(shown, Explorer))])
"""


def measure(lesson: Path) -> list[float]:
    notebook = nbformat.read(lesson, as_version=4)
    notebook.cells += [nbformat.v4.new_code_cell(source) for source in (USAGE, SLOWEST_WIDGET)]
    started = time.time()
    NotebookClient(notebook, extra_arguments=["--log-level=ERROR"]).execute(cwd=lesson.parent)
    usage, widget = (ast.literal_eval(cell.outputs[-1].data["text/plain"]) for cell in notebook.cells[-2:])
    ended, cpu_seconds, megabytes = usage
    return [ended - started, cpu_seconds, megabytes, lesson.stat().st_size / 1000, widget]


def keep_to(cores: int) -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:cores])


def time_lessons(lessons: list[Path]) -> None:
    keep_to(cores=1)
    print(f"{'':32}" + "".join(f"{name:>13}" for name in TARGETS))
    print(f"{'target':32}" + "".join(f"{target:13}" for target in TARGETS.values()))
    for lesson in lessons:
        values = measure(lesson)
        missed = [name for name, value in zip(TARGETS, values, strict=True) if value > TARGETS[name]]
        note = f"  missed: {', '.join(missed)}" if missed else ""
        print(f"{lesson.stem:32}" + "".join(f"{value:13.0f}" for value in values) + note, flush=True)


def time_tests() -> None:
    keep_to(cores=2)
    started = time.perf_counter()
    failed = subprocess.run([sys.executable, "start.py", "test"], cwd=NOTEBOOKS.parent).returncode
    minutes = (time.perf_counter() - started) / 60
    print(f"The tests {'failed' if failed else 'passed'} in {minutes:.1f} minutes (target {TEST_MINUTES}).")


def main() -> None:
    lessons = {path.name[:2]: path for path in sorted(NOTEBOOKS.glob("*.ipynb"))}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("numbers", nargs="*", metavar="NUMBER", help="such as 04; by default all")
    parser.add_argument("--tests", action="store_true")
    arguments = parser.parse_args()
    if unknown := [number for number in arguments.numbers if number not in lessons]:
        parser.error(f"there is no lesson {unknown[0]}; the lessons are {' '.join(lessons)}")
    if arguments.tests:
        time_tests()
    else:
        time_lessons([lessons[number] for number in arguments.numbers or lessons])


if __name__ == "__main__":
    main()
