"""The one result type that every method returns."""

import math
from dataclasses import dataclass, field
from html import escape
from typing import Any, Literal

import pandas as pd

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True, repr=False, eq=False)
class Result:
    """Without a schedule, `objective` is infinite, so that the result loses every comparison."""

    method: str
    status: Status
    objective: float
    bound: float
    runtime: float  # seconds, without the one-off compilation
    schedule: pd.DataFrame
    history: pd.DataFrame  # a row an iteration: iteration, seconds, evaluations, best, and the method's own
    terms: dict[str, float] = field(default_factory=dict)
    evaluations: int = 0
    message: str = ""  # why there is no schedule, or what else the caller should know
    details: dict[str, Any] = field(default_factory=dict)  # the method's own findings, for lessons

    @property
    def gap(self) -> float:
        """The share of the objective that a better schedule could still save, at most."""
        if not math.isfinite(self.objective):
            return math.inf
        return max(0.0, 1 - self.bound / self.objective) if self.objective > 0 else 0.0

    def __repr__(self) -> str:
        figures = ""
        if math.isfinite(self.objective):
            figures = f", objective {self.objective:.6g}, bound {self.bound:.6g}, gap {self.gap:.1%}"
        return f"{self.method}: {self.status}{figures}, in {self.runtime:.2f} s. {self.message}".strip()

    def _repr_html_(self) -> str:
        return f"<p>{escape(repr(self))}</p>"
