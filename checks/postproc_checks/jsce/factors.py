"""Safety factors (Table 6.1-1), and what the three seismic checks share."""

from typing import Annotated

from pydantic import PlainValidator

from postproc.plugin import Check, Member, Region, Table, number, say, tr

_REDUCTION_FOR_CORROSION = 0.8
CORROSION_NOTE = tr(
    "The limit is multiplied by {reduction_for_corrosion}, since the durability limit state allows "
    "corrosion short of cracking (6.2.3).",
    reduction_for_corrosion=_REDUCTION_FOR_CORROSION,
)


def _factor(value: object) -> float:
    if not 0.1 <= (factor := number(value)) <= 10:
        raise ValueError(
            tr("{value} is not a safety factor. Give a number from 0.1 to 10.", value=value)
        )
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
            say(
                f"{self.name}.{key} is {getattr(self.settings, key):g}, "
                f"below the {field.default:g} of Table 6.1-1.",
                f"{self.name}.{key} が表 6.1-1 の {field.default:g} を下回っています。",
            )
            for key, field in self.Settings.model_fields.items()
            if key.startswith("gamma_") and getattr(self.settings, key) < field.default
        ]


def durability_factor(target: Member | Region) -> float:
    """On the strain and drift limits (6.2.3)."""
    return _REDUCTION_FOR_CORROSION if target.may_corrode else 1.0
