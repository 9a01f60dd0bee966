"""The keys that `format = "opensees"` adds to `[results]`."""

import re
from typing import Annotated, Self

from pydantic import PlainValidator, StrictInt, model_validator

from postproc.plugin import BadValue, Source, Table, like


def _tags(value: object) -> tuple[range, ...]:
    tags = []
    for item in value if isinstance(value, list | tuple) else [value]:
        span = re.fullmatch(r"(\d{1,10})\s*-\s*(\d{1,10})", item) if isinstance(item, str) else None
        if span and int(span[1]) <= int(span[2]):
            tags.append(range(int(span[1]), int(span[2]) + 1))
        elif isinstance(item, int) and not isinstance(item, bool):
            tags.append(range(item, item + 1))
        else:
            raise BadValue(
                '{item!r} is not a tag. Write tags and ranges, like [3, "10-20"].', item=item
            )
    return tuple(tags)


Tags = Annotated[tuple[range, ...], PlainValidator(_tags)]


class Declared(Table):
    """The arguments of one `recorder` command, for a file that does not state them."""

    file: str = like('"force.out"')
    response: str = like('"localForce"')
    nodes: Tags = ()
    dofs: tuple[StrictInt, ...] = ()
    elements: Tags = ()

    @model_validator(mode="after")
    def _nodes_or_elements(self) -> Self:
        if bool(self.nodes) == bool(self.elements) or bool(self.nodes) != bool(self.dofs):
            raise BadValue("give `nodes` with `dofs`, or `elements`, as the recorder had them.")
        if min(self.dofs, default=1) < 1:
            raise BadValue("`dofs` count from 1.")
        return self


class OpenSeesSource(Source):
    recorders: tuple[Declared, ...] = ()
    no_centroid: Tags | None = None
