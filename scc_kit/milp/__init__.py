"""Pyomo models, and one call that solves any of them."""

from scc_kit.milp.read_schedule import schedule_from
from scc_kit.milp.solve import Outcome, solve_model
from scc_kit.milp.solvers.matrix import ModelSize, model_size

__all__ = ["ModelSize", "Outcome", "model_size", "schedule_from", "solve_model"]
