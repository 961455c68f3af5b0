import codecs
import hashlib
import zipfile
from functools import cache
from pathlib import Path

import pandas as pd
import pytest

import scc_kit as scc
from scc_kit.cli import main
from scc_kit.core.base_plan import Stamp
from scc_kit.course.marking import mark, write_assignments
from scc_kit.course.personal import personal_plan


def solved(plan):
    return scc.solve(plan, "rga", generations=2, population=6)


@cache
def unstamped(student, course="Autumn"):
    """A valid schedule as release 1.0 would have saved it."""
    return solved(personal_plan(student, course)).schedule


def stamped(student, course="Autumn"):
    schedule = unstamped(student, course).copy()
    schedule.attrs["stamp"] = Stamp(student, course)
    return schedule


def test_a_personal_plan_never_changes():
    """Work that was set with one version of the kit is marked with another."""
    plan = personal_plan("s1234567", "autumn")
    parts = [
        plan.machines["available"],
        plan.routes["time"],
        plan.charges["route"],
        plan.charges["cast"],
        plan.setups["time"],
    ]
    assert (
        hashlib.sha256(str([part.tolist() for part in parts]).encode()).hexdigest()[:16] == "99e336a3d22bd91d"
    )


def test_a_plan_follows_the_student_and_not_the_spelling():
    assert personal_plan("Zoë Ng") == personal_plan("zoe_NG") != personal_plan("Zoe Ng", "spring")
    assert personal_plan(1234) == personal_plan("1234")
    assert personal_plan("王") != personal_plan("李")


def test_every_student_has_another_plan_with_a_schedule():
    plans = [personal_plan(student) for student in range(12)]
    assert len(set(plans)) == len(plans)
    assert all(solved(plan).status in ("feasible", "optimal") for plan in plans)


def test_two_students_with_one_file_name_are_refused(tmp_path):
    with pytest.raises(ValueError, match="would be the same student"):
        write_assignments(["a b", "A-B"], tmp_path)


