"""Cross-examines the results, which say most things twice. docs/checks/doubts.md has the rules."""

from collections.abc import Iterator

from postproc.plugin import Examiner, Inquiry, Settled
from postproc_checks.evidence.actions import UncheckedActions
from postproc_checks.evidence.cell_strains import CellStrains
from postproc_checks.evidence.cell_stresses import CellStresses
from postproc_checks.evidence.fibres import section_doubts
from postproc_checks.evidence.nodal_strains import NodalStrains
from postproc_checks.evidence.plates import plate_doubts
from postproc_checks.evidence.rotations import bent_planes, rotation_examiners
from postproc_checks.evidence.runaway import runaway_examiners
from postproc_checks.evidence.section_response import section_responses
from postproc_checks.evidence.sizes import Sizes
from postproc_checks.evidence.spans import span_examiners
from postproc_checks.evidence.storeys import storey_examiners
from postproc_checks.evidence.sway import sway_examiners


def examiners(inquiry: Inquiry) -> Iterator[Examiner]:
    responses = [one for member in inquiry.members for one in section_responses(member, inquiry)]
    planes = bent_planes(inquiry)
    rotations = [*rotation_examiners(inquiry, planes), *sway_examiners(inquiry, planes)]
    continua = [member for member in inquiry.members if member.kind in ("plane", "solid")]
    cells = [CellStrains(member, inquiry) for member in continua]
    cells += [CellStrains(region, inquiry) for region in inquiry.regions]
    yield from (*responses, *(planes if rotations else ()), *rotations, *cells)
    yield from (NodalStrains(member, inquiry) for member in continua)
    yield from (CellStresses(region, inquiry) for region in inquiry.regions)
    yield from (
        UncheckedActions(p, inquiry) for member in inquiry.members for p in member.bending_parts
    )
    yield from span_examiners(inquiry)
    yield from storey_examiners(inquiry)
    yield Settled(section_doubts(inquiry))
    yield Settled(plate_doubts(inquiry))
    yield Sizes(inquiry, responses, displacements_compared=bool(rotations or cells))
    yield from runaway_examiners(inquiry)
