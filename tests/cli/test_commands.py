import json
import os
import subprocess
import sys

import pandas as pd
import pytest

import scc_kit as scc
from scc_kit.core.paths import NOTEBOOKS

QUICK = ["--method", "rga", "--parameter", "generations=3"]


@pytest.mark.parametrize("out", ["s.csv", "new/s.xlsx"])
def test_from_the_template_to_a_checked_schedule(kit, tmp_path, out):
    assert kit("template", "plant.xlsx")[0] == 0
    code, solved, _ = kit("solve", "plant.xlsx", *QUICK, "--out", out, "--gantt", "g.svg", "--json")
    assert code == 0 and solved["status"] in ("feasible", "optimal")
    assert solved["bound"] <= solved["objective"] and solved["runtime"] >= 0
    assert "LF1" in (tmp_path / "g.svg").read_text(encoding="utf-8")
    code, checked, _ = kit("check", "plant.xlsx", out, "--json")
    assert (code, checked["ok"], checked["violations"]) == (0, True, [])
    assert checked["objective"] == solved["objective"]


def test_violations_exit_with_1(kit):
    kit("solve", "dedicated-small", *QUICK, "--out", "s.csv")
    pd.read_csv("s.csv").iloc[1:].to_csv("s.csv", index=False)
    code, checked, _ = kit("check", "dedicated-small", "s.csv", "--json")
    assert (code, checked["ok"]) == (1, False)
    assert "is not in the schedule" in checked["violations"][0]


def test_an_impossible_plan_exits_with_1_and_says_why(kit):
    plan = scc.load("dedicated-small")
    scc.save(plan.replace(charges=plan.charges.assign(max_sojourn=5)), "tight")
    code, solved, _ = kit("solve", "tight", *QUICK, "--out", "s.csv", "--json")
    assert (code, solved["status"], solved["objective"], solved["bound"]) == (1, "infeasible", None, None)
    assert "sojourn limit of 5" in solved["message"]
    assert not os.path.exists("s.csv")


@pytest.mark.parametrize(
    "arguments, cause",
    [
        ("solve nowhere", "no such file, folder or example"),
        ("solve order-small --method rgaa", "Did you mean 'rga'"),
        ("solve aluminium-small --method rga", "cannot schedule aluminium"),
        ("solve order-small --method rga --time-limit -1", "positive number"),
        ("solve order-small --method rga --parameter generatons=3", "Did you mean 'generations'"),
        ("solve order-small --set waiting_weight=much", "'much' is not a number"),
        ("solve order-small --encoding klingon", "no encoding 'klingon'"),
        ("solve order-small --out s.pdf", "must end in .csv or .xlsx"),
        ("solve order-small --gantt g.pdf", "must end in .html"),
        ("check order-small s.csv", "no such file"),
    ],
)
def test_unusable_input_exits_with_2(kit, arguments, cause):
    code, printed, errors = kit(*arguments.split(), "--json")
    assert code == 2 and cause in errors and cause in printed["error"]


def test_no_command_writes_over_a_plan(kit):
    kit("template", "plant.xlsx", "--plan", "order-small")
    scc.save(plan := scc.load("order-small"), "folder")
    assert kit("template", "plant.xlsx")[0] == 2
    assert kit("solve", "plant.xlsx", "--out", "./plant.xlsx")[0] == 2
    assert kit("solve", "folder", "--out", "folder/charges.csv")[0] == 2
    assert scc.load("plant.xlsx") == scc.load("folder") == plan


def test_a_warning_is_one_line_on_standard_error(kit, tmp_path):
    scc.save(scc.load("dedicated-small"), "folder")
    (tmp_path / "folder/downtimes.csv").write_text("machine,start,end\n")
    code, solved, errors = kit("solve", "folder", *QUICK, "--out", "s.csv", "--json")
    assert code == 0 and errors.startswith("Warning: downtimes.csv: ")
    assert solved["warnings"] == [errors.splitlines()[0].removeprefix("Warning: ")]
    assert kit("check", "folder", "s.csv", "--json")[1]["warnings"] == solved["warnings"]
    assert kit("check", "dedicated-small", "s.csv", "--json")[1]["warnings"] == []


def test_reproduce_passes_its_options_on(kit, monkeypatch):
    assert kit("reproduce", "no-such-study")[0] == 2
    monkeypatch.setattr("scc_kit.studies.reproduce", lambda *options: [options])
    assert "('guo', 2, True)" in kit("reproduce", "guo", "--jobs", "2", "--full")[1]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows starts JupyterLab as a child")
def test_lab_copies_the_course_but_never_over_work(kit, tmp_path, monkeypatch):
    started = []
    monkeypatch.setenv("PATH", os.environ["PATH"])
    monkeypatch.setattr(os, "execv", lambda _, command: started.append(command))
    kit("lab", "--port", "8899")
    assert f"--ServerApp.root_dir={NOTEBOOKS.parent}" in started[0] and "--port 8899" in " ".join(started[0])
    kit("lab", "mine", "--no-browser")
    first, second, *_ = sorted((tmp_path / "mine/notebooks").glob("*.ipynb"))
    assert started[1][4].endswith(f"/lab/tree/notebooks/{first.name}")
    first.write_text("my work")
    second.unlink()
    kit("lab", "--no-browser", "mine")
    assert first.read_text() == "my work"
    assert second.read_bytes() == (NOTEBOOKS / second.name).read_bytes()


def test_a_copy_can_leave_out_the_solutions_for_good(kit, tmp_path):
    kit("copy", "class", "--no-solutions")
    kit("copy", "class")
    notebooks = list((tmp_path / "class").rglob("*.ipynb"))
    expected = [*NOTEBOOKS.glob("*.ipynb"), *NOTEBOOKS.glob("assignments/*.ipynb")]
    assert sorted(path.name for path in notebooks) == sorted(path.name for path in expected)
    for path in notebooks:
        assert "](solutions/" not in json.dumps(json.loads(path.read_bytes()))
    kit("copy", "full")
    assert kit("copy", "full", "--no-solutions")[0] == 2


def test_help_waits_for_no_heavy_import():
    command = [sys.executable, "-X", "importtime", "-m", "scc_kit", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "solve" in done.stdout
    assert not any(module in done.stderr for module in ("pandas", "numba", "altair", "pyomo"))
