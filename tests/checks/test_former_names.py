"""The import paths of earlier releases give the very objects of the present ones."""

import subprocess
import sys

import pytest

from postproc_checks.former_names import _PRESENT_NAMES

# Each binds `found`. The former path is imported first, while nothing else is loaded.
FORMS = {
    "import a.b.c": "import {former}; found = {former}",
    "from a.b import c": "from {package} import {module} as found",
    "from a.b.c import name": "from {former} import {name} as found",
}
COMPARISON = """
import importlib
present = importlib.import_module("{present}")
assert found is {expected}, found
assert importlib.import_module("{former}") is present
assert present.__name__ == present.__spec__.name == "{present}"
"""
NAMES = {
    "postproc_checks.damage": "formulas",
    "postproc_checks.damage.formulas": "damage_index",
    "postproc_checks.damage.hazard": "Hazard",
    "postproc_checks.damage.pier": "Pier",
    "postproc_checks.jsce.sections": "cracked_strains",
    "postproc_checks.prestress": "formulas",
    "postproc_checks.prestress.formulas": "hinge_shear",
    "postproc_checks.reliability": "form",
    "postproc_checks.reliability.form": "Variable",
    "postproc_checks.reliability.formulas": "aci_shear",
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(("former", "present"), _PRESENT_NAMES.items())
def test_a_former_path_gives_the_present_object(former, present, form):
    package, _, module = former.rpartition(".")
    name = NAMES[present]
    script = (FORMS[form] + COMPARISON).format(
        former=former,
        present=present,
        package=package,
        module=module,
        name=name,
        expected=f"present.{name}" if form.endswith("name") else "present",
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
