"""Work on a picture a few rows at a time, so that temporary arrays stay small."""

from collections.abc import Iterator

from darkroom.imaging.arrays import Array


def bands(image: Array, pixels: int = 1 << 18) -> Iterator[slice]:
    height, width = image.shape[:2]
    rows = max(1, pixels // width)
    for top in range(0, height, rows):
        yield slice(top, min(top + rows, height))
