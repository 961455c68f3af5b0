"""What planners write: each file is read as it was meant, or gets a warning that names the place."""

import json
import re
import warnings
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

import scc_kit as scc
from scc_kit.cli import main
from tests.files.shop import rows_of

STORED = Path(__file__).parent / "misreads"
STEEL = {
    "machines": "machine,stage|EAF,melt|LF1,ladle|LF2,ladle|CC1,caster|CC2,caster",
    "routes": "route,step,stage,time|plain,1,melt,40|plain,2,ladle,30|plain,3,caster,45",
    "charges": "charge,cast,route|H1,K1,plain|H2,K1,plain|H3,K2,plain",
}
ALUMINIUM = {
    "orders": "order,electrolysis_time,casting_time|O1,4,2|O2,6,3|O3,3,2",
    "settings": "setting,value|kind,aluminium|cells,2|casters,1|batch_size,2",
}
both_forms = pytest.mark.parametrize("form", ["folder", "workbook"])


def book_of(tables):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in tables.items():
        sheet = book.create_sheet(name)
        for row in rows_of(text.replace("|", "\n")):
            sheet.append([int(cell) if re.fullmatch(r"0|[1-9]\d*", cell) else cell or None for cell in row])
    return book


def quietly(path, **changes):
    with warnings.catch_warnings(record=True, action="always") as caught:
        plan = scc.load(path, **changes)
    assert plan.warnings == tuple(str(own.message) for own in caught)
    return plan


@pytest.fixture
def read(tmp_path_factory):
    """Loads the steel plan, or the aluminium one, with some tables changed. A bar ends a row."""

    def reading(tables, form="folder"):
        base = ALUMINIUM if "orders" in tables else STEEL
        tables = {name: text for name, text in (base | tables).items() if text is not None}
        folder = tmp_path_factory.mktemp("plan")
        if form == "workbook":
            book_of(tables).save(folder / "plan.xlsx")
            return quietly(folder / "plan.xlsx")
        for name, text in tables.items():
            (folder / f"{name}.csv").write_text(text.replace("|", "\n"), encoding="utf-8")
        return quietly(folder)

    return reading


def extra(table, header, *cells):
    rows = (STEEL | ALUMINIUM)[table].split("|")
    return {table: "|".join(f"{row},{cell}" for row, cell in zip(rows, [header, *cells], strict=True))}


def swap(table, old, new):
    assert old in (text := (STEEL | ALUMINIUM)[table])
    return {table: text.replace(old, new, 1)}


def more(table, rows):
    return {table: f"{(STEEL | ALUMINIUM)[table]}|{rows}"}


def assert_warns_once(plan, message):
    assert len(plan.warnings) == 1 and re.search(message, plan.warnings[0]), plan.warnings


def stored(name):
    return quietly(next((STORED / name).glob("*.xlsx"), STORED / name))


@pytest.mark.parametrize(
    "name, makespan",
    [("release-column", 715), ("wide-routes", 235), ("setup-grid", 295), ("caster-on-charges", 205)],
)
def test_a_stored_file_is_read_as_it_was_meant(name, makespan):
    plan = stored(name)
    assert not plan.warnings
    assert scc.solve(plan, "milp").objective == pytest.approx(makespan)
    assert name != "caster-on-charges" or {cast.caster for cast in plan.cast.values()} == {"CC2"}


def test_a_deadline_in_hours_and_minutes_counts():
    assert scc.solve(stored("header-hh-mm"), "milp").status == "infeasible"


@pytest.mark.parametrize(
    "name, message",
    [
        ("route-name-slip", "routes.csv, row 2, column route: 'Plain' and 'plain'"),
        ("cast-named-once", "charges.csv, row 3, column cast: this blank under 'K1'.*rows 4 and 6"),
        ("due-without-weight", "charges.csv, column due: this has no effect"),
        ("zero-time-step", "routes.csv, row 6, column time: .*still needs its machine.*delete its row"),
        ("hidden-rows", r"sheet charges, row 3: this row \('H2'\) is hidden"),
        ("hidden-sheet", "sheet downtime: this sheet is hidden, but is still used"),
    ],
)
def test_a_stored_file_gets_its_warning(name, message):
    assert re.search(message, stored(name).warnings[0])


