"""A panel's strains: the principal one on its surfaces, and its mean shear in its plane."""

from typing import Any, Literal

import numpy as np

from postproc.plugin import UTILIZATION, Block, Floats, Outcome, Panel, Task, Working, tr
from postproc_checks.jsce import labels
from postproc_checks.jsce.factors import CORROSION_NOTE, durability_factor
from postproc_checks.jsce.strain.patches import Patches, surface_compression
from postproc_checks.jsce.strain.settings import CLAUSE, USUAL_IN_PLANE_LIMIT, StrainSettings
from postproc_checks.jsce.strain.working import TITLE, panel_working

_CURVED = tr(
    "The wall is curved, so its strain is checked element by element, and is not averaged. Its "
    "shear strain in plane is not checked."
)
_IN_PLANE = tr("Shear strain in plane")
_UNCONFIRMED = tr(
    "The limit of 2/1000 is taken to be that of JEAG4601, which is unconfirmed. Confirm it, or "
    "give strain.in_plane_limit."
)


class PanelStrain(Task):
    def __init__(self, panel: Panel, settings: StrainSettings) -> None:
        needs = panel.needs("strains")
        super().__init__(
            "strain", panel.name, "mm/mm", CLAUSE, panel.cells, needs, title=TITLE, mode="bending"
        )
        self._panel, self._settings, self._limit = panel, settings, settings.design_limit(panel)
        self._factor = settings.on_response / self._limit
        length, self._patches = settings.averaging_length, None
        size = (
            {"thickness": panel.thickness, "off": 0.0}[length]
            if isinstance(length, str)
            else length
        )
        if size and panel.spots.lines:
            self._patches = Patches(panel.spots.lines, panel.spots.areas, size)
        self._raw_peak = 0.0

    def evaluate(self, block: Block) -> Floats:
        raw = surface_compression(self._panel.surface_strains(block), self._factor)
        self._raw_peak = float(np.fmax.reduce(raw, axis=None, initial=self._raw_peak))
        means = self._means(raw)
        return self._panel.spots.cover.worst(np.maximum(means[:, 0], means[:, 1]))

    def conclude(self, worst: Block, record_is_sound: bool) -> Outcome:
        panel, strains = self._panel, self._panel.surface_strains(worst)
        raws = surface_compression(strains, 1.0)
        means, raw = self._means(raws)[0], raws[0]
        strain = float(np.nanmax(means))
        # Spots that share the worst patch tie. The most compressed one is reported.
        tied = np.where((means >= strain * (1 - 1e-9)) & (panel.spots.areas > 0), raw, -1.0)
        side, spot = divmod(int(tied.argmax()), tied.shape[1])
        face: Literal["top", "bottom"] = "bottom" if side else "top"
        readings = [surface_compression(one[None, None], 1.0)[0, side, spot] for one in strains[0]]
        tensor = strains[0, int(np.argmax(readings)), side, :, spot].tolist()
        details: dict[str, Any] = {
            "face": face,
            "mean_strain": strain,
            "principal_strain": float(raw[side, spot]),
            "tensor": dict(zip(("xx", "yy", "xy"), tensor, strict=True)),
            "raw_strain": float(np.nanmax(raw)),
            "raw_peak_strain": self._raw_peak / self._factor,
            "patch_mm": self._patches and self._patches.bounds(raw[side], spot),
            **self._settings.limit_terms(panel),
        }
        demand = self._settings.on_response * strain
        return Outcome(
            demand=demand,
            capacity=self._limit,
            clause=CLAUSE,
            cell=int(self.cells[panel.spots.cover.cells_on(spot)[0]]),
            details=details,
            working=panel_working(details, demand, self._limit),
            notes=[_CURVED] * panel.is_curved + [CORROSION_NOTE] * panel.may_corrode,
        )

    def _means(self, raw: Floats) -> Floats:
        if self._patches is None:
            return raw
        return self._patches.worst(raw.reshape(-1, raw.shape[2])).reshape(raw.shape)


class InPlaneStrain(Task):
    """It is a wall's drift in its own plane, less what bending gives."""

    def __init__(self, panel: Panel, settings: StrainSettings) -> None:
        needs = panel.needs("strains")
        super().__init__(
            "in_plane_strain", panel.name, "mm/mm", "JEAG4601", panel.cells, needs, title=_IN_PLANE
        )
        self._panel, self._settings = panel, settings
        self._limit = settings.in_plane_limit * durability_factor(panel) / settings.gamma_b
        areas = panel.spots.areas * panel.spots.clear
        self._weights = areas / areas.sum()

    def evaluate(self, block: Block) -> Floats:
        usage = self._settings.on_response * np.abs(self._mean(block)) / self._limit
        return np.repeat(usage[:, None], len(self.cells), axis=1)

    def conclude(self, worst: Block, record_is_sound: bool) -> Outcome:
        panel, settings, strain = self._panel, self._settings, float(self._mean(worst)[0])
        demand = settings.on_response * abs(strain)
        terms = settings.limit_terms(panel) | {"limit": settings.in_plane_limit}
        working = Working()
        working.given(tr("Mean shear strain between the faces"), "γ", strain)
        working.given(labels.GAMMA_I, "γi", terms["gamma_i"])
        working.given(labels.GAMMA_A, "γa", terms["gamma_a"])
        working.step(tr("Design strain"), "γd", "{γi} × {γa} × abs({γ})", demand)
        working.given(tr("Limit strain"), "γlim", terms["limit"])
        working.given(labels.DURABILITY, "k", terms["durability_factor"], clause="6.2.3")
        working.given(labels.GAMMA_B, "γb", terms["gamma_b"])
        working.step(labels.DESIGN_LIMIT, "γR", "{k} × {γlim} / {γb}", self._limit)
        working.step(UTILIZATION, "U", "{γd} / {γR}", demand / self._limit)
        sheared = np.abs(panel.surface_strains(worst)[:, 0, :, 2].sum(axis=1))
        usual = settings.in_plane_limit == USUAL_IN_PLANE_LIMIT
        return Outcome(
            demand=demand,
            capacity=self._limit,
            clause=self.clause,
            cell=int(self.cells[np.nanargmax(panel.spots.cover.worst(sheared))]),
            details={"shear_strain": strain, **terms},
            working=working,
            notes=[_UNCONFIRMED] * usual + [CORROSION_NOTE] * panel.may_corrode,
        )

    def _mean(self, block: Block) -> Floats:
        """Gamma is twice the tensor's component, and so the sum of the two faces'."""
        xy = self._panel.surface_strains(block)[:, 0, :, 2]
        return np.asarray(np.einsum("sfk,k->s", xy, self._weights))
