"""Lessons 15 to 17: aluminium batching, the event-point model and HYPDE, after Guo et al. (2020)."""

from scc_kit.core.bounds.aluminium import aluminium_bounds
from scc_kit.core.smelter import smelter_of
from scc_kit.milp.event_point import try_event_points
from scc_kit.milp.event_point.compact import compact_model
from scc_kit.milp.event_point.model import event_point_model, model_schedule, printed_bounds, solved_schedule
from scc_kit.papers.guo import operators, plans
from scc_kit.papers.guo.decoder import decode, evaluate
from scc_kit.views import guo as show

__all__ = [
    "aluminium_bounds", "compact_model", "decode", "evaluate", "event_point_model", "model_schedule",
    "operators", "plans", "printed_bounds", "show", "smelter_of", "solved_schedule", "try_event_points",
]  # fmt: skip
