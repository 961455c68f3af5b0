"""The drawings and widgets of lessons 09 to 11."""

from scc_kit.views.kumar.decoding import decoder_widget, first_stage_widget, lp_widget, stages_widget
from scc_kit.views.kumar.objectives import due_date_costs, front_chart, term_panels, weights_widget
from scc_kit.views.kumar.operators import crossover_widget, shift_widget
from scc_kit.views.kumar.routes import grade_routes

__all__ = [
    "crossover_widget", "decoder_widget", "due_date_costs", "first_stage_widget", "front_chart",
    "grade_routes", "lp_widget", "shift_widget", "stages_widget", "term_panels", "weights_widget",
]  # fmt: skip
