import math

import pytest
import xlsxwriter

from postproc import InputError
from postproc.sheets import heading, open_sheets

CLEAN = "節点,x\n1,0.5\n2,-1250.25\n"


def sheet_of(path, content=None):
    if content is not None:
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    (sheet,), _ = open_sheets(path, lambda _, headings: "x" in [each.name for each in headings])
    return sheet


def column(sheet):
    return [sheet.number(row, len(sheet.headings) - 1) for row in sheet.rows()]


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(name) for name in ("cp932", "utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "   "),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN + "\x1a",
        CLEAN.replace("x\n", "x\0\n-,-\n").replace("0.5", "0.5\0"),
        "sep=;\n節点;x\n1;0,5\n2;-1.250,25\n",
        '結果, 2024\n\n節点,X\n,(m)\n,\n1, 0.5,\n\n節点,X\n2,"-1,250.25"\n',
        '"節点\n番号",Ｘ\n１,０．５\n２,−１２５０．２５\n',
        "節点,x\n1,5.0D-1\n2,▲1.25025+003\n",
    ],
)
def test_forms_of_one_table(tmp_path, content):
    sheet = sheet_of(tmp_path / "表 1.csv", content)
    assert column(sheet) == [0.5, -1250.25]
    last = list(sheet.rows())[-1]
    assert list(sheet.rows(last)) == [last]


def test_a_fortran_exponent_with_no_letter(tmp_path):
    assert column(sheet_of(tmp_path / "a.csv", "n,x\n1,1.0-100\n")) == [1e-100]


@pytest.mark.parametrize("cell", ["", "*****", "-", "NaN", "#N/A", "#DIV/0!", "####", "1e999"])
def test_no_value_is_never_zero(tmp_path, cell):
    assert math.isnan(column(sheet_of(tmp_path / "a.csv", f"n,x\n1,{cell}\n"))[0])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("n;x\n1;1,234\n", "line 2, column 'x': the ',' in '1,234' could mark decimals or thou"),
        ("n;x\n1;1.234\n", "line 2.*'1.234' could mark"),
        ("n\tx\n1\t0,5\n2\t1.234\n", "line 3.*'1.234' could mark"),
        ('n,x\n1,0.5\n2,"1,234"\n', "line 3.*'1,234' could mark"),
        ("n,x\n1,0,5\n", "line 2: there are 3 cells under 2 headings"),
        ("n,x\n1\n", "line 2: there are 1 cells"),
        ("n,x\n\n1,1_0\n", "line 3.*'1_0' is not a number"),
        ("n,x\n1,1-100\n", "not a number"),
        ('n,x\n1,"2\n2,3\n', "line 2.*quote is never closed"),
        (b"n,x\n\x81\x20,1\n", "not whole text"),
        (b"PK\x03\x04 cut", "cannot read the workbook"),
        (b"\xd0\xcf\x11\xe0", "Save it as xlsx"),
    ],
)
def test_doubt_names_the_line_and_the_value(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        column(sheet_of(tmp_path / "a.csv", content))


@pytest.mark.parametrize("mark", ",.")
def test_other_cells_settle_the_decimal_mark(tmp_path, mark):
    content = f"n;x\n1;1{mark}234\n2;0{mark}5\n"
    assert column(sheet_of(tmp_path / "a.csv", content)) == [1.234, 0.5]


@pytest.mark.parametrize(
    ("text", "name", "unit"),
    [
        ("軸力（ｋＮ）", "軸力", "kN"),
        ("軸力(i端) [tf]", "軸力i端", "tf"),
        ("Bending Moment i kN·m", "bendingmomenti", "kN·m"),
        ("thickness_mm", "thickness", "mm"),
        ("部材厚(㎜)", "部材厚", "mm"),
        ("strain (-)", "strain", ""),
    ],
)
def test_a_heading_is_a_name_and_a_unit(text, name, unit):
    assert (heading(text).name, heading(text).unit) == (name, unit)


def test_a_workbook_keeps_its_row_numbers_and_its_errors_are_no_zeros(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        book.add_worksheet("メモ")
        page = book.add_worksheet("節点")
        page.write_column("B3", ["n", 1, 2, 3])
        page.write_column("C3", ["x", 1.234])
        page.write_formula("C5", "=1/0", None, "#DIV/0!")
    sheet = sheet_of(tmp_path / "a.xlsx")
    assert column(sheet) == pytest.approx([1.234, math.nan, math.nan], nan_ok=True)
    assert sheet.place(next(sheet.rows())).endswith("a.xlsx, sheet '節点', row 4")


def test_a_stray_cell_far_away_is_refused_before_allocating(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        page = book.add_worksheet()
        page.write_row("A1", ["n", "x"])
        page.write("XFD1048576", 1)
    with pytest.raises(InputError, match="1,048,576 rows and 16,384 columns"):
        sheet_of(tmp_path / "a.xlsx")


def test_a_number_kept_as_text_in_a_workbook_can_be_in_doubt(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        page = book.add_worksheet()
        page.write_row("A1", ["n", "x"])
        page.write_row("A2", [1, "1.000"])
    with pytest.raises(InputError, match=r"row 2.*decimals or thousands"):
        column(sheet_of(tmp_path / "a.xlsx"))
