from dataclasses import replace

import numpy as np
import pytest

import postproc
from continua import check, grid, solid_wall
from models import SAMPLE, random_frame, strained_beam
from postproc.plugin import CellBlock, Mesh
from postproc_viz.model.geometry import surface_of


def normals(surface):
    """Each as long as its face's area."""
    a, b, c, d = surface.vertices[surface.faces].transpose(1, 0, 2)
    return np.cross(c - a, d - b) / 2


def test_a_beam_is_a_box_of_its_section_and_moves_with_its_own_nodes():
    model = strained_beam()
    model.lines[2] = model.lines[2, ::-1]
    surface = surface_of(model.check(checks=["strain"]))
    assert np.ptp(surface.vertices, axis=0) == pytest.approx([6000, 800, 1000])
    assert surface.vertices[:, 0] == pytest.approx(1000 * surface.node_rows)
    assert surface.plane
    assert not surface.faint.any()


def test_members_fill_their_joints_once():
    surface = surface_of(postproc.check(SAMPLE / "case.toml", checks=["strain"]))
    # Seen from the front and from behind: 9.1 m by 4.9 m, less two cells of 3.625 m by 3.5 m.
    area = np.abs(normals(surface)[:, 2]).sum() / 2e6
    assert area == pytest.approx(9.1 * 4.9 - 2 * 3.625 * 3.5, rel=0.002)
    assert len(np.unique(surface.face_cells)) == 84


def test_a_beam_in_no_member_is_a_line():
    model = random_frame(1)
    del model.case["storeys"], model.case["members"]["right"]
    surface = surface_of(model.check())
    assert len(surface.lines) + len(np.unique(surface.face_cells)) == len(model.lines)
    assert surface.vertices[surface.lines][..., 0] == pytest.approx(1000 * model.points[-1, 0])


def test_a_solid_in_soil_keeps_its_whole_skin():
    mesh = grid(np.linspace(0, 6, 31), [-2, -0.4, 0, 0.4, 2], [-0.5, 0.5])
    surface = surface_of(check(*solid_wall(*mesh, "hexahedron", "gauss")))
    areas = np.linalg.norm(normals(surface), axis=1) / 1e6
    # The clear 5.2 m of the wall; and the block's outside, less where the wall reaches it.
    assert areas[~surface.faint].sum() == pytest.approx(2 * (5.2 * 0.8 + 5.2 + 0.8))
    assert areas[surface.faint].sum() == pytest.approx(2 * (6 * 4 + 6 + 4) - 2 * 5.2 * 0.8)


def test_a_tetrahedron_on_a_wedge_hides_the_face_between():
    points = np.array(
        [(x, y, z) for z in (0, 1) for x, y in ((0, 0), (1, 0), (0, 1))] + [(0, 0, 2)]
    )
    blocks = CellBlock("wedge", np.arange(6)[None]), CellBlock("tetra", np.array([(4, 5, 3, 6)]))
    report = strained_beam().check()
    structure = replace(report.structure, mesh=Mesh(points, blocks), members={})
    faces = surface_of(replace(report, structure=structure)).faces
    assert sorted(len(set(face)) for face in faces) == [3, 3, 3, 3, 4, 4, 4]
    assert (faces[:, 2] == faces[:, 3]).sum() == 4
