"""Shift-Tab answers: each public call, and each call that a lesson shows, explains its parameters."""

import ast
import inspect
import pkgutil
import re
from importlib import import_module

import pytest

import scc_kit
from scc_kit import chapters
from tests.saved_notebooks import LESSONS, SOLUTIONS, cells, name_of

DOORS = [f"scc_kit.chapters.{module.name}" for module in pkgutil.iter_modules(chapters.__path__)]
SHARED = ["scc_kit", "scc_kit.course", "scc_kit.milp", "scc_kit.studies", "scc_kit.views"]


def nodes(path):
    return [node for cell in cells(path, "code") for node in ast.walk(ast.parse(cell["source"]))]


CALLED = {
    getattr(node.func, "attr", None)
    for path in LESSONS + SOLUTIONS
    for node in nodes(path)
    if isinstance(node, ast.Call)
}


def calls_in(item, called_only=True):
    """The function, or what lessons call in the class or module."""
    if not getattr(item, "__module__", getattr(item, "__name__", "")).startswith("scc_kit"):
        return
    if inspect.isfunction(inspect.unwrap(item)) or inspect.ismethod(item) or inspect.isclass(item):
        yield item
    if inspect.isclass(item) or inspect.ismodule(item):
        for name in dir(item):
            if not name.startswith("_") and (name in CALLED or not called_only):
                if callable(member := getattr(item, name)):
                    yield from calls_in(member)


def unexplained(call, known=("self",)):
    """The parameters that have no `name:` line. A lone parameter may be explained in the summary."""
    text = inspect.getdoc(call) or ""
    if inspect.isclass(call):
        if issubclass(call, BaseException):
            return [] if text else ["(no docstring)"]
        text = "\n".join(part.__doc__ or "" for part in (*call.__mro__, call.__init__))
    names = [name for name in inspect.signature(call).parameters if name not in known]
    if not text.strip() or text.startswith(f"{call.__name__}("):
        return ["(no docstring)"]
    return [] if len(names) == 1 else [n for n in names if not re.search(rf"^ +\**{n}: \S", text, re.M)]


def test_a_missing_parameter_is_noticed():
    def call(plan, seed):
        """Solves.

        Args:
            plan: The plan, with its seed.
        """

    assert unexplained(call) == ["seed"]
    assert unexplained(lambda plan: None) == ["(no docstring)"]


@pytest.mark.parametrize("path", SHARED + DOORS)
def test_a_public_call_explains_its_parameters(path):
    module = import_module(path)
    calls = [
        call
        for name in module.__all__
        for call in calls_in(getattr(module, name), called_only=path != "scc_kit")
    ]
    assert calls
    assert {f"{c.__module__}.{c.__qualname__}": unexplained(c) for c in calls if unexplained(c)} == {}


@pytest.mark.parametrize("name", scc_kit.METHODS)
def test_a_method_explains_its_parameters(name):
    assert unexplained(scc_kit.METHODS[name].search, known=("plan", "run")) == []


@pytest.mark.parametrize("path", LESSONS + SOLUTIONS, ids=name_of)
def test_a_lesson_imports_through_one_door(path):
    homes = {node.module for node in nodes(path) if isinstance(node, ast.ImportFrom)}
    homes |= {alias.name for node in nodes(path) if isinstance(node, ast.Import) for alias in node.names}
    ours = {home for home in homes if home.startswith("scc_kit")} - {"scc_kit", "scc_kit.course"}
    assert len(ours) <= 1 and ours <= set(DOORS)
