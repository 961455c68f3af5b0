"""The tables, columns and settings of the plan format, as data."""

from dataclasses import dataclass
from typing import Literal, TypeVar

FORMAT_VERSION = 2  # the highest that the kit reads. A plan without `start` and `release` is in format 1.
MAX_CHARGES = 5_000
MAX_MACHINES = 500
MAX_NAME = 200  # characters
MAX_NUMBER = 1e7  # beyond this, double precision no longer resolves the checker's tolerance


@dataclass(frozen=True)
class Field:
    """A column or a setting. A `time` is a number that a file may also spell as 0:35.

    A `moment` is a time since time 0, which a plan with `start` may give as a date or a clock time.
    """

    name: str
    kind: Literal["name", "flag", "time", "number", "whole", "date"]
    meaning: str
    required: bool = False
    default: str | float | None = None
    choices: tuple[str, ...] = ()
    moment: bool = False


@dataclass(frozen=True)
class Table:
    name: str
    columns: tuple[Field, ...]
    required: bool = False

    @property
    def column_names(self) -> list[str]:
        return [field.name for field in self.columns]


Named = TypeVar("Named", Field, Table)


def _by_name(*items: Named) -> dict[str, Named]:
    return {item.name: item for item in items}


def _pair_table(name: str, first: str, second: str, time: str) -> Table:
    ends = (Field("from", "name", first, True), Field("to", "name", second, True))
    return Table(name, (*ends, Field("time", "time", time, True)))


_MACHINES = (
    Field("machine", "name", "The machine's name.", True),
    Field("stage", "name", "Machines of one stage do the same kind of work.", True),
    Field(
        "available", "time", "The earliest start on this machine. Blank is time 0.", default=0.0, moment=True
    ),
    Field("line", "name", "Machines on one line serve one charge at a time between them."),
    Field("blocking", "flag", "yes: a finished charge keeps the machine until it leaves.", default=False),
)
_ROUTES = (
    Field("route", "name", "The route's name, such as a steel grade.", True),
    Field("step", "whole", "Steps run in rising order. Rows with the same step are alternatives.", True),
    Field("stage", "name", "Any machine of this stage can do the step."),
    Field("machine", "name", "This machine can do the step. It wins over a row for its stage."),
    Field("time", "time", "The standard processing time.", True),
    Field("min_time", "time", "The shortest allowed time. Blank is the standard time."),
    Field("max_time", "time", "The longest allowed time. Blank is the standard time."),
    Field("resource", "name", "A shared supply, such as oxygen, that serves one step at a time."),
    Field("same_machine", "flag", "yes: the step stays on the previous step's machine.", default=False),
    Field("transfer", "flag", "yes: a crane move, left out between steps on one line.", default=False),
)
_CHARGES = (
    Field("charge", "name", "The charge's name. Row order within a cast is the casting order.", True),
    Field("cast", "name", "The cast it belongs to. Blank makes it a plain flow-shop job."),
    Field("route", "name", "The route it follows. Blank is the charge's own name."),
    Field(
        "due", "time", "When its last step should end. Missing it costs earliness or tardiness.", moment=True
    ),
    Field("deadline", "time", "When its last step must have ended.", moment=True),
    Field("max_sojourn", "time", "The longest time from the end of its first stage to its last step."),
    Field("release", "time", "The earliest start of its first step. Blank is time 0.", moment=True),
)
_CASTS = (
    Field("cast", "name", "The cast's name. Casts on one caster run in row order.", True),
    Field("caster", "name", "The machine that casts it. Blank lets the kit choose."),
    Field("setup", "time", "The least gap before this cast when it follows another.", default=0.0),
)
_DOWNTIME = (
    Field("machine", "name", "The machine under maintenance.", True),
    Field("start", "time", "When the maintenance starts.", True, moment=True),
    Field("end", "time", "When the machine is back.", True, moment=True),
)
_ORDERS = (
    Field("order", "name", "The order's name.", True),
    Field("electrolysis_time", "time", "Its time in a cell.", True),
    Field("casting_time", "time", "What it adds to the time of its batch.", True),
    Field("weight", "number", "What it adds to the weight of its batch.", default=0.0),
)

