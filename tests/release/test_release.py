"""Whatever a release offered still works. record.py took the lists from the release itself."""

import inspect
import json
import re
from functools import reduce
from importlib import import_module

import pytest

from scc_kit.studies import all_studies, stored
from tests.release.record import HERE, flags, parameters, seeded_result
from tests.saved_notebooks import LESSONS, exercise_numbers

FACTS = json.loads((HERE / "facts.json").read_text(encoding="utf-8"))
SURFACE = {
    module: re.findall(r"([\w.]+)(\(.*\))?", names)
    for module, names in re.findall(r"^(\S+)\n((?: .*\n)*)", (HERE / "surface.txt").read_text("utf-8"), re.M)
}


def breaks(listed, item):
    """The ways in which a call that the listed parameters allowed could fail today."""
    old, new = re.findall(r"[^(), ]+", listed), parameters(item)
    aliases = getattr(item.__init__ if inspect.isclass(item) else item, "old_names", {})
    old = [aliases.get(word.rstrip("="), word.rstrip("=")) + "=" * word.endswith("=") for word in old]

    def in_order(words):
        return re.findall(r"\w+", " ".join(words).partition("*")[0])

    if set(old) == {"_"}:
        return [] if len(old) == len(new) else ["takes another number of arguments"]
    found = [] if in_order(new)[: len(in_order(old))] == in_order(old) else ["has another order"]
    kept = {*new, *(word.rstrip("=") for word in new), "*"}
    found += [
        f"lost {word}" for word in old if word not in kept and (word in in_order(old) or "**" not in new)
    ]
    return found + [f"needs {word}" for word in new if word.isidentifier() and word not in old]


def test_a_break_is_noticed_but_an_addition_is_not():
    assert not breaks("(a, b=, *, c=)", lambda a, b=1, d=2, *, c=3, e=4: None)
    assert breaks("(a, b=)", lambda b=1, a=2: None) == ["has another order"]
    assert breaks("(a, *, c=)", lambda a: None) == ["lost c="]
    assert breaks("(a)", lambda a, b: None) == ["needs b"]
    assert "needs b" in breaks("(a, b=)", lambda a, b: None)


@pytest.mark.parametrize("path", SURFACE)
def test_a_module_keeps_its_names_and_their_parameters(path):
    module, faults = import_module(path), {}
    for name, listed in SURFACE[path]:
        item = reduce(getattr, name.split("."), module)
        if listed and (found := breaks(listed, item)):
            faults[name] = found
    assert faults == {}


@pytest.mark.parametrize("command", FACTS["flags"])
def test_a_command_keeps_its_flags(command):
    assert set(FACTS["flags"][command]) <= set(flags()[command])


def test_the_exercises_keep_their_numbers():
    today = {number for lesson in LESSONS for number in exercise_numbers(lesson)}
    assert {number for numbers in FACTS["exercises"].values() for number in numbers} <= today


@pytest.mark.parametrize("name", FACTS["studies"])
def test_a_stored_study_keeps_its_name_and_columns(name):
    assert name in all_studies()
    assert set(FACTS["studies"][name]) <= set(stored(name))


@pytest.mark.parametrize("run", FACTS["results"])
def test_a_papers_method_keeps_its_seeded_result(run):
    method, plan, seed = run.split()
    assert seeded_result(method, plan, int(seed)) == pytest.approx(FACTS["results"][run], rel=1e-7)
