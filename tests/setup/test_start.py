"""start.py, with the commands that it would run written down instead."""

import importlib.util
import re
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture
def start(tmp_path):
    for name in ("start.py", "pyproject.toml"):
        (tmp_path / name).write_bytes((ROOT / name).read_bytes())
    spec = importlib.util.spec_from_file_location("start", tmp_path / "start.py")
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    return module


@pytest.fixture
def shell(start, monkeypatch):
    """`shell.installs(...)` runs start.py. A command fails if it has a word of `shell.failing`."""

    def run(*command):
        start.VENV.mkdir(exist_ok=True)
        shell.commands.append(" ".join(map(str, command)))
        return any(word in command for word in shell.failing)

    def installs(*arguments):
        shell.commands.clear()
        start.main(list(arguments))
        return [command for command in shell.commands if "pip install" in command]

    shell = SimpleNamespace(commands=[], failing=[], installs=installs)
    monkeypatch.setattr(start, "run", run)
    monkeypatch.setattr(start, "run_quietly", lambda *command: (run(*command), []))
    monkeypatch.setattr(start, "WARM", [sys.executable, "-c", "pass"])
    monkeypatch.setattr(start, "works", lambda _: start.VENV.exists())
    monkeypatch.setattr(start.shutil, "which", lambda _: None)
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        monkeypatch.setenv(name, "1")
    return shell


@pytest.mark.parametrize(("version", "advised"), [((3, 13, 5), False), ((3, 15, 1), True)])
def test_a_failed_install_on_a_very_new_python_advises_an_older_one(
    start, shell, monkeypatch, version, advised
):
    shell.failing.append("install")
    monkeypatch.setattr(start, "sys", SimpleNamespace(**{**vars(sys), "version_info": version}))
    with pytest.raises(SystemExit, match="Could not install") as stopped:
        shell.installs()
    assert ("use Python 3.13" in str(stopped.value)) == advised


@pytest.mark.parametrize(("uv", "wheels"), [("uv", "--only-binary"), (None, "--prefer-binary")])
def test_it_installs_once_and_again_after_a_change_or_a_failure(start, shell, monkeypatch, uv, wheels):
    monkeypatch.setattr(start.shutil, "which", lambda _: uv)
    shell.failing.append("install")
    with pytest.raises(SystemExit, match="Could not install"):
        shell.installs()
    shell.failing.clear()
    (install,) = shell.installs("--no-browser")
    assert install.startswith("uv ") == bool(uv) and wheels in install
    assert shell.commands[-1].endswith("-m scc_kit lab --no-browser")
    assert shell.installs("setup") == []
    (start.ROOT / "pyproject.toml").write_text("changed")
    assert len(shell.installs("setup")) == 1


def test_tools_come_only_with_the_command_that_needs_them(shell):
    def extras(*arguments):
        return [command.split()[-1] for command in shell.installs(*arguments)]

    assert extras() == [".[cp]"]
    assert extras("site") == [".[cp,site]"]
    assert shell.commands[-1].endswith("-m website")
    assert extras("test", "-x") == [".[cp,dev,site]"]
    assert re.search("-m pytest .* -x$", shell.commands[-1])
    assert extras() == extras("site") == extras("setup", "dev") == []


def test_a_mistyped_command_installs_nothing(start, shell):
    assert [start.main(words) for words in (["tset"], ["setup", "deb"], ["test", "-h"])] == [2, 2, 0]
    assert shell.commands == []


def test_the_lab_opens_while_the_kernels_compile_and_closing_it_stops_them(start, shell, monkeypatch):
    start.VENV.mkdir()
    monkeypatch.setattr(start, "WARM", [sys.executable, "-c", "import time; time.sleep(600)"])
    compiler = start.compile_meanwhile()
    monkeypatch.setattr(start, "compile_meanwhile", lambda: compiler)
    monkeypatch.setattr(start, "run", lambda *_: 7 if compiler.poll() is None else 0)
    assert start.main([]) == 7
    assert compiler.wait(300) != 0


def test_output_is_hidden_unless_the_step_fails(start, tmp_path, capfd):
    talk = "import sys; print(*range(100), sep='\\n'); sys.exit(int(sys.argv[1]))"
    start.require("No.", sys.executable, "-c", talk, 0)
    with pytest.raises(SystemExit, match=r"(?s)^70\n.*99\n\nNo\. .*all\.log"):
        start.require("No.", sys.executable, "-c", talk, 1, log=tmp_path / "all.log")
    assert len((tmp_path / "all.log").read_text().split()) == 100
    assert capfd.readouterr() == ("", "")
