"""Torsion is taken from columns that mean nothing else, and is no reason to refuse a table."""

import numpy as np
import pytest

from postproc.case.source import open_results
from readers.reading import everything


def opened(folder, history, **keys):
    mesh = {"nodes": "node,x,y,z\n1,0,0,0\n2,0,0,2\n", "elements": "element,i,j\n7,1,2\n"}
    for name, text in {**mesh, "history": history}.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return open_results({"path": str(folder), "length_unit": "m", "force_unit": "kN", **keys})[1]


@pytest.mark.parametrize(
    ("history", "keys"),
    [
        ("t,element,torsion\n0,7,3\n", {}),
        ("t,element,torsion_i,torsion_j\n0,7,-3,3\n", {"beam_forces": "end"}),
        ("t,element,Mi,Mj,Ti,Tj\n0,7,1,1,-3,3\n", {}),
        ("t,element,Mi,Mj,Mx_i,Mx_j\n0,7,1,1,3,3\n", {"beam_forces": "section"}),
        ("time,element,Mi,Mj,T (kN m)\n0,7,1,1,3\n", {"beam_forces": "end"}),
        (
            "時刻,要素,材端,ねじりモーメント(N・m)\n0,7,i,-3000\n0,7,j,3000\n",
            {"beam_forces": "end"},
        ),
        ("時刻,7:軸力,7:i端ねじりモーメント,7:j端ねじりモーメント\n0,1,3,3\n", {}),
        ("t,element,MZ,torque\n0,7,3,9\n", {"columns": {"torsion": "MZ"}}),
    ],
)
def test_headings_of_torsion(tmp_path, history, keys):
    results = opened(tmp_path, history, **keys)
    assert everything(results, "torsion") == pytest.approx(np.full((1, 1, 2), 3))
    assert results.warnings == []


@pytest.mark.parametrize(
    ("history", "keys", "kept"),
    [
        ("T,element,Mi,Mj\n0,7,3,3\n", {}, "bending_moment"),
        ("t,node,Mx,torsion\n0,1,3,3\n", {}, "Mx"),
        ("t,element,N,Mx\n0,7,1,3\n", {}, "Mx"),
        (
            "t,element,Mxi,Mxj\n0,7,3,3\n",
            {"columns": {"bending_moment_i": "Mxi", "bending_moment_j": "Mxj"}},
            "bending_moment",
        ),
    ],
    ids=["time", "at a node", "perhaps bending", "named as bending"],
)
def test_headings_that_mean_something_else(tmp_path, history, keys, kept):
    results = opened(tmp_path, history, beam_forces="section", **keys)
    assert "torsion" not in results.fields
    assert everything(results, kept)[0, 0, 0] == 3


def test_a_column_that_cannot_be_converted_stays_as_it_is_with_a_warning(tmp_path):
    results = opened(tmp_path, "t,element,Mi,Mj,Mx(t・m)\n0,7,1,1,3\n")
    assert set(results.fields) == {"bending_moment", "Mx(t・m)"}
    assert "Not read as torsion" in results.warnings[0]
