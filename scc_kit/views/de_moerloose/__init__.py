"""The drawings and widgets of lessons 12 to 14."""

from scc_kit.views.de_moerloose.decoding import decoder_widget, repair_widget
from scc_kit.views.de_moerloose.figures import generator_match, operator_successes
from scc_kit.views.de_moerloose.lists import lists_widget, operators_widget, starts_widget
from scc_kit.views.de_moerloose.plant import plant_diagram

__all__ = [
    "decoder_widget",
    "generator_match",
    "lists_widget",
    "operator_successes",
    "operators_widget",
    "plant_diagram",
    "repair_widget",
    "starts_widget",
]
