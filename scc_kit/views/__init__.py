"""Charts and widgets. docs/charts.md is the manual."""

from scc_kit.views import palette
from scc_kit.views.breakdown import load_table, machine_load, objective_terms
from scc_kit.views.chromosome import Arrow, Genes, chromosomes
from scc_kit.views.claims import claims_chart
from scc_kit.views.controls import Choice, Press, Reorder, Slider, Steps, Toggle
from scc_kit.views.explore import Explorer, explore, sweep
from scc_kit.views.gantt import compare_gantts, gantt
from scc_kit.views.layers import stack
from scc_kit.views.render import enable, save_chart
from scc_kit.views.runs import convergence, replay
from scc_kit.views.source import show_source
from scc_kit.views.studies import beside_paper, heat_map, sensitivity

__all__ = [
    "Arrow", "Choice", "Explorer", "Genes", "Press", "Reorder", "Slider", "Steps", "Toggle",
    "beside_paper", "chromosomes", "claims_chart", "compare_gantts", "convergence", "enable", "explore",
    "gantt", "heat_map", "load_table", "machine_load", "objective_terms", "palette", "replay", "save_chart",
    "sensitivity", "show_source", "stack", "sweep",
]  # fmt: skip
