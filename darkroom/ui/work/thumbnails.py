"""Small pictures of the photos in a shoot, and their cache on disk. For workers."""

import hashlib
import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from darkroom.edit.copies import MAIN, names_of, seen_as
from darkroom.edit.parts import changed_parts, rendition_of
from darkroom.edit.plain import PlainEdit
from darkroom.engine import interface as engine
from darkroom.errors import DarkroomError
from darkroom.files.decode import read_preview
from darkroom.files.folders import cache_folder, prune
from darkroom.files.sidecars.sidecar import read_sidecar
from darkroom.files.stamps import stamp_of
from darkroom.imaging.arrays import Pixels

SIDE = 300
CACHE_BYTES = 300 * 2**20
_PRUNE_EVERY = 200
_written = 0


def at_hand(
    frame: tuple[Path, ...], edit: PlainEdit | None, copy: str = MAIN
) -> tuple[Pixels | None, bool]:
    """From the cache or an embedded preview, which is quick, and whether it is the last word."""
    import imagecodecs

    edit = _edit_of(frame[0], edit, copy)
    with suppress(OSError, RuntimeError):
        pixels = imagecodecs.jpeg_decode((path := _cached(frame[0], edit)).read_bytes())
        os.utime(path)
        return pixels, True
    for photo in frame:
        if preview := read_preview(photo, SIDE):
            pixels, is_final = engine.shown(preview, SIDE), max(preview.size) >= SIDE
            if is_final := is_final and not changed_parts(edit):
                keep(frame[0], edit, pixels)
            return pixels, is_final
    return None, False


def made(frame: tuple[Path, ...], edit: PlainEdit | None, copy: str = MAIN) -> Pixels | None:
    """With this edit, or else its sidecar's, fitted on a small copy of the photo."""
    try:
        edit = _edit_of(frame[0], edit, copy)
        if changed_parts(edit):
            pixels = engine.workshop().thumbnail(frame[0], edit, SIDE, copy)
        else:  # It needs no compiled kernel, and a RAW's twin is quicker than the RAW.
            pixels = engine.glimpse(frame[-1], SIDE)
    except DarkroomError:
        return None  # Opening it will say what is wrong.
    keep(frame[0], edit, pixels)
    return pixels


def _edit_of(photo: Path, whole: PlainEdit | None, copy: str) -> PlainEdit:
    whole = whole or read_sidecar(photo).edit
    return replace(seen_as(whole, copy if copy in names_of(whole) else MAIN), copies=())


def keep(photo: Path, edit: PlainEdit, pixels: Pixels) -> None:
    global _written
    import imagecodecs

    with suppress(OSError):
        (path := _cached(photo, edit)).parent.mkdir(parents=True, exist_ok=True)
        part = path.with_suffix(f".{os.getpid()}")
        part.write_bytes(imagecodecs.jpeg_encode(np.ascontiguousarray(pixels), 85))
        part.replace(path)
        if (_written := _written + 1) % _PRUNE_EVERY == 0:
            prune_cache()


def prune_cache() -> None:
    prune(cache_folder() / "thumbnails", CACHE_BYTES)


def _cached(photo: Path, edit: PlainEdit) -> Path:
    stamp, shown = stamp_of(photo), rendition_of(edit) if changed_parts(edit) else None
    key = repr((photo, stamp and stamp[2:], shown)).encode(errors="backslashreplace")
    return cache_folder() / "thumbnails" / f"{hashlib.sha256(key).hexdigest()[:24]}.jpg"
