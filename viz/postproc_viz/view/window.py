"""`report.show()`: the view in a window, or in a Jupyter notebook."""

import asyncio
import sys
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from postproc.plugin import InputError, Language, OutputUnavailable, Report
from postproc_viz.model.scene import scene_of
from postproc_viz.view.opengl import require_opengl
from postproc_viz.view.state import State

if TYPE_CHECKING:
    from postproc_viz.view.controls import Controls

_SIZE, _SIZE_IN_NOTEBOOK = (1280, 860), (1024, 760)
_TICK = 0.04  # seconds


def show(report: Report, language: Language) -> Any:
    state = State(scene_of(report))
    if state.scene.has_steps:
        state.mode = "instant"
    return open_window(state, language)


def open_window(state: State, language: Language) -> Any:
    """Returns once the window is closed, or at once with a notebook's widget."""
    notebook = _in_notebook()
    if notebook and find_spec("trame") is None:
        raise InputError('In a notebook it needs `pip install ".[jupyter]"`, in the clone.')
    try:
        require_opengl(screen=not notebook)
    except OutputUnavailable as reason:
        raise InputError("The view cannot be shown: {reason}", reason=reason) from None
    from postproc_viz.view.controls import Controls
    from postproc_viz.view.drawing import Drawing

    size = _SIZE_IN_NOTEBOOK if notebook else _SIZE
    drawing = Drawing(state, language, size, notebook=notebook, off_screen=notebook)
    controls = Controls(drawing)
    if notebook:
        _keep_ticking(controls)
        # Drawn by Python and not by the browser, which has neither the record nor the buttons.
        options = {"add_menu": False, "interactive_ratio": 1}
        return drawing.plotter.show(
            jupyter_backend="server", jupyter_kwargs=options, return_viewer=True
        )
    interactor = drawing.plotter.iren.interactor
    interactor.Initialize()
    interactor.AddObserver("TimerEvent", controls.tick)
    interactor.CreateRepeatingTimer(round(1000 * _TICK))
    drawing.plotter.show(title="postproc")
    return None


def _in_notebook() -> bool:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return hasattr(shell, "kernel")


def _keep_ticking(controls: "Controls") -> None:
    if controls.drawing.plotter.render_window is not None:
        controls.tick()
        asyncio.get_event_loop().call_later(_TICK, _keep_ticking, controls)
