"""Lists what a file holds but the plan does not use, and what the plan uses but the file hides."""

import re
from collections.abc import Collection, Sequence

import pandas as pd

from scc_kit.core.cells import Row, as_name, did_you_mean, is_blank, warn
from scc_kit.core.schema import Table
from scc_kit.files.grid import Grid, NumberedRow, key
from scc_kit.files.headers import Title, other_words, readings
from scc_kit.files.notices import listed, quoted

_REMARKS = "note notes comment comments remark remarks meaning"
CANCELLED = re.compile(r"\b(cancell?ed|deleted|postponed|storniert|annulée?)\b", re.IGNORECASE)
_EARLIEST = "earliest|release[d]?|ready|not before|available|availability|arrival"
_CHANGEOVER = "change ?over|set ?up|turnaround|tundish change"
_POSITION = "position|pos|sequence|seq|rank|(cast|casting|run|running|sort) order|in (the )?cast"
_CASTER = "caster|ccm|strand"
_STOP = "maintenance|downtime|down|outage|repair|stop|break"
_LIMIT = "wait|waiting|hold|holding|sojourn"
# For a table, the words of a header that plainly mean a rule, and where the format keeps that rule.
_RULES = (
    ("charges", _EARLIEST, "An earliest start goes in the column release, as a time."),
    ("charges", _CHANGEOVER, "A changeover goes in the column setup of casts, or in the table setups."),
    ("charges", _POSITION, "The column cast gives a charge's cast, and the order of the rows its position."),
    ("charges", _CASTER, "A cast's caster belongs in the column caster of casts."),
    ("charges", "due|delivery|required by|needed by", "A due time goes in the column 'due'."),
    ("charges", "latest|deadline", "A latest end goes in the column deadline."),
    ("charges", _LIMIT, "A limit on the time between melting and casting goes in the column max_sojourn."),
    ("charges", "start|begin|end|finish", "The kit chooses the times, within release and deadline."),
    ("charges", "machine|furnace|converter|duration|time", "Machines and times belong in routes."),
    ("charges orders", "count|copies|heats|repeats?", "Each row is scheduled once."),
    (
        "charges casts orders",
        "priority|urgent|rush|after|before|predecessor",
        "It does not affect the order.",
    ),
    ("casts", _CHANGEOVER, "A changeover goes in the column setup, as a time."),
    ("casts", f"{_POSITION}|order", "Casts on one caster run in the order of their rows."),
    ("casts", f"{_EARLIEST}|start|due|deadline|latest|end", "Give its charges a release, due or deadline."),
    ("machines routes", _CHANGEOVER, "Only casts have a changeover: the column setup of casts."),
    ("machines", _STOP, "A machine's stops go in the table downtime."),
    ("machines", f"{_EARLIEST}|start", "A machine's earliest start goes in the column available."),
    (
        "machines",
        "capacity|count|quantity|units",
        "Each row is one machine, which takes one charge at a time.",
    ),
    ("machines", "time|duration|speed", "Processing times belong in routes."),
    ("routes", "transport|travel", "Travel times go in the table transport."),
    ("routes", _LIMIT, "The only limit on waiting is the column max_sojourn of charges."),
    ("routes", "optional|skip", "Every step is done. To skip one, leave out its row."),
    ("downtime", "repeats?|every|daily|weekly", "Each row is one stop."),
    ("orders", f"{_EARLIEST}|due|deadline|latest", "An aluminium plan has no earliest, due or latest times."),
    ("orders", _CHANGEOVER, "A changeover goes in the table setups."),
    ("orders", f"{_POSITION}|{_CASTER}|cell|batch", "The kit chooses the cells, the batches and the order."),
    (
        "",
        "status|state|cancell?ed|active|enabled|included?|done|in service",
        "Every row counts, whatever it says.",
    ),
)
_CARRIED = ("charges", "orders")  # the tables whose other columns stay with the plan


def is_remark(header: str) -> bool:
    return key(header) in _REMARKS.split()


def warn_of_columns(frame: pd.DataFrame, table: Table) -> None:
    """One warning for each unused column that seems to mean a rule, and one for all the others."""
    frame.attrs["listed"] = True
    whole = Row(frame.attrs["source"])
    others = []
    for header, cells in frame.items():
        if header in table.column_names or all(map(is_blank, cells)):
            continue
        if is_remark(header):
            cancelled = [(row, [cell]) for row, cell in cells.items() if CANCELLED.search(str(cell))]
            warn_of_rows(whole.source, cancelled, "still used, whatever a remark says.")
            continue
        if advice := frame.attrs.get("advice", {}).get(header) or _advice(header, table, frame.columns):
            warn(whole, header, f"this column is not used. {advice}")
        else:
            others.append(header)
    if others:
        subject = f"the columns {quoted(others, 100)} are" if others[1:] else f"the column '{others[0]}' is"
        rest = " for scheduling, only carried into the saved lists" if table.name in _CARRIED else ""
        warn(whole, None, f"{subject} not used{rest}.")


def _advice(header: str, table: Table, present: Collection[str]) -> str:
    words = " ".join(re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header).lower()))
    for tables, pattern, advice in _RULES:
        if (not tables or table.name in tables.split()) and re.search(rf"\b({pattern})\b", words):
            return advice
    for field in table.columns:
        meant = any(word in other_words(table.name, field) for word, _ in readings(header, field.kind))
        if meant and field.name in present and table.name not in _CARRIED:
            return f"The column {field.name} is read in its place."
    return did_you_mean(header, [name for name in table.column_names if name not in present]).strip()


def warn_of_marks(grid: Grid, header_row: int, body: list[NumberedRow], titles: Sequence[Title]) -> None:
    """A filter or a line through a row may be meant to take it out, or only to tidy the view."""
    marks = grid.marks
    used = {place: title.text for place, title in enumerate(titles) if title.field}
    if marks.hidden and body:
        warn(Row(grid.source), None, "this sheet is hidden, but is still used. Delete it to leave it out.")
        return
    hidden = [row for row in body if row[0] in marks.hidden_rows]
    warn_of_rows(
        grid.source, hidden, "hidden or filtered out, but still used. Only deleting leaves a row out."
    )
    numbers = {number for number, place in marks.struck if place in used}
    struck = [row for row in body if row[0] in numbers]
    warn_of_rows(grid.source, struck, "struck through, but still used. Only deleting leaves a value out.")
    for place, text in used.items():
        if place in marks.hidden_columns or (header_row, place) in marks.struck:
            how = "hidden" if place in marks.hidden_columns else "struck through"
            if any(not is_blank(cell) for _, cells in body for cell in cells[place : place + 1]):
                warn(Row(grid.source), text or None, f"this column is {how}, but is still used.")


def warn_of_rows(source: str, rows: Sequence[NumberedRow], state: str) -> None:
    """One warning that names rows by their numbers and their first cells."""
    firsts = [as_name(next(cell for cell in cells if not is_blank(cell))) for _, cells in rows]
    if len(rows) == 1:
        warn(Row(source, rows[0][0]), None, f"this row ('{firsts[0]}') is {state}")
    elif rows:
        warn(Row(source), None, f"rows {listed(row[0] for row in rows)} ({quoted(firsts)}) are {state}")
