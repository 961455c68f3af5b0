import json

import openpyxl

import scc_kit as scc
from scc_kit.cli import main
from scc_kit.files.template import night_shift


def test_a_night_is_repaired_checked_and_repaired_again(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    plan = night_shift()
    running = scc.solve(plan, max_evaluations=2000)
    casting = running.schedule.query("machine == 'CC1' and start < 200 < end").iloc[0]
    stops = [*plan.downtime.to_dict("records"), {"machine": "CC1", "start": "01:20", "end": "02:00"}]
    scc.save(plan.replace(downtime=stops), "plant.xlsx")
    scc.save(running, "running.xlsx", plan)

    files = ["--out", "new.xlsx", "--out-plan", "amended.xlsx", "--gantt", "new.svg"]
    options = ["--time-limit", "0.5", "--json"]
    assert main(["replan", "plant.xlsx", "running.xlsx", "--now", "01:20", *files, *options]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert answer["now"] == 200 and answer["warnings"]
    assert casting.charge in [row["charge"] for row in answer["changes"] if row["change"] == "redone"]
    assert "broken cast" in [row["harm"] for row in answer["harms"]]
    assert "changes" in openpyxl.load_workbook("new.xlsx").sheetnames
    assert main(["check", "amended.xlsx", "new.xlsx"]) == 0
    assert main(["replan", "amended.xlsx", "new.xlsx", "--now", "03:00", *options]) == 0


def test_unusable_input_exits_with_2(tmp_path, capsys):
    schedule = tmp_path / "running.csv"
    scc.save(scc.dispatch(scc.load("first-shift")).schedule, schedule)
    assert main(["replan", "first-shift", str(schedule), "--now", "soon"]) == 2
    assert main(["replan", "aluminium-small", str(schedule), "--now", "5"]) == 2
    assert main(["replan", "first-shift", str(schedule), "--now", "5", "--out", str(schedule)]) == 2
    told = capsys.readouterr().err
    assert all(cause in told for cause in ("soon", "Only steel plans", "also the input"))
