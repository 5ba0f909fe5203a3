"""Pixels to the inch, in the units of each format."""

import struct

from darkroom.files.metadata import ifd

Resolution = tuple[float, float]
"""Across and down."""
X_RESOLUTION, Y_RESOLUTION, RESOLUTION_UNIT = 282, 283, 296
INCH, CENTIMETRE = 2, 3
CENTIMETRES_AN_INCH = 2.54
_PLACEHOLDERS = (72, 96)


def stated(across: float, down: float, units_an_inch: float) -> Resolution | None:
    """A number that only rounding keeps from being whole is taken to be whole."""
    x, y = (
        round(dpi) if abs(dpi - round(dpi)) < 0.02 else dpi
        for dpi in (across * units_an_inch, down * units_an_inch)
    )
    return (x, y) if min(x, y) > 1 and max(x, y) < 1e6 else None


def of_tiff_tags(across: object, down: object, unit: object) -> Resolution | None:
    match across, down or across, unit or INCH:
        case (int(a), int(b)), (int(c), int(d)), 2 | 3 if b and d:
            return stated(a / b, c / d, CENTIMETRES_AN_INCH if unit == CENTIMETRE else 1)
    return None


def of_exif(image: ifd.Folder) -> Resolution | None:
    across, down = (
        struct.unpack(f"{image.order}II", data) if len(data) == 8 else None
        for data in map(image.data, (X_RESOLUTION, Y_RESOLUTION))
    )
    return of_tiff_tags(across, down, image.number(RESOLUTION_UNIT))


def into_exif(image: ifd.Folder, resolution: Resolution) -> None:
    for tag, dpi in zip((X_RESOLUTION, Y_RESOLUTION), resolution, strict=True):
        denominator = 1 if dpi == round(dpi) else 1000
        image.put(tag, ifd.RATIONAL, round(dpi * denominator), denominator)
    image.put(RESOLUTION_UNIT, ifd.SHORT, INCH)


def likeliest(*candidates: Resolution | None) -> Resolution | None:
    """The first that a program did not write for want of knowing."""
    known = [one for one in candidates if one]
    return next((one for one in known if one[0] not in _PLACEHOLDERS), known[0] if known else None)
