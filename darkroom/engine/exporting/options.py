"""How a photo is exported."""

import re
from dataclasses import dataclass, fields
from numbers import Integral, Real
from pathlib import Path
from typing import NamedTuple

from darkroom.engine.exporting.templates import USUAL, check_template
from darkroom.errors import DarkroomError
from darkroom.files.formats import Format, format_named
from darkroom.imaging.spaces import COLOR_SPACES

PAPERS = {
    "4x6in": "4x6in", "5x7in": "5x7in", "8x10in": "8x10in", "letter": "8.5x11in",
    "a5": "148x210mm", "a4": "210x297mm", "a3": "297x420mm", "a3+": "329x483mm", "a2": "420x594mm",
}  # fmt: skip
SHARPENINGS = ("none", "screen", "glossy", "matte")
CORNERS = ("bottom-right", "bottom-left", "top-right", "top-left", "center")
INTENTS = ("perceptual", "relative")
_UNITS_AN_INCH = {"in": 1, "cm": 2.54, "mm": 25.4}
_LONGEST_TEXT = 4096


def check_whole(name: str, value: object, low: int, high: int | None = None) -> None:
    is_whole = isinstance(value, Integral) and not isinstance(value, bool)
    if not is_whole or int(value) < low or (high is not None and int(value) > high):  # type: ignore[call-overload]
        bounds = f"of at least {low}" if high is None else f"from {low} to {high}"
        raise DarkroomError(f"{name}: expected a whole number {bounds}, not {value!r}")


def paper_inches(paper: str) -> tuple[float, float]:
    """Its shorter side, and its longer."""
    written = PAPERS.get(paper.lower(), paper.lower()).replace(" ", "").replace(",", ".")
    if found := re.fullmatch(r"(\d+\.?\d*)[x×](\d+\.?\d*)(in|cm|mm)", written):
        shorter, longer = sorted(
            float(side) / _UNITS_AN_INCH[found[3]] for side in found.group(1, 2)
        )
        if 0.5 <= shorter <= longer <= 200:
            return shorter, longer
    raise DarkroomError(
        f"paper: expected a size such as 13x18cm, or one of {', '.join(PAPERS)}, not {paper!r}"
    )


@dataclass(frozen=True)
class ExportOptions:
    format: str | None = None
    size: int | None = None
    quality: int = 92
    depth: int | None = None
    color_space: str = "srgb"
    strip_gps: bool = False
    strip_metadata: bool = False
    overwrite: bool = False
    hdr: bool = False
    paper: str = ""
    dpi: int | None = None
    sharpen: str = SHARPENINGS[0]
    border: float = 0
    watermark: str = ""
    watermark_file: str = ""
    watermark_at: str = CORNERS[0]
    artist: str = ""
    copyright: str = ""
    profile: str = ""
    intent: str = INTENTS[0]
    name: str = USUAL

    def __post_init__(self) -> None:
        for entry in fields(self):
            value = getattr(self, entry.name)
            is_text = isinstance(value, str) and len(value) <= _LONGEST_TEXT and "\0" not in value
            if isinstance(entry.default, str) and not is_text:
                raise DarkroomError(f"{entry.name}: expected text, not {value!r:.60}")
            if isinstance(entry.default, bool) and value not in (True, False, None):
                raise DarkroomError(f"{entry.name}: expected true or false, not {value!r:.60}")
        check_whole("quality", self.quality, 1, 100)
        if self.depth is not None:
            check_whole("depth", self.depth, 1)
        if self.size is not None:
            check_whole("size", self.size, 1)
        if self.dpi is not None:
            check_whole("dpi", self.dpi, 10, 4800)
        if not isinstance(self.border, Real) or not 0 <= self.border <= 25:
            raise DarkroomError(f"border: expected a percentage from 0 to 25, not {self.border!r}")
        choices = {
            "color_space": COLOR_SPACES,
            "sharpen": SHARPENINGS,
            "watermark_at": CORNERS,
            "intent": INTENTS,
        }
        for name, known in choices.items():
            if (value := getattr(self, name)) not in known:
                raise DarkroomError(f"{name}: expected one of {', '.join(known)}, not {value!r}")
        if self.paper:
            paper_inches(self.paper)
        if self.hdr and (self.profile or self.border):
            raise DarkroomError("hdr: a gain map goes with neither a profile nor a border")
        if self.format is not None:
            self.depth_in(format_named(str(self.format)))
        check_template(self.name)

    def format_of(self, path: Path) -> Format:
        try:
            found = format_named(path.suffix or self.format or "")
        except DarkroomError as error:
            raise DarkroomError(f"{path}: {error}") from None
        if self.format and format_named(self.format) != found:
            raise DarkroomError(f"{path}: the name does not go with the format {self.format}")
        if self.hdr and found.name != "jpeg":
            raise DarkroomError(f"{path}: only a JPEG can have a gain map")
        if self.profile and found.name in ("jxl", "exr"):
            raise DarkroomError(
                f"{path}: {found.title} cannot be written with a profile of your own"
            )
        return found

    def depth_in(self, format: Format) -> int:
        if self.depth is None or (format.name == "exr" and self.depth == 16):
            return format.depths[0]
        if self.depth not in format.depths:
            depths = " or ".join(map(str, format.depths))
            raise DarkroomError(f"depth: {format.title} holds {depths} bits, not {self.depth!r}")
        return self.depth


class Output(NamedTuple):
    path: Path
    options: ExportOptions
    copy: str = ""
    """Which of the photo's edits, if not the main one."""
