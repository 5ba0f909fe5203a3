"""The formats that photos can be exported in."""

from dataclasses import dataclass

from darkroom.errors import DarkroomError


@dataclass(frozen=True)
class Format:
    name: str
    title: str
    extensions: tuple[str, ...]
    """The first is the default, as with `depths`."""
    depths: tuple[int, ...]
    has_alpha: bool
    has_quality: bool
    max_side: int


FORMATS = {
    format.name: format
    for format in (
        Format("jpeg", "JPEG", (".jpg", ".jpeg", ".jpe"), (8,), False, True, 65_500),
        Format("png", "PNG", (".png",), (8, 16), True, False, 1_000_000),
        Format("tiff", "TIFF", (".tif", ".tiff"), (8, 16), True, False, 2**31 - 1),
        Format("webp", "WebP", (".webp",), (8,), True, True, 16_383),
        Format("avif", "AVIF", (".avif",), (8,), True, True, 32_768),
        Format("jxl", "JPEG XL", (".jxl",), (8, 16), True, True, 2**30 - 1),
        Format("exr", "OpenEXR", (".exr",), (32,), True, False, 2**30 - 1),
    )
}
PDF = Format("pdf", "PDF", (".pdf",), (8,), False, True, 65_500)
WRITTEN = FORMATS | {"pdf": PDF}
"""With the one that is no photo, and cannot be opened again."""


def format_named(text: str) -> Format:
    """By name or by extension, with or without its dot, in any case."""
    word = text.lower().removeprefix(".")
    for format in WRITTEN.values():
        if word == format.name or f".{word}" in format.extensions:
            return format
    raise DarkroomError(f"{text or 'no extension'}: not one of the formats {', '.join(WRITTEN)}")
