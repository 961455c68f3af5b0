"""Reads a class from a plain list, or from a table such as Moodle and Canvas export."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from scc_kit.core.cells import Row, Unreadable, as_name, is_blank, warn
from scc_kit.course.marking.students import Student, folded, given_first
from scc_kit.files import text
from scc_kit.files.encoding import decode
from scc_kit.files.grid import HEADER_ROWS, Grid, find_header, key, refusal

# Headers as `key` spells them. Ids that last longest come first.
_FULL = ["fullname", "studentname", "student", "name", "vollständigername", "nomcomplet", "nombrecompleto"]
_GIVEN = ["firstname", "givenname", "givennames", "forename", "vorname", "prénom", "nombre", "nome"]
_FAMILY = ["lastname", "surname", "familyname", "nachname", "nom", "nomdefamille", "apellidos", "cognome"]
_IDS = [
    *("sisuserid", "idnumber", "studentid", "studentnumber", "matrikelnummer", "idnummer", "id", "userid"),
    *("sisloginid", "loginid", "login", "username", "emailaddress", "email", "emailadresse"),
    *("adressedecourriel", "direccióndecorreo", "identifier", "identifiant", "identificador"),
]
_HEADERS = [*_FULL, *_GIVEN, *_FAMILY, *_IDS]
_CANVAS_KEEPS = ("section", "integrationid", "rootaccount")
_NOT_STUDENTS = ("pointspossible", "teststudent", "studenttest")
_TOTALS = ("total", "sum", "average", "count")
_PARTICIPANT = re.compile(r"(?:Participant|Teilnehmer)\D*(\d+)")
_SEPARATORS = ' \t,;"'


def read_roster(path: Path) -> list[str]:
    """For each student, the text that their personal plan is drawn from."""
    return [student.key for student in read_students(path)]


def read_students(path: str | Path) -> list[Student]:
    path = Path(path)
    data = text.read_bytes(path)
    if text.is_workbook(data):
        grid = _sheet(path.name, data)
        lines = [" ".join(cells).strip() for _, cells in grid.rows]
    else:
        content = decode({path.name: data})[path.name].rstrip("\x1a")
        grid = text.read_grid(path.name, content, _HEADERS)
        lines = [as_name(line).strip('"') for line in content.splitlines() if line.strip(_SEPARATORS)]
        if grid.problem and any(key(word) in _HEADERS for word in re.split("[,;\t]", lines[0])):
            raise refusal(path.name, grid.problem.message, grid.problem.row)  # type: ignore[arg-type]
    at = _header_at(grid, lines)
    students = _listed(path.name, lines) if at is None else _tabled(grid, at)
    if not students:
        raise refusal(path.name, "this roster has no students.")
    return students


def _sheet(name: str, data: bytes) -> Grid:
    from scc_kit.files.workbook import Workbook

    workbook = Workbook(name, data)
    grids = [grid for grid in map(workbook.grid, workbook.sheets) if grid.rows] or [Grid(name, [])]
    rows = max(grids, key=lambda grid: find_header(grid.rows, _HEADERS)[1]).rows
    return Grid(name, [(number, [_text(cell) for cell in cells]) for number, cells in rows])


def _text(cell: object) -> str:
    return "" if is_blank(cell) or isinstance(cell, Unreadable) else as_name(cell)


def _header_at(grid: Grid, lines: list[str]) -> int | None:
    at, found = find_header(grid.rows, _HEADERS)
    if found != 1:
        return at if found else None
    # 'Student, A' in a plain list is a surname and a given name.
    return None if at >= len(lines) or re.fullmatch(r"[^,;]+, [^,;]+", lines[at]) else at


def _listed(source: str, lines: list[str]) -> list[Student]:
    widths = {len(re.findall("[,;]", line)) for line in lines[:HEADER_ROWS]}
    has_id = [bool(re.search(r"[,;].*[\d@]|[\d@].*[,;]", line)) for line in lines]
    if len(lines) > 2 and 0 not in widths and not has_id[0] and all(has_id[1:]):
        raise refusal(source, f"'{lines[0]}' looks like a header. Call its columns name and id.", 1)
    return [Student.of(line) for line in lines if key(line) != "pointspossible"]


def _tabled(grid: Grid, at: int) -> list[Student]:
    (number, header), *rest = [(number, [*map(as_name, cells)]) for number, cells in grid.rows[at:]]
    if at:
        warn(Row(grid.source, number), None, "this row is the header, so the rows above it are not students.")
    body = [(number, cells) for number, cells in rest if cells != header]
    if sum(map(bool, header)) == 1:  # a plain list under a title, whose commas belong to its names
        return [Student.of(", ".join(filter(None, cells))) for _, cells in body]
    students = []
    for number, cells in body:
        if any(cells[len(header) :]):
            message = f"this row has {len(cells)} cells, but the header has {len(header)}."
            raise refusal(grid.source, f"{message} Put quotation marks around a name with a comma.", number)
        row = {title: cell for title, cell in zip(header, cells + [""] * len(header), strict=False) if title}
        ids = {title: _id(cell, grid.source, number) for title, cell in row.items() if key(title) in _IDS}
        student = _student(row | ids)
        if student and number == body[-1][0] and key(student.name) in _TOTALS:
            warn(Row(grid.source, number), None, f"'{student.name}' is not taken for a student.")
        elif student:
            students.append(student)
    return _with_namesakes_apart(students)


def _id(cell: str, source: str, number: int) -> str:
    """Undoes what a spreadsheet does to an id that it takes for a number."""
    if re.fullmatch(r"\d[.,]\d+[Ee]\+?\d+", cell):
        raise refusal(source, f"the id {cell} may have lost digits. Export the roster again.", number)
    if re.fullmatch(r"\d{1,3}([ ,.']\d{3})+", cell):
        return re.sub(r"\D", "", cell)
    return re.sub(r"^(\d+)[.,]00?$", r"\1", cell)


def _student(row: dict[str, str]) -> Student | None:
    cells = {key(title): cell for title, cell in row.items()}

    def first(headers: Sequence[str]) -> str:
        return next((cells[header] for header in headers if cells.get(header)), "")

    given, family = first(_GIVEN), first(_FAMILY)
    if family and not given:  # the columns Name and Surname
        given = cells.get("name", "")
    elif given and not family:  # the columns Vorname and Name
        family = cells.get("name", "")
    name = f"{given} {family}" if given and family else first(_FULL) or given or family
    ids = [cells[header] for header in _IDS if folded(cells.get(header, ""))]
    is_canvas = {"student", "id"} <= cells.keys() and bool(cells.keys() & {"sisloginid", "section"})
    is_stand_in = key(name) in _NOT_STUDENTS and (not ids or is_canvas and not cells.get("sisuserid"))
    if is_stand_in or not (folded(name) or ids):
        return None
    platform, platform_id = ("Canvas", cells["id"]) if is_canvas else ("", "")
    for at, own in enumerate(ids):
        if participant := _PARTICIPANT.fullmatch(own):
            platform, platform_id = "Moodle", participant[1]
            ids[at] = participant[1]
    kept = [title for title in row if platform == "Moodle" or key(title) in (*_HEADERS, *_CANVAS_KEEPS)]
    return Student(
        name=name or ids[0],
        key=given_first(name) or ids[0],
        person=given_first(name),
        surname_first=f"{family} {given}" if given and family else name if "," in name else "",
        ids=tuple(ids),
        platform=platform,
        platform_id=platform_id,
        late=platform == "Moodle" and bool(re.search(r"\blate\b", cells.get("status", ""))),
        cells={title: row[title] for title in kept},
    )


def _with_namesakes_apart(students: list[Student]) -> list[Student]:
    count = Counter(folded(student.key) for student in students)
    return [
        replace(own, key=f"{own.key} {own.ids[0]}") if count[folded(own.key)] > 1 and own.ids else own
        for own in students
    ]
