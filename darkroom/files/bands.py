"""Work on a picture a few rows at a time, so that temporary arrays stay small."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from darkroom.imaging.arrays import Array, Pixels
from darkroom.imaging.parallel import CORES, parallel_map

STRIP_PIXELS = 1 << 20


@dataclass(frozen=True)
class Unrendered:
    """Pixels that are made only when their rows are asked for, by any thread."""

    shape: tuple[int, int, int]
    dtype: np.dtype
    render: Callable[[int, int], Pixels]
    """From the top row, up to but not including the bottom one."""

    def __getitem__(self, rows: slice) -> Pixels:
        top, bottom, _ = rows.indices(self.shape[0])
        return self.render(top, bottom)


def in_order(work: Callable[[slice], bytes], parts: Sequence[slice]) -> Iterator[bytes]:
    """On every core, a few at a time, so that the whole is never held."""
    for first in range(0, len(parts), 4 * CORES):
        yield from parallel_map(work, parts[first : first + 4 * CORES])


def bands(image: Array | Unrendered, pixels: int = 1 << 18) -> Iterator[slice]:
    height, width = image.shape[:2]
    rows = max(1, pixels // width)
    for top in range(0, height, rows):
        yield slice(top, min(top + rows, height))
