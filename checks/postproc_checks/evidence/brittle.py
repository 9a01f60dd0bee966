"""Members of the kinds that passed the manual's checks in the laboratory, and yet failed.

docs/checks/validation.md has the counts. The bounds are those of other codes, and are not fitted.
"""

from collections.abc import Iterator, Mapping, Sequence

from postproc.plugin import CheckResult, Examiner, Inquiry, Member, listed, tr

_LEFT_AFTER_CYCLES = 0.7  # of the shear capacity, by ASCE 41
_HEAVY, _SPARSE = 0.3, 0.25  # ACI 318 asks for more hoops beyond this N/(A f'c), and this s/h
_PEAK_STRAIN, _YIELD_DRIFT = 0.002, 0.01
_CYCLIC = tr("the bars yield both ways, and the shear is above 0.7 of a capacity that cycles lower")
_AXIAL = tr("the concrete is past its peak strain, under an axial stress above 0.3 f'c")
_HOOPS = tr(
    "the bars yield both ways, the concrete is past its peak strain, and there are no stirrups or "
    "they are more than a quarter of the thickness apart"
)


class Brittle(Examiner):
    """It reads the rows alone, and so costs no pass over the record."""

    def __init__(self, inquiry: Inquiry) -> None:
        self._inquiry = inquiry

    def warnings(self, rows: Sequence[CheckResult]) -> Iterator[str]:
        by_target: dict[str, dict[str, CheckResult]] = {}
        for row in rows:
            walls = self._inquiry.structure.storeys.get(row.target) if row.check == "drift" else ()
            for name in [wall.name for wall in walls or ()] or [row.target]:
                by_target.setdefault(name, {})[row.check] = row
        found: dict[str, list[str]] = {}
        for member in self._inquiry.members:
            if reason := _reason(member, by_target.get(member.name, {})):
                found.setdefault(reason, []).append(member.name)
        for reason, names in found.items():
            yield tr(
                "In {members}, {reason}. Laboratory columns like that have failed while passing "
                "the manual's checks. Add [en1998_3] or [asce41], which cover rectangles.",
                members=listed(names),
                reason=reason,
            )


def _reason(member: Member, rows: Mapping[str, CheckResult]) -> str | None:
    def term(check: str, key: str) -> float:
        return float(rows[check].details.get(key, 0.0)) if check in rows else 0.0

    shear = rows.get("shear")
    covered = any(row.details and check.endswith("_rotation") for check, row in rows.items())
    bending = [rows[check].status for check in ("strain", "drift") if check in rows]
    if covered or shear is None or shear.status != "pass" or "pass" not in bending:
        return None
    yields = shear.details["high_cyclic_stress"]
    if shear.details["high_cyclic_stress_basis"] != "strains":
        yields = term("drift", "drift") > _YIELD_DRIFT
    if yields and (shear.utilization or 0.0) > _LEFT_AFTER_CYCLES:
        return _CYCLIC
    if term("strain", "mean_strain") <= _PEAK_STRAIN:
        return None
    ends = [member.clear_parts[end].section for end in (0, -1)]
    if any(-1e3 * term("shear", "N_kN") > _HEAVY * one.concrete * one.area for one in ends):
        return _AXIAL
    sparse = any(not s.stirrups or s.stirrups.spacing > _SPARSE * s.thickness for s in ends)
    return _HOOPS if yields and sparse else None
