"""Rosters, and whose file is whose."""

import unicodedata
import zipfile

import pandas as pd
import pytest

from scc_kit import PlanError, PlanWarning
from scc_kit.course.marking import read_roster
from scc_kit.course.marking.roster import read_students
from scc_kit.course.marking.submissions import Wanted, collected

ANY_CSV = Wanted((".csv",), lambda _: False, lambda path: path.read_text("utf-8"))
BOTH = ["Äb Cd", "Ef Gh"]


@pytest.fixture
def roster(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "roster.csv").write_bytes(text.encode(encoding))
        return tmp_path / "roster.csv"

    return write


@pytest.mark.parametrize(
    "text, keys",
    [
        ("Äb Cd\r\n\r\nEf Gh\r\n", BOTH),
        ('Cd, Äb\n"Gh, Ef"\n', ["Cd, Äb", "Gh, Ef"]),
        ("Student, A\nStudent, B\n", ["Student, A", "Student, B"]),
        ("Äb Cd,101\nEf Gh,102\n", ["Äb Cd,101", "Ef Gh,102"]),
        ("Name\nÄb Cd\nEf Gh\n", BOTH),
        ("name, id\nÄb Cd, 101\nEf Gh, 102\n", BOTH),
        ("First name,Last name,ID number,Email address\nÄb,Cd,,a@example.org\nEf,Gh,2,\n", BOTH),
        ("Vorname;Nachname;Matrikelnummer\nÄb;Cd;101\nEf;Gh;102\n", BOTH),
        ("Surname\tName\nCd\tÄb\nGh\tEf\n", BOTH),
        ('Student,ID,Section\n,,\n Points Possible,,\n"Cd, Äb",1,A\n"Gh, Ef",2,A\nTest Student,3,A\n', BOTH),
        ("Username,Group\nab1,A\nef2,B\n", ["ab1", "ef2"]),
        ("name,id\nAb,007\nab,008\n", ["Ab 007", "ab 008"]),
        ("name;id\nAb;101.0\nAb;20 231 002\n", ["Ab 101", "Ab 20231002"]),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_roster_gives_its_students_and_nothing_else(roster, text, keys, encoding):
    assert read_roster(roster(text, encoding)) == keys


def test_a_row_of_totals_is_no_student(roster):
    with pytest.warns(PlanWarning, match="'Total' is not taken for a student"):
        assert read_roster(roster("name,id\nAb,101\nTotal,1\n")) == ["Ab"]


def test_a_roster_may_be_a_workbook_with_a_title(tmp_path):
    table = pd.DataFrame({"Full name": BOTH, "Student ID": [101, 102]})
    with pd.ExcelWriter(tmp_path / "class.xlsx") as writer:
        table.to_excel(writer, index=False, startrow=2)
        writer.sheets["Sheet1"]["A1"] = "The class"
    with pytest.warns(PlanWarning, match="rows above it are not students"):
        students = read_students(tmp_path / "class.xlsx")
    assert [(own.key, own.ids) for own in students] == [("Äb Cd", ("101",)), ("Ef Gh", ("102",))]


@pytest.mark.parametrize(
    "text, cause",
    [
        ("", "no students"),
        ("name,id\n", "no students"),
        ("name,id\nCd, Ab,101\n", "3 cells, but the header has 2"),
        ('name,id\n"Ab,101\nEf,102\nIj,103\n', "quotation mark"),
        ("name,id\nAb,2.02E+07\n", "may have lost digits"),
        ("Nimi;Numero\nAb;101\nEf;102\n", "looks like a header"),
    ],
)
def test_a_roster_that_would_be_misread_is_refused(roster, text, cause):
    with pytest.raises(PlanError, match=cause):
        read_roster(roster(text))


def owners(tmp_path, students, files):
    """For each file its student's key, or else the first word of the flag. A file holds its own stamp."""
    for name, stamp in files.items():
        (tmp_path / "in" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "in" / name).write_text(stamp, "utf-8")
    with collected(tmp_path / "in", students, ANY_CSV) as found:
        by_file = {own.download.file: own for own in found if own.download}
    return [own.student.key if own.is_matched else own.flags[0].split()[0] for own in map(by_file.get, files)]


@pytest.mark.parametrize(
    "name",
    [
        "Äb Øcd.csv",
        unicodedata.normalize("NFD", "Äb Øcd.csv"),
        "ab_ocd.csv",
        "Aeb Oecd (1).csv",
        "Øcd, Äb - Copy.csv",
        "Äb-Øcd-schedule.csv",
        "work-s101.csv",
        "ab@example.org.csv",
        "ocdab_LATE_4102_99121_file.csv",
        "cdb_4102_99121_file.csv",
        "Ocd Ab_81230_assignsubmission_file/x.csv",
        "Äb Øcd_81230_assignsubmission_file_x.csv",
    ],
)
def test_a_student_is_found_under_any_usual_name(tmp_path, roster, name):
    students = read_students(roster("name,id,email\nÄb Øcd,s101,ab@example.org\nAb Ocde,s102,\n"))
    assert owners(tmp_path, students, {name: ""}) == ["Äb Øcd"]


@pytest.mark.parametrize(
    "text, files, expected",
    [
        ("name,id\nAb,101\nAb,102", {"Ab.csv": ""}, ["Ambiguous:"]),
        ("name,id\nAb,101\nAb,102", {"ab_102_9_x.csv": "", "Ab 101.csv": ""}, ["Ab 102", "Ab 101"]),
        ("name,id\nAb,101\nAb,102", {"Ab_8_assignsubmission_file/x.csv": "Ab 102"}, ["Ab 102"]),
        ("name,id\nAb,101\nCd,102", {"newname_101_9_x.csv": ""}, ["Ab"]),
        ("name,id\nAb,101\nCd,102", {"Cd_101_assignsubmission_file/x.csv": ""}, ["Ambiguous:"]),
        ("Ab Cd\nCd Ab", {"abcd_1_9_x.csv": "", "Ab Cd.csv": ""}, ["Ambiguous:", "Ab Cd"]),
        ("given name,surname\nAb,Cd\nCd,Ab", {"abcd_1_9_x.csv": ""}, ["Cd Ab"]),
        ("Ab Cd", {"cdab_1_8_x.csv": "", "cdab_2_9_x.csv": ""}, ["The", "The"]),
        ("Team 1", {"Team 2.csv": "", "Team 1 (2).csv": ""}, ["Not", "Team 1"]),
        ("s101", {"Ab_8_assignsubmission_file/s101.csv": ""}, ["s101"]),
        ("s101", {"s101.csv": "", "stranger.csv": "s101"}, ["s101", "Not"]),
    ],
)
def test_ids_decide_and_nothing_is_guessed(tmp_path, roster, text, files, expected):
    assert owners(tmp_path, read_students(roster(text)), files) == expected


def test_an_odd_archive_loses_no_file_and_writes_none_outside(tmp_path):
    with zipfile.ZipFile(tmp_path / "inner.zip", "w") as archive:
        archive.writestr("work/s.csv", "inner")
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        archive.writestr("../up.csv", "up")
        archive.writestr("back\\slash.csv", "slash")
        archive.writestr("XXb.csv", "accent")
        archive.writestr("spoilt.csv", "checksum")
        archive.write(tmp_path / "inner.zip", "nested.zip")
    data = (
        (tmp_path / "all.zip").read_bytes().replace(b"XXb", "Äb".encode()).replace(b"checksum", b"chucksum")
    )
    (tmp_path / "all.zip").write_bytes(data)
    with collected(tmp_path / "all.zip", None, ANY_CSV) as found:
        read = {own.student.name: own.download.problem or own.download.path.read_text() for own in found}
        assert len({own.download.path.parent for own in found if own.student.name in ("up", "Äb")}) == 1
    assert "cannot be unpacked" in read.pop("spoilt")
    assert read == {"up": "up", "back": "slash", "Äb": "accent", "nested": "inner"}
