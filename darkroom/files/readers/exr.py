"""OpenEXR. Of several parts or layers, the first that holds a picture."""

from contextlib import suppress
from typing import Any, BinaryIO

import numpy as np
import OpenEXR

from darkroom.files.color import encodings
from darkroom.files.metadata.exr_tags import KIND
from darkroom.files.readers.hush import hushed
from darkroom.files.readers.stored import Stored, Unreadable, check_size
from darkroom.imaging.arrays import Array, Pixels
from darkroom.imaging.spaces import D65, REC709, XYZ_TO_WORKING, Chromaticity, Primaries, rgb_to_xyz

Header = dict[str, Any]
Channels = dict[str, Array]


def size(file: BinaryIO) -> tuple[int, int]:
    with _open(file, header_only=True) as image:
        for part in image.parts:
            check_size(*_extent(part.header["dataWindow"]))
        return _extent(image.parts[0].header["displayWindow"])


def read(file: BinaryIO, side: int | None) -> Stored:
    with _open(file, header_only=False) as image:
        if not image.parts:
            raise Unreadable("damaged or truncated: its pixels cannot be read")
        part = next((part for part in image.parts if _color_layer(part.channels)), image.parts[0])
        header = dict(part.header)
        if header.get("type") in (OpenEXR.deepscanline, OpenEXR.deeptile):
            raise Unreadable("a deep EXR is not supported")
        named = {name: channel.pixels for name, channel in part.channels.items()}
    channels = _color_layer(named) or {"Y": next(iter(named.values()))}
    return Stored(
        "OpenEXR",
        _in_display_window(_planes(channels, header), header),
        depth=f"{8 * max(plane.itemsize for plane in channels.values())}-bit float",
        premultiplied=True,
        encoding=_encoding(*_chromaticities(header)),
        opens_as=str(header.get(KIND, "")),
    )


def header_of(file: BinaryIO) -> Header:
    file.seek(0)
    with suppress(Unreadable), _open(file, header_only=True) as image:
        return dict(image.parts[0].header) if image.parts else {}
    return {}


def _open(file: BinaryIO, *, header_only: bool) -> OpenEXR.File:
    try:
        with hushed():
            return OpenEXR.File(file, separate_channels=True, header_only=header_only)
    except RuntimeError as error:
        raise Unreadable("damaged or truncated: its header cannot be read") from error


def _encoding(primaries: Primaries, white: Chromaticity) -> encodings.Encoding:
    _, xyz_primaries, xyz_white = encodings.CICP_PRIMARIES[encodings.CICP_XYZ]
    if np.allclose([*primaries, white], [*xyz_primaries, xyz_white], atol=1e-3):
        # That white only says how X, Y and Z are scaled. It is not the scene's, to adapt from.
        return encodings.linear_light("linear XYZ", XYZ_TO_WORKING)
    matrix = encodings.matrix_of(primaries, white)
    if matrix is None or (matrix == encodings.LINEAR_REC709.matrix).all():
        return encodings.LINEAR_REC709
    return encodings.linear_light("linear, own primaries", matrix)


def _extent(window: Array) -> tuple[int, int]:
    (left, top), (right, bottom) = window
    return int(right) - int(left) + 1, int(bottom) - int(top) + 1


def _chromaticities(header: Header) -> tuple[Primaries, Chromaticity]:
    if "chromaticities" not in header:
        return REC709, D65
    numbers = header["chromaticities"]
    red, green, blue, white = zip(numbers[::2], numbers[1::2], strict=True)
    return (red, green, blue), white


def _color_layer(named: Channels) -> Channels:
    """The channels of the unnamed layer if it has colour, else of the best named one."""
    layers: dict[str, Channels] = {}
    for name, plane in named.items():
        layer, _, channel = name.rpartition(".")
        short = {"RED": "R", "GREEN": "G", "BLUE": "B", "ALPHA": "A"}.get(channel.upper())
        layers.setdefault(layer, {})[short or channel.upper()] = plane
    # Blender calls its finished picture "Combined".
    for layer in sorted(layers, key=lambda name: (name != "", not name.endswith("Combined"))):
        found = layers[layer].keys()
        if found & {"R", "G", "B"} or ("Y" in found and "X" not in found):
            return layers[layer]
    return {}


def _planes(channels: Channels, header: Header) -> list[Array]:
    extent = _extent(header["dataWindow"])
    wanted = channels.keys() & {"R", "G", "B", "A", "Y", "RY", "BY"}
    full = {name: _at_full_size(channels[name], extent) for name in wanted}
    primaries = [full[name] for name in "RGB" if name in full]
    if len(primaries) > 1:
        planes = [full.get(name, np.zeros_like(primaries[0])) for name in "RGB"]
    elif {"Y", "RY", "BY"} <= wanted:
        weights = rgb_to_xyz(*_chromaticities(header))[1].tolist()
        luminance = full["Y"].astype(np.float32)
        with np.errstate(all="ignore"):
            red, blue = (full["RY"] + 1) * luminance, (full["BY"] + 1) * luminance
            planes = [red, (luminance - red * weights[0] - blue * weights[2]) / weights[1], blue]
    else:
        planes = primaries or [full["Y"]]
    # Some renderers leave alpha at zero throughout, and do not mean an empty picture.
    return [*planes, full["A"]] if "A" in full and full["A"].any() else planes


def _at_full_size(plane: Array, extent: tuple[int, int]) -> Array:
    if plane.shape[::-1] == extent:
        return plane
    import cv2

    # Each sample of a subsampled channel lies on the first of its pixels, not at their centre.
    steps = np.array([[plane.shape[1] / extent[0], 0, 0], [0, plane.shape[0] / extent[1], 0]])
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    return cv2.warpAffine(
        plane.astype(np.float32), steps, extent, flags=flags, borderMode=cv2.BORDER_REPLICATE
    )


def _in_display_window(planes: list[Array], header: Header) -> Pixels:
    width, height = _extent(header["displayWindow"])
    check_size(width, height)
    left, top = (
        int(data) - int(display)
        for data, display in zip(header["dataWindow"][0], header["displayWindow"][0], strict=True)
    )
    pixels = np.zeros((height, width, len(planes)), np.float32)
    for index, plane in enumerate(planes):
        inside = plane[max(-top, 0) : max(height - top, 0), max(-left, 0) : max(width - left, 0)]
        pixels[max(top, 0) :, max(left, 0) :, index][: len(inside), : inside.shape[1]] = inside
    return pixels
