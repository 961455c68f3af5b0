"""The aluminium plan: orders that leave electrolysis cells and are cast in batches."""

import math
from dataclasses import dataclass

from scc_kit.core.base_plan import BasePlan, counted, table_property
from scc_kit.core.cells import Reader, TableData
from scc_kit.core.schema import MAX_CHARGES, MAX_MACHINES


@dataclass(frozen=True)
class Order:
    name: str
    electrolysis_time: float
    casting_time: float
    weight: float


class AluminiumPlan(BasePlan):
    """An aluminium plan: orders that leave electrolysis cells and are cast in batches.

    `plan.orders` is the table, and `plan.order[name]` one order. Each table is given as a DataFrame, a list
    of dicts or a dict of columns.

    Args:
        orders: Columns order, electrolysis_time and casting_time; optionally weight.
        setups: Columns from, to and time: the gap between two orders in one cell.
        settings: A dict with cells, casters and batch_size; optionally max_batch_weight, time_unit and
            start, the moment of time 0.
        name: What charts and messages call the plan.

    Raises:
        PlanError: Some data is wrong. It lists every fault with its table, row and column.
    """

    kind = "aluminium"
    work = "orders"
    orders = table_property("orders")
    setups = table_property("setups")

    def __init__(
        self,
        orders: TableData | None = None,
        setups: TableData | None = None,
        settings: TableData | None = None,
        name: str = "",
    ) -> None:
        reader = Reader()
        super().__init__(reader, {"orders": orders, "setups": setups}, settings, name)
        self._limit(reader, "orders", MAX_CHARGES)
        self.order: dict[str, Order] = {
            name: Order(name, row["electrolysis_time"], row["casting_time"], row["weight"])
            for name, row in reader.unique(self._rows["orders"], "order").items()
        }
        self._setups = reader.pairs(self._rows["setups"], self.order, "orders", "order")
        for setting, most in ("cells", MAX_MACHINES), ("casters", MAX_MACHINES), ("batch_size", MAX_CHARGES):
            if (value := self._settings[setting]) is not None and not 1 <= value <= most:
                reader.fault(reader.setting_rows[setting], "value", f"{setting} must be from 1 to {most:,}.")
        reader.finish()
        self.cells: int = self._settings["cells"]
        self.casters: int = self._settings["casters"]
        self.batch_size: int = self._settings["batch_size"]
        limit = self._settings["max_batch_weight"]
        self.max_batch_weight: float = math.inf if limit is None else limit
        self.batches = math.ceil(len(self.order) / self.batch_size)

    def setup_time(self, before: str, after: str) -> float:
        """The gap between two orders in one cell.

        Args:
            before: The name of an order.
            after: The order that directly follows it.
        """
        return self._setups.get((before, after), 0.0)

    def features(self) -> set[str]:
        """The optional features in use, by the names that a method's refusal gives them."""
        return {"aluminium batching"}

    def __repr__(self) -> str:
        plant = f"{counted(self.cells, 'cell')} and {counted(self.casters, 'caster')}"
        work = f"{counted(len(self.order), 'order')} in batches of {self.batch_size}"
        return f"Aluminium plan{' ' if self.name else ''}{self.name}: {work}, {plant}{self._since()}"
