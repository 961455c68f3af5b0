import re

import pytest

import scc_kit as scc
from tests.files.shop import CLEAN, edited, write_folder


def header(change):
    return lambda text: change(text.partition("\n")[0]) + "\n" + text.partition("\n")[2]


SAME = {
    "semicolons and decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "semicolons and decimal points": lambda text: text.replace(",", ";"),
    "tabs": lambda text: text.replace(",", "\t"),
    "Excel's separator line": lambda text: "sep=;\n" + text.replace(",", ";"),
    "quoted decimal commas": lambda text: re.sub(r"(\d+)\.(\d)", r'"\1,\2"', text),
    "Windows line ends": lambda text: text.replace("\n", "\r\n") + "\x1a",
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
    "spaces": lambda text: text.replace(",", " , ").replace("\n", "\u00a0\n"),
    "loud headers": header(lambda line: line.upper().replace("_", " ")),
    "a title": lambda text: "Week 12, night shift\n\n" + text,
    "empty rows": lambda text: text.replace("\n", "\n,,\n\n"),
    "empty columns": lambda text: re.sub(r"(?m)^(.+)$", r",\1,,", text),
    "flags": lambda text: text.replace("yes", " TRUE").replace(",no", ",N"),
    "setting names": lambda text: text.replace("waiting_weight", "Waiting Weight"),
    "durations": lambda text: (
        text.replace(",35", ",0:35").replace(",90", ",1.5 h").replace("20.5", "0:20:30")
    ),
    "units in headers": header(lambda line: line.replace(",time", ",Time (min)")),
    "thousands": lambda text: text.replace("1200", "1 200"),
    "full-width digits": lambda text: text.replace("20.5", "２０．５"),
    "decomposed accents": lambda text: text.replace("é", "e\u0301", 1),
    "a name that became 7.0": lambda text: text.replace(",7,", ",7.0,"),
    "a name that was defined as 7.0": lambda text: text.replace("\n7,", "\n7.0,"),
}


def test_a_clean_folder_gives_these_values(clean):
    assert list(clean.charge) == ["007", "NA", "H3"]
    assert [clean.machine["CV1"].available, clean.machine["CV1"].blocking] == [2.5, True]
    assert clean.charge["007"].steps[1].options["Öfen"].time == 20.5
    assert [clean.charge["007"].due, clean.cast["K2"].setup, clean.weights["waiting"]] == [1200, 90, 0.1]


@pytest.mark.parametrize("form", SAME)
def test_an_ordinary_file_reads_like_a_clean_one(tmp_path, clean, form):
    assert any(SAME[form](text) != text for text in CLEAN.values())
    assert scc.load(write_folder(tmp_path, SAME[form])) == clean


def test_an_extra_column_is_left_alone(tmp_path, clean):
    casts = 'cast,caster,setup,notes\n7,CC1,30,"two\nlines"\nK2,CC1,90,\n'
    assert scc.load(write_folder(tmp_path, casts=casts)) == clean


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_every_form_of_unicode(tmp_path, clean, encoding):
    assert scc.load(write_folder(tmp_path, encoding=encoding)) == clean


@pytest.mark.parametrize(
    "name, encoding",
    [
        ("Größe", "cp1252"),
        ("Piec łukowy", "cp1250"),
        ("Конвертер", "cp1251"),
        ("转炉精炼", "gbk"),
        ("전로", "cp949"),
    ],
)
def test_a_code_page_is_guessed_aloud_or_given(tmp_path, name, encoding):
    write_folder(tmp_path, lambda text: text.replace("Öfen", name).replace("é", "e"), encoding)
    with pytest.warns(scc.PlanWarning, match=f"machines.csv: this is not UTF-8.*'{name}'"):
        assert name in scc.load(tmp_path).machine
    assert name in scc.load(tmp_path, encoding=encoding).machine


def test_file_names_may_differ_in_case_and_suffix(tmp_path, clean):
    write_folder(tmp_path)
    (tmp_path / "casts.csv").rename(tmp_path / "Casts .TXT")
    (tmp_path / "._charges.csv").write_bytes(b"\0\5\26")
    assert scc.load(tmp_path) == clean


def test_clear_numbers_show_how_to_read_the_others(tmp_path):
    charges = "charge;route;due;deadline\nA;coulée;1.200;1.300,5\nB;coulée;1,250;\n"
    plan = scc.load(write_folder(tmp_path, charges=charges, casts=None))
    assert [plan.charge["A"].due, plan.charge["A"].deadline, plan.charge["B"].due] == [1200, 1300.5, 1.25]


def test_a_duration_follows_the_time_unit(tmp_path):
    tables = edited("casts", "90", "1:30") | edited("settings", "format,1", "time_unit,hours")
    assert scc.load(write_folder(tmp_path, **tables)).cast["K2"].setup == 1.5


def test_names_that_look_like_numbers_stay_apart(tmp_path):
    names = ["7", "07", "7.0", "1.10", "1e3"]
    charges = "charge,route\n" + "".join(f"{name},coulée\n" for name in names)
    assert list(scc.load(write_folder(tmp_path, charges=charges, casts=None, settings=None)).charge) == names


