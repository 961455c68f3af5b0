"""The drawings and widgets of lessons 06 to 08."""

from scc_kit.views.touil.annealing import acceptance_widget, replay_widget, tabu_widget
from scc_kit.views.touil.blocks import chromosome_widget, crossover_widget, mutation_widget, neh_widget
from scc_kit.views.touil.effects import effects_chart
from scc_kit.views.touil.orders import reorder_widget

__all__ = [
    "acceptance_widget", "chromosome_widget", "crossover_widget", "effects_chart", "mutation_widget",
    "neh_widget", "reorder_widget", "replay_widget", "tabu_widget",
]  # fmt: skip
