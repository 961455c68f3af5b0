"""The steel plan: a plant and the work to schedule in it."""

from itertools import product

from scc_kit.core import steel_rows
from scc_kit.core.base_plan import BasePlan, counted, table_property
from scc_kit.core.cells import Reader, TableData
from scc_kit.core.parts import Charge, Option
from scc_kit.core.schema import MAX_CHARGES, MAX_MACHINES, TERMS


class Plan(BasePlan):
    """A steel plan: a plant, and the charges to schedule in it.

    Plural attributes are tables (`plan.charges`). Singular ones look up parts by name, in row order
    (`plan.charge["H1"].steps`). A plan never changes; `replace` makes a new one. Each table is given as a
    DataFrame, a list of dicts or a dict of columns. docs/format.md explains every column.

    Args:
        machines: Columns machine and stage; optionally available, line and blocking.
        routes: Columns route, step, stage or machine, and time; optionally min_time, max_time, resource,
            same_machine and transfer.
        charges: Column charge, in casting order; optionally cast, route, due, deadline, max_sojourn and
            release.
        casts: Column cast; optionally caster and setup. Without it, the casts are those that charges name.
        setups: Columns from, to and time: the setup between two casts, where it depends on both.
        transport: Columns from, to and time: the travel time between machines or stages.
        downtime: Columns machine, start and end.
        settings: A dict with any of time_unit, start, cast_order ("fixed" or "free"), makespan_weight,
            waiting_weight, deviation_weight, earliness_weight and tardiness_weight. With `start`, such as
            "2027-03-01 22:00" or "22:00", a moment (available, release, due, deadline, a downtime's ends) may
            be a date and time or a clock time, also as text. The plan's tables hold it as an offset.
        name: What charts and messages call the plan.

    Raises:
        PlanError: Some data is wrong. It lists every fault with its table, row and column.
    """

    kind = "steel"
    work = "charges"
    accepted: frozenset[str] = frozenset()  # violations that `replan` took as facts; `replace` forgets them
    machines = table_property("machines")
    routes = table_property("routes")
    charges = table_property("charges")
    casts = table_property("casts")
    setups = table_property("setups")
    transport = table_property("transport")
    downtime = table_property("downtime")

    def __init__(
        self,
        machines: TableData | None = None,
        routes: TableData | None = None,
        charges: TableData | None = None,
        casts: TableData | None = None,
        setups: TableData | None = None,
        transport: TableData | None = None,
        downtime: TableData | None = None,
        settings: TableData | None = None,
        name: str = "",
    ) -> None:
        reader = Reader()
        tables = {"machines": machines, "routes": routes, "charges": charges, "casts": casts}
        tables |= {"setups": setups, "transport": transport, "downtime": downtime}
        super().__init__(reader, tables, settings, name)
        self._limit(reader, "charges", MAX_CHARGES)
        self._limit(reader, "machines", MAX_MACHINES)
        rows = self._rows
        self.machine = steel_rows.build_machines(reader, rows["machines"], rows["downtime"])
        steps = steel_rows.build_routes(reader, rows["routes"], self.machine)
        self.charge = steel_rows.build_charges(reader, rows["charges"], steps, self.machine)
        self.cast = steel_rows.build_casts(reader, rows["casts"], rows["charges"], self.charge, self.machine)
        self.stages = list(dict.fromkeys(machine.stage for machine in self.machine.values() if machine.stage))
        self._setups = reader.pairs(rows["setups"], self.cast, "casts", "cast")
        places = {*self.machine, *self.stages}
        self._transport = reader.pairs(rows["transport"], places, "machines", "machine or stage")
        reader.finish()
        self.weights: dict[str, float] = {term: self._settings[f"{term}_weight"] for term in TERMS}
        self.free_cast_order: bool = self._settings["cast_order"] == "free"

    def transport_time(self, origin: str, target: str) -> float:
        """The travel time between two machines. A row for a machine wins over one for its stage.

        Args:
            origin: The machine that the charge leaves.
            target: The machine that it goes to.
        """
        if origin == target:
            return 0.0
        pairs = product((origin, self.machine[origin].stage), (target, self.machine[target].stage))
        return next((self._transport[pair] for pair in pairs if pair in self._transport), 0.0)

    def setup_time(self, before: str, after: str) -> float:
        """The least gap between two casts on one caster.

        Args:
            before: The name of a cast.
            after: The cast that directly follows it.
        """
        return self._setups.get((before, after), self.cast[after].setup)

    def same_line(self, first: str, second: str) -> bool:
        """Whether two machines are on one line, so that a charge needs no transfer between them.

        Args:
            first: The name of a machine.
            second: The name of the other.
        """
        line = self.machine[first].line
        return line is not None and line == self.machine[second].line

    def options(self, charge: Charge, index: int) -> dict[str, Option]:
        """A step's times on each machine that is open to it, given its cast's choice of casters.

        Args:
            charge: A charge, such as `plan.charge["H1"]`.
            index: The step's position in `charge.steps`, from 0. It is not the step's number.
        """
        options = charge.steps[index].options
        casts_here = all(step.same_machine for step in charge.steps[index + 1 :])
        if charge.cast is None or not casts_here:
            return options
        return {caster: options[caster] for caster in self.cast[charge.cast].casters}

    def features(self) -> set[str]:
        """The optional features in use, by the names that a method's refusal gives them."""
        machines, charges = self.machine.values(), self.charge.values()
        steps = [step for charge in charges for step in charge.steps]
        used = {
            "lines": any(machine.line for machine in machines),
            "blocking": any(machine.blocking for machine in machines),
            "downtime": any(machine.downtime for machine in machines),
            "resources": any(option.resource for step in steps for option in step.options.values()),
            "same_machine": any(step.same_machine for step in steps),
            "transfers": any(step.transfer for step in steps),
            "deadlines": any(charge.deadline is not None for charge in charges),
            "release times": any(charge.release for charge in charges),
            "sojourn limits": any(charge.max_sojourn is not None for charge in charges),
            "charges without a cast": any(charge.cast is None for charge in charges),
            "free cast order": self.free_cast_order,
        }
        return {feature for feature, is_used in used.items() if is_used}

    def __repr__(self) -> str:
        casts = f" in {counted(len(self.cast), 'cast')}" if self.cast else ""
        work = f"{counted(len(self.charge), 'charge')}{casts}"
        plant = f"{counted(len(self.machine), 'machine')} in {counted(len(self.stages), 'stage')}"
        return f"Steel plan{' ' if self.name else ''}{self.name}: {work}, {plant}{self._since()}"


def ways_on(plan: Plan, charge: Charge, index: int) -> list[tuple[str, int, str, float]]:
    """Each machine of a step, how many steps on it can go, the machine there, and the travel time."""
    if index + 1 == len(charge.steps):
        return []
    step = charge.steps[index + 1]
    pairs = product(plan.options(charge, index), plan.options(charge, index + 1))
    ways = [(a, 1, b) for a, b in pairs if a == b or not step.same_machine]
    if step.transfer:
        pairs = product(plan.options(charge, index), plan.options(charge, index + 2))
        ways += [(a, 2, b) for a, b in pairs if plan.same_line(a, b)]
    return [(a, steps, b, plan.transport_time(a, b)) for a, steps, b in ways]
