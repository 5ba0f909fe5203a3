"""Refuses an export that would run out of memory, since threads and the compiler would abort."""

from pathlib import Path

from darkroom.errors import DarkroomError
from darkroom.files.formats import Format
from darkroom.imaging.geometry import Size
from darkroom.imaging.memory import room

TO_LOAD_THE_ENGINE = 700 * 2**20
"""Mostly address space for libraries, which is what `ulimit -v` caps."""
FOR_FITS = 350 * 2**20
_COPIES = {"jpeg": 0.4, "pdf": 2, "png": 0, "tiff": 0, "exr": 3, "webp": 7, "avif": 8, "jxl": 12}
"""Of the finished pixels, that each encoder holds at its peak."""


def check_room(photo: Path, size: Size, format: Format, depth: int) -> None:
    check_need(photo, FOR_FITS + _COPIES[format.name] * size[0] * size[1] * 3 * depth / 8)


def check_need(photo: Path, need: float) -> None:
    if need > (left := room()):
        short = (need - max(left, 0)) / 2**20
        raise DarkroomError(f"{photo.name}: not enough memory; it needs about {short:.0f} MiB more")
