"""AVIF and HEIC, which share the HEIF container. Of several pictures, the primary one."""

import io
import os
import struct
from contextlib import suppress
from typing import BinaryIO

import numpy as np

from darkroom.files import gain_maps
from darkroom.files.boxes import boxes
from darkroom.files.color import encodings
from darkroom.files.readers.exif import exif_hints
from darkroom.files.readers.stored import Stored, Truncated, Unreadable
from darkroom.imaging.arrays import Pixels

MAX_META_BYTES = 1 << 26
TURNED = (1, 8, 3, 6)
"""EXIF's orientation for each number of quarter turns anticlockwise."""
MIRRORED = {0: (4, 5, 2, 7), 1: (2, 7, 4, 5)}
"""The same, if followed by a flip from top to bottom (0) or from left to right (1)."""
UNSPECIFIED, TWELVE_BITS = 2, 0x20
UNIFORM_DISTANCE = 2
"""A depth map of the other kinds is larger where it is nearer."""

Properties = dict[bytes, bytes]


def size(file: BinaryIO) -> tuple[int, int]:
    return struct.unpack_from(">II", _properties(file)[b"ispe"], 4)


def read(file: BinaryIO, side: int | None) -> Stored:
    properties = _properties(file)
    end = file.seek(0, os.SEEK_END)
    file.seek(0)
    if any(name == b"mdat" and file.tell() + length > end for name, length in boxes(file)):
        raise Truncated
    file.seek(0)
    if b"av1C" in properties:
        return _read_avif(file.read(), properties)
    return _read_heic(file.read(), properties, with_gain_map=side is None)


def _read_avif(data: bytes, properties: Properties) -> Stored:
    pixels = _avif_pixels(data)
    bits = 8 if pixels.dtype == np.uint8 else 12 if properties[b"av1C"][2] & TWELVE_BITS else 10
    turns = properties.get(b"irot", b"\0")[0] & 3
    orientations = MIRRORED[properties[b"imir"][0] & 1] if b"imir" in properties else TURNED
    return Stored(
        "AVIF",
        _cropped(pixels, properties[b"clap"]) if b"clap" in properties else pixels,
        bits=bits,
        orientation=orientations[turns],
        icc=_icc(properties),
        encoding=_encoding(properties),
    )


def _avif_pixels(data: bytes) -> Pixels:
    if any(name == b"moov" for name, _ in boxes(io.BytesIO(data))):
        # imagecodecs crashes the process when asked for one frame of an animation.
        from PIL.AvifImagePlugin import AvifImageFile

        with AvifImageFile(io.BytesIO(data)) as image:
            return np.array(image)
    import imagecodecs

    return imagecodecs.avif_decode(data, numthreads=os.cpu_count())


def _read_heic(data: bytes, properties: Properties, *, with_gain_map: bool) -> Stored:
    import pillow_heif

    image = pillow_heif.open_heif(data, convert_hdr_to_8bit=False, hdr_to_16bit=False)
    # libheif has cropped and turned it. The orientation in its EXIF only repeats that.
    pixels, gain_map = np.array(image), None
    if with_gain_map:
        with suppress(Exception):  # The photo is whole without it.
            levels = np.asarray(image.get_aux_image(image.info["aux"][gain_maps.APPLE][0]))
            gain_map = gain_maps.of_apple(data, levels, image.info["exif"] or b"")
    depth_map = None
    with suppress(Exception):
        depth = image.info["depth_images"][0]
        depth_map = np.atleast_3d(np.asarray(depth))[..., 0].astype(np.float32)
        if depth.info["metadata"].get("representation_type") == UNIFORM_DISTANCE:
            depth_map = -depth_map
    return Stored(
        "HEIC",
        pixels,
        bits=8 if pixels.dtype == np.uint8 else image.info["bit_depth"],
        gain_map=gain_map,
        depth_map=depth_map,
        premultiplied=image.premultiplied_alpha,
        icc=_icc(properties),
        encoding=_encoding(properties) or exif_hints(image.info["exif"]).encoding,
    )


def _icc(properties: Properties) -> bytes | None:
    encoding = _encoding(properties)
    if encoding is not None and encoding.hdr:
        return None  # A profile beside PQ or HLG is for programs that know neither.
    return properties.get(b"prof", properties.get(b"rICC"))


def _encoding(properties: Properties) -> encodings.Encoding | None:
    if b"nclx" not in properties:
        return None
    primaries, transfer = struct.unpack_from(">HH", properties[b"nclx"])
    return (
        None if primaries == transfer == UNSPECIFIED else encodings.from_cicp(primaries, transfer)
    )


def _cropped(pixels: Pixels, aperture: bytes) -> Pixels:
    width, height, across, down = (a / b for a, b in struct.iter_unpack(">iI", aperture))
    left = round((pixels.shape[1] - width) / 2 + across)
    top = round((pixels.shape[0] - height) / 2 + down)
    inside = pixels[max(top, 0) : top + round(height), max(left, 0) : left + round(width)]
    return inside if inside.size else pixels


def _properties(file: BinaryIO) -> Properties:
    """The primary picture's properties. A grid of tiles has those of its first tile too."""
    for name, length in boxes(file):
        if name == b"meta" and length <= MAX_META_BYTES:
            meta = dict(_children(file.read(length)[4:]))
            break
    else:
        raise Unreadable("damaged, or holds no still picture")
    primary = int.from_bytes(meta[b"pitm"][4:])
    lists = dict(_children(meta[b"iprp"]))
    every = _children(lists[b"ipco"])
    associated = _associations(lists[b"ipma"])

    def of(item: int | None) -> Properties:
        found = [every[index] for index in associated.get(item or 0, [])]
        return dict(
            (body[:4], body[4:]) if name == b"colr" else (name, body) for name, body in found
        )

    tile = of(_first_tile(meta.get(b"iref", bytes(4)), primary))
    shared = tile.keys() & {b"av1C", b"nclx", b"prof", b"rICC"}
    return {name: tile[name] for name in shared} | of(primary)


def _children(contents: bytes) -> list[tuple[bytes, bytes]]:
    file = io.BytesIO(contents)
    return [(name, file.read(length)) for name, length in boxes(file)]


def _associations(ipma: bytes) -> dict[int, list[int]]:
    item_bytes, index_bytes = 4 if ipma[0] else 2, 2 if ipma[3] & 1 else 1
    without_essential_flag = (1 << 8 * index_bytes - 1) - 1
    file = io.BytesIO(ipma[8:])
    associated = {}
    while item := file.read(item_bytes):
        indexes = [int.from_bytes(file.read(index_bytes)) for _ in range(ord(file.read(1)))]
        numbers = [index & without_essential_flag for index in indexes]
        associated[int.from_bytes(item)] = [number - 1 for number in numbers if number]
    return associated


def _first_tile(iref: bytes, grid: int) -> int | None:
    for name, body in _children(iref[4:]):
        if name == b"dimg":
            item, _, first = struct.unpack_from(">IHI" if iref[0] else ">HHH", body)
            if item == grid:
                return first
    return None
