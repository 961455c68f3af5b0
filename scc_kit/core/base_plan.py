"""What steel and aluminium plans share: immutable tables that are easy to vary."""

from collections.abc import Callable, Mapping
from copy import copy
from functools import wraps
from html import escape
from numbers import Real
from typing import Any, ClassVar, NamedTuple, Self, TypeVar, cast

import pandas as pd

from scc_kit.core.cells import Reader, Row, Setting, TableData, as_frame
from scc_kit.core.errors import PlanError, Problem, nearest
from scc_kit.core.schema import SETTINGS, TABLES


class Stamp(NamedTuple):
    """Whose a personal plan is. A schedule for it keeps this in `attrs["stamp"]`."""

    student: str
    course: str


class ShownAsText:
    """A notebook shows its `repr` as a paragraph, which wraps."""

    def _repr_html_(self) -> str:
        return f"<p>{escape(repr(self))}</p>"


class BasePlan(ShownAsText):
    """A plan never changes. Its tables are handed out as copies, and `replace` makes a new plan."""

    kind: ClassVar[str]
    stamp: Stamp | None = None

    def __init__(
        self, reader: Reader, tables: Mapping[str, TableData | None], settings: TableData | None, name: str
    ) -> None:
        self.name = name
        self._settings = reader.settings(SETTINGS[self.kind], settings)
        self._rows = {title: reader.rows(table, tables[title]) for title, table in TABLES[self.kind].items()}
        self._derived: dict[Callable[..., Any], Any] = {}

    def table(self, name: str) -> pd.DataFrame:
        """A copy of the table of this name, with every column."""
        return as_frame(TABLES[self.kind][name], self._rows[name])

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Every table but the settings, with every column."""
        return {name: self.table(name) for name in self._rows}

    @property
    def settings(self) -> dict[str, Any]:
        """A copy of every setting, with the defaults filled in."""
        return dict(self._settings)

    @property
    def time_unit(self) -> str:
        """The unit of every time in the plan."""
        return self._settings["time_unit"]

    def replace(self, **changes: TableData | Setting) -> Self:
        """A new plan with some tables, settings or the name changed. This one stays as it is.

        >>> plan.replace(charges=plan.charges.assign(max_sojourn=80), waiting_weight=0.1)

        Args:
            **changes: Whole tables and single settings, by name. To change a column, give its table.

        Raises:
            TypeError: A name is not that of a table or a setting.
            PlanError: The new plan has faults.
        """
        arguments: dict[str, Any] = {**self.tables, "name": self.name, "settings": self.settings}
        for key, value in changes.items():
            if key not in arguments and key not in self._settings:
                hint = self._column_hint(key, value) or nearest(key, [*arguments, *self._settings])
                hint = hint or f" Those are: {', '.join([*self._rows, *self._settings])}."
                raise TypeError(f"'{key}' is not a table or a setting of this {self.kind} plan.{hint}")
            if key in self._rows:
                self._require_table(key, value)
            if key in arguments:
                arguments[key] = value
        if changed := {key: value for key, value in changes.items() if key in self._settings}:
            arguments["settings"] = {**arguments["settings"], **changed}
        return type(self)(**arguments).stamped(self.stamp)

    def _column_hint(self, column: str, value: object) -> str:
        """The calls that set a column of this name. A whole table is more likely meant for a table."""
        tables = [own.name for own in TABLES[self.kind].values() if column in own.column_names]
        if not tables or isinstance(value, pd.DataFrame):
            return ""
        calls = " or ".join(_assign_call(table, column, value) for table in tables)
        return f" It is a column, so change its table: {calls}"

    def _require_table(self, name: str, value: object) -> None:
        """Refuses one value or one column in place of a table."""
        key, *others = TABLES[self.kind][name].column_names
        if isinstance(value, pd.Series) and value.name in others:
            call = _assign_call(name, value.name, value)
        elif isinstance(value, dict) and value and key not in value and value.keys() <= set(others):
            call = _assign_call(name, *next(iter(value.items())))
        elif isinstance(value, str | Real):
            call = _assign_call(name, others[-1], ...)
        else:
            return
        message = f"this must be a whole table. To change a column, write: {call}"
        raise PlanError([Problem(name, None, None, message)])

    def stamped(self, stamp: Stamp | None) -> Self:
        """The same plan, marked as one student's."""
        if stamp == self.stamp:
            return self
        plan = copy(self)
        plan.stamp = stamp
        return plan

    def __eq__(self, other: object) -> bool:
        return isinstance(other, BasePlan) and (self._rows, self._settings) == (other._rows, other._settings)

    def __hash__(self) -> int:
        return hash(tuple(len(rows) for rows in self._rows.values()))

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_derived": {}}

    def _limit(self, reader: Reader, table: str, most: int) -> None:
        if len(rows := self._rows[table]) > most:
            reader.fault(Row(rows[0].source), None, f"{len(rows):,} rows are above the limit of {most:,}.")
            reader.finish()


def _assign_call(table: str, column: str, value: object) -> str:
    shown = repr(value) if isinstance(value, str | int | float | None) else "..."
    return f"plan.replace({table}=plan.{table}.assign({column}={shown}))"


def table_property(name: str) -> pd.DataFrame:
    return cast(pd.DataFrame, property(lambda plan: plan.table(name), doc=f"A copy of the {name} table."))


P = TypeVar("P", bound=BasePlan)
T = TypeVar("T")


def once_per_plan(derive: Callable[[P], T]) -> Callable[[P], T]:
    """Keeps a function's answer for as long as the plan lives."""

    @wraps(derive)
    def remembered(plan: P) -> T:
        if derive not in plan._derived:
            plan._derived[derive] = derive(plan)
        return plan._derived[derive]

    return remembered


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
