import hashlib

import pandas as pd
import pytest

import scc_kit as scc
from scc_kit.cli import main
from scc_kit.course.marking import mark, write_assignments
from scc_kit.course.personal import personal_plan


def solved(plan):
    return scc.solve(plan, "rga", generations=2, population=6)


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
