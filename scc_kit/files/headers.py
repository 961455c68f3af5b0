"""Knows a column by its header: its own name, that name with a unit, or a planner's word for it."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from scc_kit.core.cells import as_name, is_blank
from scc_kit.core.clock import SECONDS_IN
from scc_kit.core.schema import Field, Table
from scc_kit.files.grid import key
from scc_kit.files.values import is_time_unit

_HEAT = "heat, job"
_GRADE = "grade, steel grade, recipe"
_SEQUENCE = "sequence, casting sequence, cast sequence, seq"
_SETUP = "setup time, changeover, changeover time, turnaround, turnaround time"
_UNIT = "unit, equipment"
# The likelier word comes first. A word that could mean something else, such as 'due date', is left out.
_OTHER_WORDS = {
    "machines.machine": _UNIT,
    "machines.stage": "process, machine type, type",
    "machines.available": "available from, available at, free from, free at, ready at, earliest start",
    "routes.route": f"{_GRADE}, charge, {_HEAT}",
    "routes.step": "operation, op, sequence, seq",
    "routes.stage": "process",
    "routes.time": "processing time, process time, standard time, duration",
    "routes.min_time": "minimum time, min duration, minimum duration, shortest time",
    "routes.max_time": "maximum time, max duration, maximum duration, longest time",
    "charges.charge": _HEAT,
    "charges.cast": _SEQUENCE,
    "charges.route": _GRADE,
    "charges.due": "due time, due at, due by",
    "charges.deadline": "deadline time, latest end, latest finish",
    "charges.max_sojourn": "maximum sojourn, max sojourn time, sojourn limit",
    "charges.release": "release time, earliest start, earliest start time, not before, ready at, ready time",
    "casts.cast": _SEQUENCE,
    "casts.caster": "machine, ccm",
    "casts.setup": _SETUP,
    "setups.from": "from cast, from sequence, from order",
    "setups.to": "to cast, to sequence, to order",
    "setups.time": f"setup, {_SETUP}, duration",
    "transport.from": "from stage, from machine, origin",
    "transport.to": "to stage, to machine, destination",
    "transport.time": "transport, transport time, travel time, transfer time, duration",
    "downtime.machine": _UNIT,
    "downtime.start": "start time, from, begin",
    "downtime.end": "end time, to, until, finish",
    "orders.order": "job",
    "orders.electrolysis_time": "electrolysis",
    "orders.casting_time": "casting",
    "settings.setting": "parameter, key",
    "schedule.charge": "heat, order",
}
_NUMBERED = ("", "no", "nr", "number", "id", "name", "code")  # as in 'Heat no.'
_WEIGHT_UNITS = ("t", "kg", "ton", "tons", "tonne", "tonnes")
_NO_UNIT = ("", "text", "name", "id", "no", "nr", "number", "yesno", "yn", "optional", "required", "na")
_BRACKETED = re.compile(r"(.*?) ?[(\[](.*)[)\]]\W*")
_SEPARATOR = re.compile(r"[ _,/]+")


class Title(NamedTuple):
    """A header as it was typed, and the column that it stands for, if any."""

    text: str
    field: Field | None = None
    unit: str | None = None

    @property
    def name(self) -> str:
        return self.field.name if self.field else self.text


@cache
def other_words(table: str, field: Field) -> tuple[str, ...]:
    """The keys of the headers that stand for a column, its own name first."""
    words = [field.name, *filter(None, _OTHER_WORDS.get(f"{table}.{field.name}", "").split(", "))]
    endings = _NUMBERED if field.kind in ("name", "whole") else ("",)
    return tuple(key(word) + ending for word in words for ending in endings)


def header_words(table: Table) -> list[str]:
    return [word for field in table.columns for word in other_words(table.name, field)]


def read_titles(cells: Sequence[object], table: Table) -> list[Title]:
    """A column's own name always counts. Any other header counts only where that name is not there."""
    fields = {key(field.name): field for field in table.columns}
    texts = ["" if is_blank(cell) else as_name(cell) for cell in cells]
    titles = [Title(text, fields.get(key(text))) for text in texts]
    for field in table.columns:
        if all(title.field is not field for title in titles):
            words = other_words(table.name, field)
            found = [
                (words.index(word), at, unit)
                for at, title in enumerate(titles)
                if title.text and not title.field
                for word, unit in readings(title.text, field.kind)
                if word in words
            ]
            if found:
                _, at, unit = min(found, key=lambda match: match[:2])
                titles[at] = Title(texts[at], field, unit)
    return titles


def readings(text: str, kind: str) -> Iterator[tuple[str, str | None]]:
    """The keys that a header may have, each with the unit that is then left over."""
    text = text.lower()
    yield key(text), None
    if bracketed := _BRACKETED.fullmatch(text):
        if (unit := unit_in(bracketed[2], kind)) or says_nothing(bracketed[2]):
            yield key(bracketed[1]), unit
    elif key(text) != "timemin":  # more likely min_time than minutes
        for gap in _SEPARATOR.finditer(text):
            if (unit := unit_in(text[gap.end() :], kind)) not in (None, "date"):
                yield key(text[: gap.start()]), unit
    if kind == "time" and len(text) > len("min") and text in SECONDS_IN:
        yield "time", text


def unit_in(cell: object, kind: str) -> str | None:
    """The unit that the text states for a column of this kind, as 'in min.' and '[min]' do."""
    text = re.sub(r"^in[ _]", "", as_name(cell).lower().strip("()[]. "))
    fits = is_time_unit(text) if kind in ("time", "date") else kind == "number" and text in _WEIGHT_UNITS
    return text if fits else None


def says_nothing(cell: object) -> bool:
    """Whether the text only fills the place of a unit, as a dash does."""
    return is_blank(cell) or key(cell) in _NO_UNIT