TABLES: dict[str, dict[str, Table]] = {
    "steel": _by_name(
        Table("machines", _MACHINES, True),
        Table("routes", _ROUTES, True),
        Table("charges", _CHARGES, True),
        Table("casts", _CASTS),
        _pair_table("setups", "A cast.", "The cast that directly follows it.", "Overrides the cast's setup."),
        _pair_table("transport", "A machine or stage.", "A machine or stage.", "The travel time."),
        Table("downtime", _DOWNTIME),
    ),
    "aluminium": _by_name(
        Table("orders", _ORDERS, True),
        _pair_table("setups", "An order.", "The next order in the same cell.", "The gap between them."),
    ),
}

TERMS = ("makespan", "waiting", "deviation", "earliness", "tardiness")

_FORMAT = Field("format", "whole", "The version of the plan format.", default=1)
_TIME_UNIT = Field("time_unit", "name", "The unit of every time in the plan.", default="minutes")
_START = Field(
    "start", "date", "The moment of time 0, as in 2027-03-01 22:00 or 22:00. It allows clock times."
)

SETTINGS: dict[str, dict[str, Field]] = {
    "steel": _by_name(
        _FORMAT,
        Field("kind", "name", "The kind of plant.", default="steel", choices=("steel",)),
        _TIME_UNIT,
        _START,
        Field(
            "cast_order",
            "name",
            "fixed: casts on a caster run in row order. free: the kit chooses.",
            default="fixed",
            choices=("fixed", "free"),
        ),
        Field("makespan_weight", "number", "The cost of a unit of time until the latest end.", default=1.0),
        Field("waiting_weight", "number", "The cost of a unit of waiting between steps.", default=0.0),
        Field("deviation_weight", "number", "The cost of a unit away from a standard time.", default=0.0),
        Field("earliness_weight", "number", "The cost of ending a unit before a due time.", default=0.0),
        Field("tardiness_weight", "number", "The cost of ending a unit after a due time.", default=0.0),
    ),
    "aluminium": _by_name(
        _FORMAT,
        Field("kind", "name", "The kind of plant.", default="aluminium", choices=("aluminium",)),
        _TIME_UNIT,
        _START,
        Field("cells", "whole", "The number of electrolysis cells.", True),
        Field("casters", "whole", "The number of casters.", True),
        Field("batch_size", "whole", "The number of orders in a batch.", True),
        Field("max_batch_weight", "number", "The heaviest allowed batch. Blank is no limit."),
    ),
}

SETTINGS_TABLE = Table(
    "settings",
    (Field("setting", "name", "The setting's name.", True), Field("value", "name", "Its value.", True)),
)

SCHEDULE_TABLE = Table(
    "schedule",
    (
        Field("charge", "name", "The charge, or the aluminium order.", True),
        Field("cast", "name", "Its cast, or its aluminium batch."),
        Field("step", "whole", "The step's number in the route.", True),
        Field("stage", "name", "The machine's stage."),
        Field("machine", "name", "The machine that does the step.", True),
        Field("start", "time", "When processing starts.", True, moment=True),
        Field("end", "time", "When processing ends, without any wait.", True, moment=True),
    ),
)
SCHEDULE_COLUMNS = SCHEDULE_TABLE.column_names
CLOCK_COLUMNS = {"start": "start_at", "end": "end_at"}  # a saved schedule has both, if its plan has `start`
SAVED_SCHEDULE_TABLE = Table(
    "schedule",
    (
        *SCHEDULE_TABLE.columns,
        Field("start_at", "date", "start, on the clock. If you change only one of the two, clear the other."),
        Field("end_at", "date", "end, on the clock. If you change only one of the two, clear the other."),
    ),
)
