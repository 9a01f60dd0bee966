"""A GIF or an MP4 of the record. It thins the steps, but keeps every row's governing step."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path

import numpy as np
from PIL import Image

from postproc.plugin import Language, tr
from postproc_viz.model import colours
from postproc_viz.view.state import State

_SIZE = (1280, 800)
_EVEN_FRAMES = 150
_FRAMES_PER_SECOND = 12.5


def _movie_steps(state: State) -> list[int]:
    """The steps that were checked, thinned, with the governing one held for a second."""
    checked = np.flatnonzero(~np.isnan(state.scene.history(state.check)))
    first, last = checked[[0, -1]] if len(checked) else (0, len(state.scene.times) - 1)
    even = np.linspace(first, last, _EVEN_FRAMES).round().astype(int)
    steps = np.unique(np.concatenate([even, *(layer.peak_steps for layer in state.layers)]))
    held = [state.scene.governing_step(state.check)] * int(_FRAMES_PER_SECOND)
    return sorted([*steps.tolist(), *held])


def save_movie(state: State, path: Path, language: Language, width: int | None = None) -> None:
    from postproc_viz.view.drawing import Drawing, frame_size

    drawing = Drawing(
        state, language, frame_size(width) if width else _SIZE, off_screen=True, notebook=False
    )

    def frames(steps: list[int]) -> Iterator[Image.Image]:
        for step, repeats in zip(*np.unique(steps, return_counts=True), strict=True):
            state.go_to(int(step))
            yield from [Image.fromarray(drawing.image())] * repeats

    with closing(drawing.plotter):
        drawing.grow_to_fit()
        if path.suffix.lower() == ".mp4":
            _save_mp4(frames(_movie_steps(state)), drawing.plotter.window_size, path)
        else:
            sample = next(frames([state.scene.governing_step(state.check)]))
            _save_gif(frames(_movie_steps(state)), sample, path)


def _save_gif(frames: Iterator[Image.Image], sample: Image.Image, path: Path) -> None:
    from postproc_viz.view.labels import FAILED

    # One palette for all frames, which holds the scale's own colours, so that none flickers.
    fixed = ("#ffffff", *colours.PALETTE, FAILED, "#e49980")  # the last for the rims of letters
    scale = bytes.fromhex("".join(colour[1:] for colour in fixed))
    palette = Image.new("P", (1, 1))
    palette.putpalette([*scale, *(sample.quantize(200).getpalette() or [])[:600]])
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    duration = 1000 / _FRAMES_PER_SECOND
    first.save(
        path, "GIF", save_all=True, append_images=rest, duration=duration, loop=0, optimize=True
    )


def _save_mp4(frames: Iterator[Image.Image], size: Sequence[int], path: Path) -> None:
    import imageio_ffmpeg

    encoder = imageio_ffmpeg.write_frames(str(path), size, fps=_FRAMES_PER_SECOND, quality=7)
    written = 0
    with closing(encoder):
        encoder.send(None)
        for frame in frames:
            encoder.send(frame.tobytes())
            written += 1
    # The encoder keeps quiet about a failure at its very end, such as a full disk.
    if imageio_ffmpeg.count_frames_and_secs(str(path))[0] != written:
        raise OSError(0, tr("the encoder stopped early"))
