"""What each recorded number means, and the numbers that a response gives."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from postproc_readers.opensees import sections
from postproc_readers.opensees.elements import shape_of
from postproc_readers.opensees.model import Element, Model
from postproc_readers.opensees_shared.classes import beam_class

Response = Literal[
    "disp", "localForce", "force", "axialForce", "deformation", "stresses", "strains",
    "inside", "other_on_nodes", "other_on_elements",
]  # fmt: skip

# OpenSees's names, in its order, which for these families is also ours.
COMPONENTS: dict[tuple[str, str], tuple[str, ...]] = {
    ("plane", "stresses"): ("sigma11", "sigma22", "sigma12"),
    ("plane", "strains"): ("eta11", "eta22", "eta12"),
    ("solid", "stresses"): ("sigma11", "sigma22", "sigma33", "sigma12", "sigma23", "sigma13"),
    ("solid", "strains"): ("eps11", "eps22", "eps33", "eps12", "eps23", "eps13"),
    ("shell", "stresses"): ("p11", "p22", "p12", "m11", "m22", "m12", "q1", "q2"),
    ("shell", "strains"): (
        *("eps11", "eps22", "gamma12", "theta11", "theta22", "theta33", "gamma13", "gamma23"),
    ),
}


class Column(NamedTuple):
    response: Response
    tag: int  # of the node or the element
    component: str | int  # a name, or a place counted from 0
    point: int = 0  # the section or Gauss point, counted from 1
    position: float | None = None  # of a section: its distance from end i

    @property
    def is_known(self) -> bool:
        return not self.response.startswith("other")


def counted_columns(response: Response, tag: int, count: int) -> list[Column]:
    return [Column(response, tag, place) for place in range(count)]


def element_columns(
    model: Model, element: Element, response: Response, point: int | None = None
) -> list[Column] | None:
    """The columns of one response, at one point or at all; None where they are not known."""
    shape, tag = shape_of(element), element.tag
    if response == "localForce" and (known := beam_class(element.type)) and not known.local_force:
        return None
    if response in ("localForce", "force") and shape.family == "beam":
        return counted_columns(response, tag, 6 * (model.dimensions - 1))
    if response in ("localForce", "force") and shape.family == "truss":
        return counted_columns(response, tag, 2 * model.freedoms[element.nodes[0]])
    if response == "axialForce" and shape.family == "truss":
        return counted_columns(response, tag, 1)
    names: list[Sequence[str] | None]
    if response == "deformation" and shape.family == "beam":
        if not has_sections(element):
            return []
        names = [sections.components(model, section) for section in element.sections]
    else:
        names = [COMPONENTS.get((shape.family, response))] * len(shape.points)
    chosen = [(n, at) for n, at in enumerate(names, start=1) if point in (None, n)]
    if not chosen or any(at is None for _, at in chosen):
        return None
    return [Column(response, tag, name, n) for n, at in chosen for name in at or ()]


def has_sections(element: Element) -> bool:
    """Whether a beam can have strains. One of a class not known to be elastic is taken to."""
    return bool(element.sections) or "elastic" not in element.type.lower()
