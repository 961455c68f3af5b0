"""Runs a release's saved lessons and solutions against today's package: `python .ci/released.py [04 ...]`.

A student's copy of a lesson must keep running, and each exercise must keep its verdict.
"""

import argparse
import io
import os
import re
import subprocess
import sys
import tempfile
import zipfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

ROOT = Path(__file__).resolve().parent.parent
RELEASE = "bcc8e95"
# A released solution that is wrong: the planner beats the order of 10.2 on 59 seeds of 100.
CORRECTED = {("10.2", "correct"): "not yet"}


def verdicts(notebook: nbformat.NotebookNode) -> dict[str, str]:
    shown = [out.get("data", {}) for cell in notebook.cells for out in cell.get("outputs", [])]
    return dict(
        re.findall(
            r"^Exercise ([\d.]+): ([a-z ]+)\.", "\n".join(s.get("text/plain", "") for s in shown), re.M
        )
    )


def fault(path: Path) -> str:
    notebook = nbformat.read(path, 4)
    saved = {number: CORRECTED.get((number, was), was) for number, was in verdicts(notebook).items()}
    try:
        NotebookClient(notebook, timeout=600, resources={"metadata": {"path": path.parent}}).execute()
    except CellExecutionError as error:
        return str(error)[-2000:]
    return "" if verdicts(notebook) == saved else f"The verdicts were {saved}, and are {verdicts(notebook)}."


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lessons", nargs="*", help="their numbers; all by default")
    parser.add_argument("--release", default=RELEASE, help="a commit or a tag")
    parser.add_argument("--jobs", type=int, default=2)
    options = parser.parse_args()
    os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"  # finds the kernel
    archive = subprocess.check_output(
        ["git", "archive", "--format=zip", options.release, "notebooks"], cwd=ROOT
    )
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(options.jobs) as pool:
        zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
        paths = [
            p for p in sorted(Path(folder).rglob("*.ipynb")) if p.name.startswith((*options.lessons,) or "")
        ]
        faults = []
        for path, found in zip(paths, pool.map(fault, paths), strict=True):
            print(f"{path.relative_to(folder)}: {found or 'runs'}", flush=True)
            faults += [found] * bool(found)
    print(f"{len(paths) - len(faults)} of {len(paths)} notebooks of {options.release} run.")
    return 1 if faults or not paths else 0


if __name__ == "__main__":
    sys.exit(main())
