"""How bright a photo is, so that methods work alike whatever the scale of its numbers."""

import numpy as np

from darkroom.imaging.color import MIDDLE_GREY, luminance
from darkroom.imaging.histograms import percentile, sample
from darkroom.methods.stage import Scene

_SIDE = 512


def average_light(scene: Scene) -> float:
    """The geometric mean of luminance. Black counts as merely very dark."""
    light = sample(luminance(scene.image(_SIDE)), scene.opacity(_SIDE))
    lit = light[light > 0]
    if lit.size == 0:
        return MIDDLE_GREY
    floor = max(percentile(lit, 50) / 256, 1e-20)
    return float(np.exp(np.log(np.maximum(lit, floor)).mean()))


def normalising_gain(scene: Scene) -> float:
    """What brings scene light to a usual brightness. A finished photo has it already."""
    return 1.0 if scene.kind == "display" else MIDDLE_GREY / scene.fit(average_light)


def white_level(scene: Scene) -> float:
    """The value that the output should show as white."""
    if scene.kind == "display":
        return 1.0
    return max(1.0, percentile(scene.image(_SIDE).max(axis=0), 99.9, scene.opacity(_SIDE)))
