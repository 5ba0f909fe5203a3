"""A quick look at an unedited photo, which needs no compiled kernel."""

from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

import cv2
import numpy as np

from darkroom.files.decode import read_preview, read_small
from darkroom.files.picture import Picture
from darkroom.imaging.arrays import Array, Pixels
from darkroom.imaging.geometry import fitted
from darkroom.imaging.spaces import SRGB, WORKING_TO_XYZ

_TABLE = 8191
_begun: dict[tuple[Path, int], Future[Pixels]] = {}


def glimpse(path: Path, side: int) -> Pixels:
    """uint8 sRGB, with its longer side at most `side`."""
    return shown(read_small(path, side), side)


def begin_glimpse(path: Path, side: int) -> None:
    """Begins the next `quick_glimpse` of it on another thread."""
    reader = ThreadPoolExecutor(1, "darkroom-glimpse")
    _begun[path, side] = reader.submit(_quick_glimpse, path, side)
    reader.shutdown(wait=False)


def quick_glimpse(path: Path, side: int) -> Pixels:
    begun = _begun.pop((path, side), None)
    return begun.result() if begun else _quick_glimpse(path, side)


def _quick_glimpse(path: Path, side: int) -> Pixels:
    """A RAW's own preview stands in for it, if that is large enough to judge by."""
    preview = read_preview(path, side)
    return (
        shown(preview, side) if preview and max(preview.size) >= side / 2 else glimpse(path, side)
    )


def shown(picture: Picture, side: int) -> Pixels:
    size = fitted(picture.size, side)
    pixels = cv2.resize(picture.samples, size, interpolation=cv2.INTER_AREA)
    if not _is_srgb(picture):
        pixels = _to_srgb(pixels, picture)
    if picture.alpha is not None:
        opacity = cv2.resize(picture.alpha, size, interpolation=cv2.INTER_AREA)[..., None] / 65535
        pixels = np.round(255 + (pixels - 255.0) * opacity).astype(np.uint8)
    return pixels


def dynamic_range(picture: Picture) -> float:
    """The stops between the darkest and brightest thousandths of the pixels that are not black."""
    step = max(1, max(picture.size) // 1024)
    light = picture.linear(picture.samples[::step, ::step]) @ (WORKING_TO_XYZ @ picture.matrix)[1]
    if not (light > 0).any():
        return 0.0
    darkest, brightest = np.percentile(light[light > 0], [0.1, 99.9])
    return float(np.log2(brightest / darkest))


def _is_srgb(picture: Picture) -> bool:
    return (
        picture.samples.dtype == np.uint8
        and picture.curves is not None
        and np.allclose(picture.matrix, SRGB.to_working, atol=1e-4)
        and np.allclose(picture.curves, SRGB.transfer.to_linear(np.arange(256) / 255), atol=1e-4)
    )


def _to_srgb(samples: Pixels, picture: Picture) -> Pixels:
    to_srgb = SRGB.from_working @ picture.matrix
    linear = np.maximum(cv2.transform(picture.linear(samples), to_srgb), 0)
    if picture.kind in ("raw", "hdr"):
        linear = _roughly_exposed(linear)
    table = np.round(255 * SRGB.transfer.from_linear(np.linspace(0, 1, _TABLE + 1))).astype(
        np.uint8
    )
    return table.take((np.minimum(linear, 1) * _TABLE + 0.5).astype(np.int32))


def _roughly_exposed(linear: Array) -> Array:
    light = linear[..., 1:2]
    lit = light[light > 0]
    level = np.exp(np.log(lit).mean()) if lit.size else 1
    return linear / (level / np.float32(0.18) + light)
