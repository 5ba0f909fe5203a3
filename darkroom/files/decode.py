"""Open photos by their content. Every failure is one line that names the file and the cause."""

import os
import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import BinaryIO

from darkroom.errors import DarkroomError
from darkroom.files.interpret import interpret
from darkroom.files.metadata.panorama import goes_all_round
from darkroom.files.picture import Picture
from darkroom.files.readers import reader_for
from darkroom.files.readers.stored import Unreadable, check_size
from darkroom.files.sensor.facts import Camera
from darkroom.imaging.memory import has_room_for

_FINISHED = "jpg jpeg jpe jfif mpo png tif tiff webp avif heic heif hif jxl bmp exr hdr pfm"
_RAW = (
    "3fr arw cr2 cr3 crw dcr dng erf fff iiq k25 kdc mdc mef mos mrw nef nrw orf ori pef raf raw "
    "rw2 rwl sr2 srf srw x3f"
)
PHOTO_EXTENSIONS = tuple(f".{extension}" for extension in f"{_FINISHED} {_RAW}".split())
_BYTES_TO_DECODE = 4
"""A pixel, at the least. A decoder that needs more fails cleanly."""


def read_picture(path: Path) -> Picture:
    return _read(path, side=None)


def read_small(path: Path, side: int) -> Picture:
    """The picture by the quickest route that leaves `side` pixels on its longer side, or more."""
    return _read(path, max(side, 1))


def read_size(path: Path) -> tuple[int, int]:
    """Width and height from the header alone, before any orientation."""
    with _opened(path) as file:
        reader = reader_for(file)
        file.seek(0)
        size = reader.size(file)
        check_size(*size)
        return size


def read_camera_jpeg(path: Path) -> Picture:
    """The camera's own rendition, which it stored inside a RAW file."""
    from darkroom.files.readers import raw

    with _opened(path) as file:
        if reader_for(file) is not raw:
            raise Unreadable("not a RAW file, so it holds no camera JPEG")
        return interpret(raw.read_preview(file))


def read_preview(path: Path, side: int) -> Picture | None:
    """The small picture that a camera embeds, if there is one."""
    with suppress(DarkroomError), _opened(path) as file:
        if preview := getattr(reader_for(file), "read_preview", None):
            return interpret(preview(file, side))
    return None


def is_raw_name(path: Path) -> bool:
    return path.suffix[1:].lower() in _RAW.split()


def photos_in(folder: Path) -> list[Path]:
    """The folder's own photos, in the order of a file manager: 2 before 10."""
    try:
        with os.scandir(folder) as entries:
            names = [
                entry.name
                for entry in entries
                if entry.name.lower().endswith(PHOTO_EXTENSIONS)
                and not entry.name.startswith(".")
                and entry.is_file()
            ]
    except OSError as error:
        raise DarkroomError(f"{folder.name or folder}: {_cause(error)}") from error
    return [folder / name for name in sorted(names, key=_natural_order)]


def _natural_order(name: str) -> tuple[list[str | int], str]:
    parts = re.split(r"(\d+)", name.casefold().rpartition(".")[0])
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], name


def _read(path: Path, side: int | None) -> Picture:
    with _opened(path) as file:
        reader = reader_for(file)
        file.seek(0)
        check_size(*(size := reader.size(file)))
        if side is None and not has_room_for(_BYTES_TO_DECODE * size[0] * size[1]):
            raise MemoryError
        file.seek(0)
        picture = interpret(reader.read(file, side))
        return replace(
            picture, wraps=goes_all_round(file, picture.size), camera=partial(_camera, path)
        )


def _camera(path: Path) -> Camera:
    from darkroom.files.metadata.exiv import read_camera

    return read_camera(path)


@contextmanager
def _opened(path: Path) -> Iterator[BinaryIO]:
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise Unreadable("a folder, not a photo")
        if not stat.S_ISREG(status.st_mode):
            raise Unreadable("not an ordinary file")  # Opening a pipe would wait for ever.
        if status.st_size == 0:
            raise Unreadable("the file is empty")
        with path.open("rb") as file:
            yield file
    except Exception as error:  # Decoders raise all sorts at damaged input.
        raise DarkroomError(f"{path.name or path}: {_cause(error)}") from error


def _cause(error: Exception) -> str:
    if isinstance(error, Unreadable):
        return str(error)
    if isinstance(error, MemoryError) or re.search(r"(?i)(out of|sufficient) ?memory", repr(error)):
        return "not enough memory to open it"
    if isinstance(error, OSError) and error.strerror:
        return error.strerror.lower()
    if isinstance(error, ImportError):
        return f"cannot be opened without a missing library ({error.name})"
    detail = " ".join(str(error).split())[:100]
    if isinstance(error, NotImplementedError):
        return f"this variant of the format is not supported ({detail})"
    return f"damaged or truncated ({detail})" if detail else "damaged or truncated"
