"""The two other ranges of colour that counted as skin."""

import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes


def could_be_a_cheek(lab: Array) -> Array:
    return (np.hypot(lab[1], lab[2]) > 3) & (
        np.abs(np.degrees(np.arctan2(lab[2], lab[1])) - 30) < 50
    )


def share_by_rgb_hue(rgb: Planes) -> Plane:
    span = rgb.max(axis=0).clip(1e-6) - rgb.min(axis=0).clip(0)
    hue = (rgb[1] - rgb[2]) / (span + np.float32(1e-6))
    return (2 - 5 * np.abs(hue - np.float32(0.4))).clip(0, 1) * (rgb[0] >= rgb[1])
