"""Text in English that carries its Japanese along."""

from collections.abc import Iterable
from typing import Literal, Self

Language = Literal["en", "ja"]


class Bilingual(str):
    """Any string operation gives plain English, so join these with `joined`."""

    japanese: str

    def __new__(cls, english: str, japanese: str = "") -> Self:
        text = super().__new__(cls, english)
        text.japanese = japanese or english
        return text


def say(english: str, japanese: str) -> str:
    return Bilingual(english, japanese)


def in_language(text: str, language: Language) -> str:
    return text.japanese if language == "ja" and isinstance(text, Bilingual) else str(text)


def joined(texts: Iterable[str], between: str = " ", between_in_japanese: str = "") -> str:
    parts = list(texts)
    return say(between.join(parts), between_in_japanese.join(in_language(p, "ja") for p in parts))
