import pytest
import xlsxwriter

from postproc import InputError, read_case
from postproc.case.schema import validate_case
from postproc.case.section import Section
from postproc.case.sheet_columns import COLUMNS
from postproc.case.spreadsheets import expand, with_origin

SECTIONS = (
    "name,THICKNESS (MM),width,concrete (N/mm²),steel (MPa),top,top depth (cm),"
    "bottom_area,bottom_depth,stirrups,stirrups_legs,note\n"
    "wall,８００,1 m,24,SD345,D25@150,10,25.7 cm2,100㎜,D13@200,2,outer\n"
)
WALL = {
    "thickness": "800 MM",
    "width": "1 m",
    "concrete": "24 N/mm2",
    "steel": "SD345",
    "top": {"bars": "D25@150", "depth": "10 cm"},
    "bottom": {"area": "25.7 cm2", "depth": "100 mm"},
    "stirrups": {"bars": "D13@200", "legs": 2},
}
MEMBERS = (
    "name;section;start_x;start_y (mm);elements;start_face (m);end_face;kind;top_x;top_y;top_z\n"
    "left;wall;0,5;4200;101~103 7;0,4;FREE;Wall;0;0;1\n"
    "right;wall;;;9;auto;250 mm;;;;\n"
)


def expanded(tmp_path, kind, content):
    (tmp_path / "a.csv").write_text(content, encoding="utf-8")
    return expand({"results": {"length_unit": "m"}, kind: tmp_path / "a.csv"})


def test_sections_become_the_ordinary_tables(tmp_path):
    assert expanded(tmp_path, "sections", SECTIONS)["sections"] == {"wall": WALL}


def test_a_sheet_has_a_column_for_every_plain_key_of_a_section(tmp_path):
    text = SECTIONS.replace("note", "コンクリートのヤング係数(kN/mm2),粗骨材の最大寸法(mm)")
    wall = validate_case(expanded(tmp_path, "sections", text.replace("outer", "25,40"))).sections
    assert (wall["wall"].concrete_modulus, wall["wall"].aggregate_size) == (25_000, 40)
    lacking = Section.model_fields.keys() - {
        c.key.split(".")[0] for c in COLUMNS["sections"].values()
    }
    points = {"corners", "holes", "bars", "length_unit"}
    assert lacking == {"tendons", "forces_include_prestress", *points}


def test_shapes_layers_and_new_shear_bars_in_a_sheet(tmp_path):
    text = (
        "断面名,形状,直径(mm),部材厚(mm),幅(mm),concrete,steel,円周鉄筋,"
        "円周芯かぶり(mm),top,top_depth (mm),"
        "上側2段目鉄筋,top_2_depth (mm),"
        "bottom,bottom_depth (mm),あと施工鉄筋,あと施工鉄筋種類,あと施工鉄筋有効率\n"
        "pier,円形,1200,,,30 MPa,SD345,24-D25,100,,,,,,,,,\n"
        "wall,,,800,1000,30 MPa,SD345,,,6-D25,100,3-D25,190,6-D25,100,3-D16@300,SD345,0.8\n"
    )
    pier, wall = validate_case(expanded(tmp_path, "sections", text)).sections.values()
    assert (pier.shape, pier.thickness, len(pier.places.areas)) == ("circle", 1200, 24)
    assert (wall.top.area, wall.top.depth) == pytest.approx((9 * 506.7, 130))
    assert (wall.post_installed.area, wall.post_installed.effectiveness) == (3 * 198.6, 0.8)


def test_zones_in_a_sheet(tmp_path):
    text = (
        "name,section,group,zone_1_from (m),zone_1_to (m),zone_1_section,"
        "区間2開始(m),区間2終了(m),区間2断面\n"
        "a,wall,g,start,1.2,end,3.6,終点,other\nb,wall,h,,,,,,\n"
    )
    a, b = expanded(tmp_path, "members", text)["members"].values()
    assert a["zones"] == [
        {"from": "start", "to": "1.2 m", "section": "end"},
        {"from": "3.6 m", "to": "end", "section": "other"},
    ]
    assert "zones" not in b


def test_members_become_the_ordinary_tables(tmp_path):
    assert expanded(tmp_path, "members", MEMBERS)["members"] == {
        "left": {
            "section": "wall",
            "start": [0.5, 4.2],
            "elements": [101, 102, 103, 7],
            "faces": ["0.4 m", "free"],
            "kind": "wall",
            "top": [0, 0, 1],
        },
        "right": {"section": "wall", "elements": [9], "faces": ["auto", "250 mm"]},
    }


def test_one_workbook_beside_the_case_file_and_mixed_with_its_tables(tmp_path):
    (tmp_path / "表").mkdir()
    with xlsxwriter.Workbook(tmp_path / "表" / "a.xlsx", {"strings_to_numbers": True}) as book:
        for text, delimiter in ((MEMBERS, ";"), (SECTIONS, ",")):
            page = book.add_worksheet()
            for number, line in enumerate(text.splitlines(), start=2):
                page.write_row(number, 1, line.split(delimiter))
    (tmp_path / "case.toml").write_text(
        "members = '表\\a.xlsx'\n[results]\nlength_unit = 'm'\n"
        "[sections]\nfile = '表/a.xlsx'\n[sections.slab]\nwidth = '1 m'\n",
        encoding="utf-8",
    )
    case = expand(read_case(tmp_path / "case.toml"))
    assert case["sections"] == {"slab": {"width": "1 m"}, "wall": WALL}
    assert list(case["members"]) == ["left", "right"]
    assert expand(case) == case


@pytest.mark.parametrize(
    ("kind", "content", "message"),
    [
        ("sections", SECTIONS.replace("1 m", "1"), "line 2, column 'width': 1 has no unit"),
        ("sections", SECTIONS.replace("stirrups,", "stirups,"), "line 1: unknown column 'stirups'"),
        (
            "sections",
            SECTIONS + SECTIONS.splitlines()[1] + "\n",
            "line 3: 'wall' is also in.*line 2",
        ),
        ("sections", SECTIONS.replace("wall,", ","), "Give each row a name"),
        ("sections", SECTIONS.replace("top,", "top (cm),"), "has no unit. Take 'cm'"),
        ("sections", SECTIONS.replace("1 m", '"1,000 mm"'), "decimals or thousands"),
        ("sections", SECTIONS.replace("note", "tendons_area"), "cannot hold tendons"),
        ("sections", SECTIONS.replace("note", "ＰＣ鋼材"), "cannot hold tendons"),
        ("sections", SECTIONS[:-8], "cut short"),
        ("sections", MEMBERS, "no row has the headings of sections"),
        ("members", MEMBERS.replace("4200", ""), "line 2: `start_y` has no value"),
        ("members", MEMBERS.replace("4200", "*****"), "is no value"),
        ("members", MEMBERS.replace("FREE", ""), "`end_face` has no value"),
        ("members", MEMBERS.replace("101~103", "2024-01-12"), "not a list of elements"),
        ("members", MEMBERS.replace("101~103", "1-99999999999"), "not a list of elements"),
    ],
)
def test_faults_name_the_row(tmp_path, kind, content, message):
    with pytest.raises(InputError, match=message):
        expanded(tmp_path, kind, content)


def test_a_later_fault_can_name_the_row(tmp_path):
    case = expanded(tmp_path, "sections", SECTIONS.replace("D25", "D24"))
    with pytest.raises(InputError) as error:
        validate_case(case)
    assert "a.csv, line 2: sections.wall.top.bars: unknown" in with_origin(str(error.value), case)
