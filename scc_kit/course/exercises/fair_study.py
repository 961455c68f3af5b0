"""What the exercises that ask for a fair study have in common."""

from collections.abc import Mapping
from typing import Any

from scc_kit.course.exercises import require
from scc_kit.studies import Study

NEXT_STEP = "Run it with run_study(study), and compare two settings with paired."


def require_fair(study: Study, varied: str) -> Mapping[str, Any]:
    """One parameter varies, at equal effort and with enough seeds. Returns what the settings share."""
    shared, *others = [{name: own[name] for name in own.keys() - {varied}} for own in study.settings.values()]
    require(all(own == shared for own in others), f"The settings must differ in {varied} alone.")
    require(shared.get("max_evaluations"), "Give every setting the same max_evaluations, for equal effort.")
    require(len(study.seeds) >= 6, "With fewer than six pairs, a Wilcoxon test cannot reach the 5 % level.")
    return shared
