"""Lessons 03 to 05: the position model and the regeneration GA of Sbihi and Chemangui (2018)."""

from scc_kit.milp import position
from scc_kit.papers.sbihi import operators, plans, search, tables
from scc_kit.papers.sbihi.encoding import Encoding
from scc_kit.views import sbihi as show

__all__ = ["Encoding", "operators", "plans", "position", "search", "show", "tables"]
