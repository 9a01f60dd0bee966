"""Inclined stirrups help against one sign of V, and hinder against the other."""

from postproc.plugin import Section, Stirrups, tr

_PARALLEL_TO_CRACKS = 135.0  # where sin + cos in Eq. 6.4-5 comes to zero


def angle_against(stirrups: Stirrups, shear: float) -> float:
    """The angle of Eq. 6.4-5 against a V of this sign, in degrees."""
    if stirrups.leans_for(shear):
        return stirrups.angle
    return min(180 - stirrups.angle, _PARALLEL_TO_CRACKS)


def inclination_notes(section: Section, shear: float) -> list[str]:
    against = (bars for bars in section.shear_bars.values() if not bars.leans_for(shear))
    if (stirrups := next(against, None)) is None:
        return []
    if stirrups.top_leans_to:
        return [tr("The stirrups lean against this sign of V, so they get sin - cos in 6.4-5.")]
    return [
        tr(
            "The case does not say which way the stirrups lean, so they get sin - cos in 6.4-5. "
            'Give them top_leans_to = "start" or "end".'
        )
    ]
