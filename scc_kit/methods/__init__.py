"""The table of methods, and the one call that runs any of them."""

from collections.abc import Callable, Iterator, Mapping
from importlib import import_module
from typing import Any

from scc_kit.core.check import AnyPlan
from scc_kit.core.errors import nearest
from scc_kit.core.paths import METHOD_HOMES
from scc_kit.core.result import Result
from scc_kit.search.method import Method
from scc_kit.search.run import Run


class _Methods(Mapping[str, Method]):
    """Imports a method when it is first asked for, so that a heuristic does not wait for Pyomo."""

    def __getitem__(self, name: str) -> Method:
        module, attribute = METHOD_HOMES[name].split(":")
        return getattr(import_module(f"scc_kit.{module}"), attribute)

    def __contains__(self, name: object) -> bool:
        return name in METHOD_HOMES

    def __iter__(self) -> Iterator[str]:
        return iter(METHOD_HOMES)

    def __len__(self) -> int:
        return len(METHOD_HOMES)


METHODS = _Methods()


def solve(
    plan: AnyPlan,
    method: str | Method = "best",
    *,
    seed: int | None = 0,
    time_limit: float | None = None,
    max_evaluations: int | None = None,
    progress: bool | Callable[[Run], None] = False,
    **parameters: Any,
) -> Result:
    """Schedules a plan. Any schedule in the result has passed the checker.

    Args:
        plan: A steel or an aluminium plan.
        method: A name from `METHODS`, or a `Method` of your own.
        seed: Of the random numbers. The same seed gives the same result, unless the clock ends the run.
        time_limit: In seconds.
        max_evaluations: A limit on the candidates tried, which is the same on every machine.
        progress: True shows a bar on standard error. A function is called with the `Run` as it goes.
        **parameters: The method's own. `help(METHODS["rga"].search)` explains those of one.
    """
    if not isinstance(method, Method):
        if method not in METHODS:
            hint = nearest(str(method), METHODS)
            raise ValueError(f"There is no method {method!r}.{hint} The methods are: {', '.join(METHODS)}.")
        method = METHODS[method]
    limits: dict[str, Any] = {"time_limit": time_limit, "max_evaluations": max_evaluations}
    return method(plan, seed=seed, progress=progress, **limits, **parameters)
