"""A second process that compiles kernels for a first export. numba compiles on one core only."""

import gc
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

import numpy as np

from darkroom.edit.measurements import PaletteMeasurements
from darkroom.imaging import upsample
from darkroom.imaging.geometry import View
from darkroom.imaging.jit import is_yet_to_compile
from darkroom.imaging.multigrid import Hierarchy
from darkroom.imaging.parallel import CORES
from darkroom.methods.light.adjust import rolled_off
from darkroom.methods.palette.fit import reshaping


@contextmanager
def compiling_beside() -> Iterator[None]:
    """It takes the kernels that an export comes to last, which then finds them in the cache."""
    with ExitStack() as stack:
        is_bundle = getattr(sys, "frozen", False)
        if CORES > 1 and not is_bundle and is_yet_to_compile(upsample):
            command, nowhere = [sys.executable, "-P", "-m", __name__], subprocess.DEVNULL
            with suppress(OSError):
                helper = subprocess.Popen(command, stdin=nowhere, stdout=nowhere, stderr=nowhere)
                stack.enter_context(helper)
                stack.callback(helper.kill)
        yield


def _compile_the_last() -> None:
    planes = np.random.default_rng(0).random((3, 8, 8), np.float32)
    upsample.upsample(planes, planes, planes, View.whole((8, 8)), 1)
    grid = Hierarchy.of_grid(planes[0, :, 1:], planes[0, 1:])
    grid.solve(grid.diagonals(planes[0]), planes[1], 1, lambda: None)
    ends = (0.0, 1.0)
    model = PaletteMeasurements(lightness=ends, a=ends, b=ends)
    reshaping(planes, None, model, False, "all", roughly=False)
    rolled_off(planes, 1)


if __name__ == "__main__":
    gc.disable()
    _compile_the_last()
