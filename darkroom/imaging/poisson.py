"""An image from its gradients."""

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.filters import differences


def integrate(across: Array, down: Array, near: Plane, reach: float) -> Plane:
    """The image with these forward differences, kept close to `near` beyond `reach` pixels.

    A screened Poisson equation, solved by the cosine transform for the change from `near`.
    """
    near_across, near_down = differences(near)
    height, width = near.shape
    # Padding to a quick transform size only moves two borders out a little.
    shape = [2 * cv2.getOptimalDFTSize((extent + 1) // 2) for extent in (height, width)]
    sources = np.zeros(shape, np.float32)
    across, down = across - near_across, down - near_down
    sources[:height, 1:width] += across
    sources[:height, : width - 1] -= across
    sources[1:height, :width] += down
    sources[: height - 1, :width] -= down

    rows, columns = (2 - 2 * np.cos(np.pi * np.arange(count) / count) for count in shape)
    spectrum: Array = cv2.dct(sources)
    spectrum /= (rows[:, None] + 1 / reach**2).astype(np.float32) + columns.astype(np.float32)
    return near + cv2.idct(spectrum)[:height, :width]
