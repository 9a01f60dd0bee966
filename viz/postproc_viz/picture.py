"""peak.png. It is drawn in a child process, because VTK crashes where there is no OpenGL."""

import pickle
import subprocess
import sys
from pathlib import Path

from postproc.plugin import Language, OutputUnavailable, Report
from postproc_viz.scene import peak_scene

_SECONDS_TO_DRAW = 300
_REMEDY = (
    "It needs OpenGL: on Debian or Ubuntu install libegl1 and libgl1-mesa-dri, or libosmesa6; "
    "on Windows install the graphics driver, or Mesa3D."
)


def write(report: Report, path: Path, language: Language) -> None:
    # -P: a script in the working folder must not shadow a library.
    command = [sys.executable, "-P", "-m", "postproc_viz.drawing", str(path)]
    scene = pickle.dumps(peak_scene(report))
    try:
        child = subprocess.run(command, input=scene, capture_output=True, timeout=_SECONDS_TO_DRAW)
    except subprocess.TimeoutExpired:
        raise OutputUnavailable(f"drawing took over {_SECONDS_TO_DRAW} s. {_REMEDY}") from None
    if child.returncode or not path.is_file():
        # Exit code 1 is a Python error, whose last line says more than "it crashed".
        lines = child.stderr.decode(errors="replace").strip().splitlines()
        cause = f" ({lines[-1]})" if child.returncode == 1 and lines else ""
        raise OutputUnavailable(f"this machine could not draw it{cause}. {_REMEDY}")
