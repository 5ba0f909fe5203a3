"""A second process that compiles kernels for a first export. numba compiles on one core only."""

import gc
from contextlib import AbstractContextManager, nullcontext

import numpy as np

from darkroom.edit.measurements import PaletteMeasurements
from darkroom.imaging import upsample
from darkroom.imaging.geometry import View
from darkroom.imaging.jit import ONE
from darkroom.imaging.kernel_cache import is_yet_to_compile
from darkroom.imaging.multigrid import Hierarchy
from darkroom.imaging.parallel import second_process
from darkroom.methods.light.adjust import rolled_off
from darkroom.methods.look.grain import with_grain
from darkroom.methods.look.stage import with_look
from darkroom.methods.palette.fit import reshaping


def compiling_beside() -> AbstractContextManager[object]:
    """It takes the kernels that an export comes to last, which then finds them in the cache."""
    return second_process(__name__) if is_yet_to_compile(upsample) else nullcontext()


def _compile_the_last() -> None:
    """Backward from an export's end, until the two processes meet. The slowest comes first."""
    planes = np.random.default_rng(0).random((3, 8, 8), np.float32)
    plane = planes[0]
    upsample.upsample(planes, planes, planes, View.whole((8, 8)), 1)
    with_look(planes, plane, plane, plane, plane, plane, ONE, False)
    rolled_off(planes, 1)
    with_grain(planes, planes[:1], plane)
    ends = (0.0, 1.0)
    model = PaletteMeasurements(lightness=ends, a=ends, b=ends)
    reshaping(planes, None, model, False, "all", roughly=False)
    grid = Hierarchy.of_grid(planes[0, :, 1:], planes[0, 1:])
    grid.solve(grid.diagonals(planes[0]), planes[1], 1, lambda: None)


if __name__ == "__main__":
    gc.disable()
    _compile_the_last()
