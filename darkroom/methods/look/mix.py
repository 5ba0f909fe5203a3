"""Several looks as one."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from darkroom.edit.measurements import Grain, LookMeasurements
from darkroom.edit.sections import Look
from darkroom.methods.mixing import averaged

_NONE = (0.0, 0.0)


def mix_looks(looks: Sequence[LookMeasurements], weights: Sequence[float]) -> LookMeasurements:
    grain = None
    if grainy := [look.grain for look in looks if look.grain]:
        grains = [look.grain or Grain(grainy[0].across, *[_NONE] * 4) for look in looks]
        across = round(np.average([each.across for each in grains], weights=weights))
        grain = replace(averaged(grains, weights), across=across)
    monochrome = np.average([look.monochrome for look in looks], weights=weights) > 0.5
    return replace(averaged(looks, weights), grain=grain, monochrome=bool(monochrome))


@lru_cache(8)
def _blend(first: LookMeasurements, second: LookMeasurements, blend: float) -> LookMeasurements:
    return mix_looks([first, second], [1 - blend, blend])


def model_of(look: Look) -> LookMeasurements | None:
    if look.measured and look.blend_measured and 0 < look.blend < 1:
        return _blend(look.measured, look.blend_measured, look.blend)
    if look.blend == 1:
        return look.blend_measured or look.measured
    return look.measured or look.blend_measured
