"""Keeps each finished run in a file, so that an interrupted study can carry on."""

import hashlib
import json
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from scc_kit.core.base_plan import BasePlan
from scc_kit.studies.rows import Job, Row


def described(value: Any) -> Any:
    """A parameter as JSON data that is the same in every process."""
    if isinstance(value, Mapping):
        return {str(key): described(member) for key, member in value.items()}
    if isinstance(value, list | tuple | range):
        return [described(member) for member in value]
    if isinstance(value, partial):
        return {"call": described(value.func), "with": described([*value.args, value.keywords])}
    if isinstance(value, BasePlan):
        return repr(value)
    if callable(value):
        return getattr(value, "__qualname__", getattr(value, "name", type(value).__name__))
    if hasattr(value, "tolist"):
        return value.tolist()
    return value if value is None or isinstance(value, str | int | float) else repr(value)


def digest(value: Any) -> str:
    """Equal for equal plans and parameters. A function counts with its own code, not with what it calls."""
    if isinstance(value, BasePlan):
        value = [value.settings, *(table.to_csv() for table in value.tables.values())]
    elif isinstance(value, Mapping):
        value = {name: digest(member) for name, member in value.items()}
    elif code := getattr(getattr(value, "search", value), "__code__", None):
        constants = [constant for constant in code.co_consts if isinstance(constant, str | int | float)]
        value = [value, code.co_code.hex(), code.co_names, constants]
    return hashlib.sha256(json.dumps(described(value)).encode()).hexdigest()[:16]


class Checkpoint:
    """A line a run, under a key made of all that decides its result. Without a path it keeps nothing."""

    def __init__(self, path: Path | None, version: str = "") -> None:
        self.path, self.version = path, version
        self.finished: dict[str, list[Row]] = {}
        self._plans: dict[str, str] = {}
        if path is not None and path.exists():
            for line in path.read_text(encoding="utf-8").splitlines():
                try:
                    self.finished.update(json.loads(line))
                except ValueError:  # cut short by the interruption
                    continue

    def key(self, job: Job) -> str:
        if job.task.plan not in self._plans:
            self._plans[job.task.plan] = digest(job.plan)
        recipe = map(digest, (job.setting, job.run, job.measure, job.trace))
        return digest([self.version, job.task, self._plans[job.task.plan], *recipe])

    def recall(self, job: Job) -> list[Row] | None:
        return self.finished.get(self.key(job)) if self.finished else None

    def keep(self, job: Job, rows: list[Row]) -> None:
        if self.path is not None:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with self.path.open("a", encoding="utf-8") as file:
                file.write("\n" + json.dumps({self.key(job): rows}))  # never continues a broken line
