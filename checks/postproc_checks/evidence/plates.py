"""Compares each panel's section with those of the model's shells."""

from collections.abc import Iterator

import numpy as np

from postproc.plugin import Doubt, Inquiry, Panel, joined, tr

_THINNER, _THICKER = 0.97, 1.1  # one typed too thin loses strain at its faces
_MORE = 1.15  # of strength
_DESIGN_STRENGTH = 1.3 / 0.85  # a model may have it in place of the characteristic one


def plate_doubts(inquiry: Inquiry) -> Iterator[Doubt]:
    for panel in inquiry.structure.panels.values():
        if found := list(dict.fromkeys(_differences(panel, inquiry))):
            message = tr(
                "Its section is not the model's: {differences}. Correct the section, or make each "
                "thickness a panel.",
                differences=joined(found, "; ", "、"),
            )
            yield Doubt("section_mismatch", message, panel.name)


def _differences(panel: Panel, inquiry: Inquiry) -> Iterator[str]:
    structure = inquiry.structure
    clear = panel.cells[~panel.holds_in_joints(panel.corners.mean(axis=1))]
    for plate in structure.plates:
        if not np.isin(clear, plate.cells).any():
            continue
        model = plate.thickness * structure.length_unit
        if model and not _THINNER * model <= panel.thickness <= _THICKER * model:
            yield tr(
                "{typed:,.0f} mm thick against {model:,.0f} mm", typed=panel.thickness, model=model
            )
        for key, typed, own, factor in (
            ("concrete", panel.sections[0].concrete, plate.concrete, _DESIGN_STRENGTH),
            ("steel", min(one.steel for one in panel.sections), plate.steel, 1.0),
        ):
            model = own * (structure.catalog.stress_unit or np.nan)
            if typed > _MORE * factor * model:
                yield tr(
                    "{key} of {typed:.3g} MPa against {model:.3g} MPa",
                    key=key,
                    typed=typed,
                    model=model,
                )
