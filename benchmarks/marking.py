"""The time to mark a class's notebooks on two cores.

python benchmarks/marking.py [--lesson 04] [--students 60]

Each submission is the whole lesson, with its demonstrations and saved outputs. Of every 20 students, 14 have
the worked answers, 3 leave one exercise untouched, 2 have an answer that raises an error, and 1 has an answer
that never ends. Every notebook is run, identical or not. Run it twice on a new installation.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import nbformat
import pandas as pd

from scc_kit.course.marking.notebooks.export import worked_answer
from scc_kit.course.marking.notebooks.lesson import Lesson, find_lesson

TARGET_MINUTES = 10  # for 60 students
FAULTS = {1: "untouched", 7: "untouched", 13: "untouched", 2: "raises", 12: "raises", 9: "endless"}
BODIES = {"raises": "return 1 / 0", "endless": "while True: pass"}


def submission(lesson: Lesson, fault: str | None) -> str:
    """The fault is in the first exercise."""
    notebook, first = nbformat.read(lesson.path, as_version=4), lesson.checked[0]
    exercises = {own.number: own for own in lesson.checked}
    for cell, own in zip(notebook.cells, lesson.cells, strict=True):
        for number, _ in own.code.calls:
            if number != first.number or fault is None:
                answer = worked_answer(exercises[number], lesson.solutions())
            elif fault in BODIES:
                answer = f"def {exercises[number].names[0]}(*arguments):\n    {BODIES[fault]}"
            else:
                continue
            cell.source = f'{answer}\ngrade("{number}", {", ".join(exercises[number].names)})'
    return nbformat.writes(notebook)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--lesson", default="04")
    parser.add_argument("--students", type=int, default=60)
    arguments = parser.parse_args()
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    lesson = find_lesson(arguments.lesson)
    faults = {f"learner{at}": FAULTS.get(at % 20) for at in range(arguments.students)}
    with tempfile.TemporaryDirectory() as folder:
        with zipfile.ZipFile(Path(folder, "class.zip"), "w") as archive:
            for at, (name, fault) in enumerate(faults.items()):
                archive.writestr(f"{name}_{4100 + at}_{9000 + at}_work.ipynb", submission(lesson, fault))
        command = [sys.executable, "-m", "scc_kit", "mark", "class.zip", "--lesson", lesson.number]
        started = time.perf_counter()
        subprocess.run([*command, "--course", "benchmark"], cwd=folder, check=True, stdout=subprocess.DEVNULL)
        minutes = (time.perf_counter() - started) / 60
        marks = pd.read_csv(Path(folder, "marks.csv"), index_col="student")
    expected = pd.Series({name: len(lesson.checked) - bool(fault) for name, fault in faults.items()})
    if len(wrong := marks[marks["points"] != expected[marks.index]]):
        sys.exit(f"These have the wrong marks:\n{wrong.to_string()}")
    print(
        f"{len(marks)} notebooks of lesson {lesson.number} were marked correctly in {minutes:.1f} minutes "
        f"(target {TARGET_MINUTES} for 60)."
    )


if __name__ == "__main__":
    main()
