"""The one result type that every method returns."""

import math
from dataclasses import dataclass, field
from typing import Any, Literal

import pandas as pd

from scc_kit.core.base_plan import ShownAsText
from scc_kit.core.plan import Plan

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True, repr=False, eq=False)
class Result(ShownAsText):
    """What `solve` returns: the best schedule found, and how good it is known to be.

    Attributes:
        method: The method's name.
        status: "optimal" or "feasible" with a schedule. Without one, "infeasible" if it is proved that
            there is none, and "unknown" if not.
        objective: The schedule's objective. Without one it is infinite, and so loses every comparison.
        bound: A value that no schedule can beat.
        runtime: Seconds, without the one-off compilation.
        schedule: A row for each operation: charge, cast, step, stage, machine, start and end.
        history: A row for each iteration: iteration, seconds, evaluations, best, and the method's own.
        terms: Each term of the objective, before weighting.
        evaluations: How many solutions the method judged.
        message: Why there is no schedule, or what else the caller should know.
        details: The method's own findings, for lessons.
    """

    method: str
    status: Status
    objective: float
    bound: float
    runtime: float
    schedule: pd.DataFrame
    history: pd.DataFrame
    terms: dict[str, float] = field(default_factory=dict)
    evaluations: int = 0
    message: str = ""
    details: dict[str, Any] = field(default_factory=dict)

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


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Replanned(Result):
    """What `replan` returns: a `Result` with the whole schedule, past included, and what has changed.

    Attributes:
        plan: The plan that the schedule is valid for. It is the given one, unless there are harms.
        now: The moment of replanning, as an offset.
        change: By how much the starts move in all. Another machine counts as the step's standard time.
        changes: A row for each step that differs: charge, step, change, old_machine, machine, old_start,
            start, old_end, end and shift. A change is "redone", "machine", "time", "added" or "dropped".
        harms: A row for each rule that is not kept: harm, cast, charge, amount, proved and message. A harm
            is "broken cast", "reheating", "missed deadline", "nowhere to wait" or "fact".
    """

    plan: Plan
    now: float
    change: float
    changes: pd.DataFrame
    harms: pd.DataFrame
