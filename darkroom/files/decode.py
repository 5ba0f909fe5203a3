"""Open photos by their content. Every failure is one line that names the file and the cause."""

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
from darkroom.files.readers.stored import Stored, Unreadable, check_size
from darkroom.files.sensor.facts import Camera
from darkroom.files.stamps import Stamp, stamp_of, whereabouts
from darkroom.imaging.memory import has_room_for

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


def _read(path: Path, side: int | None) -> Picture:
    with _opened(path) as file:
        reader, stamp = reader_for(file), stamp_of(path)
        file.seek(0)
        check_size(*(size := reader.size(file)))
        if side is None and not has_room_for(_BYTES_TO_DECODE * size[0] * size[1]):
            raise MemoryError
        file.seek(0)
        picture = interpret(_with_makers_optics(reader.read(file, side), path))
        return replace(
            picture,
            wraps=goes_all_round(file, picture.size),
            camera=partial(_camera, path),
            by_libraw=partial(_by_libraw, path.absolute(), stamp, side) if picture.sensor else None,
        )


def _by_libraw(path: Path, stamp: Stamp | None, side: int | None, mend: bool) -> Picture | None:
    from darkroom.files.readers import raw

    if stamp is None or (now := whereabouts(path, stamp)) is None:
        return None
    with _opened(now) as file:
        picture = interpret(raw.read(file, side, mend=mend, develops=False))
        return replace(picture, wraps=goes_all_round(file, picture.size))


def _with_makers_optics(stored: Stored, path: Path) -> Stored:
    sensor = stored.sensor
    if sensor is None or sensor.optics or not sensor.may_state_optics:
        return stored
    from darkroom.files.metadata.exiv.embedded import numbers_in
    from darkroom.files.sensor import makers

    height, width = stored.pixels.shape[:2]
    optics = makers.optics_of(numbers_in(path, makers.TAGS), (width, height), sensor.box)
    return replace(stored, sensor=replace(sensor, optics=optics))


def _camera(path: Path) -> Camera:
    from darkroom.files.metadata.exiv.camera import camera_of
    from darkroom.files.metadata.exiv.embedded import read_embedded

    return camera_of(read_embedded(path))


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
    # A decoder's own error says what is wrong with the file. Python's say only what it tripped on.
    is_pythons = type(error).__module__.partition(".")[0] in ("builtins", "struct", "numpy", "cv2")
    return (
        f"damaged or truncated ({detail})" if detail and not is_pythons else "damaged or truncated"
    )
