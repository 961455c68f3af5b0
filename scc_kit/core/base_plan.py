"""What steel and aluminium plans share: immutable tables that are easy to vary."""

from collections.abc import Callable, Collection, Mapping
from copy import copy
from datetime import date, datetime, time, timedelta
from functools import wraps
from html import escape
from numbers import Real
from typing import Any, ClassVar, NamedTuple, Self, TypeVar, cast

import pandas as pd

from scc_kit.core.cells import Reader, Row, Setting, TableData, Unreadable, as_frame, is_blank
from scc_kit.core.clock import NO_START, Clock, as_text
from scc_kit.core.errors import PlanError, Problem, nearest
from scc_kit.core.placing import place_plan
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
    work: ClassVar[str]  # the table of what is scheduled
    stamp: Stamp | None = None
    warnings: tuple[str, ...] = ()  # what `load` said of the plan's file

    def __init__(
        self, reader: Reader, tables: Mapping[str, TableData | None], settings: TableData | None, name: str
    ) -> None:
        self.name = name
        self._settings = reader.settings(SETTINGS[self.kind], settings)
        self._rows = {title: reader.rows(table, tables[title]) for title, table in TABLES[self.kind].items()}
        self._derived: dict[Callable[..., Any], Any] = {}
        self._own = self._own_cells(tables[self.work])
        clock = place_plan(reader, self._rows, self.start, self.time_unit or "minutes")
        has_release = any(row.get("release") is not None for row in self._rows[self.work])
        self._settings |= {"start": clock.start, "format": 2 if clock.start is not None or has_release else 1}
        self._typed = {
            self._place(title, row, column): cell
            for title, rows in self._rows.items()
            for row in rows
            for column, cell in row.typed.items()
        }

    def _place(self, table: str, row: Row, column: str) -> tuple[object, ...]:
        """Names a moment, so that it is known again in a later plan for as long as its value stays."""
        return table, row[TABLES[self.kind][table].columns[0].name], column, row[column]

    def _own_cells(self, data: TableData | None) -> dict[str, dict[str, object]]:
        """The filled cells of the user's own columns, by column and by the name of their row."""
        table = TABLES[self.kind][self.work]
        frame = data if isinstance(data, pd.DataFrame) else pd.DataFrame(data)
        names = [row[table.columns[0].name] for row in self._rows[self.work]]
        own: dict[str, dict[str, object]] = {}
        for title, cells in frame.items() if names else ():
            if title not in table.column_names:
                while str(title) in own:
                    title = f"{title} again"
                pairs = zip(names, cells.tolist(), strict=True)
                own[str(title)] = {name: _plain_cell(cell) for name, cell in pairs if not is_blank(cell)}
        return own

    @property
    def own_columns(self) -> pd.DataFrame:
        """The other columns of the charges or orders, such as tonnes, by name. They are only passed on."""
        key = TABLES[self.kind][self.work].columns[0].name
        names = pd.Index([row[key] for row in self._rows[self.work]], name=key)
        columns = {title: [cells.get(name) for name in names] for title, cells in self._own.items()}
        filled = {title: cells for title, cells in columns.items() if any(c is not None for c in cells)}
        return pd.DataFrame(filled, index=names, dtype=object)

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

    @property
    def start(self) -> datetime | time | None:
        """The moment of time 0: a date and time, only a clock time, or None."""
        return self._settings["start"]

    @property
    def clock(self) -> Clock:
        """Turns the plan's times into clock times, and back."""
        return Clock(self.start, self.time_unit)

    def replace(self, **changes: TableData | Setting) -> Self:
        """A new plan with some tables, settings or the name changed. This one stays as it is.

        >>> plan.replace(charges=plan.charges.assign(max_sojourn=80), waiting_weight=0.1)

        A new `start` acts as if it were typed into the plan's file. A moment that was given as a date or a
        clock time is read again, and so stays on the wall clock. One that was given as a number stays an
        offset, and so moves with `start`. With `start=None`, every moment keeps its offset.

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
        return self._remade(arguments, changes.keys())

    def _remade(self, arguments: dict[str, Any], changed: Collection[str]) -> Self:
        """The plan of these arguments, with all that this one knows beside its tables."""
        start, time_unit = (_given(arguments["settings"], name) for name in ("start", "time_unit"))
        is_retimed = (str(start), time_unit) != (str(self.start), self.time_unit)
        if is_retimed and not is_blank(start):
            arguments |= {title: self._as_typed(title) for title in self._rows if title not in changed}
        plan = type(self)(**arguments)
        plan._own = self._own | plan._own
        plan._typed = plan._typed if is_retimed else self._typed | plan._typed
        outdated = [name for name in changed if name.endswith("_weight")]
        outdated += [NO_START] if plan.start is not None else []
        plan.warnings = tuple(own for own in self.warnings if not any(words in own for words in outdated))
        return plan.stamped(self.stamp)

    def _as_typed(self, title: str) -> pd.DataFrame:
        """A table with its moments as they were given."""
        frame = self.table(title)
        for column in (field.name for field in TABLES[self.kind][title].columns if field.moment):
            cells = [
                self._typed.get(self._place(title, row, column), row[column]) for row in self._rows[title]
            ]
            frame[column] = pd.Series(cells, dtype=object)
        return frame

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
            call = _assign_call(name, [column for column in others if column != "release"][-1], ...)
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

    def _since(self) -> str:
        """The end of a plan's one-line description."""
        return "" if self.start is None else f", from {as_text(self.start)}"

    def _limit(self, reader: Reader, table: str, most: int) -> None:
        if len(rows := self._rows[table]) > most:
            reader.fault(Row(rows[0].source), None, f"{len(rows):,} rows are above the limit of {most:,}.")
            reader.finish()


def _given(settings: TableData | None, name: str) -> object:
    """A setting's value in a mapping or a (setting, value) table."""
    if isinstance(settings, Mapping):
        return settings.get(name)
    rows = pd.DataFrame(settings).to_dict("records")
    return next((row.get("value") for row in rows if row.get("setting") == name), None)


def _plain_cell(cell: object) -> object:
    """A cell of the user's own, as something that any file can hold."""
    if isinstance(cell, Unreadable):
        return cell.shown
    if isinstance(cell, datetime | time):
        return cell if cell.tzinfo is None else str(cell)
    return cell if isinstance(cell, str | Real | date | timedelta) else str(cell)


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
