"""`postproc view`: a window, a picture or a movie, of a report or of a saved folder."""

import math
import secrets
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from postproc.plugin import (
    InputError,
    Language,
    OutputUnavailable,
    Report,
    at,
    joined,
    listed,
    tr,
    unknown,
)
from postproc_viz.model.scene import Scene, scene_of
from postproc_viz.stored.hdf5 import saved_scene
from postproc_viz.view.fonts import japanese_font
from postproc_viz.view.inside import cutaway_of
from postproc_viz.view.movie import save_movie
from postproc_viz.view.opengl import require_opengl
from postproc_viz.view.picture import save_picture
from postproc_viz.view.state import State
from postproc_viz.view.window import open_window

_NARROWEST, _WIDEST = 640, 3840
_NO_FONT = tr(
    "no Japanese font was found, so Japanese text is left out. On Debian or Ubuntu install "
    "fonts-ipaexfont-gothic."
)


def view(
    source: Path | Callable[[], Report],
    *,
    language: Language,
    warn: Callable[[list[str]], None],
    picture: Path | None = None,
    movie: Path | None = None,
    check: str | None = None,
    time: str | None = None,
    stage: str | None = None,
    so_far: bool = False,
    scale: float | None = None,
    hide: Sequence[str] = (),
    cut: str | None = None,
    panel: str | None = None,
    width: int | None = None,
) -> None:
    """`source` is an --out folder, or runs the checks once the flags are known to be sound."""
    _refuse_bad_file("--picture", picture, ".png")
    _refuse_bad_file("--movie", movie, ".gif", ".mp4")
    if scale is not None and not 0 <= scale < math.inf:
        raise InputError("--scale is {scale:g}. Give 0 or more.", scale=scale)
    if width is not None and not (picture or movie):
        raise InputError("--width is that of a picture or a movie. Give --picture or --movie too.")
    if width is not None and not _NARROWEST <= width <= _WIDEST:
        raise InputError(
            "--width is {width}. Give {low} to {high} pixels.",
            width=width,
            low=_NARROWEST,
            high=_WIDEST,
        )
    if stage is not None and time is None:
        raise InputError("--stage says which stage --time is in. Give --time too.")
    opened = saved_scene(source) if isinstance(source, Path) else nullcontext(scene_of(source()))
    with opened as scene:
        if check is not None and not scene.layers_of(check):
            known = (layer.check for layer in scene.layers)
            raise InputError(at("--check", unknown("check", check, known)))
        if not scene.has_steps and (movie or so_far or time is not None):
            raise InputError(
                "This report has peaks but no steps. Leave out --movie, --time and --so-far."
            )
        names = "".join(part.name for part in scene.parts)
        if (language == "ja" or not names.isascii()) and not japanese_font():
            warn([_NO_FONT])
        state = State(scene, check, scale)
        state.cutaway = cutaway_of(scene, hide, cut, panel)
        if time is not None:
            state.go_to(_step_at(scene, check, time, stage))
        if so_far:
            state.mode = "so_far"
        if not picture and not movie:
            if scene.has_steps:
                state.go_to(state.step)
            open_window(state, language)
            return
        try:
            require_opengl()
        except OutputUnavailable as reason:
            raise InputError(
                "{path} was not written: {reason}", path=picture or movie, reason=reason
            ) from None
        if picture:
            _whole_or_not(picture, lambda path: save_picture(state, path, language, width))
        if movie:
            _whole_or_not(movie, lambda path: save_movie(state, path, language, width))


def _refuse_bad_file(flag: str, path: Path | None, *suffixes: str) -> None:
    if path is None:
        return
    if path.suffix.lower() not in suffixes:
        problem = tr("end the name with {suffixes}.", suffixes=joined(suffixes, " or ", " / "))
    elif not path.parent.is_dir():
        problem = tr("the folder {folder} does not exist. Create it.", folder=path.parent)
    elif path.suffix.lower() == ".mp4" and find_spec("imageio_ffmpeg") is None:
        problem = tr('MP4 needs `pip install ".[movie]"` in the clone. GIF does not.')
    else:
        return
    raise InputError(at(f"{flag} {path}", problem))


def _step_at(scene: Scene, check: str | None, time: str, stage: str | None) -> int:
    """The step nearest to a time, which one stage and no other must reach."""
    stages = [own for own in scene.stages if stage in (None, own.name) and own.steps]
    if not stages:
        known = (own.name for own in scene.stages)
        raise InputError(at("--stage", unknown("stage", stage or "", known)))
    if time == "governing":
        if stage is not None:
            raise InputError("--time governing finds its own stage. Leave out --stage.")
        return scene.governing_step(check)
    try:
        seconds = float(time)
    except ValueError:
        raise InputError(
            "--time {time}: give a time in seconds, or the word governing.", time=time
        ) from None
    clocks = {own: scene.times[own.steps.start : own.steps.stop] for own in stages}
    slack = 1e-6 * np.abs(scene.times).max()  # times are printed to seven digits
    reaching = [s for s, t in clocks.items() if t.min() - slack <= seconds <= t.max() + slack]
    if not reaching:
        spans = listed(
            tr("{first:.7g} to {last:.7g} (stage {name})", first=t.min(), last=t.max(), name=s.name)
            for s, t in clocks.items()
        )
        raise InputError(
            "--time {time} is outside the record. Give a time from {spans}.", time=time, spans=spans
        )
    if len(reaching) > 1:
        names = listed(own.name for own in reaching)
        raise InputError(
            "--time {time} occurs in stages {names}. Choose one with --stage.",
            time=time,
            names=names,
        )
    return reaching[0].steps.start + int(np.abs(clocks[reaching[0]] - seconds).argmin())


def _whole_or_not(path: Path, save: Callable[[Path], None]) -> None:
    draft = path.absolute().with_name(f".writing-{secrets.token_hex(4)}{path.suffix}")
    try:
        draft.touch()
        save(draft)
        draft.replace(path)
    except OSError as error:
        raise InputError(
            "{path}: cannot write it ({reason}). Close it in any viewer, or choose another "
            "folder with free space.",
            path=path,
            reason=error.strerror or tr("the encoder stopped"),
        ) from None
    finally:
        if draft.exists():
            draft.unlink()
