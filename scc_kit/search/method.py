"""A method is a search function inside the one routine that times, bounds and checks every search."""

import inspect
import math
import signal
import threading
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import pandas as pd

from scc_kit.core.bounds import lower_bound
from scc_kit.core.check import AnyPlan, check, require_plan
from scc_kit.core.diagnosis import impossibilities
from scc_kit.core.errors import UnsupportedPlan, nearest
from scc_kit.core.report import mark
from scc_kit.core.result import Result, Status
from scc_kit.core.schema import SCHEDULE_COLUMNS
from scc_kit.search.near_miss import near_miss
from scc_kit.search.run import Run

REASONS_SHOWN = 5


@dataclass(frozen=True)
class Method:
    """A search, wrapped with seeds, limits, the bound and the checker. Calling it gives a Result.

    Attributes:
        name: What results and messages call it.
        search: `search(plan, run, **parameters)`, which offers its schedules to `run`.
        kinds: The kinds of plan that it takes: "steel", "aluminium" or both.
        refuses: What it cannot honour, by the names of `Plan.features()`.
    """

    name: str
    search: Callable[..., None]
    kinds: Collection[str] = ("steel",)
    refuses: Collection[str] = ()

    def refusal(self, plan: AnyPlan) -> str | None:
        """Why this method cannot take the plan, or None if it can."""
        if plan.kind not in self.kinds:
            return f"{self.name} cannot schedule {plan.kind} plans. Use method 'best' or 'milp'."
        if features := sorted(plan.features() & set(self.refuses)):
            return (
                f"{self.name} cannot honour this plan's {', '.join(features)}. Use method 'best' or 'milp'."
            )
        return None

    def __call__(
        self,
        plan: AnyPlan,
        *,
        seed: int | None = 0,
        time_limit: float | None = None,
        max_evaluations: int | None = None,
        progress: bool | Callable[[Run], None] = False,
        **parameters: Any,
    ) -> Result:
        require_plan(plan)
        self._require_parameters(parameters)
        require_limits(seed, time_limit, max_evaluations)
        if refusal := self.refusal(plan):
            raise UnsupportedPlan(refusal)
        run = Run(seed, time_limit, max_evaluations, progress, self.name)
        with stop_on_interrupt(run):
            if reasons := impossibilities(plan):
                more = len(reasons) - REASONS_SHOWN
                run.notes += reasons[:REASONS_SHOWN] + [f"There are {more} more such reasons."] * (more > 0)
                run.bound = math.inf
            else:
                run.bound = lower_bound(plan)
                self.search(plan, run, **parameters)
        return self._result(plan, run)

    def _require_parameters(self, parameters: dict[str, Any]) -> None:
        own = list(inspect.signature(self.search).parameters.values())[2:]
        names = [parameter.name for parameter in own]
        if not any(parameter.kind is parameter.VAR_KEYWORD for parameter in own):
            for name in parameters.keys() - {*names, *getattr(self.search, "old_names", ())}:
                hint = nearest(name, [*names, "seed", "time_limit", "max_evaluations"])
                raise TypeError(f"{self.name} has no parameter '{name}'.{hint} It has: {', '.join(names)}.")

    def _result(self, plan: AnyPlan, run: Run) -> Result:
        status: Status
        if run.make_schedule is None:
            status = "infeasible" if run.bound == math.inf else "unknown"
            schedule, terms = pd.DataFrame(columns=SCHEDULE_COLUMNS), {}
            if status == "unknown":
                run.notes.insert(0, "No schedule was found, but there may be one.")
                if not run.interrupted:
                    run.notes.append(near_miss(plan, run.near_misses))
        else:
            schedule = run.make_schedule()
            if not (report := check(plan, schedule)).ok:
                raise RuntimeError(f"{self.name} made a schedule that the checker refuses.\n{report!r}")
            mark(schedule, plan)
            run.best, terms = report.objective, report.terms
            if run.bound > run.best + 1e-4 * max(1.0, run.best):
                raise RuntimeError(f"{self.name} found {run.best}, below its own lower bound of {run.bound}.")
            status, run.bound = ("optimal", run.best) if run.proved else ("feasible", run.bound)
        if run.interrupted:
            run.notes.append("The run was interrupted.")
        if not run.history or run.history[-1]["best"] > run.best + 1e-6:
            run.log(run.history[-1]["iteration"] + 1 if run.history else 0)
        return Result(
            method=self.name,
            status=status,
            objective=run.best,
            bound=run.bound,
            runtime=run.seconds,
            schedule=schedule,
            history=pd.DataFrame(run.history),
            terms=terms,
            evaluations=run.evaluations,
            message=" ".join(run.notes),
            details=run.details,
        )


@contextmanager
def stop_on_interrupt(run: Run) -> Iterator[None]:
    """Ctrl-C asks the search to stop, as an exception in a compiled call is unsafe. A second one insists."""

    def ask_to_stop(*_: Any) -> None:
        if run.interrupted:
            raise KeyboardInterrupt
        run.interrupted = True

    can_listen = threading.current_thread() is threading.main_thread() and callable(
        signal.getsignal(signal.SIGINT)
    )
    previous = signal.signal(signal.SIGINT, ask_to_stop) if can_listen else None
    try:
        yield
    except KeyboardInterrupt:
        run.interrupted = True
    finally:
        if can_listen:
            signal.signal(signal.SIGINT, previous)
        run.close()


def require_limits(seed: int | None, time_limit: float | None, max_evaluations: int | None) -> None:
    if seed is not None:
        require_whole(0, seed=seed)
    if max_evaluations is not None:
        require_whole(1, max_evaluations=max_evaluations)
    if time_limit is not None and not (isinstance(time_limit, Real) and 0 < time_limit < math.inf):
        raise ValueError(f"time_limit must be a positive number of seconds, not {time_limit!r}.")


def require_whole(least: int, **parameters: Any) -> None:
    for name, value in parameters.items():
        if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
            raise ValueError(f"{name} must be a whole number of at least {least}, not {value!r}.")


def require_share(**parameters: Any) -> None:
    for name, value in parameters.items():
        if not isinstance(value, Real) or not 0 <= float(value) <= 1:
            raise ValueError(f"{name} must be between 0 and 1, not {value!r}.")


def require_choice(choices: Collection[str], **parameters: Any) -> None:
    for name, value in parameters.items():
        if value not in choices:
            raise ValueError(f"{name} must be one of {', '.join(choices)}, not {value!r}.")


def require_functions(**parameters: Any) -> None:
    for name, value in parameters.items():
        if not callable(value):
            raise ValueError(f"{name} must be a function, not {value!r}.")
