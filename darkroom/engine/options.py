"""How a photo is exported."""

from dataclasses import dataclass
from numbers import Integral
from pathlib import Path

from darkroom.errors import DarkroomError
from darkroom.files.formats import Format, format_named
from darkroom.imaging.spaces import COLOR_SPACES


def check_whole(name: str, value: object, low: int, high: int | None = None) -> None:
    is_whole = isinstance(value, Integral) and not isinstance(value, bool)
    if not is_whole or int(value) < low or (high is not None and int(value) > high):  # type: ignore[call-overload]
        bounds = f"of at least {low}" if high is None else f"from {low} to {high}"
        raise DarkroomError(f"{name}: expected a whole number {bounds}, not {value!r}")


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

    def __post_init__(self) -> None:
        check_whole("quality", self.quality, 1, 100)
        if self.size is not None:
            check_whole("size", self.size, 1)
        if self.color_space not in COLOR_SPACES:
            known = ", ".join(COLOR_SPACES)
            raise DarkroomError(f"color_space: expected one of {known}, not {self.color_space!r}")
        if self.format is not None:
            self.depth_in(format_named(self.format))

    def format_of(self, path: Path) -> Format:
        try:
            found = format_named(path.suffix or self.format or "")
        except DarkroomError as error:
            raise DarkroomError(f"{path}: {error}") from None
        if self.format and format_named(self.format) != found:
            raise DarkroomError(f"{path}: the name does not go with the format {self.format}")
        if self.hdr and found.name != "jpeg":
            raise DarkroomError(f"{path}: only a JPEG can have a gain map")
        return found

    def depth_in(self, format: Format) -> int:
        if self.depth is None or (format.name == "exr" and self.depth == 16):
            return format.depths[0]
        if self.depth not in format.depths:
            depths = " or ".join(map(str, format.depths))
            raise DarkroomError(f"depth: {format.title} holds {depths} bits, not {self.depth!r}")
        return self.depth
