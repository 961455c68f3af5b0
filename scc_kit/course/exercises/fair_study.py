"""What the exercises that ask for a fair study have in common."""

from collections.abc import Mapping
from typing import Any

from scc_kit.course.exercises import require
from scc_kit.studies import Study

NEXT_STEP = "Run it with run_study(study), and compare two settings with saving."


def require_fair(study: Study, varied: str) -> Mapping[str, Any]:
    """One parameter varies, at equal effort and with enough seeds. Returns what the settings share."""
    shared, *others = [{name: own[name] for name in own.keys() - {varied}} for own in study.settings.values()]
    require(all(own == shared for own in others), f"The settings must differ in {varied} alone.")
    require(shared.get("max_evaluations"), "Give every setting the same max_evaluations, for equal effort.")
    require(shared.get("time_limit") is None, "A time_limit can end a run before its budget. Leave it out.")
    tasks = study.tasks()
    cases = {(task.plan, task.seed) for task in tasks}
    require(len(tasks) == len(cases) * len(study.settings), "Run every setting on the same plans and seeds.")
    pairs = max(len({plan for plan, _ in cases}), len({seed for _, seed in cases}))
    require(pairs >= 6, "With fewer than six pairs, no test by ranks can reach the 5 % level. Add seeds.")
    return shared
