"""The drawings and widgets of lessons 00 to 02."""

from scc_kit.views.intro.melt_shop import melt_shop
from scc_kit.views.intro.ordering import ordering_widget, sojourn_chart
from scc_kit.views.intro.rule_graph import push_widget, rule_graph

__all__ = ["melt_shop", "ordering_widget", "push_widget", "rule_graph", "sojourn_chart"]
