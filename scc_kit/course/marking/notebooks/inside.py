"""The marker's side inside a student's kernel. It is imported before any of the student's code runs."""

import json
import os
import sys
from collections.abc import Callable
from numbers import Number
from pathlib import Path
from types import BuiltinFunctionType, FunctionType, ModuleType
from typing import Any

from IPython import get_ipython
from numba.core import event

from scc_kit.core.base_plan import BasePlan
from scc_kit.course import exercises
from scc_kit.course.grading import grade
from scc_kit.course.marking.notebooks.ranking import race

_FIXED = (BasePlan, BuiltinFunctionType, FunctionType, ModuleType, Number, frozenset, range, str, type)


class _CompilingSign(event.Listener):
    """A file that is there while the kit's own kernels compile, which is not the student's time."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.depth = 0

    def on_start(self, started: event.Event) -> None:
        if self.depth or str(started.data["dispatcher"].py_func.__module__).startswith("scc_kit"):
            self.depth += 1
            self.path.touch()

    def on_end(self, ended: event.Event) -> None:
        self.depth = max(0, self.depth - 1)
        if not self.depth:
            self.path.unlink(missing_ok=True)


class Judge:
    """Its answers go through files, so that nothing that a cell prints or shows can pass for one."""

    def __init__(self, numbers: list[str], cases: str, compiling: str) -> None:
        self.cases = cases
        self.shell = get_ipython()
        self.checks = {number: exercises.check_of(number) for number in numbers}
        self.functions = [
            (vars(module), {name: own for name, own in vars(module).items() if callable(own)})
            for path, module in list(sys.modules.items())
            if path.startswith(("scc_kit.course.grading", "scc_kit.course.exercises", "scc_kit.core.check"))
        ]
        event.register("numba:compile", _CompilingSign(Path(compiling)))
        # Nobody sees the output, and drawing a chart costs more than most checks.
        sys.stdout = sys.stderr = open(os.devnull, "w", encoding="utf-8")  # noqa: SIM115
        self.shell.display_formatter.format = lambda *_, **__: ({}, {})

    def check(self, number: str, arguments: list[str], out: str) -> None:
        try:
            answers = [eval(argument, self.shell.user_ns) for argument in arguments]
        except Exception as error:
            reply = {"verdict": "missing", "remark": f"There is no answer to try: {error}."}
        else:
            found = self._with_own_checks(lambda: grade(number, *answers))
            reply = {"verdict": found.verdict, "remark": found.remark}
        changeable = [name for name, value in self.shell.user_ns.items() if not _is_fixed(value)]
        Path(out).write_text(json.dumps(reply | {"changeable": changeable}), encoding="utf-8")

    def race(self, crossover: str, out: str) -> None:
        operator = eval(crossover, self.shell.user_ns)
        objectives = self._with_own_checks(lambda: race(operator))
        Path(out).write_text(json.dumps(objectives), encoding="utf-8")

    def _with_own_checks(self, action: Callable[[], Any]) -> Any:
        for namespace, functions in self.functions:
            namespace.update(functions)
        exercises._checks.update(self.checks)
        with exercises.unseen_cases(self.cases):
            return action()


def _is_fixed(value: object) -> bool:
    return all(map(_is_fixed, value)) if type(value) is tuple else value is None or isinstance(value, _FIXED)


judge: Judge


def begin(numbers: list[str], cases: str, compiling: str) -> None:
    global judge
    judge = Judge(numbers, cases, compiling)
