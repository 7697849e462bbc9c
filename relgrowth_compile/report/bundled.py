"""The templates and fonts that ship with the package."""

from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
TEMPLATES = _PACKAGE / "_templates" if (_PACKAGE / "_templates").is_dir() else _PACKAGE.parent / "templates"
FONTS = TEMPLATES / "fonts"
FACES = {
    "SourceSans3-Regular": (400, "normal"),
    "SourceSans3-Semibold": (600, "normal"),
    "SourceSans3-It": (400, "italic"),
}
"""Each font file's stem, with its weight and style."""


def missing_characters(text: str, *, printable_only: bool = True) -> str:
    """Return the characters of a text that the bundled font cannot draw, once each."""
    unusual = [char for char in dict.fromkeys(text) if not (" " <= char <= "~" or char == "\n")]
    return "".join(
        char for char in unusual if (char.isprintable() or not printable_only) and ord(char) not in _covered()
    )


@cache
def _covered() -> frozenset[int]:
    from fontTools.ttLib import TTFont

    with TTFont(FONTS / "SourceSans3-Regular.ttf", lazy=True) as font:
        return frozenset(font.getBestCmap())
