"""A known solver's file that has no reader is named, with the way to export it."""

import pytest

from postproc import InputError
from readers.reading import opened


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("JOB.RST", "Ansys.*VTU"),
        ("a.odb", "Abaqus.*ODB2VTK"),
        ("a.res.0.*", "FrontISTR.*output_type=VTK"),
        ("a.unknown", "Set `format`"),
    ],
)
def test_by_its_name(tmp_path, name, words):
    (tmp_path / name.replace("*", "1")).write_bytes(b"\0" * 8)
    with pytest.raises(InputError, match=words):
        opened(tmp_path / name)


@pytest.mark.parametrize(
    ("name", "solver"),
    [
        ("nastran/static_solid_shell_bar.h5", "Nastran"),
        ("nastran/static_solid_shell_bar.op2", "Nastran"),
        ("ansys_rst/beam44.rst", "Ansys"),
        ("med/box_profile.rmed", "Code_Aster"),
        ("diana/combin.tb", "DIANA"),
        ("frontistr/A611.res.0.1", "FrontISTR"),
    ],
)
def test_real_files(shared, name, solver):
    with pytest.raises(InputError, match=f"a result file of {solver}"):
        opened(shared / "solver_files" / name)
