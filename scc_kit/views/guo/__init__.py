"""The drawings and widgets of lessons 15 to 17."""

from scc_kit.views.guo.decoding import bound_widget, decoding_widget, replay_widget
from scc_kit.views.guo.operators import crossover_widget, pointer_widget, swap_widget
from scc_kit.views.guo.plant import event_points, smelter

__all__ = [
    "bound_widget", "crossover_widget", "decoding_widget", "event_points", "pointer_widget",
    "replay_widget", "smelter", "swap_widget",
]  # fmt: skip
