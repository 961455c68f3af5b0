"""What lessons 00 to 02 use."""

from scc_kit.timing.rush import rush
from scc_kit.views.flow import flow_diagram
from scc_kit.views.intro import melt_shop, ordering_widget, push_widget, rule_graph, sojourn_chart

__all__ = [
    "flow_diagram",
    "melt_shop",
    "ordering_widget",
    "push_widget",
    "rule_graph",
    "rush",
    "sojourn_chart",
]
