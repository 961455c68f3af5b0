"""The files that install the kit agree with pyproject.toml."""

import importlib.util
import json
import re
import sys
import tomllib
from pathlib import Path
from types import SimpleNamespace

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def environment(path):
    python, _, nested = yaml.safe_load((ROOT / path).read_text())["dependencies"]
    return python.removeprefix("python"), nested["pip"]


def test_conda_asks_for_the_same_packages():
    python, packages = environment("environment.yml")
    assert python == PROJECT["requires-python"] + ",<3.14"
    assert packages == [*PROJECT["dependencies"], "--editable ."]


def test_conda_cannot_pick_a_python_that_swiglpk_has_no_wheel_for():
    allowed = SpecifierSet(environment("environment.yml")[0])
    assert list(allowed.filter(["3.11.9", "3.13.5", "3.15.1"])) == ["3.11.9", "3.13.5"]


def test_binder_pins_each_package_to_an_allowed_version():
    python, packages = environment("binder/environment.yml")
    assert python.removeprefix("=") in SpecifierSet(PROJECT["requires-python"])
    pins = dict(package.split("==") for package in packages)
    needed = PROJECT["dependencies"] + PROJECT["optional-dependencies"]["cp"]
    wanted = {own.name: own.specifier for own in map(Requirement, needed)}
    assert pins.keys() == wanted.keys()
    assert all(pins[name] in wanted[name] for name in pins)


def test_binder_compiles_the_kernels_and_opens_the_first_lesson():
    script = (ROOT / "binder/postBuild").read_text()
    assert "-m scc_kit.warm" in script
    workspace = json.loads((ROOT / re.search(r"workspaces import (\S+)", script)[1]).read_text())["data"]
    shown = workspace[workspace["layout-restorer:data"]["main"]["current"]]
    assert [ROOT / shown["data"]["path"]] == list(ROOT.glob("notebooks/00-*"))


@pytest.fixture
def start(tmp_path):
    for name in ("start.py", "pyproject.toml"):
        (tmp_path / name).write_bytes((ROOT / name).read_bytes())
    spec = importlib.util.spec_from_file_location("start", tmp_path / "start.py")
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    return module


@pytest.mark.parametrize(("version", "advised"), [((3, 13, 5), False), ((3, 15, 1), True)])
def test_a_failed_install_on_a_very_new_python_advises_an_older_one(start, monkeypatch, version, advised):
    monkeypatch.setattr(start, "run", lambda *command: "install" in command)
    monkeypatch.setattr(start, "sys", SimpleNamespace(**{**vars(sys), "version_info": version}))
    with pytest.raises(SystemExit, match="Could not install") as stopped:
        start.set_up()
    assert ("use Python 3.13" in str(stopped.value)) == advised


@pytest.mark.parametrize("uv", ["uv", None])
def test_start_installs_once_and_again_after_a_change_or_a_failure(start, tmp_path, monkeypatch, uv):
    commands, failing = [], []

    def run(*command):
        start.VENV.mkdir(exist_ok=True)
        commands.append(" ".join(map(str, command)))
        return any(word in command for word in failing)

    def installs(*arguments):
        commands.clear()
        start.main(list(arguments))
        return [command for command in commands if "pip install" in command]

    monkeypatch.setattr(start, "run", run)
    monkeypatch.setattr(start, "works", lambda _: start.VENV.exists())
    monkeypatch.setattr(start.shutil, "which", lambda _: uv)
    monkeypatch.setattr(start.os, "environ", {})
    failing.append("install")
    with pytest.raises(SystemExit, match="Could not install"):
        installs()
    failing.clear()
    assert [command.startswith("uv ") for command in installs("--no-browser")] == [bool(uv)]
    assert commands[-1].endswith("-m scc_kit lab --no-browser")
    assert installs("test", "-x") == []
    assert re.search("-m pytest .* -x$", commands[-1])
    (tmp_path / "pyproject.toml").write_text("changed")
    assert len(installs("setup")) == 1
