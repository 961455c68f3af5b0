import datetime
import zipfile

import pytest

import scc_kit as scc
from scc_kit.files.grid import MAX_BYTES
from tests.files.shop import workbook


def saved(book, folder, *replacements):
    """The workbook's file, with its XML changed to what another program would have written."""
    book.save(folder / "draft.xlsx")
    with zipfile.ZipFile(folder / "draft.xlsx") as draft, zipfile.ZipFile(folder / "plan.xlsx", "w") as final:
        parts = {name: draft.read(name) for name in draft.namelist()}
        for old, new in replacements:
            assert any(old in part for part in parts.values()), old
            parts = {name: part.replace(old, new) for name, part in parts.items()}
        for name, part in parts.items():
            final.writestr(name, part)
    return folder / "plan.xlsx"


def test_a_workbook_as_a_planner_keeps_it(tmp_path, clean):
    book = workbook()
    routes, charges = book["routes"], book["charges"]
    routes["D2"], routes["D3"], routes["B2"] = datetime.time(0, 35), datetime.timedelta(minutes=20.5), 1.0
    charges["A2"], charges["B2"], charges["D2"] = 7, 7.0, 1200 / 1440
    charges["A2"].number_format, charges["D2"].number_format = "000", "[h]:mm"
    charges.merge_cells("B2:B3")
    book["machines"]["D2"] = True
    book["casts"].insert_rows(1, 3)
    book["casts"].insert_cols(1)
    book["casts"]["A1"] = "Casts of week 12"
    book["casts"].title = " CASTS list"
    book[" CASTS list"].title = " CASTS"
    book.create_sheet("Sheet1")
    book.create_sheet("Notes").append(["ask the night shift"])
    assert scc.load(saved(book, tmp_path)) == clean


def test_a_duration_of_more_than_a_day(tmp_path):
    book = workbook()
    book["charges"]["D2"] = 1.25
    book["charges"]["D2"].number_format = "h:mm"
    assert scc.load(saved(book, tmp_path)).charge["007"].due == 1800


def test_a_formula_counts_with_its_saved_value(tmp_path, clean):
    book = workbook()
    book["casts"]["C3"], book["charges"]["D3"] = "=3*30", '=""'
    values = [(b"3*30</f><v />", b"3*30</f><v>90</v>"), (b'<c r="D3"><f>', b'<c r="D3" t="str"><f>')]
    assert scc.load(saved(book, tmp_path, *values)) == clean


@pytest.mark.parametrize("placeholder", [b"<v />", b"<v>0</v>"])
def test_a_formula_that_was_never_calculated_is_not_a_blank_or_zero(tmp_path, placeholder):
    book = workbook()
    book["casts"]["C3"] = "=3*30"
    with pytest.raises(scc.PlanError, match="sheet casts, row 3, column setup: this formula has no saved"):
        scc.load(saved(book, tmp_path, (b"</f><v />", b"</f>" + placeholder)))


def test_dates_and_errors_are_reported_together(tmp_path):
    book = workbook()
    book["charges"]["A4"], book["machines"]["C2"] = datetime.date(2026, 2, 1), "#REF!"
    with pytest.raises(scc.PlanError, match=r"(?s)machines, row 2.*#REF!.*charges, row 4.*date 2026-02-01"):
        scc.load(saved(book, tmp_path))


def test_a_misspelt_sheet_gets_a_warning(tmp_path):
    book = workbook()
    book["transport"].title = "Transport times"
    with pytest.warns(scc.PlanWarning, match="sheet Transport times: .*Did you mean 'transport'"):
        scc.load(saved(book, tmp_path))


def test_a_wrong_sheet_size_loses_no_rows(tmp_path, clean):
    assert scc.load(saved(workbook(), tmp_path, (b'ref="A1:D4"', b'ref="A1:A1"'))) == clean


@pytest.mark.parametrize("content, cause", [(b"", "damaged"), (b"\xd0\xcf\x11\xe0", "old .xls workbook")])
def test_a_file_that_is_no_workbook(tmp_path, content, cause):
    (tmp_path / "plan.xlsx").write_bytes(content)
    with pytest.raises(scc.PlanError, match=cause):
        scc.load(tmp_path / "plan.xlsx")


def test_a_workbook_that_unpacks_too_far_is_refused(tmp_path):
    with zipfile.ZipFile(
        path := saved(workbook(), tmp_path), "a", zipfile.ZIP_DEFLATED, compresslevel=1
    ) as archive:
        archive.writestr("xl/media/large.bin", bytes(MAX_BYTES))
    with pytest.raises(scc.PlanError, match="unpacks to 64 MB, above the limit"):
        scc.load(path)
