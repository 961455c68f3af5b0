"""The files that install the kit agree with pyproject.toml."""

import json
import re
import tomllib
from pathlib import Path

import yaml
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def environment(path):
    python, glpk, _, nested = yaml.safe_load((ROOT / path).read_text())["dependencies"]
    assert glpk.split("=")[0] == "glpk"
    return python.removeprefix("python"), nested["pip"]


def test_conda_asks_for_the_same_packages():
    python, packages = environment("environment.yml")
    assert python == PROJECT["requires-python"] + ",<3.14"
    assert packages == [*PROJECT["dependencies"], "--editable .[cp]"]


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
