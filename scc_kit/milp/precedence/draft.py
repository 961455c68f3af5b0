"""A precedence model while it is being built, and the few phrases that all its families use."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import pyomo.environ as pyo

from scc_kit.milp.precedence.layout import Layout
from scc_kit.milp.precedence.windows import Windows

ROUNDING = 1e-6


class Time(NamedTuple):
    """A moment of the model, and the window that it lies in."""

    value: Any
    earliest: float
    latest: float

    def plus(self, gap: float) -> "Time":
        return Time(self.value + gap, self.earliest + gap, self.latest + gap)

    def can_precede(self, other: "Time") -> bool:
        return self.earliest <= other.latest + ROUNDING

    def must_precede(self, other: "Time") -> bool:
        return self.latest <= other.earliest


class Draft:
    def __init__(self, layout: Layout, windows: Windows, stopped: Callable[[], bool]) -> None:
        self.plan, self.layout, self.windows, self._stopped = layout.plan, layout, windows, stopped
        self.operations = layout.operations
        self.model = model = pyo.ConcreteModel(self.plan.name or "precedence")
        ops = range(len(self.operations))
        model.start = pyo.Var(ops, bounds=lambda _, op: windows.of(("start", op)))
        model.end = pyo.Var(ops, bounds=lambda _, op: windows.of(("end", op)))
        model.makespan = pyo.Var(bounds=(0, None))
        model.assign = pyo.Var(layout.choices, domain=pyo.Binary)
        self.start = [Time(variable, *variable.bounds) for variable in model.start.values()]
        self.end = [Time(variable, *variable.bounds) for variable in model.end.values()]
        self.leave = list(self.end)  # when each operation lets go of its machine
        self.travel: list[Any] = [0.0 for _ in ops]  # the transport time after it
        self.terms: dict[str, Any] = {"makespan": model.makespan}
        self._family: Any = None

    def begin(self, family: str) -> None:
        self._family = pyo.ConstraintList()
        self.model.add_component(family, self._family)

    def variables(self, name: str, domain: Any = pyo.NonNegativeReals) -> Any:
        """Indexed variables that come into being as they are used."""
        self.model.add_component(name, variables := pyo.Var(pyo.Any, domain=domain, dense=False))
        return variables

    def check_time(self) -> None:
        if self._stopped():
            raise TimeoutError

    def require(self, relation: Any) -> None:
        self.check_time()
        self._family.add(relation)

    def require_if(self, switch: Any, earlier: Time, later: Time) -> None:
        """`earlier` precedes `later` if the switch is 1. The big-M is the least that frees them at 0."""
        if (big_m := earlier.latest - later.earliest) > 0:
            self.require(later.value >= earlier.value - max(big_m, 1.0) * (1 - switch))

    def on(self, op: int, machines: Iterable[str] | None = None) -> Any:
        """1 if the operation is on one of these machines (by default, on any), and 0 if not."""
        own = self.operations[op]
        machines = own.options if machines is None else machines
        return sum(self.model.assign[own.choice, machine] for machine in machines)

    def by_machine(self, op: int, values: dict[str, float]) -> Any:
        """The value that belongs to the operation's machine."""
        return sum(value * self.on(op, [machine]) for machine, value in values.items())