@pytest.mark.parametrize("name", scc.examples())
def test_an_example_gives_no_warning(name):
    assert scc.load(name).warnings == ()


SETUPS = {"setups": "from,to,time|K1,K2,90|K2,K1,60"}
TRANSPORT = {"transport": "from,to,time|melt,ladle,5|ladle,caster,10"}
CASTS = {"casts": "cast,caster,setup|K1,CC1,30|K2,CC1,40"}
ORDER_SETUPS = {"orders": ALUMINIUM["orders"], "setups": "from,to,time|O1,O2,1|O2,O1,2"}
OWN_ROUTES = {
    "charges": "charge,cast|H1,K1|H2,K1",
    "routes": "route,step,stage,time|H1,1,melt,40|H1,2,ladle,30|H1,3,caster,45|H2,1,melt,41|H2,3,caster,46",
}
# What a planner wrote, and the same in the format's own words.
SAME = {
    "heat, sequence and grade": (swap("charges", "charge,cast,route", "Heat No.,Sequence,Steel grade"), {}),
    "under a title": (swap("charges", "charge,cast,route", "Route|Heat,Sequence,Grade"), {}),
    "grade in routes": (swap("routes", "route,step,stage,time", "Grade,Step no,Process,Duration [min]"), {}),
    "numbered sequences": (
        {"charges": "Heat,Sequence,Grade|H1,1,plain|H2,1,plain|H3,2,plain"},
        {"charges": "charge,cast,route|H1,1,plain|H2,1,plain|H3,2,plain"},
    ),
    "sheets in a planner's words": (
        {"charges": None, "Heats": STEEL["charges"], "Sequences": CASTS["casts"]},
        CASTS,
    ),
    "changeover": ({"casts": "Sequence,Caster,Change-over (min)|K1,CC1,30|K2,CC1,40"}, CASTS),
    "earliest start": (extra("charges", "Earliest start", 5, "", 9), extra("charges", "release", 5, "", 9)),
    "a notation": (
        extra("charges", "Deadline hh:mm", "4:00", "", ""),
        extra("charges", "deadline", 240, "", ""),
    ),
    "a flag's hint": (extra("machines", "blocking (y/n)", *"ynnnn"), extra("machines", "blocking", *"ynnnn")),
    "a row of units": (swap("routes", "time|", "time|,,,min|"), {}),
    "a row of units with dashes": (swap("routes", "time|", "time|-,#,(text),[min]|"), {}),
    "a row of dashes": (swap("routes", "time|", "time|,-,,-|"), {}),
    "a row of units that counts": (
        swap("routes", "time|plain,1,melt,40", "time|,,,m:ss|plain,1,melt,40:00"),
        {},
    ),
    "units of orders": (swap("orders", "time|", "time|unit,min,min|"), {"orders": ALUMINIUM["orders"]}),
    "casters on charges": (
        extra("charges", "Caster", "CC2", "", "CC1"),
        {"casts": "cast,caster|K1,CC2|K2,CC1"},
    ),
    "casters on charges and casts": (
        extra("charges", "caster", "CC1", "CC1", "CC1") | {"casts": "cast,caster,setup|K1,,30|K2,CC1,40"},
        CASTS,
    ),
    "wide routes": ({"routes": "Times||Grade,Melt (min),LADLE time,caster|plain,40,30,45"}, {}),
    "wide routes with units": ({"routes": ",melt,ladle,caster|,min,min,min|plain,40,0:30,45"}, {}),
    "wide routes that skip": (
        OWN_ROUTES | {"routes": "Heat,melt,ladle,caster|H1,40,30,45|H2,41,-,46"},
        OWN_ROUTES,
    ),
    "wide routes by machine": (
        {"routes": "route,EAF,LF1,LF2,caster,caster max|plain,40,30,35,45,50"},
        {
            "routes": "route,step,stage,machine,time,max_time|plain,1,melt,EAF,40,|plain,2,ladle,LF1,30,"
            "|plain,2,ladle,LF2,35,|plain,3,caster,,45,50"
        },
    ),
    "a second visit": (
        {"routes": "route,melt,ladle,ladle 2,caster|plain,40,30,10,45"},
        swap("routes", "plain,3", "plain,3,ladle,10|plain,4"),
    ),
    "stages on charges": (
        {"routes": None, "charges": "Heat,Sequence,melt,ladle,caster|H1,K1,40,30,45|H2,K1,41,,46"},
        OWN_ROUTES,
    ),
    "a grid of setups": ({"setups": "from \\ to,K1,K2|K1,-,90|K2,60,x"}, SETUPS),
    "a grid with remarks": ({"setups": ",K1,K2,Remarks|K1,0E+00,90,checked|K2,60,0.0,"}, SETUPS),
    "a labelled grid": ({"setups": "Changeovers (min)|,,To|,,K1,K2|From,K1,,90|,K2,60,0"}, SETUPS),
    "a grid of transport": ({"transport": "from,ladle,caster|melt,5,|ladle,,10"}, TRANSPORT),
    "a grid of orders": (ORDER_SETUPS | {"setups": "order,O1,O2|O1,0,1|O2,2,0"}, ORDER_SETUPS),
    "a grid of numbered casts": (
        {"charges": "charge,cast,route|H1,1,plain|H2,2,plain", "setups": ",1,2|1,0,2|2,1,0"},
        {"charges": "charge,cast,route|H1,1,plain|H2,2,plain", "setups": "from,to,time|1,2,2|2,1,1"},
    ),
    "remarks and empty columns": (extra("charges", "Comment,spare", "hot,", ",", ","), {}),
}


