"""A case, validated with the tables of the checks that it asks for."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from postproc import registry
from postproc.case.schema import Case, validate_case
from postproc.case.table import validated
from postproc.engine.task import Check
from postproc.errors import CaseError

# These run wherever the case has a target for them. Any other check runs when it has a table.
_SEISMIC_CHECKS = ("strain", "drift", "shear")


@dataclass(frozen=True)
class Plan:
    document: Mapping[str, Any]
    case: Case
    checks: Mapping[str, tuple[type[Check], Any]]  # each with its settings
    asked_for: frozenset[str]  # by name or by a table, and so bound to find a target

    def settings_of(self, name: str) -> Any:
        return _settings(registry.load("checks", name), self.document.get(name, {}), name)


def make_plan(document: Mapping[str, Any]) -> Plan:
    case = validate_case(document)
    with_tables = [name for name in registry.names("checks") if name in document]
    asked_for = case.select.checks or with_tables
    wanted = list(case.select.checks or (*_SEISMIC_CHECKS, *with_tables))
    wanted += [other for name in wanted for other in registry.load("checks", name).builds_on]
    # The tables of checks that are left out are validated too, and still amend the case.
    checks = {}
    for name in dict.fromkeys([*wanted, *with_tables]):
        check: type[Check] = registry.load("checks", name)
        checks[name] = check, _settings(check, document.get(name, {}), name)
        if name in with_tables:
            case = check.amend(checks[name][1], case)
    return Plan(document, case, {name: checks[name] for name in wanted}, frozenset(asked_for))


def _settings(check: type[Check], table: object, name: str) -> Any:
    if not check.named_tables:
        return validated(check.Settings, table, name)
    if not isinstance(table, Mapping) or not all(isinstance(t, Mapping) for t in table.values()):
        raise CaseError(name, "give each of its tables a name, like [{name}.first].", name=name)
    return {key: validated(check.Settings, part, f"{name}.{key}") for key, part in table.items()}
