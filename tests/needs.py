"""Skips for what this machine lacks. No fault of the product may cause one."""

import shutil
import subprocess
import sys
from functools import cache

import pytest


@cache
def _runs(script):
    """In a child, since these libraries can kill their process."""
    return not subprocess.run([sys.executable, "-c", script], capture_output=True).returncode


def need_opensees():
    if not _runs("import openseespy.opensees"):
        pytest.skip("OpenSeesPy does not import")


def need_calculix():
    if not shutil.which("ccx"):
        pytest.skip("CalculiX is not installed")


def need_opengl():
    if not _runs("import pyvista; pyvista.Plotter(off_screen=True).screenshot()"):
        pytest.skip("there is no OpenGL")
