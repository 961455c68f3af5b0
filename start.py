"""Sets up .venv, then opens the course. `python start.py test` runs the tests instead.

Further arguments go to JupyterLab or to pytest. `python start.py setup` only sets up.
"""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = VENV / "installed-from"


def run(*command: object) -> int:
    process = subprocess.Popen([str(part) for part in command], cwd=ROOT)
    while True:
        try:
            return process.wait()
        except KeyboardInterrupt:  # the child has it too, and decides whether to stop
            pass


def require(failure: str, *command: object) -> None:
    if run(*command):
        sys.exit(f"{failure} The messages above say why. Fix that, then run this command again.")


def works(module: str) -> bool:
    probe = [str(PYTHON), "-c", f"import {module}"]
    return PYTHON.exists() and subprocess.run(probe, capture_output=True).returncode == 0


def set_up() -> None:
    """Installs once, and again when pyproject.toml has changed or the folder has moved."""
    wanted = hashlib.sha256(bytes(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    if STAMP.exists() and STAMP.read_text() == wanted and works("sys"):
        return
    print("Installing scc_kit into .venv. This happens once and takes a few minutes.", flush=True)
    uv = shutil.which("uv")
    if not works("sys" if uv else "pip"):
        create = [uv, "venv", "--python", sys.executable] if uv else [sys.executable, "-m", "venv"]
        require("Could not create .venv.", *create, "--clear", VENV)
    install = (
        [uv, "pip", "install", "--compile-bytecode", "--python", PYTHON]
        if uv
        else [PYTHON, "-m", "pip", "install"]
    )
    failure = "Could not install the kit."
    if sys.version_info >= (3, 15):
        failure += " A package may have no wheel for this Python yet: delete .venv and use Python 3.13."
    require(failure, *install, "--editable", ".[dev]")
    STAMP.write_text(wanted)


def main(arguments: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"scc_kit needs Python 3.11 or newer. This is Python {sys.version.split()[0]}.")
    command = arguments.pop(0) if arguments and not arguments[0].startswith("-") else "lab"
    if command not in ("lab", "test", "setup") or arguments[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return 0 if command in ("lab", "test", "setup") else 2
    set_up()
    require("Could not compile the kernels.", PYTHON, "-m", "scc_kit.warm")
    if command == "test":
        # A lesson's cells share a kernel, so each file stays on one worker.
        workers = ["-n", "auto", "--maxprocesses", "4", "--dist", "loadfile"]
        workers.append("--no-loadscope-reorder")  # the browser's few long tests go first, not last
        os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
        return run(PYTHON, "-m", "pytest", *workers, *arguments)
    return run(PYTHON, "-m", "scc_kit", "lab", *arguments) if command == "lab" else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
