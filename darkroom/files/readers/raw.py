"""Camera RAW, developed by LibRaw to linear light."""

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import BinaryIO

import numpy as np
import rawpy

from darkroom.files.colors import Encoding, thrice
from darkroom.files.readers.hush import hushed
from darkroom.files.readers.stored import Stored, Truncated, Unreadable

MAX_FILE_BYTES = 1 << 31  # LibRaw's own limit.
UNKNOWN = "not an image in a format that Darkroom reads, or damaged"
ORIENTATIONS = (1, 2, 4, 3, 5, 8, 6, 7)  # EXIF's number for each of LibRaw's.


def size(file: BinaryIO) -> tuple[int, int]:
    with _opened(file) as raw:
        return raw.sizes.width, raw.sizes.height


def sensor_pixels(file: BinaryIO) -> int:
    """Zero if LibRaw does not know the file."""
    try:
        width, height = size(file)
    except Unreadable:
        return 0
    return width * height


def read(file: BinaryIO, side: int | None) -> Stored:
    with _opened(file) as raw:
        with hushed():
            raw.unpack()
        pixels = raw.postprocess(
            output_color=rawpy.ColorSpace.Rec2020,
            gamma=(1, 1),
            output_bps=16,
            use_camera_wb=True,
            no_auto_bright=True,
            adjust_maximum_thr=0,
            highlight_mode=rawpy.HighlightMode.Blend,
            half_size=side is not None and max(raw.sizes.width, raw.sizes.height) >= 2 * side,
        )
        gain = _headroom(raw)
        depth = f"{int(raw.white_level).bit_length()}-bit"
    encoding = Encoding("camera", thrice(lambda level: level * gain), np.eye(3))
    return Stored("RAW", pixels, depth=depth, encoding=encoding, raw=True)


def read_preview(file: BinaryIO) -> Stored:
    from darkroom.files.readers import jpeg

    with _opened(file) as raw:
        orientation = ORIENTATIONS[raw.sizes.flip & 7]
        sensor_is_wide = raw.sizes.width > raw.sizes.height
        try:
            preview = raw.extract_thumb()
        except (rawpy.LibRawNoThumbnailError, rawpy.LibRawUnsupportedThumbnailError) as error:
            raise Unreadable("the camera stored no preview in it") from error
    if preview.format == rawpy.ThumbFormat.JPEG:
        stored = jpeg.read(io.BytesIO(bytes(preview.data)), None)
    else:
        stored = Stored("RAW preview", np.array(preview.data))
    height, width = stored.pixels.shape[:2]
    already_turned = orientation > 4 and (width > height) != sensor_is_wide
    return replace(stored, orientation=1 if already_turned else orientation)


@contextmanager
def _opened(file: BinaryIO) -> Iterator[rawpy.RawPy]:
    if file.seek(0, os.SEEK_END) >= MAX_FILE_BYTES:
        raise Unreadable(UNKNOWN)
    file.seek(0)
    with rawpy.RawPy() as raw:
        try:
            # By name LibRaw reads only what it needs, but on Windows only an ASCII name will do.
            with hushed():
                if file.name.isascii():
                    raw.open_file(file.name)
                else:
                    raw.open_buffer(file)
        except rawpy.LibRawTooBigError as error:
            raise Unreadable("too large: past the limits of the RAW decoder") from error
        except rawpy.LibRawError as error:
            raise Unreadable(UNKNOWN) from error
        try:
            yield raw
        except rawpy.LibRawIOError as error:
            raise Truncated from error
        except rawpy.LibRawDataError as error:
            raise Unreadable("damaged or truncated: its pixels cannot be read") from error
        except rawpy.LibRawFileUnsupportedError as error:
            raise Unreadable("this kind of RAW file is not supported") from error


def _headroom(raw: rawpy.RawPy) -> float:
    """How much LibRaw darkened the picture so that white balance would clip no channel."""
    used = [gain for gain in (raw.auto_whitebalance or ())[: raw.num_colors] if gain > 0]
    return max(used) / min(used) if used else 1.0
