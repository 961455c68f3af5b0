"""Experiments as data: plans x settings x seeds, giving one tidy table. See docs/studies.md."""

from scc_kit.studies.catalogue import all_studies, find_study
from scc_kit.studies.effect import Effect, saving
from scc_kit.studies.runner import run_study
from scc_kit.studies.statistics import Comparison, excess, interval, paired, summarise
from scc_kit.studies.store import provenance, reported, reproduce, stored
from scc_kit.studies.study import Study, grid
from scc_kit.studies.trace import traces
from scc_kit.studies.verdict import Claim, Verdicts, verdicts

__all__ = [
    "Claim", "Comparison", "Effect", "Study", "Verdicts", "all_studies", "excess", "find_study", "grid",
    "interval", "paired", "provenance", "reported", "reproduce", "run_study", "saving", "stored", "summarise",
    "traces", "verdicts",
]  # fmt: skip
