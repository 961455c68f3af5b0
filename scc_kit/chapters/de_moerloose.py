"""Lessons 12 to 14: the plant and the two-stage search of De Moerloose and Maenhout (2022)."""

from scc_kit.papers.de_moerloose import operators, search
from scc_kit.papers.de_moerloose.encoding import Decoder
from scc_kit.papers.de_moerloose.example import figure3_plan, figure3_schedule
from scc_kit.papers.de_moerloose.plans import generate
from scc_kit.replications.de_moerloose.plants import INVESTMENTS, invest
from scc_kit.views import de_moerloose as show

__all__ = [
    "INVESTMENTS", "Decoder", "figure3_plan", "figure3_schedule", "generate", "invest", "operators", "search",
    "show",
]  # fmt: skip
