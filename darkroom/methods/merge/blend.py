"""Average a bracket's frames, one at a time, each where it is best exposed."""

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Pixels, Plane
from darkroom.methods.merge.align import rescaled_pixels

SHADOW_FADE, HIGHLIGHT_FADE = (0.0, 0.2), (0.7, 0.95)
"""The levels over which a frame comes in and goes out. Wide fades leave no seams."""
BAND_ROWS = 128


class Blend:
    """A running weighted mean of the scene's light. Exposures are relative to the result's."""

    def __init__(self, size: tuple[int, int], shortest_exposure: float) -> None:
        self._light = np.zeros((size[1], size[0], 3), np.float32)
        self._weight = np.zeros((size[1], size[0]), np.float32)
        self._shortest = shortest_exposure

    def add(
        self,
        samples: Pixels,
        levels: Array,
        light: Array,
        matrix: Array,
        exposure: float,
        motion: Array,
        allowance: Array | None = None,
    ) -> None:
        """`levels` and `light` are tables by channel; `matrix` gives the result's colours.

        A small `allowance` has the share of each place that is blended, and that is this frame's.
        """
        height, width = self._weight.shape
        to_scene = (matrix / exposure).astype(np.float32)
        for top in range(0, height, BAND_ROWS):
            rows = slice(top, min(top + BAND_ROWS, height))
            band, inside = _moved(samples, motion, rows, width)
            red, green, blue = (levels[channel].take(band[..., channel]) for channel in range(3))
            weight = inside * self._trust(np.maximum(np.maximum(red, green), blue), exposure)
            if allowance is not None:
                still, own = cv2.split(_rows_of(allowance, (width, height), rows))
                weight = weight * still**2 + inside * (own**2 * exposure / self._shortest + 1e-20)
            scene = cv2.merge([light[channel].take(band[..., channel]) for channel in range(3)])
            self._light[rows] += cv2.transform(scene, to_scene) * weight[..., None]
            self._weight[rows] += weight

    def finish(self) -> Pixels:
        self._light /= self._weight[..., None]
        return self._light

    def _trust(self, level: Plane, exposure: float) -> Plane:
        """One weight for all three channels, so that a clipped one cannot shift the hue."""
        well_exposed = (0.02 + _fade(level, *SHADOW_FADE)) * (1 - _fade(level, *HIGHLIGHT_FADE))
        longer = exposure / self._shortest
        # More light means less noise. Where every frame clips, the shortest comes nearest.
        return well_exposed * longer + max(1e-3 / longer**3, 1e-24)


def _rows_of(small: Array, size: tuple[int, int], rows: slice) -> Array:
    to_small = rescaled_pixels(small.shape[1] / size[0], small.shape[0] / size[1])
    to_small = to_small @ np.array([[1, 0, 0], [0, 1, rows.start], [0, 0, 1]])
    flags, band = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP, (size[0], rows.stop - rows.start)
    return cv2.warpAffine(small, to_small[:2], band, None, flags, cv2.BORDER_REPLICATE)


def _fade(level: Plane, start: float, end: float) -> Plane:
    along = np.clip((level - start) / (end - start), 0, 1)
    return along * along * (3 - 2 * along)


def _moved(samples: Pixels, motion: Array, rows: slice, width: int) -> tuple[Pixels, Plane | float]:
    """Those rows of the aligned frame, and how fully it covers each pixel."""
    if np.allclose(motion, np.eye(3)):
        return samples[rows], 1.0
    from_band = motion @ np.array([[1, 0, 0], [0, 1, rows.start], [0, 0, 1]])
    size = width, rows.stop - rows.start
    flags = cv2.INTER_CUBIC | cv2.WARP_INVERSE_MAP
    band = cv2.warpPerspective(
        samples, from_band, size, flags=flags, borderMode=cv2.BORDER_REPLICATE
    )
    # A small white card, stretched over the frame and moved with it, fades out at the frame's edge.
    card = np.pad(np.ones((254, 254), np.float32), 1)
    to_card = np.diag([255 / samples.shape[1], 255 / samples.shape[0], 1]) @ from_band
    return band, cv2.warpPerspective(
        card, to_card, size, flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    )
