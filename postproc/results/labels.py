"""Takes numbers, groups, local axes and thicknesses from the fields that carry them."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from postproc.array_types import Floats, Ints
from postproc.errors import CaseError, at, unknown
from postproc.language import tr
from postproc.results.base import LOCATIONS, Field, Results
from postproc.results.block import FILL_VALUE
from postproc.results.mesh import Mesh, whole_numbers
from postproc.results.model_facts import Plate
from postproc.results.roles import LABELS


def labelled_mesh(results: Results, renamed: Mapping[str, str]) -> Mesh:
    mesh = results.mesh
    if (numbers := _numbers(results, "element_id", renamed)) is not None:
        mesh = replace(mesh, solver_numbers=numbers)
    if (numbers := _numbers(results, "node_id", renamed)) is not None:
        mesh = replace(mesh, solver_node_numbers=numbers)
    if (numbers := _numbers(results, "group", renamed)) is not None:
        groups = {str(number): np.flatnonzero(numbers == number) for number in np.unique(numbers)}
        mesh = replace(mesh, groups={**groups, **mesh.groups})
    if (found := _first_step(results, "local_axis", renamed)) is not None:
        mesh = replace(mesh, local_axes=found[1])
    if mesh is not results.mesh:
        mesh.validate(results.source)
    return mesh


def plates_of(results: Results, renamed: Mapping[str, str]) -> list[Plate]:
    """The reader's, or else one for each value of the field of thicknesses."""
    if results.plates or (found := _first_step(results, "thickness", renamed)) is None:
        return results.plates
    values = found[1].ravel().astype(np.float64)
    known = np.flatnonzero((values > 0) & (values < FILL_VALUE))
    # A thickness that was computed differs from element to element in its last digits.
    kinds = np.unique(np.log(values[known]).round(3), return_inverse=True)[1]
    parts = [known[kinds == kind] for kind in range(kinds.max(initial=-1) + 1)]
    return [Plate(cells, float(f"{values[cells].mean():.6g}")) for cells in parts]


def _numbers(results: Results, label: str, renamed: Mapping[str, str]) -> Ints | None:
    if (found := _first_step(results, label, renamed)) is None:
        return None
    name, values = found
    what = tr("the values of '{name}' at step 1", name=name)
    return whole_numbers(values.ravel(), at(results.source, what))


def _first_step(
    results: Results, label: str, renamed: Mapping[str, str]
) -> tuple[str, Floats] | None:
    location, width, usual_names = LABELS[label]
    fitting = [name for name, field in results.fields.items() if field == Field(location, width)]
    name = renamed.get(label) or next((name for name in usual_names if name in fitting), None)
    if name is None or (name not in fitting and results.aliases.get(label) == name):
        return None  # the reader has put it in the mesh, if there is one
    if name not in fitting:
        kind = tr("{width}-value {location} field", width=width, location=LOCATIONS[location])
        raise CaseError(f"results.fields.{label}", unknown(kind, name, fitting))
    count = results.mesh.cell_count if location == "cell" else len(results.mesh.points)
    return name, results.read(range(1), {name: np.arange(count)})[name][0]
