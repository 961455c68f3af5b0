"""One run of a study, as rows of its table."""

import json
import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from scc_kit.core.errors import UnsupportedPlan
from scc_kit.core.result import Result
from scc_kit.studies.cpu_time import cpu_clock
from scc_kit.studies.study import Setting, Study, Task
from scc_kit.studies.trace import thinned

Row = dict[str, Any]


class Job(NamedTuple):
    """All that a worker needs for one run."""

    task: Task
    plan: Any
    setting: Setting
    run: Callable[..., Any] | None
    measure: Callable[..., Mapping[str, Any]] | None
    trace: int


def job_of(study: Study, task: Task, plan: Any) -> Job:
    return Job(task, plan, study.settings[task.setting], study.run, study.measure, study.trace)


def perform(job: Job) -> tuple[Task, list[Row]]:
    run = job.run or _solve
    has_limit = job.setting.get("time_limit") is not None
    try:
        with cpu_clock(alone=has_limit or _starts_threads(job)) as seconds_used:
            found = run(job.plan, job.task.seed, **job.setting)
            cpu_seconds = seconds_used()
        own_rows = [_columns(job, one) for one in (found if isinstance(found, list) else [found])]
    except UnsupportedPlan as refusal:
        cpu_seconds, own_rows = 0.0, [{"status": "refused", "objective": math.inf, "message": str(refusal)}]
    except Exception as error:
        error.add_note("In the run of plan '{}', setting '{}', seed {}.".format(*job.task))
        raise
    keys = job.task._asdict()
    given = {
        name: value for name, value in job.setting.items() if isinstance(value, str | int | float | np.number)
    }
    limited = has_limit or job.setting.get("method") == "milp"
    last = {"cpu_seconds": round(cpu_seconds / max(1, len(own_rows)), 3), "time_limited": limited}
    rows = [keys | given | own | last | own | keys for own in own_rows]  # repeated to set the columns' order
    return job.task, json.loads(json.dumps(rows, default=_plain))  # a resumed row then equals a fresh one


def _starts_threads(job: Job) -> bool:
    method = job.setting.get("method", None if job.run else "best")
    chains = job.setting.get("chains") or (1 if job.setting.get("max_evaluations") else None)
    return method == "cp-sat" or (method == "best" and chains != 1)


def _solve(plan: Any, seed: int, **setting: Any) -> Result:
    from scc_kit import solve

    if callable(setting.get("method")):
        return setting.pop("method")(plan, seed=seed, **setting)
    return solve(plan, seed=seed, **{"progress": False, **setting})


def _columns(job: Job, found: Any) -> Row:
    if isinstance(found, Mapping):
        return dict(found)
    if not isinstance(found, Result):
        raise TypeError(f"A study's run must return a Result, a dict or a list of dicts, not {found!r}.")
    row = {name: getattr(found, name) for name in ("status", "objective", "bound", "gap", "evaluations")}
    if job.measure is not None:
        row |= job.measure(job.plan, found)
    return row | ({"trace": thinned(found.history, job.trace)} if job.trace else {})


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic):
        return value.item()
    raise TypeError(f"A study's table holds numbers and text, not a {type(value).__name__}.")