@both_forms
@pytest.mark.parametrize("case", SAME)
def test_a_planners_layout_reads_like_the_formats_own(read, case, form):
    plan = read(SAME[case][0], form)
    assert plan.warnings == ()
    assert plan == read(SAME[case][1])


def test_a_grid_with_semicolons_and_decimal_commas(read):
    assert read({"setups": ";K1;K2|K1;0;7,5|K2;6,5;0"}).setups["time"].tolist() == [7.5, 6.5]


@settings(derandomize=True, deadline=None, max_examples=10)
@given(st.lists(st.integers(1, 99), min_size=9, max_size=9), st.permutations(["O1", "O2", "O3"]))
def test_each_cell_of_a_grid_is_the_setup_from_its_row_to_its_column(tmp_path_factory, times, tops):
    cells = {(f"O{at // 3 + 1}", tops[at % 3]): time for at, time in enumerate(times)}
    rows = [",".join([a, *(str(cells[a, b] * (a != b)) for b in tops)]) for a in ("O1", "O2", "O3")]
    book_of(ALUMINIUM | {"setups": "|".join([",".join(["", *tops]), *rows])}).save(
        path := tmp_path_factory.mktemp("grid") / "plan.xlsx"
    )
    plan = scc.load(path)
    assert all(plan.setup_time(a, b) == time for (a, b), time in cells.items() if a != b)