def test_from_the_roster_to_the_marks(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    students = ["good one", "copier", "broken", "absent", "folder", "scan"]
    (tmp_path / "roster.txt").write_text("\n".join(students), "utf-16")
    options = ["--roster", "roster.txt", "--course", "autumn"]
    assert main(["assign", *options]) == 0
    result = solved(scc.load("plans/good-one.xlsx"))
    for name in ("Good_One.xlsx", "copier.csv", "=1+1.csv"):
        scc.save(result, f"in/{name}")
    scc.save(solved(scc.load("plans/folder.xlsx")), "in/folder/schedule.csv")
    (tmp_path / "in/broken.xlsx").write_bytes(b"PK\3\4 cut short")
    (tmp_path / "in/scan.pdf").write_bytes(b"%PDF")
    assert main(["mark", "in", *options]) == 0
    marks = pd.read_csv("marks.csv", index_col="student")
    assert set(marks.index[marks["valid"] == "yes"]) == {"good one", "folder"}
    assert marks.loc["good one", "objective"] == result.objective
    assert marks.loc["good one", "gap"] == pytest.approx(
        1 - scc.lower_bound(personal_plan("good one", "autumn")) / result.objective, abs=1e-4
    )
    assert marks["objective"].count() == 2
    remarks = {"copier": "First violation", "broken": "damaged", "absent": "No submission", "scan": ".xlsx"}
    for student, remark in (remarks | {"'=1+1": "Not on the roster"}).items():
        assert remark in marks.loc[student, "remark"]


def test_one_plan_for_everyone_beside_the_best_found(tmp_path):
    plan = scc.load("dedicated-small")
    for name in ("a.csv", "a.xlsx"):
        scc.save(solved(plan), tmp_path / name)
    marks = mark(tmp_path, plan, solve_seconds=0.2)
    assert marks["valid"].all() and marks["remark"].str.contains("several files").all()
    assert (marks["best_found"] >= 358).all()


@pytest.mark.parametrize("name", ["s.csv", "s.xlsx"])
@pytest.mark.filterwarnings("error", "ignore:.*no charge follows")
def test_the_stamp_goes_from_the_workbook_to_the_saved_schedule(kit, name):
    kit("assign", "007", "--course", "2027-03")
    assert scc.load("plans/007.xlsx") == personal_plan("007", "2027-03")
    kit(
        "solve",
        "plans/007.xlsx",
        "--method=rga",
        "--parameter=generations=1",
        "--set=waiting_weight=0",
        "--out",
        name,
    )
    assert scc.load_schedule(name).attrs["stamp"] == ("007", "2027-03")
    scc.save(scc.load_schedule(name), "again.csv")
    assert scc.load_schedule("again.csv").attrs["stamp"] == ("007", "2027-03")
    scc.save(unstamped("Ab Cd"), "plain.csv")
    assert "student" not in pd.read_csv("plain.csv")


def test_a_late_enrolment_adds_one_workbook_and_another_course_adds_none(kit):
    kit("assign", "one", "--course", "Autumn")
    scc.save(personal_plan("old", "Autumn"), "plans/old.xlsx")
    before = Path("plans/one.xlsx").read_bytes()
    code, out, _ = kit("assign", "one", "old", "two", "--course", "Autumn")
    assert (code, out.split()) == (0, ["Wrote", str(Path("plans/two.xlsx"))])
    assert Path("plans/one.xlsx").read_bytes() == before
    for there, cause in ("one", "course 'Autumn', not 'autumn'"), ("old", "holds another plan"):
        code, _, errors = kit("assign", "three", there, "--course", "autumn")
        assert code == 2 and cause in errors and not Path("plans/three.xlsx").exists()


CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,Quiz (77)
    Points Possible,,,,,10
"Cd, Äb",4101,s001,ab,A,7
"Twin, Same",4102,s002,st1,A,8
"Twin, Same",4103,s003,st2,A,9
"Gone, Long",4104,s004,lg,A,
"Student, Test",4999,,f00d,A,
"""


def test_from_canvas_to_its_gradebook(kit):
    Path("class.csv").write_text(CANVAS, "utf-8")
    options = ["--roster", "class.csv", "--course", "Autumn"]
    kit("assign", *options)
    assert {path.stem for path in Path("plans").iterdir()} == {
        "Äb-Cd",
        "Same-Twin-s002",
        "Same-Twin-s003",
        "Long-Gone",
    }
    scc.save(stamped("Äb Cd"), "in/cdab_LATE_4101_902_mine-1.csv")
    scc.save(stamped("Äb Cd").iloc[1:], "in/cdab_4101_95_mine.csv")
    Path("in/cdab_4101_999_plan.xlsx").write_bytes(Path("plans/Äb-Cd.xlsx").read_bytes())
    for name in ("twinsame_4102_903_x.csv", "twinsame_4103_904_x.xlsx", "gonelong_5000_905_x.csv"):
        scc.save(stamped("Same Twin s002"), f"in/{name}")
    code, _, errors = kit("mark", "in", *options)
    assert code == 0 and "no student was found for 1 file" in errors
    assert Path("marks.csv").read_bytes().startswith(codecs.BOM_UTF8)
    marks = pd.read_csv("marks.csv", index_col="file")["remark"]
    assert len(marks) == 6
    assert marks["cdab_LATE_4101_902_mine-1.csv"].startswith("Late. Repeated")
    assert "does not count" in marks["cdab_4101_95_mine.csv"]
    assert "Identical to the work of Same Twin s003" in marks["twinsame_4102_903_x.csv"]
    assert "Made for the plan of 'Same Twin s002'" in marks["twinsame_4103_904_x.xlsx"]
    assert "Not on the roster" in marks["gonelong_5000_905_x.csv"]
    assert Path("marks-gradebook.csv").read_text("utf-8-sig").splitlines() == [
        "Student,ID,SIS User ID,SIS Login ID,Section,Schedule",
        "Points Possible,,,,,1",
        '"Cd, Äb",4101,s001,ab,A,1',
        '"Twin, Same",4102,s002,st1,A,1',
        '"Twin, Same",4103,s003,st2,A,0',
        '"Gone, Long",4104,s004,lg,A,',
    ]


def test_from_a_moodle_zip_to_its_worksheet(kit):
    Path("class.csv").write_text(
        "Identifier,Full name,Email address,Status,Grade,Maximum Grade,Last modified (grade)\n"
        "Participant 81,Äb Cd,ab@example.org,Submitted for grading - 2 hours late,,20.00,-\n"
        "Participant 82,Ef Gh,ef@example.org,Submitted for grading,,20.00,-\n"
        "Participant 83,Ij Kl,ij@example.org,No submission,,20.00,-\n",
        "utf-8-sig",
    )
    scc.save(unstamped("Äb Cd"), "s.csv")
    scc.save(personal_plan("Äb Cd", "Autumn"), "p.xlsx")
    with zipfile.ZipFile("all.zip", "w") as archive:
        archive.write("s.csv", "term/Aeb Cd_81_assignsubmission_file/work/schedule.csv")
        archive.write("p.xlsx", "term/Aeb Cd_81_assignsubmission_file/Äb-Cd.xlsx")
        archive.writestr("term/Aeb Cd_81_assignsubmission_file/notes.txt", "I hope that it is right.")
        archive.writestr("term/Aeb Cd_81_assignsubmission_onlinetext/onlinetext.html", "")
        archive.write("p.xlsx", "term/Ef Gh_82_assignsubmission_file_/p.xlsx")
        archive.writestr("__MACOSX/term/._x", "")
    assert kit("mark", "all.zip", "--roster", "class.csv", "--course", "Autumn", "--out", "m.xlsx")[0] == 0
    marks = pd.read_excel("m.xlsx")
    assert list(marks["student"]) == ["Äb Cd", "Ef Gh", "Ij Kl"]
    assert list(marks["remark"]) == [
        "Late.",
        "Unreadable: this is the plan, not a schedule for it.",
        "No submission.",
    ]
    worksheet, before = (pd.read_csv(name, dtype=str) for name in ("m-gradebook.csv", "class.csv"))
    assert list(worksheet["Grade"].fillna("")) == ["20.00", "0.00", ""]
    assert worksheet.drop(columns="Grade").equals(before.drop(columns="Grade"))


@pytest.mark.parametrize("make", [stamped, unstamped])
def test_platform_names_need_no_roster(tmp_path, make):
    names = {
        "Äb Cd": "cdab_4101_9_s.csv",
        "Ef Gh": "Gh Ef_82_assignsubmission_file/s.csv",
        "Ij": "Ij (1).csv",
    }
    for student, name in names.items():
        scc.save(make(student), tmp_path / name)
    assert list(mark(tmp_path, course="Autumn")["valid"]) == [True] * 3


@pytest.mark.parametrize(
    "make, names, course, cause",
    [
        (stamped, ["Äb Cd"], "autumn", 'Give --course "Autumn"'),
        (stamped, ["Äb Cd", "Ef Gh"], "", 'Give --course "Autumn"'),
        (unstamped, ["Äb Cd", "Ef Gh"], "AUTUMN", 'Give --course "Autumn"'),
        (unstamped, ["Äb Cd", "Ef Gh"], "Spring", "Check --course"),
        (stamped, ["s001", "s002"], "Autumn", "give --roster"),
        (unstamped, ["s001", "s002"], "Autumn", "give --roster"),
    ],
)
def test_a_class_is_not_marked_on_the_wrong_plans(kit, make, names, course, cause):
    for student, name in zip(["Äb Cd", "Ef Gh"], names, strict=False):
        scc.save(make(student), f"in/{name}.csv")
    code, _, errors = kit("mark", "in", "--course", course)
    assert code == 2 and cause in errors and not Path("marks.csv").exists()


def test_one_students_wrong_course_is_only_a_row(tmp_path):
    scc.save(stamped("Äb Cd"), tmp_path / "Ab Cd.csv")
    scc.save(stamped("Ef Gh", "Spring"), tmp_path / "Ef Gh.csv")
    with pytest.warns(scc.PlanWarning, match="1 of 2 schedules are for another plan"):
        marks = mark(tmp_path, course="Autumn")
    assert list(marks["valid"]) == [True, False]
    assert marks["remark"][1].startswith("Made for the course 'Spring'")


def test_a_classmates_schedule_is_not_valid_under_ones_own_stamp(tmp_path):
    scc.save(unstamped("Ef Gh").assign(student="Gh Ef", course="Autumn"), tmp_path / "Gh Ef.csv")
    with pytest.warns(scc.PlanWarning, match="another plan"):
        assert not mark(tmp_path, course="Autumn", roster=["Ef Gh", "Gh Ef"])["valid"].any()


@pytest.mark.parametrize(
    "arguments, cause",
    [
        ("mark nowhere", "no folder nowhere"),
        ("mark cut.zip", "neither a folder nor a whole zip"),
        ("mark . --roster nowhere.txt", "no such file"),
        ("mark . --lesson 77", "no lesson '77'"),
        ("mark . --lesson 04 --plan order-small", "--plan is for marking schedules"),
        ("mark . --jobs 2", "--jobs is for marking notebooks"),
        ("mark . --lesson 04 --time-limit 0", "--time-limit must be a positive"),
        ("mark . --roster marks-gradebook.csv", "it is also the input"),
        ("export cut.zip", "is a file"),
    ],
)
def test_unusable_input_exits_with_2(kit, arguments, cause):
    Path("cut.zip").write_bytes(b"PK\3\4")
    Path("marks-gradebook.csv").write_text("one")
    code, _, errors = kit(*arguments.split())
    assert code == 2 and cause in errors
