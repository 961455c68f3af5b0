"""The commands for a student or an instructor: lab, copy and reproduce."""

import os
import subprocess
import sys
from argparse import Namespace
from pathlib import Path

from scc_kit.cli.output import tell
from scc_kit.core.paths import COURSE, IS_CHECKOUT

DEFAULT_FOLDER = Path("scc-course")
FIRST_LESSON = "notebooks/00-tour.ipynb"


def _copy(folder: Path, solutions: bool) -> None:
    from scc_kit.course.copying import copy_course

    copied, kept = copy_course(folder, solutions)
    tell(f"The course is in {folder}: {copied} files copied, {kept} already there and left as they are.")


def copy(options: Namespace) -> int:
    _copy(options.folder, not options.no_solutions)
    return 0


def lab(options: Namespace) -> int:
    folder = COURSE
    if options.folder or options.no_solutions or not IS_CHECKOUT:
        is_in_a_copy = Path(FIRST_LESSON).exists() and Path.cwd() != COURSE
        folder = options.folder or (Path() if is_in_a_copy else DEFAULT_FOLDER)
        _copy(folder, not options.no_solutions)
    command = [sys.executable, "-m", "jupyterlab", f"--ServerApp.root_dir={folder.resolve()}"]
    command += [f"--LabApp.default_url=/lab/tree/{FIRST_LESSON}", *options.jupyter]
    if sys.platform != "win32" and os.geteuid() == 0 and "--allow-root" not in command:  # as in a container
        command.append("--allow-root")
    # The environment need not be activated, but its programs must work in JupyterLab's terminal.
    os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    if sys.platform == "win32":
        return subprocess.call(command)
    os.execv(sys.executable, command)  # so that Ctrl-C and signals reach the server itself


def reproduce(options: Namespace) -> int:
    from scc_kit import studies

    for path in studies.reproduce(options.study, options.jobs, options.full):
        print(f"Wrote {path}")
    return 0
