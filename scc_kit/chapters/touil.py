"""What lessons 06 to 08 use: Touil, Echchtabi, Bellabdaoui and Charkaoui (2016)."""

from scc_kit.papers.touil import baselines, encoding, operators, plans, variation
from scc_kit.papers.touil.evaluation import Evaluator
from scc_kit.papers.touil.fine import FineEvaluator
from scc_kit.papers.touil.model import order_model
from scc_kit.replications.touil.studies import GRID, budget, main_effects
from scc_kit.views import touil as show
from scc_kit.views.flow import flow_diagram

__all__ = [
    "GRID", "Evaluator", "FineEvaluator", "baselines", "budget", "encoding", "flow_diagram", "main_effects",
    "operators", "order_model", "plans", "show", "variation",
]  # fmt: skip
