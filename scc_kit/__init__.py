"""Scheduling steelmaking and continuous casting: load a plan, solve it, check it and chart it."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from scc_kit.moved import forward_old_paths

if TYPE_CHECKING:
    from scc_kit.core.aluminium import AluminiumPlan
    from scc_kit.core.bounds import bound_table, lower_bound
    from scc_kit.core.check import check
    from scc_kit.core.check.past import check_past
    from scc_kit.core.errors import PlanError, PlanWarning, UnsupportedPlan
    from scc_kit.core.plan import Plan
    from scc_kit.core.report import Report
    from scc_kit.core.result import Result
    from scc_kit.files import examples, load, load_schedule, save
    from scc_kit.methods import METHODS, solve
    from scc_kit.repair import push_later, replan
    from scc_kit.timing.timetable import dispatch, retime, timetable
    from scc_kit.views import gantt

__all__ = [
    "METHODS",
    "AluminiumPlan",
    "Plan",
    "PlanError",
    "PlanWarning",
    "Report",
    "Result",
    "UnsupportedPlan",
    "bound_table",
    "check",
    "check_past",
    "dispatch",
    "examples",
    "gantt",
    "load",
    "load_schedule",
    "lower_bound",
    "push_later",
    "replan",
    "retime",
    "save",
    "solve",
    "timetable",
]

# Names are imported on first use, so that checking a schedule waits for neither numba nor Altair.
_HOMES = {
    "core.aluminium": ["AluminiumPlan"],
    "core.bounds": ["bound_table", "lower_bound"],
    "core.check": ["check"],
    "core.check.past": ["check_past"],
    "core.errors": ["PlanError", "PlanWarning", "UnsupportedPlan"],
    "core.plan": ["Plan"],
    "core.report": ["Report"],
    "core.result": ["Result"],
    "files": ["examples", "load", "load_schedule", "save"],
    "methods": ["METHODS", "solve"],
    "repair": ["push_later", "replan"],
    "timing.timetable": ["dispatch", "retime", "timetable"],
    "views": ["gantt"],
}

forward_old_paths()


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            globals()[name] = getattr(import_module(f"scc_kit.{module}"), name)
            return globals()[name]
    raise AttributeError(f"module 'scc_kit' has no attribute '{name}'")


def __dir__() -> list[str]:
    return list(__all__)
