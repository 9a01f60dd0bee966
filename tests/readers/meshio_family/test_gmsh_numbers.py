"""Values in a Gmsh file belong to the numbers beside them, whatever their order."""

import meshio
import numpy as np
import pytest

from postproc import InputError
from postproc_readers.meshio_family.one_file import read_one_step
from readers.inflated_counts import POINTS, SHAPES, STRAIN

every_version = pytest.mark.parametrize("version", ["2.2", "4.0", "4.1"])


def write(folder, version, binary):
    mesh = meshio.Mesh(POINTS, [("tetra", SHAPES["tetra"])], {"u": POINTS}, {"strain": [STRAIN]})
    with np.printoptions(legacy="1.25"):  # meshio writes numbers by their repr
        meshio.gmsh.write(folder / "a.msh", mesh, version, binary)
    return folder / "a.msh"


def row(numbers, version, binary):
    if binary:
        return np.array(numbers, "u8" if version == "4.1" else "i4").tobytes()
    return f"\n{' '.join(map(str, numbers))}\n".encode()


def change(path, old, new):
    assert path.read_bytes().count(old) == 1
    path.write_bytes(path.read_bytes().replace(old, new))


@every_version
@pytest.mark.parametrize("binary", [False, True])
def test_elements_in_another_order_than_their_values(tmp_path, version, binary):
    path = write(tmp_path, version, binary)
    mesh = read_one_step(path)
    assert mesh.cell_data["strain"][0].tolist() == [0.25, 0.75]
    assert mesh.point_data["u"].tolist() == POINTS.tolist()
    head = ([] if binary else [4, 2]) + [0, 0] if version == "2.2" else []
    first = int(version != "4.0")
    for n, nodes in enumerate(np.add(SHAPES["tetra"], 1)):
        change(path, *(row([tag, *head, *nodes], version, binary) for tag in (first + n, 2 - n)))
    with pytest.raises(InputError, match=r'a\.msh: \$ElementData "strain" is not in the order'):
        read_one_step(path)


@every_version
def test_a_node_with_two_values_and_another_with_none(tmp_path, version):
    path = write(tmp_path, version, binary=False)
    change(path, b"\n2 1.5 0.5 0.5\n", b"\n1 1.5 0.5 0.5\n")
    with pytest.raises(InputError, match=r'a\.msh: \$NodeData "u" is not in the order'):
        read_one_step(path)