LEFT_OUT = [  # the plan is that of the unchanged tables
    (
        extra("charges", "tonnes,customer", "1,a", "2,b", "3,c"),
        "the columns 'tonnes' and 'customer' are not used",
    ),
    (extra("machines", "maker", *"abcde"), "machines.*: the column 'maker' is not used"),
    (extra("charges", "Position in cast", 2, 1, 1), "column Position in cast: .*order of the rows"),
    (extra("charges", "Sequence", 2, 1, 1), "column Sequence: .*order of the rows"),
    (extra("charges", "Changeover", 5, 5, 5), "column Changeover: .*setup of casts"),
    (extra("charges", "Earliest start", "yes", "no", ""), "column Earliest start: .*release"),
    (extra("charges", "deadline (local)", 1, 2, 3), r"column deadline \(local\): .*not used"),
    (extra("charges", "caster", "CC1", "CC2", "CC1"), "column caster: .*'K1' name different ones"),
    (extra("charges", "caster", "CC1", "CC1", "CC9"), "column caster: .*'CC9' in row 4 is not a machine"),
    (extra("routes", "Transport time", 5, 5, ""), "column Transport time: .*table transport"),
    (extra("orders", "Due", 5, 6, 7), "column Due: .*no earliest, due or latest"),
    (extra("settings", "unit", "", "", "", "t") | {"orders": ALUMINIUM["orders"]}, "'unit' is not used"),
    ({"prices": "grade,euro|plain,500"}, "prices.*: this is not a table of the plan"),
    ({"Maintenance": "machine,start,end|EAF,0,9"}, "Maintenance.*Did you mean 'downtime"),
    ({"routes": "route,melt,ladle,degas,caster|plain,40,30,9,45"}, "column degas: .*not a step"),
    ({"routes": "route,melt,ladle,caster,Total|plain,40,30,45,115"}, "'Total' is not used"),
    (
        {"routes": "route,melt,ladle,caster|plain,40,30,45|Total,40,30,45"},
        "row 3: 'Total' is a row of totals",
    ),
    (swap("charges", "charge,", "H0,K1,plain|charge,"), r"row 1: this row \('H0'\) is above the header"),
    (more("routes", "plain,Total,,115"), "row 5: 'Total' is a row of totals"),
    (extra("charges", "Notes", "", "Cancelled by sales", ""), "row 3: .*Cancelled by sales.* is still used"),
    (more("routes", "Total,,,115"), "row 5: 'Total' is a row of totals"),
    (more("routes", ",,Sum:,115"), "row 5: 'Sum:' is a row of totals"),
    (more("charges", "Grand Total,2,3"), "row 5: 'Grand Total' is a row of totals"),
    (swap("charges", "H3", "K1 Total,,|H3"), "row 4: 'K1 Total' is a row of totals"),
    (more("machines", "GESAMT,5"), "row 7: 'GESAMT' is a row of totals"),
    (more("orders", "Total (3 orders),13,7"), "row 5: 'Total .*' is a row of totals"),
    (swap("orders", "O3", "Subtotal,10,5|O3"), "row 4: 'Subtotal' is a row of totals"),
    (more("orders", "合计,13,7"), "row 5: '合计' is a row of totals"),
]


@both_forms
@pytest.mark.parametrize("tables, message", LEFT_OUT)
def test_what_is_not_used_is_listed_once(read, tables, message, form):
    plan = read(tables, form)
    assert_warns_once(plan, message)
    assert plan == read({"orders": ALUMINIUM["orders"]} if "orders" in tables else {})


def setting(*rows):
    return {"settings": "|".join(["setting,value", *rows])}


