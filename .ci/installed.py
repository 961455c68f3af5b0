"""Installs the kit in a clean environment outside the checkout, and uses it as a student would.

python .ci/installed.py [--git] [--python PATH] [--all-lessons]
"""

import argparse
import json
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FIRST_LESSON = "notebooks/00-tour.ipynb"
QUICK_LESSONS = [FIRST_LESSON, "notebooks/18-your-own-plant.ipynb"]
SERVER_PATIENCE = 300  # seconds


def run(*command: object) -> str:
    print("$", *command, flush=True)
    done = subprocess.run([str(part) for part in command], stdout=subprocess.PIPE, text=True)
    if done.returncode:
        sys.exit(f"{done.stdout}\nThe command failed with exit code {done.returncode}.")
    return done.stdout


def install(python: str, from_git: bool) -> Path:
    """Makes an environment in the current folder, and returns the folder of its programs."""
    run(python, "-m", "venv", "venv")
    programs = Path("venv", "Scripts" if os.name == "nt" else "bin").resolve()
    if from_git:
        source = f"git+{ROOT.as_uri()}"
    else:
        run(programs / "python", "-m", "pip", "wheel", "--quiet", "--no-deps", "--wheel-dir", "dist", ROOT)
        source = str(next(Path("dist").glob("*.whl")))
    if uv := shutil.which("uv"):
        run(uv, "pip", "install", "--quiet", "--compile-bytecode", "--python", programs / "python", source)
    else:
        run(programs / "python", "-m", "pip", "install", "--quiet", source)
    return programs


def try_commands(kit: Path) -> None:
    solved = json.loads(run(kit, "solve", "dedicated-small", "--out", "s.xlsx", "--gantt", "s.png", "--json"))
    checked = json.loads(run(kit, "check", "dedicated-small", "s.xlsx", "--json"))
    assert checked["ok"] and checked["objective"] == solved["objective"], (solved, checked)
    assert Path("s.png").read_bytes().startswith(b"\x89PNG")
    run(kit, "template", "plant.xlsx")
    assert json.loads(run(kit, "solve", "plant.xlsx", "--method", "milp", "--json"))["status"] == "optimal"


def try_lab(kit: Path) -> None:
    """`scc-kit lab` copies the course and serves its first lesson."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    token = os.urandom(16).hex()
    options = ["--no-browser", "--ip=127.0.0.1", f"--port={port}", "--ServerApp.port_retries=0"]
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    address = f"http://127.0.0.1:{port}/api/contents/{FIRST_LESSON}?token={token}"
    with open("lab.log", "w") as log:
        environment = os.environ | {"JUPYTER_TOKEN": token}
        server = subprocess.Popen([kit, "lab", "course", *options], stderr=log, env=environment)
    try:
        for _ in range(SERVER_PATIENCE):
            try:
                assert json.load(direct.open(address, timeout=30))["content"]["cells"]
                return
            except OSError:
                if server.poll() is not None:
                    break
                time.sleep(1)
        sys.exit(f"{Path('lab.log').read_text()}\nJupyterLab did not serve the first lesson.")
    finally:
        server.terminate()
        server.wait()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--git", action="store_true", help="install from the checkout's git URL, not a wheel")
    parser.add_argument("--python", default=sys.executable, help="the Python to install into")
    parser.add_argument("--all-lessons", action="store_true", help="run every lesson, not only two")
    arguments = parser.parse_args()
    python = os.path.abspath(shutil.which(arguments.python) or arguments.python)
    os.environ.pop("PYTHONPATH", None)
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        programs = install(python, arguments.git)
        try_commands(programs / "scc-kit")
        try_lab(programs / "scc-kit")
        assert Path("course/docs/glossary.md").exists(), "the lessons link to the docs"
        lessons = [Path("course", lesson) for lesson in QUICK_LESSONS]
        if arguments.all_lessons:
            run(programs / "python", "-m", "scc_kit.warm")  # as Binder does
            lessons = [
                Path("course", own.relative_to(ROOT)) for own in sorted(ROOT.glob("notebooks/*.ipynb"))
            ]
        run(programs / "python", "-m", "pytest", "-q", "--nbval-lax", "--nbval-current-env", *lessons)
        os.chdir(ROOT)
    print(f"The installed kit works: its commands, JupyterLab and {len(lessons)} lessons.")


if __name__ == "__main__":
    main()
