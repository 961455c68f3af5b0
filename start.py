"""Sets up .venv, then opens the course.

python start.py            opens the first lesson. Further arguments go to JupyterLab.
python start.py test       adds the test tools, and runs the tests. Further arguments go to pytest.
python start.py site       builds the website in build/site.
python start.py setup      only sets up. `setup dev` adds every tool, as `test` does.
"""

import hashlib
import os
import shutil
import subprocess
import sys
import threading
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = VENV / "installed-from"  # a digest of what was installed, then the extras
INSTALL_LOG = VENV / "install.log"
COMPILE_LOG = VENV / "compile.log"
WARM = [str(PYTHON), "-m", "scc_kit.warm"]
EXTRAS = {"lab": {"cp"}, "setup": {"cp"}, "site": {"cp", "site"}, "test": {"cp", "site", "dev"}}
LINES_ON_FAILURE = 30
PROGRESS_WORDS = ("Collecting", "Downloading", "Installing", "Resolved", "Prepared")


def say(text: str) -> None:
    print(text, flush=True)


def run(*command: object) -> int:
    process = subprocess.Popen([str(part) for part in command], cwd=ROOT)
    while True:
        try:
            return process.wait()
        except KeyboardInterrupt:  # the child has it too, and decides whether to stop
            pass


def show_progress(text: str) -> None:
    """Rewrites one line of a terminal."""
    if sys.stdout.isatty():
        width = shutil.get_terminal_size().columns - 1
        print(text[:width].ljust(width), end="\r", flush=True)


def run_quietly(*command: object) -> "tuple[int, list[str]]":
    """The exit code and the lines of output."""
    words = [str(part) for part in command]
    lines = []
    with subprocess.Popen(
        words, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace"
    ) as process:
        for line in process.stdout or ():
            lines.append(line)
            if line.startswith(PROGRESS_WORDS):
                show_progress("  " + line.split(" (from")[0].strip())
            elif line.startswith("WARNING"):  # such as a network that does not answer
                show_progress(line.strip())
    show_progress("")
    return process.returncode, lines


def require(failure: str, *command: object, log: "Path | None" = None) -> None:
    code, lines = run_quietly(*command)
    if log:
        log.write_text("".join(lines), encoding="utf-8")
    if code:
        whole = f" All of them are in {log}." if log else ""
        ending = "".join(lines[-LINES_ON_FAILURE:])
        sys.exit(f"{ending}\n{failure} The messages above say why.{whole} Fix that, then run this again.")


def works(module: str) -> bool:
    probe = [str(PYTHON), "-c", f"import {module}"]
    return PYTHON.exists() and subprocess.run(probe, capture_output=True).returncode == 0


def install(extras: "set[str]") -> None:
    uv = shutil.which("uv")
    if not works("sys" if uv else "pip"):
        say("Creating .venv.")
        create = [uv, "venv", "--python", sys.executable] if uv else [sys.executable, "-m", "venv"]
        require("Could not create .venv.", *create, "--clear", VENV)
    # An older wheel is better than a newer source: the newest numba has no wheel for an Intel Mac.
    # Neither makes bytecode. Python does that for the few modules that are imported.
    installer = (
        [uv, "pip", "install", "--only-binary", ":all:", "--python", PYTHON]
        if uv
        else [PYTHON, "-m", "pip", "install", "--prefer-binary", "--no-compile"]
    )
    failure = "Could not install the kit."
    if sys.version_info >= (3, 15):
        failure += " A package may have no wheel for this Python yet: delete .venv and use Python 3.13."
    what = "scc_kit" if extras == EXTRAS["lab"] else "scc_kit and its tools"
    say(f"Installing {what}. This happens once, and takes a minute or two.")
    started = time.monotonic()
    require(failure, *installer, "--editable", f".[{','.join(sorted(extras))}]", log=INSTALL_LOG)
    say(f"Installed in {time.monotonic() - started:.0f} s.")


def set_up(extras: "set[str]") -> None:
    """Installs once, and again for more extras, a changed pyproject.toml or a folder that has moved."""
    wanted = hashlib.sha256(bytes(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    digest, *installed = (STAMP.read_text().split() if STAMP.exists() else []) or [""]
    if digest != wanted or not works("sys"):
        installed = []
    if not extras <= set(installed):
        extras = extras.union(installed)
        install(extras)
        STAMP.write_text(" ".join([wanted, *sorted(extras)]))


def compile_meanwhile() -> "subprocess.Popen[bytes]":
    """Compiles in a process group of its own, so that a Ctrl-C meant for JupyterLab does not reach it."""
    with COMPILE_LOG.open("wb") as log:
        if sys.platform == "win32":
            flags = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.BELOW_NORMAL_PRIORITY_CLASS
            return subprocess.Popen(WARM, cwd=ROOT, stdout=log, stderr=log, creationflags=flags)
        process = subprocess.Popen(WARM, cwd=ROOT, stdout=log, stderr=log, process_group=0)
    os.setpriority(os.PRIO_PROCESS, process.pid, 19)  # a running lesson comes first
    return process


def open_lab(arguments: "list[str]") -> int:
    closing = threading.Event()

    def report() -> None:
        if compiler.wait() and not closing.is_set():
            say(f"Could not compile the kernels ahead of the lessons. {COMPILE_LOG} says why.")

    say("Opening JupyterLab. Any kernels that are missing compile meanwhile, so a first run may be slower.")
    compiler = compile_meanwhile()
    threading.Thread(target=report, daemon=True).start()
    try:
        return run(PYTHON, "-m", "scc_kit", "lab", *arguments)
    finally:
        closing.set()
        compiler.terminate()


def run_tests(arguments: "list[str]") -> int:
    # A lesson's cells share a kernel, so each file stays on one worker.
    workers = ["-n", "auto", "--maxprocesses", "4", "--dist", "loadfile"]
    workers.append("--no-loadscope-reorder")  # the browser's few long tests go first, not last
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    return run(PYTHON, "-m", "pytest", *workers, *arguments)


def main(arguments: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"scc_kit needs Python 3.11 or newer. This is Python {sys.version.split()[0]}.")
    command = arguments.pop(0) if arguments and not arguments[0].startswith("-") else "lab"
    asks_for_help = command in EXTRAS and arguments[:1] in (["-h"], ["--help"])
    if asks_for_help or command not in EXTRAS or (command == "setup" and arguments not in ([], ["dev"])):
        print(__doc__)
        return 0 if asks_for_help else 2
    set_up(EXTRAS["test" if command == "setup" and arguments else command])
    if command == "lab":
        return open_lab(arguments)
    say("Compiling any kernels that are missing. The first time, this takes a minute or two.")
    require("Could not compile the kernels.", *WARM, log=COMPILE_LOG)
    if command == "test":
        return run_tests(arguments)
    return run(PYTHON, "-m", "website", *arguments) if command == "site" else 0


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit("\nStopped. The same command carries on.")
