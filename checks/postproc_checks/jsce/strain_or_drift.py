"""Bending failure is verified by strain or by drift (6.2.3(1))."""

from postproc.plugin import Structure


def left_to_drift(structure: Structure) -> list[str]:
    """The members that sway with a storey, and have no strains at all."""
    catalog, members = structure.catalog, structure.members
    return [
        name
        for name in structure.swaying
        if not any(catalog.defined(*need).any() for need in members[name].needs("strains"))
    ]