DOUBTS = [
    *[
        (swap("charges", "H2,K1", f"H2,{slip}"), f"row 3, column cast: '{slip}' and 'K1'")
        for slip in ("k1", "K 1", "K-1", "K01", "Kl", "\u041a1")
    ],
    *[
        (extra("routes", "resource", "oxygen", "oxygen", slip), f"column resource: '{slip}' and 'oxygen'")
        for slip in ("Oxygen", "oxigen", "oxgen", "oxyygen", "oxgyen", "oxygén")
    ],
    (swap("charges", "H2", "#H2"), "row 3: .*#H2.* is still used"),
    (swap("machines", "LF1,ladle", "LF1,LADLE"), "row 3, column stage: 'LADLE' and 'ladle'"),
    (swap("charges", "H2", "h1"), "column charge: 'h1' and 'H1'"),
    (swap("machines", "LF2", "LF 1"), "column machine: 'LF 1' and 'LF1'"),
    (swap("machines", "LF2,ladle", "LF2,ladel"), "column stage: 'ladel' and 'ladle'"),
    (swap("orders", "O2", "O1."), "column order: 'O1.' and 'O1'"),
    (swap("charges", "H2,K1", 'H2,""""'), """'"' was read as the name of a cast"""),
    (extra("routes", "resource", "-", "-", "-"), "'-' was read as the name of a resource"),
    (extra("machines", "line", "", "north", "", "", ""), "row 4, column line: this blank under 'north'"),
    (more("charges", "H4,,plain|H5,K3,plain"), "row 5, column cast: this blank under 'K2'"),
    (
        more("charges", "H4,K3,plain") | {"casts": "cast,caster|K1,CC1|K2,|K3,"},
        "row 3, column caster: this blank under 'CC1'",
    ),
    ({"charges": "Heat,Sequence,Grade|H1,1,plain|H2,2,plain"}, "column Sequence: this column is not used"),
    (OWN_ROUTES | {"charges": "charge,cast,Grade|H1,K1,S355|H2,K1,S235"}, "'Grade' is not used|column Grade"),
    (extra("charges", "caster", "CC2", "CC2", "") | CASTS, "column caster: .*'K1' has 'CC1', not 'CC2'"),
    (more("orders", "Total,5,1"), "'Total' was read as one more order"),
    (more("routes", "spare,1,melt,5"), "row 5, column route: no charge follows 'spare'"),
    (more("machines", "RH1,degas"), "row 7, column stage: no route uses the stage 'degas'.*'RH1'"),
    (extra("routes", "machine", "", "LF1", ""), "row 4, column machine: no route uses 'LF2'"),
    ({"routes": "route,melt,ladle,caster|plain,40,0,45"}, "row 2, column time: a step with a time of 0"),
    (
        {"routes": "route,caster,ladle,melt|plain,45,30,40"},
        "the steps follow the columns: caster, ladle and melt",
    ),
    (setting("tardiness_weight,1"), "tardiness_weight has no effect"),
    (setting("deviation_weight,1"), "deviation_weight has no effect"),
    (setting("makespan_weight,0"), "every weight is 0"),
    (
        extra("charges", "due", 99, "", "") | setting("earliness_weight,1"),
        "column due: ending after this time",
    ),
    (extra("orders", "weight", 1, 2, 3), "column weight: this has no effect"),
    (
        more("settings", "max_batch_weight (t),5") | {"orders": ALUMINIUM["orders"]},
        "max_batch_weight has no effect",
    ),
    ({"setups": "from,to,time|K2,K1,60"}, "row 2: the time from 'K2' to 'K1' has no effect.*fixed"),
    (SETUPS | {"casts": "cast,caster|K1,CC1|K2,CC2"}, "never follow each other on one caster"),
    ({"setups": ",K1,K2|K1,,|K2,60,"} | setting("cast_order,free"), "the grid has no time from 'K1' to 'K2'"),
    ({"setups": "to/from,K1,K2|K1,,60|K2,90,"}, "read as from its column to its row"),
    ({"setups": ",K1,K2,Total|K1,0,90,90|K2,60,0,60"}, "column Total: this is a column of totals"),
    ({"transport": "from,to,time|melt,ladle,5|caster,ladle,9"}, "row 3: the time from 'caster' to 'ladle'"),
    ({"downtime": "machine,start,end|EAF,50,50"}, "row 2, column end: this stop of 'EAF' has no effect"),
]


@pytest.mark.parametrize("tables, message", DOUBTS)
def test_what_may_not_be_meant_gets_one_warning(read, tables, message):
    assert_warns_once(read(tables), message)


@pytest.mark.parametrize(
    "names",
    [
        "K1 K2 K11",
        "1-11 11-1 111",
        "gradeA gradeB gradec",
        "S355JR S355J0 S355J2",
        "304 304L 316L",
        "north south east",
        "C2 CO2 H1",
    ],
)
def test_names_that_differ_on_purpose_are_no_slips(read, names):
    rows = [f"{name},{name},plain" for name in names.split()]
    assert read({"charges": "|".join(["charge,cast,route", *rows])}).warnings == ()


