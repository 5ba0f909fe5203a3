"""Gain maps, as stops: Google's Ultra HDR, ISO 21496-1, and Apple's."""

import re
import struct

import numpy as np

from darkroom.files.metadata import ifd
from darkroom.imaging.arrays import Array, Pixels
from darkroom.imaging.geometry import fitted
from darkroom.imaging.spaces import SRGB

APPLE = "urn:com:apple:photo:2020:aux:hdrgainmap"
ISO = b"urn:iso:std:iso:ts:21496:-1\0"
_LONGEST_SIDE, _MOST_STOPS = 2048, 8
_MULTICHANNEL, _COMMON_DENOMINATOR, _BASE_IS_HDR = 0x80, 0x08, 0x04
_APPLES_HEADROOM, _APPLES_GAIN = 33, 48
_LEVELS = np.linspace(0, 1, 256)


def of_jpeg(header: bytes, pixels: Pixels, exif: bytes) -> Array | None:
    """From the header and pixels of a JPEG's second picture, and the first one's EXIF."""
    if APPLE.encode() in header:
        return of_apple(header, pixels, exif)
    curves = _curves_in_xmp(header) or _curves_in_iso(header.partition(ISO)[2])
    if not curves:
        return None
    tables = [low + (high - low) * _LEVELS ** (1 / gamma) for low, high, gamma in curves]
    return _stops(pixels, tables)


def of_apple(xmp: bytes, pixels: Pixels, exif: bytes) -> Array | None:
    stated = _numbers(xmp, b"HDRGainMap:HDRGainMapHeadroom")
    headroom = stated[0] if stated else _headroom_in_maker_note(exif)
    if headroom <= 1:
        return None
    return _stops(pixels, [np.log2(1 + (headroom - 1) * SRGB.transfer.to_linear(_LEVELS))])


def _stops(pixels: Pixels, tables: list[Array]) -> Array | None:
    import cv2

    size = fitted((pixels.shape[1], pixels.shape[0]), _LONGEST_SIDE)
    planes = cv2.split(cv2.resize(pixels, size, interpolation=cv2.INTER_AREA))[:3]
    each = [
        cv2.LUT(plane, tables[n % len(tables)].astype(np.float32)) for n, plane in enumerate(planes)
    ]
    stops = np.mean(each, axis=0).clip(-_MOST_STOPS, _MOST_STOPS)
    return stops if np.isfinite(stops).all() else None


def _numbers(xmp: bytes, name: bytes) -> list[float]:
    found = re.search(rb"(?s)%b\s*=\s*['\"]([^'\"]*)|<%b>(.*?)</%b>" % ((name,) * 3), xmp)
    text = re.sub(rb"<[^>]*>", b" ", found[1] or found[2] or b"") if found else b""
    return [float(number) for number in text.split()]


def _curves_in_xmp(xmp: bytes) -> list[tuple[float, ...]]:
    if re.search(rb"BaseRenditionIsHDR\W+True", xmp) or not (
        high := _numbers(xmp, b"hdrgm:GainMapMax")
    ):
        return []
    low, gamma = _numbers(xmp, b"hdrgm:GainMapMin") or [0], _numbers(xmp, b"hdrgm:Gamma") or [1]
    return list(zip(*np.broadcast_arrays(low, high, gamma), strict=True))


def _curves_in_iso(block: bytes) -> list[tuple[float, ...]]:
    if len(block) < 37 or (flags := block[4]) & _BASE_IS_HDR:
        return []
    channels = 3 if flags & _MULTICHANNEL else 1
    if flags & _COMMON_DENOMINATOR:
        denominator, *numerators = struct.unpack_from(f">I{2 + 5 * channels}i", block, 5)
        values = [numerator / denominator for numerator in numerators]
    else:
        pairs = struct.iter_unpack(">iI", block[5 : 5 + 8 * (2 + 5 * channels)])
        values = [numerator / denominator for numerator, denominator in pairs]
    if values[0] > values[1]:  # The base has the greater headroom.
        return []
    return [tuple(values[start : start + 3]) for start in range(2, len(values), 5)]


def _headroom_in_maker_note(exif: bytes) -> float:
    """By the formula of Apple's "Applying Apple HDR effect to your photos"."""
    note = ifd.parse(exif.removeprefix(b"Exif\0\0")).folder(ifd.EXIF_FOLDER).data(ifd.MAKER_NOTE)
    if not note.startswith(b"Apple iOS"):
        return 1
    tags = ifd.parse(b"MM\0*" + (14).to_bytes(4) + note[8:])
    if not tags.data(_APPLES_HEADROOM):
        return 1
    headroom, gain = (
        np.divide(*struct.unpack(">ii", tags.data(tag) or (1).to_bytes(8)))
        for tag in (_APPLES_HEADROOM, _APPLES_GAIN)
    )
    if headroom < 1:
        stops = 1.8 - 20 * gain if gain <= 0.01 else 1.601 - 0.101 * gain
    else:
        stops = 3 - 70 * gain if gain <= 0.01 else 2.303 - 0.303 * gain
    return float(2 ** max(stops, 0))
