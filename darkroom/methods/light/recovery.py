"""Where a phone's photo is darkened, its gain map gives back the highlights that it had lost."""

from dataclasses import dataclass

import numpy as np

from darkroom.imaging.arrays import Plane, Planes
from darkroom.imaging.color import luminance
from darkroom.imaging.filters import resized, size_of
from darkroom.imaging.geometry import View
from darkroom.imaging.resample import resample
from darkroom.methods.stage import Scene

_GIVEN_BACK = 0.65
"""The most of a darkening that the brightest place may win back, so that all of it does darken."""
_BRIGHT = 0.45


@dataclass(frozen=True)
class Recovery:
    stops: Planes
    """Beyond the gain that most bright things have anyway."""
    most: float

    def on(self, view: View, exposure: Plane | float) -> Planes:
        share = np.clip(np.float32(-_GIVEN_BACK / self.most) * exposure, 0, 1)
        return (np.clip(resample(self.stops, view), 0, self.most) * share).astype(np.float32)


def recovery(scene: Scene) -> Recovery | None:
    if (gains := scene.picture.gain_map) is None:
        return None
    light = luminance(scene.image(512))
    small = resized(gains, size_of(light))
    usual = np.percentile(small[light >= min(_BRIGHT, np.percentile(light, 95))], 10)
    most = float(np.percentile(small, 99.9) - usual)
    return (
        Recovery(np.maximum(gains - usual, 0)[None].astype(np.float32), most)
        if most > 0.05
        else None
    )
