"""Where each column of a history goes in a field, and by what it is multiplied."""

from typing import NamedTuple

from postproc.plugin import ROLES, Field, Location, sheets, tr
from postproc_readers.tables.heading_units import scale_of
from postproc_readers.tables.mesh import MeshTables
from postproc_readers.tables.settings import TablesSource
from postproc_readers.tables.vocabulary import QUANTITIES, components_of

_XZ_TENSOR = ("xx", "zz", "zx", "yy")


class Column(NamedTuple):
    position: int  # in the sheet
    field: str
    slots: tuple[int, ...]  # among the field's values; none where each row names its end
    scale: float
    row: int | None = None  # of the mesh, in a wide table


class Layout:
    """The fields of all histories together."""

    def __init__(self, mesh: MeshTables, source: TablesSource) -> None:
        self.fields: dict[str, Field] = {}
        self._mesh, self._source = mesh, source

    def known(
        self, sheet: sheets.Sheet, index: int, name: str, unit: str, at: Location, by_end: bool
    ) -> Column | None:
        """None for a component across the plane of a plane model, which no check uses."""
        field, component = QUANTITIES[name]
        kind = ROLES[field].kind if field in ROLES else "axis"
        if kind != "tensor" and (at == "point") != (kind == "vector"):
            noun = tr("node") if kind == "vector" else tr("element")
            raise sheet.error(
                tr("{field} belongs in a history of {noun}s. Move it.", field=field, noun=noun),
                column=index,
            )
        if by_end and (kind != "beam" or component):
            problem = tr(
                "each row here is one end of a beam, and this column is not the value at that end. "
                "Move it to another table."
            )
            raise sheet.error(problem, column=index)
        order = self._order(field, kind)
        if kind == "beam" and not component:
            slots: tuple[int, ...] = () if by_end else self._both_ends(sheet, index, field)
        elif component in order:
            slots = (order.index(component),)
        else:
            return None
        # The values come first that every such model has; the others widen the field.
        least = {"tensor": 6 if order[2:3] == ("zz",) else 3, "vector": 2}.get(kind, len(order))
        scale = scale_of(sheet, index, unit, field, self._source)
        self._declare(sheet, index, field, Field(at, max(least, max(slots, default=0) + 1)))
        return Column(index, field, slots, scale)

    def other(self, sheet: sheets.Sheet, index: int, at: Location, by_end: bool) -> Column:
        name = sheet.headings[index].text
        if name in ROLES or self.fields.get(name, Field(at, 0)).location != at:
            name += f" ({at})"
        self._declare(sheet, index, name, Field(at, 2 if by_end else 1))
        return Column(index, name, () if by_end else (0,), 1.0)

    def _order(self, field: str, kind: str) -> tuple[str, ...]:
        if kind == "vector":
            return tuple(self._mesh.axes)
        if kind == "beam":
            return ("i", "j")
        if kind == "tensor" and self._mesh.axes == "xz":
            return _XZ_TENSOR
        if kind == "tensor" and self._mesh.is_in_xy:
            return ("xx", "yy", "xy", "zz")
        return components_of(field)

    def _both_ends(self, sheet: sheets.Sheet, index: int, field: str) -> tuple[int, ...]:
        is_end_force = "shear" in field and self._source.beam_forces == "end"
        if "moment" in field or is_end_force:
            problem = tr(
                "{field} is needed at both ends. Give two columns, with i and j in their headings, "
                "or two rows, with i and j in a column `end`.",
                field=field,
            )
            raise sheet.error(problem, column=index)
        return (0, 1)

    def _declare(self, sheet: sheets.Sheet, index: int, name: str, field: Field) -> None:
        before = self.fields.get(name, field)
        if before.location != field.location:
            raise sheet.error(
                tr("{field} is given for both nodes and elements. Keep one.", field=name),
                column=index,
            )
        self.fields[name] = Field(field.location, max(before.width, field.width))