@pytest.mark.parametrize(
    "tables, message",
    [
        (edited("routes", "max_time", "max_tme"), "routes.csv, column max_tme: .*'max_time'"),
        (edited("charges", "due", "Due date") | {"settings": None}, "charges.csv, column Due date: .*'due'"),
        (edited("settings", "waiting_", "wating_"), "settings.csv, row 3, .*'waiting_weight'"),
        ({"transport": None, "transprot": CLEAN["transport"]}, "transprot.csv: .*'transport.csv'"),
        ({"transport": ""}, "transport.csv: this file is empty"),
        (edited("machines", "CC1,", "CV2,cv,,\nCC1,"), "row 4, column stage: 'cv' and 'CV'"),
        (edited("machines", "CC1,", "CV2,CVV,,\nCC1,"), "row 4, column stage: no route uses.*'CV'"),
        (edited("routes", ",35", ",35:00"), "row 2, column time: .*35 hours"),
        (edited("casts", "\n7,", "\n07,"), "charges.csv, row 2, column cast: '7' was read as '07'"),
        (edited("transport", "time\nCV,LF,5", "time,\nCV,LF,5,6"), "'6' is in a column without a header"),
    ],
)
def test_what_may_be_a_slip_gets_a_warning(tmp_path, tables, message):
    with pytest.warns(scc.PlanWarning, match=message):
        scc.load(write_folder(tmp_path, **tables))


@pytest.mark.parametrize(
    "tables, message",
    [
        (edited("charges", "1200", '"1,200"'), "row 2, column due: '1,200' may be 1.2 or 1200. Write 1,2 or"),
        (edited("routes", "20.5", "20,5"), "routes.csv, row 3, .*6 cells, but the header has 5"),
        (edited("charges", "NA,", '"NA,'), "charges.csv, row 3: a quotation mark"),
        (edited("routes", ",time", ",time (h)"), "column time: this column is in h, but"),
        (edited("transport", "from,to,time\n", ""), "transport.csv: no row is a header"),
        (edited("casts", "setup", "caster"), "column caster: this column appears twice"),
        (edited("settings", "value", "val"), "settings.csv, column value: this column is missing"),
        (edited("settings", "format,1", "kind,stel"), "row 2, column value: .*Did you mean 'steel'"),
        (edited("settings", "format,1", "format,3\nkind,copper"), "needs a newer scc_kit"),
        (edited("casts", "90", "1:30") | {"settings": "setting,value\ntime_unit,s"}, "h:mm or m:ss"),
        (edited("casts", "90", "1:30") | {"settings": "setting,value\ntime_unit,ticks"}, "time_unit 'ticks'"),
        (edited("casts", "K2", "K\0"), "casts.csv, row 3: this holds a NUL"),
        ({"routes": None}, "routes: this table is needed"),
        ({"charges": "charge,route\n" + "H,coulée\n" * 5001}, "above the limit of 5,000 rows"),
    ],
)
def test_what_cannot_be_read_for_certain_is_refused(tmp_path, tables, message):
    with pytest.raises(scc.PlanError, match=message):
        scc.load(write_folder(tmp_path, **tables))


def test_a_stray_byte_in_utf8_is_reported_by_its_row(tmp_path):
    (write_folder(tmp_path) / "routes.csv").write_bytes(CLEAN["routes"].encode().replace(b"LF", b"L\xe9"))
    with pytest.raises(scc.PlanError, match="routes.csv, row 3: a character here"):
        scc.load(tmp_path)


def test_all_problems_are_reported_together_with_their_places(tmp_path):
    tables = {
        "machines": "A title\n\n" + CLEAN["machines"] + "CV1,CV,,maybe\n",
        "routes": CLEAN["routes"] + "b,1,CV,-3,\nb,2,XX,,\nb,3,CC,30,20\n",
        "charges": CLEAN["charges"] + 'H4,K9,coulée,"1,200"\n',
        "casts": "cast,caster\n7,CV1\nK2,CC1\nK3,CC1\n",
        "transport": "CV,LF,5\n",
    }
    with pytest.raises(scc.PlanError) as refusal:
        scc.load(write_folder(tmp_path, **tables))
    assert {(problem.table, problem.row, problem.column) for problem in refusal.value.problems} == {
        *[("machines.csv", 7, column) for column in ("machine", "blocking")],
        *[("routes.csv", *place) for place in [(5, "time"), (6, "stage"), (6, "time"), (7, "max_time")]],
        *[("charges.csv", 5, column) for column in ("cast", "due")],
        ("casts.csv", 2, "caster"),
        ("casts.csv", 4, "cast"),
        ("transport.csv", None, None),
    }


@pytest.mark.parametrize("table, cell", [("routes", "LF"), ("charges", "coulée")])
def test_an_unreadable_name_is_not_also_called_missing(tmp_path, table, cell):
    with pytest.raises(scc.PlanError) as refusal:
        scc.load(write_folder(tmp_path, **edited(table, cell, "\x1b")))
    assert all("control character" in problem.message for problem in refusal.value.problems)


def test_a_source_that_is_no_plan_says_what_would_be_one(tmp_path):
    with pytest.raises(scc.PlanError, match="not a plan. A steel plan has the files machines.csv"):
        scc.load(tmp_path)
    with pytest.raises(scc.PlanError, match="Give its folder"):
        scc.load(write_folder(tmp_path) / "charges.csv")
    with pytest.raises(scc.PlanError, match="Did you mean 'order-small'"):
        scc.load("order-smal")
