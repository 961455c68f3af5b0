"""What lessons 09 to 11 use."""

from scc_kit.papers.kumar import plans
from scc_kit.papers.kumar.decoding import Decoding, stage_orders
from scc_kit.papers.kumar.encoding import planner_order
from scc_kit.search import operators
from scc_kit.views import kumar as show
from scc_kit.views.flow import flow_diagram

__all__ = ["Decoding", "flow_diagram", "operators", "planner_order", "plans", "show", "stage_orders"]
