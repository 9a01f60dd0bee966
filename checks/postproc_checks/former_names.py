"""Keeps the import paths that earlier releases documented."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

_PRESENT_NAMES = {
    "postproc_checks.inomata": "postproc_checks.prestress",
    "postproc_checks.inomata.formulas": "postproc_checks.prestress.formulas",
    "postproc_checks.jsce.bending.cracked": "postproc_checks.jsce.sections",
    "postproc_checks.liu": "postproc_checks.damage",
    "postproc_checks.liu.formulas": "postproc_checks.damage.formulas",
    "postproc_checks.liu.hazard": "postproc_checks.damage.hazard",
    "postproc_checks.liu.pier": "postproc_checks.damage.pier",
    "postproc_checks.toya": "postproc_checks.reliability",
    "postproc_checks.toya.form": "postproc_checks.reliability.form",
    "postproc_checks.toya.formulas": "postproc_checks.reliability.formulas",
}


class _FormerNames(MetaPathFinder, Loader):
    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in _PRESENT_NAMES else None

    def exec_module(self, module: ModuleType) -> None:
        # The very module and not a copy, so that its classes are the same under both names.
        sys.modules[module.__name__] = import_module(_PRESENT_NAMES[module.__name__])


def install() -> None:
    sys.meta_path.insert(0, _FormerNames())
