"""A line of text in any script, drawn with whichever of the system's fonts have its letters."""

import os
import re
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, lru_cache
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from darkroom.errors import DarkroomError
from darkroom.imaging.arrays import Array

_PREFERRED = ("DejaVuSans.ttf", "Arial Unicode.ttf", "segoeui.ttf", "NotoSans-Regular.ttf")
_FOLDERS = {
    "win32": ("$WINDIR/Fonts", "$LOCALAPPDATA/Microsoft/Windows/Fonts"),
    "darwin": ("/System/Library/Fonts", "/Library/Fonts", "~/Library/Fonts"),
}
_STYLED = re.compile(r"(?i)bold|italic|oblique|light|thin|black|mono|serif|condensed")
_NO_LETTER = "\U0010fffe"
_MUST_BE_SHAPED = re.compile("[\u0590-\u0dff\u0f00-\u109f\u1780-\u17ff]")
"""Hebrew, Arabic, and the scripts of India and its neighbours, whose letters join or reorder."""
_BUILT_IN = ""


def lettered(text: str, height: float) -> Array:
    """Its ink from 0 to 255, with no margin."""
    from PIL import Image, ImageDraw, features

    runs = [(_font(path, height), run) for path, run in _runs(text)]
    if _MUST_BE_SHAPED.search(text) and not features.check("raqm"):
        raise DarkroomError("watermark: this script needs the FriBiDi library, which is missing")
    starts = np.cumsum([height, *(font.getlength(run) for font, run in runs)])
    image = Image.new("L", (round(starts[-1] + height), round(4 * height)))
    for start, (font, run) in zip(starts, runs, strict=False):
        ImageDraw.Draw(image).text((round(start), round(2.5 * height)), run, 255, font, "ls")
    return np.array(image.crop(image.getbbox()))


@lru_cache(16)
def _runs(text: str) -> list[tuple[str, str]]:
    """Each with its font. A word stays in one font if it can, so that its letters join."""
    pieces: list[tuple[str, str]] = []
    for word in re.findall(r"\S+\s*", text):
        if (whole := _font_with(word)) is not None:
            pieces.append((whole, word))
            continue
        for letter in word:
            last = pieces[-1][0] if pieces else None
            stays = last is not None and not letter.isascii() and _has(last, letter)
            if (path := last if stays else _font_with(letter)) is None:
                name = unicodedata.name(letter, f"U+{ord(letter):04X}").lower()
                raise DarkroomError(f"watermark: no font on this computer has {letter} ({name})")
            pieces.append((path, letter))
    return [
        (path, "".join(piece for _, piece in run))
        for path, run in groupby(pieces, key=lambda piece: piece[0])
    ]


def _font_with(letters: str) -> str | None:
    return next((path for path in _fonts() if all(_has(path, one) for one in letters)), None)


@lru_cache(4096)
def _has(path: str, letter: str) -> bool:
    """A font draws the same box for every letter that it lacks."""
    if unicodedata.category(letter) in ("Zs", "Cf") or "\ufe00" <= letter <= "\ufe0f":
        return True
    with suppress(OSError, ValueError):  # It is damaged, or has only bitmaps of other sizes.
        font = _font(path, 24, is_shaped=False)
        own, missing = (font.getmask(one) for one in (letter, _NO_LETTER))
        return bool(own.getbbox()) and bytes(own) != bytes(missing)
    return False


@lru_cache(8)
def _font(path: str, size: float, *, is_shaped: bool = True) -> Any:
    from PIL import ImageFont

    if path == _BUILT_IN:
        return ImageFont.load_default(size)
    return ImageFont.truetype(
        path, size, layout_engine=None if is_shaped else ImageFont.Layout.BASIC
    )


@cache
def _fonts() -> list[str]:
    """The usual ones first, then plain faces before styled ones."""

    def rank(path: Path) -> tuple[int, int, str]:
        usual = _PREFERRED.index(path.name) if path.name in _PREFERRED else len(_PREFERRED)
        return usual, len(_STYLED.findall(path.name)), path.name

    files = (path for folder in _folders() for path in folder.rglob("*"))
    fonts = (path for path in files if path.suffix.lower() in (".ttf", ".otf", ".ttc"))
    usable = (path for path in fonts if "lastresort" not in path.name.lower())
    return [*map(os.fspath, sorted(usable, key=rank)), _BUILT_IN]


def _folders() -> Iterator[Path]:
    shared = os.environ.get("XDG_DATA_DIRS") or "/usr/local/share:/usr/share"
    data = [os.environ.get("XDG_DATA_HOME") or "~/.local/share", *shared.split(":")]
    for name in _FOLDERS.get(sys.platform, ("~/.fonts", *(f"{one}/fonts" for one in data))):
        yield Path(os.path.expanduser(os.path.expandvars(name)))  # noqa: PTH111 - It never raises.
