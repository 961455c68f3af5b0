"""What lesson 20 uses."""

from scc_kit.course.capstone import breed, trial
from scc_kit.papers.sbihi import operators, plans
from scc_kit.papers.sbihi.encoding import Encoding
from scc_kit.papers.sbihi.workbench import audit
from scc_kit.views.capstone import operator_widget, paired_differences

__all__ = [
    "Encoding",
    "audit",
    "breed",
    "operator_widget",
    "operators",
    "paired_differences",
    "plans",
    "trial",
]
