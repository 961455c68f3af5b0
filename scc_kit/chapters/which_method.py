"""What lesson 19 uses."""

from scc_kit.course.contest import HOME
from scc_kit.papers.kumar.plans import generate
from scc_kit.search.method import Method
from scc_kit.search.run import Run
from scc_kit.views import backward, contest

__all__ = ["HOME", "Method", "Run", "backward", "contest", "generate"]
