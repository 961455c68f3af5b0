"""The drawings and widgets of lessons 03 to 05."""

from scc_kit.views.sbihi.evolution import replay_widget, wheel_widget
from scc_kit.views.sbihi.genes import crossover_widget, decoding_widget, mutation_widget, show_chromosomes
from scc_kit.views.sbihi.positions import draw_positions, grid_widget
from scc_kit.views.sbihi.reach import draw_reach, solver_table

__all__ = [
    "crossover_widget", "decoding_widget", "draw_positions", "draw_reach", "grid_widget",
    "mutation_widget", "replay_widget", "show_chromosomes", "solver_table", "wheel_widget",
]  # fmt: skip