@pytest.mark.parametrize(
    "tables, message",
    [
        (
            swap("routes", "plain,2", ",2"),
            "row 3, column route: a value is missing. If it is 'plain' as above",
        ),
        (swap("charges", "H2,K1,plain", "H2,K1,"), "row 3, column route: .*'plain' as above"),
        (
            more("machines", "M1,route") | {"routes": "route,melt,caster|plain,40,45"},
            "step: this column is missing",
        ),
        ({"setups": "h,K1,K2|K1,0,1|K2,1,0"}, "this column is in h"),
        (swap("routes", "time|", "time|,,,h|"), "column time: this column is in h"),
        ({"routes": "route,melt,ladel,caster|plain,40,30,45"}, "column ladel: .*Did you mean 'ladle'"),
        ({"routes": "route,melt (h),ladle,caster|plain,1,30,45"}, "these columns are in h and minutes"),
        ({"routes": "route,stage,time|plain,melt,40"}, "column step: this column is missing"),
        ({"setups": ",K1,K2|K1,0,x|K2,60,0"}, "row 2, column time: 'x' is not a number"),
        ({"setups": ",K1,K3|K1,0,9|K2,60,0"}, "there is no cast 'K3'"),
        ({"setups": ",plain,alloy|plain,0,9|alloy,60,0"}, "there is no cast 'alloy'"),
    ],
)
def test_what_has_no_certain_meaning_is_refused(read, tables, message):
    with pytest.raises(scc.PlanError, match=message):
        read(tables)


def hide(dimension):
    dimension.hidden = True


@pytest.mark.parametrize(
    "mark, message",
    [
        (
            lambda sheet: [hide(sheet.row_dimensions[n]) for n in (2, 4)],
            r"rows 2 and 4 \('H1' and 'H3'\) are hidden",
        ),
        (lambda sheet: sheet.row_dimensions.group(3, 3, hidden=True), "row 3: .* is hidden"),
        (
            lambda sheet: hide(sheet.column_dimensions["B"]),
            "column cast: this column is hidden, but is still",
        ),
        (lambda sheet: setattr(sheet, "sheet_state", "veryHidden"), "this sheet is hidden"),
        (lambda sheet: setattr(sheet["B3"], "font", Font(strike=True)), r"row 3: .*'H2'.* struck through"),
        (lambda sheet: setattr(sheet["C1"], "font", Font(strike=True)), "column route: .* struck through"),
        (
            lambda sheet: sheet.cell(4, 1, CellRichText(TextBlock(InlineFont(strike=True), "H3"))),
            r"row 4: .*'H3'.* struck through",
        ),
    ],
)
def test_what_a_sheet_hides_is_still_read_with_a_warning(tmp_path, read, mark, message):
    book = book_of(STEEL)
    mark(book["charges"])
    book.save(tmp_path / "plan.xlsx")
    plan = quietly(tmp_path / "plan.xlsx")
    assert_warns_once(plan, f"sheet charges.*{message}")
    assert plan == read({})


def test_the_users_own_columns_stay_with_the_plan(read, tmp_path):
    plan = read(extra("charges", "tonnes,order ref", "150,007", "142.5,8", ","))
    expected = {"tonnes": [150, 142.5, None], "order ref": ["007", "8", None]}
    assert plan.own_columns.to_dict("list") == expected
    for name in ("saved", "saved.xlsx"):
        scc.save(plan.replace(waiting_weight=1), tmp_path / name)
        assert quietly(tmp_path / name).own_columns.to_dict("list") == expected


def test_a_weight_given_to_load_makes_the_due_times_count():
    assert quietly(STORED / "due-without-weight", tardiness_weight=1).warnings == ()


def test_warnings_reach_the_command_line_and_its_json(capsys):
    assert main(["solve", str(STORED / "due-without-weight"), "--method", "milp", "--json"]) == 0
    output = capsys.readouterr()
    (warning,) = json.loads(output.out)["warnings"]
    assert "column due" in warning and output.err.count(warning) == 1
