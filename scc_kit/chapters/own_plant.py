"""What lesson 18 uses."""

from scc_kit.course.desk import PlanningDesk
from scc_kit.course.what_if import what_ifs
from scc_kit.files.template import night_shift, template_plan

__all__ = ["PlanningDesk", "night_shift", "template_plan", "what_ifs"]
