"""A steel plan as the precedence model sees it: operations, and what they compete for."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from scc_kit.core.base_plan import once_per_plan
from scc_kit.core.parts import Charge, Option, Step
from scc_kit.core.plan import Plan, ways_on

Unit = tuple[str, str]  # a machine, line or resource: its kind and its name


@dataclass(frozen=True)
class Operation:
    charge: Charge
    step: Step
    options: dict[str, Option]
    choice: int  # operations that must share a machine share a choice: the number of the first of them

    @property
    def is_last(self) -> bool:
        return self.step is self.charge.steps[-1]


class Occupation(NamedTuple):
    """From the start of operation `first` until `last` lets go, a charge has one of these units to itself."""

    first: int
    last: int
    units: dict[Unit, list[str]]  # the machines on which it takes each unit
    is_resource: bool = False


class Move(NamedTuple):
    """A way on from an operation. `to` is the next operation, or the one after a transfer left out."""

    origin: str
    to: int
    target: str
    time: float


class Layout:
    """Operations are numbered charge by charge, step by step."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.operations: list[Operation] = []
        self.route: dict[str, range] = {}
        caster_choice: dict[str, int] = {}
        for charge in plan.charge.values():
            first = len(self.operations)
            self.route[charge.name] = range(first, first + len(charge.steps))
            for index, step in enumerate(charge.steps):
                choice = self.operations[-1].choice if step.same_machine else first + index
                if charge.cast is not None and all(later.same_machine for later in charge.steps[index + 1 :]):
                    choice = caster_choice.setdefault(charge.cast, choice)
                self.operations.append(Operation(charge, step, plan.options(charge, index), choice))
        self.castings = {name: [self.route[c][-1] for c in cast.charges] for name, cast in plan.cast.items()}
        deciding = [op for op, own in enumerate(self.operations) if own.choice == op]
        self.choices = [(op, machine) for op in deciding for machine in self.operations[op].options]
        self.casts_on: dict[str, list[str]] = defaultdict(list)  # those that it may get, in row order
        for cast in plan.cast.values():
            for caster in cast.casters:
                self.casts_on[caster].append(cast.name)
        self.holds = [*self._machine_holds(), *self._resource_holds()]

    def moves(self, op: int) -> list[Move]:
        charge = self.operations[op].charge
        ways = ways_on(self.plan, charge, op - self.route[charge.name].start)
        return [Move(origin, op + steps, target, time) for origin, steps, target, time in ways]

    def is_optional(self, op: int) -> bool:
        """Whether it is a transfer that some choice of machines leaves out."""
        if not self.operations[op].step.transfer:
            return False
        before, after = self.operations[op - 1].options, self.operations[op + 1].options
        return any(self.plan.same_line(a, b) for a in before for b in after)

    def is_settled(self, caster: str) -> bool:
        """Whether the plan says which casts a caster gets, and in which order."""
        casts = self.casts_on[caster]
        is_ordered = not self.plan.free_cast_order or len(casts) == 1
        return is_ordered and all(len(self.plan.cast[cast].casters) == 1 for cast in casts)

    def settled_neighbours(self) -> Iterator[tuple[int, int, float]]:
        """The last casting of a cast, the first of the one that is known to follow it, and their setup."""
        for caster in filter(self.is_settled, self.casts_on):
            for earlier, later in pairwise(self.casts_on[caster]):
                setup = self.plan.setup_time(earlier, later)
                yield self.castings[earlier][-1], self.castings[later][0], setup

    def _machine_holds(self) -> list[Occupation]:
        """Steps that stay on a blocking machine are one hold, unless a step of no length could cut in."""
        all_take_time = all(option.min_time > 0 for own in self.operations for option in own.options.values())
        holds: list[Occupation] = []
        for op, operation in enumerate(self.operations):
            machines = [self.plan.machine[name] for name in operation.options]
            if all_take_time and operation.step.same_machine and all(own.blocking for own in machines):
                holds[-1] = holds[-1]._replace(last=op)
                continue
            units = defaultdict(list)
            for own in machines:
                units[("line", own.line) if own.line else ("machine", own.name)].append(own.name)
            holds.append(Occupation(op, op, dict(units)))
        return holds

    def _resource_holds(self) -> Iterator[Occupation]:
        for op, operation in enumerate(self.operations):
            units = defaultdict(list)
            for machine, option in operation.options.items():
                if option.resource is not None:
                    units["resource", option.resource].append(machine)
            if units:
                yield Occupation(op, op, dict(units), is_resource=True)


layout_of = once_per_plan(Layout)


class Size(NamedTuple):
    binaries: int
    entries: int  # variables and constraints together


@once_per_plan
def estimated_size(plan: Plan) -> Size:
    """Counts without building, and before time windows remove the pairs that cannot meet."""
    layout = layout_of(plan)
    operations = layout.operations
    rivals = Counter(unit for hold in layout.holds for unit in hold.units)
    casts = sum(len(own) ** 2 for caster, own in layout.casts_on.items() if not layout.is_settled(caster))
    orders = sum(max(rivals[unit] for unit in hold.units) - 1 for hold in layout.holds)
    choices = sum(len(operations[op].options) > 1 for op, _ in layout.choices)
    windows = sum(2 * len(plan.machine[machine].downtime) for own in operations for machine in own.options)
    moves = sum(len(a.options) * len(b.options) for a, b in pairwise(operations) if not a.is_last)
    pairs = sum(count * (count - 1) // 2 for count in rivals.values())
    count = orders + choices + casts + windows
    return Size(count, 2 * count + pairs + moves + 10 * len(operations))
