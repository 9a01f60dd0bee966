"""Safety factors (Table 6.1-1), and what the three seismic checks share."""

from typing import Annotated, Any

from pydantic import PlainValidator

from postproc.plugin import BadValue, Check, Member, Panel, Region, Table, number, tr

_REDUCTION_FOR_CORROSION = 0.8
MAY_CORRODE = {"durability_limit_state": "no_cracking"}  # amends a member or a region
CORROSION_NOTE = tr(
    "The limit is multiplied by {factor}, since the bars may corrode within the service life, by "
    "the durability limit state or by [ageing] (6.2.3).",
    factor=_REDUCTION_FOR_CORROSION,
)


def _factor(value: object) -> float:
    if not 0.1 <= (factor := number(value)) <= 10:
        raise BadValue("{value} is not a safety factor. Give a number from 0.1 to 10.", value=value)
    return factor


Factor = Annotated[float, PlainValidator(_factor)]


class Factors(Table):
    gamma_i: Factor = 1.0
    gamma_a: Factor = 1.2

    @property
    def on_response(self) -> float:
        return self.gamma_i * self.gamma_a


class FactoredCheck(Check):
    name: str

    def warnings(self) -> list[str]:
        return [
            tr(
                "{key} is {value:g}, below the {usual:g} of Table 6.1-1.",
                key=f"{self.name}.{key}",
                value=value,
                usual=field.default,
            )
            for key, field in self.Settings.model_fields.items()
            if key.startswith("gamma_") and (value := getattr(self.settings, key)) < field.default
        ]

    def settings_shown(self) -> dict[str, Any]:
        return dict(self.settings.model_dump(exclude={"members"}))


def durability_factor(target: Member | Panel | Region) -> float:
    """On the strain and drift limits (6.2.3)."""
    return _REDUCTION_FOR_CORROSION if target.may_corrode else 1.0
