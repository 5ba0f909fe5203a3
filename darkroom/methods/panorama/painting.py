"""Adds one frame to the panorama at any size, a tile at a time, in linear light."""

from collections.abc import Callable

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Pixels, Planes
from darkroom.imaging.geometry import Size, View
from darkroom.imaging.parallel import parallel_map
from darkroom.methods.panorama.evening import on_frame
from darkroom.methods.panorama.layout import Layer
from darkroom.methods.panorama.seams import TOE

_TILE = 384


def paint(
    canvas: Pixels,
    window: View,
    layer: Layer,
    read: Callable[[View], Planes],
    size: Size,
    check: Callable[[], None],
) -> None:
    """`canvas` holds that window of the panorama. `read` gives parts of the frame, at `size`."""
    assert layer.weights is not None and layer.offsets is not None
    box, weights, shades = layer.box, layer.weights, np.exp(layer.offsets)
    gains = np.exp(layer.gain.over(layer.places)).astype(np.float32)
    pixels, scale = on_frame(layer.places, size), np.divide(box.frame, window.frame)

    def add(tile: View, lap: int) -> None:
        check()
        corner = np.add((tile.x, tile.y), 0.5) * scale - 0.5 - (box.x + lap, box.y)
        if not (weight := _enlarged(weights, corner, scale, tile)).any():
            return
        wanted = _enlarged(pixels, corner, scale, tile)
        used = (
            wanted[::3, ::3][weight[::3, ::3] > 0] if weight[::3, ::3].any() else wanted[weight > 0]
        )
        low = np.clip(np.floor(used.min(axis=0)) - 16, 0, np.subtract(size, 1))
        high = np.clip(np.ceil(used.max(axis=0)) + 16, low + 1, size)
        part = cv2.merge([*read(View(size, *map(int, low), *map(int, high - low)))])
        # On roots, or a cubic would leave a dark line beside a bright edge.
        roots = cv2.sqrt(np.maximum(part, 0))
        roots = cv2.remap(
            roots, wanted - low.astype("f4"), None, cv2.INTER_CUBIC, None, cv2.BORDER_REPLICATE
        )
        gain, shade = (_enlarged(one, corner, scale, tile) for one in (gains, shades))
        light = (layer.gain.applied(roots * roots, gain) + TOE) * shade - TOE
        canvas[tile.within(window)] += np.minimum(light, 6e4) * weight[..., None]

    for lap in (-box.frame[0], 0, box.frame[0]):
        start = np.maximum(np.round((box.x + lap, box.y) / scale), (window.x, window.y))
        end = np.round((box.x + lap + box.width, box.y + box.height) / scale)
        end = np.minimum(end, (window.x + window.width, window.y + window.height))
        tiles = View(window.frame, *map(int, start), *map(int, end - start)).split(_TILE, _TILE)
        parallel_map(lambda tile, lap=lap: add(tile, lap), tiles)  # type: ignore[misc]


def _enlarged(small: Array, corner: Array, scale: Array, tile: View) -> Array:
    """Linearly, and exactly: OpenCV 4's warps round to a 32nd of a pixel."""
    for axis, count in ((1, tile.width), (0, tile.height)):
        at = (corner[1 - axis] + scale[1 - axis] * np.arange(count)).clip(0, small.shape[axis] - 1)
        if axis:  # Only the rows that will be needed.
            top = int(np.clip(corner[1], 0, len(small) - 1))
            small = small[top : top + int(scale[1] * tile.height) + 3]
            corner = corner - (0, top)
        before = at.astype(np.intp)
        share = (at - before).astype(np.float32).reshape(-1, *[1] * (small.ndim - 1 - axis))
        first, second = small.take(before, axis), small.take(before + 1, axis, mode="clip")
        small = first + share * (second - first)
    return small
