"""Installs the kit in a clean environment outside the checkout, and uses it as a class would.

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
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FIRST_LESSON = "notebooks/00-tour.ipynb"
QUICK_LESSONS = [FIRST_LESSON, "notebooks/18-your-own-plant.ipynb"]
SERVER_PATIENCE = 300  # seconds
ROSTER = """Student,ID,SIS User ID,SIS Login ID,Section
    Points Possible,,,,
"One, Learner",4101,s001,one,A
"Two, Learner",4102,s002,two,A
"""
TEXTBOOK = """
import pyomo.environ as pyo
from scc_kit.course import start_lesson
start_lesson()
model = pyo.ConcreteModel()
model.x = pyo.Var(domain=pyo.Integers)
model.limit = pyo.Constraint(expr=2 * model.x >= 5)
model.cost = pyo.Objective(expr=model.x)
pyo.SolverFactory("glpk").solve(model)
assert model.x.value == 3
"""


def run(*command: object) -> str:
    print("$", *command, flush=True)
    done = subprocess.run([str(part) for part in command], stdout=subprocess.PIPE, text=True)
    if done.returncode:
        sys.exit(f"{done.stdout}\nThe command failed with exit code {done.returncode}.")
    return done.stdout


def install(python: str, from_git: bool, extras: str) -> Path:
    """Makes an environment in the current folder, and returns the folder of its programs."""
    run(python, "-m", "venv", "venv")
    programs = Path("venv", "Scripts" if os.name == "nt" else "bin").resolve()
    if from_git:
        source = f"scc-kit{extras} @ git+{ROOT.as_uri()}"
    else:
        run(programs / "python", "-m", "pip", "wheel", "--quiet", "--no-deps", "--wheel-dir", "dist", ROOT)
        source = str(next(Path("dist").glob("*.whl"))) + extras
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


def try_textbook_pyomo(python: Path) -> None:
    """With an empty path, so that no `glpsol` is found."""
    subprocess.run([python, "-c", TEXTBOOK], env=os.environ | {"PATH": ""}, check=True)


def try_teaching(programs: Path) -> None:
    """The path of docs/instructors.md, from a Canvas roster to its gradebook, for a class of two."""
    kit, lesson = programs / "scc-kit", "04-sbihi-heuristic.ipynb"
    Path("class.csv").write_text(ROSTER, encoding="utf-8")
    the_class = ["--roster", "class.csv", "--course", "Autumn term"]

    def grades(name: str) -> list[str]:
        return [row.split(",")[-1] for row in Path(name).read_text("utf-8-sig").splitlines()[1:]]

    run(kit, "copy", "handout", "--no-solutions")
    assert list(Path("handout/notebooks/assignments").glob("A1-*.ipynb"))
    assert not list(Path("handout").rglob("solutions")) and not list(
        Path("venv").rglob("assignments/answers")
    )
    with zipfile.ZipFile("submissions.zip", "w") as archive:
        archive.write(f"course/notebooks/solutions/{lesson}", f"onelearner_4101_9001_{lesson}")
        archive.writestr(f"twolearner_LATE_4102_9002_{lesson}", "cut short")
    run(kit, "mark", "submissions.zip", "--lesson", "04", *the_class, "--out", "week3.xlsx")
    possible, *earned = grades("week3-gradebook.csv")
    assert int(possible) >= 3 and earned == [possible, "0"], (possible, earned)
    assert Path("week3-feedback/Learner-One.html").exists() and Path("week3-open-questions.html").exists()

    run(kit, "assign", *the_class, "--out", "plans")
    schedule = "schedules/onelearner_4101_9003_mine.csv"
    run(kit, "solve", "plans/Learner-One.xlsx", "--time-limit", "0.5", "--out", schedule)
    run(kit, "mark", "schedules", *the_class, "--out", "week4.xlsx")
    assert grades("week4-gradebook.csv") == ["1", "1", ""]
    run(kit, "export", "nbgrader-course", "--lesson", "04", "--lesson", "A1")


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
        programs = install(python, arguments.git, "[cp]" if arguments.all_lessons else "")
        try_commands(programs / "scc-kit")
        try_textbook_pyomo(programs / "python")
        try_lab(programs / "scc-kit")
        assert Path("course/docs/glossary.md").exists(), "the lessons link to the docs"
        try_teaching(programs)
        lessons = [Path("course", lesson) for lesson in QUICK_LESSONS]
        if arguments.all_lessons:
            run(programs / "python", "-m", "scc_kit.warm")  # as Binder does
            lessons = [
                Path("course", own.relative_to(ROOT)) for own in sorted(ROOT.glob("notebooks/*.ipynb"))
            ]
        run(programs / "python", "-m", "pip", "install", "--quiet", "nbval")  # all above did without it
        run(programs / "python", "-m", "pytest", "-q", "--nbval-lax", "--nbval-current-env", *lessons)
        os.chdir(ROOT)
    print(f"The installed kit works: its commands, marking, JupyterLab and {len(lessons)} lessons.")


if __name__ == "__main__":
    main()
