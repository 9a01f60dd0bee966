"""Finds a font with Japanese glyphs, which VTK's own fonts lack."""

from functools import cache
from pathlib import Path

# The starts of file names on Windows, macOS and Linux, best first.
_JAPANESE_FONTS = (
    *("meiryo.", "yugothm", "msgothic", "hiragino sans", "arial unicode"),
    *("notosanscjk-regular", "notosanscjkjp-regular", "notosansjp", "ipaexg", "ipag", "takao"),
)


@cache
def japanese_font() -> str | None:
    from matplotlib.font_manager import findSystemFonts

    installed = sorted(findSystemFonts())
    for start in _JAPANESE_FONTS:
        for file in installed:
            if Path(file).name.lower().startswith(start):
                return file
    return None
